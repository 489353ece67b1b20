"""A note for the names and strings in a written program that Dusa takes for JavaScript's own."""

from collections.abc import Iterable, Iterator

from fclp.choice import bulk, symbols
from fclp.choice import syntax as fc
from fclp.choice.names import INHERITED
from fclp.notes import note
from fclp.terms import Fn, subterms

_RAREST = [(min(word), word) for word in INHERITED]
"""Each word after a character of it that most pieces lack, and that is far quicker to look for."""


def noted(pieces: Iterable[str], program: fc.Program) -> Iterator[str]:
    """The pieces of the program's text. Searching them is much faster than walking the tree."""
    suspect = False
    for piece in pieces:
        if not suspect and (suspect := any(c in piece and word in piece for c, word in _RAREST)):
            note_inherited(program)
        yield piece


def note_inherited(program: fc.Program) -> None:
    seen: set[str] = set()
    declared = symbols.builtins(program)
    for statement in bulk.expanded(program.statements):
        if isinstance(statement, fc.SelectTerm | fc.Cost):  # Dusa reads these as comments.
            continue
        terms = list(subterms(*dict.fromkeys(symbols.terms_of(statement))))
        names = [name for name, *_ in symbols.uses([statement])]
        names += (term.name for term in terms if isinstance(term, Fn) and term.args)
        found = [f"name {name}" for name in names if name in INHERITED and name not in declared]
        found += (f'string "{term}"' for term in terms if term in INHERITED)
        for what in found:
            if what not in seen:
                seen.add(what)
                message = f"Dusa 0.1.6 crashes or gives wrong answers on the {what}"
                note(f"{message}, since every JavaScript object has that property", statement.span)
