"""What a solution means to the user: its shown atoms and its costs."""

from collections.abc import Collection, Iterable, Iterator

from fclp.choice import symbols
from fclp.choice.core import COST, SHOWN, Database
from fclp.choice.syntax import TT, Cost, Header, Mark, Name, Program, Select, SelectTerm
from fclp.errors import InputError
from fclp.terms import Fn, Renamer, Row, Term


def costs(database: Database) -> dict[int, int]:
    """The sum of the weights at each priority."""
    sums: dict[int, int] = {}
    for weight, priority, _ in database.get(COST, ()):
        if isinstance(weight, int) and isinstance(priority, int):
            sums[priority] = sums.get(priority, 0) + weight
    return sums


class View:
    """Reads solutions through a program's annotations."""

    def __init__(self, program: Program) -> None:
        self.signatures = symbols.signatures(program)
        self.lazy = symbols.lazy(program)
        self.asp = False
        """Whether the solutions stand for sets of ASP atoms."""
        self.souffle = False
        """Whether the program was converted from Soufflé."""
        self.optimises = False
        self.originals: dict[str, str] = {}
        self.positions: dict[str, int] = {}
        """Where the value of an attribute stands in its atom, if an annotation says so."""
        # For `show` and `project`, when the program has such annotations: each predicate's arities.
        self._selected: dict[str, dict[str, dict[int, None]]] = {}
        priorities: set[int] = set()
        for statement in program.statements:
            match statement:
                case Header(asp=True):
                    self.asp = True
                    self._selected.setdefault("show", {})
                case Mark("souffle"):
                    self.souffle = True
                case Mark("value", (name, position)) if name in self.signatures:
                    arity, valued = self.signatures[name]
                    if not (valued and 1 <= int(position) <= arity + 1):
                        lack = f"argument {position}" if valued else "value"
                        raise InputError(f"{name} has no {lack}", statement.span)
                    self.positions[name] = int(position) - 1
                case Name(name, original):
                    self.originals[name] = original
                case Select(purpose, name, arity):
                    self._selected.setdefault(purpose, {}).setdefault(name, {})[arity] = None
                case SelectTerm(purpose):
                    self._selected.setdefault(purpose, {})
                case Cost(_, priority):
                    self.optimises = True
                    if isinstance(priority, int):
                        priorities.add(priority)
        self.priorities = sorted(priorities, reverse=True)
        self.selects = "show" in self._selected
        """Whether annotations say what is shown."""
        self.projects = "project" in self._selected
        """Whether annotations say what to project on."""
        if not self.selects:
            self._selected["show"] = {
                name: {arity + valued: None}
                for name, (arity, valued) in self.signatures.items()
                if name not in self.lazy
            }
        self.restore = Renamer(lambda term: self.originals.get(term.name, term.name))
        """Gives a term its original names."""

    def shown_predicates(self) -> set[tuple[str, int]]:
        return {(name, n) for name, arities in self._selected["show"].items() for n in arities}

    def facts(self, database: Database, lazy: bool = False) -> Iterator[tuple[str, Row]]:
        """The facts of the program's own predicates."""
        for name, rows in database.items():
            if name in self.signatures and (lazy or name not in self.lazy):
                for row in rows:
                    yield name, row

    def arranged(self, name: str, row: Row) -> Row:
        """A fact's arguments and value in the order of its atom."""
        if (at := self.positions.get(name)) is None or len(row) <= self.signatures[name].arity:
            return row
        return (*row[:at], row[-1], *row[at:-1])

    def atoms(self, name: str, rows: Iterable[Row], purpose: str = "show") -> Iterator[Term]:
        """What some facts of one predicate show, or add to the projection."""
        if name == f"${purpose}":
            yield from (self.restore(term) for (term,) in rows)
        for arity in self._selected.get(purpose, {}).get(name, ()):
            original = self.originals.get(name, name)
            for row in rows:
                if len(row) == arity or row[-1] is TT:
                    args = self.arranged(name, row[:arity]) if self.positions else row[:arity]
                    yield Fn(original, tuple(map(self.restore, args)) if self.originals else args)

    def shown(self, database: Database, purpose: str = "show") -> list[Term]:
        """The distinct shown atoms, under their original names."""
        selected = self._selected.get(purpose, {})
        found: dict[Term, None] = {}
        for name, rows in database.items():
            if name in selected or name[0] == SHOWN[0]:
                found.update(dict.fromkeys(self.atoms(name, rows, purpose)))
        return list(found)

    def tables(self, database: Database) -> dict[str, Collection[Row]] | None:
        """The arguments of the shown atoms by name. None unless each name is one predicate's."""
        if database.get(SHOWN):
            return None
        found: dict[str, Collection[Row]] = {}
        renames = not self.originals.keys() <= self.signatures.keys()
        for name, (arity, *others) in self._selected["show"].items():
            if others or self.originals.get(name, name) in found:
                return None
            rows = [r[:arity] for r in database.get(name, ()) if len(r) == arity or r[-1] is TT]
            if name in self.positions:
                rows = [self.arranged(name, row) for row in rows]
            if renames:
                rows = [tuple(map(self.restore, row)) for row in rows]
            found[self.originals.get(name, name)] = rows
        return found

    def costs(self, database: Database) -> dict[int, int]:
        """The costs, with every priority that the annotations name."""
        return dict.fromkeys(self.priorities, 0) | costs(database)
