"""Perform a task in another process, which is killed if it overruns its limit."""

import gc
import sys
import threading
from collections.abc import Iterator
from time import monotonic
from typing import cast

from fclp.crosscheck.batch.task import Outcome, Task, Verdict, perform
from fclp.processes.isolated import IsolatedWorker
from fclp.processes.parent import Died, Failed, Worker
from fclp.util.numerals import MOST_DIGITS

GRACE_SECONDS = 2.0
"""How long past its limit a task may take to report what it has covered."""
_START_SECONDS = 60.0


class Runner:
    """One process at a time, started when it is needed and kept while all goes well."""

    def __init__(self) -> None:
        self._worker: Worker | None = None
        self._lock = threading.Lock()
        self._closed = False

    def run(self, task: Task) -> Outcome:
        try:
            with self._lock:
                if self._closed:
                    return Outcome(task.path, "skipped")
                if self._worker is None or self._worker.process.poll() is not None:
                    self._drop()
                    self._worker = IsolatedWorker()
                worker = self._worker
        except OSError as error:
            return Outcome(task.path, "crashed", f"no process could be started: {error}")
        outcome = _outcome(worker, task)
        if worker.busy or outcome.verdict in ("timeout", "crashed", "inconclusive"):
            with self._lock:
                self._drop()
        return outcome

    def _drop(self) -> None:
        if self._worker:
            self._worker.stop()
        self._worker = None

    def close(self) -> None:
        """End the work at once. Any thread may call this."""
        with self._lock:
            self._closed = True
            self._drop()


def _outcome(worker: Worker, task: Task) -> Outcome:
    started = monotonic()
    verdict: Verdict = "timeout"
    text = f"it ran past the time limit of {task.seconds:g} s, and was ended"
    worker.start(f"{__name__}:in_worker", task)
    try:
        if worker.receive(_START_SECONDS):
            started = monotonic()
            seconds = min(task.seconds + GRACE_SECONDS, threading.TIMEOUT_MAX / 2)
            if outcomes := worker.receive(seconds):
                worker.receive(GRACE_SECONDS)  # This takes the end of the job.
                return cast(Outcome, outcomes[0])
    except Died as death:
        verdict, text = "crashed", f"its process ended with {death}"
    except Failed as failure:
        verdict, text = "crashed", f"its process failed with {failure.args[0]}"
    return Outcome(task.path, verdict, text, seconds=monotonic() - started)


def in_worker(task: Task) -> Iterator[Outcome | None]:
    """Yield None, which starts the clock, and then the outcome."""
    # These settings are those of the command's own process.
    gc.set_threshold(5_000_000, 100, 100)
    sys.set_int_max_str_digits(2 * MOST_DIGITS)
    yield None
    yield perform(task)
