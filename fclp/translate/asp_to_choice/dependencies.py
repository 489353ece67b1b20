"""What the predicates of an ASP program depend on."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from fclp.asp import syntax as asp
from fclp.asp.walk import Predicate, choices, predicate, predicates
from fclp.terms import Row
from fclp.util.graphs import components, reachable


def _elements(head: asp.Head) -> Iterator[tuple[asp.Simple | None, tuple[asp.Simple, ...]]]:
    if isinstance(head, asp.Disjunction | asp.Braces | asp.Aggregate):
        yield from ((element.literal, element.condition) for element in head.elements)
    else:
        yield head, ()


def heads(head: asp.Head) -> dict[Predicate, None]:
    """The predicates that a head can make true."""
    return predicates([literal for literal, _ in _elements(head)], positive=True)


class Dependencies:
    def __init__(self, statements: Sequence[asp.Statement]) -> None:
        self.definitions: Counter[Predicate] = Counter()
        """How many statements can make each predicate true."""
        self.externals: dict[Predicate, list[asp.External]] = {}
        positive: dict[Predicate, dict[Predicate, None]] = {}
        every: dict[Predicate, dict[Predicate, None]] = {}
        strict: dict[Predicate, set[Predicate]] = {}
        chosen: set[Predicate] = set()
        given: dict[Predicate, list[Row]] = {}
        for statement in statements:
            match statement:
                case asp.Facts(name, rows) if rows:
                    self.definitions[name, len(rows[0])] += 1
                    given.setdefault((name, len(rows[0])), []).extend(rows)
                case asp.External(atom):
                    for key in dict.fromkeys(map(predicate, choices(atom))):
                        self.externals.setdefault(key, []).append(statement)
                        chosen.add(key)
                case asp.Rule(head, body):
                    self.definitions.update(heads(head).keys())
                    supporting = [part for part in body if not getattr(part, "negations", 0)]
                    tested = [p for p in body if not isinstance(p, asp.Literal) or p.negations]
                    for literal, condition in _elements(head):
                        for key in predicates(literal, positive=True):
                            uses = predicates((condition, supporting), positive=True)
                            positive.setdefault(key, {}).update(uses)
                            every.setdefault(key, {}).update(predicates((condition, body)))
                            strict.setdefault(key, set()).update(predicates(tested))
                            if not isinstance(head, asp.Literal):
                                chosen.add(key)
        self.tables = {k: rows for k, rows in given.items() if k not in every and k not in chosen}
        """The rows of the predicates that only facts define."""
        self._loop: dict[Predicate, int] = {}
        for number, keys in enumerate(components(positive)):
            if len(keys) > 1 or keys[0] in positive.get(keys[0], ()):
                self._loop.update(dict.fromkeys(keys, number))
        self._every = every
        self.uncertain = chosen
        """The predicates that a grounder does not settle."""
        for keys in components(every):
            if any(
                not (chosen.isdisjoint(every[key]) and strict[key].isdisjoint(keys))
                for key in keys
                if key in every
            ):
                chosen.update(keys)

    def is_fed_by(self, keys: Iterable[Predicate], sources: Iterable[Predicate]) -> bool:
        return not reachable(self._every, keys).isdisjoint(sources)

    def loops(self, keys: Iterable[Predicate]) -> set[int]:
        """The positive cycles that these predicates lie on."""
        return {self._loop[key] for key in keys if key in self._loop}
