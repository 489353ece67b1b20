from collections import Counter
from random import Random

import pytest

import fclp
from fclp.crosscheck.models import levels
from fclp.fuzz.datalog_programs import random_souffle
from fclp.fuzz.old_dialects import random_dlv, random_gringo3


def models(text, format):
    found = fclp.solve(fclp.parse(text, format), engine="clingo", opt_mode="enum")
    return Counter((frozenset(s.atoms), *levels(s.costs).items()) for s in found)


@pytest.mark.filterwarnings("ignore::fclp.notes.Note")
@pytest.mark.parametrize(
    ("format", "generate"),
    [("gringo3", random_gringo3), ("dlv", random_dlv), ("souffle", random_souffle)],
)
def test_a_program_in_a_dialect_has_the_models_of_its_modern_spelling(format, generate):
    for seed in range(80):
        old, modern = generate(Random(seed))
        assert models(old, format) == models(modern, "asp"), old
