"""Positive cycles. A model that has an unfounded set gives loop nogoods.

Few of those settle most components. One that keeps failing gets nogoods that keep its supports
acyclic, by vertex elimination (Rankooh and Rintanen, "Propositional Encodings of Acyclicity and
Reachability by Using Vertex Elimination").
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from fclp.solver.cdcl.unfounded import Body, positive_cycles
from fclp.solver.sat.cadical import Cadical
from fclp.util.graphs import components

FAILURES = 3
"""How often a component may fail before it is made acyclic."""
_MOST_TRIANGLES = 200_000

_Arc = tuple[int, int]


class _Support(NamedTuple):
    body: int
    """Its literal."""
    inside: tuple[int, ...]
    """Its atoms that lie in the component."""


_Component = dict[int, list[_Support]]


class Loops:
    def __init__(
        self,
        solver: Cadical,
        literals: Sequence[int],
        bodies: Mapping[Body, int],
        supports: Sequence[Sequence[Body]],
    ) -> None:
        self._solver, self._literals = solver, literals
        self._open: dict[int, _Component] = {}
        """The components that can still have an unfounded set."""
        for number, atoms in enumerate(map(dict.fromkeys, positive_cycles(supports))):
            self._open[number] = {
                atom: [
                    _Support(bodies[body], inside)
                    for body in supports[atom]
                    if atom not in (inside := tuple(filter(atoms.__contains__, body)))
                ]
                for atom in atoms
            }
        self._failures = dict.fromkeys(self._open, 0)

    def refute(self, truth: Sequence[int]) -> bool:
        """Whether the model has an unfounded set, which new nogoods then exclude."""
        refuted = False
        for number, component in list(self._open.items()):
            if loops := list(self._unfounded_loops(component, truth)):
                refuted = True
                for loop in loops:
                    self._require_external_support(loop, component)
                self._failures[number] += 1
                if self._failures[number] == FAILURES and self._make_acyclic(component):
                    del self._open[number]
        return refuted

    def _unfounded_loops(self, component: _Component, truth: Sequence[int]) -> Iterator[list[int]]:
        true = {
            atom: [inside for body, inside in supports if truth[body]]
            for atom, supports in component.items()
            if truth[self._literals[atom]]
        }
        waiting: dict[int, list[tuple[int, tuple[int, ...]]]] = defaultdict(list)
        rules = [(atom, inside) for atom, ways in true.items() for inside in ways]
        while rules:
            head, inside = rule = rules.pop()
            if (lacking := next(filter(true.__contains__, inside), None)) is not None:
                waiting[lacking].append(rule)
            elif true.pop(head, None) is not None:
                rules += waiting.pop(head, ())
        # What is left is unfounded, and so is each loop of it that rests on no other.
        graph = {a: [b for inside in ways for b in inside if b in true] for a, ways in true.items()}
        for loop in components(graph):
            if set(loop).issuperset(other for atom in loop for other in graph[atom]):
                yield loop

    def _require_external_support(self, loop: list[int], component: _Component) -> None:
        members, supported = set(loop), self._solver.variable()
        external = (s.body for a in loop for s in component[a] if members.isdisjoint(s.inside))
        self._solver.forbid([supported, *(body ^ 1 for body in dict.fromkeys(external))])
        self._solver.forbid_all([(self._literals[atom], supported ^ 1) for atom in loop])

    def _make_acyclic(self, component: _Component) -> bool:
        """Each true atom picks a true body, and has arcs to its atoms. False if that is too big."""
        solver = self._solver
        graph = {a: {b for s in supports for b in s.inside} for a, supports in component.items()}
        if (triangles := _triangles(graph)) is None:
            return False
        arcs: dict[_Arc, int] = defaultdict(solver.variable)
        nogoods: list[Sequence[int]] = []
        for atom, supports in component.items():
            ways: dict[tuple[int, ...], list[int]] = defaultdict(list)
            for body, inside in supports:
                ways[inside].append(body ^ 1)
            unsupported = ways.pop((), [])
            for inside, false in ways.items():
                picked = solver.variable()
                unsupported.append(picked ^ 1)
                nogoods.append((picked, *false))
                nogoods += ((picked, arcs[atom, other] ^ 1) for other in inside)
            nogoods.append((self._literals[atom], *unsupported))
        for before, middle, after in triangles:
            path = arcs[before, middle], arcs[middle, after]
            nogoods.append(path if before == after else (*path, arcs[before, after] ^ 1))
        solver.forbid_all(nogoods)
        return True


def _triangles(successors: dict[int, set[int]]) -> list[tuple[int, int, int]] | None:
    """Remove each vertex in turn, the one with the fewest paths through it first, and list those.

    Each path gets an arc that skips the vertex, so any cycle shrinks to one of two arcs.

    >>> _triangles({1: {2}, 2: {3}, 3: {1}})
    [(3, 1, 2), (3, 2, 3)]
    """
    predecessors: dict[int, set[int]] = {vertex: set() for vertex in successors}
    for vertex, targets in successors.items():
        for target in targets:
            predecessors[target].add(vertex)

    def paths(vertex: int) -> int:
        return len(predecessors[vertex]) * len(successors[vertex])

    heap = [(paths(vertex), vertex) for vertex in successors]
    heapify(heap)
    found: list[tuple[int, int, int]] = []
    while heap:
        count, vertex = heappop(heap)
        if vertex not in successors or count != paths(vertex):
            continue
        if len(found) + count > _MOST_TRIANGLES:
            return None
        sources, targets = predecessors.pop(vertex), successors.pop(vertex)
        found += [(before, vertex, after) for before in sources for after in targets]
        for before in sources:
            successors[before] = (successors[before] | targets) - {vertex, before}
        for after in targets:
            predecessors[after] = (predecessors[after] | sources) - {vertex, after}
        for other in sources | targets:
            heappush(heap, (paths(other), other))
    return found
