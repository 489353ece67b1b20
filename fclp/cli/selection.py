"""What is printed of a solution, under `-q`, `--count` and `--raw`."""

from collections.abc import Container, Sequence

from fclp.choice.view import View
from fclp.engines.modes import Answer
from fclp.engines.shown import by_name, spelled
from fclp.notes import note
from fclp.solution import relations, spell_atoms, spell_facts
from fclp.terms import Fn, Term


class Selection:
    def __init__(self, view: View | None, queries: Sequence[str], counts: Sequence[str]) -> None:
        self.view = view
        """None when solutions are read as shown ASP atoms, and not as facts."""
        self.atoms = view is None
        self.counts = list(dict.fromkeys(counts))
        self.queries = list(dict.fromkeys(queries))
        self.narrowed = bool(queries or counts)
        # Which atoms can be shown is known only from the solutions.
        asked = dict.fromkeys([*counts, *queries])
        self._unseen = {name: None for name in asked if not view or name not in view.signatures}
        self._looked = False
        self.sized: Sequence[str] = ()
        """The relations of `.printsize`."""
        self.hidden: Container[str] = ()
        """Those of them that are shown only to be counted."""

    def select(self, answer: Answer) -> tuple[list[str], dict[str, int]]:
        """The atoms or facts to print, and the size of each counted predicate."""
        if self.view is None:
            return self._select_atoms(answer.atoms)
        rows = relations(self.view, answer.database or {}, lazy=self.narrowed)
        sizes = {name: len(rows.get(name, ())) for name in self.counts}
        if self.narrowed:
            rows = {name: rows[name] for name in self.queries if name in rows}
        return spell_facts(self.view, rows), sizes

    def size(self, answer: Answer) -> int:
        """How many atoms or facts the answer has."""
        if self.view is None:
            return len(answer.atoms)
        return sum(1 for _ in self.view.facts(answer.database or {}))

    def _select_atoms(self, atoms: Sequence[Term]) -> tuple[list[str], dict[str, int]]:
        if not self.narrowed and not self.sized:
            return spelled(atoms), {}
        if not self.narrowed:
            rows = by_name(atoms)
            listed = (Fn(n, row) for n in rows if n not in self.hidden for row in rows[n])
            return spell_atoms(listed), {name: len(rows.get(name, ())) for name in self.sized}
        self._looked = True
        named: dict[str, list[Term]] = {}
        for atom in atoms:
            if isinstance(atom, Fn):
                named.setdefault(atom.name, []).append(atom)
                self._unseen.pop(atom.name, None)
        chosen = [atom for name in self.queries for atom in named.get(name, ())]
        return spell_atoms(chosen), {name: len(named.get(name, ())) for name in self.counts}

    def note_unseen(self) -> None:
        """A misspelt or hidden predicate would otherwise pass for an empty one."""
        for name in self._unseen:
            if not self.atoms:
                note(f"the program has no predicate called {name}")
            elif self._looked:
                note(f"no answer shows an atom called {name}")
