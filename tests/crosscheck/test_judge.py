from collections import Counter
from random import Random

import pytest

import fclp
from fclp.asp.symbols import show_term
from fclp.crosscheck import judge, sides
from fclp.crosscheck.arbitration import blame
from fclp.crosscheck.membership import Membership
from fclp.crosscheck.models import EVERYTHING, Model, levels
from fclp.crosscheck.report import Witness
from fclp.fuzz.ground_programs import random_ground_program
from fclp.ground import definition
from fclp.limits import NEVER, Deadline
from fclp.pipeline import routes
from fclp.program import Program

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")


@pytest.mark.parametrize("seed", range(120))
def test_the_judge_and_both_verifiers_agree_with_the_definition(seed):
    rng = Random(seed)
    ground = random_ground_program(rng)
    right = Counter(
        (
            frozenset(map(show_term, definition.shown(ground, model))),
            tuple(levels(definition.costs(ground, model)).items()),
        )
        for model in definition.stable_models(ground)
    )
    names = sorted({show_term(term) for term, _ in ground.outputs})
    guesses = [(frozenset(n for n in names if rng.random() < 0.5), ()) for _ in range(3)]
    guesses += [(atoms, ((0, 1),)) for atoms, _ in right] + [(frozenset({"stranger"}), ())]
    keys = [*right, *guesses]
    models = [Model(atoms, dict(costs)) for atoms, costs in keys]
    probe = Membership(ground, EVERYTHING)
    assert [judge.copies(probe, model, 99, NEVER) for model in models] == [right[k] for k in keys]
    assert list(probe.verify(models, NEVER)) == [key in right for key in keys]
    native = sides.native("", "", lambda _: Program((), "aspif", (), ground))
    assert list(native.verify(models, NEVER)) == [key in right for key in keys]
    listed = {(atoms, tuple(levels(costs).items())) for atoms, costs in probe.distinct(None, NEVER)}
    assert listed == set(right)


def test_a_large_program_is_judged():
    text = "{on(1..300)}. lit(1) :- on(1). lit(X+1) :- lit(X), on(X+1). #show on/1. :- lit(300)."
    probe = Membership(routes.to_ground(fclp.parse(text)), EVERYTHING)
    for last, copies in [(299, 1), (300, 0)]:
        model = Model(frozenset(f"on({n})" for n in range(1, last + 1)), {})
        assert judge.copies(probe, model, 2, Deadline(60)) == copies


@pytest.mark.parametrize(
    ("hidden", "first", "right", "wrong"),
    [("", 2, 1, ("b",)), ("", 1, 0, ("a",)), ("h is {1,2}.\n# @show c/2", 2, 2, ("a", "b"))],
)
def test_a_dusa_witness_is_judged_by_the_definition_of_solutions(hidden, first, right, wrong):
    text = " ".join(f"c {n} is {{1,2}}." for n in range(40)) + "\n#forbid c 0 is 1.\n"
    text = " ".join(f"c {n} is {{1,2}}." for n in range(3)) if hidden else text
    atoms = (f"c(0,{first})", *(f"c({n},1)" for n in range(1, 3 if hidden else 40)))
    witness = Witness(atoms, {}, "a", {"a": 1, "b": 0}, ("a", "b"))
    judged = blame(fclp.parse(text + hidden, "dusa"), witness, Deadline(60))
    assert (judged.by_definition, judged.wrong) == (right, wrong)
