"""Recursions that only a choice-domain ends. The native solver needs no bound, and is the judge."""

from random import Random

import pytest

import fclp
from fclp.cli import run
from fclp.notes import collected

DECLARED = """.decl link(a: number, b: number)
.decl depth(n: number, d: number) choice-domain n
.decl next(n: number, d: number)
.output depth
depth(1, 0).
"""
CYCLE = DECLARED + "link(1, 2). link(2, 3). link(3, 1). link(1, 3).\n"
STEP = "depth(b, d + 1) :- depth(a, d), link(a, b)."


def models(text, format, engine):
    solutions = fclp.solve(fclp.parse(text, format), engine=engine, time_limit=60)
    return sorted(sorted(solution.atoms) for solution in solutions)


def test_depths_on_a_cycle_convert_to_asp_that_grounds():
    text = fclp.convert(fclp.parse(CYCLE + STEP), "asp")
    start = ["depth(1,0)", "depth(2,1)"]
    assert models(text, "asp", "clingo") == [[*start, "depth(3,1)"], [*start, "depth(3,2)"]]


def test_every_side_of_a_check_ends(tmp_path, capsys):
    (tmp_path / "a.dl").write_text(CYCLE + STEP)
    assert run(["check", str(tmp_path / "a.dl")]) == 0
    assert "every side has the same 2 models" in capsys.readouterr().out


@pytest.mark.parametrize(
    "rules",
    [
        STEP,
        "depth(b, e) :- depth(a, d), link(a, b), e = 2 * d + a, e != 5. depth(2, 7).",
        "next(b, d + 1) :- depth(a, d), link(a, b). depth(b, d) :- next(b, d).",
        "depth(c, d + e + 1) :- depth(a, d), depth(b, e), link(a, c), link(b, c).",
        "depth(a + 1, d + 1) :- depth(a, d), link(_, a + 1). " + STEP,
        "depth(b, d + n) :- depth(a, d), link(a, b), n = count : { link(b, x), x > d }.",
        ".decl one(a: number, b: number) choice-domain a one(a, b) :- link(a, b). "
        "depth(b, d + 1) :- depth(a, d), one(a, b).",
    ],
)
def test_the_bound_loses_no_outcome(rules):
    random = Random(rules)
    pairs = [(random.randint(1, 4), random.randint(1, 4)) for _ in range(3)]
    links = " ".join(f"link{pair}." for pair in [(1, 2), (2, 3), (3, 4), (4, 1), *pairs])
    text = f"{DECLARED}{links} {rules}"
    assert models(text, "souffle", "clingo") == models(text, "souffle", "native")


@pytest.mark.parametrize(
    ("rule", "noted"),
    [
        ("depth((a + 1) % 3, d + 1) :- depth(a, d).", True),
        ("depth(a + 1, d + 1) :- depth(a, d), a < 3, d < 3.", False),
        (STEP, False),
    ],
)
def test_keys_that_cannot_be_counted_get_a_note(rule, noted):
    with collected() as notes:
        fclp.convert(fclp.parse(CYCLE + rule), "asp")
    assert any(":7:1: clingo may never finish grounding depth" in note for note in notes) == noted
