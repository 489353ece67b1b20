"""Costs as one sum, and an upper bound on it."""

from collections.abc import Iterable, Mapping

from fclp.solver.cdcl.assignment import Assignment


class Objective:
    """Priorities are folded into one sum: a unit of each outweighs the whole range below it."""

    def __init__(self, costs: Iterable[tuple[int, int, int]]) -> None:
        """Each cost is a literal, its weight and its priority."""
        self._units: dict[int, int] = {}
        self._least = 0
        """The sum of the negative weights, each of which became a cost of the complement."""
        weights: dict[int, int] = {}
        span = 0
        for literal, weight, priority in sorted(costs, key=lambda cost: cost[2]):
            weight *= self._units.setdefault(priority, span + 1)
            span += abs(weight)
            if weight < 0:
                self._least += weight
                literal ^= 1
            if weight:
                weights[literal] = weights.get(literal, 0) + abs(weight)
        self.weights = dict(sorted(weights.items(), key=lambda item: -item[1]))
        """The literals that cost something, the dearest first."""
        self.most = span
        """What the true ones among them may weigh."""

    def tighten(self, costs: Mapping[int, int], strict: bool) -> None:
        """Admit nothing dearer than a solution's costs, or if strict only what is cheaper."""
        total = sum(unit * costs.get(priority, 0) for priority, unit in self._units.items())
        self.most = total - self._least - strict


class Bound:
    """The propagator."""

    def __init__(self, assignment: Assignment, objective: Objective) -> None:
        self._assignment, self._objective, self.weights = assignment, objective, objective.weights
        self._most = objective.most
        self._paid: list[tuple[int, int]] = []
        """The trail position and the literal of each cost that is true."""
        self._sum = self._scanned = 0
        self._changed = True

    def undo(self) -> None:
        self._scanned = min(self._scanned, len(self._assignment.trail))
        while self._paid and self._paid[-1][0] >= self._scanned:
            self._sum -= self.weights[self._paid.pop()[1]]
        self._changed = True

    def propagate(self) -> list[int] | None:
        assignment, weights = self._assignment, self.weights
        for position, literal in enumerate(assignment.trail[self._scanned :], self._scanned):
            if literal in weights:
                self._paid.append((position, literal))
                self._sum += weights[literal]
                self._changed = True
        self._scanned = len(assignment.trail)
        if not self._changed and self._most == self._objective.most:
            return None
        self._changed, self._most = False, self._objective.most
        slack, truth, reason = self._most - self._sum, assignment.truth, None
        if slack < 0:
            return [literal for _, literal in self._paid]
        for literal, weight in weights.items():
            if weight <= slack:
                break
            if not (truth[literal] or truth[literal ^ 1]):
                reason = reason or [paid for _, paid in self._paid]
                assignment.assign(literal ^ 1, reason)
        return None
