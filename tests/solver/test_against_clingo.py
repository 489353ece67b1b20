"""Programs too large for the definition, on which the learning strategy has real work to do."""

from collections import Counter
from random import Random

import clingo
import pytest

import fclp
from fclp.asp.symbols import show_term
from fclp.choice.lowering import lower
from fclp.choice.view import View
from fclp.pipeline import routes
from fclp.solver import goals, handover
from fclp.solver.cdcl import search
from fclp.solver.cdcl.strategy import Learning
from fclp.solver.effort import Statistics
from tests.support.solver_judges import derived


def tangled(rng):
    """Free choices, positive loops over them, and constraints on both."""

    def literal(names):
        return rng.choice(("", "not ")) + f"{rng.choice(names)}({rng.randint(1, 14)})"

    lines = ["{ x(1..14) }."]
    for _ in range(45):
        loop = rng.choice((f"y({rng.randint(1, 14)})",) * 4 + (literal("x"),))
        head = rng.choice(("y({})",) * 9 + ("{{ y({}) }}",)).format(rng.randint(1, 14))
        lines.append(f"{head} :- {loop}, {literal('xxxxy')}.")
    lines += [f":- {literal('xy')}, {literal('xy')}, {literal('xy')}." for _ in range(40)]
    lines += [f":~ {literal('xy')}. [{rng.randint(-3, 5)}@{i % 2},{i}]" for i in range(12)]
    return "\n".join(lines)


def by_clingo(text):
    control = clingo.Control(["0", "--opt-mode=enum,1000,1000", "--warn=none"])
    control.add(text)
    control.ground()
    with control.solve(yield_=True) as models:
        return [
            (frozenset(map(str, m.symbols(shown=True))), dict(zip(m.priority, m.cost, strict=True)))
            for m in models
        ]


def vector(costs):
    return costs.get(1, 0), costs.get(0, 0)


@pytest.mark.filterwarnings("ignore::fclp.notes.Note")
def test_models_and_optima_are_those_of_clingo(monkeypatch):
    monkeypatch.setattr(search, "_RESTART_UNIT", 2)
    monkeypatch.setattr(search, "_FIRST_CAPACITY", 4)
    monkeypatch.setattr(handover, "PATIENCE", 10**9)
    statistics = Statistics()
    for seed in range(40):
        text = tangled(Random(seed))
        expected = by_clingo(text)
        program = routes.to_choice(fclp.parse(text, "asp"))
        view, base = View(program), derived(lower(program))
        found = {}
        for goal in (goals.Goal(), goals.Improve()):
            steps = (
                Learning(base, goal, Random(seed), statistics).steps() if base.consistent else ()
            )
            found[goal.improves] = [s for s in steps if s is not None and goal.accepts(s)]
        models = Counter(frozenset(map(show_term, view.shown(s))) for s in found[False])
        assert models == Counter(atoms for atoms, _ in expected), seed
        optimum = [vector(view.costs(solution)) for solution in found[True][-1:]]
        assert optimum == sorted(vector(costs) for _, costs in expected)[:1], seed
    assert statistics.conflicts > 1000


def test_an_aggregate_is_not_settled_before_the_defaults_that_its_members_need():
    """`g(1)` rests on the default of `h`. clingo gives the one model."""
    text = "d(1). g(X) ; h :- d(X). q(X) :- d(X), #count { L : g(L) } < 1. :- not q(1)."
    found = fclp.solve(fclp.parse(text), engine="native")
    assert [solution.atoms for solution in found] == [("d(1)", "h", "q(1)")]
