"""The modes' output. Its form and the meaning of -n are clingo 5.8's."""

import json
import sys
import time

import pytest
import typer

from fclp.cli import app, convert, plain, progress, solve
from fclp.engines.portfolio import Search

TWO_OPTIMA = "1 { a; b; c } 2. d. :~ a. [1,a] :~ b. [1,b] :~ c. [2,c]"
PIGEONS = "{ in(P,1..13) } 1 :- P=1..14. :- 2 { in(P,H) }, H=1..13. :~ P=1..14, not in(P,_). [1,P]"

every_engine = pytest.mark.parametrize("engine", ["native", "clingo", "auto"])


@every_engine
def test_optimal_models_are_numbered_afresh_and_counted(run, engine):
    lines = run(f"solve --opt-mode optN --engine {engine}", TWO_OPTIMA).out.splitlines()
    assert [lines[-12], lines[-9]] == ["Answer: 1", "Answer: 2"]
    assert sorted([lines[-11], lines[-8]]) == ["a d", "b d"]
    assert lines[-6] == "OPTIMUM FOUND"
    assert lines[-3:] == ["  Optimum    : yes", "  Optimal    : 2", "Optimization : 1"]


@every_engine
@pytest.mark.parametrize(
    ("options", "result", "models"),
    [
        ("--opt-mode optN -n 1", "OPTIMUM FOUND", {"More": "yes", "Optimal": 1, "Costs": [1]}),
        ("-n 1", "SATISFIABLE", {"Number": 1, "More": "yes", "Optimum": "unknown"}),
        ("--opt-mode enum", "SATISFIABLE", {"Number": 1, "More": "yes"}),
        ("--opt-mode ignore -n 0", "SATISFIABLE", {"Number": 6, "More": "no"}),
        ("--enum-mode brave", "OPTIMUM FOUND", {"Consequences": {"True": 3, "Open": 0}}),
        ("--enum-mode cautious --opt-mode ignore", "SATISFIABLE", {"Cautious": "yes"}),
        ("--enum-mode brave --opt-mode ignore -n 1", "SATISFIABLE", {"Brave": "unknown"}),
    ],
)
def test_the_summary_says_how_far_each_mode_came(run, engine, options, result, models):
    report = json.loads(run(f"solve --format json --engine {engine} {options}", TWO_OPTIMA).out)
    assert report["Result"] == result
    assert models.items() <= report["Models"].items()


@every_engine
def test_consequences_of_a_dusa_program_are_facts(run, engine):
    out = run(f"solve --enum-mode brave --engine {engine}", "a is { 1, 2 }.").out
    assert "a is 1. a is 2.\nConsequences: [2;?]\nSATISFIABLE\n" in out
    assert out.endswith("  Brave      : yes\nConsequences : 2\n")


@every_engine
def test_the_time_limit_claims_no_optimum(run, engine):
    result = run(f"solve --time-limit 0.7 --engine {engine}", PIGEONS)
    assert "the search is incomplete: the time limit of 0.7 s" in result.err
    assert "OPTIMUM" not in result.out
    assert result.code == (0 if "Answer: 1" in result.out else 3)


@pytest.mark.parametrize("options", ["--opt-mode optN", "--enum-mode brave"])
def test_ctrl_c_keeps_the_answers_and_calls_none_final(run, monkeypatch, options):
    answers = Search.answers

    def interrupted(search):
        yield from answers(search)
        raise KeyboardInterrupt

    monkeypatch.setattr(Search, "answers", interrupted)
    result = run(f"solve {options}", TWO_OPTIMA)
    assert (result.code, result.err) == (0, "note: the search is incomplete: it was interrupted\n")
    assert "Answer: 2" in result.out
    assert "OPTIMUM FOUND" not in result.out
    assert "Brave      : yes" not in result.out


@pytest.mark.parametrize("engine", ["native", "clingo"])
def test_statistics_name_the_engine_and_count_its_choices(run, engine):
    stats = json.loads(run(f"solve --stats --format json --engine {engine}", "{a;b}.").out)["Stats"]
    assert stats["Engine"] == engine
    assert stats["Choices"] > 0


def test_a_terminal_gets_a_progress_line_that_is_wiped_at_the_end(monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(progress, "DELAY", 0)
    line, err = progress.Progress(lambda: "solving"), ""
    for _ in range(2000):
        with line.lock:
            if err := capsys.readouterr().err:
                break
        time.sleep(0.005)
    line.end()
    assert err.endswith(" s: solving\r")
    assert capsys.readouterr().err.endswith(" " * len("0 s: solving") + "\r")


FULL_LINES = {
    solve: "solve a - --from asp -c n=1 --const=m=2 -n3 --engine clingo --format json -q p "
    "--query q --count r --raw --quiet -f f --facts g -a x --assert y --opt-mode optN --models 4 "
    "--enum-mode brave --project --seed 5 --time-limit 1.5 --stats -F in -D out "
    "--memory-limit 99 --charset cp1252 --jobs 2 --scheduler tcp://127.0.0.1:1",
    convert: "convert a - --from asp --to dusa -o b --output=c -c n=1 --charset cp1252 --ground "
    "--lifted --closed --for e -F in --time-limit 1.5 --memory-limit 99",
}


@pytest.mark.parametrize("command", FULL_LINES, ids=["solve", "convert"])
def test_the_quick_reader_reads_every_option_as_typer_does(monkeypatch, command):
    line = FULL_LINES[command]
    calls = []
    monkeypatch.setattr(command, "run", lambda paths, **k: calls.append((paths, k)) or 0)
    app.invoke(line.split())
    assert [plain.read(line.split())] == calls
    declared = typer.main.get_command(app.app).commands[line.split()[0]].params
    assert len(calls[0][1]) == len(declared) - 1
