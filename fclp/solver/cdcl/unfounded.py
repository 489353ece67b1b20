"""Unfounded sets, found with source pointers.

Each atom on a positive cycle points at a body that is not false, and the pointers form no cycle.
Only an atom that loses its source is looked at again.
"""

from collections.abc import Mapping, Sequence

from fclp.solver.cdcl.assignment import Assignment
from fclp.util.graphs import components

Body = tuple[int, ...]


def positive_cycles(supports: Sequence[Sequence[Body]]) -> list[list[int]]:
    """The components of the atoms. One that needs no other atom is in none."""
    graph = {
        atom: [other for body in bodies for other in body]
        for atom, bodies in enumerate(supports)
        if all(bodies)
    }
    return [c for c in components(graph) if len(c) > 1 or c[0] in graph.get(c[0], ())]


class Unfounded:
    """The propagator. It has a node for each body and each component that the body supports."""

    def __init__(
        self,
        assignment: Assignment,
        atom_literals: Sequence[int],
        body_literals: Mapping[Body, int],
        supports: Sequence[Sequence[Body]],
    ) -> None:
        self._assignment, self._atom_literals = assignment, atom_literals
        self._literal: list[int] = []
        self._inside: list[list[int]] = []
        """For each node, the atoms of its body that lie in its component."""
        self._heads: list[list[int]] = []
        self._supports: dict[int, list[int]] = {}
        self._uses: dict[int, list[int]] = {}
        self._falsifies: dict[int, list[int]] = {}
        for atoms in positive_cycles(supports):
            self._add_component(atoms, body_literals, supports)
        self._lacking = [len(inside) for inside in self._inside]
        self._source = [-1] * len(supports)
        self._doubtful = list(self._supports)
        """Atoms without a source, for which none has been sought yet."""
        self._unfounded: list[int] = []
        self._false: dict[int, list[int]] = {}
        """False atoms without a source, by the level that made them false."""
        self._scanned = 0

    def is_needed(self) -> bool:
        return bool(self._supports)

    def _add_component(
        self, atoms: list[int], literals: Mapping[Body, int], supports: Sequence[Sequence[Body]]
    ) -> None:
        members = set(atoms)
        nodes: dict[Body, int] = {}
        self._uses.update((atom, []) for atom in atoms)
        for atom in atoms:
            for body in supports[atom]:
                if body not in nodes:
                    node = nodes[body] = len(self._literal)
                    self._literal.append(literals[body])
                    self._falsifies.setdefault(literals[body] ^ 1, []).append(node)
                    self._inside.append([other for other in body if other in members])
                    self._heads.append([])
                    for other in self._inside[node]:
                        self._uses[other].append(node)
                self._heads[nodes[body]].append(atom)
            self._supports[atom] = [nodes[body] for body in supports[atom]]

    def undo(self) -> None:
        assignment = self._assignment
        self._scanned = min(self._scanned, len(assignment.trail))
        self._doubtful += self._unfounded
        self._unfounded.clear()
        for level in [level for level in self._false if level > len(assignment.starts)]:
            self._doubtful += self._false.pop(level)

    def propagate(self) -> list[int] | None:
        self._lose_sources()
        self._seek_sources()
        assignment = self._assignment
        while self._unfounded:
            atom = self._unfounded[-1]
            if self._source[atom] < 0:
                literal = self._atom_literals[atom]
                if not assignment.truth[literal ^ 1]:
                    return self._refute(atom)
                self._false.setdefault(assignment.level[literal >> 1], []).append(atom)
            self._unfounded.pop()
        return None

    def _lose_sources(self) -> None:
        source, heads, lacking, uses = self._source, self._heads, self._lacking, self._uses
        trail, falsifies = self._assignment.trail, self._falsifies
        broken = [n for x in trail[self._scanned :] if x in falsifies for n in falsifies[x]]
        self._scanned = len(trail)
        for node in broken:
            for atom in heads[node]:
                if source[atom] == node:
                    source[atom] = -1
                    self._doubtful.append(atom)
                    for user in uses[atom]:
                        lacking[user] += 1
                        if lacking[user] == 1:
                            broken.append(user)

    def _seek_sources(self) -> None:
        source, heads, lacking, uses = self._source, self._heads, self._lacking, self._uses
        truth, literal = self._assignment.truth, self._literal
        ready = [
            node
            for atom in self._doubtful
            for node in self._supports[atom]
            if not lacking[node] and not truth[literal[node] ^ 1]
        ]
        for node in ready:
            for atom in heads[node]:
                if source[atom] < 0:
                    source[atom] = node
                    for user in uses[atom]:
                        lacking[user] -= 1
                        if not lacking[user] and not truth[literal[user] ^ 1]:
                            ready.append(user)
        self._unfounded += [atom for atom in dict.fromkeys(self._doubtful) if source[atom] < 0]
        self._doubtful.clear()

    def _refute(self, start: int) -> list[int] | None:
        """Grow an unfounded set around the atom, and make it false."""
        assignment, truth, inside = self._assignment, self._assignment.truth, self._inside
        atoms, members = [start], {start}
        false_nodes = []
        for atom in atoms:
            for node in self._supports[atom]:
                if truth[self._literal[node] ^ 1]:
                    false_nodes.append(node)
                elif members.isdisjoint(inside[node]):
                    atoms.append(next(a for a in inside[node] if self._source[a] < 0))
                    members.add(atoms[-1])
        external = (node for node in false_nodes if members.isdisjoint(inside[node]))
        reason = list(dict.fromkeys(self._literal[node] ^ 1 for node in external))
        for atom in atoms:
            literal = self._atom_literals[atom]
            if truth[literal]:
                return [*reason, literal]
            if not truth[literal ^ 1]:
                assignment.assign(literal ^ 1, reason)
        return None
