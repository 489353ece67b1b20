from random import Random

import pytest

from fclp.asp import printer
from fclp.errors import InputError
from fclp.fuzz.ground_programs import random_ground_program
from fclp.ground.syntax import Heuristic, Output, Program, Rule
from fclp.terms import Fn
from fclp.translate.ground_to_asp import ground_to_asp
from tests.support import ground_judges as judges


def translate(program):
    return printer.show(ground_to_asp(program))


def assert_exact(program):
    text = translate(program)
    assert judges.by_clingo(text) == judges.by_definition(program), text
    if program.projection is not None:
        assert judges.by_clingo(text, "--project").total() == judges.projections(program), text


def test_random_programs_keep_their_models_under_clingo():
    for seed in range(600):
        assert_exact(random_ground_program(Random(seed)))


def test_an_atom_and_its_complement_may_hold_together_without_a_constraint():
    outputs = [Output(Fn("a"), (1,)), Output(Fn("-a"), (2,))]
    text = translate(Program([Rule((1,)), Rule((2,))], outputs=outputs))
    assert list(judges.by_clingo(text)) == [({"a", "-a"}, ())]


def test_nameless_atoms_avoid_the_names_of_the_program():
    program = Program([Rule((1, 2), choice=True)], outputs=[Output(Fn("aux", (2,)), (1,))])
    assert judges.by_clingo(translate(program)).total() == 4


def test_a_repeated_literal_counts_each_time():
    rules = [Rule((1,)), Rule((2,), (1, 1), False, (2, 2), 4)]
    text = translate(Program(rules, outputs=[Output(Fn("b"), (2,))]))
    assert list(judges.by_clingo(text)) == [({"b"}, ())]


def test_a_heuristic_steers_clingo():
    for bias, first in ((1, {"a"}), (-1, set())):
        program = Program(
            [Rule((1,), choice=True)],
            outputs=[Output(Fn("a"), (1,))],
            heuristics=[Heuristic(1, 1, bias, 0, ())],
        )
        assert next(iter(judges.by_clingo(translate(program), "--heuristic=Domain")))[0] == first


def test_a_name_that_is_no_term_is_refused():
    with pytest.raises(InputError, match="cannot show 'two words'"):
        translate(Program(outputs=[Output(Fn("two words"), ())]))
