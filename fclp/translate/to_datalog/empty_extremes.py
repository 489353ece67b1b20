"""Leave out #inf and #sup where they only stand for the extreme of nothing, and cannot matter."""

from collections.abc import Iterator, Set
from dataclasses import replace

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.terms import INFIMUM, SUPREMUM, Compound, Term, Var
from fclp.translate.to_datalog import relations
from fclp.translate.to_datalog.relations import Statements

_Column = tuple[walk.Predicate, int]


def drop_empty_extremes(statements: Statements) -> list[asp.Statement]:
    """A later pass refuses any #inf or #sup that remains, so no variable can have it as a value.

    >>> text = "q(L) :- p(L), L != #inf, enough(L). enough(L) :- L = #inf."
    >>> show(drop_empty_extremes(asp_program(text).statements))
    q(L) :- p(L), enough(L).
    """
    for end in INFIMUM, SUPREMUM:
        if any(end in relations.all_terms(s) for s in statements):
            read = _read(statements, end)
            statements = [new for s in statements for new in _without(s, end, read)]
    return list(statements)


def _columns(atom: Compound) -> Iterator[tuple[_Column, Term]]:
    return (((walk.predicate(atom), at), arg) for at, arg in enumerate(atom.args))


def _compared(body: asp.Body, operator: str, term: Term) -> set[Term]:
    """The variables that stand across the operator from a term."""
    found: set[Term] = set()
    for part in body:
        match part:
            case asp.Comparison(left, [guard], False) if guard.operator == operator:
                pairs = (left, guard.term), (guard.term, left)
                found.update(one for one, other in pairs if other == term and isinstance(one, Var))
    return found


def _without(statement: asp.Statement, end: Term, read: Set[_Column]) -> Iterator[asp.Statement]:
    match statement:
        case asp.Rule(asp.Literal(atom), body):
            ends = {end, *_compared(body, "=", end)}
            if all(column in read for column, arg in _columns(atom) if arg in ends):
                kept = tuple(part for part in body if not _compared((part,), "!=", end))
                yield replace(statement, body=kept)
        case asp.Facts(name, rows) if rows:
            unread = [at for at in range(len(rows[0])) if ((name, len(rows[0])), at) not in read]
            if rows := tuple(row for row in rows if all(row[at] is not end for at in unread)):
                yield replace(statement, rows=rows)
        case _:
            yield statement


def _read(statements: Statements, end: Term) -> set[_Column]:
    """The columns in which a row that holds the end can have an effect on what is shown."""
    fixed = relations.predicates(
        s for s in statements if isinstance(s, asp.Declaration | asp.Relation)
    )
    read = {(key, at) for key in fixed for at in range(key[1])}
    uses: list[tuple[_Column, list[_Column]]] = []
    for s in statements:
        if not isinstance(s, asp.Rule | asp.ShowTerm):
            continue
        results = [part.guards[0].term for part in s.body if isinstance(part, asp.Aggregate)]
        never = _compared(s.body, "!=", end).union(
            results, *(_compared(s.body, "=", result) for result in results)
        )
        heads = [s.head] if isinstance(s, asp.Rule) and isinstance(s.head, asp.Literal) else []
        targets = [pair for head in heads for pair in _columns(head.atom)]
        for part in walk.parts(s.body):
            for column, arg in _columns(part.atom) if isinstance(part, asp.Literal) else ():
                if arg is end or (isinstance(arg, Var) and arg not in never):
                    uses.append(
                        (column, [c for c, term in targets if term == arg and arg is not end])
                    )
    while more := {c for c, targets in uses if c not in read and read.issuperset(targets)}:
        read |= more
    return read
