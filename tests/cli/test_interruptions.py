"""Wherever the watchdog interrupts the work, the command ends as it does at a limit."""

import os
import sys
from random import Random

import pytest

from fclp import limits
from fclp.limits import watchdog

COUNTING = "#builtin INT_PLUS plus\nn 0.\nn (plus X 1) :- n X.\n"
JOINING = "".join(f"d {n}.\n" for n in range(60)) + (
    "c X is { 1, 2 } :- d X.\n"
    "p :- c A is _, c B is _, c C is _, c D is _, c E is _, c F is _, A < B, C < D, E < F, F < E.\n"
)
CERTAIN = JOINING.replace("{ 1, 2 }", "1")
LARGE = "big 4294967296.\n"  # ASP cannot hold it, so the native grounder does the work.


@pytest.fixture
def eager(monkeypatch):
    """A watchdog that looks every millisecond, and gets to run as often."""
    monkeypatch.setattr(watchdog, "_TICK", 0.001)
    usual = sys.getswitchinterval()
    sys.setswitchinterval(0.0002)
    yield
    sys.setswitchinterval(usual)


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("convert --to aspif -o out", LARGE + COUNTING),
        ("convert --to aspif -o out", LARGE + JOINING),
        ("convert --to aspif -o out", LARGE + CERTAIN),
        ("solve --engine native", COUNTING),
        ("solve --engine native", CERTAIN),
        ("solve --engine native", "p(0). p(X+1) :- p(X). { q(X) } :- p(X). :- q(X), not q(X+1)."),
    ],
    ids=["convert growth", "convert choices", "convert a join", "growth", "a join", "ASP"],
)
def test_work_that_is_stopped_at_a_random_moment_ends_with_exit_3(
    run, eager, monkeypatch, line, text
):
    random = Random(text)
    for _ in range(25):
        # The watchdog acts long before the work can notice the limit by itself.
        monkeypatch.setattr(limits, "_TIME_GRACE", random.uniform(0, 0.04) - 60)
        code, _, err = run(f"{line} --time-limit 60", text)
        assert (code, os.listdir()) == (3, []), err
        assert "the time limit of 60 s was reached" in err
