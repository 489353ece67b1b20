"""Only the statements that need it are grounded. clingo on the source is the judge."""

from collections import Counter

import pytest

import fclp
from fclp.asp.printer import show
from fclp.errors import InputError, Unliftable
from fclp.formats import table
from fclp.notes import collected
from fclp.pipeline import partial_grounding, routes
from tests.support.asp_to_choice_judges import by_clingo, converted
from tests.support.recursive_programs import random_text

pytestmark = pytest.mark.filterwarnings("ignore")

GIVEN = "v(1..3). { w(X) } :- v(X).\nout(X) :- v(X), not w(X).\n"
KEPT = "out X :- v X, w X is ff."


def convert(text, **options):
    with collected() as notes:
        return fclp.convert(fclp.parse(text, "asp"), "dusa", **options), notes


def models(dusa):
    solutions = fclp.solve(fclp.parse(dusa, "dusa"), engine="native", opt_mode="enum")
    return Counter(
        (frozenset(s.atoms), frozenset(c for c in (s.costs or {}).items() if c[1]))
        for s in solutions
    )


@pytest.mark.parametrize(
    "rule",
    [
        "p(X&1) :- w(X).",
        "p(X&1) :- v(X).",
        "p(X&1) :- w(X). p(X) :- out(X).",
        "-w(X^3) :- out(X).",
        ":- w(X), w(X^1).",
        "1 { p(X?4) : w(X) } 2.",
        "#show f(X&2) : w(X).",
        ":~ w(X). [X^1@2,X&1]",
        "#minimize { X&2,X : w(X); 1@2 : out(1) }.",
        "p(X&1) :- w(X), X > 3.",
        "p(X&1) :- own0(X). own0(X) :- w(X).",
        "1 { c(X) : v(X) } 1. d(1) ; d(2). p(X^Y) :- c(X), d(Y).",
        "p(X) :- w(X), #sum { Y-2 : p(Y), Y < X } >= 0.",
        "p(1) :- w(1). p(M) :- M = #count { X : p(X), X < 2 }.",
        "p(1) :- w(1). b :- #sum { 1 : b; 2 : b, p(L) } != 2.",
        "q(2) :- q(X) : q(L). { q(X) } :- w(X), X < 2.",
        "#external e(1..2). [free] p(X&2) :- e(X).",
    ],
)
def test_the_other_rules_keep_their_variables(rule):
    dusa, notes = convert(GIVEN + rule)
    assert KEPT in dusa
    assert any(
        n.startswith("<string>:3:") and "part of the program was grounded" in n for n in notes
    )
    assert models(dusa) == by_clingo(GIVEN + rule) == by_clingo(fclp.convert(fclp.parse(dusa)))


def test_other_rules_for_the_same_predicate_keep_theirs_and_each_grounded_one_has_a_note():
    dusa, notes = convert(GIVEN + "p(X&1) :- w(X).\np(X) :- out(X).\nq(X?1) :- p(X).")
    assert {"p X :- out X.", "p 0 :- w 2 is tt.", "q 3 :- p 2."} <= set(dusa.splitlines())
    assert [text.split(":")[1] for text in notes] == ["3", "5"]


def test_an_instance_may_add_to_what_the_grounded_rule_does_not_depend_on():
    text = GIVEN + "p(X&1) :- w(X). q(X) :- p(X), given(X)."
    dusa, _ = convert(text)
    facts = fclp.convert(fclp.parse("given(1)."), encoding=fclp.parse(dusa))
    assert models(dusa + facts) == by_clingo(text + "given(1).")
    with pytest.raises(InputError, match="having every rule for v/1"):
        fclp.convert(fclp.parse("v(4)."), encoding=fclp.parse(dusa))


def test_a_predicate_that_only_the_grounded_rule_read_is_closed_too():
    dusa, _ = convert(GIVEN + "none(X) :- v(X), #false. p(X&1) :- none(X). #show p/1.")
    with pytest.raises(InputError, match="having every rule for none/1"):
        fclp.convert(fclp.parse("none(1)."), encoding=fclp.parse(dusa))


def test_a_constant_that_the_instances_hold_is_replaced_everywhere():
    dusa, _ = convert("#const n = 2. #const m = 3. v(n). p(X&3) :- v(X). q(X,n,m) :- v(X).")
    assert {"q X 2 m :- v X.", "# @closed v n"} <= set(dusa.splitlines())


@pytest.mark.parametrize(
    ("rule", "options", "message"),
    [
        ("p(X&1) :- given(X).", {}, "nothing defines given/1"),
        ("p(X&k) :- v(X).", {}, "the constant k has no value"),
        ("p(X&1) :- v(X).", {"lifted": True}, "no bitwise"),
        ("p(X&1) :- v(X). q(Y) :- v(X).", {}, "unsafe"),
    ],
)
def test_what_cannot_be_grounded_is_refused(rule, options, message):
    with pytest.raises(InputError, match=message):
        convert(GIVEN + rule, **options)


@pytest.mark.parametrize(
    ("rule", "limit"),
    [
        ("#external a : w(1). [true]", None),
        ("#sum+ { -1 : p; 1 : q } = 0.", None),
        ("p(X&1) :- w(X).", ("MOST_RULES", 2)),
        ("p(X&1) :- w(X). q(X&1) :- w(X).", ("MOST_STATEMENTS", 1)),
    ],
)
def test_otherwise_the_whole_program_is_grounded(rule, limit, monkeypatch):
    if limit:
        monkeypatch.setattr(partial_grounding, *limit)
    dusa, (*_, text) = convert(GIVEN + rule)
    assert ": the program was grounded" in text
    assert models(dusa) == by_clingo(GIVEN + rule)


def test_random_recursive_programs_keep_their_models():
    partly = 0
    for seed in range(70):
        text = random_text(seed) + "\nout(X) :- u(X), not p(X).\n"
        try:
            converted(text)
        except Unliftable:
            with collected() as notes:
                dusa = "".join(table.named("dusa").write(routes.to_choice(fclp.parse(text))))
            partly += any("part of the program" in each for each in notes)
            assert models(dusa) == by_clingo(show(routes.to_asp(fclp.parse(text)))), text
    assert partly > 15
