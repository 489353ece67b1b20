"""Aggregates, as alternatives of plain literals over helpers."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, product

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables, compare, holds, name_wildcards
from fclp.errors import Unliftable
from fclp.terms import INFIMUM, SUPREMUM, WILDCARD, Fn, Op, Row, Term, Var, is_ground, variables
from fclp.translate.asp_to_choice import counters, expansion
from fclp.translate.asp_to_choice.clauses import Conjunction, Plain
from fclp.translate.asp_to_choice.constants import CONSTANT
from fclp.translate.asp_to_choice.counters import Case, Scope


@dataclass(frozen=True)
class Members:
    """An aggregate without pools or intervals."""

    function: str
    cases: tuple[Case, ...]
    guards: tuple[asp.Guard, ...]
    negations: int = 0


@dataclass(frozen=True)
class Threshold:
    """That the value reaches a bound, or if strict passes it. For `#min`, it does so downwards."""

    bound: Term
    strict: bool
    negations: int


def members(aggregate: asp.Braces | asp.Aggregate, fresh: Variables) -> Iterator[Case]:
    """The tuples. Braces count literals, so there the atom is the tuple."""
    if isinstance(aggregate, asp.Aggregate):
        for element in aggregate.elements:
            literals = (*element.condition, *filter(None, [element.literal]))
            conditions = expansion.conjunctions(literals, fresh)
            for row, bindings in expansion.rows(element.terms, fresh):
                yield from ((row, (*condition, *bindings)) for condition in conditions)
        return
    for part in aggregate.elements:
        if not isinstance(literal := part.literal, asp.Literal):
            raise Unliftable("these braces count something that is no atom")
        conditions = expansion.conjunctions(part.condition, fresh)
        for plain, bindings in expansion.atoms(literal.atom, fresh):
            atom = key = plain.atom
            if not literal.negations:
                new = partial(fresh.fresh, "A")
                atom = key = Fn(atom.name, tuple(name_wildcards(arg, new) for arg in atom.args))
            elif WILDCARD in variables(atom):
                raise Unliftable("these braces count a negated atom with an anonymous variable")
            row = (key, literal.negations) if literal.negations else (key,)
            counted = asp.Literal(atom, literal.negations)
            yield from ((row, (*c, *bindings, counted)) for c in conditions)


def simplified(cases: Sequence[Case], outer: Set[Var]) -> list[Case]:
    """For a count: one term a case, without the parts that all tuples share."""
    rows = [row for row, _ in cases]
    shapes = {walk.predicate(r[0]) if len(r) == 1 and isinstance(r[0], Fn) else None for r in rows}
    if len(shapes) == 1 and None not in shapes:
        rows = [row[0].args for row in rows if isinstance(row[0], Fn)]
    if len(set(map(len, rows))) == 1:
        columns = zip(*rows, strict=True)
        kept = [c for c in columns if len(set(c)) > 1 or not (c[0] in outer or is_ground(c[0]))]
        rows = [tuple(column[at] for column in kept) for at in range(len(rows))]
    single = all(len(row) == 1 for row in rows)
    return [(r if single else (Fn("", r),), c) for r, (_, c) in zip(rows, cases, strict=True)]


def thresholds(aggregate: Members) -> list[list[Threshold]]:
    """The guards, as alternatives of conjunctions of thresholds."""
    ways: list[list[list[Threshold]]] = []
    for guard in aggregate.guards:
        operator = asp.MIRRORED[guard.operator] if aggregate.function == "min" else guard.operator
        reach, below = (Threshold(guard.term, False, negations) for negations in (0, 1))
        above, within = (Threshold(guard.term, True, negations) for negations in (0, 1))
        one = {">=": reach, ">": above, "<": below, "<=": within}.get(operator)
        ways.append(
            [[one]] if one else [[reach, within]] if operator == "=" else [[below], [above]]
        )
    if aggregate.negations == 1:
        # A guard fails when one threshold of its only way does, or with `!=` when both ways do.
        failed = [[[_negated(t) for t in way] for way in guard] for guard in ways]
        return [list(way) for guard in failed for way in product(*guard)]
    found = [list(chain.from_iterable(way)) for way in product(*ways)]
    if aggregate.negations:
        return [[_negated(_negated(t)) for t in way] for way in found]
    return found


def _negated(threshold: Threshold) -> Threshold:
    return replace(threshold, negations=threshold.negations % 2 + 1)


def least_count(aggregate: Members, threshold: Threshold) -> int | None:
    """How many members it takes, when that is a fixed number."""
    if aggregate.function == "count" and isinstance(threshold.bound, int):
        return threshold.bound + threshold.strict
    return None


def _weighted(aggregate: Members) -> list[Case]:
    """Each tuple with its weight. One whose weight does not count is left out."""
    found: list[Case] = []
    for row, condition in aggregate.cases:
        if aggregate.function == "count":
            found.append(((Fn("", row), 1), condition))
        elif row:
            weight, tests = row[0], []
            # An operation on two terms gives an integer or nothing. A constant may be anything.
            is_computed = isinstance(weight, Op) and weight.name != CONSTANT and weight.args[1:]
            if not (isinstance(weight, int) or is_computed):
                tests.append(compare(WILDCARD, "=", Op("+", (weight, 0))))
            if aggregate.function == "sum+":
                tests.append(compare(weight, ">", 0))
            key = Fn("", row) if row[1:] else weight
            found.append(((key, weight), (*condition, *tests)))
    return found


def by_value(aggregate: Members, scope: Scope, result: Var) -> Conjunction:
    """Bind the value. The members must not depend positively on the rule's head."""
    if aggregate.function in ("min", "max"):
        cases = [(row[:1], (*c, *defined(row[1:]))) for row, c in aggregate.cases if row]
        return counters.extreme(scope, cases, aggregate.function == "max", result)
    return (counters.total(scope, _weighted(aggregate), result),)


def defined(row: Row) -> list[Plain]:
    """Tests that fail where a term is undefined."""
    return [compare(WILDCARD, "=", t) for t in row if not (isinstance(t, Var) or is_ground(t))]


def by_comparison(aggregate: Members, scope: Scope) -> list[Conjunction]:
    """Compare the value with the guards."""
    result = scope.fresh.fresh("Sum")
    value = by_value(aggregate, scope, result)
    if aggregate.negations == 1:
        failures = (compare(result, asp.OPPOSITE[g.operator], g.term) for g in aggregate.guards)
        return [(*value, failure) for failure in failures]
    return [(*value, *(asp.Comparison(result, (guard,)) for guard in aggregate.guards))]


def has_signs(aggregate: Members) -> bool:
    """Whether this is a sum that may, by its own text, have a negative weight."""
    weights = (row[0] for row, _ in aggregate.cases if row)
    return aggregate.function == "sum" and not all(isinstance(w, int) and w >= 0 for w in weights)


def by_thresholds(
    aggregate: Members, scope: Scope, ways: list[list[Threshold]]
) -> list[Conjunction]:
    """Each threshold is a helper that only ever grows, so this stays right in a positive loop."""
    needed = list(dict.fromkeys((t.bound, t.strict) for way in ways for t in way))
    literals = {key: _reached(aggregate, scope, key, needed) for key in needed}
    found: list[Conjunction] = []
    for way in ways:
        # A count reaches 0 or less for certain.
        tests = [(literals[t.bound, t.strict], t.negations) for t in way]
        if not any(literal is None and negations == 1 for literal, negations in tests):
            found.append(tuple(asp.Literal(x.atom, n) for x, n in tests if x is not None))
    return found


def _cap(needed: list[tuple[Term, bool]]) -> asp.Guard | None:
    """What holds of a partial sum as long as some threshold needs more."""
    numbers = [bound + strict for bound, strict in needed if isinstance(bound, int)]
    if len(numbers) == len(needed):
        most = max(numbers)
        return asp.Guard("<=", most - 1) if (most - 1, True) in needed else asp.Guard("<", most)
    if len(bounds := {bound for bound, _ in needed}) == 1:
        return asp.Guard("<=" if any(strict for _, strict in needed) else "<", bounds.pop())
    return None


def _reached(
    aggregate: Members, scope: Scope, key: tuple[Term, bool], needed: list[tuple[Term, bool]]
) -> asp.Literal | None:
    bound, strict = key
    function, operator = aggregate.function, ">" if strict else ">="
    keys, role = scope.with_keys(bound), "over" if strict else "enough"
    if function in ("min", "max"):
        operator, empty = (
            (operator, INFIMUM) if function == "max" else (asp.MIRRORED[operator], SUPREMUM)
        )
        cases: list[Case] = [
            ((), (*condition, *defined(row[1:]), compare(row[0], operator, bound)))
            for row, condition in aggregate.cases
            if row
        ]
        if not strict and not isinstance(bound, int):
            cases.append(((), (compare(bound, "=", empty),)))
        about = f"some value of a #{function} is {operator} the bound."
        return holds(replace(scope, keys=keys).collect(role, cases, about), *keys)
    certain = isinstance(bound, int) and bound + strict <= 0
    if certain and not has_signs(aggregate):
        return None
    if function == "count":
        cases = simplified(aggregate.cases, set(variables(*scope.keys)))
        if isinstance(bound, int) and bound + strict == 1:
            some: list[Case] = [((), (*c, *defined(_parts(row[0])))) for row, c in cases]
            return holds(
                scope.collect("some", some, "at least one of the cases that a rule counts."), *keys
            )
    else:
        cases = _weighted(aggregate)
    items = scope.collect("item", cases, f"the tuples of a #{function}.")
    if has_signs(aggregate):
        weight = Var("W")
        member = holds(items, *[WILDCARD] * (len(scope.keys) + 1), weight)
        cause = "this rule is recursive through a sum that may not be monotone"
        scope.helpers.require_natural(weight, (member,), cause)
    if certain:
        return None
    cap = _cap(needed)
    sums = counters.partial_sums(scope, items, function != "count", cap)
    (s,) = scope.own("S", bound, *([cap.term] if cap else ()))
    shared = scope.with_keys(*([cap.term] if cap else ()))
    context = () if set(keys) <= set(shared) else scope.context(bound)
    body = (*context, holds(sums, *shared, WILDCARD, s), compare(s, operator, bound))
    rules: list[Case] = [(keys, body)]
    if not isinstance(bound, int):
        rules.append((keys, (*scope.context(bound), compare(0, operator, bound))))
    wish = f"{scope.stem}_{role}"
    if isinstance(bound, int):
        wish = f"{'over' if strict else 'at_least'}_{bound}_{scope.stem}"
    return holds(scope.helpers.define(wish, rules), *keys)


def _parts(term: Term) -> Row:
    return term.args if isinstance(term, Fn) else (term,)
