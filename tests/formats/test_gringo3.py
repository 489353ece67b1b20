"""gringo 3 and lparse: the models of old programs, and the modern text that they become."""

import re
from pathlib import Path

import pytest

import fclp
from tests.cases import cases
from tests.integration.test_cases import found, recorded, reread

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")

CORPUS = Path(__file__).parents[2] / "corpus"


def old(text, **options):
    return fclp.parse(text, "gringo3", **options)


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize("case", cases("gringo3"))
def test_each_engine_finds_the_recorded_models(case, engine):
    assert found(old(case["program"]), engine=engine) == recorded(case)


@pytest.mark.parametrize("case", cases("gringo3"))
def test_the_modern_text_has_the_recorded_models_in_clingo(case):
    modern = fclp.parse(fclp.convert(old(case["program"]), "asp"), "asp")
    assert found(modern, engine="clingo") == recorded(case)


@pytest.mark.parametrize("case", cases("gringo3"))
def test_a_converted_dusa_file_has_the_recorded_models(case, tmp_path):
    assert found(reread(old(case["program"]), "dusa", tmp_path)) == recorded(case)


@pytest.mark.parametrize("name", ["hanoi", "salesman", "strategic"])
def test_a_corpus_encoding_has_the_models_of_its_modern_twin(name):
    twin = found(fclp.load(CORPUS / f"{name}.lp"), engine="clingo")
    assert twin
    assert found(fclp.load(CORPUS / "gringo3" / f"{name}.lp", format="gringo3")) == twin


def models(text, **options):
    return [" ".join(atoms) for atoms, _ in found(old(text, **options))]


def documented_forms():
    page = (CORPUS.parent / "docs/reference/old-dialects.md").read_text(encoding="utf-8")
    text = page[: page.index("\n## DLV\n")]
    return re.findall(r"^\| `([^`]*)` \| `([^`]*)` \|$", text, re.MULTILINE)


@pytest.mark.parametrize(("before", "after"), documented_forms())
def test_each_old_form_becomes_the_documented_modern_one(before, after):
    assert fclp.convert(old(before), "asp").split() == after.split()


# Recorded from gringo 3.0.3 and clasp 3.3.5.
RECORDED = [
    ("a. q(1..2,1..3). s(X) :- X = [ a : q(Z,_) ]. #hide q/2.", ["a s(6)"]),
    ("a. s(X) :- X = [ a = 1..3 ]. t(X) :- X = [ a = (2;5) ].", ["a s(6) t(7)"]),
    ("q(1..3). s(X) :- X = { 2 > 1 : q(Y) }. #hide q/1.", ["s(3)"]),
    ("p(1,a). p(2,b). x :- p(1..2,a;b). #hide p/2.", [""]),
    ("p(a,1). p(b,2). x :- p(a;b,1..2). #hide p/2.", ["x"]),
    ("a(1;2) | b.", ["a(1) a(2)", "b"]),
    ("a(1..2) | b.", ["a(1) a(2)", "b"]),
    ("n(1..2). #domain n(X). 1 { p(X) : n(X) } 1. #hide n/1.", ["p(1) p(2)"]),
    ("n(1). p(X) :- n(X). #domain m(X). q(X).", ["n(1) p(1)"]),
    ("p(1..3). q. #hide p(X) : X > 1.", ["p(1) q"]),
    ("p(1..3). q. #hide p/1. #show p(1;3).", ["p(1) p(3) q"]),
    ("p(1). q. #hide p(X). #show p/1.", ["q"]),
    ("p. -q(1). #hide. #show.", ["-q(1) p"]),
    ("#external e/0. a :- e, b.", [""]),
    ("#external e/1. n(1). a(X) :- e(X), n(X).", ["a(1) e(1) n(1)", "n(1)"]),
    ("#const r=1..2. p(r). #const n=1. #const n=2. q(n).", ["p(1) p(2) q(1)"]),
    ("a :- [ a = -1 ] -1.", ["", "a"]),
    ("a :- 0 [ not a = -1 ].", [""]),
    ("a :- 1 [ a = -1, b = 1, a = 2 ]. {b}.", [""]),
    ("#even { a, b, c }.", ["", "a b", "a c", "b c"]),
    ("2 #avg [ a=1, b=3, c=5 ] 3.", ["", "a b", "a b c", "a c", "b"]),
    ("{a,b}. x :- not 2 #avg [ a=1, b=3 ] 2.", ["", "a b", "a x", "b x"]),
    (
        'v(a;"s";f(1);g(1,2)). r(X,N) :- v(X), N = { v(Y) : v(Y) : Y > X }. #hide v/1.',
        ['r("s",0) r(a,3) r(f(1),1) r(g(1,2),2)'],
    ),
    ("const n=7. p(n mod 4, n div 2, abs(-n), pow(2,3)). q. hide q.", ["p(3,3,7,8)"]),
    ("p(abs(-1)).", ["p(abs(-1))"]),
]


@pytest.mark.parametrize(("text", "expected"), RECORDED)
def test_the_corners_of_the_language_have_gringo_3s_models(text, expected):
    assert models(text) == expected


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ('a.\n#begin_lua\nx = "%\n#end_lua.', "2:1", "Lua blocks"),
        ("a.\n#base.", "2:1", "#base"),
        ("#cumulative t.", "1:1", "#cumulative"),
        ("#volatile t.", "1:1", "#volatile"),
        ("a. weight a = 2.", "1:4", "weight declaration"),
        ("a :- 1 #avg [ a=1 ].", "1:1", "recursion through #avg"),
        ("b :- a. a :- #odd { b }.", "1:9", "recursion through #odd"),
        ('v(f("s");f(g(1))).\n:- v(X), v(Y), X < Y.', "2:1", "within the arguments"),
        ('v("s";g(1)).\nm(M) :- M = #min [ v(X) = X ].', "2:1", "in #min"),
        ("p(n). #const n=1.", "1:3", "before its #const"),
        ("h :- sum [ a=1 ] 2.", "1:6", "sum stands as a lower bound"),
        ("#const a=3. a. #hide. #show a : b.", "1:23", "names a constant"),
        ("p(#abs(1,2)).", "1:4", r"#abs\(X\)"),
        ("#domain n(1).", "1:9", "must be variables"),
        ("a.\n{ a; b }.", "2:8", "syntax error"),
        ('#include "absent.lp".', "1:1", "was not found"),
    ],
)
def test_what_cannot_be_exact_is_refused_by_name_and_place(text, place, cause):
    with pytest.raises(fclp.Error, match=cause) as caught:
        old(text)
    assert str(caught.value.span) == f"<string>:{place}"


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("p(abs(1)).", "function symbol"),
        ("h :- 1 [ p(1;2;3) ].", "counts once"),
        (":- p(X;Y), lt(X,Y).", "X < Y"),
    ],
)
def test_a_doubtful_reading_is_noted(text, remark):
    with pytest.warns(fclp.notes.Note, match=remark):
        old(text)


@pytest.mark.parametrize("engine", ["native", "clingo"])
def test_a_given_constant_overrides_the_text(engine):
    program = old("#const n=1. p(n).", constants={"n": "#abs(-2)"})
    assert found(program, engine=engine) == [(["p(2)"], [])]


def test_comments_and_variables_stay():
    text = "% Pairs.\n{ p(X) : n(X) : m(X) }.  % Any.\n\n#hide n/1.\n"
    expected = "% Pairs.\n{ p(X) : n(X), m(X) }.  % Any.\n\n#show p/1.\n#show m/1.\n"
    assert fclp.convert(old(text), "asp") == expected


def test_an_included_file_is_read_once_and_after_its_includer(tmp_path):
    (tmp_path / "main.lp").write_text('#include "more.lp". #const n=2.')
    (tmp_path / "more.lp").write_text('#include "main.lp". p(1;n,3).')
    program = fclp.load(tmp_path / "main.lp", format="gringo3")
    assert found(program) == [(["p(1,3)", "p(2,3)"], [])]


def test_the_old_language_is_not_written():
    with pytest.raises(fclp.Error, match="read, but not written"):
        fclp.convert(old("a."), "gringo3")
