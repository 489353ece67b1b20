"""What the passes share.

A plain rule has an atom for a head. Its body holds atoms, negated atoms, comparisons with one
guard, and aggregates with one element and the one guard `= Variable`.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.walk import Predicate
from fclp.choice.names import Names
from fclp.errors import InputError, Span
from fclp.terms import Fn, Term, subterms
from fclp.util.graphs import component_numbers

Statements = Sequence[asp.Statement]
N = TypeVar("N")


def predicates(statements: Iterable[asp.Statement]) -> dict[Predicate, Span | None]:
    """Each predicate, with the first statement that has it."""
    found: dict[Predicate, Span | None] = {}
    for statement in statements:
        match statement:
            case asp.Facts(name, rows):
                keys = [(name, len(row)) for row in rows[:1]]
            case asp.Relation(name, attributes):
                keys = [(name, len(attributes))]
            case asp.Declaration(_, name, arity):
                keys = [(name, arity)]
            case _:
                keys = list(walk.predicates(statement))
        for key in keys:
            found.setdefault(key, statement.span)
    return found


def defined(statements: Iterable[asp.Statement]) -> set[Predicate]:
    """The predicates that have a fact, a rule or an input file."""
    found: set[Predicate] = set()
    for s in statements:
        if isinstance(s, asp.Rule):
            found.update(walk.predicates(s.head))
        elif isinstance(s, asp.Facts) or (
            isinstance(s, asp.Relation) and any(d.kind == "input" for d in s.directives)
        ):
            found.update(predicates([s]))
    return found


def all_terms(statement: asp.Statement) -> Iterator[Term]:
    """Every term of a statement, at any depth."""
    if isinstance(statement, asp.Facts):
        return subterms(*dict.fromkeys(term for row in statement.rows for term in row))
    return subterms(*walk.terms(statement))


class Fresh:
    """Names for new predicates."""

    def __init__(self, statements: Statements) -> None:
        self._names = Names(name for name, _ in predicates(statements))

    def __call__(self, wish: str) -> str:
        return self._names.fresh(wish)


def dependencies(statements: Statements) -> dict[Predicate, list[Predicate]]:
    graph: dict[Predicate, list[Predicate]] = defaultdict(list)
    for rule in statements:
        if isinstance(rule, asp.Rule):
            for head in walk.predicates(rule.head):
                graph[head] += walk.predicates(rule.body)
    return dict(graph)


def unstratified(statements: Statements) -> Iterator[tuple[asp.Rule, Predicate, bool]]:
    """The rules that need all of a predicate on their own cycle, and whether they negate it."""
    number = component_numbers(dependencies(statements))
    for rule in statements:
        if isinstance(rule, asp.Rule):
            own = {number[head] for head in walk.predicates(rule.head)}
            for part in rule.body:
                if not isinstance(part, asp.Literal) or part.negations:
                    cyclic = (key for key in walk.predicates(part) if number.get(key) in own)
                    yield from ((rule, key, isinstance(part, asp.Literal)) for key in cyclic)


def require_strata(statements: Statements, lowered: bool = False) -> None:
    for rule, (name, arity), negated in unstratified(statements):
        if lowered:
            message = "this rule takes an aggregate, a condition or an interval over values that "
            message += "its own recursion finds, which this dialect cannot stratify"
        elif negated:
            message = f"this rule can make a choice: it negates {name}/{arity}, which depends on it"
        else:
            message = f"this rule needs all of {name}/{arity}, which depends on it"
        raise InputError(message, rule.span, "Datalog is stratified; asp and dusa can hold this")


def renamed(node: N, names: Mapping[Predicate, str]) -> N:
    """The node with other names for some predicates."""
    made: Any = node
    match node:
        case asp.Facts(name, rows) if rows:
            made = replace(made, name=names.get((name, len(rows[0])), name))
        case asp.Relation(name, attributes):
            made = replace(made, name=names.get((name, len(attributes)), name))
        case asp.Declaration(_, name, arity):
            made = replace(made, name=names.get((name, arity), name))
        case _ if names:
            made = walk.map_atoms(node, lambda a: Fn(names.get(walk.predicate(a), a.name), a.args))
    result: N = made
    return result


def refuse_odd_value(term: Term, span: Span | None) -> None:
    if isinstance(term, Fn) and term.name.startswith("#"):
        raise InputError(f"Datalog has no {term.name}", span)
    if isinstance(term, Fn) and term.name.startswith("-"):
        raise InputError(f"Datalog has no negated term such as {term.name}", span)
