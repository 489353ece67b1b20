"""What is kept for good. These tests may grow, but what they and `stored/` hold never changes."""

import inspect
import json
import re
from pathlib import Path

import pytest

import fclp
from fclp import cli

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

STORED = Path(__file__).parent / "stored"
LIMITS = "time_limit=None, memory_limit=None"
FUNCTIONS = {
    "load": "(*paths, format=None, constants=None, charset=None)",
    "parse": "(text, format=None, *, constants=None)",
    "convert": "(program, to=None, *, ground=False, lifted=False, closed=False, encoding=None, "
    f"{LIMITS})",
    "solve": "(program, *, engine='auto', opt_mode='opt', enum_mode=None, project=False, "
    f"seed=None, {LIMITS}, jobs=None, scheduler=None)",
    "check": "(program, *, against=None, predicates=(), limit=100000, time_limit=60.0, "
    "memory_limit=None, ground=False, dusa=None, shrink=False, method='auto', inputs=(), "
    "domain=None)",
}


def test_the_public_names_are_these():
    assert set(fclp.__all__) == {"Error", "Program", "Report", "Solution", *FUNCTIONS}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_keeps_its_signature(name):
    given = inspect.signature(getattr(fclp, name)).parameters.values()
    bare = inspect.Signature([each.replace(annotation=each.empty) for each in given])
    assert str(bare) == FUNCTIONS[name]


def test_the_manual_names_just_these_attributes_and_they_hold_what_it_says():
    program = fclp.parse("a is 1.\n# @cost 3@2 :- a is 1.\n# @cost 0@1 :- a is 1.")
    (solution,) = fclp.solve(program)
    report = fclp.check(program, against=fclp.parse("a is 1. #forbid a is 1."))
    found = {
        "Program.format": (program.format, "dusa"),
        "Solution.atoms": (solution.atoms, ("a(1)",)),
        "Solution.facts": (solution.facts, ("a is 1",)),
        "Solution.costs": (list(solution.costs.items()), [(2, 3), (1, 0)]),
        "Report.verdict": (report.verdict, "different"),
        "Report.method": (report.method, "models"),
        "Report.instance": (report.instance, None),
        "Report.witness": (fclp.check(program, against=program).witness, None),
        "Report.witness.atoms": (report.witness.atoms, ("a(1)",)),
        "Report.witness.costs": (report.witness.costs, {2: 3}),
        "Report.text()": ("a(1)" in report.text(), True),
        "Report.json()": (
            set(json.loads(report.json())),
            {"verdict", "sides", "witness", "shrunk", "shared_grounder"}
            | {"method", "proofs", "instances"},
        ),
    }
    page = (STORED.parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
    assert re.findall(r"(?m)^\| `([A-Z]\w+\.\S+)` \|", page) == list(found)
    assert {k: got for k, (got, _) in found.items()} == {k: due for k, (_, due) in found.items()}
    kinds = fclp.Program, fclp.Solution, fclp.Report
    assert tuple(map(type, (program, solution, report))) == kinds


def answers(program, **options):
    return {
        (frozenset(s.atoms), s.costs[1]) for s in fclp.solve(program, opt_mode="enum", **options)
    }


# The file picks some of the items 1..n, at least one, and each costs its number.
PICKS = {
    (frozenset({"pick(1)", "-pick(2)", "half(0)", "size(1)"}), 1),
    (frozenset({"-pick(1)", "pick(2)", "half(1)", "size(1)"}), 2),
    (frozenset({"pick(1)", "pick(2)", "half(0)", "half(1)", "size(2)"}), 3),
}


@pytest.mark.parametrize("engine", ["native", "clingo"])
def test_a_file_of_version_1_keeps_its_names_shown_terms_and_costs(engine):
    assert answers(fclp.load(STORED / "version1.dusa"), engine=engine) == PICKS


def test_a_file_of_version_1_keeps_its_projection_and_its_helpers_are_recognised():
    text = fclp.convert(fclp.load(STORED / "version1.dusa"))
    assert "#project" in text
    assert not re.search("between|quotient|multiples", text)
    assert answers(fclp.parse(text, "asp")) == PICKS


def test_a_file_of_version_1_still_takes_an_instance(tmp_path):
    (instance := tmp_path / "instance.lp").write_text("size(7). unshown(1).")
    program = fclp.load(STORED / "version1.dusa", instance)
    assert answers(program) == {(atoms | {"size(7)"}, cost) for atoms, cost in PICKS}


@pytest.mark.parametrize("text", ["slot(a).", "#const n=1."])
def test_a_file_of_version_1_still_refuses_an_instance_that_it_cannot_take(tmp_path, text):
    (instance := tmp_path / "instance.lp").write_text(text)
    with pytest.raises(fclp.Error, match=r"instance\.lp:1:1"):
        fclp.load(STORED / "version1.dusa", instance)


@pytest.mark.parametrize("engine", ["native", "clingo"])
def test_a_file_of_version_2_keeps_the_place_of_its_values(engine):
    program = fclp.load(STORED / "version2_value.dusa")
    found = {frozenset(solution.atoms) for solution in fclp.solve(program, engine=engine)}
    assert found == {frozenset({"does(ann,wash)", f"does({who},cook)"}) for who in ("ann", "bo")}
    assert "1 { does(W,T) : worker(W) } 1 :- task(T)." in fclp.convert(program)


def test_a_file_of_version_1_keeps_its_souffle_declarations(tmp_path):
    (tmp_path / "Edge.facts").write_text("2\n3\n")
    path, folder = str(STORED / "version1_souffle.dusa"), str(tmp_path)
    assert cli.run(["solve", path, "-F", folder, "-D", folder]) == 0
    assert (tmp_path / "Out.csv").read_text() == "2\n"


# Without `strict`, any item may be out. With it, every case ends with all items both in and out.
FULL = {"in(1)", "in(2)", "out(1)", "out(2)", "strict"}
SATURATED = [{"in(1)", "out(2)"}, {"out(1)", "in(2)"}, {"out(1)", "out(2)"}]
SATURATED += FULL | {"left"}, FULL | {"right"}


@pytest.mark.parametrize("engine", ["native", "clingo"])
def test_a_file_of_version_2_keeps_its_disjunctions(engine):
    program = fclp.load(STORED / "version2_disjunction.dusa")
    found = [sorted(solution.atoms) for solution in fclp.solve(program, engine=engine)]
    assert sorted(found) == sorted(map(sorted, SATURATED))
    lines = set(fclp.convert(program).splitlines())
    assert {"in(X) ; out(X) :- item(X).", "left ; right :- full."} <= lines


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize("name", ["version2_aggregates.dusa", "version2_closed.dusa"])
def test_a_file_of_version_2_keeps_its_aggregates(name, engine):
    """It picks two or more of the items 1 to 3, and shows their sum and the greatest."""
    program = fclp.load(STORED / name)
    assert answers(program, engine=engine) == {
        (
            frozenset({*(f"pick({n})" for n in some), f"total({sum(some)})", f"top({max(some)})"}),
            sum(some),
        )
        for some in ((1, 2), (1, 3), (2, 3), (1, 2, 3))
    }
    assert "#sum { X : pick(X) }" in fclp.convert(program)


@pytest.mark.parametrize("format", [None, "dusa"])
@pytest.mark.parametrize(
    "rest", ["\na.", " asp\na is 1.", " new words\n# @unknown ?\n# @show ?\na.", "\n`new syntax`"]
)
def test_a_later_version_is_refused_before_anything_that_it_may_have_added(format, rest):
    with pytest.raises(fclp.Error, match=r"(?s)version 3.*:1:1.*install a newer fclp"):
        fclp.parse(f"# @fclp 3{rest}", format)
