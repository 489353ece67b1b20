"""Soufflé programs on every route: both engines, and back from a converted file."""

import pytest

import fclp
from fclp.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")
NUMBERS = """.decl p(x: number, y: number) .decl r(x: number) .decl q(x: number) .output q
p(6, 3). p(5, 0). p(8, 2). r(2). r(3).
"""
WORDS = '.decl s(x: symbol) .decl T(x: symbol) .output T s("a"). s("é"). s("aé").\n'


def convert(text, source, target):
    return fclp.convert(fclp.parse(text, source), target)


def models(text, format="souffle", engine="clingo"):
    return sorted(sorted(s.atoms) for s in fclp.solve(fclp.parse(text, format), engine=engine))


def by_way_of_dusa(text, dialect="souffle"):
    return convert(convert(text, "souffle", "dusa"), "dusa", dialect)


@pytest.mark.parametrize("dialect", ["souffle", "datalog"])
@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("q(x) :- p(x, y), y = max z : p(_, z).", [6]),
        ("q(x) :- m = min z : { r(z) }, p(x, m).", [8]),
        ("q(x) :- p(x, y), y = max z : { r(z), z > 9 }.", []),
        ("q(x) :- p(x, y), y = min z : { r(z), z * 2 >= x }.", [6]),
        ("q(x) :- p(x, y), y < min z : r(z).", [5]),
        ("q(x) :- p(x, y), y + 1 = max z : r(z).", [8]),
        ("q(x) :- p(x, _), 3 = max z : r(z).", [5, 6, 8]),
        ("q(x) :- p(x, _), y = min z : p(x, z), y = max z : p(x, z).", [5, 6, 8]),
        ("q(x) :- p(x, y), y = count : r(_).", [8]),
        ("q(x) :- p(x, _), x = sum z : r(z).", [5]),
        ("q(x) :- p(x, y), y >= count : r(_).", [6, 8]),
    ],
)
def test_an_aggregate_that_is_compared_comes_back(rule, expected, dialect):
    assert models(by_way_of_dusa(NUMBERS + rule, dialect), dialect) == [
        [f"q({x})" for x in expected]
    ]


MATCHING = """.decl e(x: number, y: number) .decl M(x: number, y: number) choice-domain x, y
.output M e(1, 1). e(1, 2). e(2, 1). M(x, y) :- e(x, y).
"""


@pytest.mark.parametrize(
    "more", ["", ".decl u(x: number) .output u u(x) :- e(x, _), !M(x, 1).", "M(y, 3) :- M(_, y)."]
)
def test_several_keys_come_back(more):
    written = by_way_of_dusa(MATCHING + more)
    assert "choice-domain x, y" in written
    assert models(written) == models(MATCHING + more)


def test_several_keys_whose_rules_were_edited_are_refused():
    dusa = convert(MATCHING, "souffle", "dusa")
    edited = "".join(line for line in dusa.splitlines(True) if not line.startswith("#forbid"))
    with pytest.raises(InputError, match="not those of the choice-domain"):
        convert(edited, "dusa", "souffle")
    with pytest.raises(InputError, match="choice"):
        convert(dusa, "dusa", "datalog")


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ('T(cat(x, "-", x)) :- s(x).', ["a-a", "aé-aé", "é-é"]),
        ("T(x) :- s(x), s(y), s(cat(x, y)).", ["a"]),
        ('T(x) :- s(x), !s(cat("a", x)).', ["a", "aé"]),
        ('T(z) :- s(x), z = cat(x, "b"), z < "b".', ["ab", "aéb"]),
    ],
)
def test_cat_runs_in_clingo_and_comes_back_with_its_variables(rule, expected):
    text, written = WORDS + rule, by_way_of_dusa(WORDS + rule)
    assert "cat(" in written
    assert models(text) == models(written) == [[f'T("{word}")' for word in expected]]
    assert fclp.check(fclp.parse(text, "souffle")).verdict == "equivalent"


def test_a_user_cannot_call_the_workers_cat():
    with pytest.raises(InputError, match="@-call @cat"):
        models('p(@cat("a","b")).', "asp")


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize(
    "rule",
    [
        "q(x / y) :- p(x, y).",
        "q(x) :- p(x, y), x % y = 0.",
        "q(x) :- p(x, y), r(x / y).",
        "q(x) :- p(x, y), !r(x / y).",
        "q(z) :- p(x, y), z = x / (y / 3), y != 0.",
        "q(n) :- n = sum x / y : p(x, y).",
        "q(x / 0) :- r(x).",
        "q(1 / (2 - 2)).",
    ],
)
def test_a_division_by_zero_is_an_error_at_its_rule(rule, engine):
    with pytest.raises(InputError, match="divides by zero") as caught:
        models(NUMBERS + rule, engine=engine)
    assert caught.value.span.line == 3


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("q(z) :- p(x, y), z = x / y, y != 0.", [2, 4]),
        ("q(z) :- p(x, y), z = x / y, r(y).", [2, 4]),
        ("q(x) :- p(x, y), !r(x / y), y > 0.", [8]),
        ("q(n) :- n = sum x / y : { p(x, y), y != 0 }.", [6]),
        ("q(n) :- p(x, y), z = x / y, y != 0, n = count : { r(w), w < z }.", [0, 2]),
    ],
)
def test_a_test_anywhere_in_the_body_protects_a_division(rule, expected, engine):
    assert models(NUMBERS + rule, engine=engine) == [[f"q({x})" for x in expected]]


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("lnot y", [0, 1]),
        ("x land y", [0, 1]),
        ("x lor y", [1]),
        ("x lxor 7", [0]),
        ("1 lor x land 0", [1]),
        ("lnot x + 4", [4]),
        ("x - x lor 2 * 0", [0]),
    ],
)
def test_logical_operators_give_one_or_zero(term, expected, engine):
    text = f"{NUMBERS}q({term}) :- p(x, y)."
    assert models(text, engine=engine) == [[f"q({x})" for x in expected]]


@pytest.mark.parametrize(
    "text",
    ["p(#inf).", "p(#inf). p(1). q :- p(X), X < 1. #show q/0.", "p(#sup). q :- p(_). #show q/0."],
)
def test_an_end_that_has_an_effect_is_refused(text):
    with pytest.raises(InputError, match="Datalog has no #"):
        convert(text, "asp", "datalog")
