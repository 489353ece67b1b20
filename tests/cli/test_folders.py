from pathlib import Path

import pytest

from fclp.cli import run

PROGRAM = """.type L = [head: symbol, tail: L]
.type T = Leaf {} | Pair {n: number, l: L}
.decl In(n: number, t: T)
.input In
.decl Skip(n: number, why: symbol)
.input Skip(filename="skip.txt", delimiter=",", headers=true)
.decl Out(n: number, t: T)
.output Out(headers=true)
.printsize In
Out(n + 1, t) :- In(n, t), !Skip(n, _), n < 10.
"""
OUT = "n\tt\n-2\t$Leaf\n2\t$Pair(7, [a b, [c, nil]])\n"


@pytest.fixture(autouse=True)
def folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("facts").mkdir()
    Path("out").mkdir()
    Path("p.dl").write_text(PROGRAM)
    Path("facts/In.facts").write_text('1\t$Pair(7,[a b, ["c",nil]])\n2\t$Leaf\n-3\t$Leaf\n')
    Path("facts/skip.txt").write_text("n,why\n2,odd one\n")


@pytest.mark.parametrize("engine", ["native", "clingo"])
def test_facts_are_read_and_results_written_as_souffle_does(engine, capsys):
    assert run(["solve", "p.dl", "-F", "facts", "-D", "out", "--engine", engine]) == 0
    assert capsys.readouterr().out == "In\t3\n"
    assert [(f.name, f.read_text()) for f in Path("out").iterdir()] == [("Out.csv", OUT)]


@pytest.mark.parametrize("name", ["q.dusa", "q.dl"])
@pytest.mark.parametrize("early", [True, False])
def test_a_converted_file_keeps_its_directives(name, early):
    facts = ["-F", "facts"]
    target = "dusa" if name == "q.dusa" else "souffle"
    assert run(["convert", "p.dl", "--to", target, "-o", name, *facts * early]) == 0
    assert run(["solve", name, "-D", "out", *facts * (not early)]) == 0
    assert Path("out/Out.csv").read_text() == OUT


def test_without_a_folder_the_output_relations_are_printed(capsys):
    assert run(["solve", "p.dl", "-F", "facts"]) == 0
    assert capsys.readouterr().out.split("\n")[1:3] == [
        'Out(-2,Leaf) Out(2,Pair(7,("a b",("c",nil))))',
        "Count: In 3",
    ]


@pytest.mark.parametrize(
    ("row", "words", "column"),
    [
        ("1", "has 1 column, and In needs 2", 1),
        ("x\t$Leaf", "column 1 of In must have the type number", 1),
        ("2147483648\t$Leaf", "must lie between", 1),
        ("1\t$Pair(1, [a])", "column 2 of In must have the type T", 3),
    ],
)
def test_a_bad_row_is_located(row, words, column, capsys):
    Path("facts/In.facts").write_text(f"1\t$Leaf\n{row}\n")
    assert run(["solve", "p.dl", "-F", "facts"]) == 2
    error = capsys.readouterr().err
    assert words in error
    assert f"In.facts:2:{column}" in error


@pytest.mark.parametrize(
    ("options", "rows", "noted"),
    [
        ("", "1\ta\t\n2\tb\t\n", False),
        ("", "1\ta\tx\n2\tb\ty\tz\n", True),
        ("", "\t\n1\ta\n\t\t\n2\tb\n\t\n", False),
        ('(delimiter=";")', "1;a;\n;;\n2;b;\n", False),
        (r'(delimiter="\\t")', "1\ta\n2\tb\n", False),
    ],
)
def test_spare_columns_and_rows_of_separators_are_passed_over(options, rows, noted, run):
    text = f".decl e(x: number, y: symbol)\n.input e{options}\n.output e"
    code, out, err = run("solve a.dl", a_dl=text, e_facts=rows)
    assert (code, out.split("\n")[1]) == (0, 'e(1,"a") e(2,"b")')
    assert ("e.facts:1:1: e has 2 columns, so the rest of a row is ignored" in err) == noted


def test_separators_alone_are_a_row_where_every_column_is_a_symbol(run):
    text = ".decl e(x: symbol, y: symbol)\n.input e\n.output e"
    assert 'e("","") e("a","b")' in run("solve a.dl", a_dl=text, e_facts="a\tb\t\n\t\t\n").out


def test_a_missing_file_points_at_its_directive(capsys):
    assert run(["solve", "p.dl"]) == 2
    assert "p.dl:4:1" in capsys.readouterr().err


def test_a_dash_prints_framed_tables(capsys):
    Path("q.dl").write_text('.decl p(a: symbol) .output p p("b").')
    assert run(["solve", "q.dl", "-D", "-"]) == 0
    assert capsys.readouterr().out.split() == ["-" * 15, "p", "a", "=" * 15, "b", "=" * 15]


def test_inputs_that_were_not_read_get_a_note(capsys):
    assert run(["convert", "p.dl", "-o", "q.dusa"]) == 0
    for command in (["solve", "q.dusa"], ["convert", "p.dl", "--to", "asp"]):
        assert run(command) == 0
        assert "no fact file was read for In, Skip" in capsys.readouterr().err


def test_a_program_and_its_conversion_are_compared_on_the_same_usual_facts(run):
    text = ".decl e(x: number)\n.input e\n.decl p(x: number)\n.output p\np(X) :- e(X)."
    assert run("convert a.dl -o a.dusa", a_dl=text, e_facts="1\n").code == 0
    for line in ("check a.dl --against a.dusa", "check a.dusa --against a.dl"):
        code, _, err = run(line)
        assert (code, err) == (0, "")
