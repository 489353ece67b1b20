from itertools import islice
from random import Random

import pytest

from fclp.choice import definition
from fclp.errors import LimitError
from fclp.limits import Deadline
from fclp.solver import forward
from fclp.solver.effort import Statistics
from fclp.solver.search import solve
from fclp.solver.strata import Strata
from fclp.terms import Fn
from tests.support.solver_judges import core_of, counted, derived, frozen, judged

SEEDS = range(1500)


def run(core, rng=None, statistics=None):
    base = derived(core)
    if base.consistent:
        steps = forward.Forward(base, rng, statistics or Statistics()).steps()
        yield from (step for step in steps if step is not None)


@pytest.mark.parametrize("shuffled", [False, True])
def test_random_programs_have_the_solutions_of_the_definition(shuffled):
    for seed in SEEDS:
        _, core, expected = judged(seed)
        assert counted(run(core, Random(seed) if shuffled else None)) == counted(expected), seed


def test_branches_that_are_put_off_are_neither_lost_nor_repeated(monkeypatch):
    monkeypatch.setattr(Strata, "may_diverge", lambda self: True)
    monkeypatch.setattr(forward, "SLICE", 2)
    for seed in SEEDS:
        _, core, expected = judged(seed)
        base = derived(core)
        if base.consistent:
            monkeypatch.setattr(forward, "ALLOWANCE", 1 - 4 * base.size)
            strategy, seen = forward.Forward(base, Random(seed), Statistics()), []
            for step in strategy.steps():
                seen += [] if step is None else [frozen(step)]
                for solution in expected[:6]:
                    assert strategy.has_passed(solution) == (frozen(solution) in seen), seed
            assert len(seen) == len(expected), seed
            assert set(seen) == set(counted(expected)), seed


@pytest.mark.parametrize("values", ["go, stop", "stop, go"])
def test_infinitely_many_solutions_are_streamed(values):
    text = f"run z is {{ {values} }}.  run (s N) is {{ {values} }} :- run N is go."
    lengths = [len(database["run"]) for database in islice(solve(core_of(text)), 30)]
    assert len(set(lengths)) == 30
    assert 1 in lengths


def test_trees_are_generated_although_the_first_value_always_branches():
    text = """
        at root is { fork, leaf }.
        at (left P) is { fork, leaf } :- at P is fork.
        at (right P) is { fork, leaf } :- at P is fork.
    """
    assert len(counted(islice(solve(core_of(text)), 50))) == 50


def test_a_choice_that_derives_for_ever_does_not_hide_the_other():
    text = "mode is { endless, done }.  n z :- mode is endless.  n (s N) :- n N."
    assert next(solve(core_of(text)))["mode"] == [(Fn("done"),)]


def test_a_constraint_ends_an_endless_derivation():
    assert not list(solve(core_of("n z.  n (s N) :- n N.  #forbid n (s (s z)).")))


def test_the_time_limit_names_what_was_growing():
    with pytest.raises(LimitError, match="nat"):
        list(solve(core_of("nat z.  nat (s N) :- nat N."), Deadline(0)))


def test_stratified_negation_after_a_choice_needs_no_other_choice():
    text = """
        #builtin NAT_SUCC s
        n 0.  n (s N) :- n N, N < 200.
        cut is { 50, 60 }.
        low N is tt :- n N, cut is C, N < C.     low N is? ff :- n N.
        high N is tt :- n N, low N is ff.        high N is? ff :- n N.
        other N :- high N is ff.
    """
    statistics = Statistics()
    assert [len(s["other"]) for s in run(core_of(text), None, statistics)] == [50, 60]
    assert (statistics.choices, statistics.conflicts) == (1, 0)


def test_a_rule_longer_than_python_can_nest_is_run():
    steps = ", ".join(f"next X{i} X{i + 1}" for i in range(70))
    text = f"on is {{ 1, 2 }}. next 0 N :- on is N. next 1 0. far X0 X70 :- {steps}."
    core = core_of(text)
    assert counted(solve(core)) == counted(definition.solutions(core))


def test_a_deep_pattern_is_matched_and_built():
    def nested(inner):
        return "(f " * 1500 + inner + ")" * 1500

    text = f"p {nested('7')}.  q X :- p {nested('X')}.  r {nested('X')} :- q X."
    (solution,) = solve(core_of(text))
    assert solution["q"] == [(7,)]
    assert solution["r"] == solution["p"]


def test_a_default_of_a_later_rank_is_not_decided_early():
    text = """
        a is? ff.  b is? ff.  c is? ff.
        a is tt :- b is tt.  b is tt :- c is ff.  c is tt :- a is ff.
    """
    core = core_of(text)
    assert counted(run(core)) == counted(definition.solutions(core))
    assert len(counted(run(core))) == 2
