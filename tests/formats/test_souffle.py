"""The expected relations are those of Soufflé 2.5, wherever it runs the program."""

from itertools import permutations
from random import Random

import pytest

import fclp
from fclp.errors import InputError

NUMBERS = """.decl e(x: number, y: number) e(1, 5). e(2, 5). e(3, 7).
.decl none(x: number) .decl p(x: number) .output p
"""
TRIPLES = """.decl t(x: number, y: number, z: number)
t(1, 1, 0). t(1, 1, 1). t(1, 2, 0). t(1, 2, 1). t(1, 2, 2).
"""
GAP = ".decl gap(a: number, b: number, d: number) inline gap(a, b, d) :- d = b - a. "


def models(text, engine="native", format="souffle"):
    return sorted(sorted(s.atoms) for s in fclp.solve(fclp.parse(text, format), engine=engine))


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("p(-2^2). p(2^3^2). p(2+3*4). p(10-3-2).", [-4, 512, 14, 5]),
        ("p(-7/2). p(-7%2). p(7%-4).", [-3, -1, 3]),
        ("p(x^(-1)) :- x = range(1, 3). p((-1)^(-3)).", [1, 0, -1]),
        ("p(1 bor 6 band 3). p(0x10). p(0b101). p(-2147483648).", [3, 16, 5, -(2**31)]),
        ("p(range(3, 0)). p(range(10, 15, 2)). p(range(9, 4, -3)).", [3, 2, 1, 10, 12, 14, 9, 6]),
        ("p(range(1, 1)). p(range(4, 9, 0)). p(range(7, 9, -1)).", [4]),
        ("p(max(x, 2) * min(y, 6, 9)) :- e(x, y).", [10, 18]),
        ("p(sum y : e(_, y)). p(count : { e(_, y), e(_, y) }).", [17, 3]),
        ("p(sum y : { e(_, y), e(_, _) }). p(count : { e(x, y), e(z, y) }).", [12, 5]),
        ("p(count : { e(_, y), y > 0 }). p(sum y : { e(_, y), !none(y) }).", [3, 17]),
        ("p(count : { e(_, y), y = range(5, 8) }).", [2]),
        (TRIPLES + "p(count : t(x, x, _)).", [1]),
        (TRIPLES + "p(count : t(x, x + 1, _)).", [1]),
        (TRIPLES + "p(count : { t(x, y, _), x = y }).", [1]),
        (TRIPLES + "p(count : { t(x, y, _), y = x + 1 }).", [3]),
        (TRIPLES + "p(n) :- e(x, 5), n = count : { t(x, y, _), x = y }.", [2, 0]),
        (TRIPLES + "p(n) :- e(x, 5), y = x, n = count : t(x, y, _).", [1, 0]),
        (TRIPLES + "p(n) :- x = 1, n = count : t(x, x, _).", [2]),
        (
            ".type R = [a: number, b: number] .decl r(x: R) r([1, 2]). r([1, 3]). "
            "p(count : { r([x, _]), e(x, _) }).",
            [2],
        ),
        ("p(010). p(-09). p(0).", [10, -9, 0]),
        (".decl type(x: number) type(1).type(2).p(x) :- type(x).", [1, 2]),
        ('p(1) :- "a" + "b" = "ab". p(2) :- x = "a", y = x + x + "b", y = "aab".', [1, 2]),
        (GAP + "p(n) :- e(x, y), gap(x, y, n).", [4, 3]),
        (GAP + "p(a) :- e(a, d), gap(a, d + 1, 5).", [1, 3]),
        (GAP + "p(x) :- e(x, y), !gap(x, y, 4).", [2]),
        (GAP + "gap(1, 5, 9). p(n) :- e(x, y), gap(x, y, n).", [4, 3, 9]),
        (
            GAP + ".decl far(a: number, b: number) inline far(a, b) :- gap(a, b, d), d > 3. "
            "far(a, _b) :- a = 2. p(x) :- e(x, y), far(x, y).",
            [1, 2, 3],
        ),
        (
            ".decl odd(x: number) inline odd(x) :- max(x, 2) % 2 = 1. odd(x) :- e(_, x). "
            "p(x) :- x = range(1, 7), !odd(x).",
            [1, 2, 4, 6],
        ),
        (".decl any(x: number, y: number) inline any(x, y) :- e(x, 7). p(x) :- any(x, _).", [3]),
        ("p(count : none(_)). p(1 + sum x : none(x)).", [0, 1]),
        ("p(min x : none(x)). p(max x : none(x)).", []),
        ("p(x) :- _n = min y : e(x, y).", [1, 2]),
        ("p(x) :- n = max y - x : e(x, y), n = 4.", [1, 3]),
        ("p(n) :- e(x, 7), n = sum x : e(x, _).", [6]),
        ("p(n * y) :- e(_, y), n = count : e(_, y).", [10, 7]),
        ("p(x) :- e(x, y), !(x = 1 ; y = 7), (x + 1) * 2 = 6.", [2]),
        ("p(x), p(-x) :- e(x, _), (x < 2 ; !e(x, 5), true ; false).", [1, -1, 3, -3]),
        ("p(x) :- e(x, _), 2 <= x.", [2, 3]),
        ('p(1) :- "B" < "a". p(2) :- "a" < "B".', [1]),
        (".decl q(x: number, y: number) eqrel q(1, 2). q(3, 2). p(x) :- q(3, x).", [1, 2, 3]),
        (
            ".type L = [h: number, t: L] .decl l(x: L) l([1, [2, nil]]). p(x) :- l([_, [x, _]]).",
            [2],
        ),
        (".type T = A {x: number} | B {} .decl T(x: T) T($A(4)). T($B()). p(x) :- T($A(x)).", [4]),
        (".type N <: number p(as(X, N)) :- e(X, x), x = 7. .plan 0: (1) /* p(9). */ // p(8).", [3]),
    ],
)
def test_rules_have_souffles_meaning(rules, expected, engine):
    assert models(NUMBERS + rules, engine) == [sorted(f"p({number})" for number in expected)]


@pytest.mark.parametrize(
    ("text", "words", "marked"),
    [
        (".decl f(x: float)", "float", "float"),
        ("p(1.5).", "float", "1.5"),
        (".comp C {}", "component", ".comp"),
        ("p(@f(1)).", "user-defined functor", "@"),
        ("p(x) <= p(y) :- x < y.", "subsumption", "<="),
        ('p(strlen("a")).', "strlen", "strlen"),
        ("#define N 1", "preprocessor", "#define"),
        ("p(1 bshl 2).", "bshl", "bshl"),
        ("p(2147483648).", "32-bit", "2147483648"),
        ('p(as("a", number)).', "as from symbol to number", "as"),
        ('p("a" + "b").', "symbol", 'p("a" + "b").'),
        ('p(1 + "b").', "symbol", 'p(1 + "b").'),
        (GAP + "p(count : gap(1, 2, _)).", "cannot stand in an aggregate", "gap"),
        (GAP + "p(1) :- !gap(1, 2, _).", "cannot be negated with _", "gap"),
        (GAP + "p(n) :- gap(1, x, n).", "x is unsafe", "x"),
        (GAP + ".output gap", "a is unsafe", "a"),
        (
            ".decl f(x: number) inline f(x) :- e(y, _), y < x. p(1) :- !f(1).",
            "variables of its own",
            "f",
        ),
        (".decl f(x: number, y: number) inline choice-domain x", "inline beside", "f"),
        ("p(x) :- 1 = count : e(x, _).", "witness", "count"),
        (".decl u(x: unsigned) u(x - 1) :- u(x).", "unsigned", "u(x - 1) :- u(x)."),
        ('p("a").', "symbol", 'p("a").'),
        ("p(1, 2).", "takes 1 argument", "p"),
        ("q(1).", "not declared", "q"),
        ("p(x) :- !none(x).", "x is unsafe", "x"),
        (".input p(IO=sqlite)", "IO=sqlite", "IO=sqlite"),
    ],
)
def test_a_refusal_has_a_name_and_a_place(text, words, marked):
    with pytest.raises(InputError, match=words) as caught:
        fclp.parse(NUMBERS + text, "souffle")
    assert (caught.value.span.line, caught.value.span.text) == (3, marked)


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize(
    "rule",
    [
        "p(y * 1000000000) :- e(_, y).",
        "p(x) :- e(x, y), y * 1000000000 % 3 = 1.",
        "p(y ^ 20) :- e(_, y).",
        "p(2147483647 + 1).",
    ],
)
def test_a_number_that_would_wrap_is_refused(rule, engine):
    with pytest.raises(InputError, match="32 bits"):
        models(NUMBERS + rule, engine)


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("p(1). p(n + 1) :- p(k), n = count : { e(x, y), e(_, y), x <= k }.", [1, 2, 3, 4]),
        ("p(n + m) :- n = sum x + 1 : e(x, _), m = sum x * 2 : e(x, _).", [21]),
    ],
)
def test_souffles_own_faults_in_aggregates_are_not_copied(rules, expected, engine):
    """These follow from listing the matches. Soufflé 2.5 gives other rows."""
    assert models(NUMBERS + rules, engine) == [[f"p({number})" for number in expected]]


def test_cat_is_string_concat_and_has_no_asp():
    text = '.decl s(x: symbol) .decl t(x: symbol) .output t s("a"). t(cat(x, "-", x)) :- s(x).'
    assert models(text) == models(text, "auto") == [['t("a-a")']]
    assert "STRING_CONCAT" in fclp.convert(fclp.parse(text, "souffle"))
    with pytest.raises(InputError, match="concatenation"):
        fclp.convert(fclp.parse(text, "souffle"), "asp")


def test_plus_joins_symbols():
    text = '.decl s(x: symbol) .decl t(x: symbol) .output t s("a" + "b"). t(x + x) :- s(x).'
    assert models(text) == models(text, "clingo") == [['t("abab")']]


def test_deep_terms_are_read():
    text = ".type L = [t: L] .decl l(x: L) .output l l(" + "[" * 3000 + "nil" + "]" * 3000 + ")."
    assert models(text) == [["l(" + "(" * 3000 + "nil" + ",)" * 3000 + ")"]]


@pytest.mark.parametrize("domains", [["x"], ["y"], ["xy"], ["x", "y"], ["xz", "y", "z"]])
def test_choice_domains_give_the_outcome_of_every_order_of_insertion(domains):
    random = Random(str(domains))
    rows = sorted({tuple(random.randrange(3) for _ in "xyz") for _ in range(6)})
    keys = [["xyz".index(name) for name in domain] for domain in domains]
    outcomes = set()
    for ordered in permutations(rows):
        kept = []
        for row in ordered:
            if not any(all(row[i] == old[i] for i in key) for key in keys for old in kept):
                kept.append(row)
        outcomes.add(tuple(sorted(f"R({x},{y},{z})" for x, y, z in kept)))
    listed = ", ".join(f"({', '.join(domain)})" for domain in domains)
    text = f".decl R(x: number, y: number, z: number) choice-domain {listed} .output R "
    text += " ".join(f"R{row}." for row in rows)
    converted = fclp.convert(fclp.parse(text, "souffle"))
    assert " is? " in converted
    expected = sorted(map(list, outcomes))
    assert models(text) == models(text, "clingo") == models(converted, format="dusa") == expected
