"""Tasks on this machine's cores."""

import os
import threading
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from queue import SimpleQueue

from fclp.crosscheck.batch.runner import Runner
from fclp.crosscheck.batch.task import Outcome, Task


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def outcomes(tasks: Sequence[Task], jobs: int | None) -> Generator[Outcome, None, None]:
    """Each outcome as it comes. Closing the generator ends the work under way."""
    waiting = deque(tasks)
    done: SimpleQueue[Outcome] = SimpleQueue()
    runners = [Runner() for _ in range(min(jobs or cores(), len(tasks)))]

    def work(runner: Runner) -> None:
        with suppress(IndexError):
            while task := waiting.popleft():
                try:
                    done.put(runner.run(task))
                except Exception as error:  # Without an outcome, the run would wait for ever.
                    done.put(Outcome(task.path, "crashed", f"a fault in fclp itself: {error!r}"))

    try:
        for runner in runners:
            threading.Thread(target=work, args=(runner,), daemon=True).start()
        for _ in tasks:
            yield done.get()
    finally:
        waiting.clear()
        for runner in runners:
            runner.close()
