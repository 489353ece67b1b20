"""The parts of the search tree that the forward strategy has yet to visit.

Depth-first search would follow an endless branch for ever. So where a program can make new terms, a
branch that outgrows its limit is queued, as are the untried options of its decisions. The first
such branch gets half of all work, since it may just be long. The others take turns.
"""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from fclp.solver.choices import Attribute
from fclp.terms import Term

Option = Term | None
"""A value, or None for turning down all values offered so far."""


class Path:
    """A list of decisions, held as the last one and the path before it."""

    __slots__ = ("attribute", "option", "parent", "refused")

    def __init__(
        self, parent: "Path | None", attribute: Attribute, option: Option, refused: Sequence[Option]
    ) -> None:
        self.parent, self.attribute, self.option = parent, attribute, option
        self.refused = refused
        """All options of this decision. The option None turns down every value among them."""


class Branch(NamedTuple):
    path: Path | None
    limit: int
    """The length of the trail at which it is put off."""


class Branches:
    def __init__(self) -> None:
        self._main: Branch | None = None
        self._on_main = True
        self._queue: deque[Branch] = deque()
        self._resume_at = 0

    def put_off(self, current: Branch, alternatives: Iterable[Branch], work: int) -> None:
        self._queue += alternatives
        longer = Branch(current.path, 2 * current.limit)
        if self._on_main or self._main is None:
            self._main, self._resume_at = longer, work + current.limit
        else:
            self._queue.append(longer)

    def take(self, work: int) -> Branch | None:
        self._on_main = not self._queue or (self._main is not None and work >= self._resume_at)
        if not self._on_main:
            return self._queue.popleft()
        main, self._main = self._main, None
        return main

    def paths(self) -> list[Path | None]:
        return [branch.path for branch in (*self._queue, self._main) if branch]


def leads_to_any(paths: Iterable[Path | None], value_of: Callable[[Attribute], Option]) -> bool:
    """Whether the solution with these values lies under one of the paths."""
    follows: dict[Path | None, bool] = {None: True}
    for path in paths:
        unseen = []
        while path is not None and path not in follows:
            unseen.append(path)
            path = path.parent
        holds = follows[path]
        for step in reversed(unseen):
            if holds:
                value = value_of(step.attribute)
                holds = value not in step.refused if step.option is None else value == step.option
            follows[step] = holds
        if holds:
            return True
    return False
