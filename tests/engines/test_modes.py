"""Every mode on every engine, against the definitions."""

import os
from itertools import islice, product
from time import sleep

import pytest

import fclp
from fclp.engines import deduplication, native, portfolio, start_policy
from fclp.engines.modes import Mode
from tests.support.mode_judges import MODES, choice_case, ground_case, judge

SEEDS = range(int(os.environ.get("FCLP_SEEDS", "25")))


@pytest.fixture
def handover(monkeypatch):
    """Start clingo at once, and stall the native solver after two answers while they race."""
    steps, searches = native.steps, []

    def stalling(*arguments):
        given = 0
        yield None
        for step in steps(*arguments):
            yield step
            given += step is not None
            while given == 2 and searches[-1]._racing:
                sleep(0.002)
                with monkeypatch.context() as polling:
                    polling.setattr(portfolio, "_POLL_SECONDS", 0)
                    yield None

    start = portfolio.Search._start_clingo
    monkeypatch.setattr(portfolio.Search, "_start_clingo", lambda s: searches.append(s) or start(s))
    monkeypatch.setattr(start_policy, "PATIENCE", 0)
    monkeypatch.setattr(portfolio, "_POLL_SECONDS", 60)
    monkeypatch.setattr(native, "steps", stalling)


@pytest.mark.parametrize("case", [ground_case, choice_case])
@pytest.mark.parametrize("engine", ["native", "clingo", "auto"])
def test_every_mode_agrees_with_the_definition(case, engine, request):
    if engine == "auto":
        request.getfixturevalue("handover")
    for seed, mode in product(SEEDS, MODES):
        print(seed, mode)
        judge(*case(seed), mode._replace(engine=engine))


@pytest.mark.parametrize("seed", [997, 1097, 1145, 1453, 4340])
def test_disjunctions_that_clasp_miscounts_are_solved_rightly(seed):
    for mode in MODES:
        judge(*ground_case(seed), mode._replace(engine="clingo"))


def test_the_native_solver_finishes_alone_when_too_much_is_to_remember(handover, monkeypatch):
    monkeypatch.setattr(deduplication, "MOST_REMEMBERED", 1)
    run = portfolio.Search(fclp.parse("a is { 1, 2, 3, 4 }."), Mode())
    assert (len(list(run.answers())), run.engine) == (4, "native")


@pytest.mark.parametrize(
    ("rule", "fact"),
    [
        ("#builtin INT_TIMES times\nb is (times 65536 65536 N) :- a is N.", f"b is {3 << 32}"),
        ('#builtin STRING_CONCAT cat\nb is (cat "x" "y") :- a is 3.', 'b is "xy"'),
        (f"b is {'(s ' * 3000}z{')' * 3000} :- a is 3.", f"b is {'(s ' * 3000}z{')' * 3000}"),
    ],
    ids=["wide", "concatenation", "deep"],
)
def test_clingo_takes_over_what_it_cannot_compute_itself(handover, rule, fact):
    run = portfolio.Search(fclp.parse(f"a is {{ 1, 2, 3, 4 }}.\n{rule}", "dusa"), Mode())
    found = sorted(solution.facts for solution in run.solutions())
    assert (len(found), run.engine) == (4, "clingo")
    assert found[2][1].replace("(", "").replace(")", "") == fact.replace("(", "").replace(")", "")


def test_solutions_stream_while_clingo_faces_an_infinite_grounding(monkeypatch):
    monkeypatch.setattr(start_policy, "PATIENCE", 0)
    program = fclp.parse("go z is { yes, no }. go (s N) is { yes, no } :- go N is yes.")
    assert len({s.facts for s in islice(fclp.solve(program, time_limit=20), 20)}) == 20


def test_a_translation_with_variables_answers_where_clingo_never_ends_grounding(monkeypatch):
    lifted = fclp.parse("# @fclp 1 asp\n# @show a/0\na.", "dusa").representation
    monkeypatch.setattr("fclp.pipeline.routes.to_choice", lambda *_: lifted)
    program = fclp.parse("a. :- X=1..30000, Y=1..30000, X*Y<0.")
    assert [s.atoms for s in fclp.solve(program, time_limit=20)] == [("a",)]


@pytest.mark.parametrize("engine", ["native", "clingo", "auto"])
@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("{_a;b}.", {"project": True}, ["", "_a", "_a b", "b"]),
        ("{a;b}. #show a/0. #project a. #project b.", {"project": True}, ["", "", "a", "a"]),
        ("a;b. #show. #show x:a. #show x:b.", {"enum_mode": "cautious"}, ["x"]),
        ("1{a;b;c}1. :~ c. [1]", {"enum_mode": "brave"}, ["a b"]),
        ("{a;b}. #show a/0. :~ not b. [1]", {"opt_mode": "optN", "project": True}, ["", "a"]),
    ],
)
def test_the_modes_hold_on_asp_text(engine, text, options, expected):
    found = fclp.solve(fclp.parse(text, "asp"), engine=engine, **options)
    assert sorted(" ".join(solution.atoms) for solution in found) == expected


def test_models_that_look_alike_have_the_facts_of_different_solutions():
    program = fclp.parse("{a;b;c}. #show a/0. :~ c. [1]")
    found = [fclp.solve(program, engine=e, opt_mode="enum") for e in ("clingo", "native")]
    by_clingo, natively = (sorted((s.atoms, s.facts, s.costs[0]) for s in f) for f in found)
    assert by_clingo == natively


@pytest.mark.parametrize("engine", ["native", "clingo", "auto"])
def test_a_seed_repeats_its_solution_and_seeds_differ(engine):
    program = fclp.parse("n 1. n 2. n 3. n 4. c N is { r, g, b } :- n N.")
    runs = [
        [next(fclp.solve(program, engine=engine, seed=seed)).facts for seed in range(6)]
        for _ in range(2)
    ]
    assert runs[0] == runs[1]
    assert len(set(runs[0])) > 2


@pytest.mark.filterwarnings("ignore::fclp.notes.Note")
@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize("converted", [False, True])
@pytest.mark.parametrize("line", ["#project c/0.", "#project a : c.", "#project a : c. a ; b."])
def test_a_projection_on_no_atom_has_one_solution(line, converted, engine):
    program = fclp.parse(f"{{ a; b }}. #defined c/0. {line}")
    if converted:
        program = fclp.parse(fclp.convert(program))
    assert len(list(fclp.solve(program, engine=engine, project=True))) == 1
