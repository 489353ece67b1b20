from itertools import count
from random import Random

import pytest

import fclp
from fclp.engines.clingo_workarounds import guarded
from fclp.fuzz.ground_programs import random_ground_program
from fclp.ground import definition
from fclp.ground import syntax as ground

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")

# With two q's the disjunctions hold by them, and the count fails. With one, nothing derives an r.
MISJUDGED = """d(1..2). {q(X)} :- d(X). q(X);r(X) :- d(X), 2{q(L)}4.
1{q(L):d(L)}1 :- d(X), not r(X), X\\2==1. #show q/1. #show r/1."""


@pytest.mark.parametrize("engine", ["auto", "clingo", "native"])
def test_a_disjunction_that_clasp_gets_wrong_is_solved_rightly(engine):
    solutions = fclp.solve(fclp.parse(MISJUDGED), engine=engine)
    assert sorted(solution.atoms for solution in solutions) == [("q(1)",), ("q(2)",)]


def test_it_is_compared_rightly():
    report = fclp.check(fclp.parse(MISJUDGED), against=fclp.parse("1 {q(1..2)} 1."))
    assert report.verdict == "equivalent"


@pytest.mark.parametrize("seed", range(40))
def test_the_models_stay_one_to_one(seed):
    rules = list(random_ground_program(Random(seed), 4).rules)[:4]
    after = definition.stable_models(ground.Program(guarded(rules, count(5)).rules))
    before = definition.stable_models(ground.Program(rules))
    assert sorted(sorted(a for a in m if a < 5) for m in after) == sorted(map(sorted, before))
