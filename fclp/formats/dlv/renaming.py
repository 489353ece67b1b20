"""What the passes over a DLV program share."""

from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import TypeAlias, TypeVar

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import name_wildcards
from fclp.terms import Fn, Var

N = TypeVar("N")
Clause: TypeAlias = asp.Rule | asp.Weak | asp.ShowTerm


def without_wildcards(literal: asp.Literal, names: Iterator[Var]) -> asp.Literal:
    return walk.map_terms(literal, lambda term: name_wildcards(term, names.__next__))


def map_atoms(node: N, change: Callable[[Fn], Fn]) -> N:
    """Change the atoms of a clause, but for the built-in ones."""
    return walk.map_atoms(node, lambda atom: atom if atom.name.startswith("#") else change(atom))


class Names:
    """Makes stems for hidden predicates, which add to a stem nothing, or `_` and a name."""

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = {name.partition("_")[0] for name in taken}
        self._counts: dict[str, Iterator[int]] = {}

    def __call__(self, word: str) -> str:
        # With no `_` before its number, one stem cannot be another's stem and name.
        word = word.replace("_", "")
        while True:
            stem = f"{word}{next(self._counts.setdefault(word, count(1)))}"
            if stem not in self._taken:
                self._taken.add(stem)
                return stem
