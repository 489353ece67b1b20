"""Ground rules as finite-choice rules. A disjunction is shifted unless it has a head cycle."""

from collections.abc import Iterable
from itertools import chain, compress, count
from operator import not_
from typing import cast

from fclp.choice import syntax as fc
from fclp.choice.names import Roles
from fclp.ground import flat
from fclp.ground import syntax as ground
from fclp.terms import Row
from fclp.translate.ground_to_choice.atoms import Atoms
from fclp.translate.ground_to_choice.weights import Sums

_FEW_HEADS = 32
"""Up to this many atoms, the rule for each atom of a disjunction lists all the others."""


class Rules:
    """Collects the translations of rules. For `1 ; 2 :- 3.`:

    >>> writer = Rules(Atoms({}, two_valued={1, 2}))
    >>> writer.add(flat.columns([ground.Rule((1, 2), (3,))]))
    >>> show([*writer.rules, *writer.defaults()])
    atom 1 is tt :- aux 3, atom 2 is ff.
    atom 2 is tt :- aux 3, atom 1 is ff.
    # An atom is false unless a rule makes it true.
    atom 2 is? ff.
    atom 1 is? ff.
    """

    def __init__(self, atoms: Atoms, cycles: Iterable[list[int]] = ()) -> None:
        """`cycles` has the atoms of each head cycle."""
        self.atoms = atoms
        self.cases = Roles(atoms.naming.fresh)
        """The names of the library's rules for disjunctions."""
        self.shifted: dict[str, None] = {}
        """The predicates of the disjunctions that were shifted."""
        self._cycle = {atom: number for number, cycle in enumerate(cycles) for atom in cycle}
        self.sums = Sums(atoms)
        self._bulks = [fc.Bulk(atoms.attributes)]
        self.rules: list[fc.Statement] = [*self._bulks]
        self._facts: dict[int, None] = {}
        self._used: set[int] = set()
        self._free: set[int] = set()
        self._long_heads = count(1)

    def add(self, rules: flat.Columns) -> None:
        """Plain rules are copied a run at a time, since a `Bulk` numbers them in the same way."""
        self._facts.update(facts := rules.facts())
        if facts:
            rules = rules.without_facts(set(facts))
        bare = compress(rules.heads, map(not_, rules.sizes))
        self._free.update([-head for head in bare if head])
        first = start = 0
        for other in (*rules.others, None):
            last = rules.heads.index(None, first) if other else len(rules)
            if first < last:
                bulk, sizes = self._bulks[-1], rules.sizes[first:last]
                bulk.heads.extend(cast("list[int]", rules.heads[first:last]))
                bulk.sizes.extend(sizes)
                bulk.literals.extend(rules.literals[start : (start := start + sum(sizes))])
            first = last + 1
            if other:
                head, body, choice, weights, bound = other
                for way in [body] if weights is None else self.sums.ways(body, weights, bound):
                    self._conclude(head, choice, way)
        for bulk in (*self._bulks, self.sums.rules):
            self._used.update(bulk.literals)
            self.atoms.name_the_rest(filter(None, set(bulk.heads)))
        self.atoms.name_the_rest(self._used)

    def _conclude(self, head: tuple[int, ...], choice: bool, body: ground.Literals) -> None:
        if choice:
            self._bulks[-1].add_each([-atom for atom in head], body)
            if not body:
                self._free.update(head)
        elif len(head) < 2:
            self._bulks[-1].add(head[0] if head else 0, *body)
        else:
            self._derive(list(dict.fromkeys(head)), body)

    def _derive(self, distinct: list[int], body: ground.Literals) -> None:
        atoms = self.atoms
        cycles = [self._cycle[atom] for atom in distinct if atom in self._cycle]
        if len(set(cycles)) < len(cycles):
            from fclp.choice.library.disjunctions import either

            heads = [atoms.attributes[atom][:2] for atom in distinct]
            premises = tuple([atoms.premise[literal] for literal in body])
            self._bulks.append(fc.Bulk(atoms.attributes))
            self.rules += fc.Rule(either(heads, self.cases), premises), self._bulks[-1]
            return
        if len(distinct) > 1:
            self.shifted.update((atoms.attributes[atom][0], None) for atom in distinct)
        if len(distinct) > _FEW_HEADS:
            self._shift_many(distinct, body)
        else:
            # Shifting: each head atom follows when the others are false.
            for atom in distinct:
                self._bulks[-1].add(atom, *body, *[-other for other in distinct if other != atom])

    def _shift_many(self, head: list[int], body: ground.Literals) -> None:
        """Two chains of helpers say that all atoms before one, and all after it, are false."""
        add, number = self._bulks[-1].add, next(self._long_heads)
        before, after = (
            [self.atoms.new(self.atoms.helper[wish], number, at) for at in range(len(head))]
            for wish in ("none_before", "none_after")
        )
        add(before[0], *body)
        add(after[-1])
        for at, atom in enumerate(head):
            if at + 1 < len(head):
                add(before[at + 1], before[at], -atom)
            if at:
                add(after[at - 1], after[at], -atom)
            add(atom, before[at], after[at])

    def facts(self) -> list[fc.Facts]:
        tables: dict[tuple[str, bool], list[Row]] = {}
        for name, args, valued in map(self.atoms.attributes.__getitem__, self._facts):
            tables.setdefault((name, valued), []).append((*args, fc.TT) if valued else args)
        return [fc.Facts(name, tuple(rows), valued) for (name, valued), rows in tables.items()]

    def defaults(self) -> list[fc.Statement]:
        """`a is? ff` for each atom that has been negated and might otherwise have no value."""
        # The library for head cycles knows a negation by its default, so a fact then needs one too.
        settled = self._free.union(() if self._cycle else self._facts)
        false = (fc.FF,)
        used = chain(*[bulk.literals for bulk in (*self._bulks, self.sums.rules)])
        lacking = {x for x in chain(self._used, self.atoms.premise) if x < 0 and -x not in settled}
        in_order = filter(lacking.__contains__, chain(used, self.atoms.premise)) if lacking else ()
        rules = [
            fc.Rule(fc.Conclusion(*self.atoms.attributes[-literal][:2], false, True))
            for literal in dict.fromkeys(in_order)
        ]
        return (
            [fc.Comment("An atom is false unless a rule makes it true."), *rules] if rules else []
        )
