from dataclasses import replace
from random import Random

import pytest

from fclp.errors import InputError, Source
from fclp.formats import smodels
from fclp.fuzz.ground_programs import random_ground_program
from fclp.ground.syntax import Edge, Heuristic, Minimize, Output, Program, Rule, Truth
from fclp.notes import Note
from fclp.terms import Fn
from tests.support import ground_judges as judges


def read(text):
    return smodels.read(Source("in.sm", text))


def write(program):
    return "".join(smodels.write(program))


def file(rules="", symbols="", true="", false="", end="1\n"):
    rules, symbols, true, false = (f"{p}\n0\n".lstrip("\n") for p in (rules, symbols, true, false))
    return f"{rules}{symbols}B+\n{true}B-\n{false}{end}"


def models(program):
    return sorted("".join(sorted(atoms)) for atoms, _ in judges.by_definition(program).elements())


@pytest.mark.parametrize(
    ("lines", "field", "expected"),
    [
        ("1 1 0 0", "rules", [Rule((1,))]),
        ("1 1 2 1 2 3", "rules", [Rule((1,), (-2, 3))]),
        ("2 1 3 1 2 2 3 4", "rules", [Rule((1,), (-2, 3, 4), False, (1, 1, 1), 2)]),
        ("3 2 1 2 1 1 3", "rules", [Rule((1, 2), (-3,), True)]),
        ("5 1 4 2 1 2 3 5 6", "rules", [Rule((1,), (-2, 3), False, (5, 6), 4)]),
        ("8 2 1 2 1 0 3", "rules", [Rule((1, 2), (3,))]),
        (
            "6 0 2 1 1 2 3 4\n6 0 1 0 2 5",
            "minimize",
            [Minimize(0, (-1, 2), (3, 4)), Minimize(1, (2,), (5,))],
        ),
        (
            "90 0\n91 1 0\n91 2 1\n91 3 2\n92 4",
            "externals",
            {1: Truth.FALSE, 2: Truth.TRUE, 3: Truth.FREE, 4: Truth.RELEASE},
        ),
    ],
)
def test_each_rule_type_is_read_and_written_back(lines, field, expected):
    program = read(file(lines))
    assert getattr(program, field) == expected
    assert write(program).startswith(f"{lines}\n0\n")


def test_the_symbol_table_gives_terms_and_keeps_other_names_whole():
    assert read(file(symbols='1 p("a b")\n2 two words')).outputs == [
        Output(Fn("p", ("a b",)), (1,)),
        Output(Fn("two words"), (2,)),
    ]


def test_space_around_a_name_is_not_part_of_it():
    assert read(file(symbols=" 1  p(1) \t")).outputs == [Output(Fn("p", (1,)), (1,))]


def test_the_compute_statement_filters_models():
    assert models(read(file("3 3 1 2 3 0 0", "1 a\n2 b\n3 c", "1", "2"))) == ["a", "ac"]


def test_a_rule_for_a_false_atom_is_a_constraint():
    assert read(file("1 1 1 0 2", false="1")).rules == [Rule((), (2,))]


def test_the_section_of_externals_frees_its_atoms():
    assert models(read(file(symbols="1 a", end="E\n1\n0\n1\n"))) == ["", "a"]


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("1 1 0 0\n", (1, 8), "ends before the 0 that closes the rules"),
        (file("4 1 0 0"), (1, 1), "unknown rule type 4"),
        (file("1 0 0 0"), (1, 3), "an atom must be at least 1"),
        (file("1 1 2 0 3"), (1, 5), "announces 2 literals and has 1"),
        (file("1 1 1 2 3"), (1, 7), "from 0 to 1"),
        (file("1 1 1 0 -3"), (1, 9), "at least 1"),
        (file("1 1 0 0 7"), (1, 9), "goes on"),
        (file("5 1 1 1 0 2 -1"), (1, 13), "a weight must be"),
        (file("91 1 3"), (1, 6), "truth value"),
        (file(symbols="1"), (2, 1), "and its name"),
        (file(symbols="a 1"), (2, 1), "expected an atom"),
        ("0\n0\nB-\n0\n", (3, 1), r"expected B\+"),
        (file(end=""), (6, 2), "number of models"),
        (file() + file(), (8, 1), "several steps"),
    ],
)
def test_a_fault_is_refused_at_its_place(text, place, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(text)
    assert (caught.value.span.line, caught.value.span.column) == place


@pytest.mark.parametrize(
    ("program", "cause"),
    [
        (Program(projection=[1]), "projection"),
        (Program(minimize=[Minimize(0, (1,), (-1,))]), "negative cost"),
        (Program(outputs=[Output(Fn("a\nb"), ())]), "the name"),
        (Program(outputs=[Output(Fn("a "), ())]), "the name"),
    ],
)
def test_what_smodels_cannot_express_is_refused_before_any_line(program, cause):
    with pytest.raises(InputError, match=cause):
        next(smodels.write(program))


def test_edges_are_written_as_rules():
    program = Program(
        [Rule((1, 2), choice=True)],
        outputs=[Output(Fn("a"), (1,)), Output(Fn("b"), (2,))],
        edges=[Edge(0, 1, (1,)), Edge(1, 0, (2,))],
    )
    assert models(read(write(program))) == ["", "a", "b"]


def test_heuristics_travel_as_names_and_are_not_added_twice():
    heuristics = [Heuristic(1, 1, -1, 2, (2,))]
    with pytest.warns(Note, match="_heuristic"):
        text = write(Program([Rule((1, 2), choice=True)], heuristics=heuristics))
    assert read(text).heuristics == heuristics
    assert write(read(text)) == text


def test_random_programs_keep_their_models_through_the_text():
    for seed in range(300):
        program = random_ground_program(Random(seed), atoms=3)
        minimize = [m._replace(weights=tuple(map(abs, m.weights))) for m in program.minimize]
        program = replace(program, projection=None, minimize=minimize, edges=program.edges[:1])
        text = write(program)
        assert judges.by_definition(read(text)) == judges.by_definition(program), text
