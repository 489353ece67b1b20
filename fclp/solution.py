"""One solution, and the ways to read it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property, partial
from itertools import chain
from typing import TYPE_CHECKING, NoReturn

from fclp.errors import Error
from fclp.terms import Fn, Row, Term
from fclp.util import collation

if TYPE_CHECKING:
    from fclp.choice.core import Database
    from fclp.choice.view import View


class Solution:
    """What `solve` yields. `atoms` and `facts` are worked out when they are first read."""

    def __init__(
        self,
        atoms: Sequence[Term] | None,
        costs: Mapping[int, int],
        find_facts: Callable[[], tuple[View, Database]],
    ) -> None:
        self._atoms = atoms
        self._find_facts = find_facts
        self.costs = dict(sorted(costs.items(), reverse=True))
        """The sum at each priority, the highest priority first. Empty without costs."""

    @cached_property
    def atoms(self) -> tuple[str, ...]:
        """The shown atoms in ASP syntax, sorted. Dusa's `p A is V` is `p(A,V)`."""
        if self._atoms is not None:
            return tuple(spell_atoms(self._atoms))
        view, database = self._find_facts()
        return tuple(spell_atoms(view.shown(database)))

    @cached_property
    def facts(self) -> tuple[str, ...]:
        """The finite-choice facts in Dusa syntax, sorted, without those of lazy predicates."""
        view, database = self._find_facts()
        return tuple(spell_facts(view, relations(view, database)))

    def __getstate__(self) -> dict[str, object]:
        """The search cannot go along to another process, so what it would tell is found now."""
        terms = None if self._atoms is None else list(self._atoms)
        state: dict[str, object] = {"_atoms": terms, "atoms": self.atoms, "costs": self.costs}
        try:
            return state | {"facts": self.facts}
        except Error as error:
            return state | {"_find_facts": partial(_raise, error)}

    def __repr__(self) -> str:
        shown = f"facts={self.facts}" if self._atoms is None else f"atoms={self.atoms}"
        return f"Solution({shown}{f', costs={self.costs}' if self.costs else ''})"


def _raise(error: Error) -> NoReturn:
    raise error


def relations(view: View, database: Database, lazy: bool = False) -> dict[str, list[Row]]:
    """The user's own facts, by predicate."""
    grouped: dict[str, list[Row]] = {}
    for name, row in view.facts(database, lazy):
        grouped.setdefault(name, []).append(row)
    return grouped


def spell_facts(view: View, rows: Mapping[str, Iterable[Row]]) -> list[str]:
    from fclp.choice.printer import fact

    return [
        fact(name, row, view.signatures[name].valued)
        for name in sorted(rows)
        for row in collation.sorted_rows(rows[name])
    ]


def spell_atoms(atoms: Iterable[Term]) -> list[str]:
    from fclp.asp.symbols import show_term

    listed = list(atoms)
    tables: dict[str, list[Row]] = {}
    for atom in listed:
        if type(atom) is not Fn or not atom.name.strip("-_")[:1].isalpha():
            return [show_term(atom) for atom in sorted(listed, key=collation.key)]
        tables.setdefault(atom.name, []).append(atom.args)
    return spell_tables(tables)


def spell_tables(tables: Mapping[str, Collection[Row]]) -> list[str]:
    """Atoms by their names and arguments. Each distinct argument is ranked and printed once."""
    from fclp.asp.symbols import show_term

    spelled: list[str] = []
    for name in sorted(tables, key=lambda name: collation.key(Fn(name))):
        rows = tables[name]
        if name in ("", "-") or () in rows or len(set(map(len, rows))) > 1:
            spelled += map(show_term, sorted([Fn(name, row) for row in rows], key=collation.key))
        else:
            text = {term: show_term(term) for term in set(chain.from_iterable(rows))}.__getitem__
            spelled += [
                f"{name}({','.join(map(text, row))})" for row in collation.sorted_rows(rows)
            ]
    return spelled
