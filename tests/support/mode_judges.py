"""Random programs with their models by the definitions, and a judge of every mode."""

from collections import Counter
from functools import cache
from itertools import product
from random import Random

from fclp.choice import definition
from fclp.choice import syntax as fc
from fclp.choice.lowering import lower
from fclp.choice.view import View
from fclp.engines import portfolio
from fclp.engines.modes import Mode, Optimality
from fclp.fuzz.choice_programs import random_program
from fclp.fuzz.ground_programs import random_ground_program
from fclp.ground import definition as stable
from fclp.program import Program
from fclp.terms import Var

MODES = [
    Mode(opt_mode=opt_mode, enum_mode=enum_mode, project=project)
    for opt_mode, (enum_mode, project) in product(
        ("opt", "optN", "enum", "ignore"),
        ((None, False), (None, True), ("brave", False), ("cautious", False)),
    )
]


def vector(costs):
    return tuple((costs or {}).get(priority, 0) for priority in range(9, -9, -1))


@cache
def ground_case(seed):
    """A program, whether it has costs, and each model's atoms, costs and projection."""
    rng = Random(seed)
    while len(found := stable.stable_models(tree := random_ground_program(rng))) < seed % 4:
        pass
    models = []
    for model in found:
        shown = stable.shown(tree, model)
        projection = shown if tree.projection is None else model & set(tree.projection)
        models.append((shown, vector(stable.costs(tree, model)), projection))
    return Program((), "aspif", (), tree), bool(tree.minimize), models


@cache
def choice_case(seed):
    rng = Random(seed)
    while True:
        tree = random_program(rng, costs=seed % 3 > 0)
        name, (arity, valued) = rng.choice(sorted(View(tree).signatures.items()))
        if seed % 2 and name != "look":
            purpose, row = rng.choice(("show", "project")), [Var(f"X{i}") for i in range(arity + 1)]
            atom = fc.Atom(name, tuple(row[1:]), row[0]) if valued else None
            extra = (
                fc.SelectTerm(purpose, row[0], (atom,)) if atom else fc.Select(purpose, name, arity)
            )
            tree = fc.Program((*tree.statements, extra))
        if len(found := definition.solutions(lower(tree))) >= seed % 4:
            break
    view = View(tree)
    purpose = "project" if view.projects else "show"
    models = [
        (frozenset(view.facts(s, True)), vector(view.costs(s)), frozenset(view.shown(s, purpose)))
        for s in found
    ]
    return Program((), "dusa", (), tree), view.optimises, models


def judge(program, priced, models, mode, search=portfolio.Search):
    run = search(program, mode)

    def read(answer):
        atoms = answer.atoms if run.as_atoms else run.view.facts(answer.database, True)
        return frozenset(atoms), vector(answer.costs)

    answers = list(run.answers())
    if mode.opt_mode == "ignore":
        models = [(atoms, vector({}), projection) for atoms, _, projection in models]
    improving = [read(a) for a in answers if a.optimality is Optimality.IMPROVING]
    listed = [read(a) for a in answers[len(improving) :]]
    if priced and mode.improves and models:
        best = min(costs for _, costs, _ in models)
        assert set(improving) <= {model[:2] for model in models}
        assert [c for _, c in improving] == sorted({c for _, c in improving}, reverse=True)
        assert improving[-1][1] == best
        models = [model for model in models if model[1] == best and mode.goes_on]
    else:
        assert not improving
    if not models:
        assert not listed
    elif mode.enum_mode:
        combine = frozenset.union if mode.enum_mode == "brave" else frozenset.intersection
        assert listed[-1][0] == combine(*(model[0] for model in models))
    elif mode.project:
        classes = {p: {m[:2] for m in models if m[2] == p} for _, _, p in models}
        assert len(listed) == len(classes)
        assert set(listed) <= {model[:2] for model in models}
        assert all(members & set(listed) for members in classes.values())
    else:
        assert Counter(listed) == Counter(model[:2] for model in models)
