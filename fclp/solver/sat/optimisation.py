"""Minimise a sum from both ends in turn: by cores from below, and by bounds from above.

The cores follow the algorithm OLL (Andres, Kaufmann, Matheis and Schaub, "Unsatisfiability-based
optimization in clasp"), with the dearest literals assumed first.
"""

from collections import defaultdict
from collections.abc import Iterator

from fclp.solver.cdcl.bound import Objective
from fclp.solver.sat.oracle import Oracle, Truth
from fclp.solver.sat.sums import Sum

HEAD_START = 5_000
"""The conflicts that the cores have alone, since a bound burdens the solver with a large sum."""
_CORES_PER_BOUND = 2
_SHRINKING_CONFLICTS = 50
_LARGEST_SHRUNK = 100


def improving(oracle: Oracle, objective: Objective) -> Iterator[Truth | None]:
    """Models, and None after each slice of work. It ends when no model is within the objective.

    The caller lowers the objective's limit after each model.
    """
    solver = oracle.solver
    cores, bounds = _Cores(oracle, objective).steps(), _bounds(oracle, objective)
    spent = {cores: 0, bounds: HEAD_START}
    while True:
        search, before = min(spent, key=spent.__getitem__), solver.conflicts
        try:
            yield next(search)
        except StopIteration:
            return
        spent[search] += (solver.conflicts - before + 1) * (
            _CORES_PER_BOUND if search is bounds else 1
        )


def _bounds(oracle: Oracle, objective: Objective) -> Iterator[Truth | None]:
    while True:
        oracle.limit(objective)
        if (truth := (yield from oracle.solve())) is None:
            return
        yield truth


class _Cores:
    def __init__(self, oracle: Oracle, objective: Objective) -> None:
        self._oracle, self._solver, self._objective = oracle, oracle.solver, objective
        self._lower = 0
        self._weights = defaultdict(int, objective.weights)
        """A model costs at least the lower bound, plus the weights of its true literals here."""
        self._counts: dict[int, tuple[Sum, int]] = {}
        """For a literal that counts the true literals of a core, the sum and the number."""
        self._due: list[tuple[Sum, int, int]] = []
        """Such counts, with their weights, that are added only when no further core is found."""

    def steps(self) -> Iterator[Truth | None]:
        if (truth := (yield from self._oracle.solve())) is None:
            return
        yield truth
        weights = self._weights
        least = max(weights.values(), default=0)
        while self._lower <= self._objective.most:
            slack = self._objective.most - self._lower
            for literal in [literal for literal, weight in weights.items() if weight > slack]:
                self._solver.forbid((literal,))
                del weights[literal]
            assumed = [literal ^ 1 for literal, weight in weights.items() if weight >= least]
            if (truth := (yield from self._oracle.solve(assumed))) is not None:
                yield truth
                if not self._due:
                    least = (max((w for w in weights.values() if w < least), default=0) + 1) // 2
                while self._due:
                    total, number, weight = self._due.pop()
                    self._counts[literal := total.reaches(number)] = total, number
                    weights[literal] += weight
            elif core := self._shrunk(self._solver.core()):
                self._relax([literal ^ 1 for literal in core])
                yield None
            else:
                return

    def _shrunk(self, core: list[int]) -> list[int]:
        """Leave out what a short search shows to be needless, the cheapest literals first."""
        if not 1 < len(core) <= _LARGEST_SHRUNK:
            return core
        for literal in sorted(core, key=lambda literal: self._weights[literal ^ 1]):
            rest = [other for other in core if other != literal]
            if literal in core and self._solver.solve(rest, _SHRINKING_CONFLICTS) is False:
                core = self._solver.core()
        return core

    def _relax(self, literals: list[int]) -> None:
        """One of them is true, and that is paid for now. A second will cost the same again."""
        weights = self._weights
        paid = min(weights[literal] for literal in literals)
        self._lower += paid
        self._solver.forbid([literal ^ 1 for literal in literals])
        for literal in literals:
            weights[literal] -= paid
            if not weights[literal]:
                del weights[literal]
            if literal in self._counts:
                total, number = self._counts[literal]
                self._due.append((total, number + 1, paid))
        if len(literals) > 1:
            self._due.append((self._oracle.sums.of(literals, [1] * len(literals), False), 2, paid))
