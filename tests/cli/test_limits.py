import os
import subprocess
import sys

import pytest

FCLP = [sys.executable, "-m", "fclp"]
ENDLESS = "p(0). p(X+1) :- p(X)."


def test_convert_ends_at_a_limit_and_leaves_no_file(run):
    code, _, err = run("convert x.lp -o x.aspif --time-limit 0.3", x_lp=ENDLESS)
    assert (code, os.listdir()) == (3, ["x.lp"])
    assert "p/1 may grow without end" in err


@pytest.mark.parametrize("command", ["solve", "convert --ground", "check --each --time-limit 4"])
def test_the_memory_limit_ends_each_command(command, tmp_path):
    (tmp_path / "x.lp").write_text(ENDLESS)
    line = [*FCLP, *command.split(), "x.lp", "--memory-limit", "70"]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert done.returncode == 3
    assert "the memory limit of 70 MB" in done.stdout + done.stderr
    assert "p/1" in done.stdout + done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="it takes a signal")
def test_the_time_limit_ends_the_wait_for_a_silent_pipe():
    line = [*FCLP, "solve", "--time-limit", "0.1"]
    with subprocess.Popen(line, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.wait(60) == 3
        assert b"while reading the input" in process.stderr.read()


def test_an_answer_that_cannot_be_printed_is_not_counted(run, monkeypatch):
    monkeypatch.setattr("fclp.terms.MOST_PRINTED", 10)
    text = "t(0,z). t(N+1,f(X,X)) :- t(N,X), N < 8."
    code, out, err = run("solve x.lp --engine native", x_lp=text)
    assert (code, out.split()[0]) == (3, "UNKNOWN")
    assert "too large to print" in err


FAULTY_FUZZ = """if True:
    from fclp.fuzz import driver as fuzz
    from fclp.cli import main
    fuzz.run_all = lambda cases, _: (fuzz.Result(c, "different", "a.", "") for c in cases)
    main()"""


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize(
    ("line", "code"),
    [
        ([*FCLP, "check", "a.lp", "--against", "no.lp"], 1),
        ([*FCLP, "check", "--each", "bad.lp"], 2),
        ([*FCLP, "solve", "no.lp"], 1),
        ([sys.executable, "-c", FAULTY_FUZZ, "fuzz", "--count", "2"], 1),
    ],
)
def test_a_closed_pipe_hides_no_verdict(line, code, unbuffered, tmp_path):
    for name, text in {"a.lp": "a.", "no.lp": "a. :- a.", "bad.lp": "a :- ("}.items():
        (tmp_path / name).write_text(text)
    reading, writing = os.pipe()
    os.close(reading)
    environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
    with open(writing, "wb") as pipe:
        done = subprocess.run(
            line, cwd=tmp_path, env=environment, stdout=pipe, stderr=subprocess.PIPE, timeout=60
        )
    assert (done.returncode, done.stderr) == (code, b"")


@pytest.mark.skipif(sys.platform != "linux", reason="it takes ulimit -v")
def test_a_worker_that_the_system_denies_memory_is_not_waited_for(tmp_path):
    import resource

    (tmp_path / "x.lp").write_text(ENDLESS)
    done = subprocess.run(
        [*FCLP, "solve", "x.lp", "--engine", "clingo", "--memory-limit", "inf"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (500 << 20, 500 << 20)),
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert done.returncode == 3
    assert "p/1 may grow without end" in done.stderr
