"""One search: by the native solver, by clingo, or by both until one of them can finish."""

from __future__ import annotations

from collections.abc import Generator, Hashable, Iterator
from contextlib import closing
from dataclasses import replace
from enum import Enum
from functools import cached_property, partial
from time import monotonic, sleep
from typing import TYPE_CHECKING

from fclp.choice import syntax as fc
from fclp.choice.core import Database
from fclp.choice.view import View
from fclp.engines.deduplication import Deduplicator, appearance
from fclp.engines.modes import Answer, Engine, Mode, Optimality
from fclp.engines.start_policy import StartPolicy
from fclp.errors import Error, InputError, LimitError
from fclp.limits import NEVER, Deadline, Reached
from fclp.pipeline import clingo_input, routes
from fclp.program import Program
from fclp.solution import Solution
from fclp.solver.effort import Statistics

if TYPE_CHECKING:
    from fclp.engines.clingo import Clingo

_POLL_SECONDS = 0.005
"""How often a race looks for clingo's answers."""

Answers = Generator[Answer, None, None]


class State(Enum):
    """Which engines are at work. Once one of them is alone, the other never comes back."""

    WAITING = "the native solver works, and clingo may yet be started"
    RACING = "both work, and the first solution that clingo lists gives it the search"
    NATIVE = "the native solver finishes alone"
    CLINGO = "clingo finishes alone"


class Search:
    def __init__(self, program: Program, mode: Mode, deadline: Deadline = NEVER) -> None:
        mode.check()
        if mode.engine == "auto" and mode.seed is not None:
            # A seed promises the same answers each time, but the clock decides a race.
            mode = mode._replace(engine="native")
        routes.remark(program)
        if mode.raw:
            program = replace(program, representation=routes.to_choice(program, deadline))
        self.program, self.mode, self._deadline = program, mode, deadline
        self._is_choice = isinstance(program.representation, fc.Program)
        self._ground = routes.ground_of(program)
        self.as_atoms = not self._is_choice or (self.view.asp and not mode.raw)
        """Whether solutions are read by their shown atoms, and not by their facts."""
        self.statistics = Statistics()
        self.engine = "clingo" if mode.engine == "clingo" else "native"
        """The name of the engine that answered last."""
        self._given = Deduplicator(mode, None if self.as_atoms else self.view)
        self._clingo: Clingo | None = None
        # Only the native solver notices where a program converted from Soufflé leaves 32 bits.
        alone = mode.engine == "native" or (self._is_choice and self.view.souffle)
        self._state = State.NATIVE if alone else State.WAITING
        self._failure: Error | None = None
        """The error that took clingo out of the race."""
        self._winning: Answer | None = None
        """The solution with which clingo won the race."""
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

    @property
    def _racing(self) -> bool:
        return self._state is State.RACING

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
        """Name the ASP rule that may be growing, which the native solver knows only translated."""
        grounding = self._clingo.job.grounding if self._clingo else error.doing != "solving"
        if not grounding or error.doing.startswith("clingo") or not routes.rules_of(self.program):
            return error
        return clingo_input.diagnosis(self.program).with_growing_rule(error)

    def _answers(self) -> Answers:
        policy = StartPolicy(self.program, self.statistics)
        try:
            if self.mode.engine == "clingo":
                self._start_clingo()
                self._enter(State.CLINGO)
            elif self._state is State.WAITING and policy.clingo_goes_first():
                self._try_clingo()
                yield from self._translate(policy)
            if self._state is not State.CLINGO:
                with closing(self._start_native()) as native:
                    yield from self._run(native, policy)
            if self._state is State.CLINGO and (clingo := self._clingo):
                if self._winning and (news := self._news(clingo, self._winning)):
                    yield news
                yield from self._run(clingo, policy)
        finally:
            self._drop_clingo()

    def _run(self, engine: Engine, policy: StartPolicy) -> Answers:
        """Give an engine's answers until it has finished, or has lost the race."""
        polled = monotonic()
        while (answer := engine.poll()) or not engine.finished:
            if answer and (news := self._news(engine, answer)):
                yield news
            if self._state is State.WAITING and policy.clingo_is_due():
                self._try_clingo()
            elif self._racing and monotonic() - polled >= _POLL_SECONDS:
                polled = monotonic()
                yield from self._poll_clingo(0.0)
                if self._state is State.CLINGO:
                    return
        self.engine = engine.name

    def _news(self, engine: Engine, answer: Answer) -> Answer | None:
        """What an answer adds to those that either engine has given, if anything."""
        given = self._given
        if self._state is State.CLINGO:
            self._deadline.check("solving")
            if given.lists(answer) and not given.is_new(answer):
                return None
        elif self._state is not State.NATIVE and self.mode.limit != 1 and given.lists(answer):
            # Should clingo win, it must skip this solution. It cannot recognise one by a
            # projection, since it does not say which projected atoms its models hold.
            hidden = self.as_atoms and self.mode.project and self._has_projection()
            if hidden or not given.remember(answer):
                self._drop_clingo()
        if news := given.advance(answer):
            self.engine = engine.name
        return news

    def _has_projection(self) -> bool:
        return self._ground.projection is not None if self._ground else self.view.projects

    def _poll_clingo(self, seconds: float) -> Answers:
        """Give clingo's better costs and estimates, and end the race if it has won or failed."""
        clingo = self._clingo
        while clingo and self._racing:
            try:
                answer = clingo.poll(seconds)
            except Error as error:
                if self._deadline.remaining() == 0 and isinstance(error, Reached):
                    raise
                self._failure = error
                self._drop_clingo()
                return
            if self._given.lists(answer) if answer else clingo.finished:
                self._winning = answer
                self._enter(State.CLINGO)
            elif not answer:
                return
            elif news := self._news(clingo, answer):
                yield news

    def _translate(self, policy: StartPolicy) -> Answers:
        """Give clingo its head start, and then translate for the native solver while it runs."""
        clingo = self._clingo
        while clingo and self._racing and policy.clingo_stays_alone(clingo.job.grounding):
            yield from self._poll_clingo(_POLL_SECONDS)
        if not self._racing or self._ground:
            return
        from fclp.engines.background import Translation

        with closing(Translation(self.program)) as translation:
            while self._state is not State.CLINGO:
                try:
                    if (choice := translation.result()) is not None:
                        self._choice = choice
                        return
                    self._deadline.check("translating")
                except Error as error:
                    # clingo may solve what cannot be translated.
                    while self._racing:
                        yield from self._poll_clingo(_POLL_SECONDS)
                    if self._state is State.NATIVE:
                        raise self._failure or error from None
                if self._state is State.NATIVE:
                    sleep(_POLL_SECONDS)
                yield from self._poll_clingo(_POLL_SECONDS)

    def _start_native(self) -> Engine:
        from fclp.engines.native import Native, steps

        mode, limits = self.mode, self._deadline
        if self._ground:
            from fclp.engines import native_ground

            return Native(native_ground.steps(self._ground, mode, limits, self.statistics))
        return Native(steps(self._choice, self.view, mode, self.as_atoms, limits, self.statistics))

    def _start_clingo(self) -> None:
        from fclp.engines.clingo import Clingo

        view = self.view if self._is_choice else None
        self._clingo = Clingo(self.program, view, self.mode, self.as_atoms, self._deadline)

    def _try_clingo(self) -> None:
        try:
            self._start_clingo()
            self._enter(State.RACING)
        except (Error, OSError):
            self._drop_clingo()

    def _drop_clingo(self) -> None:
        self._enter(State.NATIVE)
        self._given.forget()
        if self._clingo:
            self._clingo.close()

    def _enter(self, state: State) -> None:
        self._state = state
        if state is State.CLINGO:
            self.engine = "clingo"
        if memory := self._deadline.memory:
            # When clingo fills the memory during a race, the native solver may still get by.
            memory.shed = self._clingo.job.shed if self._clingo and state is State.RACING else None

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
