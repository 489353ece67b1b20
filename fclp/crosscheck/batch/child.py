"""The process that performs tasks. Pickles come on standard input and leave on standard output."""

import gc
import os
import pickle
import shutil
import signal
import sys
import threading
from contextlib import suppress
from queue import SimpleQueue
from time import sleep
from typing import cast

from fclp.crosscheck.batch.task import Task, perform
from fclp.util.numerals import MOST_DIGITS

TIDY_SECONDS = 1.0
"""How long a task that is told to end may take to tidy up."""


def serve(scratch: str) -> None:
    # As in the command's own process.
    gc.set_threshold(5_000_000, 100, 100)
    sys.set_int_max_str_digits(2 * MOST_DIGITS)
    requests, replies = os.dup(0), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    tasks: SimpleQueue[Task] = SimpleQueue()
    # A task may have started a process group of its own, as for Dusa, which only it can end.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    threading.Thread(target=_listen, args=(requests, tasks, scratch), daemon=True).start()
    try:
        with suppress(SystemExit):  # Frees the task's frames, and so closes its generators.
            while True:
                task = tasks.get()
                pickle.dump(None, replies)  # Starts the clock.
                replies.flush()
                pickle.dump(perform(task), replies)
                replies.flush()
    finally:
        _vanish(scratch)


def _listen(requests: int, tasks: SimpleQueue[Task], scratch: str) -> None:
    """A parent that dies closes the pipe, and then nothing of this process may stay behind."""
    try:
        pipe = os.fdopen(requests, "rb")
        while True:
            tasks.put(pickle.load(pipe))
    finally:
        if hasattr(signal, "pthread_kill"):
            signal.pthread_kill(cast(int, threading.main_thread().ident), signal.SIGTERM)
            sleep(TIDY_SECONDS)
        _vanish(scratch)


def _vanish(scratch: str) -> None:
    shutil.rmtree(scratch, ignore_errors=True)
    if hasattr(os, "killpg"):
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)
