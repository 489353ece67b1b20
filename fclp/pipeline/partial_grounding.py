"""Ground only the statements that have no translation with variables.

    v(6). { w(X) } :- v(X).                 v(6). { w(X) } :- v(X).
    p(X&3) :- w(X).                 is      p(2) :- w(6).

clingo grounds one such statement together with the rules that it depends on. Its head atoms get
new names for that, which tell its instances from the other ground rules.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, count, islice
from typing import Any, NamedTuple, TypeAlias

from fclp.asp import mentions, printer, walk
from fclp.asp import syntax as asp
from fclp.asp.build import arguments, holds
from fclp.asp.constants import mentioned
from fclp.asp.walk import Predicate
from fclp.choice import syntax as fc
from fclp.errors import Span, Unliftable
from fclp.ground import rewrite
from fclp.ground import syntax as ground
from fclp.notes import collected, note, pass_on
from fclp.terms import Fn, Row, Var
from fclp.translate.asp_to_choice.constants import CONSTANT_ARITY, Constants, value_of
from fclp.translate.asp_to_choice.statements import resolved, terms_of
from fclp.translate.ground_to_asp import as_rule
from fclp.util.graphs import reachable

MOST_STATEMENTS = 12
"""Each takes a grounding and a translation of its own."""
MOST_RULES = 2_000
"""Beyond this, the translation of ground programs is the one to use, since it is far quicker."""

Lift: TypeAlias = Callable[[asp.Program, set[Predicate]], fc.Program]
"""The translation with variables, which is told what has been relied on."""
Grounder: TypeAlias = Callable[[asp.Program], ground.Program | None]
"""Gives None for a program that it may not ground."""


class _Instances(NamedTuple):
    statements: list[asp.Statement]
    relied_on: set[Predicate]
    """The predicates and constants that decide which instances there are."""


def translate(
    program: asp.Program, obstacle: Unliftable, lift: Lift, grounder: Grounder
) -> fc.Program | None:
    """The program with instances in the place of each obstacle. None if all must be grounded."""
    statements = program.statements
    done: dict[int, _Instances] = {}
    obstacles: list[Unliftable] = []
    remarks: list[str] = []
    while len(done) < MOST_STATEMENTS:
        places = [n for n, node in enumerate(statements) if _holds(node, obstacle.span)]
        rest = (node for n, node in enumerate(statements) if n not in done and n not in places)
        if not places or places[0] in done or not any(map(walk.named, rest)):
            return None
        obstacles.append(obstacle)
        for place in places:
            with collected(remarks.append):
                instances = _instances(statements, place, grounder)
            if instances is None:
                return None
            done[place] = instances
        if sum(len(instances.statements) for instances in done.values()) > MOST_RULES:
            return None
        try:
            with collected() as notes:
                converted = lift(*_mixed(statements, done))
        except Unliftable as another:
            obstacle = another
            continue
        for text in dict.fromkeys((*remarks, *notes)):
            pass_on(text)
        for cause in obstacles:
            note(
                f"part of the program was grounded because of this rule: {cause.message}",
                cause.span,
            )
        return converted
    return None


def _holds(node: asp.Statement, inner: Span | None) -> bool:
    if not (inner and (span := node.span)):
        return False
    return span.source is inner.source and span.start <= inner.start < span.end


def _mixed(
    statements: Sequence[asp.Statement], done: dict[int, _Instances]
) -> tuple[asp.Program, set[Predicate]]:
    """A constant that is part of some instances is replaced everywhere, or it could half change."""
    relied_on = set().union(*(instances.relied_on for instances in done.values()))
    parts = (done[n].statements if n in done else [node] for n, node in enumerate(statements))
    mixed = list(chain.from_iterable(parts))
    values = Constants(statements).values
    if fixed := [asp.Const(n, values[n]) for n in values if (n, CONSTANT_ARITY) in relied_on]:
        mixed = [walk.map_terms(node, value_of) for node in resolved(mixed, Constants(fixed))]
    return asp.Program(tuple(mixed)), relied_on


def _instances(
    statements: Sequence[asp.Statement], place: int, grounder: Grounder
) -> _Instances | None:
    node = statements[place]
    rule, kept = _as_rule(node, f"$g{place}$")
    if rule is None:
        return None
    needed, read = _support([rule if n == place else s for n, s in enumerate(statements)], rule)
    taken = {name for other in (rule, *needed) for name, _ in mentions.defines(other)}
    taken.update(name for name, _ in read)
    free = (name for number in count() if {name := f"own{number}", f"-{name}"}.isdisjoint(taken))
    own = dict(zip(mentions.defines(rule), free, strict=False))
    bridges = [
        asp.Rule(holds(name, *arguments(arity)), (holds(new, *arguments(arity)),), span=node.span)
        for (name, arity), new in own.items()
        if (name, arity) in read
    ]
    constants = [other for other in statements if isinstance(other, asp.Const)]
    whole = *constants, *map(_relaxed, needed), _renamed(rule, own), *bridges, asp.ShowNothing()
    if (grounded := grounder(asp.Program(whole))) is None:
        return None
    originals = {new: name for (name, _), new in own.items()}
    made = list(islice(_own_rules(grounded, originals, f"$a{place}$step", node.span), MOST_RULES))
    if len(made) == MOST_RULES:
        return None
    names = mentioned(*chain.from_iterable(map(terms_of, (rule, *needed))))
    # The declarations keep the predicates known, though no instance may mention them.
    declared = [
        asp.Declaration("defined", *key) for key in (*mentions.defines(node), *mentions.reads(node))
    ]
    heading = asp.Comment("Grounded, since it has no translation with variables:")
    source = asp.Comment(printer.statement(node))
    relied_on = read | {(name, CONSTANT_ARITY) for name in names}
    return _Instances([*declared, heading, source, *made, *kept, asp.Blank()], relied_on)


def _as_rule(node: asp.Statement, prefix: str) -> tuple[asp.Rule | None, list[asp.Statement]]:
    """The rule to ground, and what then stays of the statement.

    There is no rule where clingo's result depends on all else that it grounds.
    """
    match node:
        case asp.Rule(asp.Aggregate("sum+")):
            pass
        case asp.Rule(asp.Braces(elements) | asp.Aggregate(_, elements)) if not all(
            _is_atom(element.literal) for element in elements
        ):
            pass
        case asp.Rule():
            return node, []
        case asp.ShowTerm(term, body):
            rule = asp.Rule(holds(name := f"{prefix}shown", term), body, span=node.span)
            return rule, [replace(node, term=Var("X"), body=(holds(name, Var("X")),))]
        case asp.Weak(weight, priority, terms, body):
            row, name = arguments(len(terms) + 2), f"{prefix}cost"
            rule = asp.Rule(holds(name, weight, priority, *terms), body, span=node.span)
            # A level that is spelled out counts even if it has no instance.
            row = (row[0], priority if isinstance(priority, int) else row[1], *row[2:])
            return rule, [asp.Weak(row[0], row[1], row[2:], (holds(name, *row),), span=node.span)]
    return None, []


def _is_atom(literal: asp.Simple | None) -> bool:
    return isinstance(literal, asp.Literal) and not literal.negations


def _support(
    statements: Sequence[asp.Statement], rule: asp.Rule
) -> tuple[list[asp.Statement], set[Predicate]]:
    """The other statements that the rule depends on, and all predicates that it or they read."""
    graph: dict[Predicate, list[Predicate]] = defaultdict(list)
    for node in statements:
        for key in dict.fromkeys(mentions.defines(node)):
            graph[key] += mentions.reads(node)
    read = reachable(graph, mentions.reads(rule))
    return [
        s for s in statements if s is not rule and not read.isdisjoint(mentions.defines(s))
    ], read


def _relaxed(node: asp.Statement) -> asp.Statement:
    """A statement that can make the same atoms true, and that grounds to no constraint.

    >>> show(map(_relaxed, asp_program("1 { a; b } 1.  c ; not d :- a.").statements))
    { a; b }.
    { c } :- a.
    """
    match node:
        case asp.Rule(asp.Braces() | asp.Aggregate() as head):
            return replace(node, head=replace(head, guards=()))
        case asp.Rule(asp.Disjunction(elements)):
            return replace(node, head=asp.Braces(tuple(e for e in elements if _is_atom(e.literal))))
    return node


def _renamed(rule: asp.Rule, names: dict[Predicate, str]) -> asp.Rule:
    """The rule with other names for the atoms that it can make true."""

    def renamed(literal: Any) -> Any:
        if not _is_atom(literal):
            return literal
        return walk.map_atoms(literal, lambda atom: Fn(names[walk.predicate(atom)], atom.args))

    if isinstance(head := rule.head, asp.Simple):
        return replace(rule, head=renamed(head))
    elements: Any = tuple(replace(e, literal=renamed(e.literal)) for e in head.elements)
    return replace(rule, head=replace(head, elements=elements))


def _own_rules(
    grounded: ground.Program, originals: dict[str, str], helper: str, span: Span | None
) -> Iterator[asp.Statement]:
    """The constraints, the rules for the renamed atoms, and those for the grounder's own atoms."""
    names = {atom: name for atom, name in grounded.names.items() if isinstance(name, Fn)}
    own = {atom for atom, name in names.items() if name.name in originals}
    rules = list(rewrite.isolate_weight_bodies(grounded, rewrite.fresh_atoms(grounded)))
    defining: dict[int, list[int]] = defaultdict(list)
    for number, rule in enumerate(rules):
        for atom in rule.head:
            defining[atom].append(number)
        # In a loop, an atom for `a, b` or `a ; b` needs the converse too, such as `a :- both.`
        if len(rule.body) == 1 and not rule.choice and rule.body[0] not in names:
            defining[rule.body[0]].append(number)
    waiting = [n for n, rule in enumerate(rules) if not (rule.head or rule.choice)]
    waiting += (number for atom in own for number in defining.pop(atom, ()))
    found = set(waiting)
    while waiting:
        rule = rules[waiting.pop()]
        for atom in (*rule.head, *map(abs, rule.body)):
            if atom not in names:
                found.update(more := defining.pop(atom, ()))
                waiting += more
    numbers: dict[int, int] = {}

    def spelled(atom: int) -> Fn:
        if name := names.get(atom):
            return Fn(originals.get(name.name, name.name), name.args)
        return Fn(helper, (numbers.setdefault(atom, len(numbers) + 1),))

    facts: dict[Predicate, list[Row]] = defaultdict(list)
    for rule in (rules[number] for number in sorted(found)):
        if len(rule.head) == 1 and not (rule.body or rule.choice) and rule.weights is None:
            facts[walk.predicate(fact := spelled(rule.head[0]))].append(fact.args)
        else:
            yield replace(as_rule(rule, spelled), span=span)
    yield from (asp.Facts(name, tuple(rows), span=span) for (name, _), rows in facts.items())
