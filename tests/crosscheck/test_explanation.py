from random import Random

import pytest

import fclp
from fclp.asp.symbols import show_term
from fclp.crosscheck.explanation import breach
from fclp.crosscheck.models import EVERYTHING, Model
from fclp.fuzz.ground_programs import random_ground_program
from fclp.ground import definition
from fclp.limits import NEVER
from fclp.program import Program

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")


def explain(text, atoms, format=None, costs=None):
    model = Model(frozenset(atoms.split()), costs or {})
    return breach("side", fclp.parse(text, format), model, EVERYTHING, NEVER)


@pytest.mark.parametrize(
    ("text", "atoms", "line", "rule", "instance"),
    [
        ("{p(1..2)}.\n:- p(X), p(X+1).", "p(1) p(2)", 2, ":- p(X), p(X+1).", "X = 1"),
        ("{p(1)}.\n\nq(X) :-\n  p(X).", "p(1)", 3, "q(X) :- p(X).", "X = 1"),
        ("p(1).\np(2).\np(3).", "p(1) p(3)", 2, "p(2).", ""),
        ("{a}.\np(1..2).", "p(1)", 2, "p(1..2).", ""),
        ("{c}.\n1 {a;b} 1.", "a b", 2, "1 {a;b} 1.", ""),
        ("{c}.\na ; b :- c.", "c", 2, "a ; b :- c.", ""),
        ("{c}.\n#sum {2:a; 3:b} < 5.", "a b", 2, "#sum {2:a; 3:b} < 5.", ""),
        ("{a}. h :- a.\n:- h.\n#show a/0.", "a", 2, ":- h.", ""),
        ("{a}.\nh :- a, not h.\n#show a/0.", "a", None, None, None),
        ("#const n=2. {p(1..3)}.\n:- p(n).", "p(2)", 2, ":- p(n).", ""),
        ("{a}. #show.\n#show b : a. #show c : a.", "b", None, None, None),
        ("a is {1,2}.\n#forbid a is X, X > 1.", "a(2)", 2, "#forbid a is X, X > 1.", "X = 2"),
        ("a is {1,2}.\n#demand a is 1.", "a(2)", 2, "#demand a is 1.", ""),
        (
            "a is {1,9999999999}.\n#forbid a is X, X < 2.",
            "a(1)",
            2,
            "#forbid a is X, X < 2.",
            "X = 1",
        ),
        (
            "n 9999999999.\nc X is? 1 :- n X.",
            "n(9999999999)",
            2,
            "c X is? 1 :- n X.",
            "X = 9999999999",
        ),
        ("n 1.\nc X is {r,g} :- n X.", "n(1)", 2, "c X is {r,g} :- n X.", "X = 1"),
        ("asp 1 0 0\n1 1 1 1 0 0\n4 1 a 1 1\n1 0 0 0 1 1\n0\n", "a", 4, ":- a.", ""),
        ("3 1 2 0 0\n1 1 1 0 2\n0\n2 a\n0\nB+\n0\nB-\n1\n0\n1\n", "a", 2, ":- a.", ""),
    ],
)
def test_the_violated_rule_is_named_with_its_line(text, atoms, line, rule, instance):
    found = explain(text, atoms)
    if rule is None:  # It is one of two faults, which are as small as each other.
        assert len(found.violated) + len(found.unfounded) == 1
    else:
        assert [(v.line, v.rule, v.instance) for v in found.violated] == [(line, rule, instance)]
        assert found.unfounded == ()


@pytest.mark.parametrize(
    ("text", "atoms", "unfounded"),
    [
        ("{c}. a :- b. b :- a. a :- c.", "a b", ("a", "b")),
        ("{a}.", "a z", ("z",)),
        ("{c}. a :- h. h :- a. h :- c. #show a/0. #show c/0.", "a", ("a", "h")),
        ("s is {1,2}. p :- q. q :- p. q :- s is 1.", "s(2) p q", ("p", "q")),
    ],
)
def test_unfounded_atoms_are_listed(text, atoms, unfounded):
    found = explain(text, atoms)
    assert (found.violated, found.unfounded) == ((), unfounded)


def test_other_costs_are_given():
    assert explain("{a}. :~ a. [2@1]", "a", costs={1: 3}).costs == {1: 2}
    assert explain("{a}. :~ a. [2@1]", "a", costs={1: 2}) is None


def test_a_cycle_is_named():
    (violation,) = explain("{a}. #edge (1,1) : a.", "a").violated
    assert "cycle" in violation.rule


@pytest.mark.parametrize("seed", range(60))
def test_atoms_get_a_reason_just_when_no_model_shows_them(seed):
    rng = Random(seed)
    ground = random_ground_program(rng)
    models = [definition.shown(ground, model) for model in definition.stable_models(ground)]
    program = Program((), "asp", (), ground)
    for atoms in [*models[:1], frozenset(t for t, _ in ground.outputs if rng.random() < 0.5)]:
        model = Model(frozenset(map(show_term, atoms)), {})
        found = breach("side", program, model, EVERYTHING, NEVER)
        assert bool(found and (found.violated or found.unfounded)) == (atoms not in models)


def test_an_atom_that_is_derived_and_hidden_is_not_called_unfounded():
    found = explain("a. {b}. #show b/0.", "a b c")
    assert (found.violated, found.unfounded, found.hidden) == ((), ("c",), ("a",))
    assert "hidden: it never shows them" in "".join(found.lines("it"))


def test_a_respelled_souffle_relation_still_has_its_rule():
    text = ".decl E(x:number)\n.decl F(x:number)\n.output E,F\nE(1).\nF(X) :- E(X)."
    (violation,) = explain(text, "E(1)").violated
    assert (violation.line, violation.rule, violation.instance) == (5, "F(X) :- E(X).", "X = 1")


@pytest.mark.parametrize(
    ("text", "atoms", "reason"),
    [
        ("#external a. [true]", "", "an external atom is set to true"),
        ("{a;b}. #edge (1,2):a. #edge (2,1):b.", "a b", "the edges must form no cycle"),
    ],
)
def test_what_is_no_rule_is_said_in_words_and_once(text, atoms, reason):
    assert [violation.rule for violation in explain(text, atoms).violated] == [reason]
