"""Name the rule that most likely made a grounding stop.

clingo does not say what it was grounding, so the rule is guessed from the text, after the stop.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from fclp.clingo.process import ArithmeticFault
from fclp.errors import Error, InputError, LimitError, Span
from fclp.limits import Deadline, Reached

if TYPE_CHECKING:
    from fclp.asp import syntax as asp

SECONDS = 2.0
"""How long the search for a growing rule may take."""


class Diagnosis(NamedTuple):
    rules: Callable[[], asp.Program]
    """Gives the rules that are grounded. It is called only after an error."""

    def explained(self, error: Error) -> Error:
        """An error that ended the grounding, with the rule that is likely to be its cause."""
        if isinstance(error, LimitError) and not error.span:
            return self.with_growing_rule(error)
        if isinstance(error, ArithmeticFault) and (span := _dividing_rule(self.rules())):
            return InputError(f"{error.message}, most likely in this rule", span, error.help)
        return error

    def with_growing_rule(self, error: LimitError) -> LimitError:
        from fclp.asp.growth import suspect

        with suppress(Error):
            if found := Deadline(SECONDS).enforce("searching", lambda: suspect(self.rules())):
                if isinstance(error, Reached):
                    return Reached(error.limit, f"{error.doing}: {found.sentence}", found.span)
                return LimitError(f"{error.message}: {found.sentence}", found.span, error.help)
        return error

    def meanwhile(self) -> None:
        """A job asks this of its watcher, and a diagnosis has nothing to do before an error."""

    def close(self) -> None:
        pass


def _dividing_rule(program: asp.Program) -> Span | None:
    """The place of the first rule that may divide by -1, where a written -1 comes first.

    Products count too: clingo divides to match `X * -1` against a number, and so does a guard.
    """
    from fclp.asp import syntax as asp
    from fclp.asp import walk

    clauses = [node for node in program.statements if isinstance(node, asp.Clause | asp.Const)]
    divisors = [(d.args[1], n) for n in clauses for sign in "/\\" for d in walk.operations(n, sign)]
    products = [(p.args, node) for node in clauses for p in walk.operations(node, "*")]
    suspects = [
        *(node for divisor, node in divisors if divisor == -1),
        *(node for factors, node in products if -1 in factors),
        *(node for divisor, node in divisors if not isinstance(divisor, int)),
        *(node for factors, node in products if not any(isinstance(f, int) for f in factors)),
    ]
    return suspects[0].span if suspects else None
