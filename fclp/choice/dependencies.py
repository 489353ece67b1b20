"""The dependency graph of a finite-choice program's predicates."""

from collections.abc import Iterable

from fclp.choice import symbols
from fclp.choice import syntax as fc


def graph(statements: Iterable[fc.Statement]) -> dict[str, list[str]]:
    """Map each predicate that a rule concludes to those that its rules read.

    >>> graph(choice_program("p X :- q X, r X.  p X :- s X.  q 1.").statements)
    {'p': ['q', 'r', 's']}
    """
    edges: dict[str, list[str]] = {}
    for statement in statements:
        if isinstance(statement, fc.Rule):
            edges.setdefault(statement.conclusion.name, []).extend(symbols.read(statement.premises))
    return edges
