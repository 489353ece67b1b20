"""Which solutions a search is after. All strategies of a search share one goal."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping

from fclp.choice.core import Database
from fclp.choice.view import costs
from fclp.terms import Row, Term

Costs = Mapping[int, int]
AtomsOf = Callable[[str, Iterable[Row]], Iterable[Term]]
"""The atoms that some facts of one predicate stand for."""
Nogood = tuple[Iterable[Term], Iterable[Term]]
"""No wanted solution has all of the first atoms and none of the second."""


def cheaper(one: Costs, other: Costs) -> bool:
    """Compare costs from the highest priority down. A missing priority costs nothing.

    >>> cheaper({1: 9}, {2: 1, 1: 0}), cheaper({1: 0}, {})
    (True, False)
    """
    priorities = sorted({*one, *other}, reverse=True)
    return [one.get(p, 0) for p in priorities] < [other.get(p, 0) for p in priorities]


class Goal:
    """Every solution, or those that cost no more than `bound`, which must be a solution's costs."""

    enumerates = True
    """Whether a solution that is found twice would be accepted twice."""
    improves = False
    atoms_of: AtomsOf | None = None

    def __init__(self, bound: Costs | None = None) -> None:
        self.bound = bound

    def accepts(self, solution: Database) -> bool:
        return self.bound is None or not cheaper(self.bound, costs(solution))

    def nogoods(self, atoms: Collection[Term]) -> Iterator[Nogood]:
        """What the solutions accepted since the last call exclude, given all possible atoms."""
        return iter(())


class Improve(Goal):
    """Each solution cheaper than the one before."""

    enumerates = False
    improves = True

    def accepts(self, solution: Database) -> bool:
        found = costs(solution)
        if better := self.bound is None or cheaper(found, self.bound):
            self.bound = found
        return better


class _OnAtoms(Goal):
    enumerates = False

    def __init__(self, atoms_of: AtomsOf, bound: Costs | None = None) -> None:
        super().__init__(bound)
        self.atoms_of = self._atoms_of = atoms_of

    def _atoms(self, solution: Database) -> dict[Term, None]:
        return {atom: None for item in solution.items() for atom in self._atoms_of(*item)}


class Project(_OnAtoms):
    """One solution for each set of atoms. The sets are remembered, at a bit an atom."""

    def __init__(self, atoms_of: AtomsOf, bound: Costs | None = None) -> None:
        super().__init__(atoms_of, bound)
        self._numbers: dict[Term, int] = {}
        self._seen: set[int] = set()
        self._recent: list[int] = []

    def accepts(self, solution: Database) -> bool:
        if not super().accepts(solution):
            return False
        numbers = self._numbers
        key = sum(1 << numbers.setdefault(atom, len(numbers)) for atom in self._atoms(solution))
        if key in self._seen:
            return False
        self._seen.add(key)
        self._recent.append(key)
        return True

    def nogoods(self, atoms: Collection[Term]) -> Iterator[Nogood]:
        while self._recent:
            bits = reversed(f"{self._recent.pop():b}")
            true = {a: None for a, bit in zip(self._numbers, bits, strict=False) if bit == "1"}
            yield true, [atom for atom in atoms if atom not in true]


class Showing(_OnAtoms):
    """The solutions whose atoms are just the wanted ones, of which there are `size`."""

    enumerates = True

    def __init__(
        self,
        atoms_of: AtomsOf,
        wanted: Callable[[Term], bool],
        size: int,
        bound: Costs | None = None,
    ) -> None:
        super().__init__(atoms_of, bound)
        self._wanted, self._size, self._told = wanted, size, False

    def accepts(self, solution: Database) -> bool:
        atoms = self._atoms(solution)
        exact = len(atoms) == self._size and all(map(self._wanted, atoms))
        return exact and super().accepts(solution)

    def nogoods(self, atoms: Collection[Term]) -> Iterator[Nogood]:
        if not self._told:
            self._told = True
            yield from (((), [atom]) if self._wanted(atom) else ([atom], ()) for atom in atoms)
            if sum(map(self._wanted, atoms)) < self._size:
                yield (), ()


class Consequences(_OnAtoms):
    """The solutions that change the union (brave) or the intersection (cautious) of the atoms."""

    def __init__(self, atoms_of: AtomsOf, brave: bool, bound: Costs | None = None) -> None:
        super().__init__(atoms_of, bound)
        self.estimate: dict[Term, None] | None = None
        self._brave, self._changed = brave, False

    def accepts(self, solution: Database) -> bool:
        if not super().accepts(solution):
            return False
        before, atoms = self.estimate, self._atoms(solution)
        if before is not None:
            atoms = before | atoms if self._brave else {a: None for a in before if a in atoms}
            if len(atoms) == len(before):
                return False
        self.estimate, self._changed = atoms, True
        return True

    def nogoods(self, atoms: Collection[Term]) -> Iterator[Nogood]:
        if self._changed and (known := self.estimate) is not None:
            self._changed = False
            yield ((), [a for a in atoms if a not in known]) if self._brave else (known, ())
