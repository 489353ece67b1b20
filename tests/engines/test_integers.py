"""What leaves 32 bits is exact or refused, on every engine."""

from itertools import product
from random import Random

import pytest

import fclp
from fclp.crosscheck.membership import Membership
from fclp.crosscheck.models import EVERYTHING, Model
from fclp.errors import InputError, LimitError
from fclp.limits import NEVER

TOP = 2**31 - 1


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize("seed", range(4))
def test_costs_past_32_bits_are_exact(engine, seed):
    rng = Random(seed)
    weights = [rng.choice([-1, 1, 1]) * rng.randint(TOP - 9, TOP) for _ in range(5)]
    elements = "; ".join(f"{weight},{at} : p({at})" for at, weight in enumerate(weights))
    program = fclp.parse(f"3 {{ p(0..4) }}. #minimize {{ {elements}; {TOP} }}.")
    chosen = (bits for bits in product((0, 1), repeat=5) if sum(bits) >= 3)
    sums = sorted(TOP + sum(w * bit for w, bit in zip(weights, b, strict=True)) for b in chosen)
    for each in program, fclp.parse(fclp.convert(program, "aspif")):
        listed = fclp.solve(each, engine=engine, opt_mode="enum")
        assert sorted(solution.costs[0] for solution in listed) == sums
        optimal = fclp.solve(each, engine=engine, opt_mode="optN")
        assert [solution.costs[0] for solution in optimal] == sums[: sums.count(sums[0])]


def test_check_agrees_on_costs_past_32_bits():
    program = fclp.parse(f"{{ a; b }}. #minimize {{ {TOP},1 : a; {TOP},2 : b }}.")
    for format in "asp", "aspif", "smodels":
        assert fclp.check(fclp.parse(fclp.convert(program, format))).verdict == "equivalent"


@pytest.mark.parametrize(
    ("rule", "atom"),
    [
        ("p(W / -1) :- w(W).", f"p({TOP + 1})"),
        ("p(W \\ -1) :- w(W).", "p(0)"),
        ("m(-1). p(M * W) :- m(M), w(W).", f"p({TOP + 1})"),
        ("p(X) :- w(X * -1).", f"p({TOP + 1})"),
        ("p(-(-2147483648)).", f"p({TOP + 1})"),
        (f"{{a}}. :- a. c :- #max {{ 1; {TOP} : a }} < 5.", "c"),
        (f"{{a}}. :- a. k({TOP}). c :- k(K), #min {{ 5 : a }} > K.", "c"),
        ("{a}. :- a. c(S) :- S = #min { W : w(W), a; 7 }.", "c(7)"),
        (f"{{a}}. :- a. c :- #sum {{ {TOP - 1},0; -{TOP},1; {TOP - 1},2 : a }} <= 1.", "c"),
        ("a. #maximize { -2147483648 : a }.", "a"),
    ],
)
def test_clingo_refuses_at_the_rule_what_the_native_solver_computes(rule, atom):
    program = fclp.parse(f"w(-2147483648). half(W / 2) :- w(W).\n{rule}", "asp")
    assert atom in next(fclp.solve(program, engine="native")).atoms
    with pytest.raises(InputError) as caught:
        fclp.convert(program, "aspif", memory_limit=1000)
    assert caught.value.span.line == 2


@pytest.mark.parametrize(
    ("rule", "atom"),
    [
        (f"p({TOP - 7}). p(X+3) :- p(X), X <= {TOP}.", f"p({TOP + 2})"),
        (f"p({TOP - 1}..{TOP}).", f"p({TOP})"),
        (f"top({TOP}). p(X) :- top(N), X = N-1..N.", f"p({TOP})"),
    ],
)
def test_a_limit_names_the_rule_whose_wrap_makes_the_grounding_endless(rule, atom):
    program = fclp.parse(f"w(-2147483648). half(W / 2) :- w(W).\n{rule}", "asp")
    assert atom in next(fclp.solve(program, engine="native")).atoms
    with pytest.raises(LimitError, match="p/1") as caught:
        fclp.convert(program, "aspif", time_limit=0.5)
    assert caught.value.span.line == 2


@pytest.mark.parametrize(
    "text",
    [
        f"n(3; {TOP}). small(3). p(1..N) :- n(N), small(N).",
        f"n(3). p(X) :- n(X), X = 0..{TOP}.",
        f"p({TOP - 7}). p(X+3) :- p(X), X < {TOP - 2}.",
        "q(-2147483648,-1). ok(1). p(X/Y) :- q(X,Y), ok(Y).",
    ],
)
def test_a_protected_operation_is_not_refused(text):
    program = fclp.parse(text, "asp")
    native, clingo = (next(fclp.solve(program, engine=engine)) for engine in ("native", "clingo"))
    assert set(clingo.atoms) == set(native.atoms)


@pytest.mark.parametrize("engine", ["native", "clingo", "auto"])
def test_every_answer_has_every_computed_priority(engine):
    program = fclp.parse("{ p(1..3) }. :~ p(X). [X-1@X]")
    listed = list(fclp.solve(program, engine=engine, opt_mode="enum"))
    assert len(listed) == 8
    for solution in listed:
        assert solution.costs == {x: (x - 1) * (f"p({x})" in solution.atoms) for x in (1, 2, 3)}


@pytest.mark.parametrize("atom", [5_000_000, TOP])
def test_vast_atom_numbers_are_checked_and_verified(atom):
    text = f"asp 1 0 0\n1 1 2 7 {atom} 0 0\n1 0 0 0 2 7 {atom}\n4 1 a 1 7\n4 1 b 1 {atom}\n0\n"
    program = fclp.parse(text)
    assert fclp.check(program).verdict == "equivalent"
    models = [Model(frozenset(atoms), {}) for atoms in ("", "a", "b", "ab")]
    verified = Membership(program.representation, EVERYTHING).verify(models, NEVER)
    assert list(verified) == [True, True, True, False]
