"""The library's rules, the built-ins that stand in for them, and clingo give the same answers."""

from random import Random

import clingo
import pytest

from fclp.choice import definition
from fclp.choice.library.template import OPERATIONS
from fclp.errors import LimitError
from fclp.solver import search
from fclp.solver.cdcl.strategy import Learning
from fclp.solver.effort import Statistics
from fclp.solver.goals import Goal
from fclp.terms import INFIMUM, SUPREMUM, UNIT, Fn
from fclp.translate.naming import Naming
from tests.support.converted import calls, convert, models
from tests.support.solver_judges import derived

pytestmark = pytest.mark.filterwarnings("error::fclp.notes.Note")

ODD = """a -a b -c aB a' _a is tt () -() (1,) -(1,) (1,2) (2,1) "" "a" "B" "é" #inf #sup
    f f(1) f(a) -f(1) f(-1) f(1,2) f(1,a) f("a",0) g(0) -g(0) a(1,2) f(f(1)) f(f(a)) f(#sup)
    f((1,2),-a) no_args term_form(1,0,3,no_args)"""
SMALL = [*map(str, range(-7, 8)), *ODD.split()]
LARGE = [*SMALL, "64", "-63", "1000", "-46341", "2147483647", "-2147483647"]

CASES = {
    "quotient": ("out X Y ($quotient X Y) :- v X, v Y.", "out(X,Y,X/Y) :- v(X), v(Y).", LARGE),
    "remainder": ("out X Y ($remainder X Y) :- v X, v Y.", r"out(X,Y,X\Y) :- v(X), v(Y).", LARGE),
    "power": ("out X Y ($power X Y) :- v X, v Y.", "out(X,Y,X**Y) :- v(X), v(Y).", SMALL),
    "absolute": ("out X ($absolute X) :- v X.", "out(X,|X|) :- v(X).", LARGE),
    "opposite": ("out X ($opposite X) :- v X.", "out(X,-X) :- v(X).", LARGE),
    "less": ("out X Y :- v X, v Y, $less X Y.", "out(X,Y) :- v(X), v(Y), X < Y.", LARGE),
    "at_most": (
        "out X Y :- v X, v Y, $at_most ($opposite X) Y.",
        "out(X,Y) :- v(X), v(Y), -X <= Y.",
        LARGE,
    ),
    "between": (
        """$interval X Y :- v X, v Y.
        out X Y Z :- v X, v Y, $between X Y Z.
        out_test X Y Z :- v Z, v X, v Y, Z != 1, $between X Y Z.
        out_any X Y :- v X, v Y, $between X Y _.
        $interval 1 3. out_ground 2 :- $between 1 3 2. out_ground 4 :- $between 1 3 4.""",
        """out(X,Y,X..Y) :- v(X), v(Y). out_any(X,Y) :- out(X,Y,_).
        out_test(X,Y,Z) :- out(X,Y,Z), v(Z), Z != 1. out_ground(2).""",
        SMALL,
    ),
}


def term(symbol):
    match symbol.type:
        case clingo.SymbolType.Number:
            return symbol.number
        case clingo.SymbolType.String:
            return symbol.string
        case clingo.SymbolType.Function:
            return Fn("-" * symbol.negative + symbol.name, tuple(map(term, symbol.arguments)))
    return INFIMUM if symbol == clingo.Infimum else SUPREMUM


def terms(texts):
    return [term(clingo.parse_term(text)) for text in texts]


def by_clingo(rules, operands):
    control = clingo.Control(["0", "--warn=none"])
    control.add(rules + "".join(f"v({operand})." for operand in operands))
    control.ground()
    with control.solve(yield_=True) as found:
        atoms = [model.symbols(atoms=True) for model in found]
    return sorted(sorted(str(a) for a in model if a.name.startswith("out")) for model in atoms)


@pytest.mark.parametrize("role", OPERATIONS)
def test_rules_and_builtins_agree_with_clingo(role):
    rules, asp, operands = CASES[role]
    expected, text = by_clingo(asp, operands), convert(rules, terms(operands))
    assert len(expected[0]) >= 20
    assert OPERATIONS[role] in calls(text)
    assert models(text) == expected
    assert models(text, as_rules=True) == expected


@pytest.mark.parametrize("role", OPERATIONS)
def test_the_definition_runs_the_builtins_under_any_names(role):
    rules, asp, _ = CASES[role]
    operands = ["-3", "0", "2", "a", "-f(1)", '"s"', "#sup"]
    taken = [*OPERATIONS, "plus", "minus", "shape", "spelling", "interval", "multiples", "arg_list"]
    text = convert(rules, terms(operands), Naming(functions=taken))
    assert OPERATIONS[role] in calls(text)
    assert models(text, solve=definition.solutions) == by_clingo(asp, operands)


def by_grounding(core):
    steps = Learning(derived(core), Goal(), Random(0), Statistics()).steps()
    return (step for step in steps if step is not None)


@pytest.mark.parametrize("solve", [search.solve, by_grounding])
def test_operations_follow_choices(solve):
    rules = """in X is { tt, ff } :- v X.
        out X :- in X is tt.
        #forbid in X is tt, in Y is tt, $less X Y, $remainder ($absolute X) 2 is 1.
        $interval 1 X :- in X is tt.
        out_square ($power Y 2) :- in X is tt, $between 1 X Y."""
    asp = r"""{ out(X) } :- v(X). :- out(X), out(Y), X < Y, |X| \ 2 = 1.
        out_square(Y**2) :- out(X), Y = 1..X."""
    operands = ["-3", "2", "3", "4", "a", "(1,2)"]
    text = convert(rules, terms(operands))
    assert len(calls(text)) == 5
    assert models(text, solve=solve) == by_clingo(asp, operands)
    assert models(text, solve=solve, as_rules=True) == by_clingo(asp, operands)


@pytest.mark.parametrize("as_rules", [False, True])
def test_division_and_power_take_logarithmic_work(as_rules):
    huge = 10**30
    text = convert(f"out ($quotient {huge} 7) ($power -1 {huge + 1}).")
    assert models(text, as_rules=as_rules) == [[f"out({huge // 7},-1)"]]


def test_a_vast_power_is_a_limit_and_no_hang():
    with pytest.raises(LimitError, match="power"):
        models(convert("out ($power 3 X) :- v X.", [10**12]))


def test_deep_terms_are_compared():
    low, high = 1, UNIT
    for _ in range(3000):
        low, high = Fn("f", (low,)), Fn("f", (high,))
    text = convert("out :- v X, v Y, $less X Y.", [low, high])
    assert models(text) == [["out"]]
