"""Built-ins stand in for the library only where that changes nothing."""

import pytest

from fclp.choice import printer
from fclp.choice import syntax as fc
from fclp.choice.flatten import flatten
from fclp.choice.library import extend, recognise
from fclp.choice.lowering import lower
from fclp.errors import InputError, LimitError
from fclp.limits import Deadline
from fclp.notes import Note
from fclp.solver import search
from fclp.solver.strata import Strata
from fclp.terms import Fn
from fclp.translate.naming import Naming
from tests.support.converted import calls, convert, functions_of, models
from tests.support.reading import read

pytestmark = pytest.mark.filterwarnings("error::fclp.notes.Note")

A, B = Fn("a"), Fn("b")
ORDER = "out X Y :- v X, v Y, $less X Y."


def test_nothing_of_the_library_is_left():
    rules = (
        "# Asked for.\n$interval 1 3.\n\n# Ours.\nout X :- $between 1 3 X, $less X ($power 2 2)."
    )
    text = printer.show(recognise(flatten(read(convert(rules)))))
    assert text == (
        "# @fclp 1 asp\n# @instance hidden\n# @show out/1\n\n# Ours.\n"
        "out X :- ASP_INTERVAL 1 3 is X, ASP_POWER 2 2 is V1, ASP_LESS X V1 is ().\n"
    )


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("K < L", "K > L"),
        ("(term_form 4 0", "(term_form 0 0"),
        ('spelling a is "a"', 'spelling a is "z"'),
        ('(term_form 5 1 "f"', '(term_form 0 1 "f"'),
        ("#lazy less\n", "#lazy less\nless b a.\n"),
        ("#lazy less\n", "#lazy less\nless X X :- v X.\n"),
        ("INT_MINUS", "INT_PLUS"),
        ("#lazy less\n", "#lazy less\nout 0 0 :- shape 1 is _.\n"),
    ],
)
def test_an_edited_library_runs_as_written(old, new):
    text = convert(ORDER, [1, "s", A, B, Fn("f", (1,))])
    edited = text.replace(old, new)
    assert calls(text) == {"ASP_LESS"}
    assert calls(edited) == set()
    assert models(edited) == models(edited, as_rules=True) != models(text)


def test_an_edit_reaches_the_operations_that_call_it_and_no_others():
    text = convert("out ($quotient 7 2) ($remainder 7 2) ($absolute -1).")
    edited = text.replace("multiples X Y is 0", "multiples X Y is 0 :- X < 0.\nmultiples X Y is 0")
    assert calls(edited) == {"ASP_ABSOLUTE"}
    assert models(edited) == [["out(3,1,1)"]]


@pytest.mark.parametrize(
    ("rules", "recognised"),
    [
        ("$interval 1 2. out X :- $between 1 2 X.", True),
        ("$interval 1 2. out X :- $between 1 3 X.", False),
        ("$interval 1 2. out X :- $between _ _ X.", False),
        ("$interval 1 2. out B :- $between 1 B 2.", False),
        ("n is 2. $interval 1 n. out X :- $between 1 n X.", True),
        ("$interval 1 N :- v N. out X :- v M, v N, $between 1 N X.", True),
        ("$interval 1 N :- v N, N > 2. out N X :- v N, $between 1 N X.", False),
        ("$interval 1 N :- v N. out X :- $between 1 N X, v N.", False),
        ("$interval 1 3 :- v M, M > 2. out X :- v K, v L, L > 2, $between 1 3 X.", True),
        ("$interval 1 2. out X :- $between 1 2 X. out A :- $interval A _.", False),
        ("$interval 1 2. $between 1 2 7. out X :- $between 1 2 X.", False),
        ("$interval 1 2. out X :- $between 1 2 X.\n# @show between/3", False),
        ("#lazy f f 1 is 1. f 1 is 2. $interval 1 (f 1). out X :- v X, $between 1 X 0.", False),
    ],
)
def test_an_interval_must_have_been_requested(rules, recognised):
    text = convert(rules, [2, 3])
    assert calls(text) == ({"ASP_INTERVAL"} if recognised else set())
    assert models(text) == models(text, as_rules=True)


@pytest.mark.parametrize(
    ("addition", "name"),
    [
        ("v zeta.", "zeta"),
        ("v (a 1).", "a/1"),
        ("v X :- X == zeta.", "zeta"),
        ("w is tt. v X :- w is X.", "tt"),
    ],
)
def test_the_note_on_a_missing_line_gives_the_line(addition, name):
    text = convert(ORDER, [A]) + addition
    with pytest.warns(Note, match=f"test.dusa:.* {name} has no line") as notes:
        assert calls(text) == set()
    mended = text + str(notes[0].message).split("add '")[1].split("'")[0]
    assert calls(mended) == {"ASP_LESS"}
    assert len(models(mended)[0]) == 1


def test_a_name_without_an_opposite_gets_a_note():
    with pytest.warns(Note, match="zeta has no line.*--for"):
        assert calls(convert("out ($opposite X) :- v X.", [A]) + "v zeta.") == set()


@pytest.mark.parametrize("instance_first", [False, True])
def test_an_instance_extends_the_tables(instance_first):
    naming = Naming()
    encoding = convert("out X Y :- v X, v Y, $less ($opposite X) Y.", [B], naming)
    values = [A, B, Fn("", (1, 2))]
    facts = fc.Facts("v", tuple((naming.term(value),) for value in values))
    lines = extend(read(encoding), functions_of(naming, values), naming.function)
    statements = (fc.Header(asp=True), *naming.annotations(), facts, *lines)
    instance = printer.show(fc.Program(statements))
    assert "spelling b" not in instance
    text = instance + encoding if instance_first else encoding + instance
    assert calls(text) == {"ASP_LESS", "ASP_OPPOSITE"}
    assert models(text) == models(text, as_rules=True) == [["out(a,(1,2))", "out(b,(1,2))"]]


def test_only_tables_that_are_there_and_unchanged_are_extended():
    functions = {("a", 0): "a"}
    assert extend(read(convert("out ($power 2 2).")), functions, str) == []
    with pytest.raises(InputError, match="have been changed"):
        extend(read(convert(ORDER).replace("K < L", "K > L")), functions, str)


def test_a_long_interval_keeps_to_the_time_limit():
    text = convert(f"$interval 1 {10**15}. out X :- $between 1 {10**15} X, X < 0.")
    with pytest.raises(LimitError, match="time limit"):
        list(search.solve(lower(read(text)), Deadline(0.05)))


def test_strings_that_clingo_orders_otherwise_get_a_note():
    assert len(models(convert(ORDER, ["é", "\U0001f600"]))[0]) == 1
    text = convert(ORDER, ["\uff21", "\U0001f600"])
    with pytest.warns(Note, match="after it in clingo"):
        assert models(text) == models(text, as_rules=True)


@pytest.mark.parametrize(
    ("value", "diverges"),
    [
        ("($quotient X 2)", False),
        ("($opposite X)", False),
        ("($opposite (f X))", True),
        ("($power X 2)", True),
    ],
)
def test_only_operations_that_grow_can_diverge(value, diverges):
    text = convert(f"p 9 is {{ tt, ff }}. p {value} is tt :- p X is tt.", [Fn("f", (1,))])
    assert Strata(lower(read(text))).may_diverge() == diverges
