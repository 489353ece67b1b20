"""Aggregates as nodes, as plain rules and as closed walks, against the definitions and clingo."""

import warnings
from collections import Counter
from random import Random

import pytest

import fclp
from fclp.asp.symbols import show_term
from fclp.choice import definition
from fclp.choice import syntax as fc
from fclp.choice.lowering import lower
from fclp.choice.view import View
from fclp.errors import Unliftable
from fclp.notes import Note
from fclp.solver.search import solve
from tests.support.asp_to_choice_judges import by_clingo

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")
OPERATORS = ("<", "<=", "=", "!=", ">=", ">")
SOURCES = (
    "{ p(1..3) }.",
    "p(1;3).",
    "1 { p(1..3) } 1.",
    "{ c }. p(1) :- c. p(2) :- not c. p(3).",
    "p(X) :- X = 1..3, not q(X). q(2).",
    "{ p(1) }. p(2) :- a. p(3) :- p(1), not a.",
)
ELEMENTS = (
    "X : p(X)",
    "X-2,X : p(X)",
    "1 : p(X)",
    "X : p(X), X != K",
    "2,k : not p(K)",
    "k : p(1)",
)


def random_text(rng):
    elements = "; ".join(rng.sample(ELEMENTS, rng.randint(1, 2)))
    aggregate = f"#{rng.choice(('count', 'sum', 'sum+', 'min', 'max'))} {{ {elements} }}"
    if rng.random() < 0.25:
        return f"{rng.choice(SOURCES[:-1])} v(K,N) :- K = 1..2, N = {aggregate}."
    left, right = (rng.choice(("0", "1", "2", "3", "K", "k")) for _ in range(2))
    test = f"{aggregate} {rng.choice(OPERATORS)} {right}"
    if rng.random() < 0.3:
        test = f"{left} {rng.choice(OPERATORS)} {test}"
    sign, head = rng.choice(("", "", "not ", "not not ")), rng.choice(("a", "a", "b(K)", ""))
    return f"{rng.choice(SOURCES)} {head} :- K = 1..2, {sign}{test}."


def converted(text, closed=False):
    return fclp.convert(fclp.parse(text, "asp"), lifted=True, closed=closed)


def models(dusa, search=solve, nodes=True):
    program = fclp.parse(dusa, "dusa").representation
    core, view = lower(program, nodes), View(program)
    premises = (premise for rule in core.rules for premise in rule.premises)
    assert nodes or fc.Aggregate not in map(type, premises)
    return Counter(frozenset(map(show_term, view.shown(found))) for found in search(core))


def expected(text):
    return Counter(atoms for atoms, _ in by_clingo(text).elements())


@pytest.mark.parametrize("closed", [False, True], ids=["open", "closed"])
def test_the_nodes_and_the_plain_rules_have_the_models_of_the_source(closed):
    compared = 0
    for seed in range(60):
        text = random_text(Random(seed))
        try:
            dusa = converted(text, closed)
        except Unliftable:
            continue
        with warnings.catch_warnings(action="error", category=Note):
            assert models(dusa) == expected(text), text
        assert models(dusa, nodes=False) == expected(text), text
        compared += 1
    assert compared > 52


@pytest.mark.parametrize("closed", [False, True], ids=["open", "closed"])
@pytest.mark.parametrize(
    "rule",
    [
        "a :- 2 { p(X) }.",
        "a :- #sum { X : p(X) } = 1.",
        "v(N) :- N = #count { X : p(X) }.",
        "v(N) :- N = #max { X : p(X) }.",
        "a :- not #min { X : p(X) } <= 1.",
        "a :- p(X) : X = 1..2. p(2) :- a.",
    ],
)
def test_the_definition_of_a_solution_gives_the_plain_rules_those_models(rule, closed):
    text = f"{{ p(1) }}. p(2). {rule}"
    assert models(converted(text, closed), definition.solutions, nodes=False) == expected(text)


@pytest.mark.parametrize("sign", ["not", "not not"])
@pytest.mark.parametrize("operator", OPERATORS)
@pytest.mark.parametrize("function", ["count", "sum", "min", "max"])
def test_a_negated_aggregate_may_hold_by_members_that_rest_on_it(function, operator, sign):
    text = f"p(1;2) :- {sign} #{function} {{ X : p(X) }} {operator} 2."
    assert models(converted(text)) == expected(text)


SUM = "n(1;2;3). t(S) :- S = #sum { X : n(X) }. #show t/1."


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize(
    ("closed", "old", "new", "shown", "said"),
    [
        (False, "start is 0", "start is 10", ("t(16)",), "as they are written"),
        (False, "asked sum n_weights any.", "", (), "as they are written"),
        (True, "S 0 is 0", "S 0 is 10", ("t(16)",), "convert the changed source again"),
        (True, "size n_weights is 3", "size n_weights is 2", ("t(3)",), "convert the changed"),
        (True, "n 3.", "n 3. n 4.", ("t(6)",), "convert the changed"),
    ],
)
def test_an_edited_expansion_is_run_as_written(engine, closed, old, new, shown, said):
    dusa = converted(SUM, closed)
    assert old in dusa
    program = fclp.parse(dusa.replace(old, new))
    assert [found.atoms for found in fclp.solve(program, engine=engine)] == [shown]
    with pytest.warns(Note, match=said):
        fclp.convert(program)


@pytest.mark.parametrize("engine", ["native", "clingo"])
def test_each_engine_notes_that_the_tables_of_a_closed_conversion_are_stale(engine):
    program = fclp.parse(converted(SUM, closed=True) + "n 4.")
    with pytest.warns(Note, match="convert the changed source again"):
        list(fclp.solve(program, engine=engine))


def test_an_edited_member_keeps_the_node():
    dusa = converted(SUM).replace(":- n X.", ":- n X, X != 2.")
    assert "#sum { X : n(X), X != 2 }" in fclp.convert(fclp.parse(dusa))


@pytest.mark.parametrize(
    "text",
    [
        SUM,
        "n(1..3). odd(1;3). even(X) :- n(X), not odd(X). m(M) :- M = #max { X : even(X) }.",
        "{ p(1..3) }. :- not 1 #sum { X : p(X) } 4.",
        "n(1..3). 1 { c(X,a); c(X,b) } 1 :- n(X). :- #count { X : c(X,a) } > 2.",
    ],
)
def test_a_closed_conversion_has_no_default_where_facts_or_choices_decide(text):
    dusa = converted(text, closed=True)
    assert "is? ff" not in dusa
    assert models(dusa, nodes=False) == expected(text)


def test_a_note_points_to_closed_only_where_dusa_would_be_slow():
    with pytest.warns(Note, match="--closed"):
        converted(SUM)
    with warnings.catch_warnings(action="error", category=Note):
        converted(SUM, closed=True)
        converted("{ p(1..3) }. a :- 2 { p(X) }.")


def test_a_closed_conversion_takes_no_further_facts(tmp_path):
    (tmp_path / "sum.dusa").write_text(converted(SUM, closed=True))
    (tmp_path / "more.lp").write_text("n(4).")
    with pytest.raises(fclp.Error, match=r"more\.lp:1:1"):
        fclp.load(tmp_path / "sum.dusa", tmp_path / "more.lp")


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize(
    "text",
    [
        "last(5). at(0). at(T+1) :- at(T), not last(T). { go(T) } :- at(T), T < 1.",
        "e(1,2). e(2,3). n(1..3). r(1). r(Y) :- r(X), e(X,Y), 1 { n(X); n(Y) }."
        "t(1). t(T+1) :- t(T), not r(T-2).",
    ],
)
def test_a_recursion_that_only_negation_ends_keeps_its_variables(text, engine):
    program = fclp.parse(converted(text))
    found = Counter(frozenset(model.atoms) for model in fclp.solve(program, engine=engine))
    assert found == expected(text)
    assert "T+1" in fclp.convert(program)
