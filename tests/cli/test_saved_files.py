"""Files as people save them, through every way in which a command takes one."""

import bz2
import gzip
import json
import lzma
import os
import subprocess
import sys
from pathlib import Path

import pytest

import fclp
from fclp.crosscheck.batch import finding
from fclp.notes import Note

SAVED = {
    "windows-1252": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "utf-16": lambda text: text.encode("utf-16-le"),
    "blank lines": lambda text: (text + "\n \n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode("utf-8-sig")),
    "xz": lambda text: lzma.compress(text.encode("utf-16")),
}
SOUFFLE = ".decl p(x: symbol)\n.input p\n.output p\n"
WAYS = {
    "asp": ("x", 'p("é").\n#show p/1.\n', "x", {}),
    "dusa": ("x", 'p "é".\n', "x", {}),
    "aspif": ("x", 'asp 1 0 0\n4 7 p("é") 0\n0\n', "x", {}),
    "smodels": ("x", '1 2 0 0\n0\n2 p("é")\n0\nB+\n0\nB-\n1\n0\n1\n', "x", {}),
    "include": ("x", 'p("é").\n', "a.lp", {"a_lp": '#include "x".'}),
    "gringo3": ("x", 'p("é").\n', "a.lp --from gringo3", {"a_lp": '#include "x".'}),
    "json": ("x", '[{"name": "p", "args": ["é"]}]\n', "a.lp -f x", {"a_lp": ""}),
    "facts": ("p.facts", "é\n", "a.dl", {"a_dl": SOUFFLE}),
}


def _atoms(result):
    assert result.code == 0, result.err
    return json.loads(result.out)["Call"][0]["Witnesses"][0]["Value"]


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("way", WAYS)
def test_how_a_file_is_saved_makes_no_difference(run, way, saved):
    name, text, arguments, others = WAYS[way]
    Path(name).write_bytes(SAVED[saved](text))
    result = run(f"solve {arguments} --format json --engine native", **others)
    assert _atoms(result) == ['p "é"' if way == "dusa" else 'p("é")']
    assert result.err.count("Windows-1252") == (saved == "windows-1252")


@pytest.mark.parametrize("name", ["p.FACTS", "p.facts.gz", "p"])
def test_a_fact_file_is_found_under_a_changed_name(run, name):
    Path(name).write_bytes(gzip.compress(b"a\n"))
    result = run("solve a.dl --format json", a_dl=SOUFFLE)
    assert _atoms(result) == ['p("a")']
    assert f"{name} is read, since" in result.err


def test_a_blank_line_that_souffle_takes_for_a_symbol_is_noted(run):
    assert "p.facts:2:1: blank lines" in run("solve a.dl", a_dl=SOUFFLE, p_facts="a\n\n").err


def test_a_blank_line_between_rows_of_several_columns_is_skipped(run):
    text = SOUFFLE.replace("x: symbol", "x: symbol, y: number")
    result = run("solve a.dl --format json", a_dl=text, p_facts="a\t1\n \n\nb\t2")
    assert _atoms(result) == ['p("a",1)', 'p("b",2)']


def test_an_empty_program_is_noted(run):
    assert run("solve").err == "note: <stdin> is empty\n"
    assert run("solve a.dusa", a_dusa="").err == "note: a.dusa is empty\n"


def test_the_extension_under_a_compression_chooses_the_format(run):
    assert run("convert a.lp -o b.aspif.gz", a_lp="a.").code == 0
    assert gzip.decompress(Path("b.aspif.gz").read_bytes()).startswith(b"asp 1 0 0")
    Path("notes.gz").touch()
    assert [Path(path).name for path in finding.programs(["."])] == ["a.lp", "b.aspif.gz"]


@pytest.mark.parametrize(
    ("directive", "cause"),
    [
        ('.output q(filename="../q.csv")', "outside the folder"),
        ('.output q(filename="p.csv")', "two outputs"),
        ('.output q(filename="p.facts")', "is an input"),
        ('.output q(filename="missing/q.csv")', "cannot write"),
    ],
)
def test_a_refused_output_leaves_the_whole_folder_as_it_was(run, directive, cause):
    before = {"p.csv": "old\n", "p.facts": "a\n"}
    os.mkdir("out")
    for name, text in before.items():
        Path("out", name).write_text(text)
    result = run("solve a.dl -F out -D out", a_dl=f"{SOUFFLE}.decl q(x: number)\n{directive}\n")
    assert (result.code, cause in result.err) == (2, True)
    assert {path.name: path.read_text() for path in Path("out").iterdir()} == before


def test_an_output_does_not_replace_json_facts(run):
    text = '.decl p(x: number)\n.output p(filename="f.json")\n'
    assert run("convert a.dl -o a.dusa", a_dl=text, f_json="[]").code == 0
    assert "is an input" in run("solve a.dusa -f f.json -D .").err


@pytest.mark.parametrize("dialect", ["dlv", "gringo3"])
def test_json_facts_are_refused_for_an_old_dialect_with_the_true_reason(run, dialect):
    result = run(f"solve a.lp --from {dialect} -f f.json", a_lp="a.", f_json="[]")
    assert f"JSON facts cannot be added to {dialect}" in result.err


@pytest.mark.skipif(os.name != "posix", reason="needs the C locale")
@pytest.mark.parametrize("utf8_mode", ["0", "1"])
def test_odd_paths_work_in_the_c_locale(tmp_path, utf8_mode):
    folder = tmp_path / "é t"
    folder.mkdir()
    (folder / "à b.lp").write_text('#include "ç.lp".', encoding="utf-8")
    (folder / "ç.lp").write_text('p("é").', encoding="utf-8")
    locale = {"LC_ALL": "C", "PYTHONUTF8": utf8_mode, "PYTHONCOERCECLOCALE": "0"}
    places = {"TMPDIR": str(folder), "PYTHONPATH": str(Path(__file__).parents[2])}

    def output(*arguments):
        command, env = [sys.executable, "-m", "fclp", *arguments], os.environ | locale | places
        done = subprocess.run(command, cwd=folder, env=env, capture_output=True, timeout=60)
        assert done.returncode == 0, done.stderr
        return done.stdout.decode()

    output("convert", "à b.lp", "-o", "ö.sm")
    assert 'p("é")' in output("solve", "ö.sm", "--engine", "clingo")
    assert 'q("ü")' in output("solve", "à b.lp", "-a", '{"name": "q", "args": ["ü"]}')
    assert 'q("ü")' in output(
        "solve", "à b.lp", "-a", '{"name": "q", "args": [{"name": "k"}]}', "-c", 'k="ü"'
    )
    assert "equivalent" in output("check", "ö.sm").lower()


@pytest.mark.parametrize("converted", [False, True])
@pytest.mark.parametrize(
    "use",
    [
        lambda program: list(fclp.solve(program)),
        fclp.check,
        lambda program: fclp.convert(program, "asp"),
        lambda program: fclp.convert(program, "aspif"),
        lambda program: fclp.convert(program, "dusa", ground=True),
    ],
    ids=["solve", "check", "asp", "aspif", "ground"],
)
def test_python_says_that_it_reads_no_fact_files(use, converted):
    program = fclp.parse(SOUFFLE)
    if converted:
        program = fclp.parse(fclp.convert(program, "dusa"))
    with pytest.warns(Note, match="no fact file was read for p"):
        use(program)


@pytest.mark.parametrize(
    ("charset", "letter"), [("cp1251", "ж"), ("KOI8-R", "ж"), ("mac-roman", "é")]
)
@pytest.mark.parametrize("way", WAYS)
def test_a_named_character_set_holds_for_every_file(run, way, charset, letter):
    name, text, arguments, others = WAYS[way]
    Path(name).write_bytes(text.replace("é", letter).replace("4 7", "4 6").encode(charset))
    result = run(f"solve {arguments} --format json --engine native --charset {charset}", **others)
    assert _atoms(result) == [f'p "{letter}"' if way == "dusa" else f'p("{letter}")']
    assert "UTF-8" not in result.err


@pytest.mark.parametrize("charset", ["shift_jis", "iso2022_jp", "gbk"])
def test_every_command_takes_a_character_set(run, charset):
    # In Shift JIS, this character ends with the byte of a backslash.
    Path("x.lp").write_bytes('p("表").\n'.encode(charset))
    Path("y.lp").write_text('p("表").\n', encoding="utf-8")
    assert run(f"convert x.lp --to asp --charset {charset}").out == 'p("表").\n'
    assert run(f"check --each x.lp --charset {charset}").code == 0
    result = run(f"check y.lp --against x.lp --charset {charset}")
    assert result.code == 0
    assert f"y.lp is valid UTF-8, so it is read as that and not as {charset}" in result.err


@pytest.mark.parametrize(
    ("data", "option", "message"),
    [
        (b'p("\xe6").', "", "--charset names another"),
        (b'p("\x81").', "", "name its character set with --charset"),
        (b'p("\x98").', "--charset cp1251", "the byte 0x98 is not valid cp1251\n  ┌ x.lp:1:4"),
        *(
            (b"p.", f"--charset={name}", f"there is no character set called '{name}'")
            for name in ("klingon", "hex", "unicode_escape", "")
        ),
    ],
)
def test_trouble_with_a_character_set_is_named(run, data, option, message):
    Path("x.lp").write_bytes(data)
    assert message in run(f"convert x.lp {option}").err


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize("way", [way for way in WAYS if way != "json"])
def test_a_lone_carriage_return_in_a_string_is_data(run, way, engine):
    name, text, arguments, others = WAYS[way]
    Path(name).write_bytes(text.replace("é", "a\rb").replace("4 7", "4 8").encode())
    result = run(f"solve {arguments} --format json --engine {engine}", **others)
    assert _atoms(result) == ['p "a\\rb"' if way == "dusa" else 'p("a\rb")']


@pytest.mark.parametrize(
    ("format", "text"),
    [
        *((format, "% c\rq.\np(1).\rp(2).\n") for format in ("asp", "gringo3", "dlv", "datalog")),
        ("dusa", "# c\rq.\np 1.\rp 2.\n"),
        ("souffle", ".decl p(x: number) .output p // c\rp(3).\np(1).\rp(2).\n"),
        ("aspif", "asp 1 0 0\n10 c\r4 1 q 0\n4 4 p(1) 0\n4 4 p(2)\r0\n0\n"),
    ],
)
def test_a_lone_carriage_return_ends_no_comment_and_parts_tokens(format, text):
    program = fclp.parse(text, format)
    for each in (program, *(fclp.parse(fclp.convert(program, to), to) for to in ("asp", "dusa"))):
        assert [set(solution.atoms) for solution in fclp.solve(each)] == [{"p(1)", "p(2)"}]


def test_a_file_of_carriage_returns_with_one_line_feed_gets_a_note(run):
    Path("x.lp").write_bytes(b"% c\rp.\rq.\n")
    assert "x.lp:1:4: a lone carriage return ends no line here" in run("convert x.lp").err


@pytest.mark.skipif(sys.platform == "win32", reason="there is no /dev/fd")
@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize("fact", ["p(1).", "1 { p(1), p(1) }."], ids=["asp", "gringo3"])
def test_an_included_pipe_is_read_once(run, engine, fact):
    out, into = os.pipe()
    os.write(into, fact.encode())
    os.close(into)
    texts = {"a_lp": '#include "b.lp".', "b_lp": f'#include "/dev/fd/{out}".'}
    result = run(f"solve a.lp --format json --engine {engine}", **texts)
    os.close(out)
    assert _atoms(result) == ["p(1)"]
