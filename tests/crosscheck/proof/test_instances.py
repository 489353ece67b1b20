import json

import pytest

import fclp
from fclp.errors import InputError

GRAPHS = {"inputs": ["node/1,edge/2"], "domain": 4}
CHOICE = """1 { colour(X,1..3) } 1 :- node(X).
:- edge(X,Y), colour(X,C), colour(Y,C).
#show colour/2.
"""
NEGATION = """colour(X,C) :- node(X), C = 1..3, not other(X,C).
other(X,C) :- colour(X,D), C = 1..3, C != D.
edge(X,Y) :- edge(Y,X).
:- edge(X,Y), X <= Y, colour(X,C), colour(Y,C).
#show colour/2.
"""
PORT = """colour X is { 1, 2, 3 } :- node X.
#forbid edge X Y, colour X is C, colour Y is C.
"""
REACH = "r(1). r(Y) :- r(X), edge(X,Y). far(X) :- node(X), not r(X). #show far/1."


def compared(first, second, **options):
    other = second and fclp.parse(second)
    return fclp.check(fclp.parse(first), against=other, time_limit=20, **GRAPHS | options)


@pytest.mark.parametrize("other", [NEGATION, PORT])
def test_two_encodings_agree_on_every_graph(other):
    report = compared(CHOICE, other, predicates=["colour"])
    assert (report.verdict, report.instance) == ("equivalent", None)
    assert "on every instance of node/1, edge/2 over 1 to 4" in report.text()


@pytest.mark.parametrize(
    "encoding",
    [CHOICE, NEGATION, PORT, REACH, "n(N) :- N = #count { X : node(X), not edge(X,X) }."],
)
def test_an_encoding_and_its_conversion_agree_on_every_graph(encoding):
    assert compared(encoding, None).verdict == "equivalent"


def test_a_difference_comes_with_a_smallest_instance_that_shows_it():
    loops_allowed = NEGATION.replace("<=", "<")
    report = compared(CHOICE, loops_allowed)
    assert report.instance in [(f"node({n})", f"edge({n},{n})") for n in range(1, 5)]
    assert json.loads(report.json())["instances"]["smallest"]
    facts = " ".join(f"{fact}." for fact in report.instance)
    assert f"A smallest instance:\n  {facts}\n" in report.text()
    first, second = (fclp.parse(text + facts) for text in (CHOICE, loops_allowed))
    assert fclp.check(first, against=second, method="models").verdict == "different"


def test_a_difference_that_needs_a_long_path_needs_a_large_enough_domain():
    near = "r(1). r(Y) :- edge(1,Y). r(Z) :- edge(1,Y), edge(Y,Z)."
    near += "far(X) :- node(X), not r(X). #show far/1."
    assert compared(REACH, near, domain=3).verdict == "equivalent"
    assert len(compared(REACH, near).instance) == 4  # Three edges, and the node at their end.


def test_models_of_different_instances_do_not_stand_in_for_each_other():
    first, second = "a :- node(1). #show a/0.", "a :- node(2). #show a/0."
    assert compared(first, second, inputs=["node/1"]).instance in [("node(1)",), ("node(2)",)]


def test_the_empty_instance_can_be_the_smallest():
    report = compared("a :- not node(1). #show a/0.", "a :- node(2). #show a/0.", inputs=["node/1"])
    assert report.instance == ()
    assert "% no facts" in report.text()


@pytest.mark.parametrize(
    ("encoding", "options", "cause"),
    [
        (CHOICE, {"inputs": ["node"]}, "'node' is no input predicate"),
        (CHOICE, {"inputs": ["nodes/1"]}, "nodes/1, which no program mentions"),
        (CHOICE, {"domain": None}, "go together"),
        (CHOICE, {"domain": 0}, "1 or more"),
        (CHOICE, {"domain": 101}, "more than 10,000 facts"),
        (CHOICE, {"method": "models"}, "takes none of"),
        (CHOICE + "#external x(X) : node(X). [true]", {}, "no #external that is true"),
        ("asp 1 0 0\n4 1 a 0\n0\n", {}, "this one is aspif"),
    ],
)
def test_what_cannot_be_compared_is_refused(encoding, options, cause):
    with pytest.raises(InputError, match=cause):
        compared(encoding, encoding, **options)
