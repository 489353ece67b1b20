"""A program under rewriting, in which statements keep their positions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import groupby
from typing import NamedTuple

from fclp.asp import syntax as asp
from fclp.asp.mentions import defines
from fclp.asp.walk import Predicate
from fclp.terms import Fn, Term
from fclp.translate.choice_to_asp.readable.queries import read


class Members(NamedTuple):
    """What is known of a relation that aggregates read."""

    keys: int
    given: Predicate | None
    """The predicate that only binds the keys."""
    whole: bool
    """Whether its weights are always integers."""


class Draft:
    def __init__(
        self,
        statements: Iterable[asp.Statement],
        helpers: Set[Predicate],
        inputs: Set[Predicate],
        weighted: Set[Predicate],
        sets: Mapping[Predicate, Members] | None = None,
    ) -> None:
        self._original = list(statements)
        self.statements: dict[int, asp.Statement] = {}
        self.writers: dict[Predicate, set[int]] = defaultdict(set)
        self.readers: dict[Predicate, set[int]] = defaultdict(set)
        self.helpers = sorted(helpers)
        self.sets = sets or {}
        self.whole: set[asp.Element] = set()
        """The elements of sums whose weight is always an integer."""
        self.inputs = inputs
        """The predicates to which an instance may add facts."""
        self.weighted = weighted
        """The helpers whose last argument is always an integer."""
        self.constants: set[Term] = {Fn(s.name) for s in self._original if isinstance(s, asp.Const)}
        for position, statement in enumerate(self._original):
            self.put(position, statement)

    def put(self, position: int, statement: asp.Statement) -> None:
        self.drop(position)
        self.statements[position] = statement
        for name in defines(statement):
            self.writers[name].add(position)
        for name in read(statement):
            self.readers[name].add(position)

    def drop(self, *positions: int) -> None:
        for position in positions:
            if (old := self.statements.pop(position, None)) is not None:
                for name in defines(old):
                    self.writers[name].discard(position)
                for name in read(old):
                    self.readers[name].discard(position)

    def drop_unread(self, *names: Predicate) -> None:
        """Drop, in this order, the helpers that only their own rules read."""
        for name in names:
            if name in self.helpers and self.readers[name] <= self.writers[name]:
                self.drop(*self.writers[name])

    def dependencies(self) -> dict[Predicate, list[Predicate]]:
        return {
            name: [other for position in positions for other in read(self.statements[position])]
            for name, positions in self.writers.items()
        }

    def rules(self, positions: Iterable[int]) -> dict[int, asp.Rule]:
        found = ((position, self.statements[position]) for position in sorted(positions))
        return {position: rule for position, rule in found if isinstance(rule, asp.Rule)}

    def finished(self) -> Iterator[asp.Statement]:
        """Without the comments of paragraphs that have nothing else left."""
        numbers = range(len(self._original))
        for _, group in groupby(numbers, lambda n: isinstance(self._original[n], asp.Blank)):
            positions = list(group)
            rest = [self.statements[n] for n in positions if n in self.statements]
            if len(rest) == len(positions) or not all(isinstance(s, asp.Comment) for s in rest):
                yield from rest
