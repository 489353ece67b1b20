import json
from dataclasses import replace
from itertools import chain, islice

import pytest

import fclp
from fclp.crosscheck import sides
from fclp.crosscheck.conversion import crosscheck
from fclp.errors import InputError
from fclp.limits import Deadline
from fclp.pipeline import routes
from tests.cases import cases

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")

CLINGO_LOSES = [case for case in cases("aspif") if "clingo loses" in case.id]


def check(text, format, **limits):
    return crosscheck(fclp.parse(text, format), **limits)


@pytest.mark.parametrize(
    ("format", "case"),
    [
        pytest.param(format, *case.values, id=f"{format}: {case.id}")
        for format in ("asp", "aspif", "smodels")
        for case in cases(format, "models")
        if "clingo loses" not in case.id
    ],
)
def test_every_case_is_equivalent(format, case):
    report = check(case["program"], format)
    assert report.verdict == "equivalent", report.text()
    assert [side.models for side in report.sides] == [len(case["models"])] * 3


@pytest.mark.parametrize("case", CLINGO_LOSES)
def test_the_definition_says_when_clingo_is_wrong(case):
    report = check(case["program"], "aspif")
    assert report.verdict == "different"
    assert list(report.witness.atoms) in case["models"]
    assert "clingo" in report.witness.wrong
    assert "native" not in report.witness.wrong
    assert "clingo on the input is wrong" in report.text()


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("size is { 1, 2, 3 }.", 3),
        ("a is? 1. b is? 2 :- a is 1. b is? 3.", 2),
        ("a is 1. a is 2.", 0),
        ('#builtin STRING_CONCAT cat\nw is { "a", "é" }. x (cat W "b") :- w is W.', 2),
        ("n is { 1, 99999999999999999999 }.", 2),
        ("not is { a, b }.", 2),
    ],
)
def test_dusa_programs_are_equivalent_to_their_translations(text, count):
    report = check(text, "dusa")
    assert report.verdict == "equivalent", report.text()
    assert [side.models for side in report.sides] == [count] * 3


def test_a_name_that_is_no_term_is_compared_as_it_is():
    report = check("asp 1 0 0\n1 1 1 1 0 0\n4 6 Né (x 1 1\n0\n", "aspif")
    assert report.verdict == "equivalent", report.text()


def test_a_model_limit_is_inconclusive():
    report = check("{p(1..30)}.", "asp", limit=5)
    assert (report.verdict, [side.models for side in report.sides]) == ("inconclusive", [5, 5, 5])


def test_an_endless_grounding_is_inconclusive():
    assert check("p(0). p(X+1) :- p(X).", "asp", deadline=Deadline(0.3)).verdict == "inconclusive"


def test_bad_input_gets_no_verdict():
    with pytest.raises(InputError, match="X is unsafe"):
        check("p(X).", "asp")


@pytest.mark.parametrize(
    "fault",
    [
        lambda program: replace(program, rules=[rule for rule in program.rules if rule.head]),
        lambda program: replace(program, minimize=()),
        lambda program: replace(program, outputs=program.outputs[1:]),
    ],
    ids=["a dropped constraint", "a lost cost", "a lost atom"],
)
def test_a_fault_in_the_translation_is_caught(monkeypatch, fault):
    from fclp.translate.ground_to_choice import ground_to_choice

    def faulty(program, deadline, *_):
        return ground_to_choice(fault(routes.to_ground(program, deadline)))

    monkeypatch.setattr(routes, "to_choice", faulty)
    report = check("{a;b}. :- a, b. :~ a. [2]", "asp")
    assert (report.verdict, report.witness.wrong) == ("different", ("round-trip", "native"))


@pytest.mark.parametrize(
    "fault",
    [lambda run: islice(run(), 1, None), lambda run: chain(run(), islice(run(), 1))],
    ids=["a lost solution", "a repeated solution"],
)
def test_a_fault_in_the_solver_is_caught(monkeypatch, fault):
    solve = sides.solve
    monkeypatch.setattr(sides, "solve", lambda *arguments: fault(lambda: solve(*arguments)))
    report = check("{a;b}. #show a/0.", "asp")
    assert (report.verdict, report.witness.wrong) == ("different", ("native",))


def test_samples_catch_a_fault_among_too_many_models(monkeypatch):
    faulty = routes.to_choice(fclp.parse("{p(1..40)}."))
    right = routes.to_choice
    monkeypatch.setattr(
        routes, "to_choice", lambda p, *a: faulty if p.format == "asp" else right(p)
    )
    report = check("{p(1..40)}.\n:- p(3), not p(31), p(22).", "asp", limit=2)
    assert (report.verdict, report.witness.by_definition) == ("different", 0)
    assert "clingo" not in report.witness.wrong
    assert [violation.line for violation in report.witness.breach.violated] == [2]


def test_shrinking_leaves_the_rule_that_shows_the_fault(monkeypatch):
    solve = sides.solve
    monkeypatch.setattr(sides, "solve", lambda *arguments: islice(solve(*arguments), 1))
    report = check("a. b :- a. {c} :- b. d :- c, not e.", "asp", shrink=True)
    assert [each.text.strip() for each in report.shrunk] == ["{c}."]


@pytest.mark.parametrize("name", [b'p("\xe9 \xe9")', 'p("é é")'.encode(), b"a\n4 1 b"])
def test_an_aspif_name_is_as_many_bytes_as_it_announces(tmp_path, name):
    path = tmp_path / "a.aspif"
    path.write_bytes(b"asp 1 0 0\n1 1 1 1 0 0\n4 %d %s 1 1\n0\n" % (len(name), name))
    report = crosscheck(fclp.load(path))
    assert (report.verdict, report.sides[0].models) == ("equivalent", 2)


NEEDS_GROUNDING = "c. a ; b : c. a :- b. b :- a."
TOO_WIDE = "n is { 1, 99999999999999999999 }."


@pytest.mark.parametrize(
    ("text", "format", "ground", "shared"),
    [
        ("{ a }.", "asp", False, None),
        ("{ a }.", "asp", True, "clingo"),
        (NEEDS_GROUNDING, "asp", False, "clingo"),
        ("asp 1 0 0\n1 1 1 1 0 0\n0\n", "aspif", True, None),
        ("n is { 1, 2 }.", "dusa", False, None),
        ("n is { 1, 2 }.", "dusa", True, None),
        (TOO_WIDE, "dusa", False, "native"),
        (TOO_WIDE, "dusa", True, "native"),
    ],
)
def test_the_report_says_when_every_side_rests_on_one_grounder(text, format, ground, shared):
    report = check(text, format, ground=ground)
    assert report.verdict == "equivalent"
    assert json.loads(report.json())["shared_grounder"] == shared
    assert ("Every side rests on" in report.text()) == (shared is not None)


@pytest.mark.parametrize(("other", "shared"), [("a :- not b.", "clingo"), ("a is? tt.", None)])
def test_two_programs_in_asp_text_rest_on_one_grounder(other, shared):
    first = fclp.parse("a(tt). a.", "asp")
    assert fclp.check(first, against=fclp.parse(other)).shared_grounder == shared
