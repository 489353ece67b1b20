"""The jobs that clingo does in a worker process, as their caller sees them.

clingo cannot be interrupted while it grounds, and some input aborts it. In a process of its own it
can be killed at any time, and its crash is an error like any other.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from time import monotonic
from typing import Any, Generic, Protocol, Self, TypeVar

from fclp.clingo.protocol import GROUNDED
from fclp.errors import Error, InputError, LimitError
from fclp.limits import NEVER, Deadline, Reached
from fclp.processes.parent import Died, Failed, Worker, take

T = TypeVar("T")

GROUNDING, SOLVING = "clingo was grounding", "clingo was solving"

# Waits are short, for the memory limit, and because Ctrl-C does not interrupt them on Windows.
WAIT_SECONDS = 0.02


class ArithmeticFault(InputError):
    """The processor refused a division of clingo's."""


class Watcher(Protocol):
    def explained(self, error: Error) -> Error:
        """An error that ended a job's grounding, with its likely cause."""


class Job(Generic[T]):
    """A generator that starts at once in a worker. Iterate over it, or poll it.

    `name` is that of a function in `jobs`, or else `module:function`.
    `read` turns each thing that the generator yields into any number of results, and may raise.
    `doing` completes "while ...". A job is closed when it ends, fails or is dropped.
    `spill` is a file that the job writes. It counts as memory, since it is read whole.
    """

    def __init__(
        self,
        name: str,
        arguments: tuple[object, ...],
        read: Callable[[Any], Iterable[T]],
        doing: str,
        deadline: Deadline = NEVER,
        reuse: bool = True,
        watcher: Watcher | None = None,
        spill: str | None = None,
    ) -> None:
        self._worker: Worker | None = None
        self._watcher, self._shed = watcher, False
        self.grounding = True
        """Whether the job has yet to say that its grounding has ended."""
        self._read = read
        self._doing = doing
        self._deadline = deadline
        self._received: deque[object] = deque()
        self._results: deque[T] = deque()
        self._reuse = reuse
        deadline.check(doing)
        try:
            self._worker = take(spill, deadline.memory)
        except OSError as error:
            raise Error(f"clingo could not be started: {error.strerror}") from None
        self._worker.start(name if ":" in name else f"fclp.clingo.jobs:{name}", *arguments)

    @property
    def finished(self) -> bool:
        """Whether no result is left to come."""
        return self._worker is None and not self._results and not self._received

    def poll(self, seconds: float = 0.0) -> T | None:
        """The next result, or None when there is none within that time or the job is finished."""
        end = monotonic() + seconds
        try:
            while not self._results:
                if self._received:
                    self._take(self._received.popleft())
                elif self._worker is None or not self._receive(self._worker, end):
                    return None
        except BaseException as error:
            self.close()
            if self._watcher and self.grounding and isinstance(error, Error):
                raise self._watcher.explained(error) from None
            raise
        return self._results.popleft()

    def _take(self, event: object) -> None:
        if event == GROUNDED:
            self.grounding, self._doing = False, SOLVING
        else:
            self._results.extend(self._read(event))

    def shed(self) -> None:
        """End the job to free its memory. It then fails at the limit. Any thread may call this."""
        if worker := self._worker:
            self._shed = True
            worker.kill()

    def _receive(self, worker: Worker, end: float) -> bool:
        self._deadline.check(self._doing)
        seconds = max(0.0, end - monotonic())
        remaining = self._deadline.remaining()
        try:
            events = worker.receive(seconds if remaining is None else min(seconds, remaining))
        except (Failed, Died) as error:
            if self._shed:
                raise Reached(str(self._deadline.memory), self._doing) from None
            raise _translated(error, self._doing) from None
        self._received.extend(events)
        if not worker.busy:
            self._worker = None
            worker.release(self._reuse)
        elif not events:
            self._deadline.check(self._doing)
        return bool(events)

    def close(self) -> None:
        """Stop the work and drop its results."""
        worker, self._worker = self._worker, None
        self._results.clear()
        self._received.clear()
        if worker:
            worker.release(self._reuse)

    def __iter__(self) -> Iterator[T]:
        return self

    def __next__(self) -> T:
        while not self.finished:
            if (result := self.poll(WAIT_SECONDS)) is not None:
                return result
        raise StopIteration

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __del__(self) -> None:
        if self._worker is not None:
            self.close()


def _translated(error: Failed | Died, doing: str) -> Error:
    if isinstance(error, Died):
        if error.status == -8:
            return ArithmeticFault(
                f"an arithmetic fault ended the work while {doing}",
                help="clingo cannot divide -2147483648 by -1",
            )
        return LimitError(
            f"the worker process ended with {error} while {doing}",
            help="it may have run out of memory, or built a term that is nested too deeply",
        )
    kind, message = error.args
    if kind == "MemoryError" or "bad_alloc" in message:
        return LimitError(f"the memory ran out while {doing}")
    if kind in ("ImportError", "ModuleNotFoundError"):
        return Error(f"clingo could not be loaded: {message}", help="run: pip install clingo")
    return Error(f"an error ended the work while {doing}: {message}")
