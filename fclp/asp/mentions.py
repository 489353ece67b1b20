"""Which predicates a program defines and reads, and what it lacks without its instance."""

from collections.abc import Iterator
from typing import TypeAlias

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.walk import Predicate
from fclp.errors import Span
from fclp.terms import Fn, Op, Term, subterms

_Part: TypeAlias = asp.Head | asp.BodyLiteral


def _parts(node: asp.Statement) -> Iterator[tuple[_Part | asp.Element, bool]]:
    """Each part of a statement, outside in, and whether it stands where atoms are derived."""
    stack: list[tuple[_Part | asp.Element, bool]] = []
    if isinstance(node, asp.Clause):
        stack += [(part, False) for part in node.body[::-1]]
    if isinstance(node, asp.Rule):
        stack.append((node.head, True))
    elif isinstance(node, asp.External | asp.ProjectAtom | asp.Heuristic):
        stack.append((asp.Literal(node.atom), isinstance(node, asp.External)))
    while stack:
        part, derived = stack.pop()
        yield part, derived and not (isinstance(part, asp.Literal) and part.negations)
        if isinstance(part, asp.Disjunction | asp.Braces | asp.Aggregate):
            stack += [(element, derived) for element in part.elements[::-1]]
        elif isinstance(part, asp.Conditional | asp.Element):
            stack += [(literal, False) for literal in reversed(part.condition)]
            if part.literal:
                stack.append((part.literal, derived))


def _literals(node: asp.Statement, derived: bool) -> Iterator[Predicate]:
    for part, place in _parts(node):
        if place == derived and isinstance(part, asp.Literal):
            yield from map(walk.predicate, walk.choices(part.atom))


def defines(node: asp.Statement) -> Iterator[Predicate]:
    """The predicates that a statement can make true: its head predicates."""
    if isinstance(node, asp.Facts):
        return iter([(node.name, len(row)) for row in node.rows[:1]])
    return _literals(node, True)


def reads(node: asp.Statement) -> Iterator[Predicate]:
    """The predicates in a body, in a condition, or under `not` in a head."""
    return _literals(node, False)


def place(node: asp.Statement, name: str) -> Span | None:
    return node.span and node.span.find(name.removeprefix("-"))


def undefined_predicates(program: asp.Program) -> dict[Predicate, asp.Statement]:
    """The predicates that occur in no head, each with the first statement that reads it."""
    defined = {predicate for node in program.statements for predicate in defines(node)}
    found: dict[Predicate, asp.Statement] = {}
    for node in program.statements:
        for predicate in reads(node) if isinstance(node, asp.Clause) else ():
            if predicate not in defined:
                found.setdefault(predicate, node)
    return found


def undefined_constants(program: asp.Program) -> dict[str, asp.Statement]:
    """The names without a `#const` that stand where only an integer makes sense."""
    defined = {node.name for node in program.statements if isinstance(node, asp.Const)}
    found: dict[str, asp.Statement] = {}
    for node in program.statements:
        for term in () if isinstance(node, asp.Facts) else _numbers(node):
            if isinstance(term, Fn) and not term.args:
                name = term.name.removeprefix("-")
                if name and name[0] != "#" and name not in defined:
                    found.setdefault(name, node)
    return found


def _numbers(node: asp.Statement) -> Iterator[Term]:
    for term in subterms(*walk.terms(node)):
        if isinstance(term, Op) and term.name != ";" and (term.name, len(term.args)) != ("-", 1):
            yield from term.args
    for part, _ in _parts(node):
        extreme = isinstance(part, asp.Aggregate) and part.function in ("min", "max")
        if isinstance(part, asp.Braces | asp.Aggregate) and not extreme:
            yield from (guard.term for guard in part.guards)
