"""Parts against the definitions and against one process. They run here, and are lost at random."""

import os
import pickle
from collections import Counter
from functools import partial
from pathlib import Path
from random import Random

import pytest

import fclp
from fclp.engines.modes import Mode, Optimality
from fclp.engines.portfolio import Search
from fclp.engines.split import branching, cubes, ledger, part, search
from fclp.fuzz.driver import GENERATORS
from fclp.limits import NEVER
from fclp.notes import collected
from tests.support.mode_judges import MODES, choice_case, ground_case, judge, vector

SEEDS = int(os.environ.get("FCLP_SEEDS", "8"))
split = partial(search.SplitSearch, deadline=NEVER, jobs=2, address=None)


class Unreliable:
    """A pool that interleaves the parts, and loses some of them on the way, each at most once."""

    rng = Random(0)

    def __init__(self, jobs):
        self._lost = set()

    def results(self, work, parts):
        runs = [self._run(each) for each in parts]
        while runs:
            run = self.rng.choice(runs)
            if result := next(run, None):
                yield pickle.loads(pickle.dumps(result))
            else:
                runs.remove(run)

    def _run(self, given):
        events = [("started",), *part.solve(given)]
        if given.number not in self._lost and self.rng.random() < 0.3:
            self._lost.add(given.number)
            # A lost process is reported, but a cluster just starts a lost worker's task again.
            rest = self.rng.choice(([("lost", "it was unlucky")], events.copy()))
            events[self.rng.randrange(1, len(events)) :] = rest
        return ((given.number, [event]) for event in events)

    def close(self):
        pass


@pytest.fixture(autouse=True)
def unreliable(monkeypatch):
    monkeypatch.setattr(search, "Pool", Unreliable)
    monkeypatch.setattr(search, "PARTS_PER_JOB", 2)
    Unreliable.rng.seed(0)


def judge_many(case, engine, seeds, modes):
    """How many of the searches were split."""
    runs = []

    def start(program, mode):
        runs.append(split(program, mode))
        return runs[-1]

    for seed in range(seeds):
        for mode in modes(seed):
            print(seed, mode)
            judge(*case(seed), mode._replace(engine=engine), start)
    return sum(run.counts()["parts"] > 1 for run in runs)


@pytest.mark.parametrize("case", [ground_case, choice_case])
@pytest.mark.parametrize("engine", ["native", "clingo", "auto"])
def test_every_mode_agrees_with_the_definition(case, engine):
    assert judge_many(case, engine, SEEDS, lambda seed: MODES[seed % 3 :: 3]) >= SEEDS


def summary(run):
    """What must not depend on the split."""
    mode, solutions = run.mode, list(run.answers())
    costs = [vector(a.costs) for a in solutions if a.optimality is Optimality.IMPROVING]
    read = [
        frozenset(a.atoms if run.as_atoms else run.view.facts(a.database, True))
        for a in solutions[len(costs) :]
    ]
    return costs[-1:], read[-1:] if mode.enum_mode else len(read) if mode.project else Counter(read)


@pytest.mark.parametrize("format", GENERATORS)
def test_every_format_agrees_with_one_process(format):
    for seed in range(SEEDS):
        rng = Random(seed)
        text, _ = GENERATORS[format](rng)
        mode = rng.choice(MODES)._replace(engine=rng.choice(("native", "clingo")))
        print(seed, mode, text)
        with collected():
            try:
                program = fclp.parse(text, format)
                expected = summary(Search(program, mode))
            except fclp.Error:
                continue
            assert summary(split(program, mode)) == expected


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize(
    ("format", "text", "project", "count", "parts"),
    [
        ("asp", "{a;b;c}. #show a/0.", True, 2, 2),
        ("asp", "{a;b;c}. #show c/0. #project a. #project b.", True, 4, 4),
        ("asp", "{a;b}. #show. #show x:a. #show x:b.", True, 2, 1),
        ("asp", "{a;b}. c :- a, b. #show c/0.", True, 2, 2),
        ("asp", 'a :- not -b("x"). -b("x") :- not a.', False, 2, 4),
        ("asp", "#const n=3. 1 { p(1..n) } 1.", False, 3, 3),
        ("asp", "p(1..3). q(X) :- p(X).", False, 1, 1),
        ("dusa", "a is { 1, 2 }. b is { 1, 2 } :- a is 1.", False, 3, 4),
        ("dusa", "a is { 1, 2 }. b is { 1, 2 }.\n# @project b/1", True, 2, 2),
        ("dusa", "#builtin BOOLEAN_TRUE t\n#builtin BOOLEAN_FALSE f\na is { t, f }.", False, 2, 1),
        (
            "souffle",
            '.decl E(x:symbol)\nE("A b"). E("c").\n.decl P(k:number, x:symbol) choice-domain k\n'
            ".output P\nP(0, x) :- E(x).",
            False,
            2,
            2,
        ),
    ],
)
def test_known_counts(engine, format, text, project, count, parts):
    run = split(fclp.parse(text, format), Mode(engine, project=project))
    assert (len(list(run.answers())), run.counts()["parts"]) == (count, parts)


@pytest.mark.parametrize(
    "text",
    [
        "go z is { yes, no }. go (s N) is { yes, no } :- go N is yes.",
        "at(z). { go(N) } :- at(N). at(s(N)) :- go(N).",
        "n(1..900). 1 { p(X) : n(X) } 1. :- p(X), p(Y), p(Z), p(W), X+Y+Z+W < 0.",
    ],
)
def test_a_program_with_an_endless_or_vast_grounding_is_one_part(text, monkeypatch):
    monkeypatch.setattr(branching, "MOST_GROUND", 1000)
    monkeypatch.setattr(branching, "PATIENCE", 0.2)
    with collected() as notes:
        answers = split(fclp.parse(text), Mode("native")).answers()
        assert next(answers) and next(answers)
        answers.close()
    assert notes == ["the search is not split, since the program's grounding is too large"]


def test_a_projection_without_atoms_is_not_split_on_the_shown_ones():
    run = split(fclp.parse("{a;b}. #project c/0. #defined c/0."), Mode("native", project=True))
    assert (len(list(run.answers())), run.counts()["parts"]) == (1, 1)


@pytest.mark.parametrize(("name", "engine"), [("crates.lp", "clingo"), ("strategic.lp", "native")])
def test_a_part_of_a_conversion_keeps_its_aggregates_and_disjunctions(name, engine):
    path = Path(__file__).parents[3] / "corpus" / name
    with collected():
        text = fclp.convert(fclp.load(path))
    with collected() as notes:
        run = split(fclp.parse(text), Mode(engine))
        assert f"Models: {len(list(run.answers()))} " in path.read_text()
    assert (run.counts()["parts"], notes) == (4, [])


def test_a_seed_repeats_the_order_however_the_parts_take_turns():
    program = fclp.parse("{ p(1..5) }.")
    first, second = ([s.atoms for s in split(program, Mode(seed=3)).solutions()] for _ in "12")
    assert first == second and len(set(first)) == 32


def test_a_part_that_gives_other_answers_the_second_time_is_an_error():
    book = ledger.Ledger()
    book.is_new(1)
    book.start()
    book.is_new(2)
    with pytest.raises(fclp.Error, match="other answers"):
        book.close(0)


BODIES, FORBIDDEN = cubes._bodies, cubes._forbidden
FAULTS = {
    "overlapping ground parts": (cubes, "_bodies", lambda a, h: [] if h else BODIES(a, h)),
    "a lost demand": (cubes, "_forbidden", lambda a, h: list(FORBIDDEN(a, h))[h:]),
    "a part counted twice": (ledger.Ledger, "start", lambda _: None),
    "a split on hidden atoms": (Mode, "projects", False),
    "an optimum of one part": (search, "cheaper", lambda *_: False),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_planted_fault_is_caught(name, monkeypatch):
    monkeypatch.setattr(*FAULTS[name])
    case = choice_case if name == "a lost demand" else ground_case
    with pytest.raises(AssertionError):
        judge_many(case, "native", 100, lambda _: MODES[4:6])
