import re
from itertools import product
from math import prod
from pathlib import Path

import pytest

import fclp
from fclp.clingo import client
from fclp.errors import Source
from tests.cases import cases

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")

CORPUS = Path(__file__).parents[2] / "corpus"


def by_clingo(text):
    models = client.solve_text([Source("modern.lp", text)])
    return sorted((sorted(model.atoms), list(model.costs.values())) for model in models)


def modern(text, **constants):
    return fclp.convert(fclp.parse(text, "dlv", constants=constants), "asp")


def found(program, engine="native"):
    solutions = fclp.solve(program, engine=engine, opt_mode="enum")
    return sorted((sorted(s.atoms), list(s.costs.values())) for s in solutions)


@pytest.mark.parametrize("case", cases("dlv", "models"))
def test_every_route_finds_the_recorded_models(case):
    costs = case.get("costs", [[]] * len(case["models"]))
    recorded = sorted(zip(map(sorted, case["models"]), costs, strict=True))
    program = fclp.parse(case["program"], "dlv")
    assert found(program) == found(program, "clingo") == recorded
    assert by_clingo(fclp.convert(program, "asp")) == recorded
    assert found(fclp.parse(fclp.convert(program, "dusa"), "dusa")) == recorded


@pytest.mark.parametrize("case", cases("dlv", "error"))
def test_the_recorded_errors_are_raised(case):
    with pytest.raises(fclp.Error, match=case["error"]):
        fclp.parse(case["program"], "dlv")


COUNT = "#template n[p(1)](1) { n(N) :- N = #count { X : p(X) }. } "
MINUS = "#template d[p(1), q(1)](1) { d(X) :- p(X), not q(X). } "


@pytest.mark.parametrize(
    ("text", "atoms"),
    [
        ("#maxint=3. n(1). n(2). r(Z) :- n(X), n(Y), -(X,Y,Z). r(Z)?", "r(0) r(1)"),
        ("#maxint=5. n(2). n(3). r(Z) :- n(X), *(X,X,Z). r(Z)?", "r(4)"),
        ("a :- non b. non. c :- non, non -a.", "a c non"),
        ("#maxint=9. r(X,Y) :- +(X,Y,1).", "r(0,1) r(1,0)"),
        ("n(0). n(2). r(X) :- n(Y), #succ(X,Y). r(X)?", "r(1)"),
        ("#maxint=2. r(X,Y) :- #prec(X,Y).", "r(1,0) r(2,1)"),
        ("#maxint=2. n(1). n(2). r(X) :- n(Y), #prec(X,Y). r(X)?", "r(2)"),
        ("r(A,B,C) :- #mod(7,3,A), #absdiff(2,5,B), C = 7 / 2.", "r(1,3,3)"),
        ("#maxint=3. r(X) :- #int(2,9,X).", "r(2) r(3)"),
        ("#maxint=3. n(a). n(3). n(4). r(X) :- n(X), #int(X). r(X)?", "r(3)"),
        ("#maxint=2. r(X) :- #int(X), not #succ(X,2), not <(X,1).", "r(2)"),
        ("#maxint=1. p(maxint). q(0..#maxint).", "p(maxint) q(0) q(1)"),
        ("#const k = 2. p(k). k. %* not a block\n~q.", "-q k p(2)"),
        ("a :- #min{X : p(X)} > 1. b :- not #max{X : p(X)} < 1. c(M) :- M = #min{X : p(X)}.", "b"),
        ("p(2). p(3). a(M) :- M = #times{X : p(X)}. b(M) :- M = #times{X : q(X)}. a(A), b(B)?",
         "answer(6,1)"),
        ("p(a,2,x). p(a,2,y). p(b,3,x). r(K,M) :- p(K,_,_), #times{X,I : p(K,X,I)} = M. r(_,_)?",
         "r(a,4) r(b,3)"),
        ("p(2). a :- not 1 < #times{X : p(X)} < 3. b :- not #times{X : p(X)} > 2.", "b p(2)"),
        (COUNT + "e(a,1). e(a,2). e(b,1). n[e(K,*)](N)?", "answer(a,2) answer(b,1)"),
        (COUNT + "e(a,1). e(a,2). n[e(*,$)](A), n[e($,*)](B)?", "answer(1,2)"),
        (MINUS + "e(a,1). e(b,1). f(a,1). d[e(K,*), f(K,*)](X)?", "answer(b,1)"),
        (COUNT + "#template big[p(1)](1) { b(X) :- p(X), X > 1. big(N) :- n[b(*)](N). }"
         "e(a,1). e(b,2). big[e(K,*)](N)?", "answer(a,0) answer(b,1)"),
        ("#template t[p(1)](1) GLOBAL g { l(X) :- p(X), g(X). t(X) :- l(X). }"
         "g(1). e(1). e(2). l(2). t1(3). r(X) :- t[e(*)](X).", "e(1) e(2) g(1) l(2) r(1) t1(3)"),
    ],
)  # fmt: skip
def test_a_program_has_the_one_model_that_the_definitions_give(text, atoms):
    assert by_clingo(modern(text)) == found(fclp.parse(text, "dlv")) == [(atoms.split(), [])]


def test_times_multiplies_the_tuples_of_each_model():
    text = "w(2,a). w(2,b). w(3,c). w(0,d). i(I) v o(I) :- w(_,I). #maxint=20. "
    text += "r(P) :- #int(P), #times { W,I : i(I), w(W,I) } = P. r(P)?"
    products = map(prod, product((1, 2), (1, 2), (1, 3), (1, 0)))
    expected = sorted(([f"r({value})"], []) for value in products)
    assert by_clingo(modern(text)) == found(fclp.parse(text, "dlv")) == expected


def test_equal_weak_constraints_and_anonymous_instances_all_count():
    assert by_clingo(modern("p(1). p(2). :~ p(_). [3:] :~ p(_). [3:1] :~ p(2). [:]"))[0][1] == [13]


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize("own", ["", "#maxint = 5."])
def test_the_constant_maxint_sets_the_largest_integer(own, engine):
    program = fclp.parse(own + "n(X) :- #int(X).", "dlv", constants={"maxint": 1})
    assert found(program, engine) == [(["n(0)", "n(1)"], [])]


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize(
    ("query", "brave", "cautious"),
    [
        ("a, not b?", "answer", ""),
        ("not d?", "answer", "answer"),
        ("p(X)?", "p(1) p(2)", "p(1)"),
        (":~ a. p(X)?", "p(1)", "p(1)"),
    ],
)
def test_a_query_is_answered_bravely_or_cautiously(query, brave, cautious, engine):
    program = fclp.parse("a v b. p(1). p(2) :- a. " + query, "dlv")
    for mode, expected in (("brave", brave), ("cautious", cautious)):
        (solution,) = fclp.solve(program, engine=engine, enum_mode=mode)
        assert sorted(solution.atoms) == expected.split()


def test_the_modern_encoding_keeps_variables_and_comments():
    text = "% Guess.\na(X) v b(X) :- n(X), X <> 1. % Not one.\n\n:~ a(X). [X:2]\n"
    expected = "% Guess.\na(X) ; b(X) :- n(X), X != 1.  % Not one.\n\n:~ a(X). [X@2,1,X]\n"
    assert modern(text) == expected


@pytest.mark.parametrize(
    ("text", "cause", "place"),
    [
        ("n(X) :- #int(X).", "no largest one is set", "#int"),
        ("n(#maxint).", "#maxint has no value", "#maxint"),
        ("n(X) :- #rand(X).", "#rand is not supported", "#rand"),
        ("n([a,b]).", "lists are not supported", "["),
        ("a :- _(1).", "expected an atom", "_"),
        ("n(-1).", "no negative integers", "-"),
        ("n(f((1,2))).", "unexpected", ","),
        ("n(2147483648).", "32 bits", "2147483648"),
        ("n(X+1) :- n(X).", "one operation", "+"),
        ("n(Z) :- n(X), Z = X + X * 2.", "one operation", "*"),
        ("n(X) :- not m(X).", "X is unsafe", "X"),
        ("a :- #count { X : not p(X) } > 1.", "X is unsafe", "X"),
        ("a :- not #count { 1 : a } < 1.", "recursive #count", "#count"),
        ("a(2) :- #times { X : a(X) } = 1.", "recursive #times", "#times"),
        ("a? b?", "only one query", "b?"),
        ("a :- t[p(*)].", "no template called t", "t"),
        (COUNT + "a :- n[p(*,*)](1).", "passes 2", "n"),
        (COUNT + "a :- n[p(*)].", "takes 1 argument, not 0", "n"),
        ("#template t[p(1)](0) { p(1). } a :- t[q(*)].", "cannot be derived", "p"),
        ("#const a = 1. #const b = a.", "names the constant a", "#const b = a."),
    ],
)
def test_what_cannot_be_read_exactly_is_refused_at_its_place(text, cause, place):
    with pytest.raises(fclp.Error, match=cause) as caught:
        fclp.parse(text, "dlv")
    assert caught.value.span.text == place


@pytest.mark.parametrize("name", ["hanoi", "salesman", "strategic", "teams"])
def test_a_corpus_encoding_has_the_models_of_its_twin(name):
    path = CORPUS / "dlv" / f"{name}.dlv"
    twin = CORPUS / re.search(r"^% Twin: (.+)$", path.read_text(encoding="utf-8"), re.M)[1]
    text = twin.read_text(encoding="utf-8")
    expected, program = by_clingo(text), fclp.load(path)
    assert len(expected) == int(re.search(r"% Models: (\d+)", text)[1])
    assert by_clingo(fclp.convert(program, "asp")) == expected
    assert fclp.check(program).verdict == "equivalent"


@pytest.mark.parametrize(
    ("text", "models"),
    [
        ("Big(X) v big(X) :- N(X). N(1).", [["Big(1)", "N(1)"], ["N(1)", "big(1)"]]),
        ("A. B :- A, not C, non D. :- C.", [["A", "B"]]),
        ("P(p). p(p_). -Q(q) :- P(X), X = p.", [["-Q(q)", "P(p)", "p(p_)"]]),
        ('"a b" v "é"("x"). a_b :- "a b".', [['"a b"', "a_b"], ['"é"("x")']]),
        ('"p". "1". "". Not :- not p.', [['""', '"1"', '"p"', "Not"]]),
        ("#const n = 2. N(n). M(Y) :- #count { X : N(X), not Z } = Y.", [["M(1)", "N(2)"]]),
        ("P(1). P(2). Q(3). P(X)?", [["P(1)", "P(2)"]]),
        ("P(1). P(2). T(X) :- #times { Y : P(Y) } = X.", [["P(1)", "P(2)", "T(2)"]]),
        (
            "#template t[p(1)](1) { L(X) :- p(X). t(X) :- L(X). } P(1). Q(X) :- t[P(*)](X).",
            [["P(1)", "Q(1)"]],
        ),
    ],
)
def test_a_capital_or_quoted_predicate_is_shown_under_its_own_name(text, models):
    program, expected = fclp.parse(text, "dlv"), [(model, []) for model in models]
    assert found(program) == found(program, "clingo") == expected
    for target in ("dusa", "aspif"):
        assert found(fclp.parse(fclp.convert(program, target), target)) == expected
    assert fclp.check(program).verdict == "equivalent"


def test_a_capital_predicate_is_renamed_in_asp_text_with_a_note():
    with pytest.warns(UserWarning, match="start with a capital are renamed"):
        text = modern("Big v small. :~ Big. [2:1]")
    assert by_clingo(text) == [(["big"], [2]), (["small"], [0])]
