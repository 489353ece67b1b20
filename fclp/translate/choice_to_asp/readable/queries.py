"""Small questions about ASP rules, for the rewritings in this package."""

from collections.abc import Iterable, Iterator, Set
from typing import TypeAlias, TypeGuard

from fclp.asp import mentions
from fclp.asp import syntax as asp
from fclp.asp.build import compare
from fclp.asp.walk import Predicate, computed, is_pattern
from fclp.terms import WILDCARD, Op, Term, Var, subterms, variables

Condition: TypeAlias = tuple[asp.Simple, ...]


def simples(*parts: asp.Head | asp.BodyLiteral) -> Iterator[asp.Simple]:
    """The literals and comparisons, also those in conditions and aggregates."""
    for part in parts:
        if isinstance(part, asp.Simple):
            yield part
            continue
        for element in (part,) if isinstance(part, asp.Conditional) else part.elements:
            if element.literal is not None:
                yield element.literal
            yield from element.condition


def terms(*parts: asp.Head | asp.BodyLiteral) -> Iterator[Term]:
    for part in parts:
        if isinstance(part, asp.Aggregate):
            yield from (term for element in part.elements for term in element.terms)
            yield from (guard.term for guard in part.guards)
    for simple in simples(*parts):
        if isinstance(simple, asp.Literal):
            yield simple.atom
        elif isinstance(simple, asp.Comparison):
            yield simple.left
            yield from (guard.term for guard in simple.guards)


def named(*some: Term) -> set[Var]:
    return set(variables(*some)) - {WILDCARD}


def free(*parts: asp.Head | asp.BodyLiteral) -> set[Var]:
    return named(*terms(*parts))


def are_distinct(*row: Term) -> bool:
    """Whether these are variables with a name, and all different."""
    return len({term for term in row if isinstance(term, Var)} - {WILDCARD}) == len(row)


def clause_variables(clause: asp.Statement) -> set[Var]:
    match clause:
        case asp.Rule(head, body):
            return free(head, *body)
        case asp.Weak(weight, priority, key, body):
            return named(weight, priority, *key) | free(*body)
        case asp.ShowTerm(term, body):
            return named(term) | free(*body)
    return set()


def read(statement: asp.Statement) -> Iterator[Predicate]:
    """The predicates in a body, in a head's conditions, or in a `#show` or `#project`."""
    if isinstance(statement, asp.Declaration) and statement.directive != "defined":
        yield statement.name, statement.arity
    yield from mentions.reads(statement)


def is_condition(body: asp.Body) -> TypeGuard[Condition]:
    return all(isinstance(part, asp.Simple) for part in body)


def has_interval(*some: Term) -> bool:
    return any(isinstance(part, Op) and part.name == ".." for part in subterms(*some))


def as_tests(part: asp.BodyLiteral) -> Condition:
    """What `X = A..B` becomes where an atom has bound X. Nothing for any other literal."""
    match part:
        case asp.Comparison(Var() as variable, [asp.Guard("=", Op("..", (low, high)))], False):
            return compare(low, "<=", variable), compare(variable, "<=", high)
    return ()


def bound(body: Iterable[asp.BodyLiteral], given: Set[Var] = frozenset()) -> set[Var]:
    """Variables that are surely safe: by a positive atom, or by an equation with known terms."""
    known = set(given)
    for part in body:
        match part:
            case asp.Literal(atom, 0) if computed(part) <= known:
                known |= named(atom)
            case asp.Literal(atom, 0):
                known |= named(*filter(is_pattern, atom.args))
            case asp.Comparison(left, [asp.Guard("=", right)], False):
                for pattern, value in (left, right), (right, left):
                    if known.issuperset(variables(value)) and is_pattern(pattern):
                        known |= named(pattern)
    return known
