"""Which terms are integers for certain, so that Dusa's own `<` and `minus` are right for them."""

from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from fclp.asp import syntax as asp
from fclp.asp.build import sides
from fclp.asp.walk import Predicate, predicate
from fclp.terms import WILDCARD, Compound, Fn, Op, Row, Term, Var, fold, subterms
from fclp.translate.asp_to_choice.clauses import ASKED, Clause, Item, is_aggregate, row_of
from fclp.translate.asp_to_choice.constants import CONSTANT
from fclp.util.fixpoint import fixpoints

NOTHING, NATURAL, INTEGER, ANYTHING = range(4)
_KEEP_NATURAL = ("+", "*", "/", "\\", "**")
_MOST_LISTED = 64
"""A longer `rests_on` moves to `Integers._behind`, or a chain of rules takes quadratic room."""


class Type(NamedTuple):
    level: int
    rests_on: frozenset[Predicate] = frozenset()
    """The level holds only if no facts are added to these predicates."""


_ANY = Type(ANYTHING)


def _join(types: Iterable[Type]) -> Type:
    listed = list(types)
    level = max((found.level for found in listed), default=NOTHING)
    rests_on = frozenset().union(*(found.rests_on for found in listed))
    return _ANY if level == ANYTHING else Type(level, rests_on)


def _best(one: Type, other: Type) -> Type:
    return min(one, other, key=lambda found: (found.level, len(found.rests_on)))


def _reads(clause: Clause) -> list[Predicate]:
    literals = (part for part in clause.body if isinstance(part, asp.Literal))
    return [predicate(literal.atom) for literal in literals if not literal.negations]


def type_of(term: Term, known: dict[Var, Type], earlier: dict[Term, Type] | None = None) -> Type:
    """The term's type, given its variables' types. `earlier` caches results between calls."""
    earlier = {} if earlier is None else earlier

    def leaf(part: Term) -> Type:
        if part in earlier:
            return earlier[part]
        if isinstance(part, int):
            return Type(NATURAL if part >= 0 else INTEGER)
        return known.get(part, _ANY) if isinstance(part, Var) else _ANY

    def node(part: Compound, args: list[Type]) -> Type:
        if part.name == CONSTANT:
            return args[1]
        if part.name == "-" and len(args) == 1:
            return _join([args[0], Type(INTEGER)])
        if part.name == "cat":
            return _ANY
        if part.name == "abs":
            return Type(NATURAL)
        joined = _join(args[:1] if part.name == ".." else args)
        is_natural = joined.level <= NATURAL and part.name in (*_KEEP_NATURAL, "..")
        return joined if is_natural else Type(INTEGER)

    earlier[term] = fold(term, leaf, node, lambda t: isinstance(t, Op) and t not in earlier)
    return earlier[term]


class Integers:
    """The type of each column of each predicate, found by abstract interpretation.

    An input, which nothing derives, may hold anything. In a `complete` program it is empty.
    """

    def __init__(
        self,
        items: Sequence[Item],
        complete: bool = False,
        declared: Container[tuple[Predicate, int]] = (),
        totals: Mapping[str, int] | None = None,
    ) -> None:
        self._totals = totals or {}
        """The type of the value of each aggregate that counts or adds."""
        self._declared = declared
        """The columns whose type admits integers alone."""
        self._complete = complete
        self.closed: set[Predicate] = set()
        """The predicates that must get no more facts, because `rely_on` has relied on them."""
        self._columns: dict[tuple[Predicate, int], Type] = {}
        self._behind: dict[Predicate, set[Predicate]] = {}
        """The `rests_on` sets that grew too long. In a type, the key stands for its set."""
        rules: dict[Predicate, list[Clause]] = {}
        facts: dict[Predicate, list[Row]] = {}
        for item in items:
            if isinstance(item, asp.Facts):
                facts.setdefault((item.name, len(item.rows[0])), []).extend(item.rows)
            elif isinstance(item, Clause) and item.name:
                rules.setdefault(item.predicate, []).append(item)
        self._defined = {*rules, *facts}
        for key, rows in facts.items():
            for column, values in enumerate(zip(*rows, strict=True)):
                whole = set(map(type, values)) == {int}
                self._widen(key, column, type_of(min(values), {}) if whole else _ANY)
        list(fixpoints(rules, _reads, self._apply, reverse=True))
        if not complete:  # A column that nothing fills is treated as an input's.
            empty = [place for place, found in self._columns.items() if found.level == NOTHING]
            self._columns.update(dict.fromkeys(empty, _ANY))
            list(fixpoints(rules, _reads, self._apply, reverse=True))

    def _widen(self, key: Predicate, column: int, more: Type) -> bool:
        before = self._columns.get((key, column), Type(NOTHING))
        after = _join([before, more, Type(NOTHING, itself := frozenset([key]))])
        if after.rests_on and (key in self._behind or len(after.rests_on) > _MOST_LISTED):
            self._behind.setdefault(key, set()).update(after.rests_on)
            after = Type(after.level, itself)
        self._columns[key, column] = after
        return after != before

    def _apply(self, clause: Clause, _rounds: int) -> bool:
        known, changed = self.variables(clause), False
        for column, term in (*enumerate(clause.args), *product([len(clause.args)], clause.values)):
            changed |= self._widen(clause.predicate, column, type_of(term, known))
        return changed

    def column(self, key: Predicate, column: int) -> Type:
        if (key, column) in self._declared:
            return Type(INTEGER)
        if key in self._defined:
            return self._columns.get((key, column), Type(NOTHING))
        return Type(NOTHING, frozenset([key])) if self._complete else _ANY

    def variables(self, clause: Clause) -> dict[Var, Type]:
        """What holds of the variables in every instance of the clause that fires."""
        known: dict[Var, Type] = {}

        def narrow(term: Term, found: Type) -> None:
            if isinstance(term, Var):
                known[term] = _best(known.get(term, _ANY), found)

        rows = (term for literal in clause.body for term in row_of(literal))
        for part in subterms(*clause.args, *clause.values, *rows):
            if isinstance(part, Op) and part.name != "cat" and (part.name != "-" or part.args[1:]):
                for operand in part.args:
                    narrow(operand, Type(INTEGER))
        for literal in clause.body:
            if not isinstance(literal, asp.Literal) or is_aggregate(literal, ASKED):
                continue
            if is_aggregate(literal):
                if literal.atom.name in self._totals:
                    narrow(literal.atom.args[-1], Type(self._totals[literal.atom.name]))
            elif not literal.negations:
                for column, term in enumerate(literal.atom.args):
                    narrow(term, self.column(predicate(literal.atom), column))
        known.pop(WILDCARD, None)
        for literal in clause.body * 2:
            if isinstance(literal, asp.Comparison) and sides(literal)[1] == "=":
                for term, other in (row_of(literal), row_of(literal)[::-1]):
                    if term != WILDCARD and not isinstance(other, Fn):
                        narrow(term, type_of(other, known))
        return known

    def rely_on(self, level: int, *types: Type) -> bool:
        """Whether the types are within the level. If so, what they rest on joins `closed`."""
        if (joined := _join(types)).level <= level:
            waiting = list(joined.rests_on)
            while waiting:
                self.closed.add(key := waiting.pop())
                waiting += self._behind.pop(key, ())
        return joined.level <= level
