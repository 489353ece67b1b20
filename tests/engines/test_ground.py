"""The engines on ground programs, which reach them without a translation."""

import inspect
import os
from collections import Counter
from dataclasses import replace
from random import Random

import pytest

import fclp
from fclp.asp.symbols import name_to_term, show_term
from fclp.choice.lowering import lower
from fclp.choice.view import View
from fclp.engines import clingo_job, native_ground
from fclp.engines.modes import Mode
from fclp.engines.spellings import Spelled, Spellings
from fclp.formats import aspif
from fclp.fuzz.ground_programs import random_ground_program
from fclp.ground import propagation
from fclp.ground.syntax import Output, Rule
from fclp.solver import search
from fclp.terms import Fn
from fclp.translate import ground_to_grounding
from fclp.translate.ground_to_choice import ground_to_choice
from fclp.util import collation
from tests.support import ground_judges as judges

SEEDS = int(os.environ.get("FCLP_SEEDS", "25"))


def as_a_grounder_writes_it(seed):
    """No output has more than one literal, so that all of the text is read in bulk."""
    tree = random_ground_program(Random(seed), 6)
    return replace(tree, outputs=[Output(term, when[:1]) for term, when in tree.outputs])


def models(tree, engine):
    program = fclp.parse("".join(aspif.write(tree)), "aspif")
    found = fclp.solve(program, engine=engine, opt_mode="enum")
    return Counter((frozenset(each.atoms), tuple(each.costs.values())) for each in found)


@pytest.mark.parametrize(("engine", "share"), [("clingo", 8), ("native", 32)])
def test_the_models_of_aspif_are_those_of_the_definition(engine, share):
    for seed in range(SEEDS * share):
        tree = as_a_grounder_writes_it(seed)
        assert models(tree, engine) == judges.by_definition(tree), seed


def larger(seed):
    """Too many atoms for the definition, with long chains to propagate along."""
    rng = Random(seed)
    tree = random_ground_program(rng, 9)
    more = [rule for _ in range(2) for rule in random_ground_program(rng, 14).rules if rule.head]
    links = [Rule((atom,), (rng.choice((-1, 1)) * (atom + 1),)) for atom in range(9, 20)]
    return replace(tree, rules=[*tree.rules, *more, *rng.sample(links, 9)])


def test_larger_programs_have_the_models_of_their_translation():
    for seed in range(SEEDS * 4):
        choice = ground_to_choice(tree := larger(seed))
        view = View(choice)
        solutions = search.solve(lower(choice))
        expected = Counter(judges.model(view.shown(s), view.costs(s)) for s in solutions)
        assert models(tree, "native") == expected, seed


@pytest.mark.parametrize(
    ("module", "right", "wrong"),
    [
        (propagation, "if waiting[number] > 0:", "if True:"),
        (propagation, "(head := heads[number] or 0) > 0", "(head := abs(heads[number] or 0))"),
        (ground_to_grounding, "bound -= weight", "pass"),
        (ground_to_grounding, "bound, bool(rule.head)", "bound, False"),
        (ground_to_grounding, "self._disjunctions.add(either :=", "bool(either :="),
    ],
)
def test_a_planted_fault_shows_against_the_definition(monkeypatch, module, right, wrong):
    text, faulty = inspect.getsource(module), {}
    assert text.count(right) == 1
    exec(text.replace(right, wrong), faulty)
    monkeypatch.setattr(ground_to_grounding, "decided", faulty["decided"])
    if module is ground_to_grounding:
        monkeypatch.setattr(native_ground, "grounding", faulty["grounding"])
    trees = map(as_a_grounder_writes_it, range(800))
    assert any(models(tree, "native") != judges.by_definition(tree) for tree in trees)


def test_a_solution_of_the_native_solver_has_the_facts_of_the_translation():
    program = fclp.parse("asp 1 0 0\n1 1 1 1 0 0\n4 1 a 1 1\n0\n")
    found = {each.atoms: each.facts for each in fclp.solve(program, engine="native")}
    assert found == {(): ("a is ff",), ("a",): ("a is tt",)}


def test_texts_are_listed_in_the_order_of_their_terms():
    for seed in range(300):
        rng = Random(seed)
        values = (0, 1, -1, 9, 10, -999_999_999, *(Fn("a"), "s", 2**31 - 1)[: seed % 2 * 3])
        terms = {
            Fn(rng.choice(("p", "pA", "pa", "p_", "p1", "q")), tuple(rng.choices(values, k=size)))
            for size in rng.choices((1, 2, 3), k=rng.randrange(12))
        }
        found = Spelled(sorted(map(show_term, terms)), Spellings(name_to_term)).spelled()
        assert found == list(map(show_term, sorted(terms, key=collation.key)))


def prepared(rules, **mode):
    program = fclp.parse(f"asp 1 0 0\n{rules}4 1 a 1 1\n0\n").representation
    plain, names, arguments = clingo_job._made_plain(program, Mode(**mode))
    assert names == ["a"]
    return "".join(aspif.write(plain)), arguments


def test_clasp_gets_a_normal_program_as_it_was_written():
    rules = "1 1 2 1 2 0 0\n1 0 1 3 1 2 2 1 1 2 1\n1 0 0 0 2 3 -1\n"
    assert prepared(rules) == (f"asp 1 0 0\n{rules}4 1 0 1 1\n0\n", ())


def test_the_precautions_stay_for_disjunction_and_for_consequences():
    text, arguments = prepared("1 0 2 1 2 0 0\n")
    assert "1 0 1 1 0 1 -2\n1 0 1 2 0 1 -1\n" in text
    assert arguments == prepared("1 1 1 1 0 0\n", enum_mode="brave")[1] == ("--eq=0",)
