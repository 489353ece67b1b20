"""Conversions that rest on the facts in hand."""

from random import Random

import pytest

from fclp.errors import Unliftable
from tests.support.asp_to_choice_judges import by_clingo, by_translation, converted

META = """
holds(A) : head(H,A) :- rule(or(H),R), body(R).
{ holds(A) : head(H,A) } :- rule(any(H),R), body(R).
body(R) :- rule(_,R), holds(A) : needs(R,A); not holds(A) : bars(R,A).
body(R) :- rule(_,R), #sum { W,A : holds(A), weighs(R,A,W) } >= 2.
"""


def _instance(random):
    for rule in range(4):
        yield f"rule({random.choice(['or', 'or', 'any'])}({rule}),{rule})."
        for name, sizes in ("head", [0, 1, 1, 1, 1, 2]), ("needs", [0, 1, 2]), ("bars", [0, 1]):
            yield from (f"{name}({rule},{a})." for a in random.sample("abc", random.choice(sizes)))


def test_a_conditional_head_on_a_cycle_is_exact_or_refused():
    lifted = refused = 0
    for seed in range(40):
        text = META + " ".join(_instance(Random(seed)))
        try:
            assert by_translation(text) == by_clingo(text), text
            lifted += 1
        except Unliftable as refusal:
            assert "head cycle" in refusal.message
            refused += 1
    assert lifted > 15
    assert refused > 5


def test_the_predicates_of_the_proof_are_closed():
    text = converted(META + "rule(or(1),1). head(1,a). rule(any(2),2). head(2,a). head(2,b).")
    (closed,) = (line for line in text.splitlines() if line.startswith("# @closed"))
    assert {"head", "rule", "weighs"} <= set(closed.split())


@pytest.mark.parametrize(
    ("instance", "cause"),
    [
        ("", "head cycle"),
        ("rule(or(1),1). head(1,a). head(1,b).", "head cycle"),
        ("rule(or(1),1). head(1,a). { head(1,b) }.", "head cycle"),
        ("rule(any(1),1). head(1,a). head(1,b). rule(or(H),R) :- rule(any(H),R).", "head cycle"),
        ("rule(or(1),1). head(1,a). #external head(1,b). [true]", "head cycle"),
        ("rule(or(1),1). head(1,a). weighs(1,a,-1).", "may not be monotone"),
    ],
)
def test_facts_that_prove_too_little_are_not_relied_on(instance, cause):
    with pytest.raises(Unliftable, match=cause):
        converted(META + instance)


@pytest.mark.parametrize("bound", [">= 0", "> -1", ">= -1", "= 0"])
def test_a_recursive_sum_reaches_zero_for_certain_only_without_negative_weights(bound):
    rule = f"{{ b }}. a :- #sum {{ W : a, w(W); 1 : b }} {bound}."
    with pytest.raises(Unliftable, match="may not be monotone"):
        converted(f"w(-2). {rule}")
    assert by_translation(f"w(0). {rule}") == by_clingo(f"w(0). {rule}")
