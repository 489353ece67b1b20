"""When "exactly one" is an attribute, judged by clingo on the source, there and back."""

import re
from random import Random

import pytest

import fclp
from fclp.errors import InputError, Unliftable
from tests.support.asp_to_choice_judges import MOST, by_clingo, by_translation, converted
from tests.support.exactly_one_programs import random_program

pytestmark = pytest.mark.filterwarnings("ignore")

PICK = "1 { p(X,Y) : v(Y) } 1 :- d(X).\n"
FIRST = "1 { p(Y,X) : v(Y) } 1 :- d(X).\n#show p/2.\n"
FACTS = "d(1;2). v(1..3).\n"


def is_attribute(dusa):
    return bool(re.search(r"^p (\w+|\(.*\)) is", dusa, re.MULTILINE))


def back(dusa):
    return fclp.convert(fclp.parse(dusa, "dusa"), "asp")


def closed(dusa):
    return set(re.search(r"# @closed (.*)", dusa)[1].split())


def models(program, **options):
    return sorted(sorted(solution.atoms) for solution in fclp.solve(program, **options))


def clingos(text):
    return sorted(sorted(atoms) for atoms, _ in by_clingo(text).elements())


@pytest.mark.parametrize(
    ("rules", "relied_on"),
    [
        (PICK + "p(1,2).", ""),
        (PICK + "p(X,Y) :- g(X,Y).\ng(1,2).", "g"),
        (PICK + "p(X,Y) :- g(X,Y), d(X), v(Y).", ""),
        (PICK + "p(X,1) :- d(X), on(X).", ""),
        (PICK + "p(0,9).", "d"),
        (PICK + "p(1,n).\n#const n = 2.", "n"),
        (PICK + "{ p(X,Y) : d(X) } 1 :- v(Y).", ""),
        (PICK + "1 { p(3,1..2) } 1.", "d"),
        ("1 { p(X,1); p(X,2) } 1 :- d(X).\np(1,2).", ""),
        ("1 { p(X,Y) : v(Y) } 1 :- d(X), not g(X,_).\np(X,Y) :- g(X,Y).\ng(1,7).", "d g"),
        ("1 { p(I,1..n) } 1 :- I = 1..n.\n1 { p(1..n,C) } 1 :- C = 1..n.\n#const n = 3.", ""),
        ("1 { p(X,0); p(X,Y) : v(Y) } 1 :- d(X).\np(1,0).", ""),
        ("1 { p(1..3,X) } 1 :- d(X).\np(3,1).", ""),
        ("1 { p(f(X),Y) : v(Y) } 1 :- d(X), 1 <= #count { Z : v(Z) }.", ""),
    ],
)
def test_it_is_an_attribute_and_comes_back_as_it_was(rules, relied_on):
    dusa = converted(FACTS + rules)
    assert is_attribute(dusa)
    assert closed(dusa) == {"p", *relied_on.split()}
    assert by_translation(FACTS + rules) == by_clingo(FACTS + rules) == by_clingo(back(dusa))
    assert set(rules.splitlines()) <= set(back(dusa).splitlines())


@pytest.mark.parametrize(
    "rules",
    [
        "p(1,4).",
        "p(0,1). p(0,2).",
        "{ p(0,1) }.",
        "p(X,Y) :- g(X,Y).",
        "p(X,Y) :- g(X,Y). g(1,1). { g(1,4) }.",
        "p(X,Y) :- g(X,Y). g(1,1). g(X,Y+1) :- g(X,Y), Y < 4.",
        "p(X,Y) :- e(X,_), e(_,Y). e(1,4).",
        "p(1,N) :- N = #count { X : d(X); a; b }.",
        "1 { p(X,3..4) } 1 :- d(X).",
        "#external p(1,4). [free]",
        "p(1,1..2000000000) :- never.",
    ],
)
def test_without_a_proof_the_atoms_have_truth_values(rules):
    text = FACTS + PICK + rules
    try:
        dusa = converted(text)
    except Unliftable:
        dusa = fclp.convert(fclp.parse(text), "dusa")
    assert not is_attribute(dusa)
    assert models(fclp.parse(dusa), engine="native") == clingos(text)


def test_an_instance_cannot_undo_the_proof():
    encoding = fclp.parse(converted(FACTS + PICK + "p(X,Y) :- g(X,Y). g(1,2)."))
    with pytest.raises(InputError, match="having every rule for g/2"):
        fclp.convert(fclp.parse("g(2,4)."), encoding=encoding)
    assert fclp.convert(fclp.parse("v(4)."), encoding=encoding).split() == ["v", "4."]


@pytest.mark.parametrize("edit", [("g 1 2.", "g 1 4."), ("# @closed g p", "# @closed p")])
def test_bounds_do_not_come_back_where_an_edit_has_undone_the_proof(edit):
    dusa = converted(FACTS + "g(1,2). p(X,Y) :- g(X,Y)." + PICK)
    assert edit[0] in dusa
    edited = dusa.replace(*edit)
    assert "} 1" not in back(edited)
    assert clingos(back(edited)) == models(fclp.parse(edited), engine="native")


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize("options", [{}, {"project": True}, {"enum_mode": "brave"}])
def test_each_engine_puts_the_value_in_its_place(engine, options):
    text = FACTS + FIRST + "p(3,1)."
    found = models(fclp.parse(converted(text)), engine=engine, **options)
    if "enum_mode" in options:
        assert max(found, key=len) == ["p(1,2)", "p(2,2)", "p(3,1)", "p(3,2)"]
    else:
        assert found == clingos(text)


@pytest.mark.parametrize("target", ["aspif", "smodels", "asp", "dusa"])
@pytest.mark.parametrize("more", ["", "big is 9999999999."])
def test_each_format_puts_the_value_in_its_place(target, more):
    text = fclp.convert(fclp.parse(converted(FACTS + FIRST) + more), target)
    assert models(fclp.parse(text, target)) == clingos(FACTS + FIRST)


def test_a_choice_domain_follows_the_value():
    dusa = "# @fclp 2\n# @value p 1\nv 1. v 2.\np 7 is? Y :- v Y.\n# @show p/2"
    text = fclp.convert(fclp.parse(dusa), "souffle")
    assert models(fclp.parse(text)) == [["p(1,7)"], ["p(2,7)"]]


def test_an_instance_follows_the_value():
    encoding = fclp.parse("# @fclp 2\n# @value p 1\nq X :- p X is _.")
    assert fclp.convert(fclp.parse("p(a,7)."), encoding=encoding).strip() == "p 7 is a."


@pytest.mark.parametrize(
    ("line", "message"),
    [("p 3", "p has no argument 3"), ("p 0", "no argument 0"), ("q 1", "no value"), ("p", "a pos")],
)
def test_a_wrong_annotation_is_refused_with_its_place(line, message):
    with pytest.raises(InputError, match=message) as error:
        models(fclp.parse(f"# @fclp 2\n# @value {line}\np 1 is 2. q 1."))
    assert error.value.span


def test_random_programs_keep_their_models_there_and_back():
    attributes = 0
    for seed in range(250):
        text = random_program(Random(seed))
        try:
            dusa = converted(text)
        except Unliftable:
            continue
        if is_attribute(dusa) and (expected := by_clingo(text)).total() < MOST:
            attributes += 1
            assert by_translation(text) == expected, text
            assert by_clingo(back(dusa)) == expected, text
    assert attributes > 60
