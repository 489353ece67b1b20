"""A conversion has no premise that tests nothing, and its helpers' names tell them apart."""

import pytest

from tests.support.asp_to_choice_judges import by_clingo, by_translation, converted

pytestmark = pytest.mark.filterwarnings("ignore")

INSTANCE = 'w(1). w(2). w(a). w("s"). w("t"). w(0).\n'


@pytest.mark.parametrize(
    ("text", "tests"),
    [
        ("n(1;2). #sum { X,X : p(X) : n(X) } 2.", 0),
        ("#sum { X,X : p(X) : w(X) } 2.", 1),
        ("#sum { 2*X,X : p(X) : w(X) } 2.", 1),
        ("#sum { X+1,X : p(X+1) : w(X) } 2.", 0),
        ("n(1;2). q(M) :- M = #max { X,X/2 : n(X) }.", 0),
        ("n(0;2). q(M) :- M = #max { X,2/X : n(X) }.", 1),
        ("q(M) :- M = #max { X,X/2 : w(X) }.", 1),
        ("n(1;2). q(X) :- w(X), n(A), w(B), X = A..B.", 0),
        ("q(X) :- w(X), w(A), w(A+1), w(B), X = A..B.", 0),
        ("q(X) :- w(X), w(A), w(B), X = A..B.", 1),
        ("q(X) :- w(X), w(A), w(B), X = A..B, X = B..A.", 1),
    ],
)
def test_a_term_is_tested_only_where_it_may_be_undefined(text, tests):
    assert converted(text).count(" _ == ") == tests, converted(text)
    assert by_translation(INSTANCE + text) == by_clingo(INSTANCE + text)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("{ e(X,Y) : n(Y) } 1 :- n(X). { e(X,Y) : n(X) } 1 :- n(Y).", "only_e_per_y"),
        ("{ p(1..3) }. a :- p(X) : need(X). a :- p(X) : want(X).", "p_fails_over_want"),
        ("{ p(1..3) }. a :- 2 { p(X) }. b :- 2 { p(X) : X > 1 }.", "p_items_for_b"),
    ],
)
def test_a_second_helper_of_one_kind_is_named_by_what_sets_it_apart(text, name):
    assert name in converted(text)
