"""What each argument of a predicate can hold: types, a range of integers and a depth.

This is abstract interpretation of a directed program, with every offered value taken as possible,
as a grounder does. It may say that too much is possible, and never too little.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from functools import reduce
from math import inf
from typing import NamedTuple

from fclp.asp.symbols import LARGEST
from fclp.choice import symbols
from fclp.choice import syntax as fc
from fclp.choice.operations import ORDERS
from fclp.terms import WILDCARD, Compound, Row, Term, Var, fold, is_ground, variables
from fclp.translate.choice_to_asp.modes import OPPOSITE
from fclp.util.fixpoint import fixpoints

INTEGER, STRING, OTHER = 1, 2, 4
_ANY = INTEGER | STRING | OTHER

_MOST_MEMBERS = 2**28
"""clingo cannot number more atoms, so no count that it grounds is larger."""
_WIDEN_AFTER = 4
_NARROWING_ROUNDS = 3


class Domain(NamedTuple):
    kinds: int = 0
    """The types of the terms, as bits."""
    inner: int = 0
    """The types of their proper subterms."""
    low: float = inf
    high: float = -inf
    """Bounds on the integers at any depth."""
    depth: float = 0
    """A bound on nesting, where concatenation counts as a level."""

    @property
    def fits(self) -> bool:
        """clingo's least integer is left out, because it has no negative."""
        return self.low >= -LARGEST and self.high <= LARGEST


_Columns = list[Domain]
_Binding = dict[Var, Domain]
_EMPTY = Domain()
# A predicate without rules is an input. Its types are left open so that the translation suits any
# facts, but it holds nothing that could grow or overflow.
_INPUT = Domain(_ANY, _ANY)


def _join(a: Domain, b: Domain) -> Domain:
    return Domain(a[0] | b[0], a[1] | b[1], min(a[2], b[2]), max(a[3], b[3]), max(a[4], b[4]))


def _meet(a: Domain, b: Domain) -> Domain:
    return Domain(a[0] & b[0], a[1] & b[1], max(a[2], b[2]), min(a[3], b[3]), min(a[4], b[4]))


def _widen(old: Domain, new: Domain) -> Domain:
    return new._replace(
        low=-inf if new.low < old.low else new.low,
        high=inf if new.high > old.high else new.high,
        depth=inf if new.depth > old.depth else new.depth,
    )


def _integers(low: float, high: float) -> Domain:
    """Bounds past 32 bits are rounded outwards, which keeps them small."""
    low = -inf if low < -LARGEST else min(low, LARGEST + 1)
    return Domain(INTEGER, 0, low, inf if high > LARGEST else max(high, -LARGEST - 1))


def _of_term(term: Term, binding: _Binding) -> Domain:
    def leaf(part: Term) -> Domain:
        if isinstance(part, int):
            return _integers(part, part)
        return binding.get(part, _EMPTY) if isinstance(part, Var) else Domain(STRING)

    def node(_: Compound, args: list[Domain]) -> Domain:
        both = reduce(_join, args, _EMPTY)
        return Domain(OTHER, both.kinds | both.inner, both.low, both.high, both.depth + bool(args))

    return fold(term, leaf, node) if isinstance(term, Compound) else leaf(term)


def _of_values(values: Iterable[Term]) -> Domain:
    distinct = set(values)
    numbers = [value for value in distinct if isinstance(value, int)]
    start = _integers(min(numbers), max(numbers)) if numbers else _EMPTY
    return reduce(_join, (_of_term(value, {}) for value in distinct.difference(numbers)), start)


def _bind(pattern: Term, domain: Domain, binding: _Binding) -> None:
    stack = [(pattern, domain)]
    while stack:
        pattern, domain = stack.pop()
        if isinstance(pattern, Var) and pattern != WILDCARD:
            binding[pattern] = _meet(binding[pattern], domain) if pattern in binding else domain
        elif isinstance(pattern, Compound) and not pattern.ground:
            inside = domain._replace(kinds=domain.inner, depth=max(0, domain.depth - 1))
            stack.extend((arg, inside) for arg in pattern.args)


def _result(builtin: str, a: Domain, b: Domain) -> Domain:
    if a.low > a.high or b.low > b.high:
        return Domain(INTEGER)
    if builtin == "INT_PLUS":
        return _integers(a.low + b.low, a.high + b.high)
    if builtin == "INT_MINUS":
        return _integers(a.low - b.high, a.high - b.low)
    size = max(a.high, -a.low)
    match builtin:
        case "ASP_INTERVAL":
            return _integers(a.low, b.high) if a.low <= b.high else Domain(INTEGER)
        case "ASP_ABSOLUTE":
            return _integers(0, size)
        case "ASP_QUOTIENT" if a.low >= 0 and 0 < b.low <= b.high < inf:
            return _integers(a.low // b.high, a.high if a.high == inf else a.high // b.low)
        case "ASP_QUOTIENT" if b.low >= 0:
            return _integers(min(a.low, 0), max(a.high, 0))
        case "ASP_QUOTIENT":
            return _integers(-size, size)
        case "ASP_REMAINDER":
            below = max(b.high, -b.low, 1) - 1
            return _integers(max(min(a.low, 0), -below), min(max(a.high, 0), below))
        case "ASP_POWER":
            size = 1 if size <= 1 else inf if b.high > 31 else size ** max(b.high, 0)
            if a.low > 0 and b.low >= 0:
                return _integers(a.low ** min(b.low, 32), size)
            return _integers(0 if a.low >= 0 else -size, size)
    corners = [x * y if x and y else 0 for x in (a.low, a.high) for y in (b.low, b.high)]
    return _integers(min(corners), max(corners))


def _compare(premise: fc.Comparison, sides: _Columns, binding: _Binding) -> None:
    terms = premise.row
    if premise.operator == "==":
        known = [all(variable in binding for variable in variables(term)) for term in terms]
        for side in (0, 1):
            if known[side]:
                _bind(terms[1 - side], sides[side], binding)
    elif premise.operator != "!=":
        less, more = (0, 1) if premise.operator[0] == "<" else (1, 0)
        gap = premise.operator in ("<", ">")
        kinds = sides[0].kinds & sides[1].kinds & ~OTHER
        _bind(terms[less], Domain(kinds, 0, -inf, sides[more].high - gap, inf), binding)
        _bind(terms[more], Domain(kinds, 0, sides[less].low + gap, inf, inf), binding)


def _order(call: fc.Call, sides: _Columns, binding: _Binding) -> None:
    """Below an integer lie only integers and `#inf`. Above it lies every other term."""
    less, more = sides[:2]
    gap = ORDERS[call.builtin] == "<"
    if not more.kinds & ~INTEGER:
        _bind(call.args[0], Domain(INTEGER | OTHER, 0, -inf, more.high - gap, 0), binding)
        if not less.kinds & ~INTEGER:
            _bind(call.args[1], Domain(INTEGER, 0, less.low + gap, inf, 0), binding)


def _opposite(a: Domain) -> Domain:
    """The integers inside a symbol keep their sign."""
    flipped = a._replace(kinds=a.kinds & ~STRING, low=-a.high, high=-a.low)
    return _join(flipped, a._replace(kinds=0)) if a.kinds & OTHER else flipped


def _call(call: fc.Call, row: _Columns, binding: _Binding) -> None:
    if call.builtin == "STRING_CONCAT":
        forwards = all(variable in binding for variable in variables(*call.args))
        depth = max(domain.depth for domain in row[:-1]) + 1 if forwards else row[-1].depth
        for term in call.row:
            _bind(term, Domain(STRING, depth=depth), binding)
        return
    if call.builtin in ORDERS:
        _order(call, row, binding)
        return
    if call.builtin == OPPOSITE:
        row[-1] = _opposite(row[0])
    else:
        row[-1] = _result(call.builtin, row[0], row[-2])
        for term in call.args:
            _bind(term, _integers(-inf, inf), binding)
    _bind(call.value, row[-1], binding)


class Domains:
    """The domains of a directed program, to whose `inputs` facts of any type may be added.

    >>> n, m = Var("N"), Var("M")
    >>> premises = fc.Atom("p", (n,)), fc.Comparison("<", n, 99), fc.Call("INT_PLUS", (n, 1), m)
    >>> rule = fc.Rule(fc.Conclusion("p", (m,)), premises)
    >>> Domains(fc.Program((fc.Facts("p", ((0,),)), rule))).columns["p"]
    [Domain(kinds=1, inner=0, low=0, high=99, depth=0)]
    """

    def __init__(
        self,
        program: fc.Program,
        inputs: Set[str] = frozenset(),
        declared: Mapping[str, Sequence[int]] | None = None,
    ) -> None:
        """`declared` gives the type of each column of an input, or 0 where any type may come."""
        given: dict[str, list[Row]] = defaultdict(list)
        rules: dict[str, list[fc.Rule]] = defaultdict(list)
        self.columns: dict[str, _Columns] = {}
        for statement in program.statements:
            if isinstance(statement, fc.Facts) and statement.rows:
                given[statement.name] += statement.rows
            elif isinstance(statement, fc.Rule):
                head = statement.conclusion
                if all(map(is_ground, head.args + head.values)):
                    given[head.name] += head.rows
                else:
                    rules[head.name].append(statement)
                    self.columns[head.name] = [_EMPTY] * (len(head.args) + bool(head.values))
        for name, rows in given.items():
            self.columns[name] = [_of_values(column) for column in zip(*rows, strict=True)]
        for name, kinds in (declared or {}).items():
            own = self.columns.get(name, [_EMPTY] * len(kinds))
            if name in inputs and len(own) == len(kinds):
                added = (Domain(kind) if kind else _INPUT for kind in kinds)
                self.columns[name] = list(map(_join, own, added))
                inputs = inputs - {name}
        for name in inputs & self.columns.keys():
            self.columns[name] = [_join(column, _INPUT) for column in self.columns[name]]
        start = dict(self.columns)
        for recursive in fixpoints(rules, lambda rule: symbols.read(rule.premises), self._rise):
            self._narrow(recursive, start)

    def trace(self, premises: Sequence[fc.Premise]) -> list[_Columns]:
        """For each premise, the domains of the terms as it meets them, and of a call's result."""
        return self._run(premises, {})

    def _run(self, premises: Sequence[fc.Premise], binding: _Binding) -> list[_Columns]:
        rows = []
        for premise in premises:
            if isinstance(premise, fc.Atom):
                row = self.columns.get(premise.name, [_INPUT] * len(premise.row))
                for term, domain in zip(premise.row, row, strict=True):
                    _bind(term, domain, binding)
            else:
                row = [_of_term(term, binding) for term in premise.row]
                if isinstance(premise, fc.Call):
                    _call(premise, row, binding)
                elif isinstance(premise, fc.Aggregate):
                    if premise.assigns:
                        row[-1] = self._value(premise)
                        _bind(premise.bounds[0], row[-1], binding)
                else:
                    _compare(premise, row, binding)
            rows.append(row)
        return rows

    def _value(self, node: fc.Aggregate) -> Domain:
        if node.function == "count":
            return _integers(0, _MOST_MEMBERS)
        members = self.columns.get(node.relation, [_EMPTY] * node.arity)[len(node.keys)]
        if node.function in ("min", "max"):
            return _join(members, Domain(OTHER))
        falls = members.low < 0 and node.function == "sum"
        return _integers(-inf if falls else 0, inf if members.high > 0 else 0)

    def _derive(self, rule: fc.Rule, columns: _Columns) -> _Columns:
        binding: _Binding = {}
        self._run(rule.premises, binding)
        for row in rule.conclusion.rows:
            columns = [_join(d, _of_term(t, binding)) for d, t in zip(columns, row, strict=True)]
        return columns

    def _rise(self, rule: fc.Rule, rounds: int) -> bool:
        """Add what the rule derives. A bound that keeps moving is widened to infinity."""
        old = self.columns[name := rule.conclusion.name]
        new = self._derive(rule, old)
        self.columns[name] = list(map(_widen, old, new)) if rounds >= _WIDEN_AFTER else new
        return new != old

    def _narrow(self, rules: list[fc.Rule], start: dict[str, _Columns]) -> None:
        """Win back bounds that widening gave up, such as the 99 of the class's example."""
        for _ in range(_NARROWING_ROUNDS):
            lower = {rule.conclusion.name: start[rule.conclusion.name] for rule in rules}
            for rule in rules:
                lower[rule.conclusion.name] = self._derive(rule, lower[rule.conclusion.name])
            self.columns.update(lower)
