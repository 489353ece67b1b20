"""One search: by the native solver, by clingo, or by both until one of them can finish."""

from __future__ import annotations

from collections.abc import Generator, Hashable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain
from math import inf
from time import monotonic, sleep
from typing import TYPE_CHECKING

from fclp.choice import syntax as fc
from fclp.choice.core import Database
from fclp.choice.view import View
from fclp.engines.deduplication import Deduplicator, appearance
from fclp.engines.modes import Answer, Mode, Optimality
from fclp.errors import Error, InputError, LimitError
from fclp.limits import NEVER, Deadline, Reached
from fclp.pipeline import clingo_input, routes
from fclp.program import Program
from fclp.solution import Solution
from fclp.solver.effort import Statistics

if TYPE_CHECKING:
    from fclp.engines.clingo import Clingo

PATIENCE = 0.1
"""The seconds that the native solver may backtrack before clingo is started."""
LONG = 2.0
"""The seconds that the native solver has alone with Datalog, even if it never backtracks."""
HEAD_START = 0.3
"""The seconds that clingo has alone with a program that the native solver needs translated."""
SMALL = 300
"""A ground program of so many rules is translated sooner than clingo starts."""
_POLL_SECONDS = 0.005

Answers = Generator[Answer, None, None]


class Search:
    def __init__(self, program: Program, mode: Mode, deadline: Deadline = NEVER) -> None:
        mode.check()
        if mode.engine == "auto" and mode.seed is not None:
            # Who wins a race depends on the clock.
            mode = mode._replace(engine="native")
        routes.remark(program)
        if mode.raw:
            program = replace(program, representation=routes.to_choice(program, deadline))
        self.program, self.mode, self._deadline = program, mode, deadline
        self._is_choice = isinstance(program.representation, fc.Program)
        self.as_atoms = not self._is_choice or (self.view.asp and not mode.raw)
        """Whether solutions are read by their shown atoms, and not by their facts."""
        self.statistics = Statistics()
        self.engine = "clingo" if mode.engine == "clingo" else "native"
        """The one that answered last."""
        self._given = Deduplicator(mode, None if self.as_atoms else self.view)
        self._clingo: Clingo | None = None
        # Only the native solver notices where a program converted from Soufflé leaves 32 bits.
        self._may_start = mode.engine != "native" and not (self._is_choice and self.view.souffle)
        self._racing = False
        self._failure: Error | None = None
        self._showing: dict[Hashable, Iterator[Database]] = {}

    @cached_property
    def _choice(self) -> fc.Program:
        translate = partial(routes.to_choice, self.program, self._deadline)
        return self._deadline.enforce("translating", translate)

    @cached_property
    def view(self) -> View:
        view = View(self._choice)
        if (levels := routes.priorities(self.program)) is not None:
            view.optimises = True
            view.priorities = sorted({*view.priorities, *levels}, reverse=True)
        return view

    def counts(self) -> dict[str, int]:
        """The work of the engine that answered last, as far as it is known."""
        if self.engine == "clingo":
            return self._clingo.counts if self._clingo else {}
        names = "choices", "conflicts", "restarts", "atoms", "rules"
        return {name: getattr(self.statistics, name) for name in names}

    def answers(self) -> Answers:
        """The search is complete when this ends without an error."""
        try:
            yield from self._deadline.each("solving", self._answers())
        except Reached as error:
            raise self._blamed(error) from None

    def _blamed(self, error: Reached) -> LimitError:
        """The native solver knows ASP's predicates only by the names of their translations."""
        grounding = self._clingo.job.grounding if self._clingo else error.doing != "solving"
        if not grounding or error.doing.startswith("clingo") or not routes.rules_of(self.program):
            return error
        return clingo_input.diagnosis(self.program).with_growing_rule(error)

    def _answers(self) -> Answers:
        try:
            if self.mode.engine == "clingo":
                yield from self._clingo_alone(self._start_clingo())
            else:
                yield from self._race()
        finally:
            self._drop_clingo()

    def _start_clingo(self) -> Clingo:
        from fclp.engines.clingo import Clingo

        view = self.view if self._is_choice else None
        self._clingo = Clingo(self.program, view, self.mode, self.as_atoms, self._deadline)
        self._may_start, self._racing = False, True
        return self._clingo

    def _drop_clingo(self) -> None:
        self._may_start = self._racing = False
        self._may_shed(None)
        self._given.forget()
        if self._clingo:
            self._clingo.close()

    def _may_shed(self, clingo: Clingo | None) -> None:
        """When clingo fills the memory, the native solver may still get by."""
        if memory := self._deadline.memory:
            memory.shed = clingo.job.shed if clingo else None

    def _clingo_alone(self, clingo: Clingo, first: Answer | None = None) -> Answers:
        self._may_shed(None)
        self.engine, ledger = "clingo", self._given
        for answer in chain([first] if first else [], clingo.job):
            self._deadline.check("solving")
            if ledger.lists(answer) and not ledger.is_new(answer):
                continue
            if news := ledger.advance(answer):
                yield news

    def _race(self) -> Answers:
        ledger, statistics = self._given, self.statistics
        since = polled = monotonic()
        late = None if routes.is_datalog(self.program) else inf
        with closing(self._native()) as native:
            for step in native:
                if isinstance(step, Answer):
                    if (
                        self.mode.limit != 1
                        and (self._may_start or self._racing)
                        and ledger.lists(step)
                    ):
                        # clingo does not say what its models hold of a projection.
                        hidden = self.as_atoms and self.mode.project and self.view.projects
                        if hidden or not ledger.remember(step):
                            self._drop_clingo()
                    if news := ledger.advance(step):
                        self.engine = "native"
                        yield news
                now = monotonic()
                # Facts that were slow to load would be slower still to hand to clingo.
                late = late or now + max(LONG, 2 * (now - since))
                if self._may_start:
                    if not statistics.conflicts:
                        since = now
                    if statistics.strategy == "learning" or now >= min(since + PATIENCE, late):
                        self._try_clingo()
                elif self._racing and (isinstance(step, float) or now - polled >= _POLL_SECONDS):
                    polled = now
                    if (yield from self._poll(native, step if isinstance(step, float) else 0.0)):
                        return
        self.engine = "native"

    def _try_clingo(self) -> None:
        try:
            self._may_shed(self._start_clingo())
        except (Error, OSError):
            self._drop_clingo()

    def _poll(
        self, native: Generator[object, None, None], seconds: float
    ) -> Generator[Answer, None, bool]:
        """Pass on what clingo has found. True when it has finished the search."""
        clingo = self._clingo
        assert clingo
        while True:
            try:
                answer = clingo.job.poll(seconds)
            except Error as error:
                if self._deadline.remaining() == 0 and isinstance(error, Reached):
                    raise
                self._failure = error
                self._drop_clingo()
                return False
            if answer is None and not clingo.job.finished:
                return False
            if answer is None or self._given.lists(answer):
                native.close()
                yield from self._clingo_alone(clingo, answer)
                return True
            if news := self._given.advance(answer):
                self.engine = "clingo"
                yield news

    def _native(self) -> Generator[Answer | float | None, None, None]:
        """The native solver's steps. A number asks to wait so many seconds for clingo."""
        if self._may_start and self._clingo_goes_first():
            self._try_clingo()
            yield from self._translate()
        from fclp.engines.native import steps

        mode, deadline = self.mode, self._deadline
        yield from steps(self._choice, self.view, mode, self.as_atoms, deadline, self.statistics)

    def _clingo_goes_first(self) -> bool:
        if self._is_choice:
            return False
        if routes.is_datalog(self.program):
            from fclp.asp import syntax, walk

            # Translated, an aggregate takes time cubic in its members.
            return any(
                isinstance(p, syntax.Aggregate) for p in walk.parts(self.program.representation)
            )
        return (
            bool(routes.rules_of(self.program)) or len(routes.to_ground(self.program).rules) > SMALL
        )

    def _translate(self) -> Iterator[float]:
        end = monotonic() + HEAD_START
        while self._racing and monotonic() < end:
            yield _POLL_SECONDS
        if not self._racing:
            return
        from fclp.engines.background import Translation

        translation = Translation(self.program)
        try:
            while (choice := translation.result()) is None:
                self._deadline.check("translating")
                if not self._racing:
                    sleep(_POLL_SECONDS)
                yield _POLL_SECONDS
            self._choice = choice
        except Error as error:
            # clingo may solve what cannot be translated.
            while self._racing:
                yield _POLL_SECONDS
            raise self._failure or error from None
        finally:
            translation.cancel()

    def solutions(self) -> Iterator[Solution]:
        """The answers without those that only lead up to what was asked for."""
        estimate = None
        with closing(self.answers()) as answers:
            for answer in answers:
                if answer.optimality is Optimality.IMPROVING and self.mode.goes_on:
                    continue
                if self.mode.enum_mode:
                    estimate = (
                        answer
                        if answer.optimality is Optimality.OPTIMAL
                        else answer._replace(costs={})
                    )
                else:
                    yield self._solution(answer)
        if estimate:
            yield self._solution(estimate)

    def _solution(self, answer: Answer) -> Solution:
        atoms = answer.atoms if self.as_atoms else None
        return Solution(atoms, answer.costs or {}, partial(self._facts, answer))

    def _facts(self, answer: Answer) -> tuple[View, Database]:
        """Find the facts behind shown atoms. Answers that look alike get different solutions."""
        from fclp.engines.native import showing

        if answer.database is not None and (not self.as_atoms or self.mode.engine == "native"):
            return self.view, answer.database
        if self.mode.enum_mode:
            raise InputError("these consequences are of shown atoms, and have no facts")
        choice = self.__dict__.get("_choice") or routes.to_choice(self.program)
        self._choice = choice
        key = appearance(answer)
        if key not in self._showing:
            self._showing[key] = showing(choice, self.view, answer)
        return self.view, next(self._showing[key])
