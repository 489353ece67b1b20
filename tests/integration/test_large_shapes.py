"""Deep terms, long rules, and numbers that promise more than the text holds."""

import copy
import json
import pickle
import re

import pytest

import fclp
from fclp import cli
from fclp.errors import InputError
from fclp.limits import MAX_ARITY, MAX_NESTING
from fclp.terms import Fn, Op, Var

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")

DEPTH = 5000
DECLARED = ".decl p, q(x: number) .output p q(1). "


def listed(end, depth=DEPTH):
    return "c(1," * depth + end + ")" * depth


ATOM = f"p({listed('e')})"
RULE = f"q(e). p({listed('X')}) :- q(X)."
DEEP = {
    "dusa": f"q e. p {'(c 1 ' * DEPTH}X{')' * DEPTH} :- q X.",
    **dict.fromkeys(("asp", "gringo3", "dlv", "datalog"), RULE),
    "aspif": f"asp 1 0 0\n4 {len(ATOM)} {ATOM} 0\n4 4 q(e) 0\n0\n",
    "smodels": f"1 2 0 0\n1 3 0 0\n0\n2 {ATOM}\n3 q(e)\n0\nB+\n0\nB-\n0\n1\n",
    "souffle": ".type L = e {} | c {h: number, t: L} .decl p, q(x: L) .output p, q q($e). "
    + f"p({listed('x').replace('c', '$c')}) :- q(x).",
}


def atoms(program, engine="native"):
    return [set(solution.atoms) for solution in fclp.solve(program, engine=engine)]


@pytest.mark.parametrize("format", DEEP)
def test_a_long_list_is_read_printed_pickled_and_solved(format):
    program = fclp.parse(DEEP[format], format)
    assert repr(program.representation).count("Fn('c'") == DEPTH
    assert atoms(pickle.loads(pickle.dumps(program))) == [{ATOM, "q(e)"}]


@pytest.mark.parametrize("target", ["dusa", "asp", "aspif", "smodels", "datalog", "souffle"])
def test_a_long_list_is_written(target):
    written = fclp.convert(fclp.parse(RULE), target)
    assert atoms(fclp.parse(written, target)) == [{ATOM, "q(e)"}]


def test_a_long_list_is_checked():
    assert fclp.check(fclp.parse(RULE)).verdict == "equivalent"


@pytest.mark.parametrize("engine", ["native", "clingo"])
def test_a_solution_goes_to_another_process_whole(engine):
    solution = next(fclp.solve(fclp.parse(RULE + " :~ q(X). [2]"), engine=engine))
    sent = pickle.loads(pickle.dumps(solution))
    assert (sent.atoms, sent.costs) == ((ATOM, "q(e)"), {0: 2})
    assert "q e" in sent.facts


def test_consequences_have_no_facts_there_either():
    solution = next(fclp.solve(fclp.parse("{ a }."), engine="clingo", enum_mode="brave"))
    sent = pickle.loads(pickle.dumps(solution))
    assert sent.atoms == ("a",)
    with pytest.raises(InputError, match="no facts"):
        assert sent.facts


def test_shared_parts_are_pickled_once():
    term = Var("X")
    for level in range(200):
        term = (Fn, Op)[level % 2]("+", (term, "a", term))
    assert copy.deepcopy(term) is term
    assert pickle.loads(pickle.dumps(term)) is term


def test_a_long_list_goes_in_and_out_as_json(tmp_path, capsys):
    term = '{"name":"c","args":[1,' * DEPTH + "null" + "]}" * DEPTH
    (path := tmp_path / "a.dusa").write_text("q X :- p X.")
    fact = f'{{"name":"p","args":[{term}]}}'
    assert cli.run(["solve", str(path), "-a", fact, "-q", "q", "--format", "dusa"]) == 0
    assert capsys.readouterr().out == f'{{"q":[[{term}]]}}\n'
    path.write_text(DEEP["dusa"])
    assert cli.run(["solve", str(path), "--format", "json"]) == 0
    facts = json.loads(capsys.readouterr().out)["Call"][0]["Witnesses"][0]["Value"]
    assert facts == [f"p {'(c 1 ' * DEPTH}e{')' * DEPTH}", "q e"]


def chain(opening, inner, closing, count=DEPTH):
    return opening * count + inner + closing * count


LONG = {
    "sum": ("asp", f"q(1). p({chain('', 'X', '+1')}-{DEPTH}) :- q(X). #show p/1."),
    "signs": ("asp", f"q(1). p({chain('-', 'X', '')}) :- q(X). #show p/1."),
    "calls": ("dusa", f"#builtin INT_TIMES t\nq 1. p {chain('(t 1 ', 'X', ')')} :- q X."),
    "Soufflé sum": ("souffle", f"{DECLARED}p({chain('', 'x', '+1', 1500)}-1500) :- q(x)."),
    "parentheses": (
        "souffle",
        f"{DECLARED}p({chain('(', 'x', ')')}) :- {chain('(', 'q(x)', ')')}.",
    ),
    "disjunction": ("souffle", f"{DECLARED}p(x) :- {chain('(q(x);', 'q(x)', ')', 1500)}."),
    "body": ("datalog", f"q(1). p(X) :- {chain('q(X), ', 'q(X)', '')}."),
}


@pytest.mark.parametrize("name", LONG)
def test_a_long_rule_is_translated_and_solved(name):
    format, text = LONG[name]
    (model,) = atoms(fclp.parse(text, format))
    assert model - {"q(1)"} == {"p(1)"}


@pytest.mark.parametrize("sign", "+-")
def test_a_number_that_wraps_inside_a_long_sum_is_still_noticed(sign):
    inner = f"x{sign}2147483647{sign}9{'-' if sign == '+' else '+'}99"
    program = fclp.parse(f"{DECLARED}p({chain('', inner, '+0', 60)}) :- q(x).", "souffle")
    with pytest.raises(InputError, match="leaves 32 bits"):
        atoms(program)


PAST = 3 * MAX_NESTING
TOO_DEEP = [
    *((format, f"p({listed('e', PAST)}).") for format in ("asp", "gringo3", "dlv", "datalog")),
    *((format, f"p(1{'+1' * PAST}).") for format in ("asp", "gringo3", "datalog")),
    ("asp", f"p({'-' * PAST}1)."),
    ("asp", f"p({chain('(', '1', '+1' * 200 + ')', 60)})."),
    ("dusa", f"p {chain('(f ', '1', ')', PAST)}."),
    ("souffle", f"{DECLARED}p({chain('(', '1', ')', PAST)})."),
    ("souffle", f"{DECLARED}p(1{'+1' * PAST})."),
    ("souffle", f"{DECLARED}p(x) :- {chain('(', 'q(x)', ')', PAST)}."),
]


@pytest.mark.parametrize(("format", "text"), TOO_DEEP, ids=lambda value: value[-12:])
def test_nesting_past_the_limit_is_refused_briefly(format, text):
    with pytest.raises(InputError, match="nested more than") as raised:
        fclp.parse(text, format)
    assert raised.value.span
    assert len(str(raised.value)) < 500


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("asp", "#show p/{}."),
        ("gringo3", "#hide p/{}."),
        ("dlv", "#template t[]({}) {{ a. }}"),
        ("dusa", "# @show p/{}"),
    ],
)
def test_a_vast_arity_is_refused(format, text):
    with pytest.raises(InputError, match="an arity can be at most"):
        fclp.parse(text.format(MAX_ARITY + 1), format)


@pytest.mark.parametrize("ground", [False, True])
def test_a_long_disjunction_has_one_answer_for_each_atom_and_a_short_text(ground):
    def converted(size):
        head = ";".join(f"a({n})" for n in range(size))
        program = fclp.parse(f"{{ go }}. {head} :- go. a(7) :- not go.", "asp")
        return fclp.convert(fclp.parse(fclp.convert(program, "aspif")) if ground else program)

    found = fclp.solve(fclp.parse(converted(40), "dusa"), engine="native")
    expected = [["a(7)"], *([f"a({n})", "go"] for n in range(40))]
    assert sorted(sorted(solution.atoms) for solution in found) == sorted(expected)
    assert len(converted(160)) < 5 * len(converted(40))


def test_a_comparison_of_integers_closes_a_whole_chain_of_predicates():
    rules = "".join(f"p{n}(X) :- p{n + 1}(X). " for n in range(150))
    text = fclp.convert(fclp.parse(f"q(X) :- p0(X), X < 2. {rules} p150(1;2).", "asp"))
    closed = " ".join(re.findall(r"@closed (.*)", text))
    assert set(re.findall(r"\w+", closed)) == {f"p{n}" for n in range(151)}


def test_vast_atoms_and_nodes_are_numbered_afresh():
    a, b = 2**31 - 1, 2 * 10**9
    rules = f"1 1 2 {a} {b} 0 0\n2 0 1 -{b} 3\n4 1 a 1 {a}\n4 1 b 1 {b}\n"
    program = fclp.parse(f"asp 1 0 0\n{rules}8 {a} 0 1 {a}\n8 0 {a} 1 {b}\n0\n")
    for target in ("aspif", "smodels", "asp"):
        written = fclp.convert(program, target)
        assert not re.search(r"\d{3}", written)
        solutions = fclp.solve(fclp.parse(written), engine="clingo", opt_mode="enum")
        assert sorted((s.atoms, s.costs[0]) for s in solutions) == [
            ((), 3),
            (("a",), 3),
            (("b",), 0),
        ]
