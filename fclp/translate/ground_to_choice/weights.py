"""Weight bodies, as counters that only ever grow, and so stay right inside positive loops."""

from collections.abc import Sequence
from itertools import accumulate

from fclp.choice import syntax as fc
from fclp.ground.syntax import Literals
from fclp.terms import Var
from fclp.translate.ground_to_choice.atoms import Atoms, Helpers

# A counter without variables shows a solver just which atoms it depends on, but can be far longer
# than its body. These caps on its states, for one body and for all, keep the output linear.
STATES_PER_BODY = 1_000
STATES_IN_ALL = 20_000


class Counters:
    """Collects the counters of all weight bodies. For `2 { 1; 2; 3 }`:

    >>> counters = Counters(atoms := Atoms({}, set()))
    >>> [(top,)] = counters.ways((1, 2, 3), (1, 1, 1), 2)
    >>> atoms.name_the_rest((1, 2, 3))
    >>> show([fc.Demand((atoms.premise[top],)), *counters.statements()])
    #demand reached 1 3 2.
    # reached B I S: the first I literals of sum B give S or more.
    reached 1 1 1 :- aux 1.
    reached 1 2 1 :- reached 1 1 1.
    reached 1 2 1 :- aux 2.
    reached 1 2 2 :- reached 1 1 1, aux 2.
    reached 1 3 2 :- reached 1 2 2.
    reached 1 3 2 :- reached 1 2 1, aux 3.
    """

    def __init__(self, atoms: Atoms) -> None:
        self._atoms = atoms
        self._helpers = Helpers(atoms)
        self.rules = fc.Bulk(atoms.attributes)
        self._count = 0
        self._budget = STATES_IN_ALL
        self._shared = False

    def ways(self, body: Sequence[int], weights: Sequence[int], bound: int) -> list[Literals]:
        """Conjunctions, one of which is derived exactly when the body holds."""
        if bound <= 0:
            return [()]
        items = [item for item in zip(body, weights, strict=True) if item[1]]
        total = sum(weights)
        if total < bound:
            return []
        least = min(filter(None, weights))
        if least >= bound:
            return [(atom,) for atom, _ in items]
        if total - least < bound:
            return [tuple([atom for atom, _ in items])]
        self._count += 1
        states = self._states([w for _, w in items], bound) if self._budget > 0 else None
        return [(self._unrolled(items, states) if states else self._general(items, bound),)]

    def _states(self, weights: list[int], bound: int) -> list[list[int]] | None:
        """For each number of literals, the sums that it matters whether they reach."""
        states, size = [[bound]], 1
        totals = list(accumulate(weights))
        for index in range(len(weights) - 1, 0, -1):
            sums = {s - w for s in states[-1] for w in (0, weights[index])}
            states.append(sorted(s for s in sums if 0 < s <= totals[index - 1]))
            size += len(states[-1])
            if size > STATES_PER_BODY:
                return None
        self._budget -= size
        return states[::-1]

    def _unrolled(self, items: list[tuple[int, int]], states: list[list[int]]) -> int:
        """`reached B I S`: the first I literals of body B give at least S."""
        new, add = self._atoms.new, self.rules.add
        before: dict[int, int] = {}
        for index, ((literal, weight), sums) in enumerate(zip(items, states, strict=True), 1):
            here = {s: new("reached", self._count, index, s) for s in sums}
            for total, atom in here.items():
                if total in before:
                    add(atom, before[total])
                if total <= weight:
                    add(atom, literal)
                elif total - weight in before:
                    add(atom, before[total - weight], literal)
            before = here
        return before[states[-1][0]]

    def _general(self, items: list[tuple[int, int]], bound: int) -> int:
        self._shared = True
        body, new, add = self._count, self._atoms.new, self.rules.add
        for index, (literal, weight) in enumerate(items, 1):
            add(new("gives", body, index, weight), literal)
        self._helpers.fact("bound", body, len(items), bound)
        return new("enough", body)

    def statements(self) -> list[fc.Statement]:
        found: list[fc.Statement] = []
        if self._budget < STATES_IN_ALL:
            reached = self._atoms.helper["reached"]
            found.append(
                fc.Comment(f"{reached} B I S: the first I literals of sum B give S or more.")
            )
        if self.rules.heads:
            found.append(self.rules)
        if self._shared:
            found += [*self._helpers.facts(), *self._countdown()]
        return found

    def _countdown(self) -> list[fc.Statement]:
        # Counting down keeps every number between 0 and the bound, so none can overflow in ASP.
        helpers = self._helpers
        atom, rule = helpers.atom, helpers.rule
        b, i, n, s, w = map(Var, "BINSW")
        lacks, gives = atom("lacks", b, i, s), atom("gives", b, i, w)
        return [
            fc.Comment(f"{lacks.name} B I S: sum B holds if its literals from the Ith on give S."),
            rule(atom("lacks", b, 1, s), atom("bound", b, Var("_"), s)),
            rule(
                atom("lacks", b, helpers.next(i), s),
                lacks,
                atom("bound", b, n, Var("_")),
                fc.Comparison("<", i, n),
            ),
            rule(
                atom("lacks", b, helpers.next(i), helpers.minus(s, w)),
                lacks,
                gives,
                fc.Comparison("<", w, s),
            ),
            rule(atom("enough", b), lacks, gives, fc.Comparison(">=", w, s)),
        ]
