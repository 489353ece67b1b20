"""Models as a check sees them, and the sides that produce them."""

from array import array
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fclp.crosscheck.report import Grounder
from fclp.ground import syntax as ground
from fclp.limits import Deadline
from fclp.program import Program
from fclp.terms import Fn, Term

Models = Generator[tuple[Iterable[str], Mapping[int, int]], None, None]
"""The shown atoms and the costs of each model."""
Key = tuple[bytes, tuple[tuple[int, int], ...]]
Predicate = tuple[str, int]

# What Python spends on an entry of a dictionary, beside its text.
_ENTRY_BYTES = 200


class Model(NamedTuple):
    atoms: frozenset[str]
    costs: dict[int, int]
    """The sum at each priority, without those that are zero."""


@dataclass(frozen=True, slots=True)
class Side:
    """One way to compute a program's models. No work is done until a function is called."""

    name: str
    description: str
    models: Callable[[Deadline], Models]
    sample: Callable[[int, Deadline], Models] | None = None
    """Lists the models so that the first varies with the seed."""
    verify: Callable[[Sequence[Model], Deadline], Generator[bool, None, None]] | None = None
    """Says for each of the given models whether the side has it."""
    program: Callable[[Deadline], Program] | None = None
    """Makes the program that the side solves."""
    grounded: Callable[[Deadline], ground.Program] | None = None
    """Grounds that program, with the side's own grounder."""
    optional: bool = False
    """Whether the verdict can be "equivalent" although this side fails."""
    grounder: Callable[[], Grounder | None] = lambda: None
    """Says, once the models are listed, which grounder was given the user's own rules."""


@dataclass(frozen=True, slots=True)
class Scope:
    """The shown atoms that are compared: those of some predicates, or all."""

    predicates: frozenset[tuple[str, int | None]] | None = None
    """Names with arities. An arity of None matches any."""

    def __contains__(self, atom: Term) -> bool:
        if self.predicates is None:
            return True
        return isinstance(atom, Fn) and (
            (atom.name, None) in self.predicates or (atom.name, len(atom.args)) in self.predicates
        )


EVERYTHING = Scope()


def levels(costs: Mapping[int, int]) -> dict[int, int]:
    """Costs without their zeros: a grounder may drop a level on which nothing can cost.

    >>> levels({0: 4, 1: 0, 2: -1})
    {2: -1, 0: 4}
    """
    return {p: costs[p] for p in sorted(costs, reverse=True) if costs[p]}


class Keys:
    """Packs a model into four bytes an atom. It is no hash: equal keys are equal models."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}
        self._names: list[str] = []
        self.bytes = 0
        """The memory that the names take."""

    def pack(self, atoms: Iterable[str], costs: Mapping[int, int]) -> Key:
        known = self._numbers.get
        numbers = {n if (n := known(atom)) is not None else self._add(atom) for atom in atoms}
        return array("I", sorted(numbers)).tobytes(), tuple(levels(costs).items())

    def _add(self, atom: str) -> int:
        number = self._numbers[atom] = len(self._names)
        self._names.append(atom)
        self.bytes += len(atom) + _ENTRY_BYTES
        return number

    def unpack(self, key: Key) -> Model:
        return Model(frozenset(self._names[n] for n in array("I", key[0])), dict(key[1]))

    @staticmethod
    def size(key: Key) -> int:
        return len(key[0]) + _ENTRY_BYTES * (1 + len(key[1]))
