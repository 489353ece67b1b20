"""Both ends of a worker that leaves nothing behind: no process of its own and no temporary file."""

import gc
import os
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from tempfile import mkdtemp
from time import sleep
from typing import cast

from fclp.processes.child import Connection
from fclp.processes.parent import Worker
from fclp.util.numerals import MOST_DIGITS

_TIDY_SECONDS = 1.0
"""How long a job that is told to end may take to tidy up."""


class IsolatedWorker(Worker):
    """Has a process group and a temporary folder to itself, and both end with it."""

    def __init__(self) -> None:
        self._scratch = mkdtemp(prefix="fclp-")
        environment = os.environ | {"TMPDIR": self._scratch}
        super().__init__(self._scratch, __name__, env=environment, start_new_session=True)

    def kill(self) -> None:
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(_TIDY_SECONDS)
        _kill_group(self.process.pid)
        super().kill()
        self.process.wait()
        shutil.rmtree(self._scratch, ignore_errors=True)


def serve(scratch: str) -> None:
    """Run jobs in the main thread, where a signal can unwind them.

    A job may have started another process group, as for Dusa, which only that job can end.
    """

    def vanish() -> None:
        shutil.rmtree(scratch, ignore_errors=True)
        _kill_group(os.getpid())
        os._exit(1)

    def listen() -> None:
        try:
            connection.listen()
        finally:
            if hasattr(signal, "pthread_kill"):
                signal.pthread_kill(cast(int, threading.main_thread().ident), signal.SIGTERM)
                sleep(_TIDY_SECONDS)
            vanish()

    # These settings are those of the command's own process.
    gc.set_threshold(5_000_000, 100, 100)
    sys.set_int_max_str_digits(2 * MOST_DIGITS)
    try:
        with suppress(SystemExit):  # This frees the job's frames, and so closes its generators.
            signal.signal(signal.SIGTERM, lambda *_: sys.exit())
            connection = Connection()
            threading.Thread(target=listen, daemon=True).start()
            connection.work()
    finally:
        vanish()


def _kill_group(leader: int) -> None:
    if hasattr(os, "killpg"):
        with suppress(OSError):
            os.killpg(leader, signal.SIGKILL)
