from collections import Counter

import pytest

import fclp
from fclp.crosscheck.models import EVERYTHING
from fclp.crosscheck.proof.equivalence import prove
from fclp.crosscheck.proof.simplification import Simplified
from fclp.limits import Deadline
from fclp.pipeline import routes
from tests.support.program_pairs import judged


def proved(first, second, counting=False, seconds=30):
    programs = [routes.to_ground(fclp.parse(text, "asp")) for text in (first, second)]
    return prove(*(Simplified(p, EVERYTHING) for p in programs), counting, Deadline(seconds))


def test_the_proof_agrees_with_the_definition_on_random_pairs():
    verdicts = Counter(map(judged, range(150)))
    assert verdicts["equivalent", "equivalent"] > 50
    assert verdicts["different", "different"] > 25
    assert verdicts["equivalent", "different"] > 5


GRAPH = "n(1..9). { e(X,Y) } :- n(X), n(Y). #show e/2. "
REACH = "r(1). r(Y) :- r(X), e(X,Y). :- n(X), not r(X). "


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("{ p(1..70) }.", "p(X) :- X = 1..70, not q(X). q(X) :- X = 1..70, not p(X). #show p/1."),
        ("{ p(1..70) }.", "p(X) ; q(X) :- X = 1..70. #show p/1."),
        ("{ p(1..30) } 1.", "{ p(1..30) }. :- p(X), p(Y), X < Y."),
        (GRAPH + REACH, GRAPH + REACH + "r(Z) :- r(X), e(X,Y), e(Y,Z)."),
        ("{ p(1..70) }. :~ p(X). [X,X]", "{ p(1..70) }. :~ not p(X), X = 1..70. [-X,X] :~. [2485]"),
        ("a ; b. a :- b. b :- a.", "a. b."),
        # The hidden atoms have one name and opposite meanings.
        (
            "{ a }. h :- a. b :- h. #show a/0. #show b/0.",
            "{ a }. h :- not a. b :- not h. #show a/0. #show b/0.",
        ),
    ],
)
def test_rewrites_are_proved_with_their_number_of_models(first, second):
    result = proved(first, second, counting=True)
    assert (result.difference, result.obstacle) == (None, None)


@pytest.mark.parametrize(
    ("first", "second", "atoms", "costs"),
    [
        ("{ c }. a :- c. a :- b. b :- a.", "{ c }. a :- c. a :- not not b. b :- a.", "a b", {}),
        ("a :- not b. b :- not a. a :- b. b :- a.", "a ; b. a :- b. b :- a.", "a b", {}),
        ("{ a }. :- a.", "{ a }.", "a", {}),
        (
            "{ a }. :- a. :~ not a. [1]",
            "{ a }. :- a. :~ not a. [1] {b}. :~ b. [2] #show a/0.",
            "",
            {0: 3},
        ),
    ],
)
def test_the_one_model_that_the_first_program_lacks_is_found(first, second, atoms, costs):
    assert proved(first, second).difference == ((frozenset(atoms.split()), costs), (0, 1))
    assert proved(second, first).difference == ((frozenset(atoms.split()), costs), (1, 0))


def test_a_hidden_choice_changes_the_count_and_not_the_set():
    programs = "{ a }.", "{ a }. { h } :- a. #show a/0."
    assert proved(*programs).difference is proved(*programs).obstacle is None
    assert proved(*programs, counting=True).difference == (({"a"}, {}), (1, 2))


def test_hidden_choices_that_match_nothing_leave_the_count_open():
    result = proved("{ a; g }. #show a/0.", "{ a; h }. #show a/0.", counting=True)
    assert result.difference is None
    assert "hidden choices may repeat a model" in result.obstacle


def test_a_proof_that_runs_out_of_time_names_what_is_unmatched():
    pigeons = "1 { in(P,1..13) } 1 :- P = 1..14. :- in(P,H), in(Q,H), P < Q. { a }."
    result = proved(pigeons, pigeons + ":- a.", seconds=1)
    assert (result.difference, result.left, result.unmatched) == (None, 1, ((1, ":- a."),))
    assert "time limit" in result.obstacle
