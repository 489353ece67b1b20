import re
from collections import Counter
from itertools import combinations
from pathlib import Path

import pytest

import fclp
from fclp.clingo import client
from fclp.errors import Source
from fclp.pipeline import from_choice, routes
from tests.support.choice_to_asp_judges import clingo_models, read

CORPUS = Path(__file__).parents[2] / "corpus"
FILES = sorted([*CORPUS.glob("*.lp"), *CORPUS.glob("*.dusa"), *CORPUS.glob("*.dl")])
each_file = pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)


def source(path):
    return Source(path.name, path.read_text(encoding="utf-8"))


def stated(path, key):
    found = re.search(rf"^(?:[%#]|//) {key}: (-?\d+) \(.+\)$", source(path).text, re.MULTILINE)
    return found and int(found[1])


@each_file
def test_clingo_finds_the_stated_answer(path):
    if path.suffix == ".lp":
        models = list(client.solve_text([source(path)]))
    elif path.suffix == ".dl":
        models = list(client.solve_text(routes.clingo_text(fclp.load(path)).sources))
    else:
        models = clingo_models(from_choice.for_clingo(read(source(path).text)))
    assert len(models) == stated(path, "Models")
    costs = [model.costs[0] for model in models if model.costs]
    assert min(costs, default=None) == stated(path, "Optimum")


@each_file
def test_check_finds_it_equivalent(path):
    assert fclp.check(fclp.load(path)).verdict == "equivalent"


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize("name", ["audit.lp", "payroll.dl", "points_to.dl", "same_generation.dl"])
def test_a_program_of_one_model_shows_the_stated_atoms(name, engine):
    lines = re.findall(r"^(?:%|//) Shows: (.+?) \(.+\)$", source(CORPUS / name).text, re.MULTILINE)
    (solution,) = fclp.solve(fclp.load(CORPUS / name), engine=engine)
    assert set(solution.atoms) == set(" ".join(lines).split())


def facts(path, name):
    found = re.findall(rf"\b{name}\(([a-z0-9,]+)\)\.", source(path).text)
    return [tuple(int(x) if x.isdigit() else x for x in each.split(",")) for each in found]


def subsets(items):
    return [set(some) for size in range(len(items) + 1) for some in combinations(items, size)]


def knapsack_costs(path):
    bags = [bag for bag in subsets(facts(path, "item")) if sum(item[1] for item in bag) <= 20]
    return [-sum(item[2] for item in bag) for bag in bags]


def salesman_costs(path):
    roads = {pair: n for a, b, n in facts(path, "road") for pair in ((a, b), (b, a))}
    trips = [("a", 0)]
    for _ in range(len({a for a, _ in roads}) - 1):
        trips = [
            (trip + b, cost + n)
            for trip, cost in trips
            for (a, b), n in roads.items()
            if a == trip[-1] and b not in trip
        ]
    return [cost + roads[trip[-1], "a"] for trip, cost in trips if (trip[-1], "a") in roads]


def strategic_costs(path):
    makers = [set(row[1:]) for row in facts(path, "made_by")]
    owners = facts(path, "controlled_by")
    closed = [
        held
        for held in subsets(set().union(*makers, *owners))
        if all(held & some for some in makers)
        and all(company in held for company, *both in owners if held.issuperset(both))
    ]
    return [None for held in closed if not any(other < held for other in closed)]


def control_costs(path):
    def controlled(holdings):
        group = {"a"}
        while True:
            shares = Counter()
            for owner, company, share in holdings:
                shares[company] += share if owner in group else 0
            more = {company for company, share in shares.items() if share > 50} - group
            if not more:
                return group
            group |= more

    held = set(facts(path, "holds"))
    return [None for bought in subsets(facts(path, "offer")) if "f" in controlled(held | bought)]


# Each gives a list with the cost of every model, or None for a model without one.
BRUTE_FORCE = {
    "control.lp": control_costs,
    "knapsack.lp": knapsack_costs,
    "salesman.lp": salesman_costs,
    "strategic.lp": strategic_costs,
}


@pytest.mark.parametrize("name", BRUTE_FORCE)
def test_brute_force_finds_the_stated_answer(name):
    path = CORPUS / name
    costs = BRUTE_FORCE[name](path)
    assert len(costs) == stated(path, "Models")
    assert min((cost for cost in costs if cost is not None), default=None) == stated(
        path, "Optimum"
    )


def test_the_readme_lists_every_file():
    listed = re.findall(r"^\| `(.+?)` \|", source(CORPUS / "README.md").text, re.MULTILINE)
    assert sorted(listed) == [path.name for path in FILES]
    assert len(listed) >= 12
