"""Watch over a grounding in a worker, and find the rule at fault when it goes wrong.

clingo says nothing while it grounds. None of this is done for a grounding that ends soon and well.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from math import inf
from time import monotonic
from typing import TYPE_CHECKING, Any

from fclp.clingo.process import ArithmeticFault, Job
from fclp.errors import Error, InputError, LimitError
from fclp.limits import Deadline, Reached

if TYPE_CHECKING:
    from fclp.asp import syntax as asp

PATIENCE = 1.0
"""The seconds after which a grounding may be endless because an integer has wrapped."""
SECONDS = 2.0
"""How long the search for a rule at fault may take."""
_EXACT = "`fclp solve` computes exactly wherever it need not ground with clingo"


class Vigil:
    def __init__(self, rules: Callable[[], asp.Program], wraps: bool = True) -> None:
        """Without `wraps`, the arithmetic is known to stay in 32 bits."""
        self._find_rules = rules
        self._due = monotonic() + PATIENCE if wraps else inf
        self._second: Job[InputError] | None = None

    @cached_property
    def _rules(self) -> asp.Program:
        return self._find_rules()

    def meanwhile(self) -> None:
        """Called again and again while the grounding goes on. Raises if it has wrapped."""
        fault = None
        try:
            if monotonic() >= self._due:
                from fclp.overflow.inline_guards import may_wrap_for_ever

                self._due = inf
                if may_wrap_for_ever(self._rules):
                    self._second = self._wired(divisions=False)
            fault = self._second and self._second.poll()
        except Error:  # The first grounding is the one that counts.
            self.close()
        if fault:
            raise fault

    def close(self) -> None:
        second, self._second = self._second, None
        if second:
            second.close()

    def explained(self, error: Error) -> Error:
        """An error that ended the grounding, with the rule that is likely to be its cause."""
        if isinstance(error, LimitError) and not error.span:
            return blamed(error, lambda: self._rules)
        if not isinstance(error, ArithmeticFault):
            return error
        from fclp.overflow.inline_guards import solving_by_division

        with suppress(Error), self._wired(divisions=True) as job:
            for fault in job:
                return fault
        rule = solving_by_division(self._rules)
        return InputError(error.message, rule.span if rule else None, error.help)

    def _wired(self, divisions: bool) -> Job[InputError]:
        from fclp.clingo.printed import printed
        from fclp.overflow import inline_guards

        statements = inline_guards.wired(self._rules, divisions)

        def read(event: tuple[Any, ...]) -> Iterator[InputError]:
            yield InputError(event[1], statements[event[0]].span, _EXACT)

        text = printed(statements).text
        return Job("fclp.clingo.faults:first", (text,), read, "searching", Deadline(SECONDS))


def blamed(error: LimitError, rules: Callable[[], asp.Program]) -> LimitError:
    """The error with the name and place of what was most likely growing, if anything was."""
    from fclp.asp import growth

    with suppress(Error):
        if found := Deadline(SECONDS).enforce("searching", lambda: growth.suspect(rules())):
            if isinstance(error, Reached):
                return Reached(error.limit, f"{error.doing}: {found.sentence}", found.span)
            return LimitError(f"{error.message}: {found.sentence}", found.span, error.help)
    return error
