"""Help, the version and completion."""

import re
import tomllib
from pathlib import Path

import clingo
import pytest

from tests.support.shell import typed

COMMANDS = ["convert", "solve", "check", "fuzz"]
WRITTEN = ["dusa", "asp", "aspif", "smodels", "datalog", "souffle"]


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_the_examples_of_each_help_page_run_in_an_empty_folder(command, run, tmp_path):
    code, page, _ = run(f"{command} --help")
    examples = re.findall(r"^  \$ (.*)", page, re.MULTILINE)
    assert code == 0
    assert any(f"fclp {command}" in line for line in examples)
    for line in examples:
        code, screen = typed(line, tmp_path)
        assert code == 0 and "note:" not in screen, (line, screen)


def test_to_lists_only_the_formats_that_are_written(run):
    page = " ".join(run("convert --help").out.split())
    assert re.search(r"--to FORMAT (.*?)\.", page)[1].split(", ") == WRITTEN
    assert re.search(r"--from FORMAT (.*?)\.", page)[1].split(", ") == [*WRITTEN, "gringo3", "dlv"]


def test_no_command_prints_the_help_and_fails(run):
    assert run("") == (2, run("--help").out, "")


def test_the_version_names_fclp_and_clingo(run):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    code, out, _ = run("--version")
    assert code == 0
    assert out.startswith(f"fclp {project['project']['version']} (clingo {clingo.__version__}")


@pytest.mark.parametrize(
    ("line", "cause", "page"),
    [
        ("convert --tx", "--tx", "fclp convert"),
        ("solve --engine fast", "fast", "fclp solve"),
        ("slove", "slove", "fclp"),
    ],
)
def test_a_faulty_line_gets_an_error_like_any_other(line, cause, page, run):
    code, out, err = run(line)
    assert (code, out) == (2, "")
    assert re.fullmatch(rf"error: .*{cause}.*\n  = help: see {page} --help\n", err)


def test_bash_completes_commands_options_and_their_values(tmp_path):
    offers = {
        "c": ["convert", "check"],
        "solve --en": ["--engine", "--enum-mode"],
        "solve --engine n": ["native"],
        "convert --to d": ["dusa", "datalog"],
        "convert --from d": ["dusa", "datalog", "dlv"],
        "solve que": [],  # Left to bash, which offers files.
    }
    script = 'eval "$(fclp --show-completion)"; complete -p fclp\n'
    for words in offers:
        script += f"COMP_WORDS=(fclp {words}); COMP_CWORD={len(words.split())}\n"
        script += '_fclp_completion fclp; echo "${COMPREPLY[@]}"\n'
    registered, *lines = typed(script, tmp_path)[1].splitlines()
    assert registered == "complete -o default -F _fclp_completion fclp"
    assert [line.split() for line in lines] == list(offers.values())
