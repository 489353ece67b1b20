"""What the search learns from a failed test of minimality must lose no model."""

from itertools import product
from random import Random

from tests.support.asp_to_choice_judges import by_translation

SATURATION = """
t(V) ; f(V) :- var(V).
sat :- term(C), t(V) : pos(C,V); f(V) : neg(C,V).
t(V) :- sat, all(V).
f(V) :- sat, all(V).
:- not sat.
var(0..6). all(4..6). term(0..13).
#show.
#show V : t(V), not all(V).
"""


def test_saturation_finds_the_assignments_that_make_a_formula_valid():
    counts = set()
    for seed in range(12):
        rng = Random(seed)
        chosen = ([rng.randrange(4), *rng.sample(range(4, 7), 2)] for _ in range(14))
        terms = [{variable: rng.random() < 0.5 for variable in term} for term in chosen]
        facts = " ".join(
            f"{'pos' if sign else 'neg'}({number},{variable})."
            for number, term in enumerate(terms)
            for variable, sign in term.items()
        )
        expected = [
            [str(variable) for variable in range(4) if some[variable]]
            for some in product((False, True), repeat=4)
            if all(
                any(all((some + rest)[v] == sign for v, sign in term.items()) for term in terms)
                for rest in product((False, True), repeat=3)
            )
        ]
        found = by_translation(SATURATION + facts).elements()
        assert sorted(sorted(atoms) for atoms, _ in found) == sorted(expected), facts
        counts.add(len(expected))
    assert len(counts) > 4
