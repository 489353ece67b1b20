"""Lowered programs, which solvers take, and the solutions and groundings that they give back."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from fclp.choice.syntax import Rule
from fclp.terms import Row

# The predicates that lowering adds. No user's name starts with `$`.
FORBIDDEN = "$forbidden"
"""Has no arguments, and is in no solution."""
SHOWN = "$show"
"""Has one argument, the term."""
PROJECTED = "$project"
"""Has one argument, the term."""
COST = "$cost"
"""Has a weight, a priority and a term that tells equal costs apart."""
EITHER = "$either"
"""Starts the name of a predicate that has a fact for each disjunction whose body holds."""
GIVEN = "$given"
"""Starts the name of a predicate that binds a member's keys, and is no condition of the member."""


class Signature(NamedTuple):
    arity: int
    """The number of arguments, without the value."""
    valued: bool


Database: TypeAlias = Mapping[str, Sequence[Row]]
"""Each predicate's facts, the value last. A predicate without facts may be missing."""


@dataclass(frozen=True, slots=True)
class Core:
    """A checked program of facts and rules alone.

    No term holds a call, no predicate is lazy, every wildcard is `_`, and each rule's premises can
    be run from left to right.
    """

    signatures: Mapping[str, Signature]
    facts: Database
    rules: Sequence[Rule]
    demands: Sequence[str] = ()
    """Predicates without arguments that every solution holds."""


class Instance(NamedTuple):
    """A rule without variables, over the numbers of a grounding's atoms."""

    heads: tuple[int, ...]
    """Values of one attribute, or one fact of a relation. With none, the body is forbidden."""
    body: tuple[int, ...]
    open: bool


class Sum(NamedTuple):
    """The head is derived when the true atoms weigh the bound or more. Weights are positive."""

    head: int
    atoms: tuple[int, ...]
    weights: tuple[int, ...]
    bound: int
    loops: bool
    """Whether one of the atoms may depend on the head."""


@dataclass(frozen=True, slots=True)
class Grounding:
    """A program without variables that has the same solutions as the one that it came from.

    Atoms of a predicate with a value that differ only in that value exclude each other.
    """

    signatures: Mapping[str, Signature]
    certain: Database
    """Facts of every solution. Their predicates have no atoms."""
    atoms: Sequence[tuple[str, Row]]
    """The facts that a solution may hold, numbered from 0."""
    instances: Sequence[Instance]
    required: Sequence[int] = ()
    """Atoms that every solution holds."""
    sums: Sequence[Sum] = ()
    complements: Mapping[int, int] = field(default_factory=dict)
    """Atoms that hold exactly when an earlier one does not. They, and sums, head no instance."""
    disjunctions: Set[int] = frozenset()
    """Atoms that each stand for the body of a disjunction. The instances that read one are its
    guesses, with the heads `tt` and `ff`. One guess must be `tt`, and no more than need be."""

    def without_guesses(self) -> tuple[list[Instance], dict[int, dict[int, int]]]:
        """The other instances, and each disjunction's atoms, each with its `ff`."""
        others: list[Instance] = []
        found: dict[int, dict[int, int]] = {atom: {} for atom in sorted(self.disjunctions)}
        for instance in self.instances:
            if len(instance.body) == 1 and instance.body[0] in found:
                true, false = instance.heads
                found[instance.body[0]][true] = false
            else:
                others.append(instance)
        return others, found
