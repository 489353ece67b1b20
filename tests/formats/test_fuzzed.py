"""Every reader, on damaged programs and on heaps of tokens. FCLP_EXAMPLES makes the run longer."""

import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import mutations

EXAMPLES = int(os.environ.get("FCLP_EXAMPLES", "60"))
quick = settings(max_examples=EXAMPLES, derandomize=True, deadline=None, database=None)
numbers = st.integers(0, 9999)
edits = st.lists(st.tuples(numbers, numbers, numbers), min_size=1, max_size=3)
targets = st.sampled_from(["dusa", "asp", "aspif", "smodels", "datalog", "souffle"])


@pytest.mark.parametrize("reader", mutations.READERS)
@quick
@given(numbers, edits, targets)
def test_a_damaged_program_gives_a_result_or_a_located_error(reader, seed, edits, target):
    mutations.survive(reader, mutations.mutate(reader, seed, edits), target)


@pytest.mark.parametrize("reader", mutations.READERS)
@quick
@given(st.lists(numbers, max_size=12), st.sampled_from(["", " "]), targets)
def test_a_heap_of_tokens_gives_a_result_or_a_located_error(reader, choices, gap, target):
    words = mutations.words(reader)
    mutations.survive(reader, gap.join(words[n % len(words)] for n in choices), target)
