"""Perform a task in another process, which is killed if it overruns its limit."""

import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from queue import Empty, SimpleQueue
from tempfile import mkdtemp
from time import monotonic
from typing import IO, cast

from fclp.crosscheck.batch.child import TIDY_SECONDS
from fclp.crosscheck.batch.task import Outcome, Task

GRACE_SECONDS = 2.0
"""How long past its limit a task may take to report what it has covered."""
_START_SECONDS = 60.0
_START = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from fclp.crosscheck.batch.child import serve; serve(sys.argv[1])"
)


class Runner:
    """One process at a time, started when it is needed and kept while all goes well."""

    def __init__(self) -> None:
        self._child: _Child | None = None
        self._lock = threading.Lock()
        self._closed = False

    def run(self, task: Task) -> Outcome:
        try:
            with self._lock:
                if self._closed:
                    return Outcome(task.path, "skipped")
                if self._child is None or self._child.process.poll() is not None:
                    self._drop()
                    self._child = _Child()
                child = self._child
        except OSError as error:
            return Outcome(task.path, "crashed", f"no process could be started: {error}")
        outcome = child.run(task)
        if outcome.verdict in ("timeout", "crashed", "inconclusive"):
            with self._lock:
                self._drop()
        return outcome

    def _drop(self) -> None:
        if self._child:
            self._child.stop()
        self._child = None

    def close(self) -> None:
        """End the work at once. Any thread may call this."""
        with self._lock:
            self._closed = True
            self._drop()


class _Child:
    def __init__(self) -> None:
        # A killed process cannot remove its temporary files, so they get a folder of their own.
        self._scratch = mkdtemp(prefix="fclp-")
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, self._scratch, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"TMPDIR": self._scratch},
            start_new_session=True,
        )
        self._requests = cast(IO[bytes], self.process.stdin)
        self._replies: SimpleQueue[Outcome | Exception | None] = SimpleQueue()
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        with cast(IO[bytes], self.process.stdout) as pipe:
            try:
                while True:
                    self._replies.put(pickle.load(pipe))
            except Exception as error:
                self._replies.put(error)

    def run(self, task: Task) -> Outcome:
        started = monotonic()
        with suppress(OSError, ValueError):  # The reader reports a dead process.
            pickle.dump(task, self._requests)
            self._requests.flush()
        try:
            if (reply := self._replies.get(timeout=_START_SECONDS)) is None:
                started = monotonic()
                seconds = min(task.seconds + GRACE_SECONDS, threading.TIMEOUT_MAX / 2)
                reply = self._replies.get(timeout=seconds)
        except Empty:
            text = f"it ran past the time limit of {task.seconds:g} s, and was ended"
            return Outcome(task.path, "timeout", text, seconds=monotonic() - started)
        if isinstance(reply, Outcome):
            return reply
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(GRACE_SECONDS)
        status = self.process.returncode
        cause = f"signal {-status}" if status and status < 0 else f"status {status}"
        text = f"its process ended with {cause}"
        return Outcome(task.path, "crashed", text, seconds=monotonic() - started)

    def stop(self) -> None:
        """End the process, with clingo and all else that it has started."""
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(TIDY_SECONDS)
        if hasattr(os, "killpg"):
            with suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.kill()
        self.process.wait()
        with suppress(OSError):
            self._requests.close()
        shutil.rmtree(self._scratch, ignore_errors=True)
