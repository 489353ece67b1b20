"""Boolean formulas in which equal parts are one node, so that two programs match by construction.

Literals are those of the native solver: node n has 2n and 2n + 1, and `^ 1` negates.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import gcd

from fclp.solver.cdcl.formula import FALSE, TRUE
from fclp.util.memo import Memo

_WIDEST_INLINED = 32
"""A chain of conjunctions would take quadratic space if each were copied into the next."""


@dataclass(frozen=True, slots=True)
class AtLeast:
    literals: tuple[int, ...]
    weights: tuple[int, ...]
    bound: int


Gate = tuple[int, ...] | AtLeast
"""A tuple is the conjunction of its literals."""


class Circuit:
    def __init__(self) -> None:
        self.gates: list[Gate | None] = [()]
        """Each node's gate, or None for a variable. The first node is truth."""
        self._known: dict[Gate, int] = {}
        self._disjuncts = Memo(self._indexed)

    def variable(self) -> int:
        self.gates.append(None)
        return 2 * len(self.gates) - 2

    def _node(self, gate: Gate) -> int:
        literal = self._known.setdefault(gate, new := 2 * len(self.gates))
        if literal == new:
            self.gates.append(gate)
        return literal

    def all_of(self, literals: Iterable[int]) -> int:
        """
        >>> c = Circuit(); a, b, d = c.variable(), c.variable(), c.variable()
        >>> c.all_of([a, c.all_of([b, d])]) == c.all_of([d, b, a, TRUE])
        True
        >>> c.all_of([a, c.any_of([a, b])]) == a
        True
        """
        parts, gates = set[int](), self.gates
        for literal in literals:
            gate = None if literal & 1 else gates[literal >> 1]
            if isinstance(gate, tuple) and len(gate) <= _WIDEST_INLINED:
                parts.update(gate)
            else:
                parts.add(literal)
        if len(parts) < 2:
            return parts.pop() if parts else TRUE
        if FALSE in parts or not parts.isdisjoint([part ^ 1 for part in parts]):
            return FALSE
        kept = [x for x in parts if not (x & 1 and gates[x >> 1] and self._follows(x, parts))]
        return kept[0] if len(kept) == 1 else self._node(tuple(sorted(kept)))

    def _follows(self, literal: int, parts: set[int]) -> bool:
        """Whether the parts hold one of its disjuncts. This drops the domain from a default."""
        disjuncts = self._disjuncts[literal >> 1]
        ways = [way for part in disjuncts.keys() & parts for way in disjuncts[part]]
        return any(map(parts.issuperset, ways))

    def _indexed(self, node: int) -> dict[int, list[tuple[int, ...]]]:
        """Conjunctions that make the node false, each under its last literal."""
        found: dict[int, list[tuple[int, ...]]] = {}
        for part in gate if isinstance(gate := self.gates[node], tuple) else ():
            inner = self.gates[part >> 1] if part & 1 else None
            way = inner if isinstance(inner, tuple) else (part ^ 1,)
            found.setdefault(way[-1], []).append(way)
        return found

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of([literal ^ 1 for literal in literals]) ^ 1

    def differ(self, one: int, other: int) -> int:
        if one == other:
            return FALSE
        return self.any_of((self.all_of((one, other ^ 1)), self.all_of((one ^ 1, other))))

    def at_least(self, terms: Iterable[tuple[int, int]], bound: int) -> int:
        """Whether the true literals weigh the bound or more. Weights may be negative.

        >>> c = Circuit(); xs = [c.variable() for _ in range(4)]
        >>> c.at_least([(x, 2) for x in xs], 3) == c.at_least([(x ^ 1, 1) for x in xs], 3) ^ 1
        True
        """
        net: dict[int, int] = defaultdict(int)
        for literal, weight in terms:
            if literal & 1:
                bound, weight = bound - weight, -weight
            net[literal & ~1] += weight
        bound -= net.pop(TRUE, 0) + sum(weight for weight in net.values() if weight < 0)
        pairs = sorted((x ^ (weight < 0), abs(weight)) for x, weight in net.items() if weight)
        if not 0 < bound <= sum(weight for _, weight in pairs):
            return TRUE if bound <= 0 else FALSE
        unit = gcd(*[weight for _, weight in pairs])
        literals, weights = tuple([x for x, _ in pairs]), tuple([w // unit for _, w in pairs])
        bound = -(-bound // unit)
        opposite = sum(weights) - bound + 1
        if bound <= min(weights):
            return self.any_of(literals)
        if opposite <= min(weights):
            return self.all_of(literals)
        if literals[0] & 1:
            return self._node(AtLeast(tuple([x ^ 1 for x in literals]), weights, opposite)) ^ 1
        return self._node(AtLeast(literals, weights, bound))

    def conjuncts(self, literal: int) -> Iterator[int]:
        """Literals that are no conjunctions, and that all hold exactly when this one does."""
        waiting, seen = [literal], {literal}
        for part in waiting:
            if part & 1 or not isinstance(gate := self.gates[part >> 1], tuple):
                yield part
            else:
                waiting += [each for each in gate if each not in seen]
                seen.update(gate)
