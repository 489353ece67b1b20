"""Weight constraints as nogoods: a decision diagram where that is small, and otherwise adders."""

from collections import deque
from collections.abc import Iterable, Sequence
from itertools import accumulate, combinations, pairwise, product

from fclp.solver.cdcl.formula import FALSE, TRUE
from fclp.solver.sat.cadical import Cadical

MOST_NODES = 40_000
"""A diagram propagates all that follows, but may have a node for each literal and partial sum."""
_MOST_NODES_IN_ALL = 300_000
_MOST_PAIRWISE = 6


def at_most_one(solver: Cadical, literals: Sequence[int]) -> None:
    """Pair by pair in a small group, and otherwise with a literal for each prefix that has one."""
    earlier: list[int] = []
    for start in range(0, len(literals), _MOST_PAIRWISE):
        group = [*earlier, *literals[start : start + _MOST_PAIRWISE]]
        solver.forbid_all(list(combinations(group, 2)))
        if start + _MOST_PAIRWISE < len(literals):
            earlier = [solver.variable()]
            solver.forbid_all([(literal, earlier[0] ^ 1) for literal in group])


class Sums:
    """Makes each sum once, so that its bounds share their nodes."""

    def __init__(self, solver: Cadical) -> None:
        self.solver, self.nodes_left = solver, _MOST_NODES_IN_ALL
        self._made: dict[object, Sum] = {}

    def of(self, literals: Iterable[int], weights: Iterable[int], exact: bool = True) -> "Sum":
        """Unless `exact`, a literal of the sum may also be true when its bound is not reached."""
        terms = tuple(sorted(zip(literals, weights, strict=True), key=lambda term: -term[1]))
        if (terms, exact) not in self._made:
            self._made[terms, exact] = Sum(self, terms, exact)
        return self._made[terms, exact]


class Sum:
    def __init__(self, sums: Sums, terms: Sequence[tuple[int, int]], exact: bool) -> None:
        self._sums, self._solver, self._terms, self._exact = sums, sums.solver, terms, exact
        self._rest = list(accumulate((weight for _, weight in reversed(terms)), initial=0))[::-1]
        """What the terms from each position on can weigh."""
        self._nodes: list[dict[int, int]] = [{} for _ in self._rest]
        """For each position and weight, the literal that says that those terms reach it."""
        self._bits: list[int] | None = None

    def reaches(self, bound: int) -> int:
        """A literal that is true when the true literals weigh at least the bound."""
        if (known := self._node(0, bound)) is not None:
            return known
        if self._bits is None and (needed := self._needed(bound)):
            return self._diagram(needed)
        if self._bits is None:
            self._bits = self._add_up()
        # From the lowest bit up: the bits so far reach those of the bound.
        reached = TRUE
        for place, bit in enumerate(self._bits):
            low, high = (FALSE, reached) if bound >> place & 1 else (reached, TRUE)
            reached = self._choice(bit, low, high, exact=True)
        return reached

    def _node(self, position: int, bound: int) -> int | None:
        if not 0 < bound <= self._rest[position]:
            return TRUE if bound <= 0 else FALSE
        return self._nodes[position].get(bound)

    def _needed(self, bound: int) -> list[list[int]] | None:
        """For each position, the weights that still lack a node. None when they are too many."""
        needed, left = [[bound]], min(MOST_NODES, self._sums.nodes_left)
        for position, (_, weight) in enumerate(self._terms, 1):
            self._sums.nodes_left -= len(needed[-1])
            if (left := left - len(needed[-1])) < 0:
                return None
            wanted = {rest for lack in needed[-1] for rest in (lack, lack - weight)}
            needed.append([lack for lack in wanted if self._node(position, lack) is None])
        return needed

    def _diagram(self, needed: list[list[int]]) -> int:
        for position, (literal, weight) in reversed(list(enumerate(self._terms))):
            for lack in needed[position]:
                low, high = self._node(position + 1, lack), self._node(position + 1, lack - weight)
                assert low is not None and high is not None
                self._nodes[position][lack] = self._choice(literal, low, high, self._exact)
        return self._nodes[0][needed[0][0]]

    def _choice(self, literal: int, low: int, high: int, exact: bool) -> int:
        """`high` where the literal is true, and otherwise `low`, which implies `high`."""
        if low == high or (low, high) == (FALSE, TRUE):
            return low if low == high else literal
        node = self._solver.variable()
        nogoods = [(low, node ^ 1), (literal, high, node ^ 1)]
        if exact:
            nogoods += (node, high ^ 1), (node, literal ^ 1, low ^ 1)
        self._solver.forbid_all([nogood for nogood in nogoods if FALSE not in nogood])
        return node

    def _add_up(self) -> list[int]:
        """The bits of the sum, the lowest first."""
        places = [deque[int]() for _ in range(self._rest[0].bit_length() + 1)]
        for literal, weight in self._terms:
            for place in range(weight.bit_length()):
                if weight >> place & 1:
                    places[place].append(literal)
        for column, carries in pairwise(places):
            while len(column) > 1:
                total, carry = self._adder([column.popleft() for _ in range(min(3, len(column)))])
                column.append(total)
                carries.append(carry)
        return [column[0] if column else FALSE for column in places[:-1]]

    def _adder(self, inputs: list[int]) -> tuple[int, int]:
        total, carry = self._solver.variable(), self._solver.variable()
        nogoods: list[Sequence[int]] = [(*pair, carry ^ 1) for pair in combinations(inputs, 2)]
        false = [literal ^ 1 for literal in inputs]
        nogoods += ((*most, carry) for most in combinations(false, len(inputs) - 1))
        for case in product((0, 1), repeat=len(inputs)):
            values = (literal ^ 1 ^ value for literal, value in zip(inputs, case, strict=True))
            nogoods.append((*values, total ^ (sum(case) & 1)))
        self._solver.forbid_all(nogoods)
        return total, carry
