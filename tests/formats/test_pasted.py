"""Characters that come with a program copied from a paper."""

import unicodedata

import pytest

import fclp
from fclp.cli.facts import with_facts
from fclp.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")

PROGRAMS = {
    "asp": 'q(1). p(X,"a") :- q(X), not r(X), X != 2-1.',
    "gringo3": '#hide q/1. p(X,"a") :- q(X), not r(X), X != 2-1.',
    "dlv": 'y(1) v z. p(X,"a") :- q(X), not r(X), X != 1, -s.',
    "datalog": 'p(X,"a") :- q(X), not r(X), X != 2-1. ?- p(X,Y).',
    "dusa": 'q 1. p X "a" :- q X, X != -1.',
    "souffle": '.decl q(x:number) .decl p(x:number,y:symbol)\np(X,"a") :- q(X), !q(2-X), X != 1.',
}
# What was meant, what stands there, and what the help must say.
PASTED = [
    ('"a"', "\u201ca\u201d", '"'),
    ('"a"', '"a\u201d', '"'),
    ('"a"', "\u2018a\u2019", '"'),
    (":-", "\u2190", "':-'"),
    ("!=", "\u2260", "'!='"),
    (" != ", " != \u2212", "'-'"),
    (":- ", ":- \u00ac", None),
    (":- ", ":-\u00a0", "plain space"),
    (":- ", ":- \u200b", "delete"),
    (":- q", ":- q\ufb01", "'fi'"),
]
NEGATION = {"souffle": "'!'", "dusa": "no negation"}


def assert_named(error, pasted, advice):
    character = next(c for c in pasted if not c.isascii())
    assert unicodedata.name(character).lower() in error.message
    assert error.span.text.startswith(character)
    assert advice in error.help


@pytest.mark.parametrize("told", [True, False], ids=["--from", "detected"])
@pytest.mark.parametrize(("meant", "pasted", "advice"), PASTED, ids=ascii)
@pytest.mark.parametrize("format", PROGRAMS)
def test_the_error_names_the_character_and_what_to_type(format, meant, pasted, advice, told):
    text = PROGRAMS[format].replace(meant, pasted)
    if format == "dusa" and "\u00a0" in pasted:  # Dusa takes it for a space.
        assert fclp.convert(fclp.parse(text), "dusa") == 'q 1.\np X "a" :- q X, X != -1.\n'
        return
    with pytest.raises(InputError) as raised:
        fclp.parse(text, format if told else None)
    assert_named(raised.value, pasted, advice or NEGATION.get(format, "'not'"))


@pytest.mark.parametrize(
    ("format", "text", "advice"),
    [
        ("aspif", "asp 1 0 0\n1 0 1 1 0 1 \u22122\n0\n", "'-'"),
        ("aspif", "\u200basp 1 0 0\n0\n", "delete"),
        ("smodels", "0\n0\nB+\n0\nB\u2212\n0\n1\n", "'-'"),
    ],
)
def test_so_it_does_among_numbers(format, text, advice):
    with pytest.raises(InputError) as raised:
        fclp.parse(text, format)
    assert_named(raised.value, text, advice)


@pytest.mark.parametrize(
    ("fact", "advice"),
    [("{\u201cname\u201d: 1}", '"'), ('{"name": "p", "args": [\u22121]}', "'-'")],
)
def test_so_it_does_in_json(fact, advice):
    with pytest.raises(InputError) as raised:
        with_facts(fclp.parse("a.", "dusa"), [], [fact])
    assert_named(raised.value, fact, advice)


def test_so_it_does_in_a_constant():
    with pytest.raises(InputError) as raised:
        fclp.parse("p(n).", "asp", constants={"n": "\u22121"})
    assert_named(raised.value, "\u2212", "'-'")


@pytest.mark.parametrize("text", ["asp\u00a01 0 0\n0\n", "a\u00a0v b. c(1,2)."])
def test_a_space_that_makes_a_text_pass_for_dusa_is_named(text):
    with pytest.raises(InputError, match="no-break space"):
        fclp.parse(text)
