"""Worker processes, and the jobs that run in them.

clingo cannot be interrupted while it grounds, and some input aborts it. In a process of its own it
can be killed at any time, and its crash is an error like any other.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from queue import Empty, Queue
from time import monotonic
from typing import IO, Any, Generic, Protocol, Self, TypeVar, cast

from fclp.clingo.protocol import GROUNDED, OUT_OF_MEMORY
from fclp.errors import Error, InputError, LimitError
from fclp.limits import NEVER, Deadline, Reached, memory

T = TypeVar("T")

GROUNDING, SOLVING = "clingo was grounding", "clingo was solving"

_START = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from fclp.clingo.worker import serve; serve(sys.argv[1])"
)
_IDLE_WORKERS = 2
# clingo never frees a symbol, so a worker is not kept after long work.
_REUSE_SECONDS = 5.0
_REUSE_BYTES = 100 * memory.MB
# A job that is closed early gets this long to end by itself, which is less than a new worker takes.
_GRACE_SECONDS = 0.01
# Waits are short, for the memory limit, and because Ctrl-C does not interrupt them on Windows.
_WAIT_SECONDS = 0.02


class ArithmeticFault(InputError):
    """The processor refused a division of clingo's."""


class Watcher(Protocol):
    """Stands by a job until its grounding has ended."""

    def meanwhile(self) -> None: ...

    def explained(self, error: Error) -> Error: ...

    def close(self) -> None: ...


class Worker:
    """A process, and a thread that reads its replies, since not every system can poll a pipe."""

    def __init__(self, preload: str = "") -> None:
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, preload, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
        except OSError as error:
            raise Error(f"clingo could not be started: {error.strerror}") from None
        self._requests = cast(IO[bytes], self.process.stdin)
        self.replies: Queue[tuple[str, Any]] = Queue(maxsize=2)
        self._stopped = False
        _alive.add(self)
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        with cast(IO[bytes], self.process.stdout) as pipe:
            try:
                while not self._stopped:
                    self.replies.put(pickle.load(pipe))
            except (EOFError, OSError, MemoryError, pickle.UnpicklingError):
                self.replies.put(("died", None))

    def send(self, name: str, arguments: tuple[object, ...]) -> None:
        with suppress(OSError):  # The reader reports a dead worker.
            pickle.dump((name, arguments), self._requests)
            self._requests.flush()

    def stop(self) -> int:
        """End the process, and give its exit status."""
        self._stopped = True
        _alive.discard(self)
        memory.helpers.pop(self, None)
        self.process.kill()
        with suppress(OSError):
            self._requests.close()
        with suppress(Empty):  # Frees the reader, if the queue was full.
            while True:
                self.replies.get_nowait()
        return self.process.wait()


_alive: set[Worker] = set()
_idle: list[Worker] = []


def _take_worker() -> Worker:
    while True:
        try:
            worker = _idle.pop()
        except IndexError:
            return Worker()
        if worker.process.poll() is None:
            return worker
        worker.stop()


def warm_up(module: str) -> None:
    """Have a worker import the module of a job to come, while this process does other things."""
    if not _idle:
        with suppress(Error):  # The job will report it.
            _idle.append(Worker(module))


def _disown_workers() -> None:
    _alive.clear()
    _idle.clear()
    memory.helpers.clear()


@atexit.register
def _stop_workers() -> None:
    for worker in list(_alive):
        worker.stop()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_workers)


class Job(Generic[T]):
    """A generator of `jobs`, started at once in a worker. Iterate over it, or poll it.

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
        self._reusable_until = monotonic() + (_REUSE_SECONDS if reuse else -1)
        deadline.check(doing)
        self._worker = _take_worker()
        memory.helpers[self._worker] = partial(_size, self._worker.process.pid, spill)
        self._worker.send(name, arguments)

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
            watcher = self._watcher
            self.close()
            if watcher and isinstance(error, Error):
                raise watcher.explained(error) from None
            raise
        return self._results.popleft()

    def _take(self, event: object) -> None:
        if event != GROUNDED:
            self._results.extend(self._read(event))
            return
        self.grounding, self._doing = False, SOLVING
        self._dismiss()

    def _dismiss(self) -> None:
        watcher, self._watcher = self._watcher, None
        if watcher:
            watcher.close()

    def shed(self) -> None:
        """Give up the job for its memory, which is then its error. Any thread may call this."""
        if worker := self._worker:
            self._shed = True
            memory.helpers.pop(worker, None)
            worker.process.kill()

    def _receive(self, worker: Worker, end: float) -> bool:
        self._deadline.check(self._doing)
        seconds = max(0.0, end - monotonic())
        remaining = self._deadline.remaining()
        try:
            kind, value = worker.replies.get(
                timeout=seconds if remaining is None else min(seconds, remaining)
            )
        except Empty:
            self._deadline.check(self._doing)
            if self._watcher:
                self._watcher.meanwhile()
            return False
        if kind == "results":
            self._received.extend(value)
            return True
        self._worker = None
        if kind == "done":
            self._release(worker)
            return False
        status = worker.stop()
        if self._shed:
            raise Reached(str(self._deadline.memory), self._doing)
        if kind == "failed":
            raise _failure(value[0], value[1], self._doing)
        raise _death(status, self._doing)

    def _release(self, worker: Worker) -> None:
        memory.helpers.pop(worker, None)
        fresh = monotonic() < self._reusable_until and not self._shed
        if fresh and len(_idle) < _IDLE_WORKERS and _size(worker.process.pid) < _REUSE_BYTES:
            _idle.append(worker)
        else:
            worker.stop()

    def close(self) -> None:
        """Stop the work and drop its results."""
        worker, self._worker = self._worker, None
        self._results.clear()
        self._received.clear()
        self._dismiss()
        if worker is None or worker not in _alive:
            return
        end = monotonic() + _GRACE_SECONDS
        kind = "results"
        try:
            with suppress(Empty):
                while kind == "results" and (left := end - monotonic()) > 0:
                    kind, _ = worker.replies.get(timeout=left)
        finally:
            if kind == "done":
                self._release(worker)
            else:
                worker.stop()

    def __iter__(self) -> Iterator[T]:
        return self

    def __next__(self) -> T:
        while not self.finished:
            if (result := self.poll(_WAIT_SECONDS)) is not None:
                return result
        raise StopIteration

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __del__(self) -> None:
        if self._worker is not None:
            self.close()


def _size(pid: int, spill: str | None = None) -> int:
    size = memory.resident(pid)
    with suppress(OSError):
        size += os.path.getsize(spill) if spill else 0
    return size


def _failure(kind: str, message: str, doing: str) -> Error:
    if kind == "MemoryError" or "bad_alloc" in message:
        return LimitError(f"the memory ran out while {doing}")
    if kind in ("ImportError", "ModuleNotFoundError"):
        return Error(f"clingo could not be loaded: {message}", help="run: pip install clingo")
    return Error(f"an error ended the work while {doing}: {message}")


def _death(status: int, doing: str) -> Error:
    if status == OUT_OF_MEMORY:
        return _failure("MemoryError", "", doing)
    if status == -8:
        return ArithmeticFault(
            f"an arithmetic fault ended the work while {doing}",
            help="clingo cannot divide -2147483648 by -1",
        )
    cause = f"signal {-status}" if status < 0 else f"status {status}"
    return LimitError(
        f"the worker process ended with {cause} while {doing}",
        help="it may have run out of memory, or built a term that is nested too deeply",
    )
