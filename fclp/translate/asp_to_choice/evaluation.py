"""Work out small predicates that facts and plain rules settle, for a proof that needs them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import chain
from typing import NamedTuple

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables, holds, is_true, sides
from fclp.asp.symbols import LARGEST
from fclp.asp.walk import Predicate, is_pattern, predicate
from fclp.errors import LimitError
from fclp.terms import Fn, Op, Row, Term, Var, is_ground, match, substitute
from fclp.translate.asp_to_choice import expansion
from fclp.translate.asp_to_choice.clauses import Conjunction, Plain
from fclp.translate.asp_to_choice.constants import constants_in, value_of
from fclp.translate.asp_to_choice.ordering import order

Binding = dict[Var, Term]

_STEPS, _STEPS_PER_FACT = 100_000, 10
_DEEPEST = 50
"""How long a chain of rules is followed."""


class Unknown(Exception):
    """The answer would take too long, or depends on a fine point of clingo's arithmetic."""


class _Table(NamedTuple):
    rows: Sequence[Row]
    beneath: frozenset[Predicate]
    """Its own predicate, and those that it is derived from."""
    constants: frozenset[Predicate]
    only_grows: bool
    """Whether more facts can only add rows."""


class Evaluation:
    """A predicate is known if it has facts or plain rules, which read only other known ones.

    >>> fact, rule = asp_program("p(1). q(X..3) :- p(X).").statements
    >>> known = Evaluation({("p", 1): [fact], ("q", 1): [rule]})
    >>> [found[Var("X")] for found in known.matches((holds("q", Var("X")),), {}, complete=True)]
    [1, 2, 3]
    >>> sorted(known.relied_on)
    [('p', 1), ('q', 1)]
    """

    def __init__(self, definitions: Mapping[Predicate, Sequence[asp.Statement]]) -> None:
        self._definitions = definitions
        self._tables: dict[Predicate, _Table | None] = {}
        self._indexes: dict[tuple[Predicate, tuple[int, ...]], dict[Row, list[Row]]] = {}
        nodes = chain.from_iterable(definitions.values())
        facts = sum(len(node.rows) for node in nodes if isinstance(node, asp.Facts))
        self._steps = _STEPS + _STEPS_PER_FACT * facts
        self._constants = cache(constants_in)
        self.relied_on: set[Predicate] = set()
        """The answers so far hold only while these predicates and constants stay as they are."""

    def knows(self, literal: Plain) -> bool:
        return isinstance(literal, asp.Comparison) or bool(self._table(predicate(literal.atom)))

    def matches(self, body: Conjunction, given: Binding, complete: bool) -> list[Binding]:
        """The instances of an ordered body. Unless `complete`, more facts may add to them."""
        found = [given]
        for literal in body:
            if not found:
                break
            self.relied_on |= self._constants(literal)
            if isinstance(literal, asp.Literal):
                table = self._table(predicate(literal.atom))
                assert table
                self.relied_on |= table.constants
                if complete or literal.negations == 1 or not table.only_grows:
                    self.relied_on |= table.beneath
            found = self._joined(found, literal)
        return found

    def _table(self, key: Predicate, depth: int = 0) -> _Table | None:
        if key not in self._tables:
            self._tables[key] = None  # A predicate that reads itself finds this.
            if self._definitions.get(key) and depth < _DEEPEST:
                self._tables[key] = self._derive(key, depth)
        return self._tables[key]

    def _derive(self, key: Predicate, depth: int) -> _Table | None:
        rows: dict[Row, None] = {}
        beneath, constants, only_grows = {key}, set(), True
        for node in self._definitions[key]:
            if isinstance(node, asp.Facts):
                rows.update(dict.fromkeys(node.rows))
                continue
            if not (isinstance(node, asp.Rule) and isinstance(node.head, asp.Literal)):
                return None
            body = [part for part in node.body if isinstance(part, asp.Simple)]
            read = [self._table(other, depth + 1) for other in walk.predicates(body)]
            if len(body) < len(node.body) or not all(read):
                return None
            constants |= constants_in(node)
            for table in filter(None, read):
                constants |= table.constants
                beneath |= table.beneath
                only_grows &= table.only_grows
            only_grows &= not any(isinstance(p, asp.Literal) and p.negations for p in body)
            try:
                rows.update(dict.fromkeys(self._heads(key, node.head, body)))
            except Unknown:
                return None
        return _Table(list(rows), frozenset(beneath), frozenset(constants), only_grows)

    def _heads(self, key: Predicate, head: asp.Literal, body: list[asp.Simple]) -> Iterator[Row]:
        fresh = Variables(walk.named((head, body)))
        ways = expansion.conjunctions(body, fresh)
        for literal, bindings in expansion.atoms(head.atom, fresh):
            for way in ways if predicate(literal.atom) == key else ():
                ordered = order((*way, *bindings), fresh)
                if ordered.stuck:
                    raise Unknown
                found: list[Binding] = [{}]
                for part in ordered.body:
                    found = self._joined(found, part)
                yield from (values(literal.atom.args, binding) for binding in found)

    def _joined(self, found: list[Binding], literal: Plain) -> list[Binding]:
        if isinstance(literal, asp.Comparison):
            return [more for binding in found for more in self._compared(literal, binding)]
        if not literal.negations:
            return [more for binding in found for more in self._looked_up(literal, binding)]
        wanted, positive = literal.negations == 2, holds(literal.atom.name, *literal.atom.args)
        return [b for b in found if bool(list(self._looked_up(positive, b))) == wanted]

    def _looked_up(self, literal: asp.Literal, binding: Binding) -> Iterator[Binding]:
        key, args = predicate(literal.atom), [_value(a, binding) for a in literal.atom.args]
        columns = tuple(at for at, arg in enumerate(args) if is_ground(arg))
        if (index := self._indexes.get((key, columns))) is None:
            index = self._indexes[key, columns] = defaultdict(list)
            table = self._table(key)
            for row in table.rows if table else ():
                index[tuple([row[at] for at in columns])].append(row)
        rows = index.get(tuple([args[at] for at in columns]), ())
        return self._extended(binding, args, rows, len(rows))

    def _compared(self, literal: asp.Comparison, binding: Binding) -> Iterable[Binding]:
        left, operator, right = sides(literal)
        left = _value(left, binding)
        if isinstance(right, Op) and expansion.is_interval(right):
            low, high = values(right.args, binding)
            if not (isinstance(low, int) and isinstance(high, int)):
                raise Unknown
            if isinstance(left, Var):
                rows = ((number,) for number in range(low, high + 1))
                return self._extended(binding, [left], rows, high - low)
            return [binding] if isinstance(left, int) and low <= left <= high else []
        right = _value(right, binding)
        if operator == "=":
            pattern, value = (left, right) if is_ground(right) else (right, left)
            return self._extended(binding, [pattern], [(value,)], 0)
        if operator == "!=":
            return [binding] if left != right else []
        if not (isinstance(left, int) and isinstance(right, int)):
            raise Unknown
        return [binding] if is_true(left, operator, right) else []

    def _extended(
        self, binding: Binding, patterns: Sequence[Term], rows: Iterable[Row], count: int
    ) -> Iterator[Binding]:
        self._steps -= max(count, 1)
        if self._steps < 0:
            raise Unknown
        for row in rows:
            more = dict(binding)
            if all(match(pattern, term, more) for pattern, term in zip(patterns, row, strict=True)):
                yield more


def values(row: Row, binding: Binding) -> Row:
    """Raises `Unknown` unless the binding gives each term a value."""
    found = tuple([_value(term, binding) for term in row])
    if not all(map(is_ground, found)):
        raise Unknown
    return found


def _value(term: Term, binding: Binding) -> Term:
    """The term with its arithmetic done. Unbound variables stay."""
    term = substitute(term, binding)
    if not isinstance(term, Fn | Op) or term.ground:
        return term
    try:
        term = value_of(term)
    except LimitError:
        raise Unknown from None
    if not is_pattern(term) or (isinstance(term, int) and abs(term) > LARGEST):
        raise Unknown
    return term
