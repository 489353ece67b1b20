"""An assignment, the nogoods that constrain it, and unit propagation."""

from collections.abc import Iterable

from fclp.solver.cdcl.formula import TRUE

Reason = list[int] | int | None
"""The true literals that imply one: several (with or without its complement), one, or none."""


class Assignment:
    def __init__(self) -> None:
        self.truth = [1, 0]
        """1 for each true literal. Both literals of an unassigned variable have 0."""
        self.level = [0]
        self.reason: list[Reason] = [None]
        self.trail = [TRUE]
        self.starts: list[int] = []
        """Where each decision level begins on the trail."""
        self.done = 0
        self.contradicted = False
        """Whether the nogoods are known to have no solution."""
        self.implied: list[list[int]] = [[], []]
        self.exclusive: list[tuple[list[int], ...]] = [(), ()]
        """For each literal, its at-most-one groups, as the complements of their members."""
        self.watches: list[list[list[int]]] = [[], []]

    def variable(self) -> int:
        """Add a variable, and return its positive literal."""
        self.truth += (0, 0)
        self.level.append(0)
        self.reason.append(None)
        self.implied += ([], [])
        self.exclusive += ((), ())
        self.watches += ([], [])
        return len(self.truth) - 2

    def assign(self, literal: int, reason: Reason) -> None:
        self.truth[literal] = 1
        self.level[literal >> 1] = len(self.starts)
        self.reason[literal >> 1] = reason
        self.trail.append(literal)

    def forbid(self, literals: Iterable[int]) -> None:
        """Add a nogood of the problem. This is allowed only at decision level 0."""
        truth = self.truth
        nogood: dict[int, None] = {}
        for literal in literals:
            if truth[literal ^ 1] or literal ^ 1 in nogood:
                return
            if not truth[literal]:
                nogood[literal] = None
        if len(nogood) > 1:
            self.attach(list(nogood))
        elif nogood:
            self.assign(nogood.popitem()[0] ^ 1, None)
        else:
            self.contradicted = True

    def attach(self, nogood: list[int]) -> None:
        first, second = nogood[0], nogood[1]
        if len(nogood) == 2:
            self.implied[first].append(second ^ 1)
            self.implied[second].append(first ^ 1)
        else:
            self.watches[first].append(nogood)
            self.watches[second].append(nogood)

    def at_most_one(self, literals: list[int]) -> None:
        """Add the constraint before the first propagation."""
        members: dict[int, None] = {}
        for literal in literals:
            if literal in members:
                self.forbid((literal,))
            members[literal] = None
        group = [literal ^ 1 for literal in members]
        if len(group) == 2:
            self.forbid(members)
        elif len(group) > 2:
            for literal in members:
                self.exclusive[literal] += (group,)

    def propagate(self) -> list[int] | None:
        """Assign all that single nogoods imply. Returns a violated one, if any.

        Most of a search is spent here, so `assign` is written out.
        """
        truth, level, reason, trail = self.truth, self.level, self.reason, self.trail
        implied, exclusive, watches = self.implied, self.exclusive, self.watches
        depth, done, push = len(self.starts), self.done, trail.append
        while done < len(trail):
            literal = trail[done]
            done += 1
            for other in implied[literal]:
                if not truth[other]:
                    if truth[other ^ 1]:
                        return [literal, other ^ 1]
                    truth[other], level[other >> 1], reason[other >> 1] = 1, depth, literal
                    push(other)
            for group in exclusive[literal]:
                for other in group:
                    if not truth[other]:
                        if not truth[other ^ 1]:
                            truth[other], level[other >> 1], reason[other >> 1] = 1, depth, literal
                            push(other)
                        elif other ^ 1 != literal:
                            return [literal, other ^ 1]
            if not (watching := watches[literal]):
                continue
            kept = watches[literal] = []
            remaining = iter(watching)
            for nogood in remaining:
                other = nogood[0]
                if other == literal:
                    other = nogood[0] = nogood[1]
                    nogood[1] = literal
                if truth[other ^ 1]:
                    kept.append(nogood)
                    continue
                for position in range(2, len(nogood)):
                    candidate = nogood[position]
                    if not truth[candidate]:
                        nogood[1], nogood[position] = candidate, literal
                        watches[candidate].append(nogood)
                        break
                else:
                    kept.append(nogood)
                    if truth[other]:
                        kept += remaining
                        return nogood
                    other ^= 1
                    truth[other], level[other >> 1], reason[other >> 1] = 1, depth, nogood
                    push(other)
        self.done = done
        return None
