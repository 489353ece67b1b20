"""Explain why `--project` with `-q` printed the same answer twice, and how to avoid it."""

from fclp.asp import syntax as asp
from fclp.choice import syntax as fc
from fclp.cli.selection import Selection
from fclp.engines.modes import Answer, Optimality
from fclp.engines.portfolio import Search
from fclp.notes import note
from fclp.pipeline import routes
from fclp.terms import Fn

_MOST_REMEMBERED = 100_000


class Repeats:
    def __init__(self, search: Search, selection: Selection) -> None:
        self._search, self._selection = search, selection
        self._hashes: set[int] = set()
        self._found = False
        self._signatures: set[tuple[str, int]] = set()
        """Those of the shown atoms so far, since ASP gives a name any number of arities."""

    def see(self, answer: Answer) -> None:
        if answer.optimality is Optimality.IMPROVING:
            return
        self._signatures.update((a.name, len(a.args)) for a in answer.atoms if isinstance(a, Fn))
        if not self._found and len(self._hashes) < _MOST_REMEMBERED:
            items, sizes = self._selection.select(answer)
            key = hash((frozenset(items), *sizes.values()))
            self._found = key in self._hashes
            self._hashes.add(key)

    def explain(self) -> None:
        if not self._found:
            return
        message = "some answers look the same, because --project does not follow -q"
        tree = self._search.program.representation
        if lines := self._annotations(tree) if isinstance(tree, fc.Program) else self._directives():
            listed = " and ".join(f"`{line}`" for line in lines)
            message += f"; to list each once, give the program {listed} as its only projection"
        note(message)

    def _annotations(self, program: fc.Program) -> list[str]:
        view, queries = self._search.view, self._selection.queries
        if not self._selection.atoms:
            found = [(n, sum(view.signatures[n])) for n in queries if n in view.signatures]
        elif any(isinstance(s, fc.SelectTerm) and s.purpose == "show" for s in program.statements):
            return []  # An answer's atom may be a shown term, and no predicate's.
        else:
            shown = sorted(view.shown_predicates())
            found = [(n, arity) for n, arity in shown if view.originals.get(n, n) in queries]
        return [f"# @project {name}/{arity}" for name, arity in found]

    def _directives(self) -> list[str]:
        program, queries = self._search.program, self._selection.queries
        rules = routes.rules_of(program) if program.format == "asp" else None
        if not rules or any(isinstance(s, asp.ShowTerm) for s in rules.statements):
            return []
        return [f"#project {n}/{arity}." for n, arity in sorted(self._signatures) if n in queries]
