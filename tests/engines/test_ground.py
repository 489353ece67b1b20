"""The engines on ground programs, which reach them without a translation."""

import os
from collections import Counter
from dataclasses import replace
from random import Random

import pytest

import fclp
from fclp.engines import clingo_job
from fclp.engines.modes import Mode
from fclp.formats import aspif
from fclp.fuzz.ground_programs import random_ground_program
from fclp.ground.syntax import Output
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
