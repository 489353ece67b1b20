"""The worker's end of the pipes: runs one job after another and streams their results.

A request is a job's name (one of `jobs`, or `module:function`) and its arguments. The replies are
pairs of a kind and a value: any number of `results`, then `done` or `failed`.
"""

import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue
from typing import Any, BinaryIO

from fclp.clingo.protocol import OUT_OF_MEMORY

_BATCH = 256
# The first model may follow clingo's remarks and the end of the grounding.
_URGENT = 3
_FLUSH_SECONDS = 0.02
# clingo recurses over terms. This is just under the most that Windows grants.
_STACK_BYTES = 255 * 2**20


class _Outbox:
    """Batches results. A full pipe blocks `add`, which holds the job back."""

    def __init__(self, pipe: BinaryIO) -> None:
        self._pipe = pipe
        self._lock = threading.RLock()
        self._batch: list[object] = []
        self._waiting = threading.Event()

    def add(self, result: object, urgent: bool) -> None:
        with self._lock:
            self._batch.append(result)
            if urgent or len(self._batch) >= _BATCH:
                self._flush()
            elif len(self._batch) == 1:
                self._waiting.set()

    def end(self, kind: str, value: object = None) -> None:
        with self._lock:
            self._flush()
            self._send(kind, value)

    def flush_forever(self) -> None:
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
        try:
            pickle.dump((kind, value), self._pipe)
            self._pipe.flush()
        except OSError:
            os._exit(0)


def _work(requests: "SimpleQueue[tuple[str, tuple[Any, ...]]]", outbox: _Outbox) -> None:
    while True:
        name, arguments = requests.get()
        try:
            module, _, name = name.rpartition(":")
            jobs = import_module(module or "fclp.clingo.jobs")
            for number, result in enumerate(getattr(jobs, name)(*arguments)):
                outbox.add(result, urgent=number < _URGENT)
        except BaseException as error:
            outbox.end("failed", (type(error).__name__, str(error)))
        else:
            outbox.end("done")


def _start(target: Callable[..., None], *arguments: object) -> None:
    def run() -> None:
        # A thread ends only when there is no memory left to report with. The parent must not wait.
        try:
            target(*arguments)
        finally:
            os._exit(OUT_OF_MEMORY)

    threading.Thread(target=run, daemon=True).start()


def serve(preload: str) -> None:
    """Work until the parent closes the pipe, which it also does by dying."""
    try:
        # Ctrl-C reaches the whole process group, and the parent decides what it means.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        outbox = _Outbox(os.fdopen(os.dup(1), "wb"))
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        _start(outbox.flush_forever)
        requests: SimpleQueue[tuple[str, tuple[Any, ...]]] = SimpleQueue()
        if preload:
            with suppress(ImportError):  # The job will report it.
                import_module(preload)
        threading.stack_size(_STACK_BYTES)
        try:
            _start(_work, requests, outbox)
        except RuntimeError:  # The address space is limited.
            threading.stack_size(0)
            _start(_work, requests, outbox)
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)
