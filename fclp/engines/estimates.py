"""Facts as terms, so that consequences can be taken of them as of atoms."""

from collections.abc import Iterable, Iterator

from fclp.choice.core import SHOWN, Database
from fclp.terms import Fn, Row, Term


def fact_terms(name: str, rows: Iterable[Row]) -> Iterator[Term]:
    """Of the predicates that lowering adds, only the shown terms count."""
    if name == SHOWN or name[0] != "$":
        yield from (Fn(name, row) for row in rows)


def database_of(terms: Iterable[Term]) -> Database:
    """The inverse of `fact_terms`."""
    database: dict[str, list[Row]] = {}
    for term in terms:
        assert isinstance(term, Fn)
        database.setdefault(term.name, []).append(term.args)
    return database
