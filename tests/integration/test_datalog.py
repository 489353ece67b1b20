"""Both dialects from end to end, with clingo on the same program in ASP as the judge."""

from functools import cache
from random import Random

import clingo
import pytest

import fclp
from fclp.engines.modes import Mode
from fclp.engines.portfolio import Search
from fclp.fuzz.datalog_programs import random_program

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")
each_dialect = pytest.mark.parametrize("dialect", ["datalog", "souffle"])


@cache
def case(seed):
    texts = random_program(Random(seed))
    control = clingo.Control(["0", "--warn=none"])
    control.add(texts.asp)
    control.ground([("base", [])])
    with control.solve(yield_=True) as models:
        (model,) = [set(map(str, model.symbols(shown=True))) for model in models]
    return texts._asdict(), model


def model(text, format, engine="native"):
    (solution,) = fclp.solve(fclp.parse(text, format), engine=engine)
    return set(solution.atoms)


def test_most_random_programs_derive_something():
    cases = [case(seed) for seed in range(60)]
    facts = [{line for line in t["asp"].splitlines() if ":-" not in line} for t, _ in cases]
    assert sum(len(atoms) > len(given) for (_, atoms), given in zip(cases, facts, strict=True)) > 30


@each_dialect
@pytest.mark.parametrize(("engine", "seeds"), [("native", 60), ("clingo", 20)])
def test_the_model_is_clingos(dialect, engine, seeds):
    for texts, expected in map(case, range(seeds)):
        assert model(texts[dialect], dialect, engine) == expected, texts[dialect]


@each_dialect
@pytest.mark.parametrize("way", ["datalog", "souffle", "asp", "dusa", "aspif"])
def test_a_round_trip_keeps_the_model(dialect, way):
    for texts, expected in map(case, range(100, 112)):
        there = fclp.convert(fclp.parse(texts[dialect], dialect), way)
        back = fclp.convert(fclp.parse(there, way), dialect)
        assert model(back, dialect) == expected, texts[dialect]


@each_dialect
def test_check_finds_random_programs_equivalent(dialect):
    for texts, _ in map(case, range(5)):
        assert fclp.check(fclp.parse(texts[dialect], dialect)).verdict == "equivalent"


def test_auto_does_not_start_clingo_for_small_datalog(monkeypatch):
    monkeypatch.setattr("fclp.engines.start_policy.LONG", float("inf"))
    monkeypatch.setattr(Search, "_start_clingo", lambda _: pytest.fail("clingo was started"))
    program = fclp.parse("e(1). e(2). f(2). p(X) :- e(X), !f(X). p(X)?")
    assert [s.atoms for s in Search(program, Mode("auto")).solutions()] == [("p(1)",)]


def test_auto_gives_the_model_once_when_clingo_joins(monkeypatch):
    monkeypatch.setattr("fclp.engines.start_policy.LONG", 0)
    text = "n(0). n(X+1) :- n(X), X < 5000. ?- n(5000)."
    assert model(text, "datalog", "auto") == {"n(5000)"}


def test_clingos_notes_point_into_the_users_text():
    with pytest.warns(UserWarning, match=r"<string>:4:20: operation undefined"):
        model("/* two\nlines */ n(0).\n\np(Y) :- n(X), Y is 1/X.", "datalog", "clingo")


def test_an_integer_past_32_bits_is_exact_or_refused_at_its_place():
    text = "n(1).\n% big\nn(2). p(X) :- n(X), X < 4000000000."
    assert model(text, "datalog", "auto") == {"n(1)", "n(2)", "p(1)", "p(2)"}
    with pytest.raises(fclp.Error, match="<string>:3:25"):
        model(text, "datalog", "clingo")
