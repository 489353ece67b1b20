from random import Random

import pytest

from fclp.choice import printer
from fclp.choice import syntax as fc
from fclp.fuzz.choice_programs import random_program
from fclp.terms import UNIT, Fn
from tests.support.reading import parse


def as_rules(program):
    """A fact can be held as a rule or in bulk, and the text does not say which."""
    for statement in program.statements:
        if isinstance(statement, fc.Facts):
            yield from map(statement.rule, statement.rows)
        else:
            yield statement


def random_value(rng, depth):
    text = "".join(rng.choices("a \"\\\n\r\t\0\x7f\x85\u2028\ufeff'#.é😀", k=rng.randrange(4)))
    if depth and rng.random() < 0.5:
        return Fn("f", tuple(random_value(rng, depth - 1) for _ in range(rng.randrange(3))))
    return rng.choice([text, UNIT, rng.randint(-2, 2), rng.getrandbits(400), Fn("is_")])


@pytest.mark.filterwarnings("ignore::fclp.notes.Note")
def test_random_programs_parse_back_to_their_trees():
    for seed in range(400):
        program = random_program(Random(seed), costs=True)
        parsed = parse(printer.show(program))
        assert list(as_rules(parsed)) == list(as_rules(program)), seed
        assert parse(printer.show(parsed)) == parsed, seed


def test_random_values_parse_back():
    rng = Random(0)
    rows = tuple((random_value(rng, 3), random_value(rng, 3)) for _ in range(500))
    program = fc.Program((fc.Facts("p", rows, True), fc.Facts("q", rows)))
    assert parse(printer.show(program)) == program


@pytest.mark.parametrize(
    "text",
    [
        "# About.\n\np 1.  # one\n#  @show not an annotation\n#\n",
        'p "a # b".  # one\n',
        'p "# b".  # one\n# two\n',
        "a X is? { 1, (f X) } :- p X, f X != g _.\n#lazy f\n#builtin NAT_ZERO z\n",
        '# @fclp 1 asp\n# @name a "-a"\n# @show a/0\n# @project f X :- p X.\n',
        "# @cost X@2 [f X, 1] :- p X.\n# @cost -1 [].\n",
    ],
)
def test_text_in_the_printers_layout_is_unchanged(text):
    assert printer.show(parse(text)) == text


def test_a_long_rule_is_wrapped_and_a_long_annotation_is_not():
    premises = ", ".join(f"edge {n} X" for n in range(40))
    program = parse(f"p X :- {premises}.\n# @show X :- {premises}.")
    *rule, annotation = printer.show(program).splitlines()
    assert max(map(len, rule)) <= 100 < len(annotation)
    assert parse(printer.show(program)) == program


def test_a_value_is_listed_once_because_dusa_crashes_otherwise():
    assert printer.show(parse("a is { 1, 2, 1 }.")) == "a is { 1, 2 }.\n"
