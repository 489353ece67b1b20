"""The names that a finite-choice program's predicates and functions take in ASP."""

import re
from collections.abc import Iterable, Set

from fclp.asp.symbols import is_identifier, spellable_node
from fclp.choice import syntax as fc
from fclp.choice.names import Names
from fclp.choice.symbols import signatures
from fclp.choice.view import View
from fclp.errors import Span
from fclp.terms import FALSE, TRUE, Compound, Fn, Renamer, Term
from fclp.translate.choice_to_asp.modes import clause_terms

_WORD = re.compile(r"[A-Z_?][\w?.]*|\w*[?.][\w?.]*", re.ASCII)
_STAND_INS = {TRUE.name: "true", FALSE.name: "false", "not": "not_", "-not": "not_"}


class Spelling:
    """Names for a directed program: the original ones where ASP allows them.

    >>> program = fc.Program((fc.Facts("p", ((Fn("not"),), (TRUE,), (Fn("true"),))),))
    >>> Spelling(program, View(program)).stand_ins
    {'not': 'not_', '#true': 'true_2'}
    """

    def __init__(self, program: fc.Program, view: View, any_name: bool = False) -> None:
        self._all_originals = view.originals
        self.foreign = {
            name: original
            for name, original in view.originals.items()
            if any_name and not spellable_node(Fn(original)) and _WORD.fullmatch(original)
        }
        """The original names that ASP cannot spell, and that the caller restores afterwards."""
        self._originals = {n: o for n, o in view.originals.items() if n not in self.foreign}
        self.signatures = signatures(program)
        self.places = _places(program)
        """Every term and subterm, and the first statement that holds it."""
        functions = dict.fromkeys(term.name for term in self.places if isinstance(term, Fn))
        used = [*self.signatures, *functions]
        self.names = Names([*used, *self._originals.values()])
        self.stand_ins: dict[str, str] = {}
        """New names for the booleans and for the keyword `not`."""
        for name in used:
            name = self._originals.get(name, name)
            if name in _STAND_INS and name not in self.stand_ins:
                sign = "-" if name[0] == "-" else ""
                self.stand_ins[name] = sign + self.names.fresh(_STAND_INS[name])
        self._renamer = Renamer(lambda term: self.function(term.name))
        self._renames = any(self.function(name) != name for name in functions)

    def function(self, name: str) -> str:
        """What a function, or a predicate that is shown, is called."""
        name = self._originals.get(name, name)
        return self.stand_ins.get(name, name)

    def original(self, name: str) -> str:
        return self._all_originals.get(name, name)

    def term(self, term: Term) -> Term:
        return self._renamer(term) if self._renames else term

    def predicates(self, arities: Iterable[tuple[str, int]], signed: Set[str]) -> dict[str, str]:
        """A name for each predicate, such that no two have both name and arity in common.

        `-p` is restored only if `signed`, because clingo adds a constraint between it and `p`.
        """
        pairs = list(arities)
        taken = set(pairs)
        spelled = {}
        for name, arity in pairs:
            wish = self.function(name)
            legal = is_identifier(wish) or name in signed
            if wish != name and (not legal or (wish, arity) in taken):
                wish = name if is_identifier(name) else self.names.fresh(name)
            spelled[name] = wish
            taken.add((wish, arity))
        return spelled

    def unspellable(self) -> Term | None:
        """A term that ASP cannot spell, or that it would confuse with another."""
        owners: dict[tuple[str, int], str] = {}
        for term in self.places:
            if isinstance(term, Fn):
                name = self.function(term.name)
                owner = owners.setdefault((name, len(term.args)), term.name)
                if owner != term.name or not spellable_node(Fn(name, term.args)):
                    return term
            elif not spellable_node(term):
                return term
        return None


def _places(program: fc.Program) -> dict[Term, Span | None]:
    places: dict[Term, Span | None] = {}
    for statement in program.statements:
        if isinstance(statement, fc.Facts):
            stack = [term for row in statement.rows for term in row]
        elif isinstance(statement, fc.Clause):
            stack = list(clause_terms(statement))
        else:
            continue
        stack.reverse()
        while stack:
            term = stack.pop()
            if term not in places:
                places[term] = statement.span
                if isinstance(term, Compound):
                    stack.extend(reversed(term.args))
    return places
