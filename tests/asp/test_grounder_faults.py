import clingo
import pytest

import fclp
from fclp.asp import printer
from fclp.asp.grounder_faults import repaired, repairs
from fclp.notes import collected
from tests.support.abstract_gringo import stable_models
from tests.support.recursive_programs import random_text

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")

# The models were worked out from the definition. clingo 5.8 gets each of these programs wrong.
FAULTS = {
    "a condition is derived from its head": (
        "seen(1). e(1,2). go(X) :- seen(X), e(X,_). seen(Y) : e(X,Y), seen(X) :- go(X).",
        ["e(1,2) go(1) seen(1) seen(2)"],
    ),
    "a head loses a model": ("{ lamp }. glow :- lamp. lamp : lamp :- glow.", ["", "glow lamp"]),
    "a plain rule loses its instance": (
        "a. d. b :- a. c :- a, b. a : d :- c. e :- b, a. a : d :- e.",
        ["a b c d e"],
    ),
    "an aggregate loses an element": (
        "a. d. b :- a. c :- #count { 1 : a, b; 2 : b, a } = 2. a : d :- c.",
        ["a b c d"],
    ),
    "a pool is as bad as a condition": (
        "p(1). b :- p(1). c :- p(1), b. e :- b, p(1). p(1;2) ; z :- c, e.",
        ["b c e p(1) p(2)", "b c e p(1) z"],
    ),
    "a bound needs an element that the choice makes possible": ("2 { a; b : a }.", ["a b"]),
    "so does a sum": ("#sum { 1 : a; 2 : b : c } >= 3. c :- a.", ["a b c"]),
    "a test counts towards the bound": ("2 { a; not b : a }. b :- not a.", ["a"]),
}
faults = pytest.mark.parametrize(("text", "models"), FAULTS.values(), ids=FAULTS)


def tree(text):
    return fclp.parse(text, "asp").representation


def by_clingo(text):
    control = clingo.Control(["0", "--warn=none"])
    control.add(text)
    control.ground([("base", [])])
    with control.solve(yield_=True) as found:
        return sorted(tuple(sorted(map(str, model.symbols(shown=True)))) for model in found)


def solved(program, engine):
    return sorted(tuple(sorted(found.atoms)) for found in fclp.solve(program, engine=engine))


def listed(models):
    return sorted(tuple(model.split()) for model in models)


@faults
def test_the_definition_has_the_models(text, models):
    assert stable_models(tree(text.replace("e(X,_)", "e(X,Z)"))) == listed(models)


@faults
@pytest.mark.parametrize("engine", ["native", "clingo"])
def test_each_engine_has_the_models(text, models, engine):
    assert solved(fclp.parse(text, "asp"), engine) == listed(models)


@faults
@pytest.mark.parametrize("target", ["dusa", "aspif", "smodels"])
def test_each_conversion_has_the_models(text, models, target):
    converted = fclp.convert(fclp.parse(text, "asp"), target)
    assert solved(fclp.parse(converted, target), "native") == listed(models)


@faults
def test_clingo_alone_gets_converted_text_right_and_a_second_conversion_adds_nothing(text, models):
    converted = fclp.convert(fclp.parse(text, "asp"), "asp")
    assert by_clingo(converted) == listed(models)
    assert fclp.convert(fclp.parse(converted, "asp"), "asp") == converted


@faults
def test_a_check_finds_clingo_wrong_on_the_text_itself(text, models):
    if by_clingo(text) == listed(models):
        pytest.skip("this clingo does not have the fault")
    with collected() as notes:
        report = fclp.check(fclp.parse(text, "asp"))
    assert report.witness.wrong == ("clingo",)
    assert report.text().endswith("different: clingo on the input is wrong\n")
    assert any(note.startswith("<string>:1:") and "can lose instances" in note for note in notes)


def test_clingo_as_it_is_also_judges_the_samples():
    text = "{ p(1..20) }. a. b :- a. a : a :- b."
    if by_clingo("a. b :- a. a : a :- b."):
        pytest.skip("this clingo does not have the fault")
    assert fclp.check(fclp.parse(text), limit=2).witness.wrong == ("clingo",)


def test_two_programs_are_compared_by_their_right_models():
    report = fclp.check(fclp.parse("a. b :- a. a : a :- b."), against=fclp.parse("a. b."))
    assert report.verdict == "equivalent"


@pytest.mark.parametrize("first", range(0, 600, 200))
def test_random_programs_get_the_models_of_the_definition(first):
    for seed in range(first, first + 200):
        program = tree(text := random_text(seed))
        assert by_clingo(printer.show(repaired(program))) == stable_models(program), text


@pytest.mark.parametrize(
    "text",
    [
        "a ; b :- c. c :- a.",
        "p(X) : d(X) :- c. c :- not p(1).",
        "1 { p(X) : q(X) } 1. q(X) :- p(X).",
        "{ p(X) : q(X) } 3. q(X) :- p(X).",
        "2 { p(X) : d(X) } :- c. c :- p(1).",
    ],
)
def test_a_program_that_is_safe_from_the_faults_is_left_alone(text):
    assert repairs(tree(text)) == []


@pytest.mark.parametrize(
    ("text", "models"),
    [
        ("1/0 { a; b : a }.", [""]),
        ("(2..1) { a; b : a }.", [""]),
        ("#const n = 2. n { a; b : a }.", ["a b"]),
        ("#const n = 1. p(n). b :- p(n). p(n+0) : p(n) :- b.", ["b p(1)"]),
        ("-a. b :- -a. -a : -a :- b.", ["-a b"]),
        ("a. b :- a. a : a :- b. #show b/0.", ["b"]),
        ("a. #external b : a. [true] a : a :- b.", ["a b"]),
    ],
)
def test_the_added_rules_fit_the_rest_of_the_language(text, models):
    assert solved(fclp.parse(text, "asp"), "clingo") == listed(models)


def test_an_unsafe_rule_is_still_refused_at_its_place():
    with pytest.raises(fclp.Error, match=r"X is unsafe(.|\n)*<string>:2:10"):
        solved(fclp.parse("c.\n2 { a; p(X) : a }.", "asp"), "clingo")
