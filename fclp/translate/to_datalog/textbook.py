"""What textbook Datalog lacks, as stratified helper rules: aggregates and intervals.

A sum walks its tuples in the order of terms. A least value is one that no other beats.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import prod

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables, compare, holds
from fclp.asp.walk import is_pattern
from fclp.errors import InputError
from fclp.terms import WILDCARD, Fn, Op, Row, Term, Var, variables
from fclp.translate.asp_to_choice.clauses import Conjunction, Plain
from fclp.translate.asp_to_choice.ordering import binders, order
from fclp.translate.to_datalog import relations
from fclp.translate.to_datalog.relations import Fresh, Statements
from fclp.translate.to_datalog.rules import INTEGER

_OPERATORS = {"+", "-", "*", "/", "\\", "**"}
_CALLED = {"cat": "concatenation", "abs": "absolute value"}
_FEW_FACTS = 10_000


def refuse_choice_domains(statements: Statements) -> None:
    for s in statements:
        if isinstance(s, asp.Relation) and s.choice_domains:
            message = f"this makes a choice for {s.name}, which textbook Datalog cannot"
            raise InputError(message, s.span, "--to souffle writes it as a choice-domain")


def lower(statements: Statements, fresh: Fresh) -> list[asp.Statement]:
    """Write aggregates and intervals as helper rules, and refuse the operators that are missing.

    >>> given = asp_program("p(X) :- n(N), X = 1..N.").statements
    >>> show(lower(given, Fresh(given)))
    p(X) :- n(N), p_range(N,X).
    p_range(N,1) :- n(N), 1 <= N, N-N = 1-1.
    p_range(N,I+1) :- p_range(N,I), I < N.
    """
    _require_same_order(statements)
    made: list[asp.Statement] = []
    for s in statements:
        if isinstance(s, asp.Rule):
            lowered = _facts(s) or _Rule(s, fresh).rules()
            made += (replace(new, span=s.span) for new in lowered)
        elif isinstance(s, asp.Relation):
            if any(directive.kind == "input" for directive in s.directives):
                message = f"textbook Datalog cannot read {s.name} from a file"
                raise InputError(message, s.span, "fold the facts in with -F")
        elif not isinstance(s, asp.Type):
            made.append(s)
    for s in made:
        for term in relations.all_terms(s):
            if isinstance(term, Op) and term.name not in _OPERATORS:
                what = _CALLED.get(term.name, f"operator {term.name}")
                raise InputError(f"textbook Datalog has no {what}", s.span)
            relations.refuse_odd_value(term, s.span)
    return made


def _require_same_order(statements: Statements) -> None:
    """A tuple gets a name here, and with it another place among the functions of its arity."""
    terms = (term for s in statements for term in relations.all_terms(s))
    used = {walk.predicate(term) for term in terms if isinstance(term, Fn)}
    if not any(name and ("", arity) in used for name, arity in used):
        return
    for s in statements:
        for part in walk.parts(s):
            match part:
                case asp.Comparison(left, [asp.Guard("<" | "<=" | ">" | ">=", right)]) if not any(
                    isinstance(side, int | str | Op) for side in (left, right)
                ):
                    pass
                case asp.Aggregate("min" | "max"):
                    pass
                case _:
                    continue
            raise InputError("this rule may order tuples, which textbook Datalog lacks", s.span)


def _facts(rule: asp.Rule) -> list[asp.Statement]:
    """A fact over short intervals, spelled out."""
    assert isinstance(rule.head, asp.Literal)
    ranges: dict[Var, range] = {}
    for part in rule.body:
        match part:
            case asp.Comparison(Var() as v, [asp.Guard("=", Op("..", [int(a), int(b)]))]) if (
                v not in ranges
            ):
                ranges[v] = range(a, b + 1)
            case _:
                return []
    atom = rule.head.atom
    if not (ranges and is_pattern(atom) and 0 < prod(map(len, ranges.values())) < _FEW_FACTS):
        return []
    rows = [atom]
    for variable, values in ranges.items():
        rows = [walk.substituted(asp.Literal(r), {variable: n}).atom for r in rows for n in values]
    return [asp.Facts(atom.name, tuple(dict.fromkeys(row.args for row in rows)))]


def _tested(term: Term) -> Term:
    """`X-X` is 0 for an integer, and undefined for any other term."""
    return Op("-", term.args * 2) if isinstance(term, Op) and term.name == INTEGER else term


class _Rule:
    def __init__(self, rule: asp.Rule, names: Fresh) -> None:
        assert isinstance(rule.head, asp.Literal)
        self._head, self._body, self._names = rule.head, rule.body, names
        self._fresh = Variables(walk.named(rule))
        self._helpers: list[asp.Statement] = []

    def rules(self) -> list[asp.Statement]:
        rule = asp.Rule(self._head, self._lowered(self._body, ()))
        if self._helpers:
            self._helpers.append(asp.Blank())
        return [rule, *self._helpers]

    def _lowered(self, body: asp.Body, before: Conjunction) -> Conjunction:
        made: list[Plain] = []
        for part in body:
            match part:
                case asp.Aggregate():
                    made.append(self._aggregate(part, (*before, *made)))
                case asp.Comparison(left, [asp.Guard("=", Op("..", [low, high]))]):
                    made += self._interval(left, low, high, (*before, *made))
                case asp.Literal() | asp.Comparison():
                    made.append(walk.map_terms(part, _tested))
        return tuple(made)

    def _name(self, role: str) -> str:
        return self._names(f"{self._head.atom.name}_{role}")

    def _add(self, head: asp.Literal, *body: Plain) -> None:
        self._helpers.append(asp.Rule(head, body))

    def _interval(self, value: Term, low: Term, high: Term, before: Conjunction) -> Iterator[Plain]:
        if order(before, self._fresh.copy()).bound.issuperset(variables(value)):
            tests = (
                compare(Op("-", (value, low)), ">=", 0),
                compare(Op("-", (high, value)), ">=", 0),
            )
            yield from tests
            return
        keys = tuple(dict.fromkeys(variables(low, high)))
        name, (i,) = self._name("range"), self._fresh.peek("I")
        tests = compare(low, "<=", high), compare(Op("-", (high, high)), "=", Op("-", (low, low)))
        known = [type(end) is int for end in (low, high)]
        self._add(holds(name, *keys, low), *binders(before, keys), *tests[: 2 - all(known)])
        self._add(holds(name, *keys, Op("+", (i, 1))), holds(name, *keys, i), compare(i, "<", high))
        yield holds(name, *keys, value)

    def _aggregate(self, aggregate: asp.Aggregate, before: Conjunction) -> asp.Literal:
        (element,), (guard,) = aggregate.elements, aggregate.guards
        outer = order(before, self._fresh.copy()).bound
        keys = tuple(v for v in walk.named(element) if v in outer)
        row, context = element.terms or (0,), binders(before, keys)
        condition = tuple(p for p in element.condition if not isinstance(p, asp.Boolean))
        if aggregate.function == "sum" and not isinstance(row[0], int):
            # An operation is no proof: `-X` may be a negated constant.
            condition += (compare(Op(INTEGER, row[:1]), "=", 0),)
        alone = order(condition, self._fresh.copy())
        if alone.stuck or not alone.bound.issuperset(keys):
            alone = order((*context, *condition), self._fresh)
        item, name = self._name("tuple"), self._name(aggregate.function)
        self._helpers += asp.Blank(), asp.Comment(f"{name}: the {aggregate.function} of {item}.")
        self._add(holds(item, *keys, *row), *self._lowered(alone.body, ()))
        own = Variables([*keys, *walk.named(context)])
        if aggregate.function in ("min", "max"):
            beaten, (v, w) = self._name("beaten"), own.peek("V", "W")
            better = compare(w, "<" if aggregate.function == "min" else ">", v)
            self._add(holds(beaten, *keys, v), holds(item, *keys, v), holds(item, *keys, w), better)
            unbeaten = holds(beaten, *keys, v, negations=1)
            self._add(holds(name, *keys, v), holds(item, *keys, v), unbeaten)
        else:
            self._total(name, item, keys, own, len(row), aggregate.function == "sum")
            none = holds(item, *keys, *[WILDCARD] * len(row), negations=1)
            self._add(holds(name, *keys, 0), *context, none)
        return holds(name, *keys, guard.term)

    def _total(
        self, name: str, item: str, keys: Row, own: Variables, width: int, weighted: bool
    ) -> None:
        less, gap, upto = map(self._name, ("before", "gap", "upto"))
        t, u, v = ([own.fresh(stem) for _ in range(width)] for stem in "TUV")
        s, anything = own.fresh("S"), [WILDCARD] * width
        for at in range(width):
            later = t[:at] + u[at:]
            both = holds(item, *keys, *t), holds(item, *keys, *later)
            self._add(holds(less, *keys, *t, *later), *both, compare(t[at], "<", u[at]))
        self._add(holds(gap, *keys, *t, *u), holds(less, *keys, *t, *v), holds(less, *keys, *v, *u))
        weight = u[0] if weighted else 1
        first = holds(less, *keys, *anything, *u, negations=1)
        self._add(holds(upto, *keys, *u, weight), holds(item, *keys, *u), first)
        step = holds(less, *keys, *t, *u), holds(gap, *keys, *t, *u, negations=1)
        self._add(holds(upto, *keys, *u, Op("+", (s, weight))), holds(upto, *keys, *t, s), *step)
        last = holds(less, *keys, *t, *anything, negations=1)
        self._add(holds(name, *keys, s), holds(upto, *keys, *t, s), last)
