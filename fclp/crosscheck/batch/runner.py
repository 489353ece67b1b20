"""Perform a task in another process, which is killed if it overruns its limit."""

import threading
from collections.abc import Iterator
from time import monotonic
from typing import cast

from fclp.crosscheck.batch.task import Outcome, Task, Verdict, perform
from fclp.processes.parent import Died, Failed, Worker
from fclp.processes.pool import Closed, Slot

GRACE_SECONDS = 2.0
"""How long past its limit a task may take to report what it has covered."""
_START_SECONDS = 60.0


def run(slot: Slot, task: Task) -> Outcome:
    try:
        worker = slot.worker()
    except Closed:
        return Outcome(task.path, "skipped")
    except OSError as error:
        return Outcome(task.path, "crashed", f"no process could be started: {error}")
    outcome = _outcome(worker, task)
    if worker.busy or outcome.verdict in ("timeout", "crashed", "inconclusive"):
        slot.drop()
    return outcome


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
    yield None
    yield perform(task)
