"""The facts of one predicate, with the indexes that joins ask for."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from operator import itemgetter
from typing import Any

from fclp.terms import Row

Index = defaultdict[Any, list[Row]]


class Table:
    """A fact enters `facts` when it is derived, and `rows` and the indexes when it is processed.

    So a join never walks a list that its own conclusions extend.
    """

    __slots__ = ("_columns", "facts", "functional", "handler", "indexes", "name", "rows", "watch")

    def __init__(self, name: str, functional: bool) -> None:
        self.name = name
        self.functional = functional
        self.facts: dict[Row, Any] = {}
        """A functional table maps arguments to their value. In any other, the keys are the rows."""
        self.rows: list[Row] = []
        self.indexes: list[tuple[Callable[[Row], Any], Index]] = []
        self.handler: Callable[[Row], Any] | None = None
        """Runs the rules with variables that a new fact can trigger."""
        self.watch: dict[Row, list[int]] = {}
        """The ground rules that wait for each row."""
        self._columns: dict[tuple[int, ...], Index] = {}

    def fill(self, rows: Iterable[Row]) -> bool:
        """Give an empty table its facts. False when two of them contradict each other."""
        distinct = dict.fromkeys(rows)
        self.rows += distinct
        self.facts.update({row[:-1]: row[-1] for row in distinct} if self.functional else distinct)
        return len(self.facts) == len(self.rows)

    def holds(self, row: Row) -> bool:
        return self.facts.get(row[:-1]) == row[-1] if self.functional else row in self.facts

    def index(self, columns: tuple[int, ...]) -> Index:
        """The rows by these columns. The key of a single column is the term, not a tuple."""
        if columns not in self._columns:
            key = itemgetter(*columns)
            index = self._columns[columns] = defaultdict(list)
            self.indexes.append((key, index))
            for row in self.rows:
                index[key(row)].append(row)
        return self._columns[columns]
