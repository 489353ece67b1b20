"""Disjunctions on a head cycle: as nodes, as plain rules, and after an edit."""

from collections import Counter
from random import Random

import pytest

import fclp
from fclp.asp.symbols import show_term
from fclp.choice import printer
from fclp.choice.core import EITHER
from fclp.choice.lowering import lower
from fclp.choice.view import View
from fclp.errors import Source, Unliftable
from fclp.formats import clingo5
from fclp.ground.syntax import Output, Program, Rule
from fclp.notes import Note
from fclp.solver.search import solve
from fclp.terms import Fn
from fclp.translate.ground_to_choice import ground_to_choice
from tests.support import ground_judges
from tests.support.abstract_gringo import stable_models
from tests.support.asp_to_choice_judges import by_clingo, by_translation, converted
from tests.support.reading import read
from tests.support.recursive_programs import random_disjunctive_text

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def models(text, nodes):
    program = read(text)
    core, view = lower(program, nodes), View(program)
    assert any(name.startswith(EITHER) for name in core.signatures) == nodes
    return sorted(tuple(sorted(map(show_term, view.shown(each)))) for each in solve(core))


def on_engine(text, engine):
    return sorted(tuple(sorted(s.atoms)) for s in fclp.solve(fclp.parse(text), engine=engine))


def test_nodes_and_plain_rules_have_the_stable_models():
    cyclic = with_aggregate = 0
    for seed in range(70):
        source = random_disjunctive_text(seed)
        try:
            text = converted(source)
        except Unliftable:
            continue
        if "@disjunction" in text:
            expected = stable_models(clingo5.read([Source("random", source)]))
            assert models(text, nodes=True) == expected, source
            assert models(text, nodes=False) == expected, source
            cyclic += 1
            with_aggregate += "(under S" in text
    assert cyclic > 20
    assert with_aggregate > 3


def random_ground(rng):
    def atoms(*sizes):
        return tuple(rng.sample(range(1, 6), rng.choice(sizes)))

    rules = [Rule(atoms(2, 3))]
    for _ in range(rng.randint(3, 6)):
        body = tuple(atom if rng.random() < 0.85 else -atom for atom in atoms(1, 1, 2, 3))
        weights = tuple(rng.choices((1, 2), k=3)) if len(body) == 3 else None
        rules.append(Rule(atoms(1, 1, 1, 2), body, rng.random() < 0.15, weights, 3 * bool(weights)))
    return Program(rules, outputs=[Output(Fn(name), (n,)) for n, name in enumerate("abc", 1)])


def test_so_do_those_of_ground_programs():
    cyclic = 0
    for seed in range(80):
        program = random_ground(Random(seed))
        if "@disjunction" in (text := printer.show(ground_to_choice(program))):
            expected = ground_judges.by_definition(program)
            for nodes in True, False:
                assert Counter((frozenset(m), ()) for m in models(text, nodes)) == expected, text
            cyclic += 1
    assert cyclic > 25


def test_a_head_that_is_too_long_to_shift_is_tested_instead():
    atoms = " ; ".join(f"p({number})" for number in range(40))
    source = f"{atoms}. p(X) :- p(Y), same(X,Y). same(0,1). same(1,0). same(2,3)."
    assert by_translation(source) == by_clingo(source)


def test_an_interval_whose_request_lies_on_the_cycle_keeps_the_nodes():
    source = (
        "d(1). r(1) ; e(1). r(I) :- d(L), r(L), not e(I), I = L..2. e(1) :- r(2). r(1) :- e(1)."
    )
    expected = sorted(tuple(sorted(atoms)) for atoms, _ in by_clingo(source).elements())
    assert models(converted(source), True) == models(converted(source), False) == expected


def test_a_cycle_of_predicates_needs_no_instance():
    layers = "on(L+1,a) ; on(L+1,b) :- on(L,a), L < 3. on(0,X) :- first(X)."
    encoding = fclp.parse(fclp.convert(fclp.parse(layers), "dusa", lifted=True))
    instance = fclp.convert(fclp.parse("first(a).", "asp"), "dusa", encoding=encoding)
    found = models(fclp.convert(encoding, "dusa") + instance, nodes=True)
    assert found == sorted(tuple(sorted(atoms)) for atoms, _ in by_clingo(f"{layers} first(a)."))


def test_an_instance_cannot_add_a_fact_on_the_cycle():
    encoding = fclp.parse(converted("a ; b. a :- c. c :- b. b :- a."))
    with pytest.raises(fclp.Error, match="relies on having every rule for c/0"):
        fclp.convert(fclp.parse("c.", "asp"), "dusa", encoding=encoding)


RING = "a ; b. a :- b. b :- a."
COPY = 'follows S (claim "a") :- follows S (claim "b").\n'
EDITS = {
    # The one model is `a b`, and `a` no longer follows in the case of `b`.
    "a copy is dropped": (COPY, "", []),
    # `b` alone is now a model, and `a b` is still proved by the copy that was left.
    "a rule is dropped": ("a is tt :- b is tt.\n", "", [("a", "b"), ("b",)]),
    "the library is changed": ("case (suppose B S) :- forks S _ B.\n", "", []),
    "a helper is read": (COPY, f'{COPY}#forbid option (claim "a").\n', []),
}


@pytest.mark.parametrize("name", EDITS)
def test_an_edited_expansion_is_run_as_written(name):
    old, new, expected = EDITS[name]
    assert (text := converted(RING)).count(old) == 1
    with pytest.warns(Note, match="the disjunctions are run as they are written"):
        for engine in "native", "clingo":
            assert on_engine(text.replace(old, new), engine) == expected


def test_a_new_rule_that_closes_a_cycle_is_noticed():
    """Nothing is copied for `c`, so as written it is simply true, and proves `a`."""
    text = converted("a ; b. a :- b, d. b :- a, d. a :- c. b :- c. { c }. #show a/0. #show b/0.")
    edited = text.replace("c is { tt, ff }.", "c is tt :- a is tt, b is tt.")
    with pytest.warns(Note, match="run as they are written"):
        assert on_engine(edited, "native") == [("a",), ("a", "b"), ("b",)]


def test_an_edit_outside_the_cycle_keeps_the_nodes():
    text = converted(RING) + "c is { 1, 2 } :- a is tt.\n"
    assert models(text, nodes=True) == [("a", "b")] * 2


def test_clingo_gives_the_facts_that_the_native_solver_does():
    program = fclp.parse(converted("a ; b ; c :- not d. a :- b. b :- a. { d }."))
    native, clingo = (
        sorted(sorted(s.facts) for s in fclp.solve(program, engine=engine))
        for engine in ("native", "clingo")
    )
    assert native == clingo
    assert len(native) == 3
