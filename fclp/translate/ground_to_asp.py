"""Ground programs as ASP text that clingo grounds to the same models."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

from fclp.asp import syntax as asp
from fclp.asp.symbols import is_identifier, show_term, unspellable
from fclp.errors import InputError
from fclp.ground import rewrite
from fclp.ground import syntax as ground
from fclp.ground.labels import Labelled, Predicate, label, predicate
from fclp.terms import Fn, Term


def ground_to_asp(program: ground.Program) -> asp.Program:
    """Atoms keep their names, and the nameless ones are numbered.

    >>> show(ground_to_asp(ground.Program([ground.Rule((1,), (-2,))], names={1: Fn("p")})))
    p :- not aux(2).
    #defined aux/1.
    #show.
    """
    _refuse_unspellable(program)
    program = rewrite.densely_numbered(program)
    fresh = rewrite.fresh_atoms(program)
    labelled = _unname_complements(label(rewrite.settle_externals(program), fresh))
    return asp.Program(tuple(_statements(_Writer(labelled), fresh)))


def beside_text(
    program: ground.Program, aux: str, derived: Container[Predicate]
) -> tuple[list[asp.Statement], list[Fn]]:
    """Rules that can join a text, and the atoms in them that the program shows.

    As in clingo, each output that looks like an atom becomes one. All that is private to the
    program is called `aux`. `derived` has the text's head predicates.

    >>> program = ground.Program(outputs=[ground.Output(Fn("p"), (-1,))])
    >>> show(beside_text(program, "own", ())[0])
    p :- not own(1).
    #defined own/1.
    """
    _refuse_unspellable(program)
    program = rewrite.settle_externals(rewrite.densely_numbered(program))
    fresh = rewrite.fresh_atoms(program)
    conditions: dict[Fn, list[ground.Literals]] = {}
    terms = []
    for term, condition in program.outputs:
        if isinstance(term, Fn) and is_identifier(term.name.removeprefix("-")):
            conditions.setdefault(term, []).append(condition)
        else:
            terms.append(ground.Output(term, condition))
    names: dict[int, Fn] = {}
    rules = list(program.rules)
    for name, ways in conditions.items():
        match ways:
            case [(atom,)] if atom > 0 and atom not in names:
                names[atom] = name
            case [(atom,)] if atom > 0 and predicate(name) in derived:
                both = f"{show_term(names[atom])} and {show_term(name)}"
                message = f"{both} are one atom of the aspif file, so no rule may derive the second"
                raise InputError(message, help="ground the files together")
            case _:
                names[atom := next(fresh)] = name
                rules += (ground.Rule((atom,), way) for way in ways)
    writer = _Writer(Labelled(replace(program, rules=rules, outputs=terms), names, []), aux)
    statements: list[asp.Statement] = []
    for node in _statements(writer, fresh):
        match node:
            case asp.Weak(terms=row):
                node = replace(node, terms=(Fn(writer.aux, row),))
            case asp.Edge(source, target):
                node = asp.Edge(Fn(writer.aux, (source,)), Fn(writer.aux, (target,)), node.body)
            case asp.ShowNothing():
                continue
        statements.append(node)
    return statements, list(conditions)


def _statements(writer: "_Writer", fresh: Iterator[int]) -> Iterator[asp.Statement]:
    program = writer.program
    rules = rewrite.isolate_weight_bodies(program, fresh)
    sections: tuple[Iterable[asp.Statement], ...] = (
        (asp.Comment(line) for text in program.comments for line in text.splitlines()),
        (as_rule(rule, writer.atom) for rule in rules),
        writer.directives(),
        writer.costs(),
        writer.undefined(program),
        writer.projection(),
        writer.outputs(),
    )
    return chain.from_iterable(sections)


def as_rule(rule: ground.Rule, spelled: Callable[[int], Fn]) -> asp.Rule:
    """A ground rule in ASP, with these names for its atoms."""

    def literal(number: int) -> asp.Literal:
        return asp.Literal(spelled(abs(number)), int(number < 0))

    head: asp.Head
    atoms = tuple([asp.Conditional(literal(atom)) for atom in rule.head])
    if rule.choice:
        head = asp.Braces(atoms)
    elif len(atoms) > 1:
        head = asp.Disjunction(atoms)
    else:
        head = atoms[0].literal if atoms else asp.FALSUM
    if rule.weights is None:
        return asp.Rule(head, tuple(map(literal, rule.body)))
    # Aggregates range over sets, so each literal gets a tuple of its own.
    counting = all(weight == 1 for weight in rule.weights)
    elements = []
    for index, (number, weight) in enumerate(zip(rule.body, rule.weights, strict=True), 1):
        terms: tuple[Term, ...] = (index,) if counting else (weight, index)
        elements.append(asp.Element(terms, (literal(number),)))
    guards = (asp.Guard(">=", max(rule.bound, 0)),)
    return asp.Rule(head, (asp.Aggregate("count" if counting else "sum", (*elements,), guards),))


def _refuse_unspellable(program: ground.Program) -> None:
    for output in program.outputs:
        if unspellable(output.term) is not None:
            raise InputError(
                f"ASP cannot show {show_term(output.term)!r}, which is not a term of its language",
                help="aspif, smodels and dusa can keep this name",
            )


def _unname_complements(labelled: Labelled) -> Labelled:
    """clingo forbids `p` beside `-p`. Where no constraint does so too, `-p` loses its name.

    >>> _unname_complements(Labelled(ground.Program(), {1: Fn("p"), 2: Fn("-p")}, [])).names
    {1: Fn('p')}
    """
    program, names = labelled.program, dict(labelled.names)
    outputs, atoms = list(program.outputs), {term: atom for atom, term in names.items()}
    forbidden = {
        frozenset(rule.body)
        for rule in program.rules
        if not rule.head and not rule.choice and rule.weights is None and len(rule.body) == 2
    }
    for term, atom in atoms.items():
        other = atoms.get(Fn(term.name[1:], term.args)) if term.name[0] == "-" else None
        if other is not None and frozenset((atom, other)) not in forbidden:
            del names[atom]
            if predicate(term) in labelled.shown:
                outputs.append(ground.Output(term, (atom,)))
    left = set(map(predicate, names.values()))
    shown = [key for key in labelled.shown if key in left]
    return Labelled(replace(program, outputs=outputs), names, shown)


class _Writer:
    def __init__(self, labelled: Labelled, aux: str = "aux") -> None:
        self.program, self.names, self.shown = labelled.program, labelled.names, labelled.shown
        taken = {term.name for term in self.names.values()}
        self.aux = aux
        while self.aux in taken or f"-{self.aux}" in taken:
            self.aux += "_"

    def atom(self, atom: int) -> Fn:
        return self.names.get(atom) or Fn(self.aux, (atom,))

    def literal(self, literal: int) -> asp.Literal:
        return asp.Literal(self.atom(abs(literal)), int(literal < 0))

    def body(self, literals: Sequence[int]) -> asp.Body:
        return tuple(map(self.literal, literals))

    def directives(self) -> Iterator[asp.Statement]:
        program = self.program
        for atom, truth in program.externals.items():
            yield asp.External(self.atom(atom), (), Fn(truth.name.lower()))
        for literal in program.assumptions:
            yield asp.Rule(asp.FALSUM, self.body([-literal]))
        for source, target, condition in program.edges:
            yield asp.Edge(source, target, self.body(condition))
        for modifier, atom, bias, priority, condition in program.heuristics:
            kind = ground.MODIFIERS[modifier]
            yield asp.Heuristic(self.atom(atom), self.body(condition), bias, priority, kind)

    def outputs(self) -> Iterator[asp.Statement]:
        if not self.shown:
            yield asp.ShowNothing()
        yield from (asp.Declaration("show", name, arity) for name, arity in self.shown)
        yield from (asp.ShowTerm(term, self.body(body)) for term, body in self.program.outputs)

    def costs(self) -> Iterator[asp.Weak]:
        index = 0
        for priority, literals, weights in self.program.minimize:
            for literal, weight in zip(literals, weights, strict=True):
                index += 1
                yield asp.Weak(weight, priority, (index,), self.body([literal]))
        # A level whose conditions the grounder finds false would vanish from the costs.
        for priority in dict.fromkeys(statement.priority for statement in self.program.minimize):
            yield asp.Weak(0, priority, (), ())

    def projection(self) -> Iterator[asp.Statement]:
        projection = self.program.projection
        if projection is not None:
            # Were no projected atom left after grounding, clingo would project on the shown ones.
            constant = Fn(self.aux, (0,))
            yield asp.Rule(asp.Literal(constant))
            yield from map(asp.ProjectAtom, [constant, *map(self.atom, projection)])

    def undefined(self, program: ground.Program) -> Iterator[asp.Declaration]:
        """Keep clingo quiet about predicates that head no rule."""
        defined = {atom for rule in program.rules for atom in rule.head}.union(program.externals)
        used = dict.fromkeys(map(abs, rewrite.literals(program)))
        missing = [self.atom(atom) for atom in used if atom not in defined]
        for name, arity in dict.fromkeys(map(predicate, missing)):
            yield asp.Declaration("defined", name, arity)
