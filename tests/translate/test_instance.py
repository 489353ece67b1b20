"""An instance converted by itself, against clingo on both files."""

import doctest
import random
from pathlib import Path

import pytest

import fclp
from fclp.clingo import client
from fclp.errors import InputError, Source

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")

ENCODINGS = [
    "1 { col(X,C) : colour(C) } 1 :- node(X). :- edge(X,Y), col(X,C), col(Y,C). #show col/2.",
    "reach(X) :- node(X), not edge(X,_). reach(Y) :- reach(X), edge(X,Y). "
    "lost(X) :- colour(X), not reach(X).",
    "#const n = 2. #const m = n+1. before(X,Y) :- node(X), colour(Y), X < Y. size(1..m).",
    "{ pick(X) } :- node(X). :- #count { X : pick(X) } > 2. :~ pick(X), edge(X,Y). [1,Y]",
    "flip(-X) :- node(X). least(M) :- M = #min { X : colour(X) }. #show. #show X : flip(X).",
    "{ reach(X) } :- node(X), not -reach(X). pair((X,is)) :- reach(X), not colour(X).",
]
VALUES = '1 2 -3 a b a\' is less plus tt n node tuple "s" (1,a) f(b) -a #sup 1..2 (a;2) n+1'.split()  # noqa: SIM905
RULES = [
    "edge(X,Y) :- arc(Y,X).",
    "colour(X) :- extra(X), not arc(X,X).",
    "#const k = 7. extra(k).",
    "less(1,2). node(1,2). a. -extra(9).",
    "count(N) :- N = #count { X : extra(X) }.",
]
ARITIES = {"node": 1, "colour": 1, "edge": 2, "arc": 2, "extra": 1, "reach": 1, "-reach": 1}


def instance(rng):
    names = ["node", "colour", *rng.choices(list(ARITIES), k=3)]
    facts = [f"{name}({','.join(rng.choices(VALUES, k=ARITIES[name]))})." for name in names]
    return "\n".join(facts + rng.sample(RULES, rng.randrange(3)))


def by_clingo(*texts):
    models = client.solve_text([Source("x.lp", text) for text in texts])
    return sorted((sorted(model.atoms), sum(model.costs.values())) for model in models)


def solved(program):
    solutions = fclp.solve(program, engine="native", opt_mode="enum")
    return sorted((sorted(s.atoms), sum(s.costs.values())) for s in solutions)


def fitted(facts, encoding):
    return fclp.convert(fclp.parse(facts, "asp"), encoding=fclp.parse(encoding, "dusa"))


def converted(encoding):
    return fclp.convert(fclp.parse(encoding, "asp"), lifted=True)


@pytest.mark.parametrize("source", ENCODINGS)
def test_the_two_files_joined_have_clingos_models(source):
    rng, encoding, compared = random.Random(4), converted(source), 0
    for number in range(20):
        facts = instance(rng)
        try:
            parts = [encoding, fitted(facts, encoding)]
        except InputError as error:
            assert error.span and "together" in error.help, facts
            continue
        joined = "".join(parts if number % 2 else parts[::-1])
        assert solved(fclp.parse(joined, "dusa")) == by_clingo(source, facts), facts
        compared += 1
    assert compared >= 10


def test_facts_stay_facts_and_comments_stay():
    text = fitted("% Roads\nedge(1,2).\n\nnode(1..2). % both\n", converted(ENCODINGS[0]))
    assert text == "# Roads\nedge 1 2.\n\nnode 1.\nnode 2.  # both\n"


def test_an_encoding_written_in_dusa_takes_the_value_last(tmp_path):
    (tmp_path / "e.dusa").write_text("heavy X :- weight X is W, W > 1.")
    (tmp_path / "i.lp").write_text("weight(a,1). weight(b,2).")
    (solution,) = fclp.solve(fclp.load(tmp_path / "e.dusa", tmp_path / "i.lp"))
    assert solution.facts == ("heavy b", "weight a is 1", "weight b is 2")
    with pytest.raises(InputError, match="has weight/2, and no weight/1"):
        fitted("weight(a).", "heavy X :- weight X is W, W > 1.")


@pytest.mark.parametrize(
    ("encoding", "line", "words"),
    [
        (0, "col(1,red).", "every rule for col/2"),
        (0, "node(X) :- col(X,_).", "cannot read col/2"),
        (0, "{ node(2) }.", "cannot choose"),
        (0, "a :- not b. b :- not a.", "several outcomes"),
        (0, ":- node(1).", "no model"),
        (0, "#show node/1.", "#show belongs"),
        (0, ":~ node(X). [X]", "a cost belongs"),
        (0, "p(X) :- not node(X).", "X is unsafe"),
        (0, "-p(1). p(1).", "its opposite"),
        (1, "-reach(1).", "no constraint"),
        (2, "#const n = 3.", "mentions n"),
        (5, "#const is = 3.", "mentions is"),
    ],
)
def test_what_would_differ_is_refused_with_its_place(encoding, line, words):
    with pytest.raises(InputError, match=words) as caught:
        fitted(f"node(1).\n{line}", converted(ENCODINGS[encoding]))
    assert caught.value.span.line == 2


def test_a_grounded_encoding_takes_no_instance():
    with pytest.raises(InputError, match="was grounded"):
        fitted("p(1).", fclp.convert(fclp.parse("q(X) :- p(X). p(2)."), ground=True))


def test_the_example_in_the_manual_runs():
    page = Path(__file__).parents[2] / "docs" / "guide" / "converting.md"
    failed, tried = doctest.testfile(str(page), module_relative=False)
    assert tried and not failed
