from collections import Counter
from dataclasses import replace
from itertools import islice

import pytest

import fclp
from fclp import cli
from fclp.errors import InputError, Source
from fclp.formats import table
from fclp.fuzz import driver
from fclp.translate import ground_to_choice


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr(driver, "CHECK_SECONDS", 60.0)


def always(monkeypatch, format, text, twin=None):
    monkeypatch.setitem(driver.GENERATORS, format, lambda _: (text, twin))
    return driver.run(driver.Case(format, 0))


def before_translation(monkeypatch, fault):
    translate = ground_to_choice.ground_to_choice
    monkeypatch.setattr(
        ground_to_choice, "ground_to_choice", lambda p, *rest: translate(fault(p), *rest)
    )


ASPIF = "asp 1 0 0\n1 1 3 1 2 3 0 0\n1 0 1 4 0 1 2\n1 0 0 0 2 1 3\n4 1 a 1 1\n0\n"


def test_every_format_has_a_generator_whose_programs_check():
    assert list(driver.GENERATORS) == [row.name for row in table.FORMATS]
    assert {result.outcome for result in driver.run_all(driver.cases(16, 16))} == {"equivalent"}


def test_a_run_can_be_split_and_shared_among_processes():
    whole = list(driver.cases(3, 6))
    assert whole == [*driver.cases(3, 2), *driver.cases(5, 4)]
    texts = [case.texts()[0] for case in whole]
    assert [result.program for result in driver.run_all(whole, jobs=2)] == texts


def test_a_dropped_constraint_is_found_and_shrunk(monkeypatch, capsys):
    before_translation(monkeypatch, lambda p: replace(p, rules=[r for r in p.rules if r.head]))
    result = always(monkeypatch, "aspif", ASPIF)
    assert (result.outcome, result.program) == ("different", "asp 1 0 0\n1 0 0 0 0\n0\n")
    assert cli.run(["fuzz", "--from", "aspif", "--seed", "7", "--count", "1"]) == 1
    assert "different: fclp fuzz --from aspif --seed 7 --count 1" in capsys.readouterr().out


@pytest.mark.parametrize(
    "error", [KeyError(3), InputError("unsafe", Source("<translation to asp>", "p(X).").at(1))]
)
def test_a_crash_or_a_refusal_of_a_translation_is_a_finding(monkeypatch, error):
    def fault(program):
        if any(rule.choice for rule in program.rules):
            raise error
        return program

    before_translation(monkeypatch, fault)
    result = always(monkeypatch, "aspif", ASPIF)
    assert (result.outcome, result.program) == ("crashed", "asp 1 0 0\n1 1 0 0 0\n0\n")


def test_a_wrong_reading_of_a_dialect_is_found(monkeypatch):
    text = "a v b. a :- c."
    assert always(monkeypatch, "dlv", text, "a ; b.").outcome == "equivalent"
    result = always(monkeypatch, "dlv", text, "1 { a; b }.")
    assert (result.outcome, "Witness: a b\n" in result.detail) == ("different", True)


@pytest.mark.filterwarnings("ignore::fclp.notes.Note")
@pytest.mark.parametrize("format", ["dusa", "asp", "aspif", "smodels", "gringo3", "dlv"])
def test_many_programs_have_several_models_and_few_have_none(format):
    programs = (fclp.parse(case.texts()[0], format) for case in driver.cases(0, 40, [format]))
    found = (fclp.solve(program, engine="clingo", opt_mode="ignore") for program in programs)
    counts = Counter(len(list(islice(models, 2))) for models in found)
    assert counts[2] >= 16 > counts[0] > 0


def test_a_refusal_of_the_input_is_no_finding(monkeypatch):
    assert always(monkeypatch, "asp", "p(X) :- not q(X).").outcome == "refused"


def test_a_program_that_seems_to_lack_its_instance_is_grounded(monkeypatch):
    text = "a ; b :- not c. a :- b. b :- a."
    assert always(monkeypatch, "asp", text).outcome == "equivalent"


def test_the_command_counts_by_format(capsys):
    assert cli.run(["fuzz", "--count", "3", "--from", "datalog"]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines()[1:]]
    assert rows == [[name, "3", *"00000"] for name in ("datalog", "all")]
    assert cli.run(["fuzz", "--from", "prolog"]) == 2


@pytest.mark.parametrize(
    ("format", "text", "models"),
    [
        # With its equivalence preprocessing, clingo derives r(1) and r(2) from nothing.
        (
            "asp",
            "d(1..2). { q(X) } :- d(X). q(X) ; r(X) :- d(X), 2 { q(L) } 4."
            " 1 { q(L) : d(L) } 1 :- not r(1). #show q/1. #show r/1.",
            [["q(1)"], ["q(2)"]],
        ),
        # { b; a } :- 1 { b; not a }. With a true, b could only support itself.
        (
            "aspif",
            "asp 1 0 0\n1 1 2 2 1 1 1 2 2 1 -1 1\n4 1 a 1 1\n4 1 b 1 2\n0\n",
            [[], ["b"]],
        ),
    ],
)
def test_the_native_solver_is_right_where_fuzzing_found_clingo_wrong(format, text, models):
    found = fclp.solve(fclp.parse(text, format), engine="native")
    assert sorted(sorted(solution.atoms) for solution in found) == models
