"""Each strategy alone, and their alternation, in every mode."""

from functools import cache, reduce
from itertools import pairwise
from random import Random

import pytest

from fclp.choice.view import costs
from fclp.solver import forward, goals, handover, search
from fclp.solver.cdcl import search as conflicts
from fclp.solver.cdcl.strategy import Learning
from fclp.solver.effort import Statistics
from tests.support.solver_judges import CORES, core_of, counted, derived, frozen, judged, use_core


@pytest.fixture
def problems(request):
    """CaDiCaL takes longer to start, so it gets a part of them."""
    return all_problems()[::5] if request.node.callspec.params["run"] in CORES else all_problems()


@cache
def all_problems():
    """Random programs, of which only some with fewer than two solutions."""
    found = ((seed, *judged(seed, costs=True)) for seed in range(1500))
    return [problem for problem in found if len(problem[3]) > 1 or problem[0] < 300]


def alone(make):
    def run(core, goal, seed):
        base = derived(core)
        if base.consistent:
            steps = make(base, goal, Random(seed)).steps()
            yield from (step for step in steps if step is not None and goal.accepts(step))

    return run


@pytest.fixture(params=["forward", "learning", "alternation", *CORES])
def run(request, monkeypatch):
    if request.param in CORES:
        use_core(request.param, monkeypatch)
        return alone(lambda base, goal, rng: Learning(base, goal, rng, Statistics()))
    if request.param == "forward":
        return alone(lambda base, goal, rng: forward.Forward(base, rng, Statistics()))
    monkeypatch.setattr(conflicts, "_RESTART_UNIT", 1)
    if request.param == "learning":
        return alone(lambda base, goal, rng: Learning(base, goal, rng, Statistics()))
    for module in (search, forward, conflicts):
        monkeypatch.setattr(module, "SLICE", 2)
    monkeypatch.setattr(search, "_SHARE_LEARNING", 1)

    def alternate(core, goal, seed):
        monkeypatch.setattr(search, "FIRST_BUDGET", 2 + seed % 5)
        return search.solve(core, goal=goal, seed=seed)

    return alternate


def vector(solution):
    return [costs(solution).get(priority, 0) for priority in range(9, -9, -1)]


def some_atoms(name, rows):
    """Leaves predicates out, and makes several facts stand for one atom."""
    return [(name, row[-1:]) for row in rows if name in "afpr"]


def atoms(solution):
    return frozenset(atom for item in solution.items() for atom in some_atoms(*item))


def test_no_solution_is_missed_or_repeated(run, problems):
    for seed, _, core, expected in problems:
        assert counted(run(core, goals.Goal(), seed)) == counted(expected), seed


def test_improving_solutions_end_at_the_optimum(run, problems):
    for seed, _, core, expected in problems:
        found = list(run(core, goals.Improve(), seed))
        assert counted(found) <= counted(expected), seed
        vectors = list(map(vector, found))
        assert all(a > b for a, b in pairwise(vectors)), seed
        assert vectors[-1:] == sorted(map(vector, expected))[:1], seed


def test_a_bound_keeps_the_solutions_that_cost_no_more(run, problems):
    for seed, _, core, expected in problems:
        if expected:
            within = [s for s in expected if vector(s) <= vector(expected[0])]
            assert counted(run(core, goals.Goal(costs(expected[0])), seed)) == counted(within), seed


def test_each_projection_comes_once(run, problems):
    for seed, _, core, expected in problems:
        found = list(map(atoms, run(core, goals.Project(some_atoms), seed)))
        assert len(found) == len(set(found)), seed
        assert set(found) == set(map(atoms, expected)), seed


@pytest.mark.parametrize("brave", [True, False])
def test_consequences_are_the_union_or_the_intersection(run, problems, brave):
    for seed, _, core, expected in problems:
        goal = goals.Consequences(some_atoms, brave)
        assert bool(list(run(core, goal, seed))) == bool(expected), seed
        if expected:
            combine = frozenset.union if brave else frozenset.intersection
            assert set(goal.estimate) == reduce(combine, map(atoms, expected)), seed


QUEENS = """
    #builtin INT_PLUS plus  #builtin INT_MINUS minus
    line {}.  line (minus N 1) :- line N, N > 1.
    row X is? Y :- line X, line Y.
    column Y is X :- row X is Y.
    rising (plus X Y) is X :- row X is Y.
    falling (minus X Y) is X :- row X is Y.
"""

CYCLES = """
    node 1. node 2. node 3. node 4. node 5. node 6.
    next X is? Y :- node X, node Y, X != Y.
    previous Y is X :- next X is Y.
    reached Y is tt :- next 1 is Y.
    reached Y is tt :- reached X is tt, next X is Y.
    reached X is? ff :- node X.
    #forbid reached X is ff.
"""


@pytest.mark.parametrize(("text", "count"), [(QUEENS.format(8), 92), (CYCLES, 120)])
def test_known_counts_are_met(run, text, count):
    found = counted(run(core_of(text), goals.Goal(), 1))
    assert (len(found), found.total()) == (count, count)


def test_pigeons_are_refuted_through_the_deletion_of_nogoods(monkeypatch):
    monkeypatch.setattr(conflicts, "_FIRST_CAPACITY", 20)
    monkeypatch.setattr(handover, "PATIENCE", 10**9)
    facts = " ".join(f"pigeon {n}. hole {max(n, 1)}." for n in range(7))
    text = f"{facts} sits P is? H :- pigeon P, hole H.  taken H is P :- sits P is H."
    learning = Learning(derived(core_of(text)), goals.Goal(), None, statistics := Statistics())
    assert not counted(learning.steps())
    assert statistics.restarts > 2


def test_a_seed_repeats_its_solution_and_seeds_differ():
    core = core_of(QUEENS.format(20))
    firsts = [frozen(next(search.solve(core, seed=seed))) for seed in (0, 1, 2, 3, -3, 3)]
    assert firsts[3] == firsts[5]
    assert len(set(firsts)) == 5


def test_forward_search_goes_on_when_the_grounding_is_dropped(monkeypatch):
    monkeypatch.setattr(search, "MOST_RULES", 100)
    monkeypatch.setattr(search, "FIRST_BUDGET", 0)
    statistics = Statistics()
    endless = "n z :- row 1 is 1, row 2 is 1.  n (s N) :- n N."
    found = search.solve(core_of(QUEENS.format(6) + endless), statistics=statistics)
    assert counted(found).total() == 4
    assert statistics.rules > 100


def test_a_long_ground_chain_of_negations_needs_no_choice():
    rules = (f"p {n} is? ff.  p {n + 1} is tt :- p {n} is ff." for n in reversed(range(300)))
    statistics = Statistics()
    (solution,) = search.solve(core_of(" ".join(rules)), statistics=statistics)
    assert {n for n, value in solution["p"] if value.name == "tt"} == set(range(1, 300, 2))
    assert (statistics.choices, statistics.conflicts) == (0, 0)
