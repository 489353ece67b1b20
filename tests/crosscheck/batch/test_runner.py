"""The work of these tasks is a library function, which the path gives its argument."""

import subprocess
import sys
from functools import partial

import pytest

from fclp.crosscheck.batch import pools, runner
from fclp.crosscheck.batch.task import Outcome, Task

FINE = Task("fine", partial(Outcome, verdict="equivalent"), 60)


def verdicts(*tasks):
    return [(outcome.verdict, outcome.text) for outcome in pools.local(tasks, 1)]


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("import os; os._exit(9)", "status 9"),
        ("import os; os.kill(os.getpid(), 9)", "signal 9"),
        ("1 / 0", "ZeroDivisionError"),
    ],
)
def test_a_crash_does_not_end_the_run(code, words):
    (verdict, text), after = verdicts(Task(code, exec, 60), FINE)
    assert verdict == "crashed" and words in text
    assert after == ("equivalent", "")


def test_work_that_ignores_its_limit_is_ended_with_all_that_it_started(tmp_path, monkeypatch):
    fcntl = pytest.importorskip("fcntl")
    monkeypatch.setattr(runner, "GRACE_SECONDS", 1.0)
    lock = tmp_path / "lock"
    # The lock is inherited, and is free again only when both processes are gone.
    code = f"""
import fcntl, subprocess, sys
file = open({str(lock)!r}, "w")
fcntl.flock(file, fcntl.LOCK_EX)
subprocess.Popen([sys.executable, "-c", "import time; time.sleep(90)"], pass_fds=[file.fileno()])
while True: pass
"""
    (verdict, text), after = verdicts(Task(code, exec, 0.5), FINE)
    assert verdict == "timeout" and "0.5 s" in text
    assert after == ("equivalent", "")
    wait = f"import fcntl; fcntl.flock(open({str(lock)!r}), {fcntl.LOCK_EX})"
    assert subprocess.run([sys.executable, "-c", wait], timeout=30).returncode == 0
