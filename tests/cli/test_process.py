"""What only a whole process shows."""

import os
import signal
import subprocess
import sys

import pytest

FCLP = [sys.executable, "-m", "fclp"]
ENDLESS = b"go z is { yes, no }. go (s N) is { yes, no } :- go N is yes."


def test_solving_a_dusa_file_imports_nothing_that_it_does_not_need(tmp_path):
    path = tmp_path / "one.dusa"
    path.write_text("a is { 1, 2 }.")
    code = """if True:
        import atexit, sys
        before = set(sys.modules)
        atexit.register(lambda: print(*set(sys.modules) - before, file=sys.stderr))
        from fclp.cli import main
        main()"""
    command = [sys.executable, "-c", code, "solve", path, "-n", "0"]
    loaded = set(subprocess.run(command, capture_output=True, text=True, check=True).stderr.split())
    assert "fclp.solver" in loaded
    heavy = {"typer", "click", "rich", "clingo", "json", "tempfile", "logging"}
    assert not loaded & {*heavy, "fclp.translate", "fclp.asp", "fclp.pipeline.from_choice"}


@pytest.mark.parametrize("options", [[], ["--format", "dusa"]])
def test_endless_output_streams_and_a_closed_pipe_ends_it_quietly(options):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([*FCLP, "solve", "-n", "0", *options], **pipes) as process:
        try:
            process.stdin.write(ENDLESS)
            process.stdin.close()
            assert process.stdout.readline()
            process.stdout.close()
            assert (process.wait(60), process.stderr.read()) == (0, b"")
        finally:
            process.kill()


def test_output_is_utf_8_in_any_locale():
    environment = os.environ | {"LC_ALL": "C", "PYTHONIOENCODING": "ascii", "PYTHONUTF8": "0"}
    done = subprocess.run(
        [*FCLP, "solve"], input='p("é",1).'.encode(), capture_output=True, env=environment
    )
    assert done.stdout.decode().splitlines()[1] == 'p("é",1)'


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_while_writing_leaves_the_old_file_and_no_draft(tmp_path, name):
    (tmp_path / "a.dusa").write_text("a.")
    (tmp_path / "a.lp").write_text("old.")
    code = f"""if True:
        import os, signal
        signal.signal(signal.{name}, signal.SIG_DFL)
        os.fsync = lambda _: signal.raise_signal(signal.{name})
        from fclp.cli import main
        main()"""
    command = [sys.executable, "-c", code, "convert", tmp_path / "a.dusa", "-o", tmp_path / "a.lp"]
    done = subprocess.run(command, capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (128 + getattr(signal, name), b"")
    assert {f.name: f.read_text() for f in tmp_path.iterdir()} == {"a.dusa": "a.", "a.lp": "old."}
