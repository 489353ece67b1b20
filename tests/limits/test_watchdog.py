import sys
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
