"""The costs of clingo's models. It optimises with 64 bits, but its library hands over only 32."""

from collections.abc import Sequence
from operator import itemgetter

import clingo


class Costs(clingo.Observer):
    """Sees the minimize statements, so that sums which may be too wide can be added up here."""

    def __init__(self) -> None:
        self._weighted: dict[int, list[tuple[int, int]]] = {}
        self._room: dict[int, int] = {}
        """What is left of 32 bits at each priority, after the sizes of all its weights."""

    def minimize(self, priority: int, literals: Sequence[tuple[int, int]]) -> None:
        from fclp.asp.symbols import LARGEST

        self._weighted.setdefault(priority, []).extend(literals)
        sizes = sum(map(abs, map(itemgetter(1), literals)))
        self._room[priority] = self._room.get(priority, LARGEST) - sizes

    def of(self, model: clingo.Model) -> dict[int, int]:
        """The sum at each priority, the highest first."""
        if not (self._room and (sums := model.cost)):
            return {}
        levels = dict(zip(model.priority, sums, strict=True))
        for level in levels:
            if self._room[level] < 0:
                levels[level] = sum(w for x, w in self._weighted[level] if model.is_true(x))
        return levels
