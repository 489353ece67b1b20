"""`--project` does not follow `-q`. A note says so where it shows, and its advice works."""

import re

import pytest

import fclp

DUSA = "kept 1 is { a, b }.\nother is { 1, 2, 3 }.\n"
ASP = "{ kept(1) }. 1 { other(1..3) } 1.\n"
RENAMED = fclp.convert(fclp.parse(ASP.replace("kept", "kept'")))


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize(
    ("text", "options", "lines"),
    [
        (DUSA, "-q kept", ["# @project kept/2"]),
        (
            DUSA + "p :- kept 1 is a.\n",
            "-q kept -q p",
            ["# @project kept/2", "# @project p/0"],
        ),
        (
            DUSA + "#lazy s\ns X is X.\nk :- kept 1 is X, s X is _.\n",
            "-q s",
            ["# @project s/2"],
        ),
        (ASP, "-q kept", ["#project kept/1."]),
        (RENAMED, "-q kept'", ["# @project kept_prime/1"]),
    ],
    ids=["Dusa", "two predicates", "lazy", "ASP", "converted"],
)
def test_the_note_gives_the_lines_that_end_the_repeats(run, engine, text, options, lines):
    line = f"solve -n 0 --project --engine {engine} {options}"
    _, out, err = run(line, text)
    assert (out.count("Answer:"), re.findall("`(.*?)`", err)) == (6, lines)
    _, out, err = run(line, text + "\n".join(lines) + "\n")
    assert (out.count("Answer:"), err) == (2, "")


def test_dusas_form_of_output_gets_the_note_too(run):
    _, out, err = run("solve -n 0 --project -q kept --format dusa", DUSA)
    assert len(out.splitlines()) == 6 and "`# @project kept/2`" in err


def test_a_shown_term_is_not_offered_as_a_predicate(run):
    err = run("solve -n 0 --project -q term", ASP + "#show term(X) : kept(X).").err
    assert "does not follow -q" in err and "#project" not in err


@pytest.mark.parametrize(
    "options",
    ["-q kept", "--project", "--project -q kept -q other", "--project -q kept --enum-mode brave"],
)
def test_there_is_no_note_without_repeats_under_project(run, options):
    assert run(f"solve -n 0 {options}", DUSA).err == ""


def test_the_way_to_the_optimum_is_no_repeat(run):
    text = "{ a }. :~ not a. [1]"
    assert run("solve --project -q a --opt-mode optN", text).err == ""
