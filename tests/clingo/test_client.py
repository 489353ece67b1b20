import subprocess
import sys
import warnings

import pytest

from fclp.clingo import client
from fclp.clingo.messages import MAX_NOTES
from fclp.errors import InputError, Source
from fclp.notes import Note
from fclp.terms import Fn
from tests.cases import cases

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")


def solve(text, *constants, **options):
    return client.solve_text([Source("x.lp", text)], constants, options=client.Options(**options))


def atoms(models):
    return sorted(sorted(model.atoms) for model in models)


def file(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return Source(str(path), text, str(path))


def assert_matches(models, case):
    found = [(sorted(m.atoms), [m.costs[p] for p in sorted(m.costs, reverse=True)]) for m in models]
    costs = case.get("costs", [[]] * len(case["models"]))
    assert sorted(found) == sorted(zip(map(sorted, case["models"]), costs, strict=True))


@pytest.mark.parametrize("case", cases("asp", "models"))
def test_text_has_the_recorded_models(case):
    assert_matches(solve(case["program"]), case)


@pytest.mark.parametrize("case", cases("asp", "models"))
def test_grounding_keeps_the_recorded_models(case):
    assert_matches(
        client.solve_aspif(client.ground([Source("x", case["program"])]).aspif.text), case
    )


@pytest.mark.parametrize("case", [c for c in cases("aspif", "models") if "loses" not in c.id])
def test_aspif_has_the_recorded_models(case):
    assert_matches(client.solve_aspif(case["program"]), case)


@pytest.mark.parametrize("case", cases("smodels", "models"))
def test_smodels_has_the_recorded_models(case):
    assert_matches(client.solve_smodels(case["program"]), case)


def test_an_aspif_name_need_not_be_a_term():
    assert atoms(client.solve_aspif("asp 1 0 0\n4 6 Né (x 0\n0\n")) == [["Né (x"]]


@pytest.mark.parametrize(
    ("run", "text"),
    [(client.solve_aspif, "asp 1 0 0\n1 0 2 1\n0"), (client.solve_smodels, "1 2 x")],
)
def test_a_broken_ground_program_is_refused(run, text):
    with pytest.raises(InputError):
        list(run(text))


def test_hidden_atoms_have_names():
    grounded = client.ground([Source("x", 'f(1). {a}. -b("é") :- a. #show a/0.')])
    assert set(grounded.names.values()) == {Fn("f", (1,)), Fn("a"), Fn("-b", ("é",))}
    chosen = next(atom for atom, name in grounded.names.items() if name == Fn("a"))
    assert f"\n1 1 1 {chosen} 0 0\n" in grounded.aspif.text


@pytest.mark.parametrize(
    ("text", "cause", "line", "column"),
    [
        ("p(X) :- not q(X).", "X is unsafe", 1, 3),
        ("a.\np(Y,X).", "Y is unsafe, and so is X", 2, 3),
        ("p(1..X).", "X is unsafe", 1, 6),
        ("p(_).", "_ is unsafe", 1, 3),
        ('p("éé") :- q r.', "unexpected 'r'", 1, 14),
        ("a.\nb\n\n", "ends inside a statement", 2, 2),
        ("a($).", "unexpected '$'", 1, 3),
        ("asp 1 0 0\n0\n", "unexpected '1'", 1, 5),
        ("café.", "é cannot be part of a name", 1, 4),
        ("a \u2190 b.", "leftwards arrow", 1, 3),
        ("a.\u00a0b.", "no-break space", 1, 3),
        ('p("a\0").', "U+0000", 1, 5),
        ('p("é\\t").', "unknown escape", 1, 5),
        ('p("é).\nq.', "not closed", 1, 3),
        ("a. %* %* *% é", "never closed", 1, 4),
        ("p(2147483648).", "32 bits", 1, 3),
        ("p(-2147483649).", "32 bits", 1, 4),
        ("p(0xFFFFFFFF).", "32 bits", 1, 3),
        pytest.param(f"p({'9' * 5000}).", "32 bits", 1, 3, id="long"),
        pytest.param(f"{'f(' * 100_000}a{')' * 100_000}.", "nested", 1, 40_002, id="deep"),
        ("#script (python)\nprint('é\"')\n#end.", "scripts", 1, 1),
        ("p(@f(1)).", "@f", 1, 3),
        ("p(|@f|).", "@f", 1, 4),
        (":~ a. [@f@1]", "@f", 1, 8),
        ("#theory t { }.", "theory atoms have no finite-choice meaning", 1, 1),
        ("a :- not &d { 1 }.", "theory atoms", 1, 10),
        ("#include <incmode>.", "incmode", 1, 1),
        ("a.\n#program step(t).", "part step", 2, 1),
        ("#program base(t).", "base with parameters", 1, 1),
        ('#include "nowhere.lp".', "not found", 1, 1),
        ('a :- #include "x". b.', "unexpected #include", 1, 6),
        ("#const a=1.\n#const a=2.", "redefinition", 2, 1),
    ],
)
def test_bad_text_is_refused_at_its_place(text, cause, line, column):
    with pytest.raises(InputError) as caught:
        client.ground(
            [Source("first.lp", "z.\n\nzz."), Source("x.lp", text), Source("last.lp", "y.")]
        )
    assert cause in caught.value.message
    assert str(caught.value.span) == f"x.lp:{line}:{column}"


@pytest.mark.parametrize(
    ("text", "model"),
    [
        ("\ufeffa.", ["a"]),
        ('#!/usr/bin/env é\na. % é #script @f\n%* é %* " *% % *%\n *%', ["a"]),
        ('p("@f &a #script 99999999999 %*").', ['p("@f &a #script 99999999999 %*")']),
        ("p(-2147483648,2147483647,a12345678901).", ["p(-2147483648,2147483647,a12345678901)"]),
        ("#const k=3. p(6&k, |-6| & k). :~ p(X,_). [|X|@k] #minimize{1 @ k}.", ["p(2,2)"]),
        ("#program base. a.", ["a"]),
        ("", []),
    ],
)
def test_text_that_only_looks_bad_is_read(text, model):
    assert atoms(solve(text)) == [model]


def test_terms_may_be_deep():
    atom = f"{'f(' * 19_000}a{')' * 19_000}"
    assert atoms(solve(atom + ".")) == [[atom]]


def test_a_constant_overrides_the_program():
    assert atoms(solve("#const n=1. p(n,s).", "n=1+2", 's="a. b"')) == [['p(3,"a. b")']]


@pytest.mark.parametrize("constant", ["n", "N=1", "n=", "n=1. a", "n=f(", "n=é", "n=4294967296"])
def test_a_bad_constant_is_refused(constant):
    with pytest.raises(InputError) as caught:
        list(solve("p(n).", constant))
    assert caught.value.span.source.text == constant


def test_includes_are_relative_to_their_file_and_read_once(tmp_path):
    file(tmp_path / "lib" / "one.lp", '#include "two.lp". #const n=1. a.')
    file(tmp_path / "lib" / "two.lp", '\ufeff#include "../main.lp".\r\n#include "one.lp". b.')
    main = file(tmp_path / "main.lp", '#include "lib/one.lp". c(n).')
    assert atoms(client.solve_text([main, main])) == [["a", "b", "c(1)"]]


@pytest.mark.parametrize("text", ["a.\nbé.", "a.\np(X).", "a.\n#script (lua) #end."])
def test_an_error_in_an_included_file_names_that_file(tmp_path, text):
    included = file(tmp_path / "part.lp", text)
    with pytest.raises(InputError) as caught:
        client.ground([file(tmp_path / "main.lp", '#include "part.lp".')])
    assert (caught.value.span.source.name, caught.value.span.line) == (included.name, 2)


def test_damaged_utf_8_in_an_included_file_is_located(tmp_path):
    (tmp_path / "part.lp").write_bytes(b'% \xc3\xa9\r\np("\xe9").')
    with pytest.raises(InputError, match="0xE9 is not valid UTF-8") as caught:
        client.ground([file(tmp_path / "main.lp", '#include "part.lp".')])
    assert str(caught.value.span).endswith("part.lp:2:4")


def test_remarks_become_a_few_located_notes():
    text = "p(1..5000).\nq(X/0) :- p(X).\n" + "".join(f"a :- b{i}.\n" for i in range(50))
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", Note)
        list(solve(text))
    assert len(notes) == MAX_NOTES + 1
    assert "x.lp:3:6: atom does not occur in any rule head: b0" in [str(n.message) for n in notes]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"project": True}, [[], ["a"]]),
        ({"seed": 7}, [[], [], ["a"], ["a"]]),
    ],
)
def test_options_reach_clingo(options, expected):
    assert atoms(solve("{a;b}. #show a/0.", **options)) == expected


def test_the_parent_never_imports_clingo():
    script = (
        "import sys; from fclp.clingo import client; from fclp.errors import Source;"
        "print(len(list(client.solve_text([Source('x', '{a}.')]))), 'clingo' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-X", "dev", "-c", script], capture_output=True)
    assert (done.stdout.split(), done.stderr) == ([b"2", b"False"], b"")


def test_weights_that_overflow_are_refused():
    with pytest.raises(InputError, match="32 bits"):
        list(solve("{b;c}. a :- #sum { 2147483647,1 : b; 2147483647,2 : c } > 5."))
