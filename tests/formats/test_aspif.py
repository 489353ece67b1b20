import pickle
from dataclasses import replace
from functools import partial
from random import Random

import pytest

import fclp
from fclp.errors import InputError, Source
from fclp.formats import aspif
from fclp.fuzz.ground_programs import random_ground_program
from fclp.ground import flat
from fclp.ground.syntax import Edge, Heuristic, Minimize, Output, Program, Rule, Truth
from fclp.terms import Fn
from tests.support import ground_judges as judges


def read(text):
    return aspif.read(Source("in.aspif", text))


def step(lines):
    return f"asp 1 0 0\n{lines}\n0\n"


STATEMENTS = [
    ("1 0 1 1 0 0", "rules", [Rule((1,))]),
    ("1 0 0 0 2 1 -2", "rules", [Rule((), (1, -2))]),
    ("1 0 2 1 2 0 1 3", "rules", [Rule((1, 2), (3,))]),
    ("1 1 2 1 2 0 0", "rules", [Rule((1, 2), (), True)]),
    ("1 0 1 1 1 3 2 2 1 -3 2", "rules", [Rule((1,), (2, -3), False, (1, 2), 3)]),
    ("1 0 1 1 1 -1 0", "rules", [Rule((1,), (), False, (), -1)]),
    ("2 -1 2 1 -5 -2 3", "minimize", [Minimize(-1, (1, -2), (-5, 3))]),
    ("3 2 1 2", "projection", [1, 2]),
    ("3 0", "projection", []),
    ("4 4 p(1) 1 -2", "outputs", [Output(Fn("p", (1,)), (-2,))]),
    ('4 6 "é b" 0', "outputs", [Output("é b", ())]),
    ("4 5 1 2 3 1 4", "outputs", [Output(Fn("1 2 3"), (4,))]),
    ("4 3 a\nb 0", "outputs", [Output(Fn("a\nb"), ())]),
    ("5 1 0\n5 2 1\n5 3 2\n5 4 3", "externals", dict(enumerate(Truth, 1))),
    ("6 2 1 -2", "assumptions", [1, -2]),
    ("7 1 2 -3 4 1 -5", "heuristics", [Heuristic(1, 2, -3, 4, (-5,))]),
    ("8 0 1 1 2", "edges", [Edge(0, 1, (2,))]),
    ("10 any 10 words", "comments", ["any 10 words"]),
]


@pytest.mark.parametrize(("lines", "field", "expected"), STATEMENTS)
def test_each_statement_is_read_and_written_back(lines, field, expected):
    program = read(step(lines))
    assert getattr(program, field) == expected
    assert "".join(aspif.write(program)) == step(lines)


@pytest.mark.parametrize(("lines", "field", "expected"), STATEMENTS[:9])
def test_numbers_may_be_spaced_freely(lines, field, expected):
    assert getattr(read(step("\n " + lines.replace(" ", " \t") + " ")), field) == expected


def test_the_incremental_tag_is_accepted_for_one_step():
    assert read("asp 1 0 0 incremental\n1 0 1 1 0 0\n0").rules == [Rule((1,))]


def test_a_released_external_stays_released():
    assert read(step("5 1 3\n5 1 1")).externals == {1: Truth.RELEASE}


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("", (1, 1), "starts with the line"),
        ("asp 2 0 0\n0\n", (1, 5), "version"),
        ("asp 1 0 0 fast\n0\n", (1, 11), "unknown tag"),
        ("asp 1 0 0\n1 0 1 1 0 0\n", (2, 12), "without its closing 0"),
        (step("0\n1 0 1 1 0 0"), (3, 1), "several steps"),
        (step("9 0 1 5"), (2, 1), "theory"),
        (step("11 0"), (2, 1), "from 0 to 10"),
        (step("1 2 1 1 0 0"), (2, 3), "type of a head"),
        (step("1 0 1 1 3 0"), (2, 9), "type of a body"),
        (step("1 0 1 -1 0 0"), (2, 7), "an atom must be at least 1"),
        (step("1 0 -1 0 0"), (2, 5), "at least 0"),
        (step("1 0 1 1 0 1 0"), (2, 13), "0 is not a literal"),
        (step("1 0 1 1 0 2 3"), (2, 11), "announces 2 literals and has 1"),
        (step("1 0 1 1 0 1 3 4"), (2, 15), "goes on"),
        (step("1 0 1 1 1 1 1 2 -1"), (2, 17), "a weight must be at least 0"),
        (step("1 0 1 2147483648 0 0"), (2, 7), "32 bits"),
        (step("1 0 1 1 0 1 -2147483648"), (2, 13), "a literal must be"),
        (step("1 0 1 1_0 0 0"), (2, 7), "found '_'"),
        (step("1 0 1 \u0661 0 0"), (2, 7), "U.0661"),
        (step("4 1 ab 0"), (2, 3), "does not end after the 1 byte"),
        (step("4 99 a 0"), (2, 3), "file ends first"),
        (step("4 1 a 1 x"), (2, 9), "found 'x'"),
        (step("5 1 4"), (2, 5), "truth value"),
    ],
)
def test_a_fault_is_refused_at_its_place(text, place, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(text)
    assert (caught.value.span.line, caught.value.span.column) == place


def test_a_weight_beyond_32_bits_is_not_written():
    with pytest.raises(InputError, match="32 bits"):
        list(aspif.write(Program(minimize=[Minimize(0, (1,), (2**31,))])))


def test_random_programs_keep_their_models_through_the_text():
    for seed in range(300):
        program = random_ground_program(Random(seed), atoms=4)
        text = "".join(aspif.write(program))
        assert judges.by_definition(read(text)) == judges.by_definition(program), text


def outcome(reading):
    try:
        return reading()
    except InputError as error:
        return error.message, str(error.span)


def test_reading_in_bulk_agrees_with_reading_line_by_line():
    slips = ("", " ", "\n", "0", "1", "4", "-", "\n0\n", "\n4 1 a 0", "é", "99999999999")
    in_bulk = 0
    for seed in range(3000):
        rng = Random(seed)
        text = "".join(aspif.write(random_ground_program(rng)))
        for _ in range(seed % 3):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(slips) + text[at + rng.randint(0, 2) :]
        source = Source("in.aspif", text)
        found = outcome(partial(aspif.read, source))
        assert found == outcome(aspif._Reader(source).read), text
        if isinstance(found, Program) and isinstance(found.rules, flat.Lines):
            in_bulk += isinstance(found.outputs, flat.Names) and len(found.outputs) > 0
            listed = replace(found, rules=list(found.rules), outputs=list(found.outputs))
            assert pickle.loads(pickle.dumps(found)) == listed
            assert "".join(aspif.write(found)) == "".join(aspif.write(listed)), text
    assert in_bulk > 700


def test_a_long_text_keeps_its_rules_in_order():
    rng = Random(0)
    rules = [
        Rule(tuple(rng.sample(range(1, 99), size)), (7, -8) * rng.randrange(9), rng.random() < 0.3)
        for size in rng.choices((0, 1, 1, 1, 2), k=5000)
    ]
    assert read("".join(aspif.write(Program(rules)))).rules == rules


def test_a_body_of_type_2_keeps_its_weights_as_in_clasp():
    assert read(step("1 0 1 1 2 3 2 2 5 -3 1")).rules == [Rule((1,), (2, -3), False, (5, 1), 3)]


def test_a_body_of_type_2_can_be_checked_although_clingos_library_refuses_it():
    report = fclp.check(fclp.parse(step("1 1 2 1 2 0 0\n1 0 0 2 3 2 1 5 2 1\n4 1 b 1 2")))
    assert (report.verdict, report.sides[0].models) == ("equivalent", 2)
