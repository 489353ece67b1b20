"""Ground programs as finite-choice programs: one solution for each stable model."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count

from fclp.choice import syntax as fc
from fclp.errors import plural
from fclp.ground import rewrite
from fclp.ground import syntax as ground
from fclp.ground.labels import Labelled, is_fact, label, predicate, whole_predicates
from fclp.notes import note
from fclp.terms import Row
from fclp.translate.ground_to_choice.atoms import Atoms, Helpers
from fclp.translate.ground_to_choice.minimality import head_cycles, minimality
from fclp.translate.ground_to_choice.weights import Counters, Premises

_FEW_HEADS = 32
"""Up to here, the rule for each atom of a disjunction lists all the others."""


def ground_to_choice(program: ground.Program) -> fc.Program:
    """Negation becomes a default that a derivation overrides.

    >>> from fclp.choice.printer import show
    >>> from fclp.terms import Fn
    >>> rules = [ground.Rule((1,), (-2,))]
    >>> print(show(ground_to_choice(ground.Program(rules, names={1: Fn("p"), 2: Fn("q")}))))
    # @fclp 1 asp
    <BLANKLINE>
    p :- q is ff.
    <BLANKLINE>
    # An atom is false unless a rule makes it true.
    q is? ff.
    <BLANKLINE>
    """
    if program.heuristics:
        note(f"dropped {plural(len(program.heuristics), 'heuristic')}, which Dusa cannot express")
    fresh = rewrite.fresh_atoms(program)
    labelled = label(rewrite.settle_externals(program, keep=False), fresh)
    program = labelled.program
    order, safe = rewrite.acyclicity(program.edges, fresh)
    rules = [*program.rules, *order]

    used = set(chain.from_iterable([rule.body for rule in rules]))
    cycles = head_cycles(rules, used)
    guessed = dict.fromkeys(chain.from_iterable(cycles))
    cyclic = [r for r in rules if not guessed.keys().isdisjoint(r.head)] if cycles else []
    atoms = Atoms(labelled.names, _two_valued(program, used, cyclic))
    for rule in order:
        atoms.call(rule.head[0], "harmless", rule.head)
    for node, atom in safe.items():
        atoms.call(atom, "acyclic", (node,))

    writer = _Rules(atoms)
    writer.add(_guess(rules, guessed) if cycles else rules)
    demands = [
        fc.Demand((atoms.premise[x],)) if x > 0 else fc.Forbid((atoms.premise[-x],))
        for x in (*program.assumptions, *safe.values())
    ]
    selections = [*_shown(labelled, atoms), *_projected(labelled, atoms)]
    costs = list(_costs(program.minimize, atoms))
    helpers = writer.counters.statements(), minimality(cycles, cyclic, atoms)
    sections: list[Sequence[fc.Statement]] = [
        [fc.Header(asp=True), *atoms.naming.annotations(), *selections],
        [fc.Comment(line) for text in program.comments for line in text.splitlines()],
        atoms.declarations(),
        writer.facts(),
        [*writer.rules, *demands],
        costs,
        writer.defaults(),
        *helpers,
    ]
    statements: list[fc.Statement] = []
    for section in filter(None, sections):
        statements += section
        statements.append(fc.Blank())
    return fc.Program(tuple(statements[:-1]))


def _two_valued(program: ground.Program, used: set[int], cyclic: list[ground.Rule]) -> set[int]:
    """The atoms that the translation will negate or choose."""
    tested = chain(
        used,
        *(statement.literals for statement in program.minimize),
        *(output.condition for output in program.outputs),
    )
    found = {-literal for literal in tested if literal < 0}
    found.update(*[rule.head for rule in program.rules if rule.choice or len(rule.head) > 1])
    # The check of a head cycle chooses its atoms, and asks which body literals fail.
    found.update(*[map(abs, rule.head + rule.body) for rule in cyclic])
    return found


def _guess(rules: list[ground.Rule], guessed: dict[int, None]) -> Iterator[ground.Rule]:
    """Choose the atoms of head cycles freely. Their rules then only have to be satisfied."""
    yield ground.Rule(tuple(guessed), choice=True)
    for rule in rules:
        if guessed.keys().isdisjoint(rule.head):
            yield rule
        elif rule.choice:
            yield rule._replace(head=tuple([atom for atom in rule.head if atom not in guessed]))
        else:
            # Each guessed head moves into the body, negated, and outweighs all that was there.
            head = tuple([atom for atom in rule.head if atom not in guessed])
            moved = tuple([-atom for atom in dict.fromkeys(rule.head) if atom in guessed])
            if rule.weights is None:
                yield ground.Rule(head, rule.body + moved)
            elif (heavy := sum(rule.weights) - rule.bound + 1) > 0:
                weights = rule.weights + (heavy,) * len(moved)
                bound = rule.bound + heavy * len(moved)
                yield ground.Rule(head, rule.body + moved, False, weights, bound)


class _Rules:
    """Collects the translations of rules that have no head cycle."""

    def __init__(self, atoms: Atoms) -> None:
        self.atoms = atoms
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
        elif len(distinct := list(dict.fromkeys(head))) > _FEW_HEADS:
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
        settled = self._free.union(self._facts)
        false = (fc.FF,)
        rules = [
            fc.Rule(fc.Conclusion(premise.name, premise.args, false, True))
            for literal, premise in self.atoms.premise.items()
            if literal < 0 and -literal not in settled
        ]
        return (
            [fc.Comment("An atom is false unless a rule makes it true."), *rules] if rules else []
        )


def _shown(labelled: Labelled, atoms: Atoms) -> Iterator[fc.Statement]:
    for name, arity in labelled.shown:
        yield fc.Select("show", atoms.naming.predicate(name, arity), arity)
    for term, condition in labelled.program.outputs:
        premises = tuple([atoms.premise[literal] for literal in condition])
        yield fc.SelectTerm("show", atoms.naming.term(term), premises)


def _projected(labelled: Labelled, atoms: Atoms) -> Iterator[fc.Statement]:
    program, names = labelled.program, labelled.names
    if program.projection is None:
        return
    heads = chain.from_iterable([rule.head for rule in program.rules])
    whole = whole_predicates(names, set(program.projection), heads)
    for name, arity in whole:
        yield fc.Select("project", atoms.naming.predicate(name, arity), arity)
    for atom in dict.fromkeys(program.projection):
        if atom not in names or predicate(names[atom]) not in whole:
            yield fc.SelectTerm("project", atom, (atoms.premise[atom],))
    if not program.projection:
        # On an empty projection all models agree, as they do on a constant.
        yield fc.SelectTerm("project", 0)


def _costs(minimize: Sequence[ground.Minimize], atoms: Atoms) -> Iterator[fc.Cost]:
    for priority, literals, weights in minimize:
        if not literals:
            yield fc.Cost(0, priority)
        for literal, weight in zip(literals, weights, strict=True):
            yield fc.Cost(weight, priority, None, (atoms.premise[literal],))
