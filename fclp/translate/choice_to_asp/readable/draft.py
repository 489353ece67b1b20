"""A program under rewriting, in which statements keep their positions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import groupby
from typing import NamedTuple

from fclp.asp import syntax as asp
from fclp.asp.mentions import defines
from fclp.asp.walk import Predicate, predicate
from fclp.terms import Fn, Op, Term, subterms
from fclp.translate.choice_to_asp.readable.queries import as_tests, read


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
        sets: Mapping[Predicate, Members] | None = None,
        integers: Mapping[Predicate, list[int]] | None = None,
    ) -> None:
        self._original = list(statements)
        self.statements: dict[int, asp.Statement] = {}
        self.writers: dict[Predicate, set[int]] = defaultdict(set)
        self.readers: dict[Predicate, set[int]] = defaultdict(set)
        self.helpers = sorted(helpers)
        self.sets = sets or {}
        self.integers = integers or {}
        """The columns that hold integers alone, with any instance."""
        self.whole: set[asp.Element] = set()
        """The elements of sums whose weight is always an integer."""
        self.shifted: Set[Predicate] = set()
        """The predicates whose rules may have come from a disjunction."""
        self.inputs = inputs
        """The predicates to which an instance may add facts."""
        constants = {Fn(s.name): s.term for s in self._original if isinstance(s, asp.Const)}
        self.constants: set[Term] = set(constants)
        self._numbers: set[Term] = {name for name, term in constants.items() if type(term) is int}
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

    def is_integer(self, term: Term, body: asp.Body) -> bool:
        """Whether the term is defined, and an integer, wherever the body holds."""
        known = set(self._numbers)
        for part in body:
            if isinstance(part, asp.Comparison) and as_tests(part):
                known.add(part.left)
            elif isinstance(part, asp.Literal) and not part.negations:
                known.update(
                    part.atom.args[at] for at in self.integers.get(predicate(part.atom), ())
                )
        return all(
            part.name in ("+", "-", "*")
            if isinstance(part, Op)
            else type(part) is int or part in known
            for part in subterms(term)
        )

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
