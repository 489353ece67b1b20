"""Every recorded case, through the public functions."""

import json
import re

import pytest

import fclp
from fclp import cli
from fclp.notes import Note
from fclp.pipeline import from_choice
from tests.cases import cases

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")

FORMATS = ["dusa", "asp", "aspif", "smodels"]


@pytest.fixture(autouse=True)
def give_up_on_endless_groundings_early(monkeypatch):
    monkeypatch.setattr(from_choice, "BUDGET", 20_000)


def every(having):
    return [
        pytest.param(format, case.values[0], id=f"{format}: {case.id}")
        for format in FORMATS
        for case in cases(format, having)
    ]


def found(program, read="atoms", engine="native"):
    solutions = fclp.solve(program, engine=engine, opt_mode="enum")
    return sorted((sorted(getattr(s, read)), list(s.costs.values())) for s in solutions)


def recorded(case):
    costs = case.get("costs", [[]] * len(case["models"]))
    return sorted(zip(map(sorted, case["models"]), costs, strict=True))


def reading(format):
    return "facts" if format == "dusa" else "atoms"


def reread(program, target, folder, **options):
    path = folder / "converted"
    path.write_text(fclp.convert(program, target, **options), encoding="utf-8")
    return fclp.load(path)


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize(("format", "case"), every("models"))
def test_each_engine_finds_the_recorded_models(format, case, engine):
    assert found(fclp.parse(case["program"], format), reading(format), engine) == recorded(case)


@pytest.mark.parametrize(("format", "case"), every("models"))
def test_a_converted_dusa_file_has_the_recorded_models(format, case, tmp_path):
    converted = reread(fclp.parse(case["program"], format), "dusa", tmp_path)
    assert found(converted, reading(format)) == recorded(case)


@pytest.mark.parametrize("case", cases("asp", "models"))
def test_asp_text_has_the_recorded_models_when_it_is_grounded(case, tmp_path):
    converted = reread(fclp.parse(case["program"], "asp"), "dusa", tmp_path, ground=True)
    assert found(converted) == recorded(case)
    assert found(reread(converted, "asp", tmp_path)) == recorded(case)


@pytest.mark.parametrize("case", cases("asp", "models"))
def test_asp_text_has_the_recorded_models_when_it_is_printed(case, tmp_path):
    printed = reread(fclp.parse(case["program"], "asp"), "asp", tmp_path)
    assert found(printed, engine="clingo") == recorded(case)


# ASP text cannot spell what these two show. The tests below say what happens instead.
TOO_WIDE, KEYWORD = "integers are unbounded", "names that are keywords elsewhere"
WAYS_BACK = [
    pytest.param(*row.values, target, id=f"{row.id}-{target}")
    for row in every("models")
    for target in ("asp", "aspif")
    if target == "aspif" or row.id not in (f"dusa: {TOO_WIDE}", f"dusa: {KEYWORD}")
]


def dusa_case(name):
    (case,) = (case.values[0] for case in cases("dusa") if case.id == name)
    return fclp.parse(case["program"], "dusa")


def test_a_shown_integer_past_32_bits_is_refused_in_asp_text():
    with pytest.raises(fclp.Error, match="9000000000000 does not fit"):
        fclp.convert(dusa_case(TOO_WIDE), "asp")


def test_a_keyword_of_asp_is_respelled_with_a_note(tmp_path):
    with pytest.warns(Note, match="ASP cannot spell not, so it is written not_"):
        converted = reread(dusa_case(KEYWORD), "asp", tmp_path)
    assert found(converted) == [(["v(in)", "v(not_)", "v(true)", "w(in)"], [])]


@pytest.mark.parametrize(("format", "case", "target"), WAYS_BACK)
def test_the_way_back_from_dusa_keeps_atoms_and_costs(format, case, target, tmp_path):
    choice = reread(fclp.parse(case["program"], format), "dusa", tmp_path)
    # Dusa's cases record facts. The test above ties those to `choice`, whose atoms must survive.
    expected = found(choice) if format == "dusa" else recorded(case)
    assert len(expected) == len(case["models"])
    assert found(reread(choice, target, tmp_path)) == expected


@pytest.mark.parametrize(("format", "case"), every("error"))
def test_bad_input_is_refused_with_its_place_and_cause(format, case):
    pattern = r"(?:line (\d+)(?:, column (\d+))?: )?(.*)"
    line, column, cause = re.fullmatch(pattern, case["error"]).groups()
    with pytest.raises(fclp.Error) as caught:
        list(fclp.solve(fclp.parse(case["program"], format)))
    error = caught.value
    assert cause in re.sub(r" \(U\+[^)]*\)", "", error.message)
    assert f"<string>:{line or error.span.line}:{column or error.span.column}\n" in str(error)


def solved(case, engine, folder):
    """The exit code of `fclp solve` on a file whose name says nothing about its format."""
    path = folder / "program"
    path.write_text(case["program"], encoding="utf-8")
    options = ["-n0", "--format=json", f"--engine={engine}", *case.get("flags", ())]
    return cli.run(["solve", str(path), *options])


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize("case", cases("reported", "models"))
def test_a_reported_program_has_the_recorded_models(case, engine, tmp_path, capsys):
    assert fclp.parse(case["program"]).format == case["format"]
    assert solved(case, engine, tmp_path) == 0
    witnesses = json.loads(capsys.readouterr().out)["Call"][0]["Witnesses"]
    assert sorted(sorted(w["Value"]) for w in witnesses) == sorted(map(sorted, case["models"]))


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize("case", cases("reported", "error"))
def test_a_reported_fault_is_refused_in_the_programs_own_format(case, engine, tmp_path, capsys):
    assert solved(case, engine, tmp_path) == 2
    message = capsys.readouterr().err
    assert message.startswith("error: ")
    assert case["error"] in message
