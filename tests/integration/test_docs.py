"""The README and the manual: their commands run, print what is shown, and point at what exists."""

import inspect
import re
import shutil
from pathlib import Path

import pytest
import typer

import fclp
from fclp.cli import app
from fclp.formats.table import FORMATS
from tests.support.shell import typed

ROOT = Path(__file__).parents[2]
PAGES = {
    str(path.relative_to(ROOT)): path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", ROOT / "corpus/README.md", *sorted(ROOT.glob("docs/**/*.md"))]
}
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FCLP = typer.main.get_command(app.app)
COMMANDS = "docs/reference/commands.md"
INSTALLS = "python3 -m venv"


def _steps(page):
    """Each command of the page's `sh` and `console` blocks, with its output if that is shown."""
    for kind, block in FENCED.findall(PAGES[page]):
        if kind == "sh":
            for line in block.splitlines():
                # An installation needs the network. `.ci/run` does those.
                if not line.startswith(INSTALLS):
                    yield line, None
                elif "/fclp " in line:
                    yield line.rpartition("/bin/")[2], None
        elif kind == "console":
            assert block.startswith("$ "), block
            for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
                yield tuple(step.split("\n", 1))


def _failures(shown):
    """The exit codes that go with what is on the screen."""
    if re.search(r"^error: ", shown, re.MULTILINE):
        return (2, 3)
    if re.search(r"^(UNKNOWN$|inconclusive: )", shown, re.MULTILINE):
        return (3,)
    return (1,) if re.search(r"^(UNSATISFIABLE$|different: )", shown, re.MULTILINE) else ()


@pytest.mark.parametrize("page", [page for page in PAGES if any(_steps(page))])
def test_the_commands_run_and_print_what_is_shown(page, tmp_path):
    shutil.copytree(ROOT / "corpus", tmp_path / "corpus")
    used = set()
    for line, shown in _steps(page):
        if (file := re.fullmatch(r"cat ([\w.]+)", line)) and file[1] not in used:
            (tmp_path / file[1]).write_text(shown, encoding="utf-8")
        else:
            code, screen = typed(line, tmp_path)
            assert shown in (None, screen), f"$ {line}\n{screen}"
            assert code in (_failures(shown or "") or (0,)), f"$ {line}\n{screen}"
        used.update(line.split())


def _flags(command):
    return {flag for option in command.params for flag in option.opts if flag.startswith("-")}


@pytest.mark.parametrize("page", PAGES)
def test_every_command_line_that_is_mentioned_has_only_flags_that_exist(page):
    """Also those that are not run, such as the ones that need a cluster."""
    names = "|".join(FCLP.commands)
    for name, rest in re.findall(rf"\bfclp ({names})\b([^`|>#\n]*)", PAGES[page]):
        flags = set(re.findall(r"(?<= )(--[a-z-]+|-[a-zA-Z])", rest))
        assert flags <= _flags(FCLP.commands[name]) | {"-h", "--help"}, f"fclp {name}{rest}"


def _section(page, title):
    return re.search(rf"^## {title}\n.*?(?=^## |\Z)", PAGES[page], re.MULTILINE | re.DOTALL)[0]


def _tabled_flags(text):
    cells = " ".join(re.findall(r"^\| (`-.*?) \|", text, re.MULTILINE))
    return set(re.findall(r"`(-[\w-]+)", cells))


@pytest.mark.parametrize("name", FCLP.commands)
def test_each_command_has_a_table_of_exactly_its_flags(name):
    titles = [name] if name == "fuzz" else ["Input and limits", name]
    text = "".join(_section(COMMANDS, title) for title in titles)
    assert _tabled_flags(text) == _flags(FCLP.commands[name])


def test_the_flags_before_a_command_are_documented():
    assert _flags(FCLP) <= set(re.findall(r"`fclp (--[\w-]+)`", PAGES[COMMANDS]))


@pytest.mark.parametrize("name", fclp.__all__)
def test_the_python_page_has_each_public_name_and_signature(name):
    thing, page = getattr(fclp, name), PAGES["docs/python.md"]
    if not inspect.isfunction(thing):
        assert re.search(rf"`(fclp\.)?{name}\b", page)
        return
    signature = inspect.signature(thing)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    assert f"`{name}{inspect.Signature(bare)}`".replace("'", '"') in page


def test_the_table_of_formats_is_the_products():
    rows = re.findall(r"^\| `(\w+)` \| (.*?) \| yes \| (\w+) \|", PAGES["README.md"], re.MULTILINE)
    assert rows == [(f.name, ", ".join(f.extensions), "no" if f.old else "yes") for f in FORMATS]


def test_the_headline_figures_are_those_of_the_benchmarks():
    def rows(text):
        lines = re.findall(r"^\|(.*)\|$", text, re.MULTILINE)
        return [[cell.strip().removesuffix(" s") for cell in line.split("|")] for line in lines]

    head, _, *measured = rows(_section("docs/reference/benchmarks.md", "Solving"))
    table = {row[0]: dict(zip(head, row, strict=False)) for row in measured}
    headlines = rows(_section("README.md", "Speed"))[2:]
    assert headlines
    for title, *figures in headlines:
        row = table[re.search(r"`(.*)`", title)[1]]
        assert figures == [row["native (s)"], row["clingo (s)"], row["dusa (s)"]]


def test_ci_runs_the_readmes_test_command():
    (line,) = [line for line in PAGES["README.md"].splitlines() if "/pytest" in line]
    script = (ROOT / ".ci/run").read_text(encoding="utf-8")
    assert f"\n{line} || exit\n" in script


def _anchors(text):
    titles = re.findall(r"^#+ (.*)", FENCED.sub("", text), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES)
def test_links_and_paths_lead_somewhere(page):
    prose = FENCED.sub("", PAGES[page])
    for path in re.findall(r"`((?:fclp|tests|benchmarks|corpus|\.ci)/[\w./]*)`", prose):
        assert (ROOT / path).exists(), path
    prose = re.sub(r"`[^`\n]*`|^    .*", "", prose, flags=re.MULTILINE)
    for link in re.findall(r"\]\((?!https:)(.*?)\)", prose):
        path, _, anchor = link.partition("#")
        target = (ROOT / page).parent / path if path else ROOT / page
        assert target.exists(), link
        assert not anchor or anchor in _anchors(target.read_text(encoding="utf-8")), link


def test_the_readme_lists_every_page():
    listed = re.findall(r"\]\((docs/.*?)\)", _section("README.md", "Documentation"))
    assert sorted(listed) == sorted(page for page in PAGES if page.startswith("docs/"))
