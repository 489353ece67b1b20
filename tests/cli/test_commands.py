import json
from pathlib import Path

import pytest

import fclp


@pytest.mark.parametrize(
    ("program", "options", "format"),
    [
        ("a is { 1, 2 }.", "", "asp"),
        ("{ a }.", "", "dusa"),
        ("{ a }.", "--to aspif", "aspif"),
        ("a is { 1, 2 }.", "--to smodels -o -", "smodels"),
    ],
)
def test_convert_writes_the_usual_or_the_named_target(run, program, options, format):
    converted = fclp.parse(run(f"convert {options}", program).out)
    assert (converted.format, len(list(fclp.solve(converted)))) == (format, 2)


def test_the_extension_of_the_output_names_the_target(run):
    assert run("convert -o out.aspif", "{ a }.") == (0, "", "")
    assert Path("out.aspif").read_text().startswith("asp 1 0 0")


@pytest.mark.parametrize("target", ["asp", "dusa"])
def test_ground_leaves_no_variables(run, target):
    program = "p 1. p 2. q X is { a, b } :- p X."
    assert "X" in run(f"convert --to {target}", program).out
    grounded = run(f"convert --to {target} --ground", program).out
    assert "X" not in grounded
    assert len(list(fclp.solve(fclp.parse(grounded, target)))) == 4


def test_grounding_that_was_not_asked_for_is_noted(run):
    text = "p(1..2).\nq(X&1) :- p(X)."
    assert run("convert", text).err.startswith("note: <stdin>:2:1: the program was grounded")
    assert run("convert --ground", text).err == ""
    assert run("convert --lifted", text).code == 2
    assert run("check --ground", text).code == 0


def test_an_instance_joins_its_encoding_in_one_step_or_two(run):
    run("convert e.lp -o e.dusa", e_lp="q(X) :- p(X), not r(X). #show q/1.", i_lp="p(1..2). r(1).")
    assert run("convert i.lp --for e.dusa -o i.dusa").code == 0
    assert run("convert i.lp --for e.lp").out == run("convert i.lp --for e.dusa").out
    for files in ("e.dusa i.lp", "i.lp e.dusa", "e.dusa i.dusa"):
        assert run(f"solve {files}").out.startswith("Answer: 1\nq(2)\n")
    assert run("check e.dusa i.lp").code == 0
    assert "overwritten" in run("convert i.lp --for e.dusa -o e.dusa").err


@pytest.mark.parametrize("output", ["a.lp", "./a.lp", "b.lp"])
def test_an_input_is_never_overwritten(run, output):
    result = run(f"convert a.lp -o {output}", a_lp='#include "b.lp".', b_lp="b.")
    assert result.code == 2
    assert "is an input" in result.err
    assert (Path("a.lp").read_text(), Path("b.lp").read_text()) == ('#include "b.lp".', "b.")


def test_bad_input_is_shown_in_place_and_writes_nothing(run):
    result = run("convert a.dusa -o a.lp", a_dusa="q.\np X :- q.\n")
    assert (result.code, result.out) == (2, "")
    assert result.err.startswith(
        "error: X is not bound by a premise\n  ┌ a.dusa:2:3\n2 │ p X :- q.\n  │   ^\n"
    )
    assert [path.name for path in Path().iterdir()] == ["a.dusa"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve missing.lp", "cannot read missing.lp: no such file"),
        ("solve .", "cannot read .: is a directory"),
        ("convert -o missing/a.dusa", "cannot write missing/a.dusa"),
        ("convert --to prolog", "no format called 'prolog'"),
        ("solve -c n", "NAME=TERM"),
        ("solve -c n=1 -c n=2", "two values"),
        ("solve -n -1", "-n"),
        ("solve -n", "-n"),
        ("solve --engine dlv", "dlv"),
        ("prove", "prove"),
    ],
)
def test_bad_usage_exits_with_2(run, line, cause):
    result = run(line, "a.")
    assert (result.code, result.out) == (2, "")
    assert cause in result.err


@pytest.mark.parametrize(
    ("options", "code", "verdict"),
    [("", 0, "equivalent"), ("-n 2", 0, "equivalent"), ("-n 2 --method models", 3, "inconclusive")],
)
def test_check_exits_with_its_verdict(run, options, code, verdict):
    text = run(f"check -c n=3 {options}", "{ p(1..n) }.")
    assert text.code == code
    assert verdict in text.out.lower()
    report = json.loads(run(f"check -c n=3 --format json {options}", "{ p(1..n) }.").out)
    assert report["verdict"] == verdict
