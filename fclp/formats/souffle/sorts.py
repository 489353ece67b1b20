"""Check that a rule uses each term at one sort, since ASP would answer where Soufflé objects.

Subtypes of one primitive are not told apart.
"""

from collections.abc import Iterator

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import sides
from fclp.errors import InputError, Span, plural
from fclp.formats.souffle.clauses import NIL
from fclp.formats.souffle.scanning import unsupported
from fclp.formats.souffle.schema import NUMBER, PRIMITIVES, SYMBOL, UNSIGNED, Schema
from fclp.terms import INFIMUM, SUPREMUM, WILDCARD, Compound, Fn, Op, Term, Var, subterms


class Sorts:
    """Checks one rule. An aggregate's local variables must have been renamed apart."""

    def __init__(self, schema: Schema, span: Span) -> None:
        self._schema, self._span = schema, span
        self._known: dict[Term, str] = {}

    def check(self, rule: asp.Rule) -> None:
        parts = list(walk.parts(rule))
        for part in parts:
            if isinstance(part, asp.Literal):
                self.atom(part.atom)
        pairs = [pair for part in parts for pair in _pairs(part)]
        operations = [t for t in subterms(*walk.terms(rule)) if isinstance(t, Op)]
        # A `+` has the sort of its operands, which may be symbols. The inner ones come first.
        pairs += [(t, "=", arg) for t in reversed(operations) if t.name == "+" for arg in t.args]
        self._spread(pairs)
        # A numeral may be signed or unsigned, so it decides a sort only when nothing else has.
        for left, _, right in pairs:
            if int in (type(left), type(right)) and not (self._of(left) or self._of(right)):
                self._require([(left, NUMBER), (right, NUMBER)])
        self._spread(pairs)
        self._require([(term, self._of(term) or NUMBER) for term in operations])
        for left, operator, _ in pairs:
            if operator[0] in "<>" and type(left) is not int and self._of(left) not in PRIMITIVES:
                raise InputError("only numbers and symbols have an order", self._span)
        for part in parts:
            if isinstance(part, asp.Aggregate) and part.function != "count":
                for target in (element.terms[0] for element in part.elements):
                    if part.function == "sum" or self._of(target) != UNSIGNED:
                        self._require([(target, NUMBER)])

    def joins_symbols(self, term: Term) -> bool:
        return isinstance(term, Op) and self._known.get(term) == SYMBOL

    def _spread(self, pairs: list[tuple[Term, str, Term]]) -> None:
        size = -1
        while size < len(self._known):
            size = len(self._known)
            for left, _, right in pairs:
                if sort := self._of(left) or self._of(right):
                    self._require([(left, sort), (right, sort)])

    def atom(self, atom: Compound) -> None:
        self._schema.relation(atom.name, self._span)
        self._require(self._fields(atom, self._schema.columns[atom.name], atom.name))

    def _fields(self, term: Compound, sorts: list[str], name: str) -> list[tuple[Term, str]]:
        if len(sorts) != len(term.args):
            message = f"{name} takes {plural(len(sorts), 'argument')}, not {len(term.args)}"
            raise InputError(message, self._span.find(name))
        return list(zip(term.args, sorts, strict=True))

    def _of(self, term: Term) -> str | None:
        match term:
            case str() | Op("cat"):
                return SYMBOL
            case Op("as", (_, str(name))):
                return self._schema.sort(name, self._span)
            case Op(name) if name != "+":
                return NUMBER
            case Fn(name) if name and term not in (NIL, INFIMUM, SUPREMUM):
                if name not in self._schema.branches:
                    raise InputError(f"the branch {name} is not declared", self._span.find(name))
                return self._schema.branches[name][0]
        return self._known.get(term)

    def _require(self, stack: list[tuple[Term, str]]) -> None:
        schema = self._schema
        seen: set[tuple[Term, str]] = set()
        while stack:
            term, sort = demand = stack.pop()
            if demand in seen:
                continue
            seen.add(demand)
            found = self._of(term)
            if term in (WILDCARD, INFIMUM, SUPREMUM):
                continue
            if isinstance(term, Var):
                found = self._known.setdefault(term, sort)
            elif isinstance(term, int):
                found = sort if sort == UNSIGNED and term >= 0 else NUMBER
            elif isinstance(term, Op) and term.name == "as":
                stack.append((term.args[0], found or sort))
                if (inner := self._of(term.args[0])) not in (None, found):
                    raise unsupported(f"as from {inner} to {found}", self._span.find("as"))
            elif isinstance(term, Op):
                if UNSIGNED in (sort, *map(self._of, term.args)):
                    raise unsupported("arithmetic on unsigned numbers", self._span)
                if term not in self._known:
                    found = found or (SYMBOL if sort == SYMBOL else NUMBER)
                    stack += ((arg, found) for arg in term.args)
                    if term.name == "+":
                        self._known[term] = found
            elif isinstance(term, Fn) and found:
                stack += self._fields(term, schema.branches[term.name][1], term.name)
            elif isinstance(term, Fn):
                found = sort if sort in schema.records else "record"
                if sort in schema.records and term is not NIL:
                    stack += self._fields(term, schema.records[sort], sort)
            if found != sort:
                name = term.name if isinstance(term, Var) else "a term"
                message = f"{name} has the type {found}, where {sort} is needed"
                raise InputError(message, self._span.find(name))


def _pairs(part: object) -> Iterator[tuple[Term, str, Term]]:
    """Pairs of terms that must have the same sort, each with the operator between them."""
    if isinstance(part, asp.Comparison):
        yield sides(part)
    elif isinstance(part, asp.Aggregate):
        for element in part.elements:
            value = 0 if part.function == "count" else element.terms[0]
            yield part.guards[0].term, "=", value
