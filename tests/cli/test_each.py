import json
import os
import shlex
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

from fclp import cli

ENDLESS = "p(0). p(X+1) :- p(X), X < 1000000000."


def test_a_folder_gives_a_row_for_each_program(run):
    Path("deep/.hidden").mkdir(parents=True)
    Path("deep/.hidden/x.lp").write_text("p(.")
    Path("deep/c.dusa").write_text("a is { 1, 2, 3 }.")
    code, out, err = run("check --each . ./a.lp --jobs 2", a_lp="{ a; b }.", notes_txt="p(.")
    assert [line.split()[:3] for line in out.splitlines()[1:3]] == [
        ["./a.lp", "equivalent", "4"],
        ["./deep/c.dusa", "equivalent", "3"],
    ]
    assert (code, out.splitlines()[-1], err) == (0, "2 programs: 2 equivalent", "")


def test_bad_input_and_a_limit_do_not_end_the_run(run):
    line = "check --each a.lp b.lp none.lp c.lp --time-limit 2 --jobs 2 --format json"
    code, out, _ = run(line, a_lp="p(.", b_lp=ENDLESS, c_lp="{ a }.")
    bad, endless, missing, fine = json.loads(out)["programs"]
    assert bad["verdict"] == missing["verdict"] == "refused" and "a.lp:1:3" in bad["error"]
    assert endless["verdict"] in ("inconclusive", "timeout")
    assert fine["report"]["verdict"] == "equivalent" and fine["models"] == 2
    assert code == 2


def test_the_notes_of_an_equivalent_program_are_shown_with_their_place(run):
    code, out, _ = run("check --each a.lp", a_lp="p(X) :- edge(X).")
    assert (code, out.splitlines()[0]) == (0, "a.lp: equivalent")
    assert out.splitlines()[1].startswith("  note: a.lp:1:9: edge/1")


def test_constants_and_the_model_limit_reach_each_program(run):
    code, out, _ = run(
        "check --each a.lp -c n=5 -n 8 --method models", a_lp="#const n = 1. { p(1..n) }."
    )
    assert (code, out.splitlines()[-1]) == (3, "1 program: 1 inconclusive")


@pytest.mark.parametrize(("flag", "models"), [("", 2), ("-F .", 3)])
def test_fact_files_lie_beside_their_program_or_where_the_flag_says(run, flag, models):
    Path("in").mkdir()
    Path("in/e.facts").write_text("1\n2\n")
    Path("in/p.dl").write_text(
        ".decl e(x:number)\n.input e\n.decl p(k:number, x:number) choice-domain k\n"
        ".output p\np(0, x) :- e(x).\n"
    )
    _, out, _ = run(f"check --each in --format json {flag}", e_facts="1\n2\n3\n")
    assert json.loads(out)["programs"][0]["models"] == models


def test_fact_files_reach_a_converted_program_and_no_other(run):
    text = ".decl e(x:number)\n.input e\n.decl p(k:number, x:number) choice-domain k\n"
    run("convert p.dl -o p.dusa", p_dl=text + ".output p\np(0, x) :- e(x).\n")
    line = "check --each p.dusa q.dusa -F . --format json"
    _, out, _ = run(line, e_facts="1\n2\n3\n", q_dusa="a is { 1, 2 }.")
    assert [program["models"] for program in json.loads(out)["programs"]] == [3, 2]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--each", "standard input"),
        ("--each .", "holds no program"),
        ("--each a.lp --from prolog", "no format called"),
        ("--each a.lp -c n", "NAME=TERM"),
        ("a.lp --fail-fast", "--each"),
    ],
)
def test_a_wrong_request_is_refused_before_any_work(run, line, words):
    code, out, err = run(f"check {line}")
    assert (code, out) == (2, "") and words in err


def test_a_missing_dask_is_named_with_its_extra(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    code, _, err = run("check --each a.lp --scheduler unused", a_lp="a.")
    assert code == 2 and "fclp[dask]" in err


def test_a_terminal_shows_a_bar_and_an_interrupt_still_gives_the_table(tmp_path):
    pty = pytest.importorskip("pty")
    (tmp_path / "a.lp").write_text("a.")
    (tmp_path / "b.lp").write_text(ENDLESS)
    ours, theirs = pty.openpty()
    line = [sys.executable, "-m", "fclp", "check", "--each", tmp_path, "--time-limit", "20"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=theirs, text=True) as process:
        os.close(theirs)
        seen = b""
        with suppress(OSError), open(ours, "rb", buffering=0) as terminal:
            while b"1/2" not in seen and (more := terminal.read(200)):
                seen += more
            process.send_signal(2)
            out = process.communicate(timeout=30)[0]
    assert b"[##########----------] 1/2 1 equivalent" in seen
    assert (process.returncode, out.splitlines()[-1]) == (
        130,
        "2 programs: 1 skipped, 1 equivalent",
    )


def mock_dusa(folder, code):
    (folder / "judge.py").write_text(code)
    return shlex.join([sys.executable, str(folder / "judge.py")])


@pytest.mark.parametrize(
    ("code", "status", "words"),
    [
        ("print('UNSATISFIABLE')", 1, "a.lp: different"),
        ("raise SystemExit(9)", 0, "note: Dusa on the translation did not finish: it crashed"),
    ],
)
def test_dusa_judges_each_program_and_its_failure_is_told(code, status, words, tmp_path, capsys):
    (tmp_path / "a.lp").write_text("a.")
    line = ["check", "--each", str(tmp_path), "--dusa", mock_dusa(tmp_path, code)]
    assert cli.run(line) == status
    assert words in capsys.readouterr().out


@pytest.mark.skipif(os.name != "posix", reason="needs signals and named pipes")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_dusa_does_not_outlive_the_command(name, tmp_path):
    (tmp_path / "a.lp").write_text("a.")
    os.mkfifo(life := tmp_path / "life")
    code = f"""
import time
with open({str(life)!r}, "wb", buffering=0) as pipe:
    time.sleep(0.2)
    pipe.write(b"+")
    time.sleep(15)
    pipe.write(b"outlived")
"""
    line = ["-m", "fclp", "check", "--each", tmp_path, "--dusa", mock_dusa(tmp_path, code)]
    with (
        open(os.open(life, os.O_RDONLY | os.O_NONBLOCK), "rb", buffering=0) as pipe,
        subprocess.Popen([sys.executable, *line], stdout=subprocess.DEVNULL) as process,
    ):
        while pipe.read(1) != b"+":
            assert process.poll() is None
            time.sleep(0.02)
        process.send_signal(getattr(signal, name))
        os.set_blocking(pipe.fileno(), True)
        assert pipe.read() == b""


def test_a_dusa_command_that_cannot_run_is_refused_once(run):
    code, out, err = run("check --each . --dusa ./absent", a_lp="a.", b_lp="b.")
    assert (code, out, err.count("names no command")) == (2, "", 1)


def test_the_method_and_the_inputs_reach_each_program(run):
    line = "check --each a.lp --inputs node/1 --domain 3 --format json"
    (found,) = json.loads(run(line, a_lp="{ in(X) } :- node(X).").out)["programs"]
    assert (found["verdict"], found["models"]) == ("equivalent", None)
    assert found["report"]["instances"]["inputs"] == ["node/1"]
    assert run("check --each a.lp --inputs node/1").code == 2
    line = "check --each b.lp --method proof --format json"
    assert json.loads(run(line, b_lp="{ a }.").out)["programs"][0]["report"]["method"] == "proof"
