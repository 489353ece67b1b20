import json
from dataclasses import replace
from itertools import count

import pytest

from fclp.crosscheck import listing
from fclp.crosscheck.compare import compare
from fclp.crosscheck.models import Side
from fclp.errors import LimitError
from fclp.limits import Deadline

CUT = object()


def side(name, models):
    """A model is a string of one-letter atoms, or that and its costs."""

    def run(deadline):
        for model in models:
            if model is CUT:
                raise LimitError("out of time")
            yield (model, {}) if isinstance(model, str) else model

    return Side(name, f"the {name}", run)


def endless():
    return (([f"p({n})"], {}) for n in count())


@pytest.mark.parametrize(
    ("left", "right", "limit", "verdict"),
    [
        ([], [], 0, "equivalent"),
        (["ab", "", "ab"], ["ba", "ab", ""], 0, "equivalent"),
        ([("a", {1: 0, 0: 2})], [("a", {0: 2})], 0, "equivalent"),
        (["a", "b"], ["b", "a"], 2, "equivalent"),
        (["a", "b", "c"], ["a", "b", "c"], 2, "inconclusive"),
        (["a", "b", "c", "d"], ["d", "c", "b", "a"], 1, "inconclusive"),
        (["a", CUT], ["b", CUT], 0, "inconclusive"),
        (["a", "b"], ["b", "a", CUT], 0, "inconclusive"),
        (["a", "b"], [CUT], 0, "inconclusive"),
        ([], [""], 0, "different"),
        (["a", "a", "b"], ["a", "b", "b"], 0, "different"),
        ([("a", {1: 2})], [("a", {0: 2})], 0, "different"),
        (["a", "b"], ["c", CUT], 0, "different"),
        (["a", "b"], ["a", "b", "c"], 2, "different"),
    ],
)
def test_the_verdict_claims_only_what_the_lists_prove(left, right, limit, verdict):
    for first, second in [(left, right), (right, left)]:
        report = compare([side("left", first), side("right", second)], limit)
        assert report.verdict == verdict
        assert (report.witness is not None) == (verdict == "different")
        assert report.text().splitlines()[-1].startswith(verdict)


def test_the_witness_is_smallest_and_names_its_side():
    report = compare([side("left", ["abc", "b"]), side("right", ["b", ("ca", {3: 1, 2: 0})])])
    assert json.loads(report.json())["witness"] == {
        "atoms": ["a", "c"],
        "costs": [{"priority": 3, "sum": 1}],
        "side": "right",
        "copies": {"left": 0, "right": 1},
        "exact": ["left", "right"],
        "breach": None,
        "by_definition": None,
        "wrong": [],
    }
    assert "Witness: a c\nCosts: 1@3\nthe left   lacks it\nthe right  has it\n" in report.text()


def test_an_endless_side_differs_from_a_complete_one():
    assert compare([side("left", ["a"]), side("right", endless())]).verdict == "different"


def test_the_deadline_ends_endless_sides():
    report = compare([side("left", endless()), side("right", endless())], deadline=Deadline(0.05))
    assert report.verdict == "inconclusive"
    assert all("time limit" in side.stopped for side in report.sides)


def test_a_side_that_never_answers_is_given_up_after_another_was_cut(monkeypatch):
    def stuck(deadline):
        while True:
            deadline.check("grounding")
        yield

    monkeypatch.setattr(listing, "PATIENCE_SECONDS", 0.05)
    report = compare([side("left", endless()), Side("right", "right", stuck)], limit=3)
    assert (report.verdict, [side.models for side in report.sides]) == ("inconclusive", [3, 0])


def test_memory_is_bounded(monkeypatch):
    monkeypatch.setattr(listing, "CHECK_BYTES", 2**20)
    report = compare([side("left", endless()), side("right", endless())])
    assert [side.stopped for side in report.sides] == ["its list reached 1 MB"] * 2


def test_a_sample_that_is_not_verified_in_time_is_counted_as_undecided():
    def late(models, deadline):
        yield True
        raise LimitError("out of time")

    sides = [side("left", ["a", "b", "c"]), replace(side("right", [CUT]), verify=late)]
    report = compare(sides)
    assert report.verdict == "inconclusive"
    assert (report.sides[1].verified, report.sides[1].undecided) == (1, 2)
    assert "had no time for 2" in report.text()
