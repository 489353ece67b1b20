"""The examples in docs/internals/from-asp.md, held against the translation and clingo."""

import re
from pathlib import Path

import pytest

import fclp
from fclp.errors import Unliftable
from tests.support.asp_to_choice_judges import by_clingo, by_translation, converted

TEXT = (Path(__file__).parents[3] / "docs/internals/from-asp.md").read_text(encoding="utf-8")
PAGE = TEXT[: TEXT.index("\n## Ground programs\n")]
PAIRS = re.findall(r"```asp\n([^`]*)```\n```dusa\n([^`]*)```", PAGE)
GROUNDED = re.findall(r"^\| `([^`]*)` \| (.*) \|$", PAGE.split("## What is grounded")[1], re.M)


def _models(program):
    return sorted(sorted(map(str, model.atoms)) for model in fclp.solve(program, engine="native"))


def _clingos(text):
    return sorted(sorted(atoms) for atoms, _ in by_clingo(text).elements())


def test_every_example_on_the_page_is_run():
    assert len(PAIRS) == (PAGE.count("```") / 2 - PAGE.count("```sh")) / 2 > 0
    assert len(GROUNDED) == PAGE.count("\n| `") > 0


@pytest.mark.parametrize(("before", "after"), PAIRS, ids=[b.splitlines()[-1] for b, _ in PAIRS])
def test_a_conversion_has_the_lines_shown_and_clingos_models(before, after):
    lines = iter(converted(before).splitlines())
    for line in after.splitlines():
        assert line in lines, converted(before)
    assert by_translation(before) == by_clingo(before)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("text", "cause"), GROUNDED)
def test_what_is_said_to_be_grounded_is(text, cause):
    with pytest.raises(Unliftable, match=re.escape(cause)):
        converted(text)
    assert _models(fclp.parse(fclp.convert(fclp.parse(text), "dusa"))) == _clingos(text)


def test_a_constant_may_be_changed_in_the_converted_file():
    text = "#const n = {}. line(1..n). 1 {{ at(X) : line(X) }} 1. n-2 {{ on(X) : line(X) }} n/2."
    edited = converted(text.format(3)).replace("n is 3.", "n is 4.")
    assert _models(fclp.parse(edited)) == _clingos(text.format(4))
