"""Tasks on this machine's cores, each in a process that can be ended."""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import suppress
from queue import Empty, Full, Queue
from typing import TypeVar

from fclp.processes.isolated import IsolatedWorker
from fclp.processes.parent import Worker

T = TypeVar("T")
R = TypeVar("R")

WAIT_SECONDS = 0.05
"""Waits are short, so that limits, Ctrl-C and the end of a run are noticed."""
AHEAD = 8
"""So many results may wait for the caller. After that, the work waits too."""


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Closed(Exception):
    """The run has ended, and no process is started for it any more."""


class Slot:
    """One process at a time, started when it is needed and kept while all goes well."""

    def __init__(self) -> None:
        self._worker: Worker | None = None
        self._lock = threading.RLock()
        self.closed = False

    def worker(self) -> Worker:
        with self._lock:
            if self.closed:
                raise Closed
            if self._worker is None or self._worker.process.poll() is not None:
                self.drop()
                self._worker = IsolatedWorker()
            return self._worker

    def drop(self) -> None:
        """End the process. The next task gets a new one."""
        with self._lock:
            if self._worker:
                self._worker.stop()
            self._worker = None

    def close(self) -> None:
        """End the work at once. Any thread may call this."""
        with self._lock:
            self.closed = True
            self.drop()


class Pool:
    """So many slots, whose processes last from one call of `results` to the next."""

    def __init__(self, jobs: int) -> None:
        self.slots = [Slot() for _ in range(jobs)]

    def results(
        self, work: Callable[[Slot, T], Iterable[R]], tasks: Sequence[T]
    ) -> Generator[R | None, None, None]:
        """What the work yields for each task, as it comes, with None after a moment without."""
        waiting, slots = deque(tasks), self.slots[: len(tasks)]
        # A thread's last word is None, or else the exception that ended it.
        coming: Queue[tuple[R] | Exception | None] = Queue(AHEAD)

        def tell(slot: Slot, word: tuple[R] | Exception | None) -> None:
            while not slot.closed:
                with suppress(Full):
                    coming.put(word, timeout=WAIT_SECONDS)
                    break

        def serve(slot: Slot) -> None:
            try:
                while not slot.closed:
                    try:
                        task = waiting.popleft()
                    except IndexError:
                        break
                    for result in work(slot, task):
                        tell(slot, (result,))
            except Exception as error:
                tell(slot, error)
            else:
                tell(slot, None)

        for slot in slots:
            threading.Thread(target=serve, args=(slot,), daemon=True).start()
        for _ in slots:
            while True:
                try:
                    word = coming.get(timeout=WAIT_SECONDS)
                except Empty:
                    yield None
                    continue
                if word is None:
                    break
                if isinstance(word, Exception):
                    raise word
                yield word[0]

    def close(self) -> None:
        """End the work under way. A process may be slow to tidy up, so all are ended at once."""
        for slot in self.slots:
            slot.closed = True
        closers = [threading.Thread(target=slot.close) for slot in self.slots]
        for closer in closers:
            closer.start()
        for closer in closers:
            closer.join()
