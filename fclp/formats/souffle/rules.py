"""Soufflé's clauses as ASP rules: one for each head and alternative.

p(k, w) :- n = min c : { q(k, c, w) }.
p(k, w) :- n = #min { c : q(k2, c, w2) }, n != #sup, q(k, n, w).
"""

from collections.abc import Iterable, Iterator
from itertools import chain, product
from math import prod

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables, compare
from fclp.asp.walk import is_pattern
from fclp.errors import InputError
from fclp.formats.souffle.clauses import MOST_ALTERNATIVES, Aggregate, Clause, Conjunction, too_many
from fclp.formats.souffle.functors import cases, decided
from fclp.formats.souffle.matches import matched_variables, told_apart
from fclp.formats.souffle.scanning import unsupported
from fclp.formats.souffle.schema import Schema
from fclp.formats.souffle.sorts import Sorts
from fclp.terms import (
    INFIMUM,
    SUPREMUM,
    WILDCARD,
    Compound,
    Fn,
    Op,
    Term,
    Var,
    fold,
    rebuild,
    substitute,
    variables,
)


def rules(clause: Clause, schema: Schema) -> Iterator[asp.Rule]:
    inner = [asp.Element((a.target or 0,), a.body) for a in clause.aggregates]
    written = walk.named([*map(asp.Literal, clause.heads), clause.bodies, inner])
    for head, body in product(clause.heads, clause.bodies):
        for rule in _Lowering(clause, written).rules(asp.Literal(head), body):
            yield _typed(rule, Sorts(schema, clause.span))


def closure(relation: asp.Relation) -> Iterator[asp.Rule]:
    """The rules that make a relation an equivalence. Reflexivity follows from these two."""
    xy, yx, yz, xz = (
        asp.Literal(Fn(relation.name, tuple(map(Var, pair)))) for pair in ("xy", "yx", "yz", "xz")
    )
    yield asp.Rule(yx, (xy,), span=relation.span)
    yield asp.Rule(xz, (xy, yz), span=relation.span)


def _same(term: Term) -> Term:
    return term


def _is_open(term: Compound) -> bool:
    return not term.ground


def _typed(rule: asp.Rule, sorts: Sorts) -> asp.Rule:
    """Check the rule. Then its casts can go, and a `+` of symbols becomes `cat`."""
    sorts.check(rule)

    def settled(term: Compound, args: list[Term]) -> Term:
        match Op("cat", tuple(args)) if sorts.joins_symbols(term) else rebuild(term, args):
            case Op("as", (inner, _)):
                return inner
            case Op("cat", (str(left), str(right))):
                return left + right
            case other:
                return other

    return walk.map_terms(rule, lambda term: fold(term, _same, settled, _is_open))


def _grounded(body: Iterable[asp.Simple], given: Iterable[Var]) -> set[Var]:
    """The variables that atoms and equations bind."""
    bound, equations = set(given), []
    for part in body:
        if isinstance(part, asp.Literal) and not part.negations:
            bound.update(matched_variables(*part.atom.args))
        elif isinstance(part, asp.Comparison) and part.guards[0].operator == "=":
            equations += [(part.left, part.guards[0].term), (part.guards[0].term, part.left)]
    size = -1
    while size < len(bound):
        size = len(bound)
        for pattern, value in equations:
            if bound.issuperset(variables(value)):
                bound.update(matched_variables(pattern))
    return bound


class _Lowering:
    def __init__(self, clause: Clause, written: Iterable[Var]) -> None:
        self._clause = clause
        self._fresh = Variables(written).fresh
        self._claimed: set[Var] = set()

    def _local(self, variable: Var) -> Var:
        """The variable's own name, the first time that a scope asks for it."""
        if variable in self._claimed:
            return self._fresh(variable.name)
        self._claimed.add(variable)
        return variable

    def rules(self, head: asp.Literal, body: Conjunction) -> Iterator[asp.Rule]:
        results: dict[Term, Var] = {}
        rest = []
        for part in body:
            match part:
                case asp.Comparison(Var() as v, (asp.Guard("=", Op("aggregate") as term),)) if (
                    v != WILDCARD and v not in self._inside(term)
                ):
                    results[term] = v
                case _:
                    rest.append(part)

        def named(term: Compound, args: list[Term]) -> Term:
            if isinstance(term, Op) and term.name == "aggregate":
                return results.setdefault(term, self._fresh("n"))
            return rebuild(term, args)

        outside = walk.map_terms((head, *rest), lambda term: fold(term, _same, named, _is_open))
        outer = {*walk.named(outside), *results.values()}
        self._claimed |= outer
        bound = _grounded(outside[1:], results.values())
        made: list[asp.BodyLiteral] = []
        witnessed: set[Var] = set()
        for mark, result in results.items():
            aggregate = self._aggregate(mark)
            parts, copy, witnesses = self._lower(aggregate, result, body, outer, bound)
            if witnesses & witnessed:
                raise unsupported("a witness that two aggregates share", aggregate.span)
            witnessed |= witnesses
            made += parts
            outside += copy
        for first, *others in self._expand(outside):
            yield asp.Rule(first, (*others, *made), span=self._clause.span)

    def _aggregate(self, term: Term) -> Aggregate:
        assert isinstance(term, Op) and isinstance(term.args[0], int)
        return self._clause.aggregates[term.args[0]]

    def _inside(self, term: Term) -> dict[Var, None]:
        return walk.named(self._aggregate(term).body)

    def _lower(
        self, aggregate: Aggregate, result: Var, rest: Conjunction, outer: set[Var], bound: set[Var]
    ) -> tuple[list[asp.BodyLiteral], Conjunction, set[Var]]:
        """The aggregate, a copy of its body that finds its witnesses, and those."""
        function, target, body, span = aggregate
        # A variable of the target hides one outside, unless it is part of a term and a witness.
        targets = () if target is None else variables(target)
        hiding = {v for v in targets if v == target or v in bound}
        mentioned = walk.named(asp.Element((target or 0,), body))
        shared = {v for v in mentioned if v in outer and v not in hiding}
        witnesses = (shared - bound) & _grounded(body, shared & bound)
        if witnesses and function in ("count", "sum"):
            name = min(v.name for v in witnesses)
            raise InputError(f"{name} is bound only inside {function}, which has no witness", span)
        inner = {v: self._local(v) for v in mentioned if v not in shared - witnesses}
        condition = walk.substituted(body, inner)
        if function in ("count", "sum"):
            condition = told_apart(condition, rest, shared, lambda: self._fresh("any"))
        weight = asp.Literal(Fn("", () if target is None else (substitute(target, inner),)))
        elements = []
        for first, *way in self._expand((weight, *condition)):
            assert isinstance(first, asp.Literal)
            terms = first.atom.args
            if function in ("count", "sum"):
                terms += tuple(v for v in walk.named(way) if v not in shared and v not in terms)
            elements.append(asp.Element(terms or (0,), tuple(way)))
        made: list[asp.BodyLiteral] = [
            asp.Aggregate(function, tuple(elements), (asp.Guard("=", result),))
        ]
        if function in ("min", "max"):
            made.append(compare(result, "!=", SUPREMUM if function == "min" else INFIMUM))
        if not witnesses or target is None:
            return made, (), set()
        apart = {v: result if v == target else self._local(v) for v in inner if v not in shared}
        copy = body if isinstance(target, Var) else (*body, compare(WILDCARD, "=", target))
        copy = walk.substituted(copy, apart)
        if not isinstance(target, Var):
            copy = (*copy[:-1], compare(result, "=", substitute(target, apart)))
        return made, copy, witnesses

    def _expand(self, parts: Conjunction) -> Iterator[Conjunction]:
        """Replace the functors that ASP lacks. The first part stays first."""
        if is_pattern(*walk.terms(parts)):
            yield parts
            return
        choices: list[list[Conjunction]] = []
        unnamed = Var("")

        def node(term: Compound, args: list[Term]) -> Term:
            made = rebuild(term, args)
            if cases(made, unnamed) is None:
                return made
            value = self._fresh("v")
            choices.append(list(decided(cases(made, value) or [])))
            return value

        def lowered(term: Term) -> Term:
            return fold(term, _same, node, _is_open)

        for part in parts:
            match part:
                case asp.Comparison(Var() as v, (asp.Guard("=", Op(_, args) as term),)) if (
                    v != WILDCARD and cases(term, v)
                ):
                    ways = cases(rebuild(term, map(lowered, args)), v) or []
                    choices.append(list(decided(ways)))
                case _:
                    made = [(walk.map_terms(part, lowered),)]
                    choices.insert(0 if part is parts[0] else len(choices), list(made))
        if prod(map(len, choices)) > MOST_ALTERNATIVES:
            raise too_many(self._clause.span)
        yield from (tuple(chain.from_iterable(way)) for way in product(*choices))
