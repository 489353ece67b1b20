import warnings

import pytest

import fclp
from fclp.notes import Note


def test_a_constant_without_a_value_is_noted_where_it_stands():
    with pytest.warns(Note, match="<string>:1:9: the constant n .* no value.*-c n=NUMBER"):
        fclp.convert(fclp.parse("line(1..n)."))


def test_one_with_a_value_is_not():
    with warnings.catch_warnings(action="error"):
        assert "n is 3." in fclp.convert(fclp.parse("line(1..n).", constants={"n": 3}))
