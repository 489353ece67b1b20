"""Which search core works on a completed program.

Our own starts at once, and lists models without storing them. CaDiCaL is far faster, but must first
be loaded. So it gets the programs that are large, and the others once they prove hard.
"""

from collections.abc import Generator, Iterator, Mapping, Sequence
from random import Random
from typing import TYPE_CHECKING

from fclp.solver.cdcl.assignment import Assignment
from fclp.solver.cdcl.bound import Bound, Objective
from fclp.solver.cdcl.completion import Completion
from fclp.solver.cdcl.formula import FALSE
from fclp.solver.cdcl.minimality import Minimality
from fclp.solver.cdcl.search import Search
from fclp.solver.cdcl.unfounded import Unfounded
from fclp.solver.cdcl.weights import Weights
from fclp.solver.effort import SLICE, Statistics
from fclp.solver.goals import Costs, Goal
from fclp.terms import Term

if TYPE_CHECKING:
    from fclp.solver.sat.oracle import Oracle

LARGE = 20_000
"""A program of more nogoods goes to CaDiCaL at once."""
PATIENCE = 300
"""The conflicts that our own search may have without a solution before CaDiCaL is asked."""

_WORTH_PATIENCE = 100_000
"""So many nogoods take as long to load as those conflicts."""
_ADDER = 14
"""The nogoods for each bit of a weight."""

_Models = Iterator[Sequence[int] | None]


class Handover:
    def __init__(
        self,
        completion: Completion,
        minimality: Minimality,
        goal: Goal,
        objective: Objective,
        watched: Mapping[Term, int],
        rng: Random | None,
        statistics: Statistics,
    ) -> None:
        """`watched` has the literal of each atom that the goal speaks of."""
        self._completion, self._formula, self._minimality = (
            completion,
            completion.formula,
            minimality,
        )
        self._goal, self._objective, self._watched = goal, objective, watched
        self._statistics = statistics
        self._preferred = _preferred(completion, rng)
        sums = {(each.literals, each.weights) for each in self._formula.thresholds}
        self._encoding = _ADDER * sum(w.bit_count() for _, weights in sums for w in weights)
        """About how many nogoods CaDiCaL needs for the weight constraints."""
        self._bound: Costs | None = None
        self._oracle: Oracle | None = None

    def models(self) -> _Models:
        """For each literal whether it holds, in each model that the goal may still want.

        None comes after each slice of work.
        """
        self._follow_goal()
        is_large = len(self._formula.nogoods) > max(LARGE, self._encoding // 5)
        if is_large and self._goal.enumerates:
            oracle = yield from self._loaded_oracle()
            if (first := (yield from oracle.solve())) is not None:
                yield first
                yield from self._by_own_search(first)
        elif is_large or not (yield from self._by_own_search()):
            yield from self._by_oracle()

    def _follow_goal(self) -> list[list[int]]:
        """Add what the goal has come to exclude to the formula, and return those nogoods."""
        goal, watched = self._goal, self._watched
        nogoods = [
            [*(watched.get(a, FALSE) for a in true), *(watched.get(a, FALSE) ^ 1 for a in false)]
            for true, false in goal.nogoods(watched)
        ]
        if goal.bound is not None and goal.bound is not self._bound:
            self._bound = goal.bound
            self._objective.tighten(goal.bound, goal.improves)
            if self._objective.most < 0:
                nogoods.append([])
        self._formula.nogoods += nogoods
        return nogoods

    def _loaded_oracle(self) -> Generator[None, None, "Oracle"]:
        if self._oracle is None:
            from fclp.solver.sat.oracle import Oracle

            preferred = [*(literal ^ 1 for literal in self._objective.weights), *self._preferred]
            self._oracle = Oracle(self._completion, self._minimality, preferred, self._statistics)
            yield from self._oracle.load()
            if self._bound is not None and not self._goal.improves:
                self._oracle.limit(self._objective)
        return self._oracle

    def _by_oracle(self) -> _Models:
        """For a goal that excludes each model that it has been given."""
        oracle = yield from self._loaded_oracle()
        if self._goal.improves:
            from fclp.solver.sat.optimisation import improving

            for step in improving(oracle, self._objective):
                yield step
                self._follow_goal()
            return
        while (truth := (yield from oracle.solve())) is not None:
            yield truth
            self._follow_goal()

    def _by_own_search(
        self, listed: Sequence[int] | None = None
    ) -> Generator[Sequence[int] | None, None, bool]:
        """Whether it has finished. An enumeration does, since CaDiCaL guides it where it is stuck.

        It starts with the `listed` model, and does not give that again.
        """
        search = yield from self._loaded_search()
        assignment = search.assignment
        if listed:
            search.follow(listed)
        progress = search.conflicts
        for is_model in search.steps():
            if not is_model:
                yield None
            elif found := (yield from self._minimality.refute(assignment.truth, assignment.level)):
                search.reject(found[0])
            else:
                if not listed:
                    yield assignment.truth
                listed, progress = None, search.conflicts
                if self._goal.enumerates:
                    search.move_on()
            for excluded in self._follow_goal():
                search.forbid(excluded)
            patience = PATIENCE * (1 + (0 if self._oracle else self._encoding // _WORTH_PATIENCE))
            if search.conflicts - progress > patience and not assignment.contradicted:
                if not self._goal.enumerates:
                    return False
                oracle = yield from self._loaded_oracle()
                if (truth := (yield from oracle.solve(search.path()))) is None:
                    search.reject(oracle.solver.core())
                else:
                    search.follow(truth)
                progress = search.conflicts
        return True

    def _loaded_search(self) -> Generator[None, None, Search]:
        formula, completion, assignment = self._formula, self._completion, Assignment()
        for _ in range(1, formula.variables):
            assignment.variable()
        for count, nogood in enumerate(formula.nogoods, 1):
            assignment.forbid(nogood)
            if not count % SLICE:
                yield
        for group in formula.exclusive:
            assignment.at_most_one(group)
        weights = Weights(assignment)
        for threshold in formula.thresholds:
            weights.define(*threshold)
        search = Search(assignment, self._statistics)
        if weights.is_needed():
            search.propagators.append(weights)
        unfounded = Unfounded(
            assignment, completion.literals, completion.bodies, completion.supports
        )
        if unfounded.is_needed():
            search.propagators.append(unfounded)
        if self._objective.weights:
            search.propagators.append(Bound(assignment, self._objective))
        search.prefer(self._preferred)
        for literal in self._objective.weights:
            search.phase[literal >> 1] = literal ^ 1
        return search


def _preferred(completion: Completion, rng: Random | None) -> list[int]:
    """The literals to decide first, shuffled so as not to follow the program's symmetries."""
    atoms = list(completion.chosen)
    (rng or Random(0)).shuffle(atoms)
    if rng is None:
        # Prefer the second of two values. In a translation from ASP that is `ff`, for false.
        values = completion.values
        atoms.sort(key=lambda atom: len(values[atom]) == 2 and atom == values[atom][0])
    return [completion.literals[atom] for atom in atoms]
