"""The encodings for CaDiCaL, against arithmetic and clingo, and with faults planted in them."""

import inspect
import sys
from collections import Counter
from functools import cache
from itertools import product
from random import Random
from textwrap import dedent

import pytest

import fclp
from fclp.asp.symbols import show_term
from fclp.choice.lowering import lower
from fclp.choice.view import View
from fclp.errors import LimitError
from fclp.pipeline import routes
from fclp.solver import goals
from fclp.solver.cdcl.strategy import Learning
from fclp.solver.effort import Statistics
from fclp.solver.sat import loops, optimisation, oracle, sums
from fclp.solver.sat.cadical import Cadical
from tests.solver.test_against_clingo import by_clingo, vector
from tests.support.solver_judges import CORES, derived, use_core

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")
PLAIN, FALLING_BACK, GUIDING = CORES


def settings(literals):
    for values in product((0, 1), repeat=len(literals)):
        yield values, [x ^ 1 ^ value for x, value in zip(literals, values, strict=True)]


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("nodes", [0, 1000], ids=["adders", "diagram"])
def test_a_sum_reaches_just_the_bounds_that_arithmetic_says(nodes, exact, monkeypatch):
    monkeypatch.setattr(sums, "MOST_NODES", nodes)
    for weights in (1, 1, 1, 1), (1, 2, 3, 5), (7, 7, 2**70):
        solver = Cadical(len(weights) + 1, [], Statistics())
        literals = [2 * variable + variable % 2 for variable in range(1, len(weights) + 1)]
        total = sums.Sums(solver).of(literals, weights, exact)
        for bound in (*range(-1, 13), 2**70 + 7, 2**70 + 8):
            reached = total.reaches(bound)
            for values, assumed in settings(literals):
                holds = sum(w * value for w, value in zip(weights, values, strict=True)) >= bound
                assert solver.solve([*assumed, reached ^ 1]) == (not holds)
                assert not exact or solver.solve([*assumed, reached]) == holds


def test_at_most_one_of_a_long_group_is_true(monkeypatch):
    monkeypatch.setattr(sums, "_MOST_PAIRWISE", 2)
    solver, literals = Cadical(8, [], Statistics()), range(2, 16, 2)
    sums.at_most_one(solver, literals)
    for values, assumed in settings(literals):
        assert solver.solve(assumed) == (sum(values) < 2)


def random_text(rng):
    """Positive loops, sums, a head cycle and costs on two levels."""

    def literal(names="xy"):
        return rng.choice(("", "not ")) + f"{rng.choice(names)}({rng.randint(1, 6)})"

    def y():
        return f"y({rng.randint(1, 6)})"

    def total():
        elements = (f"{rng.randint(-2, 6)},{at} : {literal()}" for at in range(5))
        return (
            f"#sum {{ {'; '.join(elements)} }} {rng.choice(('>', '<', '!='))} {rng.randint(2, 9)}"
        )

    lines = ["{ x(1..6) }.", f":- {total()}, {literal()}.", f":- {total()}.", f"z :- {total()}."]
    lines += (
        f"{y()} :- {rng.choice((y(), y(), y(), literal('x')))}, {literal('x')}." for _ in range(16)
    )
    lines += [f"{y()} :- {y()}, {y()}.", f"{y()} ; {y()} :- {literal('x')}."][: rng.randint(1, 2)]
    lines += (f":~ {literal()}. [{rng.randint(-2, 5)}@{at % 2},{at}]" for at in range(14))
    return "\n".join(lines)


@cache
def problem(seed):
    text = random_text(Random(seed))
    program = routes.to_choice(fclp.parse(text, "asp"))
    return View(program), lower(program), by_clingo(text)


def differences():
    for seed in range(25):
        view, core, expected = problem(seed)

        def run(goal, core=core, seed=seed):
            steps = Learning(derived(core), goal, Random(seed), Statistics()).steps()
            return [step for step in steps if step is not None and goal.accepts(step)]

        wanted = Counter(atoms for atoms, _ in expected)
        for goal in goals.Goal(), goals.Project(view.atoms):
            if Counter(frozenset(map(show_term, view.shown(s))) for s in run(goal)) != wanted:
                yield seed, type(goal)
        optimum = [vector(view.costs(solution)) for solution in run(goals.Improve())[-1:]]
        if optimum != sorted(vector(costs) for _, costs in expected)[:1]:
            yield seed, goals.Improve


@pytest.mark.parametrize("core", CORES)
def test_models_and_optima_are_those_of_clingo(core, monkeypatch):
    use_core(core, monkeypatch)
    assert list(differences()) == []


FAULTS = {
    "diagram": (PLAIN, sums.Sum, "_choice", "(literal, high, node ^ 1)", "(high, node ^ 1)"),
    "adder": (FALLING_BACK, sums.Sum, "_adder", "sum(case) & 1", "sum(case) > 0"),
    "required sum": (PLAIN, oracle.Oracle, "load", "(head, reached ^ 1)", "(head, reached)"),
    "bound": (FALLING_BACK, oracle.Oracle, "limit", "objective.most + 1", "objective.most - 2"),
    "loop nogood": (
        PLAIN,
        loops.Loops,
        "_require_external_support",
        "for a in loop",
        "for a in loop[1:]",
    ),
    "unfounded set": (PLAIN, loops.Loops, "refute", "refuted = True", "refuted = False"),
    "acyclicity": (FALLING_BACK, loops.Loops, "_make_acyclic", "in triangles:", "in ():"),
    "core": (
        PLAIN,
        optimisation._Cores,
        "_relax",
        "self._lower += paid",
        "self._lower += 2 * paid",
    ),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_planted_fault_is_a_difference(name, monkeypatch):
    core, owner, method, right, wrong = FAULTS[name]
    use_core(core, monkeypatch)
    text, scope = dedent(inspect.getsource(getattr(owner, method))), {}
    assert text.count(right) == 1
    exec(text.replace(right, wrong), vars(sys.modules[owner.__module__]), scope)
    monkeypatch.setattr(owner, method, scope[method])
    assert next(differences(), None)


PIGEONS = "1 {{ in(P,1..{0}) }} 1 :- P = 0..{0}. :- in(P,H), in(Q,H), P < Q."


def test_a_hard_refutation_ends_and_a_harder_one_stops_at_the_limit():
    assert list(fclp.solve(fclp.parse(PIGEONS.format(7)), engine="native")) == []
    with pytest.raises(LimitError):
        list(fclp.solve(fclp.parse(PIGEONS.format(14)), engine="native", time_limit=1))


def test_a_seed_repeats_a_run(monkeypatch):
    use_core(PLAIN, monkeypatch)
    _, core, _ = max(map(problem, range(25)), key=lambda found: len(found[2]))

    def run(seed):
        goal = goals.Project(lambda name, rows: [(name, row) for row in rows])
        steps = Learning(derived(core), goal, Random(seed), Statistics()).steps()
        return [step for step in steps if step is not None and goal.accepts(step)]

    assert run(1) == run(1) != run(2)
