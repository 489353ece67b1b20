"""Dusa is not a dependency, so scripts that print what it would stand in for it."""

import sys

import pytest

import fclp
from fclp.crosscheck.dusa import split
from fclp.errors import InputError
from fclp.notes import Note

ONE, TWO = '{"a":[[1]]}', '{"a":[[2]]}'


def check(tmp_path, script, text="a is {1,2}.", **options):
    path = tmp_path / "my dusa.py"
    path.write_text(script)
    return fclp.check(fclp.parse(text), dusa=f'"{sys.executable}" "{path}"', **options)


def printing(*lines):
    return f"print('Solving...', *{lines!r}, sep='\\n', flush=True)\n"


@pytest.mark.parametrize(
    ("script", "verdict", "stopped"),
    [
        (printing(TWO, ONE, "SATISFIABLE (2 models)"), "equivalent", None),
        (printing(ONE, "SATISFIABLE (1 model)"), "different", None),
        (printing("UNSATISFIABLE") + "exit(1)", "different", None),
        (printing(ONE) + "raise TypeError('null')", "equivalent", "it crashed: "),
        ("", "equivalent", "gave no verdict"),
        (printing('{"a":[[9007199254740992]]}'), "equivalent", "rounds integers"),
        (printing('{"a":3}'), "equivalent", "cannot be read"),
        (printing('{"a":[[3]]}') + "exit(1)", "different", "it crashed"),
    ],
)
def test_only_answers_count_as_a_difference(tmp_path, script, verdict, stopped):
    report = check(tmp_path, script)
    assert report.verdict == verdict
    if stopped:
        assert stopped in report.sides[-1].stopped
    else:
        assert report.sides[-1].stopped is None
    if verdict == "different":
        assert report.witness.wrong == ("dusa",)
    elif stopped:
        assert "Dusa on the input did not finish" in report.text()


def test_a_slow_dusa_is_ended_and_is_no_difference(tmp_path):
    report = check(tmp_path, printing(ONE) + "import time; time.sleep(600)", time_limit=6)
    assert report.verdict == "equivalent"
    assert "time limit" in report.sides[-1].stopped


def test_dusa_is_given_rules_for_the_costs(tmp_path):
    answer = '{"a":[[1]],"cost":[[5,0,{"name":"instance","args":[1]}]]}'
    script = "import sys; assert '\\ncost 5 0 ' in open(sys.argv[1]).read()\n"
    report = check(
        tmp_path, script + printing(answer, "SATISFIABLE"), "a is 1.\n# @cost 5 :- a is 1."
    )
    assert (report.verdict, report.sides[-1].stopped) == ("equivalent", None)


def test_a_missing_command_is_bad_usage():
    with pytest.raises(InputError, match="no command"):
        fclp.check(fclp.parse("a is 1."), dusa="no-such-dusa")


@pytest.mark.filterwarnings("ignore::fclp.notes.Note")
def test_two_programs_are_taken_as_whole_when_dusa_needs_them_grounded(tmp_path):
    text = "q(~X) :- p(X). :- not q(1)."
    report = check(tmp_path, printing("UNSATISFIABLE"), text, against=fclp.parse(text))
    assert (report.verdict, [side.stopped for side in report.sides]) == ("equivalent", [None] * 4)


@pytest.mark.parametrize(
    ("command", "windows", "words"),
    [
        (r"node C:\tools\new\dusa", True, ["node", r"C:\tools\new\dusa"]),
        (r'"C:\My Tools\node" \\host\a#1', True, [r"C:\My Tools\node", r"\\host\a#1"]),
        (r"node C:\O'Neil\dusa", True, ["node", r"C:\O'Neil\dusa"]),
        (r'npx --prefix="C:\a b" dusa', True, ["npx", r"--prefix=C:\a b", "dusa"]),
        (r"node my\ dusa 'a b' #1", False, ["node", "my dusa", "a b", "#1"]),
    ],
)
def test_the_command_is_split_as_the_system_writes_it(command, windows, words):
    assert split(command, windows) == words


def test_a_string_that_breaks_dusa_gets_a_note(tmp_path):
    with pytest.warns(Note, match='the string "valueOf"'):
        check(tmp_path, "", 'a is "valueOf".')
