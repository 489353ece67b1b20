from dataclasses import dataclass
from typing import get_args

import pytest

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.terms import Var


@pytest.mark.parametrize("kind", [*get_args(asp.Statement), *get_args(asp.Head), asp.Element])
def test_every_field_of_every_node_has_a_role(kind):
    node = kind(*[None] * len(kind.__match_args__))
    assert len(walk._roles(node)) == len(kind.__match_args__)


def test_a_node_that_is_not_known_is_not_passed_over():
    @dataclass
    class New:
        bound: Var

    with pytest.raises(AssertionError):
        walk.named(asp.Rule(asp.FALSUM, (New(Var("X")),)))
