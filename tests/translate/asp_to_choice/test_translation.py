from random import Random

import pytest

from fclp.errors import Unliftable
from fclp.fuzz.asp_programs import random_text
from tests.support.asp_to_choice_judges import MOST, by_clingo, by_translation, converted


def test_random_programs_keep_their_models_counts_and_costs():
    compared = 0
    for seed in range(380):
        text = random_text(Random(seed))
        expected = by_clingo(text)
        try:
            if expected.total() < MOST:
                assert by_translation(text) == expected, text
                compared += 1
        except Unliftable as refusal:
            assert refusal.span is not None
    assert compared > 320


@pytest.mark.parametrize(
    "text",
    [
        "r(1) ; r(2) :- not not r(k**2).",
        "v(a;2). r(X+0) :- v(X). k(-X) :- v(X). u(X) :- v(-X).",
        "p(1). ok :- p(1..2) : p(1). no :- p(X+1) : X = a. any :- p(_) : p(1).",
        "p(1..2) ; r.",
        "p(2..1) ; r.",
        "d(1). a :- not #sum { L : d(L) }. b :- d(X), not #sum { X : d(X) }.",
        "d(k;1). #sum { X : a(X) : d(X) }.",
        "#sum+ { -1 : p; 1 : q }.",
        "w(0;1;2). #sum+ { W : p(W) : w(W) } = 2.",
        "{ p; q }. :- not #sum+ { -1 : p; 1 : q } = 0.",
        "{ p(1..3) }. a :- not not 3 != { p(X) } != 1. b :- not 3 != { p(X) } != 1.",
        "1 { p(1..2) } 1/0. 1 { s } (1..2).",
        "1 { p(1..2) } (1;2).",
        "n(1..3). 1 { p(X) : n(X), X != Y } 1 :- n(Y).",
        "n(1..2). 1 { p(X,Y) : n(Y) } 1 :- n(X). p(1,3).",
        "n(0..3). 1 { p(X,X) : X = 1..2 } 1 :- n(X).",
        "w(X) :- 1 < X < 4. u :- not 1 < 2 < 1.",
        "d(k;1). a(K) :- d(K), not 1 = 2 = 2-K. b(K) :- d(K), not 1 = 1 = 2-K.",
        "d(k;1). { s(K) } :- d(K). 1/(K-1) = 1 = 2 :- s(K).",
        "d(k;1). a(K) :- d(K), not f(K+1) = 1 = 2 : d(1).",
        "#const a = b. #const f = 1. a. p(a,f(a),-a,-f). q :- a.",
        "{ e(1,2); e(2,3); e(1,3); e(3,1) }. n(1..3). ok(X) :- n(X), ok(Y) : e(X,Y).",
        "{ o(a,b,60); o(b,c,30); o(a,c,25) }. c(X,Y) :- o(X,Y,_),"
        " #sum { S : o(X,Y,S); S,Z : c(X,Z), o(Z,Y,S) } > 50.",
        "{ p(1..3) }. n(N) :- N+1 = #count { X : p(X) } < 3.",
        "{ p(1..3) }. m(N,M) :- M = #count { X : p(X), X > N }, N = #min { X : p(X) }.",
        "n(1..3). p(X) : n(X) :- n(1). p(2) :- q. { q }.",
        "n(1..2). #external p(X) : n(X). [free] #external q. [true]",
        "{ e(1,2); e(2,1); e(2,2) }. #edge (X,Y) : e(X,Y).",
        "p(1,2). q(_X,X') :- p(_X,X'). less(1). plus(between,tuple) :- 1 < a, X = 1..20+1.",
    ],
)
def test_a_corner_of_the_language_is_as_in_clingo(text):
    assert by_translation(text) == by_clingo(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a ; b : c. a :- b. b :- a.", "head cycle"),
        ("a :- #sum { 1,x : a; 1,y : b } != 1. b :- a.", "not monotone"),
        ("a :- #sum { W : a, w(W); 1 : b } > 0. w(-1).", "may not be monotone"),
        ("#sum+ { -1 : p; 1 : q } = 0.", "weights may be negative"),
        ("w(-1;0;1). #sum+ { W : p(W) : w(W) } <= 0.", "weights may be negative"),
        ("w(1). #sum+ { W-2 : p; W : q } <= 0 :- w(W).", "weights may be negative"),
        ("#const n = -1. #sum+ { n : p; 1 : q } != 1.", "weights may be negative"),
        ("a. ok :- p(k+1) : a.", "never defined"),
        (":- not 1 = 2-k = 1.", "never defined"),
        ("{ a }. 1 < 1/0 < 2 :- a.", "never defined"),
        ("v(1). p(X&1) :- v(X).", "bitwise"),
        ("2 <= { not e(L,L) : q(L); q(2) }.", "the head can derive"),
        ('s("\U0001f600"). s("\uffee"). p :- s(X), s(Y), X < Y.', "order this string"),
        ("{ b }. #external a : b. [true]", "depends on a choice"),
    ],
)
def test_what_needs_grounding_is_refused_with_its_place(text, cause):
    with pytest.raises(Unliftable, match=cause) as refusal:
        converted(text)
    assert refusal.value.span.line == 1


def test_only_the_facts_grow_with_the_instance():
    encoding = "1 { col(X,C) : colour(C) } 1 :- node(X). :- col(X,C), col(Y,C), X < Y.\n"
    small, large = (
        converted(encoding + " ".join(f"node({n})." for n in range(size))).splitlines()
        for size in (10, 1000)
    )
    assert len(large) - len(small) == 990
