"""The costs of clingo's models. It optimises with 64 bits, but its library hands over only 32."""

from collections.abc import Sequence
from operator import itemgetter

import clingo

_HIGHEST = 2**31 - 1


class Costs(clingo.Observer):
    """Sees the minimize statements, so that sums which may be too wide can be added up here."""

    def __init__(self) -> None:
        self._weighted: dict[int, list[tuple[int, int]]] = {}
        self._reach: dict[int, int] = {}

    def minimize(self, priority: int, literals: Sequence[tuple[int, int]]) -> None:
        self._weighted.setdefault(priority, []).extend(literals)
        reach = sum(map(abs, map(itemgetter(1), literals)))
        self._reach[priority] = self._reach.get(priority, 0) + reach

    def of(self, model: clingo.Model) -> dict[int, int]:
        """The sum at each priority, the highest first."""
        if not (self._reach and (sums := model.cost)):
            return {}
        levels = dict(zip(model.priority, sums, strict=True))
        for level in levels:
            if self._reach[level] > _HIGHEST:
                levels[level] = sum(w for x, w in self._weighted[level] if model.is_true(x))
        return levels
