"""Stratified ASP as plain rules: no constants, pools, conditions, braces or bounds."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce
from itertools import product
from typing import Any

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables, compare, holds, is_true, name_wildcards, sides
from fclp.asp.safety import settle
from fclp.asp.symbols import LARGEST, SMALLEST
from fclp.asp.walk import is_pattern
from fclp.errors import InputError
from fclp.notes import note
from fclp.terms import (
    INFIMUM,
    SUPREMUM,
    UNIT,
    WILDCARD,
    Fn,
    Op,
    Row,
    Term,
    Var,
    subterms,
    variables,
)
from fclp.translate.asp_to_choice import aggregates, expansion
from fclp.translate.asp_to_choice.clauses import Conjunction, Plain
from fclp.translate.asp_to_choice.constants import Constants, is_never_defined, value_of
from fclp.translate.asp_to_choice.ordering import binders, order
from fclp.translate.asp_to_choice.scope import Case
from fclp.translate.to_datalog import relations
from fclp.translate.to_datalog.relations import Fresh, Statements

INTEGER = "integer"
"""`integer(X) = 0` is the test that X is an integer. It is an operator."""
_AGGREGATE = "aggregate"
"""An operator over an aggregate's number and keys, which stands for it while a body is ordered."""
_LACKS = {asp.Weak: "costs", asp.ProjectAtom: "projection", asp.Edge: "#edge"}
_HINT = "asp and dusa can hold this"


def admit(statements: Statements) -> list[asp.Statement]:
    """Refuse the statements that choose or that Datalog lacks, and replace constants by values.

    >>> show(admit(asp_program("#const n = 2. p(n). not q :- p(1).").statements))
    p(2).
    :- p(1), not not q.
    """
    constants = Constants(statements)

    def resolve(term: Term) -> Term:
        return value_of(constants.resolve(term))

    found: list[asp.Statement] = []
    for s in statements:
        match s:
            case asp.Rule(asp.Braces() | asp.Aggregate() | asp.Disjunction()):
                raise InputError("this rule makes a choice, which Datalog cannot", s.span, _HINT)
            case asp.External(_, _, value) if value is not Fn("false"):
                raise InputError("Datalog has no #external", s.span, _HINT)
            case asp.Weak() | asp.ProjectAtom() | asp.Edge():
                raise InputError(f"Datalog has no {_LACKS[type(s)]}", s.span, _HINT)
            case asp.Declaration("project"):
                raise InputError("Datalog has no projection", s.span, _HINT)
            case asp.Heuristic() | asp.External():
                note("this statement does not change the model, and is left out", s.span)
            case asp.Rule(head, body) if not isinstance(head, asp.Literal) or head.negations:
                assert isinstance(head, asp.Simple)
                if head != asp.FALSUM:
                    if not is_pattern(*walk.terms(head)):
                        raise InputError("Datalog has only atoms for heads", s.span, _HINT)
                    body += (expansion.opposite(head),)
                found.append(walk.map_terms(asp.Rule(asp.FALSUM, body, span=s.span), resolve))
            case asp.Facts(_, rows) if constants.values:
                found.append(replace(s, rows=tuple(tuple(map(resolve, row)) for row in rows)))
            case asp.Rule() | asp.ShowTerm():
                found.append(walk.map_terms(s, resolve))
            case _ if not isinstance(s, asp.Const):
                found.append(s)
    for s in found:
        if any(isinstance(t, int) and not SMALLEST <= t <= LARGEST for t in relations.all_terms(s)):
            raise InputError("an integer here does not fit in Datalog's 32 bits", s.span)
    return found


def plain_rules(statements: Statements, fresh: Fresh) -> Iterator[asp.Statement]:
    """A condition becomes a helper that finds a counterexample, and a bound a comparison.

    >>> given = asp_program("a :- p(X) : d(X). b :- 2 { p(X) }.").statements
    >>> show(plain_rules(given, Fresh(given)))
    a :- not a_fails.
    a_fails :- d(X), not p(X).
    b :- #count { X : p(X) } = N, N >= 2.
    """
    for statement in statements:
        if not isinstance(statement, asp.Rule):
            yield statement
            continue
        try:
            made = dict.fromkeys(_Rule(statement, fresh).rules())
        except InputError as error:
            raise InputError(error.message, error.span or statement.span, error.help) from None
        yield from (replace(rule, span=statement.span) for rule in made)


def _checked(literal: asp.Simple) -> asp.Simple:
    """Recognise `#inf < X < ()` as the test for an integer, before chains are taken apart."""
    match literal:
        case asp.Comparison(low, [asp.Guard("<", term), asp.Guard("<", high)], False) if (
            low is INFIMUM and high is UNIT
        ):
            return compare(Op(INTEGER, (term,)), "=", 0)
        case asp.Comparison(_, [_, _, *_], True) if any(
            map(is_never_defined, subterms(*walk.terms(literal)))
        ):
            raise InputError("this negated chain has an operation that is never defined")
    return literal


def _tidied(way: Conjunction) -> Conjunction | None:
    """Simplify a conjunction, to None if it cannot hold. With strata, `not not a` is `a`."""
    found: list[Plain] = []
    for part in way:
        match part:
            case asp.Literal(atom, 2):
                found.append(asp.Literal(atom))
            case asp.Comparison(int(a), [asp.Guard(operator, int(b))]):
                if not is_true(a, operator, b):
                    return None
            case asp.Comparison(int(a), [asp.Guard(operator, term)]) if operator != "=":
                found.append(compare(term, asp.MIRRORED[operator], a))
            case _:
                found.append(part)
    return tuple(found)


class _Rule:
    def __init__(self, rule: asp.Rule, names: Fresh) -> None:
        assert isinstance(rule.head, asp.Literal)
        self._atom, self._body, self._names = rule.head.atom, rule.body, names
        self._stem = walk.choices(self._atom)[0].name
        self._fresh = Variables(walk.named(rule))
        self._simple = [p for p in rule.body if isinstance(p, asp.Simple)]
        self._nested = [p for p in rule.body if not isinstance(p, asp.Simple)]
        guards = [p.guards for p in self._nested if not isinstance(p, asp.Conditional)]
        self._outer = walk.named((rule.head, *self._simple, *guards))
        self._locals: set[Var] = set()
        self._helpers: list[asp.Rule] = []
        self._aggregates: list[tuple[str, asp.Element]] = []

    def rules(self) -> Iterator[asp.Rule]:
        # A construct may need what another one assigns.
        placed, _ = settle(self._body, set(), self._outer.keys())
        rank = {part: at for at, part in enumerate(placed)}
        nested = sorted(
            self._nested, key=lambda p: (isinstance(p, asp.Conditional), rank.get(p, len(rank)))
        )
        for way in self._ways(self._simple):
            bodies = [way]
            for part in nested:
                bodies = [new for body in bodies for new in self._extend(body, part)]
            for body, (head, bindings) in product(bodies, expansion.atoms(self._atom, self._fresh)):
                yield self._finish(head, (*body, *bindings))
        yield from self._helpers

    def _ways(self, literals: Sequence[asp.Simple]) -> list[Conjunction]:
        ways = map(_tidied, expansion.conjunctions(map(_checked, literals), self._fresh))
        return [way for way in ways if way is not None]

    def _ordered(self, body: Conjunction, needed: Row) -> Conjunction:
        named = (
            walk.map_terms(p, lambda t: name_wildcards(t, partial(self._fresh.fresh, "A")))
            if isinstance(p, asp.Comparison)
            else p
            for p in body
        )
        ordered = order(named, self._fresh)
        for variable in (*walk.named(ordered.stuck), *variables(*needed)):
            if variable not in ordered.bound:
                raise InputError(f"the variable {variable.name} is unsafe: no atom binds it")
        if ordered.stuck:
            raise InputError("Datalog cannot match `_` inside arithmetic")
        return ordered.body

    def _finish(self, head: asp.Literal, body: Conjunction) -> asp.Rule:
        made: list[asp.BodyLiteral] = []
        for part in self._ordered(body, head.atom.args):
            match part:
                case asp.Comparison(result, [asp.Guard("=", Op("aggregate", [int(at), *_]))]):
                    function, element = self._aggregates[at]
                    made.append(asp.Aggregate(function, (element,), (asp.Guard("=", result),)))
                case _:
                    made.append(part)
        return asp.Rule(head, tuple(made))

    def _define(self, role: str, keys: Row, cases: Sequence[Case], body: Conjunction) -> str:
        name = self._names(f"{self._stem}_{role}")
        for row, condition in cases:
            alone = order(condition, self._fresh.copy())
            if alone.stuck or not alone.bound.issuperset(variables(*keys, *row)):
                context = order(body, self._fresh).body
                condition = (*binders(context, variables(*keys)), *condition)
            self._helpers.append(self._finish(holds(name, *keys, *row), condition))
        return name

    def _keys(self, node: object) -> Row:
        return tuple(variable for variable in walk.named(node) if variable in self._outer)

    def _conditional(self, part: asp.Conditional, body: Conjunction) -> asp.Literal:
        keys, terms = self._keys(part), list(walk.terms(part.literal))
        if any(map(is_never_defined, subterms(*terms))):
            raise InputError("this conditional literal has an operation that is never defined")
        inner = walk.named(part.condition)
        failure = expansion.opposite(part.literal)
        if not is_pattern(*terms) or not {*inner, *keys}.issuperset(variables(*terms)):
            # It may be undefined or have several cases, so its opposite need not hold if it fails.
            row = tuple(v for v in walk.named(part.literal) if v in inner and v not in keys)
            met = [(row, way) for way in self._ways((*part.condition, part.literal))]
            failure = holds(self._define("met", keys, met, body), *keys, *row, negations=1)
        cases: list[Case] = [((), way) for way in self._ways((*part.condition, failure))]
        return holds(self._define("fails", keys, cases, body), *keys, negations=1)

    def _extend(self, body: Conjunction, part: asp.BodyLiteral) -> Iterator[Conjunction]:
        if isinstance(part, asp.Conditional):
            yield (*body, self._conditional(part, body))
            return
        assert isinstance(part, asp.Aggregate | asp.Braces)
        function = part.function if isinstance(part, asp.Aggregate) else "count"
        keys, guards = self._keys(part.elements), part.guards
        values = [self._value(function, keys, cases, body) for cases in self._groups(part)]
        bound = order(body, self._fresh.copy()).bound
        match guards:
            case [asp.Guard("=", Var() as result)] if (
                len(values) == 1 and not part.negations and result not in (*bound, WILDCARD)
            ):
                results, guards = [result], ()
            case _:
                results = [self._fresh.fresh("N") for _ in values]
        if function in ("min", "max"):
            body = _without_empty_case(body, part, results)
        body += tuple(compare(r, "=", value) for r, value in zip(results, values, strict=True))
        terms: list[Term] = [*results]
        total = reduce(lambda a, b: Op("+", (a, b)), terms) if terms else 0
        tests = [asp.Comparison(total, (guard,), part.negations == 1) for guard in guards]
        for case in [[test] for test in tests] if part.negations == 1 else [tests]:
            yield from ((*body, *way) for way in self._ways(case))

    def _groups(self, part: asp.Aggregate | asp.Braces) -> list[list[Case]]:
        """The cases, in groups that have no tuple in common and one length each."""
        groups: dict[object, list[Case]] = defaultdict(list)
        function = part.function if isinstance(part, asp.Aggregate) else "count"
        copy: Any = part
        checked = (replace(e, condition=tuple(map(_checked, e.condition))) for e in copy.elements)
        for row, way in aggregates.members(replace(copy, elements=tuple(checked)), self._fresh):
            tests = [compare(weight, ">", 0) for weight in row[: function == "sum+"]]
            if (condition := _tidied((*way, *tests))) is None:
                continue
            if isinstance(part, asp.Braces):
                atom = row[0]
                assert isinstance(atom, Fn)
                groups[walk.predicate(atom), row[1:]].append((atom.args, condition))
            elif function == "count":
                groups[len(row)].append((row, condition))
            elif row and function in ("min", "max"):
                groups[1].append((row[:1], (*condition, *aggregates.defined(row[1:]))))
            elif row:
                groups[len(row)].append((row, condition))
        return list(groups.values())

    def _value(self, function: str, keys: Row, cases: list[Case], body: Conjunction) -> Term:
        """Soufflé ranges over matches and ASP over tuples. A helper makes them the same."""
        row, condition = cases[0]
        own = {v for v in walk.named(condition) if v not in self._outer}
        atoms = [p for p in condition if isinstance(p, asp.Literal) and not p.negations]
        direct = len(cases) == 1 and atoms and own >= set(variables(*row)) - set(keys)
        # In Soufflé, a variable of the target is local even if the rule has one of its name.
        direct = direct and (function == "count" or own.issuperset(variables(row[0])))
        direct = direct and own <= set(variables(*(a.atom for a in atoms)))
        # Soufflé has no place for the rest of a tuple, where an undefined term drops the match.
        direct = direct and is_pattern(*walk.terms(atoms), *row[function != "count" :])
        # It aborts on a record or a branch that an aggregate has to take apart.
        nested = (term for term in walk.terms(condition) if isinstance(term, Fn))
        direct = direct and all(term.ground for term in nested)
        tests = [p for p in condition if isinstance(p, asp.Comparison)]
        direct = direct and WILDCARD not in variables(*walk.terms(tests))
        # It copies any other body than a scan into a relation, where an atom must bind each key.
        used = [v for v in variables(*walk.terms(atoms)) if v != WILDCARD]
        scan = len(atoms) == 1 and len({*used}) == len(used)
        scan = scan and all(sides(test)[1] != "=" for test in tests)
        direct = direct and (scan or {*keys} <= {*used})
        # In the copy for a count it names each `_`, which is then ungrounded under a negation.
        if function == "count" and not scan:
            direct = direct and WILDCARD not in variables(*walk.terms(condition))
        if function not in ("min", "max"):
            direct = direct and own <= set(row) and WILDCARD not in variables(*walk.terms(atoms))
        if direct and own.isdisjoint(self._locals):
            self._locals |= own
        elif direct:
            apart: dict[Var, Term] = {v: self._fresh.fresh(v.name) for v in sorted(own, key=str)}
            element = walk.substituted(asp.Element(row, condition), apart)
            self._aggregates.append((function.rstrip("+"), element))
            return Op(_AGGREGATE, (len(self._aggregates) - 1, *keys))
        else:
            name = self._define("item", keys, cases, body)
            row = tuple(self._fresh.fresh("T") for _ in row)
            condition = (holds(name, *keys, *row),)
        self._aggregates.append((function.rstrip("+"), asp.Element(row, condition)))
        return Op(_AGGREGATE, (len(self._aggregates) - 1, *keys))


def _without_empty_case(
    body: Conjunction, part: asp.Aggregate | asp.Braces, results: list[Var]
) -> Conjunction:
    """In Datalog the minimum of nothing fails, so the rule must be one that fails for #sup."""
    least = isinstance(part, asp.Aggregate) and part.function == "min"
    end, strict = (SUPREMUM, "<") if least else (INFIMUM, ">")
    if results and not part.negations:
        equal = [guard.term for guard in part.guards if guard.operator == "="]
        excluding: list[tuple[Term, str, Term]] = []
        for term, operator in product(equal, ("!=", strict)):
            excluding += (term, operator, end), (end, asp.MIRRORED[operator], term)
        rest = tuple(p for p in body if isinstance(p, asp.Literal) or sides(p) not in excluding)
        # #inf and #sup are refused wherever they remain, so no variable can have them as a value.
        bound = order(body, Variables(walk.named(body))).bound
        if len(rest) < len(body) or any(
            g.operator in (strict, f"{strict}=", "=") and bound.issuperset(variables(g.term))
            for g in part.guards
        ):
            return rest
    hint = f"give its value to a variable N, and add `N != {end.name}`"
    raise InputError(f"this aggregate may be {end.name}, which Datalog lacks", help=hint)
