"""The dependency graph of an ASP program's predicates, and what follows from it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from fclp.asp import syntax as asp
from fclp.asp.mentions import defines
from fclp.asp.walk import Predicate, predicates
from fclp.terms import Row
from fclp.util.graphs import components, reachable

Graph = dict[Predicate, dict[Predicate, None]]


def graph(statements: Iterable[asp.Statement], positive: bool = False) -> Graph:
    """Map each predicate that a rule derives to those that the body, or its condition, reads.

    With `positive`, what stands under `not` is left out.

    >>> rules = asp_program("{ p(X) : q(X) } :- r, not s.").statements
    >>> [[name for name, _ in graph(rules, positive)["p", 1]] for positive in (False, True)]
    [['q', 'r', 's'], ['q', 'r']]
    """
    edges: Graph = {}
    for rule in statements:
        if isinstance(rule, asp.Rule):
            body = [part for part in rule.body if not (positive and _is_negated(part))]
            shared = predicates(body, positive)
            for literal, condition in _elements(rule.head):
                for key in predicates(literal, positive=True):
                    edges.setdefault(key, {}).update(predicates(condition, positive) | shared)
    return edges


def _is_negated(part: asp.BodyLiteral) -> bool:
    return isinstance(part, asp.Literal | asp.Braces | asp.Aggregate) and part.negations > 0


def _elements(head: asp.Head) -> Iterator[tuple[asp.Simple | None, tuple[asp.Simple, ...]]]:
    if isinstance(head, asp.Disjunction | asp.Braces | asp.Aggregate):
        yield from ((element.literal, element.condition) for element in head.elements)
    else:
        yield head, ()


class Dependencies:
    def __init__(self, statements: Sequence[asp.Statement]) -> None:
        self.definitions: Counter[Predicate] = Counter()
        """How many rules, or runs of facts, can make each predicate true."""
        self.externals: dict[Predicate, list[asp.External]] = {}
        self.uncertain: set[Predicate] = set()
        """The predicates that a grounder does not settle."""
        self._every = graph(statements)
        tested: dict[Predicate, set[Predicate]] = {}
        given: dict[Predicate, list[Row]] = {}
        for statement in statements:
            for key in dict.fromkeys(defines(statement)):
                match statement:
                    case asp.Facts(_, rows):
                        given.setdefault(key, []).extend(rows)
                    case asp.External():
                        self.externals.setdefault(key, []).append(statement)
                        self.uncertain.add(key)
                        continue
                    case asp.Rule(asp.Literal(), body):
                        tests = [p for p in body if not isinstance(p, asp.Literal) or p.negations]
                        tested.setdefault(key, set()).update(predicates(tests))
                    case _:
                        self.uncertain.add(key)
                self.definitions[key] += 1
        derived = self._every.keys() | self.uncertain
        self.tables = {key: rows for key, rows in given.items() if key not in derived}
        """The rows of the predicates that only facts define."""
        # A component is uncertain when it reads a choice, or negates or aggregates itself.
        for keys in components(self._every):
            members = set(keys)
            if any(
                not self.uncertain.isdisjoint(self._every.get(key, ()))
                or not members.isdisjoint(tested.get(key, ()))
                for key in keys
            ):
                self.uncertain |= members
        positive = graph(statements, positive=True)
        self._loop: dict[Predicate, int] = {}
        for number, keys in enumerate(components(positive)):
            if len(keys) > 1 or keys[0] in positive.get(keys[0], ()):
                self._loop.update(dict.fromkeys(keys, number))

    def is_fed_by(self, keys: Iterable[Predicate], sources: Iterable[Predicate]) -> bool:
        """Whether one of the predicates is, or depends on, one of the sources."""
        return not reachable(self._every, keys).isdisjoint(sources)

    def loops(self, keys: Iterable[Predicate]) -> set[int]:
        """The numbers of the positive cycles that these predicates lie on."""
        return {self._loop[key] for key in keys if key in self._loop}
