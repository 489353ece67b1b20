"""What the passes hand to each other: rules without aggregates, pools or disjunction."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from fclp.asp import syntax as asp
from fclp.asp.build import holds, sides
from fclp.asp.walk import Predicate, predicate
from fclp.choice.syntax import Aggregate
from fclp.errors import Span
from fclp.terms import Row, Term

Plain = asp.Literal | asp.Comparison
"""A comparison has one guard here, and no `not`. An interval stands only as `X = A..B`."""
Conjunction = tuple[Plain, ...]


class Kind(Enum):
    DERIVE = auto()
    CHOOSE = auto()
    GUESS = auto()
    """An atom of a disjunction on a head cycle. The library chooses it, so it is not written."""
    FORBID = auto()
    REQUIRE = auto()
    """The attribute takes one of the values. Its atom has the value as a last argument."""
    OFFER = auto()
    SHOW = auto()
    PROJECT = auto()
    COST = auto()
    """The arguments are the weight, the priority and the key."""


@dataclass(frozen=True, slots=True)
class Clause:
    kind: Kind
    name: str
    args: Row
    body: Conjunction
    values: Row = ()
    span: Span | None = field(default=None, compare=False)

    @property
    def predicate(self) -> Predicate:
        return self.name, len(self.args) + bool(self.values)


@dataclass(frozen=True, slots=True)
class Explanation:
    """A comment on a helper. It starts with the helper's name, which is chosen last."""

    helper: str
    text: str


Item = Clause | Explanation | asp.Facts | asp.Const | asp.Comment | asp.Blank


def dependency_graph(items: Iterable[Item], *negations: int) -> dict[Predicate, list[Predicate]]:
    """What each predicate's clauses read, under one of these numbers of `not`."""
    graph: dict[Predicate, list[Predicate]] = {}
    for clause in items:
        if isinstance(clause, Clause) and clause.name:
            literals = (part for part in clause.body if isinstance(part, asp.Literal))
            read = (predicate(part.atom) for part in literals if part.negations in negations)
            graph.setdefault(clause.predicate, []).extend(read)
    return graph


TEST, VALUE, ASKED = "#?", "#=", "#:"
"""What starts the name of a literal that stands for a test on an aggregate, for its value, or for
the keys under which a set is asked for. `Helpers` knows the rest."""


def is_aggregate(part: Plain, *kinds: str) -> bool:
    return isinstance(part, asp.Literal) and part.atom.name.startswith(kinds or (TEST, VALUE))


def negate(literal: asp.Literal) -> asp.Literal:
    return asp.Literal(literal.atom, 2 if literal.negations == 1 else 1)


def row_of(literal: Plain) -> Row:
    return literal.atom.args if isinstance(literal, asp.Literal) else sides(literal)[::2]


class Helpers:
    """The predicates that the translation adds. Each is `$NUMBER$WISH` until names are given."""

    def __init__(self) -> None:
        self.items: list[Item] = []
        self.span: Span | None = None
        """Of the statement in hand."""
        self.natural: list[tuple[Clause, str]] = []
        """Clauses whose one argument must prove to be no negative number, and what else to say."""
        self.closed: set[Predicate] = set()
        """Predicates whose facts were taken to be all that there are."""
        self.aggregates: dict[str, Aggregate] = {}
        """For the name of each such literal, its aggregate. The literal's arguments are the row."""
        self.sets: dict[str, int] = {}
        """The helpers that hold the members of an aggregate, and how many keys each has."""
        self.disjunctions: dict[str, list[Predicate]] = {}
        """The helpers that stand for a disjunction on a head cycle, with its atoms' predicates."""
        self.shifted: dict[Predicate, None] = {}
        """The predicates of the other disjunctions."""
        self._names: dict[object, str] = {}
        self._details: dict[str, Sequence[str]] = {}

    def apart(self) -> "Helpers":
        """Helpers for another section of the file, whose names differ from these."""
        other = Helpers()
        other._names = self._names
        return other

    def name(self, wish: str, meaning: object, details: Sequence[str] = ()) -> tuple[str, bool]:
        """The helper that has this meaning, and whether its rules have yet to be added.

        Where another helper has the wish, the name ends in a detail that the other one lacks.

        >>> helpers = Helpers()
        >>> [helpers.name("some_p", n, ["for_q", f"per_{n}"])[0] for n in "xy"]
        ['$0$some_p', '$1$some_p_per_y']
        """
        if is_new := meaning not in self._names:
            first = self._details.setdefault(wish, details)
            own = (f"{wish}_{detail}" for detail in details if detail not in first)
            wish = next((longer for longer in own if longer not in self._details), wish)
            self._details.setdefault(wish, details)
            self._names[meaning] = f"${len(self._names)}${wish}"
        return self._names[meaning], is_new

    def define(
        self,
        wish: str,
        cases: Sequence[tuple[Row, Conjunction]],
        about: str = "",
        details: Sequence[str] = (),
    ) -> str:
        """A helper that is not recursive, by the arguments and the body of each of its rules."""
        name, is_new = self.name(wish, tuple(cases) or object(), details)
        if is_new:
            if about:
                self.explain(name, about)
            for args, body in cases:
                self.add(holds(name, *args), *body)
        return name

    def aggregate(self, node: Aggregate) -> asp.Literal:
        """The literal that stands for an aggregate until it is written."""
        shape = node.with_row((0,) * len(node.row))
        name = (VALUE if node.assigns else TEST) + self.name("", shape)[0]
        self.aggregates[name] = shape
        return holds(name, *node.row)

    def require_natural(self, weight: Term, body: Conjunction, otherwise: str) -> None:
        self.natural.append((Clause(Kind.DERIVE, "", (weight,), body, span=self.span), otherwise))

    def explain(self, name: str, about: str) -> None:
        self.items += asp.Blank(), Explanation(name, about)

    def add(self, head: asp.Literal, *body: Plain) -> None:
        self.items.append(Clause(Kind.DERIVE, head.atom.name, head.atom.args, body, span=self.span))


def stem(name: str) -> str:
    """The part of a predicate's name to build a helper's name from."""
    return name.rpartition("$")[2].replace("-", "neg_").strip("_'")
