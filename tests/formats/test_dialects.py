import warnings

import pytest

import fclp
from fclp.errors import Source
from fclp.pipeline import load


def read(files, constants=None):
    with warnings.catch_warnings(record=True, action="always") as notes:
        program = load.read([Source(*file) for file in files.items()], None, constants)
    return program.format, [str(note.message) for note in notes]


@pytest.mark.parametrize(
    ("name", "text", "format"),
    [
        ("x.lp", "a v b.", "dlv"),
        ("x.dl", "a v b.", "dlv"),
        ("<stdin>", "p(1) v p(2).", "dlv"),
        ("x.lp", "a | b. :~ a. [1:2]", "dlv"),
        ("x.lp", "#maxint = 2. n(X) :- #int(X).", "dlv"),
        ("x.dl", "a :- not b. b :- not a.\na?", "dlv"),
        ("x.lp", "1 { a, b } 1.", "gringo3"),
        ("x.lp", "p(1,2). #hide.", "gringo3"),
        ("x.lp", "a. hide a.", "gringo3"),
        ("x.lp", "const n = 3. p(1..n).", "gringo3"),
    ],
)
def test_what_only_an_old_dialect_accepts_is_read_so_with_one_note(name, text, format):
    found, (note,) = read({name: text})
    assert found == format
    assert note.startswith(f"{name} is read as {format}")


@pytest.mark.parametrize(
    ("name", "text", "format"),
    [
        ("x.lp", "a | b. d(Z) :- n(X), Z = X - 1, X <> 2.", "asp"),
        ("x.lp", "% a v b\np(1;2). q :- p(1;3).", "asp"),
        ("x.dlv", "a | b. d(Z) :- n(X), Z = X - 1.", "dlv"),
        ("x.dl", "p(1). q(X) :- p(X). q(X)?", "datalog"),
        ("x.dusa", "a v b.", "dusa"),
        ("<stdin>", "edge u v w.", "dusa"),
    ],
)
def test_a_text_that_its_usual_reader_accepts_keeps_its_format(name, text, format):
    assert read({name: text}) == (format, [])


@pytest.mark.parametrize("name", ["e.lp", "e.dlv"])
def test_an_old_encoding_takes_its_instance_and_constants(name):
    files = {name: "a(X) v b(X) :- n(X,_), #int(X).", "i.lp": "n(1,2)."}
    assert read(files, {"maxint": 1})[0] == "dlv"


@pytest.mark.parametrize(
    ("name", "text", "cause", "place"),
    [
        ("x.lp", "{ a, b }.\nc :- d e.", "unexpected 'e'", "2:8"),
        ("x.lp", "p(1,2) v q. :~ q. [1:1]\nc :- ,", "unexpected ','", "2:6"),
        ("x.lp", "n(X) :- #int(X).", "no largest one", "1:9"),
        ("x.lp", "#cumulative t. a(t).", "iclingo|incremental", "1:1"),
        ("x.lp", "#program step(t). a(t).", "program part", "1:1"),
        ("x.dl", "p(X) :- !q(X).", "X", "1:3"),
        ("x.dl", "a :- not b. b :- not a.", "not stratified", "1:10"),
        ("<stdin>", "p(X) :- q(Y).\nq 1.", "X", "1:3"),
    ],
)
def test_the_error_is_that_of_the_reader_that_got_furthest(name, text, cause, place):
    with pytest.raises(fclp.Error) as caught:
        read({name: text})
    assert caught.match(cause)
    assert str(caught.value.span) == f"{name}:{place}"


@pytest.mark.parametrize("format", ["dlv", "gringo3"])
def test_an_old_dialect_is_not_written(format):
    with pytest.raises(fclp.Error, match="not written"):
        fclp.convert(fclp.parse("a."), format)


@pytest.mark.parametrize(
    ("files", "constants", "cause"),
    [
        ({"x.lp": "p(1,2;3,4). q(n)."}, {"n": "1..2"}, "an interval"),
        ({"x.lp": "p(1,2;3,4). q(n)."}, {"n": "#abs(-2)"}, "unexpected '#abs'"),
        ({"x.lp": "p(n,m)."}, {"n": "m", "m": "n"}, "cyclic"),
        ({"x.lp": "#const n=1. [override]\np(n)."}, {"n": 2}, "redefinition"),
        ({"e.lp": "#const n=1. p(1,2;3,n).", "i.lp": "#const n=2."}, None, "redefinition"),
        ({"e.lp": "#const n=1. p(1,2;3,n).", "i.lp": "#const n=2."}, {"m": 1}, "redefinition"),
        ({"x.dl": "p(n). p(X)?"}, {"n": 2}, "this program is datalog"),
    ],
)
def test_a_fault_outside_a_text_does_not_change_its_format(files, constants, cause):
    with pytest.raises(fclp.Error, match=cause):
        read(files, constants)


def test_a_bad_constant_beside_an_old_dialect_gets_that_dialects_error():
    with pytest.raises(fclp.Error, match="maxint must be an integer"):
        read({"x.lp": "a v b."}, {"maxint": "a"})


def test_a_text_that_defines_a_constant_twice_is_gringo_3():
    assert read({"x.lp": "#const n=1. #const n=2. p(n)."})[0] == "gringo3"


def test_a_constant_that_is_set_to_itself_is_a_plain_name_in_gringo_3():
    program = fclp.parse("#const n=1. p(n).", "gringo3", constants={"n": "n"})
    assert [solution.atoms for solution in fclp.solve(program, engine="native")] == [("p(n)",)]


def test_an_instance_cannot_undo_a_constant_of_a_converted_encoding():
    encoding = fclp.convert(fclp.parse("#const n=1. p(n,X) :- q(X)."))
    with pytest.raises(fclp.Error, match="-c n=n belongs to the conversion"):
        read({"e.dusa": encoding, "i.lp": "q(1)."}, {"n": "n"})
