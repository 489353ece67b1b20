from collections import Counter
from itertools import product
from random import Random

import pytest

import fclp
from fclp.choice import checks, parser, printer
from fclp.choice.lowering import lower
from fclp.choice.view import View
from fclp.errors import Source
from fclp.fuzz.ground_programs import random_ground_program
from fclp.ground.syntax import Edge, Heuristic, Minimize, Output, Program, Rule, Truth
from fclp.limits import NEVER
from fclp.notes import Note
from fclp.solver.search import solve
from fclp.terms import Fn
from fclp.translate.ground_to_choice import ground_to_choice
from tests.support import ground_judges as judges

ABC = [Output(Fn(name), (atom,)) for atom, name in enumerate("abc", 1)]


def translate(program):
    """The text, which must be the same whether the rules are printed in bulk or one by one."""
    text = printer.show(ground_to_choice(program, to_print=True))
    assert text == printer.show(ground_to_choice(program))
    return text


def assert_exact(program, as_written=False):
    """The printed and re-read translation has the models, atoms, costs and projections."""
    text = translate(program)
    choice = parser.parse(Source("translation", text))
    checks.check(choice)
    view, solutions = View(choice), list(solve(lower(choice, nodes=not as_written), NEVER))
    found = Counter(judges.model(view.shown(each), view.costs(each)) for each in solutions)
    assert found == judges.by_definition(program), text
    assert view.projects == (program.projection is not None)
    if view.projects:
        distinct = {frozenset(view.shown(each, "project")) for each in solutions}
        assert len(distinct) == judges.projections(program), text
    return sorted("".join(sorted(atoms)) for atoms, _ in found.elements())


KNOWN = {
    "an even loop has two models": ([Rule((1,), (-2,)), Rule((2,), (-1,))], {}, ["a", "b"]),
    "an odd loop has none": ([Rule((1,), (-1,))], {}, []),
    "a positive loop derives nothing": ([Rule((1,), (2,)), Rule((2,), (1,))], {}, [""]),
    "an empty constraint fails": ([Rule(())], {}, []),
    "a chosen fact is counted once": ([Rule((1,), choice=True), Rule((1,))], {}, ["a"]),
    "a sum does not support itself": (
        [Rule((2, 3), choice=True), Rule((1,), (1, 2, 3), False, (2, 1, 1), 2)],
        {},
        ["", "abc", "b", "c"],
    ),
    "a disjunction is minimal": ([Rule((1, 2))], {}, ["a", "b"]),
    "a head cycle holds both atoms": (
        [Rule((1, 2)), Rule((1,), (2,)), Rule((2,), (1,))],
        {},
        ["ab"],
    ),
    "a head cycle may pass through another atom": (
        [Rule((1, 2)), Rule((3,), (1,)), Rule((2,), (3,)), Rule((1,), (2,))],
        {},
        ["abc"],
    ),
    "a head cycle may rest on a fact": (
        [Rule((3,)), Rule((1, 2), (3,)), Rule((1,), (2,)), Rule((2,), (1,))],
        {},
        ["abc"],
    ),
    "externals take their values": (
        [],
        {"externals": {1: Truth.FREE, 2: Truth.TRUE, 3: Truth.FALSE}},
        ["ab", "b"],
    ),
    "assumptions filter": ([Rule((1, 2, 3), choice=True)], {"assumptions": (1, -2)}, ["a", "ac"]),
    "edges form no cycle": (
        [Rule((1, 2), choice=True)],
        {"edges": [Edge(0, 1, (1,)), Edge(1, 0, (2,))]},
        ["", "a", "b"],
    ),
    "equal costs add up": (
        [Rule((1,), choice=True)],
        {"minimize": [Minimize(0, (1, 1, -1), (2, 2, 1))]},
        ["", "a"],
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_known_programs_keep_their_models(name):
    rules, rest, expected = KNOWN[name]
    assert assert_exact(Program(rules, outputs=ABC, **rest)) == expected


def test_random_programs_keep_their_models():
    for seed in range(500):
        assert_exact(random_ground_program(Random(seed), atoms=4))


def test_weight_bodies_are_exact_in_positive_loops_as_nodes_and_as_written():
    for seed in range(60):
        rng = Random(seed)
        rules = [Rule((1, 2), choice=True)]
        for head in (2, 3):
            body = tuple(rng.choices((1, 2, 3, -1, -3), k=4))
            weights = tuple(rng.choices((1, 2, 3)[: 1 + seed % 3], k=4))
            rules.append(Rule((head,), body, False, weights, rng.randint(2, 5)))
        assert_exact(Program(rules, outputs=ABC))
        assert_exact(Program(rules, outputs=ABC), as_written=True)


@pytest.mark.filterwarnings("error")
def test_weight_bodies_on_a_head_cycle_are_exact_and_recognised():
    cycles = 0
    for seed in range(25):
        rng = Random(seed)
        rules = [Rule((1, 2)), Rule((4,), choice=True), Rule((3,), (rng.choice((1, 2)),))]
        for head in (1, 2):
            weights = tuple(rng.choices((1, 2), k=4))
            rules.append(Rule((head,), (3 - head, 3, 4, -4), False, weights, rng.randint(2, 4)))
        assert_exact(Program(rules, outputs=ABC))
        cycles += "follows" in (text := translate(Program(rules))) and "meets" in text
    assert cycles > 15


def test_the_way_back_gives_one_weight_rule_for_each():
    rules = [Rule((atom,), choice=True) for atom in range(1, 31)]
    rules += [Rule((30 + n,), tuple(range(n, n + 20)), False, (1, n) * 10, 12) for n in (1, 2, 3)]
    back = fclp.parse(fclp.convert(fclp.parse(translate(Program(rules))), "aspif")).representation
    assert sum(rule.weights is not None for rule in back.rules) == 3
    assert len(back.rules) <= 1.2 * len(rules)


def test_a_predicate_has_a_value_only_when_it_is_negated_or_chosen():
    names = {1: Fn("node", (1,)), 2: Fn("pick", (1,))}
    text = translate(Program([Rule((1,)), Rule((2,), (1,), True)], names=names))
    assert {"node 1.", "pick 1 is { tt, ff } :- node 1."} <= set(text.splitlines())


def test_rules_in_bulk_are_wrapped_and_quoted_like_any_others():
    rng = Random(0)
    names = {atom: Fn("p", ("%s\n%" + "x" * atom,)) for atom in range(1, 120)}
    rules = [
        Rule((rng.randint(1, 119),)[:heads], (*rng.sample(range(-9, 0), size),), heads > size)
        for heads, size in rng.choices(list(product((0, 1), range(6))), k=2500)
    ]
    lines = translate(Program(rules, names=names)).splitlines()
    assert "#forbid 0 == 0." in lines
    assert any(line.startswith("    p ") for line in lines)


def test_the_text_of_a_head_cycle_grows_linearly():
    def size(n):
        ring = [Rule((atom,), (atom % n + 1,)) for atom in range(1, n + 1)]
        return translate(Program([Rule((1, 2)), *ring])).count("\n")

    assert size(200) < 2 * size(100)


def test_heuristics_are_dropped_with_a_note():
    with pytest.warns(Note, match="dropped 1 heuristic"):
        assert_exact(Program([Rule((1,))], heuristics=[Heuristic(0, 1, 1, 0, ())]))
