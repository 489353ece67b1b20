"""`#const` in gringo 3, where the first definition holds, and only for the text after it."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import replace

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.constants import mentioned
from fclp.errors import InputError, Span
from fclp.formats.gringo3 import syntax as old
from fclp.notes import note
from fclp.terms import Fn, Op, Term, Var, fold, rebuild, subterms

_SETS = {"count", "even", "odd"}
_MULTISETS = {"sum", "min", "max", "avg"}


class Constants:
    """A constant that holds a variable, an interval or a pool is written out where it is used."""

    def __init__(self, statements: Iterable[old.Placed], overrides: Sequence[asp.Const]) -> None:
        self._ahead = {node.name: span for node, span in statements if isinstance(node, asp.Const)}
        self._defined: dict[str, asp.Const] = {}
        self._inlined: dict[str, Term] = {}
        self.overrides = [kept for node in overrides for kept in self.define(node)]

    @property
    def names(self) -> Set[str]:
        return self._defined.keys() - self._inlined.keys()

    def define(self, node: asp.Const) -> list[asp.Const]:
        """The definition, if it stays in the program."""
        if earlier := self._defined.get(node.name):
            if not earlier.override:
                note(f"{node.name} is defined already, and keeps its first value", node.span)
            return []
        term = self._written_out(node.term)
        if not node.override:
            self._check([term], node.span)
        self._defined[node.name] = node
        self._ahead.pop(node.name, None)
        for part in subterms(term):
            if isinstance(part, Var) or (isinstance(part, Op) and part.name in ("..", ";")):
                self._inlined[node.name] = term
                return []
        return [] if term == Fn(node.name) else [replace(node, term=term)]

    def apply(self, node: old.Statement, span: Span) -> old.Statement:
        """A fact that mentions a constant becomes a rule, as its arguments are not values."""
        if isinstance(node, old.Fact):
            if not any(
                name in self._defined or name in self._ahead for name in mentioned(*node.row)
            ):
                return node
            node = old.Rule((old.Item(asp.Literal(Fn(*node))),))
        self._check(walk.terms(node), span)
        self._check_bounds(node, span)
        return walk.map_terms(node, self._written_out) if self._inlined else node

    def _check(self, terms: Iterable[Term], span: Span | None) -> None:
        for name in mentioned(*terms) if self._ahead else ():
            if name in self._ahead:
                raise InputError(
                    f"{name} is used before its #const, where gringo 3 takes it for a plain name",
                    span and span.find(name),
                    f"{self._ahead[name]}: move this definition up, or give its file first",
                )

    def _check_bounds(self, node: old.Statement, span: Span) -> None:
        """gringo 2 wrote `sum [ a=1 ]`, which would pass for a lower bound called sum."""
        for part in walk.parts(node):
            if isinstance(part, old.Count) and part.guards and part.guards[0].operator == ">=":
                bound, names = part.guards[0].term, _SETS if part.is_set else _MULTISETS
                if isinstance(bound, Fn) and bound.name in names - self._defined.keys():
                    raise InputError(
                        f"{bound.name} stands as a lower bound, but has no value",
                        span.find(bound.name),
                        f"write #{bound.name} for the aggregate, or define the constant",
                    )

    def _written_out(self, term: Term) -> Term:
        def leaf(part: Term) -> Term:
            if not isinstance(part, Fn) or (name := part.name.lstrip("-")) not in self._inlined:
                return part
            return self._inlined[name] if name == part.name else Op("-", (self._inlined[name],))

        return fold(term, leaf, rebuild, lambda part: bool(part.args))
