"""Start workers, give them jobs, and keep a few idle ones for the next job."""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from functools import partial
from queue import Empty, Full, Queue
from time import monotonic
from typing import IO, Any, cast

from fclp.limits import memory
from fclp.processes import child

_START = "import sys; sys.path[:] = sys.argv[2:]; from {} import serve; serve(sys.argv[1])"
_IDLE_WORKERS = 2
# A library may never free its memory, so a worker is not kept after long or large work.
_REUSE_SECONDS = 5.0
_REUSE_BYTES = 100 * memory.MB
# A job that is given up gets this long to end by itself, which is less than a new worker takes.
_GRACE_SECONDS = 0.01


class Failed(Exception):
    """A job raised an exception. The arguments are the name of its class and its message."""


class Died(Exception):
    """A worker ended during a job. The text completes "it ended with ..."."""

    def __init__(self, status: int) -> None:
        super().__init__(f"signal {-status}" if status < 0 else f"status {status}")
        self.status = status


class Worker:
    """A process, and a thread that reads its replies, since not every system can poll a pipe."""

    def __init__(self, argument: str = "", server: str = child.__name__, **options: Any) -> None:
        """Run `serve(argument)` of the module `server`. The options are those of `Popen`."""
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START.format(server), argument, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            **options,
        )
        self.busy = False
        """Whether the end of a job is yet to be received."""
        self.limit: memory.Memory | None = None
        """The limit that its size counts towards."""
        self._reusable_until = 0.0
        self._requests = cast(IO[bytes], self.process.stdin)
        self._replies: Queue[tuple[str, Any]] = Queue(maxsize=2)
        _alive.add(self)
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        with cast(IO[bytes], self.process.stdout) as pipe:
            try:
                while self in _alive:
                    self._replies.put(pickle.load(pipe))
            except Exception:
                self._replies.put(("died", None))

    def start(self, job: str, *arguments: object) -> None:
        """Start the generator that `job` names as `module:function`."""
        self.busy, self._reusable_until = True, monotonic() + _REUSE_SECONDS
        with suppress(OSError, ValueError):  # `receive` reports a dead worker.
            pickle.dump((job, arguments), self._requests)
            self._requests.flush()

    def receive(self, seconds: float) -> list[Any]:
        """The next things that the job has yielded, or none at its end or after so long.

        The worker is stopped when this raises `Failed` or `Died`.
        """
        try:
            kind, value = self._replies.get(timeout=seconds)
        except Empty:
            return []
        self.busy = kind == "results"
        if kind in ("results", "done"):
            return value or []
        if (status := self.stop()) == child.OUT_OF_MEMORY and kind == "died":
            raise Failed("MemoryError", "")
        raise Failed(*value) if kind == "failed" else Died(status)

    def release(self, reuse: bool = True) -> None:
        """Give up the job, if it has not ended, and keep the worker for `take` if it is fit."""
        if self not in _alive:
            return
        self._discharge()
        end = monotonic() + _GRACE_SECONDS
        try:
            with suppress(Failed, Died):
                while self.busy and (left := end - monotonic()) > 0:
                    self.receive(left)
        finally:
            fresh = reuse and not self.busy and monotonic() < self._reusable_until
            if fresh and len(_idle) < _IDLE_WORKERS and self.size() < _REUSE_BYTES:
                _idle.append(self)
            else:
                self.stop()

    def _discharge(self) -> None:
        limit, self.limit = self.limit, None
        if limit:
            limit.discharge(self)

    def size(self, spill: str | None = None) -> int:
        """The bytes of the process, and of a file that counts as its memory."""
        size = memory.resident(self.process.pid)
        with suppress(OSError):
            size += os.path.getsize(spill) if spill else 0
        return size

    def kill(self) -> None:
        """End the process, which `receive` then reports. Any thread may call this."""
        self._reusable_until = 0.0
        self._discharge()
        self.process.kill()

    def stop(self) -> int:
        """End the process and wait for it. The result is its exit status."""
        _alive.discard(self)
        self.kill()
        with suppress(OSError):
            self._requests.close()
        with suppress(Empty):  # This frees the reader, if the queue was full.
            while True:
                self._replies.get_nowait()
        with suppress(Full):  # This wakes a thread that waits in `receive`.
            self._replies.put_nowait(("died", None))
        return self.process.wait()


_alive: set[Worker] = set()
_idle: list[Worker] = []


def take(spill: str | None = None, limit: memory.Memory | None = None) -> Worker:
    """An idle worker or a new one. It counts towards the limit, or else the one being enforced."""
    try:
        while (worker := _idle.pop()).process.poll() is not None:
            worker.stop()
    except IndexError:
        worker = Worker()
    worker.limit = limit or memory.enforced.get()
    if worker.limit:
        worker.limit.charge(worker, partial(worker.size, spill))
    return worker


def warm_up(*modules: str) -> None:
    """Have a worker import the modules of a job to come, while this process does other things."""
    if not _idle:
        with suppress(OSError):  # `take` will raise it again.
            _idle.append(Worker(" ".join(modules)))


def _disown_workers() -> None:
    _alive.clear()
    _idle.clear()


@atexit.register
def _stop_workers() -> None:
    for worker in list(_alive):
        worker.stop()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_workers)
