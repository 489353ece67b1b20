"""Ground programs, as aspif has them.

An atom is a positive integer, and a literal is an atom or its negative, for `not`. Programs reach
millions of rules, so statements are named tuples, which are quick to make and small.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from fclp.terms import Fn, Term

Literals = tuple[int, ...]


class Rule(NamedTuple):
    """With weights, the body holds when those of its true literals add up to the bound."""

    head: tuple[int, ...]
    body: Literals = ()
    choice: bool = False
    weights: tuple[int, ...] | None = None
    bound: int = 0


class Minimize(NamedTuple):
    priority: int
    literals: Literals
    weights: tuple[int, ...]


class Output(NamedTuple):
    """A name that is no ASP term is a constant `Fn` with the whole text for its name."""

    term: Term
    condition: Literals


class Truth(IntEnum):
    """What an external is, by its number in aspif."""

    FREE = 0
    TRUE = 1
    FALSE = 2
    RELEASE = 3


class Edge(NamedTuple):
    source: int
    target: int
    condition: Literals


MODIFIERS = tuple(map(Fn, ("level", "sign", "factor", "init", "true", "false")))
"""A heuristic's modifier is a position in this list."""


class Heuristic(NamedTuple):
    modifier: int
    atom: int
    bias: int
    priority: int
    condition: Literals


@dataclass(frozen=True, slots=True)
class Program:
    rules: Sequence[Rule] = ()
    minimize: Sequence[Minimize] = ()
    outputs: Sequence[Output] = ()
    projection: Sequence[int] | None = None
    externals: Mapping[int, Truth] = field(default_factory=dict)
    assumptions: Sequence[int] = ()
    edges: Sequence[Edge] = ()
    heuristics: Sequence[Heuristic] = ()
    comments: Sequence[str] = ()
    names: Mapping[int, Term] = field(default_factory=dict)
    """What the grounder called each atom, shown or not. It changes no model."""
