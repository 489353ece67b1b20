"""The worker's end of the pipes: it runs one job after another and streams their results.

A request is the name of a generator, as `module:function`, and its arguments. The replies are
pairs of a kind and a value: any number of `results`, then `done` or `failed`. All are pickled.
"""

import os
import pickle
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue
from typing import Any

OUT_OF_MEMORY = 12
"""The exit status of a worker that had no memory left to report with."""
_BATCH = 256
# So many results of a job are sent at once, since a few remarks may precede its first answer.
_URGENT = 3
_FLUSH_SECONDS = 0.02
# A library may recurse over deep terms. This is just under the most that Windows grants.
_STACK_BYTES = 255 * 2**20


class Connection:
    """Takes over standard input and output. `listen` and `work` each need a thread."""

    def __init__(self) -> None:
        self._input, self._output = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        nothing = os.open(os.devnull, os.O_RDWR)
        os.dup2(nothing, 0)
        os.dup2(nothing, 1)
        self._requests: SimpleQueue[tuple[str, tuple[Any, ...]]] = SimpleQueue()
        self._lock = threading.RLock()
        self._batch: list[object] = []
        self._waiting = threading.Event()
        _start(self._flush_forever)

    def listen(self) -> None:
        """Take requests, and raise when the parent closes the pipe, which it also does by dying."""
        while True:
            self._requests.put(pickle.load(self._input))

    def work(self) -> None:
        while True:
            job, arguments = self._requests.get()
            try:
                module, name = job.split(":")
                for number, result in enumerate(getattr(import_module(module), name)(*arguments)):
                    self._add(result, urgent=number < _URGENT)
            except Exception as error:
                self._end("failed", (type(error).__name__, str(error)))
            else:
                self._end("done")

    def _add(self, result: object, urgent: bool) -> None:
        """A full pipe blocks this, which holds the job back."""
        with self._lock:
            self._batch.append(result)
            if urgent or len(self._batch) >= _BATCH:
                self._flush()
            elif len(self._batch) == 1:
                self._waiting.set()

    def _end(self, kind: str, value: object = None) -> None:
        with self._lock:
            self._flush()
            self._send(kind, value)

    def _flush_forever(self) -> None:
        """Keep a result from waiting for a next one, which may take hours."""
        while self._waiting.wait():
            time.sleep(_FLUSH_SECONDS)
            with self._lock:
                self._waiting.clear()
                self._flush()

    def _flush(self) -> None:
        if self._batch:
            self._send("results", self._batch)
            self._batch = []

    def _send(self, kind: str, value: object) -> None:
        with suppress(OSError):  # The parent is gone, which `listen` notices too.
            pickle.dump((kind, value), self._output)
            self._output.flush()


def _start(target: Callable[[], None]) -> None:
    def run() -> None:
        # A thread ends only when there is no memory left to report with. The parent must not wait.
        try:
            target()
        finally:
            os._exit(OUT_OF_MEMORY)

    threading.Thread(target=run, daemon=True).start()


def serve(preload: str) -> None:
    """Run jobs in a thread with a large stack, and exit as soon as the parent closes the pipe."""
    try:
        # Ctrl-C reaches the whole process group, and the parent decides what it means.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        connection = Connection()
        for module in preload.split():
            with suppress(ImportError):  # The job will report it.
                import_module(module)
        threading.stack_size(_STACK_BYTES)
        try:
            _start(connection.work)
        except RuntimeError:  # The address space is limited.
            threading.stack_size(0)
            _start(connection.work)
        connection.listen()
    finally:
        os._exit(0)
