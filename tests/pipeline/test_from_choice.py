import re
import warnings
from collections import Counter
from pathlib import Path
from random import Random

import pytest

from fclp.asp import syntax as asp
from fclp.asp.printer import show
from fclp.choice import printer
from fclp.choice.lowering import lower
from fclp.choice.view import View
from fclp.errors import InputError, LimitError
from fclp.fuzz.choice_programs import random_program
from fclp.ground import syntax as ground
from fclp.notes import Note
from fclp.pipeline import from_choice
from fclp.solver import grounder
from fclp.translate.choice_to_asp.grounding_to_ground import grounding_to_ground
from tests.cases import cases
from tests.support.choice_to_asp_judges import by_clingo, by_definition, clingo_models, read

BUILTINS = (
    "#builtin INT_PLUS plus #builtin INT_MINUS minus #builtin INT_TIMES times "
    "#builtin STRING_CONCAT cat #builtin BOOLEAN_TRUE yes\n"
)
ENDLESS = "a conflict ends an endless derivation"
FINITE = [case for case in cases("dusa", "models") if case.id != ENDLESS]


@pytest.fixture(autouse=True)
def small_budget(monkeypatch):
    monkeypatch.setattr(from_choice, "BUDGET", 5000)


@pytest.mark.parametrize("case", FINITE)
def test_recorded_solutions_come_back_through_clingo(case):
    program = read(case["program"])
    view = View(program)
    found = Counter(
        frozenset(
            printer.fact(name, row, view.signatures[name].valued)
            for name, row in view.facts(from_choice.database(program, model.atoms))
        )
        for model in clingo_models(from_choice.for_clingo(program, raw=True))
    )
    assert found == Counter(map(frozenset, case["models"]))


@pytest.mark.parametrize("case", FINITE)
def test_ground_programs_show_the_solutions(case):
    program = read(case["program"])
    assert by_clingo(from_choice.to_ground(program)) == by_definition(program)


def test_random_programs_keep_their_solutions_and_costs_when_grounded_natively():
    for seed in range(300):
        program = random_program(Random(seed), costs=seed % 2)
        result = grounding_to_ground(grounder.ground(lower(program)), View(program))
        assert by_clingo(result) == by_definition(program), printer.show(program)


@pytest.mark.parametrize(
    "text",
    [
        "n 0. n (plus N 1) :- n N, N < 20.",
        "n 0. n (plus N 1) :- n N, N != 20.",
        "n 2000000000. m (plus N 1) :- n N.",
        "e 1 2. e 2 3. path 1 nil. path Y (cons X P) :- path X P, e X Y.",
        'v "\\u{e9}". v "\\u{1f600}". less X Y :- v X, v Y, X < Y.',
    ],
)
def test_variables_are_kept_where_that_is_proved_exact(text):
    program = read(BUILTINS + text)
    with warnings.catch_warnings(action="error"):
        assert by_clingo(from_choice.to_asp(program)) == by_definition(program)
    assert isinstance(from_choice.for_clingo(program), asp.Program)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("n 2000000000. up :- n N, plus N N > N.", "can leave"),
        ("n 1. n -2147483648. m X :- n X, n (minus 0 X).", "unreliable"),
        ("n 1. m X :- n X, X >= 2147483647, X <= 2147483647.", "unreliable"),
        ("n -2000000000. down :- n N, minus N 200000000 < N.", "can leave"),
        ("n 65536. zero :- n N, times N N is 0.", "32 bits"),
        ("n 2000000000. m (minus (plus N N) N) :- n N.", "32 bits"),
        ("n 1. big :- n N, N < 4294967296.", "4294967296 does not fit"),
        ('v "a". w (cat X X) :- v X.', "concatenation"),
        ('low :- "\\u{1f600}" < "\\u{ff21}".', "another order"),
        ('v 1. other :- v X, X != "\\u{0}".', "NUL"),
    ],
)
def test_what_asp_cannot_compute_is_grounded_with_a_note(text, cause):
    program = read(BUILTINS + text)
    with pytest.warns(Note, match=rf"test.dusa:2:\d+: .*{cause}.* grounded"):
        result = from_choice.to_asp(program)
    assert by_clingo(result) == by_definition(program)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("big (times 65536 65536).", "4294967296 does not fit"),
        ('v "a\\u{0}b".', "NUL"),
        ('# @fclp 1 asp\n# @name p "a b"\n# @show p/0\np.', "cannot spell the name 'a b'"),
    ],
)
def test_what_is_shown_and_cannot_be_spelled_is_refused_as_text_only(text, cause):
    program = read(BUILTINS + text)
    with pytest.raises(InputError, match=cause) as refusal:
        from_choice.to_asp(program)
    assert refusal.value.span is not None
    assert by_clingo(from_choice.for_clingo(program)) == by_definition(program)


def test_a_cost_past_32_bits_is_refused():
    with pytest.raises(InputError, match="weight"):
        from_choice.for_clingo(read("a is { 1, 2 }.\n# @cost 4294967296 :- a is 1.\n"))


def test_booleans_and_not_get_stand_ins_in_text_and_stay_themselves_for_the_engine():
    program = read(BUILTINS + "not yes. not true.")
    with pytest.warns(Note, match="so it is written"):
        (model,) = clingo_models(from_choice.to_asp(program))
    assert model.atoms == {"not_(true)", "not_(true_2)"}
    exact = from_choice.for_clingo(program)
    assert isinstance(exact, ground.Program)
    assert clingo_models(exact)[0].atoms == {"not(true)", "not(#true)"}


def test_raw_models_hold_lazy_facts_and_false_atoms():
    program = read("# @fclp 1 asp\n#lazy f\nf X is X. r is? ff.\n# @show Y :- f 1 is Y.\n")
    (model,) = clingo_models(from_choice.for_clingo(program, raw=True))
    assert model.atoms == {"f(1,1)", "r(ff)"}


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("n 0. n (s N) :- n N.", "may be infinite"),
        ("n 0. n (plus N 1) :- n N.", "not proved that the integers"),
    ],
)
def test_an_endless_grounding_is_noted_in_text_and_is_a_limit_otherwise(text, doubt):
    program = read(BUILTINS + text)
    with pytest.warns(Note, match=doubt):
        from_choice.to_asp(program)
    for route in from_choice.for_clingo, from_choice.to_ground:
        with pytest.raises(LimitError, match="may be infinite"):
            route(program)


def test_deep_terms_are_translated():
    program = read("v " + "(f " * 5000 + "1" + ")" * 5000 + ". w X :- v (f X).")
    assert by_clingo(from_choice.for_clingo(program)) == by_definition(program)


def test_the_manual_shows_real_translations():
    manual = (Path(__file__).parents[2] / "docs/internals/to-asp.md").read_text(encoding="utf-8")
    examples = re.findall(r"```dusa\n(.*?)```\s*```asp\n(.*?)```", manual, re.DOTALL)
    assert examples
    for before, after in examples:
        assert show(from_choice.to_asp(read(before))) == after
