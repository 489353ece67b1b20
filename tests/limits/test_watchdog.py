import sys
import threading
from time import sleep

import pytest

from fclp.limits.watchdog import Overrun, watched


def test_the_interruption_waits_for_a_finaliser_which_would_drop_it(monkeypatch):
    dropped, finalising = [], []
    monkeypatch.setattr(sys, "unraisablehook", dropped.append)

    class Slow:
        def __del__(self):
            finalising.append(True)
            sleep(0.3)

    def work():
        Slow()
        for _ in range(3000):
            sleep(0.01)

    with pytest.raises(Overrun):
        watched(work, lambda: bool(finalising))
    assert dropped == []


def test_the_interruption_waits_until_a_new_thread_has_started():
    started, starting = [], []

    class Slow(threading.Thread):
        def _bootstrap(self):
            starting.append(True)
            sleep(0.3)
            super()._bootstrap()

    def work():
        Slow().start()
        started.append(True)
        for _ in range(3000):
            sleep(0.01)

    with pytest.raises(Overrun):
        watched(work, lambda: bool(starting))
    assert started


def test_the_work_may_reach_a_finaliser_while_the_limits_are_measured(monkeypatch):
    dropped, measuring, finalising = [], threading.Event(), threading.Event()
    monkeypatch.setattr(sys, "unraisablehook", dropped.append)

    class Slow:
        def __del__(self):
            finalising.set()
            sleep(0.3)

    def work():
        measuring.wait()
        Slow()
        for _ in range(3000):
            sleep(0.01)

    def is_overdue():
        measuring.set()
        return finalising.wait()

    with pytest.raises(Overrun):
        watched(work, is_overdue)
    assert dropped == []
