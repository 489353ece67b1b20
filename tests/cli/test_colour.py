"""Colour, as a terminal sees it."""

import os
import pty
import re
import subprocess
from contextlib import suppress

import pytest

from tests.support.shell import environment, typed

COLOURED = re.compile(r"\x1b\[([\d;]+)m(.*?)\x1b\[0m")
RED, GREEN, YELLOW = "1;31", "1;32", "1;33"
BOTH = "echo 'a is { 1 }. #forbid a is 1.' | fclp solve; echo 'p X.' | fclp solve; fclp --help"


def on_terminal(line, folder, **more):
    ours, theirs = pty.openpty()
    streams = {"stdin": subprocess.DEVNULL, "stdout": theirs, "stderr": theirs}
    with subprocess.Popen(["bash", "-c", line], cwd=folder, env=environment(**more), **streams):
        os.close(theirs)
        screen = b""
        with suppress(OSError):  # Linux reports the end of a terminal's output as an error.
            while piece := os.read(ours, 4096):
                screen += piece
    os.close(ours)
    return screen.decode().replace("\r\n", "\n")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("fclp solve a.dusa", {(GREEN, "SATISFIABLE")}),
        ("echo 'a :- b. :- not a.' | fclp solve", {(YELLOW, "note"), (RED, "UNSATISFIABLE")}),
        ("echo 'p X.' | fclp solve", {(RED, "error"), (RED, "^")}),
        ("fclp solve --tx", {(RED, "error"), ("36", "help")}),
        ("fclp check a.dusa", {(GREEN, "equivalent")}),
        ("echo 'a(1).' | fclp check --against a.dusa", {(RED, "different")}),
        ("fclp check --each a.dusa", {(GREEN, "equivalent")}),
        ("fclp solve --help", {("1", "Options:"), ("36", "-n, --models")}),
    ],
)
def test_a_terminal_gets_colour(line, words, tmp_path):
    (tmp_path / "a.dusa").write_text("a is { 1, 2 }.")
    assert words <= set(COLOURED.findall(on_terminal(line, tmp_path)))


def test_colour_changes_no_text_and_no_pipe_gets_it(tmp_path):
    # Help is wrapped to the terminal's width, which COLUMNS overrules.
    screen = on_terminal(BOTH, tmp_path, COLUMNS="80", NO_COLOR="")
    assert COLOURED.sub(r"\2", screen) == typed(BOTH, tmp_path, COLUMNS="80")[1] != screen


@pytest.mark.parametrize("setting", [{"NO_COLOR": "1"}, {"TERM": "dumb"}])
def test_a_terminal_can_decline_colour(setting, tmp_path):
    screen = on_terminal(BOTH, tmp_path, **setting)
    assert all(word in screen for word in ("UNSATISFIABLE", "error:", "Usage:"))
    assert "\x1b" not in screen


def test_each_stream_decides_for_itself(tmp_path):
    line = "echo 'a :- b.' | fclp solve"
    assert COLOURED.findall(on_terminal(f"{line} >out", tmp_path)) == [(YELLOW, "note")]
    assert COLOURED.findall(on_terminal(f"{line} 2>err", tmp_path)) == [(GREEN, "SATISFIABLE")]
    assert not any("\x1b" in (tmp_path / name).read_text() for name in ("out", "err"))


def test_programs_and_json_are_never_coloured(tmp_path):
    (tmp_path / "a.dusa").write_text("a is { 1, 2 }.")
    screen = on_terminal("fclp convert a.dusa; fclp solve a.dusa --format json", tmp_path)
    assert "SATISFIABLE" in screen
    assert "\x1b" not in screen
