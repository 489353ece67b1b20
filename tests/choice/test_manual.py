import re
from math import factorial
from pathlib import Path

from tests.support.reading import solve

MANUAL = Path(__file__).parents[2] / "docs" / "reference" / "language.md"


def test_the_manuals_programs_do_what_it_says():
    programs = re.findall(r"```dusa\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)
    colourings, birds, lazy, drinks = map(solve, programs)
    assert len(colourings) == len(drinks) == 2
    assert len(birds) == 1
    assert "flies pingu is no, flies tweety is yes" in birds[0]
    assert lazy == [f"answer is {factorial(20)}"]
