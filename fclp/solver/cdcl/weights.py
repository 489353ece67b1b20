"""Weight constraints. One on a positive cycle becomes rules, and the others are propagated."""

from collections.abc import Generator, Iterable
from dataclasses import replace

from fclp.choice.core import Grounding, Instance, Signature, Sum
from fclp.limits import Deadline
from fclp.solver.cdcl.assignment import Assignment
from fclp.solver.effort import SLICE
from fclp.util.counters import counter
from fclp.util.graphs import component_numbers

_COUNTER = "$counter"


def unroll_loops(grounding: Grounding, deadline: Deadline) -> Generator[None, None, Grounding]:
    """Give each sum on a positive cycle a counter, in which unfounded sets can be found."""
    if not any(constraint.loops for constraint in grounding.sums):
        return grounding
    graph: dict[int, list[int]] = {s.head: list(s.atoms) for s in grounding.sums}
    for heads, body, _ in grounding.instances:
        for head in heads:
            graph.setdefault(head, []).extend(body)
    component = component_numbers(graph)
    atoms, instances, sums = list(grounding.atoms), list(grounding.instances), list[Sum]()

    def new() -> int:
        atoms.append((_COUNTER, (len(atoms),)))
        return len(atoms) - 1

    for constraint in grounding.sums:
        if component[constraint.head] not in map(component.__getitem__, constraint.atoms):
            sums.append(constraint)
            continue
        for head, body in counter(*constraint[:4], new):
            instances.append(Instance((head,), tuple(sorted(body)), False))
            if not len(instances) % SLICE:
                deadline.check("grounding")
                yield
    signatures = {**grounding.signatures, _COUNTER: Signature(1, False)}
    return replace(grounding, signatures=signatures, atoms=atoms, instances=instances, sums=sums)


class _Inequality:
    """The true literals must weigh enough. The slack is how much more of them may turn false."""

    __slots__ = ("lost", "slack", "terms")

    def __init__(self, terms: list[tuple[int, int]], slack: int) -> None:
        self.terms, self.slack = terms, slack
        self.lost: list[int] = []
        """The complements of the literals that are false."""


class Weights:
    """The propagator."""

    def __init__(self, assignment: Assignment) -> None:
        self._assignment = assignment
        self._watches: dict[int, list[tuple[_Inequality, int]]] = {}
        self._log: list[tuple[int, list[tuple[_Inequality, int]]]] = []
        self._scanned = 0

    def is_needed(self) -> bool:
        return bool(self._watches)

    def define(
        self, head: int, literals: Iterable[int], weights: Iterable[int], bound: int
    ) -> None:
        """The head is true exactly when the true literals weigh at least the bound."""
        terms = list(zip(literals, weights, strict=True))
        spare = sum(weight for _, weight in terms) - bound + 1
        self._require([*terms, (head ^ 1, bound)], bound)
        self._require([*((literal ^ 1, weight) for literal, weight in terms), (head, spare)], spare)

    def _require(self, terms: list[tuple[int, int]], bound: int) -> None:
        truth, weights = self._assignment.truth, dict[int, int]()
        for literal, weight in terms:
            if truth[literal]:
                bound -= weight
            elif not truth[literal ^ 1]:
                weights[literal] = weights.get(literal, 0) + weight
        if bound <= 0:
            return
        ordered = sorted(weights.items(), key=lambda term: -term[1])
        inequality = _Inequality(ordered, sum(weights.values()) - bound)
        if inequality.slack < 0:
            self._assignment.forbid(())
        for literal, weight in ordered:
            self._watches.setdefault(literal ^ 1, []).append((inequality, weight))
            if weight > inequality.slack:
                self._assignment.forbid((literal ^ 1,))

    def undo(self) -> None:
        self._scanned = size = min(self._scanned, len(self._assignment.trail))
        while self._log and self._log[-1][0] >= size:
            for inequality, weight in self._log.pop()[1]:
                inequality.slack += weight
                inequality.lost.pop()

    def propagate(self) -> list[int] | None:
        assignment, watches = self._assignment, self._watches
        trail, truth = assignment.trail, assignment.truth
        for position in range(self._scanned, len(trail)):
            if (watching := watches.get(trail[position])) is None:
                continue
            self._scanned = position + 1
            self._log.append((position, watching))
            for inequality, weight in watching:
                inequality.slack -= weight
                inequality.lost.append(trail[position])
            for inequality, _ in watching:
                slack, reason = inequality.slack, None
                if slack < 0:
                    return inequality.lost.copy()
                for literal, weight in inequality.terms:
                    if weight <= slack:
                        break
                    if not (truth[literal] or truth[literal ^ 1]):
                        reason = reason or inequality.lost.copy()
                        assignment.assign(literal, reason)
        self._scanned = max(self._scanned, assignment.done)
        return None
