"""Ground rules as finite-choice rules. A disjunction is shifted unless it has a head cycle."""

from collections.abc import Iterable
from itertools import count

from fclp.choice import syntax as fc
from fclp.choice.names import Roles
from fclp.ground import syntax as ground
from fclp.ground.labels import is_fact
from fclp.terms import Row
from fclp.translate.ground_to_choice.atoms import Atoms, Helpers
from fclp.translate.ground_to_choice.weights import Counters, Premises

_FEW_HEADS = 32
"""Up to this many atoms, the rule for each atom of a disjunction lists all the others."""


class Rules:
    """Collects the translations of rules. For `1 ; 2 :- 3.`:

    >>> writer = Rules(Atoms({}, two_valued={1, 2}))
    >>> writer.add([ground.Rule((1, 2), (3,))])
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
        self.counters = Counters(atoms)
        self.rules: list[fc.Statement] = []
        self._facts: dict[int, None] = {}
        self._free: set[int] = set()
        self._long_heads = count(1)

    def add(self, rules: Iterable[ground.Rule]) -> None:
        premise, conclusion = self.atoms.premise.__getitem__, self.atoms.conclusion
        append = self.rules.append
        # Filling the slots directly spares a frozen dataclass's slow __init__.
        new, plain = object.__new__, fc.Rule
        set_span = vars(fc.Node)["span"].__set__
        set_conclusion, set_premises = (vars(plain)[s].__set__ for s in ("conclusion", "premises"))
        set_forbidden = vars(fc.Forbid)["premises"].__set__
        for rule in rules:
            head, body, choice, weights, bound = rule
            if weights is not None:
                for premises in self.counters.ways(body, weights, bound):
                    self._conclude(head, choice, premises)
            elif body and len(head) == 1 and not choice:
                append(made := new(plain))
                set_span(made, None)
                set_conclusion(made, conclusion[head[0]])
                if len(body) == 2:
                    set_premises(made, (premise(body[0]), premise(body[1])))
                else:
                    set_premises(made, (*map(premise, body),))
            elif body and not head and not choice:
                append(constraint := new(fc.Forbid))
                set_span(constraint, None)
                if len(body) == 2:
                    set_forbidden(constraint, (premise(body[0]), premise(body[1])))
                else:
                    set_forbidden(constraint, (*map(premise, body),))
            elif is_fact(rule):
                self._facts[head[0]] = None
            else:
                self._conclude(head, choice, tuple(map(premise, body)))

    def _conclude(self, head: tuple[int, ...], choice: bool, premises: Premises) -> None:
        atoms = self.atoms
        if choice:
            for atom in head:
                name, args, _ = atoms.attribute(atom)
                self.rules.append(fc.Rule(fc.Conclusion(name, args, (fc.TT, fc.FF)), premises))
            if not premises:
                self._free.update(head)
        elif not head:
            self.rules.append(fc.Forbid(premises or fc.ALWAYS))
        else:
            self._derive(list(dict.fromkeys(head)), premises)

    def _derive(self, distinct: list[int], premises: Premises) -> None:
        atoms = self.atoms
        cycles = [self._cycle[atom] for atom in distinct if atom in self._cycle]
        if len(set(cycles)) < len(cycles):
            from fclp.choice.library.disjunctions import either

            heads = [atoms.attribute(atom)[:2] for atom in distinct]
            self.rules.append(fc.Rule(either(heads, self.cases), premises))
            return
        if len(distinct) > 1:
            self.shifted.update((atoms.attribute(atom)[0], None) for atom in distinct)
        if len(distinct) > _FEW_HEADS:
            self._shift_many(distinct, premises)
        else:
            # Shifting: each head atom follows when the others are false.
            for atom in distinct:
                others = tuple([atoms.premise[-other] for other in distinct if other != atom])
                self.rules.append(fc.Rule(atoms.conclusion[atom], premises + others))

    def _shift_many(self, head: list[int], premises: Premises) -> None:
        """Two chains of helpers say that all atoms before one, and all after it, are false."""
        atoms, helpers, number = self.atoms, Helpers(self.atoms), next(self._long_heads)
        before, after = (
            [helpers.atom(wish, number, at) for at in range(len(head))]
            for wish in ("none_before", "none_after")
        )
        self.rules += helpers.rule(before[0], *premises), helpers.rule(after[-1])
        for at, atom in enumerate(head):
            if at + 1 < len(head):
                self.rules.append(helpers.rule(before[at + 1], before[at], atoms.premise[-atom]))
            if at:
                self.rules.append(helpers.rule(after[at - 1], after[at], atoms.premise[-atom]))
            self.rules.append(fc.Rule(atoms.conclusion[atom], (before[at], after[at])))

    def facts(self) -> list[fc.Facts]:
        tables: dict[tuple[str, bool], list[Row]] = {}
        for name, args, valued in map(self.atoms.attribute, self._facts):
            tables.setdefault((name, valued), []).append((*args, fc.TT) if valued else args)
        return [fc.Facts(name, tuple(rows), valued) for (name, valued), rows in tables.items()]

    def defaults(self) -> list[fc.Statement]:
        """`a is? ff` for each atom that has been negated and might otherwise have no value."""
        # The library for head cycles knows a negation by its default, so a fact then needs one too.
        settled = self._free.union(() if self._cycle else self._facts)
        false = (fc.FF,)
        rules = [
            fc.Rule(fc.Conclusion(premise.name, premise.args, false, True))
            for literal, premise in self.atoms.premise.items()
            if literal < 0 and -literal not in settled
        ]
        return (
            [fc.Comment("An atom is false unless a rule makes it true."), *rules] if rules else []
        )
