"""The statements of gringo 3, as written. Terms and plain literals are those of clingo 5."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from fclp.asp import syntax as asp
from fclp.asp.walk import DATA, PART, TERM, Dialect
from fclp.errors import Span
from fclp.terms import Row, Term


@dataclass(frozen=True, slots=True)
class Item(Dialect):
    """`literal = weight @ priority : condition : condition`"""

    roles = PART, PART, TERM, TERM
    literal: asp.Simple
    condition: tuple[asp.Simple, ...] = ()
    weight: Term = 1
    priority: Term = 0


@dataclass(frozen=True, slots=True)
class Count(Dialect):
    """`count`, `sum`, `min`, `max`, `avg`, `even` or `odd`, over a set or a multiset."""

    roles = DATA, PART, DATA, PART, DATA
    function: str
    items: tuple[Item, ...]
    is_set: bool
    guards: tuple[asp.Guard, ...] = ()
    negated: bool = False


Part: TypeAlias = asp.Simple | Item | Count


@dataclass(frozen=True, slots=True)
class Rule(Dialect):
    """A head of items is a disjunction, which is empty in a constraint."""

    roles = PART, PART
    head: tuple[Item, ...] | Count
    body: tuple[Part, ...] = ()


@dataclass(frozen=True, slots=True)
class Listing(Dialect):
    """`minimize`, `maximize`, `compute`, `external`, `show` or `hide`, over literals."""

    roles = DATA, PART, DATA
    directive: str
    items: tuple[Item, ...]
    is_set: bool = False


@dataclass(frozen=True, slots=True)
class Signature(Dialect):
    """`external`, `show` or `hide`, for one predicate or for all."""

    roles = DATA, DATA
    directive: str
    predicate: tuple[str, int] | None


@dataclass(frozen=True, slots=True)
class Domain(Dialect):
    roles = (PART,)
    literals: tuple[asp.Literal, ...]


class Fact(NamedTuple):
    name: str
    row: Row


Statement: TypeAlias = Rule | Listing | Signature | Domain | Fact | asp.Const
Placed: TypeAlias = tuple[Statement, Span]
