import doctest
import subprocess
import sys
from itertools import islice
from pathlib import Path

import pytest

import fclp


def python(code):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=60).stdout


def test_every_public_name_exists():
    assert [getattr(fclp, name).__name__ for name in fclp.__all__] == fclp.__all__


@pytest.mark.parametrize(
    "before",
    ["import fclp.crosscheck.conversion", "import fclp; fclp.check(fclp.parse('a.'))"],
)
def test_the_check_package_never_hides_the_check_function(before):
    assert python(f"{before}; print(fclp.check(fclp.parse('{{a}}.')).verdict)") == "equivalent\n"


def test_importing_the_package_loads_no_parser_solver_or_dependency():
    loaded = set(python("import sys, fclp; print(*sys.modules)").split())
    assert not loaded & {"clingo", "typer", "fclp.choice", "fclp.solver", "fclp.asp"}


def test_solutions_stream_from_a_program_with_infinitely_many():
    program = fclp.parse("go z is { yes, no }. go (s N) is { yes, no } :- go N is yes.")
    assert len({s.facts for s in islice(fclp.solve(program), 5)}) == 5


def test_a_dusa_solution_reads_as_facts_and_as_atoms():
    (solution,) = fclp.solve(fclp.parse('p 10 is a. p 9 is "b". q (f 1).'))
    assert solution.facts == ('p 9 is "b"', "p 10 is a", "q (f 1)")
    assert solution.atoms == ('p(9,"b")', "p(10,a)", "q(f(1))")
    assert solution.costs == {}


@pytest.mark.parametrize("engine", ["native", "clingo"])
def test_solutions_improve_until_the_optimum(engine):
    program = fclp.parse("2 { p(1..4) }. :~ p(X). [1@2,X] :~ p(X). [-X@1,X]")
    solutions = list(fclp.solve(program, engine=engine))
    costs = [tuple(s.costs.values()) for s in solutions]
    assert costs == sorted(set(costs), reverse=True)
    assert (solutions[-1].atoms, solutions[-1].costs) == (("p(3)", "p(4)"), {2: 2, 1: -7})


def test_files_form_one_program_and_take_constants(tmp_path):
    (tmp_path / "a.lp").write_text("#const n=1. q(X) :- p(X). #show q/1.")
    (tmp_path / "b.lp").write_text("p(n).")
    program = fclp.load(tmp_path / "a.lp", tmp_path / "b.lp", constants={"n": 5})
    assert [s.atoms for s in fclp.solve(program)] == [("q(5)",)]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (fclp.load, "no file"),
        (lambda: fclp.parse("a.", "prolog"), "no format called 'prolog'"),
        (lambda: fclp.convert(fclp.parse("a."), "prolog"), "no format called 'prolog'"),
        (lambda: fclp.parse("a.", "dusa", constants={"n": 1}), "ASP text only"),
        (lambda: fclp.parse("a.", constants={"N": 1}), "cannot name a constant"),
        (lambda: fclp.solve(fclp.parse("a."), engine="dlv"), "no engine called 'dlv'"),
        (lambda: fclp.check(fclp.parse("a."), limit=-1), "0 or more"),
    ],
)
def test_a_wrong_request_raises_the_one_error_class(call, cause):
    with pytest.raises(fclp.Error, match=cause):
        call()


def test_the_example_in_the_manual_runs():
    page = Path(__file__).parents[1] / "docs" / "python.md"
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert attempted > 0
    assert failed == 0
