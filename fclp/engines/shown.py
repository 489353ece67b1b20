"""Shown atoms that are built only on demand, since printing needs just their rows."""

from abc import abstractmethod
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import Any

from fclp.choice.core import Database
from fclp.choice.view import View
from fclp.solution import spell_atoms, spell_tables
from fclp.terms import Fn, Row, Term


class Lazy(Sequence[Term]):
    @abstractmethod
    def terms(self) -> list[Term]: ...

    @abstractmethod
    def tables(self) -> dict[str, Collection[Row]] | None:
        """The arguments of the atoms of each name, if those are known without the terms."""

    def spelled(self) -> list[str]:
        """The texts, in the order in which they are printed."""
        return spell_atoms(self) if (tables := self.tables()) is None else spell_tables(tables)

    @cached_property
    def _atoms(self) -> list[Term]:
        return self.terms()

    def __len__(self) -> int:
        return len(self._atoms)

    def __iter__(self) -> Iterator[Term]:
        return iter(self._atoms)

    def __getitem__(self, index: Any) -> Any:
        return self._atoms[index]


class Shown(Lazy):
    def __init__(self, view: View, database: Database) -> None:
        self.view, self.database = view, database

    def terms(self) -> list[Term]:
        return self.view.shown(self.database)

    def tables(self) -> dict[str, Collection[Row]] | None:
        return self.view.tables(self.database)


def spelled(atoms: Sequence[Term]) -> list[str]:
    return atoms.spelled() if isinstance(atoms, Lazy) else spell_atoms(atoms)


def by_name(atoms: Sequence[Term]) -> dict[str, Collection[Row]]:
    """The arguments of the atoms of each name."""
    if isinstance(atoms, Lazy) and (tables := atoms.tables()) is not None:
        return tables
    rows: dict[str, list[Row]] = {}
    for atom in atoms:
        if isinstance(atom, Fn):
            rows.setdefault(atom.name, []).append(atom.args)
    return dict(rows)
