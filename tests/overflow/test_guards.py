from functools import reduce
from itertools import product
from operator import add, mul, sub
from random import Random

import pytest

import fclp
from fclp.clingo import client
from fclp.fuzz.asp_programs import random_text
from fclp.pipeline import clingo_input

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")


def atoms(text, engine):
    return set(next(fclp.solve(fclp.parse(text, "asp"), engine=engine)).atoms)


@pytest.mark.parametrize(("sign", "exact"), [("+", add), ("-", sub), ("*", mul), ("**", pow)])
def test_clingo_refuses_just_the_results_past_32_bits(sign, exact):
    values = -(2**31) + 1, -46341, -2, 0, 2, 46340, 2**31 - 1
    for a, b in product(values, (0, 2, 31, 32) if sign == "**" else values):
        text, result = f"p({a},{b}). q(X{sign}Y) :- p(X,Y). #show q/1.", exact(a, b)
        if -(2**31) <= result < 2**31:
            assert atoms(text, "clingo") == {f"q({result})"}
        else:
            with pytest.raises(fclp.Error, match="32 bits"):
                atoms(text, "clingo")


@pytest.mark.parametrize(
    "rule",
    [
        "q :- p(X), X*X < 0.",
        "q :- p(X), 0 > X*X, 0 < X*X.",
        "q :- p(X), not p(X*X).",
        "q(Z) :- p(X), Y = X+X, Z = Y*Y.",
        "q :- m(X+1). m(-2147483648).",
        "q(|X|) :- m(X). m(-2147483648).",
        "q((1..3)*1000000000).",
        "q(n*n). #const n = 70000.",
        "#const n = 70000*70000. q(n).",
        "{ q(X*X) : p(X) }.",
        "q :- p(X*X) : p(X).",
        "q :- #count { X*X : p(X) } > 0.",
        "q(S) :- S = #sum { 2000000000,I : I = 1..2 }.",
        "q(S*S) :- S = #max { X : p(X) }.",
        ":~ p(X). [X*X]",
        "#show X*X : p(X).",
    ],
)
def test_a_wrap_is_refused_at_its_rule_wherever_it_stands(rule):
    program = fclp.parse(f"p(65536).\n{rule}", "asp")
    for use in (
        lambda: list(fclp.solve(program, engine="clingo")),
        lambda: fclp.convert(program, "aspif"),
        lambda: fclp.check(program),
    ):
        with pytest.raises(fclp.Error, match=r"32 bits.*\n.*<string>:2:"):
            use()


PADDING = "+0" * 110
"""Makes a term too long for its operations to be tested one by one."""


@pytest.mark.parametrize(
    ("term", "x", "y", "result"),
    [
        ("X+Y", 2**31 - 2, 1, 2**31 - 1),
        ("X+Y-Y", 2**31 - 1, 1, None),
        ("X-Y", -(2**31) + 1, 2, None),
        ("X*Y", 0, 2**31 - 1, 0),
        ("X*Y", -65536, 32768, -(2**31)),
        ("X*Y", 65536, 65536, None),
        ("0*X+X*Y", 65536, 32768, None),
        ("-X", -(2**31), 0, None),
        ("|X|", -(2**31), 0, None),
        ("|X|+(-Y)", -(2**31) + 1, 1, 2**31 - 2),
        ("X**Y", 2, 31, None),
        ("X*Y/Y", 65536, 65536, None),
        # These wraps leave the whole term without a value.
        ("1/(X*Y)", 65536, 65536, None),
        ("(1..X*Y)", 65536, 65536, None),
        ("0**(X*Y)", 65536, 32768, None),
    ],
)
def test_a_term_is_refused_when_it_wraps_and_a_long_one_when_it_may(term, x, y, result):
    short, long = (f"p({x},{y}).\nq({term}{end}) :- p(X,Y). #show q/1." for end in ("", PADDING))
    if result is None:
        with pytest.raises(fclp.Error, match="32 bits"):
            atoms(short, "clingo")
    else:
        assert atoms(short, "clingo") == atoms(long, "auto") == {f"q({result})"}
    with pytest.raises(fclp.Error, match=r"32 bits, and is too long.*\n.*<string>:2:"):
        atoms(long, "clingo")


def test_a_long_term_with_small_operands_is_computed():
    assert atoms(f"p(300,7). q(X*Y-Y{PADDING}) :- p(X,Y). #show q/1.", "clingo") == {"q(2093)"}


@pytest.mark.parametrize("link", ["{}+X", "X-({})", "{}*X", "{}+X/(X+1)", "{}+X**2"])
def test_the_guards_of_a_chain_grow_in_step_with_it(link):
    def size(length):
        term = reduce(lambda inner, _: link.format(inner), range(length), "X")
        program = fclp.parse(f"q({term}) :- p(X).", "asp")
        return sum(len(source.text) for source in clingo_input.clingo_text(program).sources)

    assert size(440) < 5 * size(110)


def test_auto_answers_exactly():
    text = "f(0,1). f(N+1,F*(N+1)) :- f(N,F), N < 15. #show. #show F : f(15,F)."
    assert atoms(text, "auto") == {"1307674368000"}


def test_a_test_that_keeps_the_numbers_small_prevents_the_refusal():
    text = "p(3;100000). q(X*X) :- p(X), X < 9."
    assert atoms(text, "clingo") == {"p(3)", "p(100000)", "q(9)"}
    assert "_fclp" not in fclp.convert(fclp.parse(text), "aspif")


def test_watching_changes_no_model():
    for seed in range(60):
        program = fclp.parse(random_text(Random(seed)), "asp")
        plain, watched = (
            sorted(
                sorted(m.atoms)
                for m in client.solve_text(clingo_input.clingo_text(program, w).sources)
            )
            for w in (False, True)
        )
        assert plain == watched


@pytest.mark.parametrize(
    "aggregate", ["#min { Y : p }", "#max { -Y : p }", "#sum { Y : p }", "#min { (#inf;Y) : p }"]
)
def test_a_guard_invents_no_value_that_wraps_onto_an_atom(aggregate):
    # Twice the lowest integer wraps to 0, and twice the highest to -2.
    program = fclp.parse(f"d(-2;0;2). {{p}}. o(N) :- N = {aggregate}, d(2*Y).")
    assert len(list(fclp.solve(program, engine="clingo"))) == 2
