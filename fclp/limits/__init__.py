"""The limits that long work keeps to."""

from collections.abc import Callable, Generator
from contextlib import closing
from functools import partial
from math import inf
from time import monotonic
from typing import TypeVar

from fclp.errors import InputError, LimitError, Span
from fclp.limits.memory import Memory, enforced, resident
from fclp.limits.watchdog import Overrun, watched

T = TypeVar("T")

MAX_NESTING = 10_000
"""How deep a term may be nested in any input."""
MAX_ARITY = 100_000
"""How many arguments a signature such as `p/2` may announce. Some targets spell out each."""
CHECK_MODELS = 100_000
CHECK_SECONDS = 60.0
"""Where a check ends unless it is told otherwise."""
CHECK_BYTES = 256 * 2**20
"""How much memory one side's list of models may take."""
INTEGER_BITS = 1 << 20
STRING_LENGTH = 1 << 24
"""How large a computed value may be. One operation on it cannot be interrupted."""

_SHARE = "its share of "
# Work gets so long to notice a limit by itself, since it can say more. Memory cannot wait as long.
_TIME_GRACE, _MEMORY_GRACE = 0.3, 0.04
_TIDY_SECONDS = 1.0


class Reached(LimitError):
    """The time or the memory is used up."""

    def __init__(self, limit: str, doing: str, span: Span | None = None) -> None:
        super().__init__(f"{limit} was reached while {doing}", span)
        self.limit, self.doing = limit, doing
        self.args = limit, doing, span


class Deadline:
    """A time limit, counted from now, and a memory limit. Without either it never passes."""

    def __init__(
        self, seconds: float | None = None, name: str | None = None, memory: Memory | None = None
    ) -> None:
        self.seconds, self.memory = seconds, memory
        self._name = name or f"the time limit of {seconds or 0:g} s"
        self._end = None if seconds is None else monotonic() + seconds
        self._full_since = inf
        self._spared_until = 0.0
        self._overdue = self._name

    def remaining(self) -> float | None:
        return None if self._end is None else max(0.0, self._end - monotonic())

    def within(self, seconds: float, name: str | None = None) -> "Deadline":
        """This deadline, or one that many seconds from now if that is sooner."""
        if (remaining := self.remaining()) is not None and remaining <= seconds:
            return self
        return Deadline(seconds, name, self.memory)

    def share(self, fraction: float) -> "Deadline":
        """A deadline that leaves the rest of the remaining time for other work."""
        if (remaining := self.remaining()) is None:
            return self
        name = self._name if self._name.startswith(_SHARE) else _SHARE + self._name
        return Deadline(remaining * fraction, name, self.memory)

    def check(self, doing: str) -> None:
        """Raise when the time or the memory is used up. `doing` completes "while ..."."""
        if self._end is not None and monotonic() >= self._end:
            limit = self._name
        elif self.memory and self.memory.is_exceeded():
            limit = str(self.memory)
        else:
            return
        self._spare()
        raise Reached(limit, doing)

    def enforce(
        self, doing: str, work: Callable[[], T], wake: Callable[[], None] | None = None
    ) -> T:
        """Do work that need not call `check`: at a limit it is interrupted."""
        if self._end is None and self.memory is None:
            return work()
        outer = enforced.set(self.memory or enforced.get())
        try:
            return watched(work, self._is_overdue, wake)
        except Overrun as overrun:
            error = Reached(self._overdue, overrun.doing or doing, overrun.span)
        except MemoryError:
            error = None
        finally:
            enforced.reset(outer)
        # Out here, the work's frames and all that they held are gone.
        raise error or Reached("the system's memory limit", doing)

    def each(self, doing: str, items: Generator[T, None, None]) -> Generator[T, None, None]:
        """Enforce the limits while each item is made, and not while the caller has it."""
        step = partial(next, items)
        with closing(items):
            while True:
                try:
                    item = self.enforce(doing, step)
                except StopIteration:
                    return
                yield item

    def _spare(self) -> None:
        """An error is on its way, and the work is tidying up."""
        self._spared_until, self._full_since = monotonic() + _TIDY_SECONDS, inf
        if self.memory:
            self.memory.littered = True

    def _is_overdue(self) -> bool:
        if (now := monotonic()) < self._spared_until:
            return False
        full = self.memory and self.memory.is_exceeded()
        self._full_since = min(now, self._full_since) if full else inf
        if self._end is not None and now >= self._end + _TIME_GRACE:
            self._overdue = self._name
        elif now >= self._full_since + _MEMORY_GRACE:
            self._overdue = str(self.memory)
        else:
            return False
        self._spare()
        return True


def asked(seconds: float | None, megabytes: float | None, hosted: bool = False) -> Deadline:
    """The limits that a user gave. When `hosted`, what the process holds already is not counted."""
    if not all(limit is None or limit >= 0 for limit in (seconds, megabytes)):
        raise InputError("a limit must be 0 or more")
    memory = Memory(megabytes, resident() if hosted and megabytes is not None else 0)
    return Deadline(None if seconds == inf else seconds, None, memory)


NEVER = Deadline()
