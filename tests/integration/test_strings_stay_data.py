"""Whatever a string, a name or a comment holds, it is data in every text that fclp makes."""

import json
import os
import shlex
import subprocess
import warnings
from tempfile import TemporaryDirectory

import clingo
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import fclp
from fclp.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")

PIECES = (
    *"\"'\\\n\r\t\0\x1b\x0b\x0c\x1c\x7f\x85\x9b\u2028\u2029\u202e\ufeff\u00a0\u00e9\U0001f600",
    *" %#.,{}",
    *("%*", "*%", "/*", "*/", "//", "\\n", '\\"', "\\u{41}", "\x1b[2J", '"""', "{0}", "%s", "a"),
    *("#script (python)", "#end.", '#include "x".', "# @show evil/0", "@show evil/0", "evil."),
    *('"). evil. p("', '"). #show evil. %', "__import__('os').abort()", "\n1 0 1 9 0 0\n", "??/"),
)
texts = st.lists(st.sampled_from(PIECES) | st.characters(codec="utf-8"), max_size=5).map("".join)
EXAMPLES = int(os.environ.get("FCLP_EXAMPLES", "25"))
quick = settings(max_examples=EXAMPLES, derandomize=True, deadline=None, database=None)
TARGETS = ("dusa", "asp", "aspif", "smodels", "datalog", "souffle")


def in_dusa(text):
    return '"' + "".join(f"\\u{{{ord(character):x}}}" for character in text) + '"'


def in_asp(text):
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def atoms(program, engine="native"):
    return [set(solution.atoms) for solution in fclp.solve(program, engine=engine)]


def by_clingo(text, target):
    """What clingo itself shows of a written file, with none of our readers in the way."""
    control = clingo.Control(["0", "--warn=none"])
    with TemporaryDirectory() as folder:
        with open(path := os.path.join(folder, target), "w", encoding="utf-8", newline="") as file:
            file.write(text)
        control.load(path)
        control.ground([("base", [])])
    with control.solve(yield_=True) as models:
        return [set(model.symbols(shown=True)) for model in models]


def by_dusa(text):
    """The facts that an installed Dusa finds, when FCLP_DUSA names one."""
    with TemporaryDirectory() as folder:
        with open(path := os.path.join(folder, "p.dusa"), "w", encoding="utf-8") as file:
            file.write(text)
        command = [*shlex.split(os.environ["FCLP_DUSA"]), "-v1", path]
        return json.loads(subprocess.run(command, capture_output=True, timeout=60).stdout)


@pytest.mark.parametrize("target", TARGETS)
@quick
@given(texts)
@example("\r")
@example("\0")
@example("".join(PIECES).replace("\r", "").replace("\0", ""))
def test_a_string_comes_back_from_every_format(target, text):
    string = in_dusa(text)
    program = fclp.parse(f"p {string}. q X {string} :- p X, X == {string}.", "dusa")
    lost = {"dusa": "", "smodels": "\r\0"}.get(target, "\0")
    try:
        written = fclp.convert(program, target)
    except InputError:
        assert set(text) & set(lost)
        return
    back = fclp.parse(written.encode().decode(), target)
    assert atoms(back) == [{f"p({in_asp(text)})", f"q({in_asp(text)},{in_asp(text)})"}]
    if target in ("asp", "aspif", "datalog"):
        value = clingo.String(text)
        expected = {clingo.Function("p", [value]), clingo.Function("q", [value, value])}
        assert by_clingo(written, target) == [expected]
    if target == "dusa" and "FCLP_DUSA" in os.environ:
        assert by_dusa(written) == {"p": [[text]], "q": [[text, text]]}


@pytest.mark.parametrize("engine", ["native", "clingo"])
@quick
@given(texts)
def test_a_string_is_data_to_each_engine(engine, text):
    string = in_dusa(text)
    program = fclp.parse(f"p {string}. p 1. q (f {string}) :- p X, X == {string}.", "dusa")
    assert atoms(program, engine) == [{f"p({in_asp(text)})", "p(1)", f"q(f({in_asp(text)}))"}]


NAMED = (
    ("# @show p/1\np 1.", "{}(1)"),
    ("# @show q/1\nq (p 1).", "q({}(1))"),
    ("# @show p X :- q X.\nq 1.", "{}(1)"),
    ("# @show q/1\np 1. q X :- p X.", "q(1)"),
    ("# @show q/1\n# @project p/1\np 1. q X :- p X.", "q(1)"),
    ("# @show q/1\n# @const p\np is 1. q p.", "q(1)"),
    ("# @show q/1\n# @cost 0 [p X] :- q X.\nq 1.", "q(1)"),
)


@pytest.mark.parametrize("target", TARGETS)
@quick
@given(texts, st.sampled_from(NAMED))
@example(".", NAMED[0])
@example(".input", NAMED[0])
@example("(X)). evil. x(x", NAMED[4])
def test_an_original_name_is_kept_or_refused(target, text, case):
    name, (rules, shown) = f"x{text}", case
    program = fclp.parse(f"# @fclp 1 asp\n# @name p {in_dusa(name)}\n{rules}", "dusa")
    try:
        with warnings.catch_warnings(record=True, action="always") as notes:
            written = fclp.convert(program, target)
    except InputError:
        assert target != "dusa"
        return
    found = atoms(fclp.parse(written, target))
    if found != [{shown.format(name)}]:
        # Datalog respells a name that is nearly one of its own, and says so.
        assert target in ("datalog", "souffle")
        assert any(f"the name {name}/" in str(note.message) for note in notes)
        assert [len(model) for model in found] == [1]
    if target == "dusa" and "FCLP_DUSA" in os.environ:
        assert by_dusa(written).keys() <= {"p", "q"}


COMMENTED = {
    "dusa": "# {0}\np 1.  # {0}\nq X :- p X.",
    "asp": "% {0}\np(1). % {0}\nq(X) :- p(X).",
    "datalog": "/* {0} */ p(1). /* {0}\n{0} */ q(X) :- p(X).",
    "souffle": ".decl p, q(x: number) .output p, q\n/* {0} */ p(1). /*{0}\n{0} */ q(x) :- p(x).",
    "aspif": "asp 1 0 0\n10 {0}\n4 4 p(1) 0\n4 4 q(1) 0\n0\n",
}


@pytest.mark.parametrize("target", TARGETS)
@quick
@given(texts, st.sampled_from(list(COMMENTED)))
@example("@show evil/0\u2028evil.\x85evil.\\", "asp")
@example("*#script (python)", "souffle")
def test_a_comment_stays_a_comment(target, text, source):
    for ending in ("\n", "\0", "*/" if source != "dusa" else "@"):
        text = text.replace(ending, " ")
    written = fclp.convert(fclp.parse(COMMENTED[source].format(text), source), target)
    assert atoms(fclp.parse(written, target)) == [{"p(1)", "q(1)"}]
    if target in ("asp", "aspif"):
        assert by_clingo(written, target) == [set(map(clingo.parse_term, ("p(1)", "q(1)")))]
    if target == "dusa" and "FCLP_DUSA" in os.environ:
        assert "evil" not in by_dusa(written)


@quick
@given(texts)
def test_a_file_name_in_an_annotation_comes_back(text):
    name = in_asp("f" + text).replace("\r", "\\r").replace("\0", "")
    program = fclp.parse(f".decl p(x: number) .output p(filename={name}) p(1).", "souffle")
    converted = fclp.convert(program, "dusa")
    back = fclp.parse(fclp.convert(fclp.parse(converted, "dusa"), "souffle"), "souffle")
    assert back.representation.statements[0] == program.representation.statements[0]
    if "FCLP_DUSA" in os.environ:
        assert by_dusa(converted) == {"p": [[1]]}
