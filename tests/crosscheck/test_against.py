import json

import pytest

import fclp
from fclp.errors import InputError
from fclp.notes import Note

QUEENS = """row(1..4).
1 { queen(R,C) : row(C) } 1 :- row(R).
:- queen(R,C), queen(S,C), R < S.
:- queen(R,C), queen(S,D), R < S, S-R = |C-D|.
"""
PORT = """#builtin INT_PLUS plus
line 1. line 2. line 3. line 4.
queen R is? C :- line R, line C.
#forbid queen R is C, queen S is C, R != S.
#forbid queen R is C, queen S is D, R != S, plus R C == plus S D.
"""
DIAGONAL = "#forbid queen R is C, queen S is D, R != S, plus R D == plus S C.\n"


def against(first, second, **options):
    first, second = (fclp.parse(*([p] if isinstance(p, str) else p)) for p in (first, second))
    return fclp.check(first, against=second, **options)


def test_a_port_is_equivalent_on_the_predicates_asked_for():
    report = against(QUEENS, PORT + DIAGONAL, predicates=["queen"])
    assert (report.verdict, [side.models for side in report.sides]) == ("equivalent", [2, 2])


def test_helpers_differ_and_a_note_says_how_to_leave_them_out():
    with pytest.warns(Note, match="add -q queen/2") as notes:
        assert against(QUEENS, PORT + DIAGONAL).verdict == "different"
    assert "row/1" in str(notes[0].message)


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [
        ("{a}. {h(1..30)}. #show a/0.", "{a}.", "equivalent"),
        ("{a}. {h}. #project h/0. #show a/0.", "{a}.", "equivalent"),
        ("{a;b}. #show a/0. :~ b. [1]", "{a}.", "different"),
        ("{a;b}. #show a/0. :~ b. [1]", "{a;c}. #show a/0. :~ not c. [1]", "equivalent"),
        ("{a}. :~ a. [1@1]", "{a}. :~ a. [1@2]", "different"),
        ("{h}. #show. #show a : h.", ("asp 1 0 0\n1 1 1 1 0 0\n4 1 a 1 -1\n0\n",), "equivalent"),
        ("1 {a(1..2)} 1.", "a is {1,2}. h is {1,2}.\n# @show a/1", "equivalent"),
        ("1 {a(1..2)} 1. :~ a(X). [X]", "a is {1,2}.\n# @cost X :- a is X.", "equivalent"),
        ("1 {a(1..2)} 1. :~ a(X). [X]", "a is {1,2}.", "different"),
        ("a(1). :- a(1).", "a is 1. a is 2.", "equivalent"),
        (("p(X) :- e(X). e(1).", "datalog"), (".decl p(x:number)\n.output p\np(2).",), "different"),
    ],
)
@pytest.mark.filterwarnings("ignore::fclp.notes.Note")
def test_programs_are_compared_as_sets_with_costs(first, second, verdict):
    assert against(first, second).verdict == verdict
    assert against(second, first).verdict == verdict


@pytest.mark.parametrize(
    ("second", "predicates", "message"),
    [
        ("b is 1.", (), "share no shown predicate\n.* shows a/1; .* shows b/1"),
        ("a 1 is tt.", (), "share no shown predicate"),
        ("a(1). #show.", (), "shows nothing"),
        ("a(2).", ["b"], "-q b names no predicate that both"),
        ("a(2). b.", ["a", "b"], "-q b names no predicate that both"),
        ("a(2).", ["a/2"], "-q a/2 names no predicate that both"),
    ],
)
def test_a_comparison_of_nothing_is_refused(second, predicates, message):
    with pytest.raises(InputError, match=message):
        against("a(1).", second, predicates=predicates)


@pytest.mark.parametrize("swap", [False, True])
def test_samples_find_a_difference_among_too_many_models(swap):
    facts = " ".join(f"n {n}." for n in range(1, 41))
    port = f"{facts} c X is {{ 1, 2 }} :- n X.\n#forbid c 7 is 1, c 33 is 2."
    programs = ["1 {c(X,1..2)} 1 :- X = 1..40.", port]
    report = against(*programs[:: -1 if swap else 1], predicates=["c"], limit=3, method="models")
    assert report.verdict == "different"
    assert {"c(7,1)", "c(33,2)"} <= set(report.witness.atoms)
    assert report.witness.breach.violated[0].line == 2
    programs[0] += ":- c(7,1), c(33,2)."
    report = against(*programs[:: -1 if swap else 1], predicates=["c"], limit=3, method="models")
    assert report.verdict == "inconclusive"
    assert [(s.sampled, s.verified, s.undecided) for s in report.sides] == [(20, 20, 0)] * 2


def test_a_sample_is_verified_with_its_costs():
    program = "{p(1..40)}. :~ p(X). [-X,X]"
    assert against(program, program, limit=1, method="models").verdict == "inconclusive"
    assert (
        against(program, program + " :~ p(3), p(40). [1]", limit=1, method="models").verdict
        == "different"
    )


def test_shrinking_keeps_the_reason_for_the_difference():
    first = "{a;b;c}. d :- c. :- a, b. :- c, not a."
    report = against(first, "{a;b;c}. d :- c. :- c, not a.", shrink=True)
    one, other = (each["text"] for each in json.loads(report.json())["shrunk"])
    assert (one, other) == ("{a;b}. :- a, b.\n", "{a;b}.\n")
    assert "a minimal program" in report.text()


@pytest.mark.parametrize(("query", "verdict"), [("p", "different"), ("p/1", "equivalent")])
def test_a_name_means_every_arity_of_shown_terms_too(query, verdict):
    terms = "q(p(1,2)). q(p(1)). #show. #show X : q(X)."
    assert against(terms, "p(1).", predicates=[query]).verdict == verdict


def test_a_shown_constant_is_its_value():
    assert against("#const c=d. #show c.", "d.").verdict == "equivalent"
    first = fclp.parse("#show c.", constants={"c": "d"})
    assert fclp.check(first, against=fclp.parse("d.")).verdict == "equivalent"


def test_samples_are_verified_with_costs_past_32_bits():
    vast, small = (f"{{p(1..30)}}. :~ p(X). [{weight},X]" for weight in (2000000000, 1))
    report = against(vast, "{p(1..30)}. :~ p(X). [1000000000,X,(1;2)]", limit=1, method="models")
    assert report.verdict == "inconclusive"
    assert [(side.verified, side.undecided) for side in report.sides] == [(20, 0)] * 2
    assert against(vast, small, limit=1, method="models").verdict == "different"
