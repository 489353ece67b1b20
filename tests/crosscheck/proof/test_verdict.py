import json
from dataclasses import replace
from pathlib import Path

import pytest

import fclp
from fclp.crosscheck.against import sides_of
from fclp.crosscheck.methods import decide
from fclp.errors import InputError
from fclp.limits import NEVER

SEATS = "seat(1..60). { taken(S) } :- seat(S). :- taken(S), taken(S+1). #show taken/1.\n"
NOT_ODD = ":- taken(S) : seat(S), S \\ 2 = 1."
BASICS = sorted((Path(__file__).parents[3] / "corpus" / "basics").iterdir())


def test_one_missing_model_among_trillions_is_found_and_explained():
    report = fclp.check(fclp.parse(SEATS), against=fclp.parse(SEATS + NOT_ODD), limit=5)
    assert (report.verdict, report.method) == ("different", "proof")
    assert set(report.witness.atoms) == {f"taken({seat})" for seat in range(1, 60, 2)}
    assert report.witness.copies == {"first": 1, "second": 0}
    assert report.witness.breach.violated[0].line == 2


def test_few_models_are_listed_and_many_are_proved_with_samples_beside():
    assert fclp.check(fclp.parse("{ a; b }.")).method == "models"
    report = fclp.check(fclp.parse(SEATS), limit=5)
    found = json.loads(report.json())
    assert (found["verdict"], found["method"]) == ("equivalent", "proof")
    assert [p["sides"] for p in found["proofs"]] == [["clingo", "round-trip"], ["clingo", "native"]]
    assert not any(side["complete"] for side in found["sides"])
    assert found["sides"][0]["sampled"]
    assert "proved that the sides have the same models, as many of each" in report.text()


@pytest.mark.parametrize("path", BASICS, ids=lambda path: path.name)
def test_the_conversions_of_the_small_programs_are_proved(path):
    assert fclp.check(fclp.load(path), method="proof").verdict == "equivalent"


def test_an_endless_grounding_is_no_proof():
    report = fclp.check(fclp.parse("p(0). p(X+1) :- p(X)."), method="proof", time_limit=0.5)
    assert report.verdict == "inconclusive"
    assert "Not proved for clingo on the input against" in report.text()


def with_a_wrong_solver(texts, **changes):
    (first, second), scope = sides_of([fclp.parse(text) for text in texts], (), None)
    return [first, replace(second, **changes)], scope


def test_a_counter_model_that_a_side_contradicts_is_no_verdict():
    def has_all(models, _):
        yield from [True] * len(models)

    sides, scope = with_a_wrong_solver(("{ a }.", "{ a }. :- a."), verify=has_all)
    report = decide(sides, "proof", 0, NEVER, scope)
    assert (report.verdict, report.witness) == ("inconclusive", None)
    assert "which the second program contradicts" in report.text()


def test_a_sample_that_a_solver_refutes_outweighs_a_proof():
    def has_none(models, _):
        yield from [False] * len(models)

    sides, scope = with_a_wrong_solver((SEATS, SEATS), verify=has_none)
    assert decide(sides, "auto", 1, NEVER, scope).verdict == "different"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "guess"}, "no method 'guess'"),
        ({"method": "proof", "dusa": "dusa"}, "lists none"),
    ],
)
def test_options_that_make_no_sense_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        fclp.check(fclp.parse("a."), **options)


def test_a_witness_with_the_highest_possible_cost_is_confirmed():
    text = "{ a; b }. :- not a. :- not b. :~ a. [2] :~ b. [%d]"
    first, second = (fclp.parse(text % weight) for weight in (3, 4))
    report = fclp.check(first, against=second, method="proof")
    assert (report.verdict, report.witness.atoms) == ("different", ("a", "b"))
