"""The way back to Datalog. What is written is read again, and judged against the original."""

import warnings
from random import Random

import pytest

import fclp
from fclp.errors import InputError
from fclp.notes import Note
from tests.support.choice_to_asp_judges import by_definition, read

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")
DIALECTS = ("datalog", "souffle")
FACTS = "n(0..3). e(1,2). e(1,3). e(2,3). e(3,1). w(1,5). w(2,5). w(3,-2).\n"


def convert(text, source, target):
    return fclp.convert(fclp.parse(text, source), target)


def unquoted(atoms):
    """Soufflé has symbols for constants, and the textbook dialect a function for tuples."""
    return frozenset(atom.replace('"', "").replace("tuple(", "(") for atom in atoms)


def models(text, format):
    solutions = fclp.solve(fclp.parse(text, format), engine="clingo")
    return sorted((unquoted(solution.atoms) for solution in solutions), key=sorted)


def outcomes(dusa):
    return sorted(
        (unquoted(atoms) for atoms, _ in by_definition(read(dusa)).elements()), key=sorted
    )


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize(
    "rules",
    [
        "p(X,Y) :- e(X,Y). p(X,Z) :- p(X,Y), e(Y,Z). q(X) :- n(X), not p(X,_).",
        "#const k = 2. p(k*X;7) :- n(X), 0 < X < k+1.",
        "p(6/X,7\\X) :- n(X). q(X) :- n(2*X+1). r(-(X-1)**2) :- n(X).",
        "p(X,1..X) :- n(X). q(X) :- n(X), X = 2..9. r(3..1).",
        "p(X,N) :- n(X), N = #count { Y : e(X,Y) }.",
        "p(N) :- N = #sum { W : w(_,W) }. q(N) :- N = #sum { W,X : w(X,W) }.",
        "p(N) :- N = #sum+ { W,X : w(X,W); 1 : e(1,2) }.",
        "p(X,N) :- n(X), N = #min { Y : e(X,Y) }, N != #sup.",
        "p(N) :- N = #min { X,1/X : n(X) }, N != #sup. q :- #max { X,1/(X-3) : n(X) } >= 3.",
        "p(X) :- n(X), #max { Y : e(X,Y) } >= 3. q(X) :- n(X), not 1 { e(X,Y) } 1.",
        "p(X,N) :- n(X), N = #count { Y : n(Y), Y < X }.",
        "p(X) :- n(X), w(Y,5) : e(X,Y). q(X) :- n(X), not not e(X,3).",
        "p(f(X,g(Y))) :- e(X,Y). p(leaf). q(X) :- n(X), not p(f(X,_)).",
        "p((X,Y)) :- e(X,Y). p(nil). q(X) :- p((X,_)).",
        'p(a). p(b). q(X,Y) :- p(X), p(Y), X < Y. r("x\\ny").',
        "p(X) :- n(X), n(3/Y) : n(Y), Y <= X. q :- n(Y..9) : n(Y).",
        "p(X) :- w(X,W), W = #max { V : w(_,V) }, W != #inf.",
        "a :- 1 < 2, 2 <= 2, 2 != 1, not 1 = 2. b :- 2 != 2. c :- 1 >= 2. d :- 2 > 2.",
        "p(X,N) :- n(X), N = #sum { X*Y,Y : n(Y) }.",
        "p(X) :- e(X,_). #show p/1.",
        "#show. #show e(X,Y) : e(X,Y), X < Y.",
        "p(1) :- not p(2). p(2) :- not p(3).",
        "p(X) :- e(X,_). :- p(0).",
    ],
)
def test_stratified_asp_keeps_its_model(rules, dialect):
    text = rules if "not p(2)" in rules else FACTS + rules
    assert models(convert(text, "asp", dialect), dialect) == models(text, "asp")


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize(
    "rules",
    [
        "r 1 is tt. r Y is tt :- r X is tt, e X Y. r X is? ff :- e X _. far X :- r X is ff.",
        "next X is Y :- e X Y.",
        "size X is? 0 :- e _ X. size X is Y :- e X Y.",
        "#builtin INT_PLUS plus\nup X is (plus X 1) :- e X _, X < 4.",
        '#builtin STRING_CONCAT cat\nword (cat "a" "b").',
        "#demand e 1 2. #forbid e 2 2.",
    ],
)
def test_finite_choice_without_a_choice_keeps_its_solution(rules, dialect):
    text = "e 1 2. e 2 3. e 4 5.\n" + rules
    assert models(convert(text, "dusa", dialect), dialect) == outcomes(text)


@pytest.mark.parametrize(
    "rules",
    [
        "parent Y is? X :- e X Y.",
        "root is? X :- e X _. parent X is? X :- root is X. parent Y is? X :- parent X is _, e X Y.",
        "c X is? { red, green } :- e X _. c 1 is blue.",
    ],
)
def test_open_rules_become_a_choice_domain_with_the_same_outcomes(rules):
    text = "e 1 2. e 2 3. e 1 3. e 3 1.\n" + rules
    written = convert(text, "dusa", "souffle")
    assert "choice-domain" in written
    assert models(written, "souffle") == outcomes(text)


@pytest.mark.parametrize(
    ("source", "dialect", "text", "message"),
    [
        ("asp", "datalog", "a.\n{ b }.", "makes a choice"),
        ("asp", "souffle", "a.\nb ; c.", "makes a choice"),
        ("asp", "datalog", "a.\nb :- not c. c :- not b.", "negates c/0"),
        ("asp", "datalog", "a.\n:- a.", "here it does"),
        ("asp", "datalog", "a.\nnot a.", "here it does"),
        ("asp", "datalog", "#const k = 1. a(1).\n:- a(k).", "here it does"),
        ("asp", "datalog", "a(2).\nb :- a(X), not 1 >= X != 1/0.", "never defined"),
        ("asp", "datalog", "a.\n:- given.", "depends on given/0"),
        ("asp", "datalog", "a.\n-a.", "here it does"),
        ("asp", "datalog", "a.\n:~ a. [1]", "no costs"),
        ("asp", "datalog", "a(1).\nb(N) :- N = #min { X : a(X) }.", "may be #sup"),
        ("asp", "souffle", "a(1).\nb(X) :- a(X), X != x.", "constants and numbers"),
        ("asp", "souffle", "a(x).\nb(N) :- N = #count { X,X+1 : a(X) }.", "constants and numbers"),
        ("asp", "souffle", "a(f(1)).\nb :- a(X), a(Y), X < Y.", "orders functions"),
        ("asp", "souffle", 'a(x). a("a").\nb :- a(X), a(Y), X < Y.', "orders constants and str"),
        ("asp", "souffle", "a(1).\nb(2**X) :- a(X).", "power"),
        ("dusa", "datalog", "e 1. e 2.\np is? X :- e X.", "makes a choice for p"),
        ("dusa", "souffle", "e 1.\np is { 1, 2 }.", "makes a choice"),
        ("dusa", "souffle", "e 1. e 2.\np is X :- e X.", "here it does"),
        ("dusa", "souffle", "e 1. e 2. p is? X :- e X.\n#forbid p is 2.", "here it does"),
        ("dusa", "souffle", "e 1.\np 4294967296.", "32 bits"),
    ],
)
def test_the_rest_is_refused_at_its_place(source, dialect, text, message):
    with pytest.raises(InputError, match=message) as caught:
        convert(text, source, dialect)
    assert caught.value.span.line == 2


@pytest.mark.parametrize("weight", ["X", "-X", "X+0", "1*X"])
def test_a_textbook_sum_leaves_out_a_weight_that_is_no_integer(weight):
    text = f"p(a;1;2). s(S) :- S = #sum {{ {weight},X : p(X) }}."
    assert models(convert(text, "asp", "datalog"), "datalog") == models(text, "asp")


def test_souffle_gets_declarations_and_legal_names():
    assert convert("count(f(a),(1,2)). count(1). #show count/2.", "asp", "souffle") == (
        ".type Term = f {x1: symbol}\n"
        ".type Tuple = [x1: number, x2: number]\n"
        ".decl count_(x: Term, x_2: Tuple)\n"
        ".output count_\n"
        ".decl count__(x: number)\n\n"
        'count_($f("a"), [1, 2]).\n'
        "count__(1).\n"
    )


@pytest.mark.parametrize(
    ("rule", "lines"),
    [
        (
            "r((1,2)). r((1,3)). p(C) :- C = #sum { Y,X : r((X,Y)) }.",
            ["p(C) :- C = sum T : { p_item(T, T2) }.", "p_item(Y, X) :- r([X, Y])."],
        ),
        (
            "p(C) :- K = 1..2, C = #max { Y : e(X,Y), n(X), X < K }, C != #inf.",
            ["p_item(K, Y) :- e(X, Y), n(X), K = range(1, 3), X < K."],
        ),
        (
            "p(C) :- e(X,Y), K = X+X, C = #count { Z : e(K,Z) }.",
            ["p(C) :- p_given(K), C = count : { e(K, Z) }."],
        ),
        (
            "p(N+M) :- n(K), A = #count { X : e(K,X) }, N = #count { Y : e(A,Y) }, "
            "M = #count { Z : e(Z,A) }.",
            ["p(N + M) :- p_given(A), N = count : { e(A, Y) }, M = count : { e(Z, A) }."],
        ),
        (
            "p(C) :- C = #count { X,Y : n(X), w(Y,5), not e(_,X) }.",
            ["p_item(X, Y) :- n(X), w(Y, 5), !e(_, X)."],
        ),
        (
            "p(X) :- n(X), N = #count { Y : e(X,Y) }, X = 0..N.",
            ["p(X) :- p_given(X, N), X = range(0, N + 1, 1)."],
        ),
        (
            "p(X) :- n(X), A = #count { Y : e(X,Y) }, X = #count { Z : e(A,Z) }.",
            ["p(X) :- p_given(X, A), N = count : { e(A, Z) }, N = X."],
        ),
        (
            "p(X) :- n(X), n(Y), X = 0..Y, Y = 0..X.",
            ["p(X) :- p_given(X, Y), Y = range(0, X + 1, 1)."],
        ),
        (
            "p(K) :- e(X,Y), K = X+Y, K = 0..K\\4.",
            ["p(K) :- p_given(K), K = range(0, K % 4 + 1, 1)."],
        ),
        (
            "p(N+M) :- e(X,Y), N = #sum { 2,Z : e(X,Z) }, M = #sum { W+1,W : e(W,Y) }.",
            ["p(N + M) :- p_given(N, Y), M = sum W + 1 : { e(W, Y) }."],
        ),
        (
            "p(A+B) :- e(K,J), A = #count { X : e(K,X), X <= J }, "
            "B = #count { Y : e(Y,J), Y >= K }.",
            ["p(A + B) :- p_given(A, J, K), B = count : { e(Y, J), Y >= K }."],
        ),
        (
            "p(B) :- n(K), A = #count { X : n(X), X > K }, B = #count { Y : e(K,Y), Y > A }.",
            ["p(B) :- p_given(K, A), B = count : { e(K, Y), Y > A }."],
        ),
        (
            "p(X) :- n(X), n(Y), X/Y > 1.",
            ["p(X) :- n(X), n(Y), Y != 0, X / (Y + (lnot Y)) > 1."],
        ),
        (
            "p(A) :- A = #sum { X+X,X : n(X), X < B }, B = #count { Y : e(1,Y) }.",
            ["p(A) :- B = count : { e(1, Y) }, A = sum X + X : { n(X), X < B }."],
        ),
    ],
)
def test_what_would_abort_souffle_is_written_another_way(rule, lines):
    """Soufflé 2.5 runs these texts, and gives the same rows."""
    written = convert(FACTS + rule, "asp", "souffle")
    assert set(lines) <= set(written.split("\n"))
    shown = FACTS + rule + "#show p/1."
    assert models(convert(shown, "asp", "souffle"), "souffle") == models(shown, "asp")


def test_souffle_comes_back_from_dusa_with_its_names_and_declarations():
    text = (
        ".type Tree = Leaf {} | Node {left: Tree, size: number}\n"
        ".decl Edge(from: number, to: number)\n"
        ".decl Pick(from: number, to: number) choice-domain from\n"
        ".output Pick\n"
        ".decl Grown(tree: Tree)\n"
        ".output Grown\n\n"
        "Edge(1, 2).\n"
        "Edge(1, 3).\n"
        "Pick(X, Y) :- Edge(X, Y), X < Y.\n"
        "Grown($Node($Leaf(), N)) :- N = sum Y : { Pick(X, Y) }.\n"
    )
    assert convert(text, "souffle", "souffle") == text
    assert convert(convert(text, "souffle", "dusa"), "dusa", "souffle") == text


def test_a_record_type_that_nothing_uses_does_not_stop_a_helper():
    text = ".type R = [a: number] .decl e(x: number, y: number) e(1, 2). e(1, 3). "
    text += ".decl p(n: number) .output p p(count : { e(x, _), e(x, 2) })."
    assert models(convert(text, "souffle", "souffle"), "souffle") == [{"p(1)"}]


def test_a_concatenation_comes_back_from_dusa_under_its_name():
    dusa = convert('.decl W(w: symbol) .output W W(cat("a", "b")).', "souffle", "dusa")
    assert 'W("ab").' in convert(dusa, "dusa", "souffle")


def test_an_aggregate_whose_key_is_recursive_comes_back_from_dusa():
    text = FACTS + "p(0,0). p(R+1,N) :- p(R,_), R < 3, N = #count { X,Y : e(X,Y), X <= R }."
    dusa = convert(convert(text, "asp", "souffle"), "souffle", "dusa")
    assert models(convert(dusa, "dusa", "souffle"), "souffle") == models(text, "asp")


def test_a_constraint_that_is_left_out_is_noted():
    with pytest.warns(Note, match="holds of the present facts"):
        convert("a(1). :- a(2).", "asp", "datalog")


@pytest.mark.parametrize(
    "function",
    [
        "#count { Y : e(X,Y) }",
        "#sum { W,Y : e(X,Y), w(Y,W) }",
        "#min { Y : e(X,Y) }",
        "#max { Y+1 : e(X,Y) }",
    ],
)
def test_an_assigned_aggregate_comes_back_from_its_helpers(function):
    text = f"{FACTS}p(X,N) :- n(X), N = {function}."
    back = convert(convert(text, "asp", "dusa"), "dusa", "asp")
    assert function.split()[0] in back
    assert models(back, "asp") == models(text, "asp")


def test_a_show_list_that_hides_a_later_instance_is_noted():
    dusa = convert("p(X) :- d(X), q(Y/X) : e(Y).", "asp", "dusa")
    with pytest.warns(Note, match="later instance"):
        convert(dusa, "dusa", "asp")
    with warnings.catch_warnings(action="error", category=Note):
        convert(convert("p(X) :- d(X).", "asp", "dusa"), "dusa", "asp")


def stratified(random):
    """Each of p0, p1, ... is recursive at most positively, and takes all of earlier ones alone."""
    rows = (f"e({random.randint(-1, 3)},{random.randint(-1, 3)})." for _ in range(6))
    lines, earlier = [" ".join(rows)], ["e"]
    for name in ("p0", "p1", "p2"):
        for number in range(random.randint(1, 2)):
            a, b = random.choice(earlier), random.choice(earlier)
            rest = random.choice(
                [
                    f"{name if number else b}(Y,Z)",
                    f"not {b}(Y,X), Z = Y",
                    f"not {b}(_,X), Z = X*Y-1",
                    f"X {random.choice(['<', '!=', '>='])} Y, Z = X/Y",
                    "Z = X..Y",
                    f"Z = #count {{ U : {b}(Y,U) }}",
                    f"Z = #sum {{ V,U : {b}(U,V), U <= X }}",
                    f"Z = #sum {{ V : {b}(_,V) }}",
                    f"Z = #min {{ U : {b}(Y,U) }}, Z != #sup",
                    f"Z = #max {{ U-V : {b}(U,V), V > Y }}, Z != #inf",
                    f"2 {{ {b}(Y,U) }}, Z = Y",
                    f"e(U,_) : {b}(X,U); Z = Y",
                ]
            )
            lines.append(f"{name}(X,Z) :- {a}(X,Y), {rest}.")
        earlier.append(name)
    return "\n".join(lines)


@pytest.mark.parametrize("seed", [*range(12), 23, 26, 43])
def test_random_stratified_programs_keep_their_model_on_every_way(seed):
    text = stratified(Random(seed))
    expected = models(text, "asp")
    for dialect in DIALECTS:
        written = convert(text, "asp", dialect)
        assert models(written, dialect) == expected, written
        dusa = convert(written, dialect, "dusa")
        for target in DIALECTS:
            assert models(convert(written, dialect, target), target) == expected, written
            assert models(convert(dusa, "dusa", target), target) == expected, dusa
