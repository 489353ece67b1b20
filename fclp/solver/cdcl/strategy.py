"""Ground, complete and search, a slice at a time."""

from collections.abc import Generator, Iterator
from itertools import compress
from random import Random

from fclp.choice.core import COST, Database, Grounding
from fclp.solver.base import Base
from fclp.solver.cdcl.assignment import FALSE, TRUE
from fclp.solver.cdcl.bound import Bound
from fclp.solver.cdcl.completion import Completion
from fclp.solver.cdcl.minimality import Component, Minimality, shift
from fclp.solver.cdcl.search import Search
from fclp.solver.cdcl.unfounded import Unfounded
from fclp.solver.cdcl.weights import unroll_loops
from fclp.solver.effort import Statistics
from fclp.solver.goals import Goal
from fclp.solver.grounder import Grounder
from fclp.terms import Row, Term


class Learning:
    def __init__(self, base: Base, goal: Goal, rng: Random | None, statistics: Statistics) -> None:
        self._base, self._goal, self._rng, self._statistics = base, goal, rng, statistics
        self.is_ground = False

    def steps(self) -> Generator[Database | None, None, None]:
        """The solutions that the goal may still want, with None after each slice of work."""
        grounding = yield from self._ground()
        self.is_ground = True
        grounding, cycles = shift(grounding) if grounding.disjunctions else (grounding, [])
        completion = Completion(grounding)
        for _ in completion.steps():
            self._base.deadline.check("solving")
            yield None
        yield from self._search(grounding, completion, cycles)

    def _ground(self) -> Generator[None, None, Grounding]:
        grounder, statistics = Grounder(self._base), self._statistics
        for _ in grounder.steps():
            statistics.atoms, statistics.rules = len(grounder.atoms), len(grounder.found)
            yield
        statistics.atoms, statistics.rules = len(grounder.atoms), len(grounder.found)
        return (yield from unroll_loops(grounder.result(), self._base.deadline))

    def _search(
        self, grounding: Grounding, completion: Completion, cycles: list[Component]
    ) -> Iterator[Database | None]:
        goal, assignment = self._goal, completion.assignment
        rows: dict[str, list[Row]] = {}
        literals: dict[str, list[int]] = {}
        for (name, row), literal in zip(grounding.atoms, completion.literals, strict=True):
            rows.setdefault(name, []).append(row)
            literals.setdefault(name, []).append(literal)
        watched = self._watched(grounding, completion)
        minimality = Minimality(cycles, completion, self._base.deadline)
        search = Search(assignment, self._statistics)
        if completion.weights.is_needed():
            search.propagators.append(completion.weights)
        unfounded = Unfounded(
            assignment, completion.literals, completion.bodies, completion.supports
        )
        if unfounded.is_needed():
            search.propagators.append(unfounded)
        costs = [(TRUE, row) for row in grounding.certain.get(COST, ())]
        costs += zip(literals.get(COST, ()), rows.get(COST, ()), strict=True)
        counted = [(x, w, p) for x, (w, p, _) in costs if isinstance(w, int) and isinstance(p, int)]
        bound = Bound(assignment, counted if goal.improves or goal.bound is not None else ())
        if bound.weights:
            search.propagators.append(bound)
        search.prefer(self._preferred(completion))
        for literal in bound.weights:
            search.phase[literal >> 1] = literal ^ 1
        is_true, applied = assignment.truth.__getitem__, None

        def follow_goal() -> None:
            nonlocal applied
            if goal.bound is not None and goal.bound is not applied:
                applied = goal.bound
                bound.tighten(applied, goal.improves)
                if goal.improves and not bound.weights:
                    search.forbid(())
            for true, false in goal.nogoods(watched):
                negative = (watched.get(atom, FALSE) ^ 1 for atom in false)
                search.forbid([*(watched.get(atom, FALSE) for atom in true), *negative])

        follow_goal()
        for is_model in search.steps():
            if is_model and cycles and (nogood := (yield from minimality.refute())) is not None:
                search.reject(nogood)
            elif is_model:
                true = {n: list(compress(rows[n], map(is_true, literals[n]))) for n in rows}
                yield {**grounding.certain, **true}
                if goal.enumerates:
                    search.move_on()
            else:
                self._base.deadline.check("solving")
                yield None
            follow_goal()

    def _watched(self, grounding: Grounding, completion: Completion) -> dict[Term, int]:
        """The literal of each atom that the goal speaks of."""
        if (atoms_of := self._goal.atoms_of) is None:
            return {}
        ways: dict[Term, list[int]] = {}
        for name, certain in grounding.certain.items():
            ways.update((atom, [TRUE]) for atom in atoms_of(name, certain))
        for (name, row), literal in zip(grounding.atoms, completion.literals, strict=True):
            for atom in atoms_of(name, (row,)):
                ways.setdefault(atom, []).append(literal)
        return {atom: completion.any_of(literals) for atom, literals in ways.items()}

    def _preferred(self, completion: Completion) -> list[int]:
        """The literals to decide first, shuffled so as not to follow the program's symmetries."""
        atoms = list(completion.chosen)
        (self._rng or Random(0)).shuffle(atoms)
        if self._rng is None:
            # Prefer the second of two values. In a translation from ASP that is `ff`, for false.
            values = completion.values
            atoms.sort(key=lambda atom: len(values[atom]) == 2 and atom == values[atom][0])
        return [completion.literals[atom] for atom in atoms]
