"""Text that was printed for clingo, and that remembers where each of its lines came from."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from fclp.asp import printer, walk
from fclp.asp import syntax as asp
from fclp.errors import Source, Span
from fclp.terms import Compound, Fn, Op, Term, fold, rebuild, subterms

_SILENT = asp.Comment | asp.Blank | asp.Relation | asp.Type


@dataclass(frozen=True, slots=True, eq=False)
class Printed(Source):
    places: tuple[Span | None, ...] = field(default=(), repr=False)
    """The user's statement behind each line."""
    part: str | None = None
    """The program part of rules that only watch the user's. Remarks on them are not passed on."""
    calls: tuple[str, ...] = ()
    """The worker's functions that were printed as @-calls."""

    def origin(self, span: Span) -> Span | None:
        """The same words in the user's statement, or else all of that statement."""
        place = self.places[min(span.line, len(self.places)) - 1] if self.places else None
        return place and place.find(span.text) if span.text else place


def printed(statements: Iterable[asp.Statement], part: str | None = None) -> Printed:
    """One statement a line, without comments. Facts in bulk share a line."""
    kept = [node for node in statements if not isinstance(node, _SILENT)]
    places = tuple(node.span for node in kept)
    calls: tuple[str, ...] = ()
    for at, node in enumerate(kept):
        if any(map(_is_cat, subterms(*walk.terms(node)))):
            kept[at], calls = walk.map_terms(node, _with_calls), ("cat",)
    text = "".join(printer.statement(node) + "\n" for node in kept)
    return Printed("<printed for clingo>", text, None, places, part, calls)


def _is_cat(term: Term) -> bool:
    return isinstance(term, Op) and term.name == "cat"


def _with_calls(term: Term) -> Term:
    def node(part: Compound, args: list[Term]) -> Term:
        return Fn("@cat", tuple(args)) if _is_cat(part) else rebuild(part, args)

    return fold(term, lambda leaf: leaf, node)
