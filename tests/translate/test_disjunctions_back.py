"""The way back gives the user's disjunctions again, and merges no others."""

import pytest

import fclp
from fclp.asp import printer
from fclp.errors import Source, Unliftable
from fclp.formats import clingo5
from fclp.pipeline.from_choice import with_variables
from tests.support.abstract_gringo import stable_models
from tests.support.asp_to_choice_judges import by_clingo, by_translation, converted
from tests.support.reading import read
from tests.support.recursive_programs import random_disjunctive_text

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def back(text):
    return printer.show(with_variables(read(text)))


def rules(text):
    return [line for line in text.splitlines() if line and not line.startswith("#")]


@pytest.mark.parametrize(
    "source",
    [
        "a ; b.\na :- b.\nb :- a.",
        "p(X+1) ; q(X) :- p(X), not r(X), X < 3.\np(X) :- q(X).",
        "t(V) ; f(V) :- var(V).\nsat :- t(V) : var(V).\nt(V) :- sat, var(V).\nf(V) :- sat, var(V).",
        "in(X) ; out(X) :- item(X).",
        "-a(X) ; b(X+1) ; c :- d(X), #count { Y : d(Y) } > 1.",
        "p(X) ; p(Y) :- e(X,Y).",
        "p(X) ; p(Y) :- e(X,Y).\np(X) ; p(Y) :- f(X,Y).",
        "col(X,C) : colour(C), not bad(C) :- node(X).",
        "idle(X) ; on(X,Y) : e(X,Y) :- node(X).",
        "on(X,Y) : e(X,Y) :- node(X), #count { Y : e(X,Y) } > 1.",
        " ; ".join(f"p({number})" for number in range(40)) + ".",
        "a :- not b.\nb :- not a.",
    ],
)
def test_the_rules_come_back_as_they_were(source):
    assert rules(back(converted(source))) == source.splitlines()


@pytest.mark.parametrize("size", [2, 40])
def test_so_does_a_ground_disjunction(size):
    source = " ; ".join(f"p({number})" for number in range(size)) + "."
    (rule,) = rules(back(fclp.convert(fclp.parse(source), "dusa", ground=True)))
    assert set(rule[:-1].split(" ; ")) == set(source[:-1].split(" ; "))


@pytest.mark.parametrize("cycle", ["", "q :- p(X). p(X) :- q, r(X)."])
def test_an_undefined_atom_still_drops_its_rule(cycle):
    source = f"r(1). r(a). p(X+1) ; q :- r(X). {cycle}"
    assert by_clingo(back(converted(source))) == by_translation(source) == by_clingo(source)


@pytest.mark.parametrize(
    ("source", "old", "new", "expected"),
    [
        # With a cycle, the shifted rules have no model, where `a ; b.` would have one.
        ("a ; b.", "a is? ff.", "a is? ff. a is tt :- b is tt. b is tt :- a is tt.", []),
        # `p(1) :- not p(1).` has none either, where `p(1) ; p(1).` would.
        ("#const n = 1. q(n). p(1) ; p(2).", "p 2 is", "p n is", []),
        # Without a rival, `p(1)` is a fact.
        ("p(X) ; p(Y) :- X = 1, Y = 2.", "Other != X", "Other != Other", [{"p(1)"}]),
    ],
)
def test_an_edit_that_would_make_the_merger_wrong_prevents_it(source, old, new, expected):
    assert old in (text := converted(source))
    assert [atoms for atoms, _ in by_clingo(back(text.replace(old, new)))] == expected


def test_random_programs_come_back_with_their_stable_models():
    merged = 0
    for seed in range(70, 130):
        source = random_disjunctive_text(seed)
        try:
            text = converted(source)
        except Unliftable:
            continue
        found = sorted(tuple(sorted(atoms)) for atoms, _ in by_clingo(back(text)).elements())
        assert found == stable_models(clingo5.read([Source("random", source)])), source
        merged += "@shifted" in text
    assert merged > 15
