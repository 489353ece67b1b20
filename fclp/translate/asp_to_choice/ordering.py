"""Put a body in an order in which each premise finds bound what it needs.

q(X) :- p(2*X+3).      is      q(X) :- p(V), (V-3)\\2 = 0, X = (V-3)/2.
"""

from collections import Counter
from collections.abc import Iterable, Set
from functools import partial
from typing import NamedTuple

from fclp.asp import syntax as asp
from fclp.asp.build import Variables, compare, holds, name_wildcards, sides
from fclp.terms import WILDCARD, Compound, Op, Term, Var, fold, rebuild, variables
from fclp.translate.asp_to_choice.clauses import (
    TEST,
    VALUE,
    Conjunction,
    Plain,
    is_aggregate,
    row_of,
)
from fclp.translate.asp_to_choice.constants import value_of
from fclp.translate.asp_to_choice.expansion import is_interval


class Ordered(NamedTuple):
    body: Conjunction
    bound: set[Var]
    stuck: Conjunction
    """What could not be placed, since nothing binds its variables."""


def order(body: Iterable[Plain], fresh: Variables) -> Ordered:
    """Keep the source's order as far as binding allows."""
    waiting = list(dict.fromkeys(body))
    placed: list[Plain] = []
    bound: set[Var] = set()
    while waiting:
        ready = next((at for at, part in enumerate(waiting) if _is_ready(part, bound)), None)
        if ready is None:
            ready = next((at for at, part in enumerate(waiting) if _counts(part, bound)), None)
        if ready is not None:
            placed.append(waiting.pop(ready))
            bound.update(v for v in variables(*row_of(placed[-1])) if v != WILDCARD)
        elif not (_split(waiting, bound, fresh) or _solve(waiting, bound) or _box(waiting, bound)):
            break
    return Ordered(tuple(placed), bound, tuple(waiting))


def _known(term: Term, bound: Set[Var]) -> bool:
    return all(variable in bound for variable in variables(term))


def _operations(term: Term) -> list[Op]:
    """The outermost operations in a term."""
    found, stack = [], [term]
    while stack:
        if isinstance(top := stack.pop(), Op):
            found.append(top)
        elif isinstance(top, Compound) and not top.ground:
            stack += top.args
    return found


def _matchable(term: Term, bound: Set[Var]) -> bool:
    return all(_known(operation, bound) for operation in _operations(term))


def _is_ready(literal: Plain, bound: Set[Var]) -> bool:
    row = row_of(literal)
    if not all(_matchable(term, bound) for term in row):
        return False
    if is_aggregate(literal):
        inputs = row[:-1] if is_aggregate(literal, VALUE) else row
        return all(_known(term, bound) for term in inputs)
    if isinstance(literal, asp.Literal):
        return not literal.negations or all(v in bound or v == WILDCARD for v in variables(*row))
    left, operator, right = sides(literal)
    if operator == "=" and not is_interval(right):
        return _known(left, bound) or _known(right, bound)
    return _known(left, bound) and _known(right, bound)


def _counts(literal: Plain, bound: Set[Var]) -> bool:
    """Whether this is an interval that can give its variable each value."""
    is_comparison = isinstance(literal, asp.Comparison)
    return is_comparison and is_interval(right := row_of(literal)[1]) and _known(right, bound)


def _split(waiting: list[Plain], bound: Set[Var], fresh: Variables) -> bool:
    """Match a new variable where arithmetic cannot be done yet, and equate the two later."""
    equations: list[Plain] = []

    def leaf(part: Term) -> Term:
        if not isinstance(part, Op) or _known(part, bound):
            return part
        variable = fresh.fresh("V")
        equations.append(compare(variable, "=", name_wildcards(part, partial(fresh.fresh, "A"))))
        return variable

    def opened(term: Term) -> Term:
        return fold(term, leaf, rebuild, lambda t: not t.ground and not isinstance(t, Op))

    for at, literal in enumerate(waiting):
        if isinstance(literal, asp.Literal):
            if not (literal.negations or is_aggregate(literal)):
                waiting[at] = holds(literal.atom.name, *map(opened, literal.atom.args))
        elif sides(literal)[1] == "=":
            for known, pattern in (row_of(literal), row_of(literal)[::-1]):
                if _known(known, bound) and not isinstance(pattern, Op):
                    waiting[at] = compare(opened(pattern), "=", known)
        if equations:
            waiting[at + 1 : at + 1] = equations
            return True
    return False


def _solve(waiting: list[Plain], bound: Set[Var]) -> bool:
    for at, literal in enumerate(waiting):
        if isinstance(literal, asp.Comparison) and sides(literal)[1] == "=":
            for known, term in (row_of(literal), row_of(literal)[::-1]):
                if _known(known, bound) and (solved := _isolate(term, known, bound)):
                    waiting[at : at + 1] = solved
                    return True
    return False


def _isolate(term: Term, value: Term, bound: Set[Var]) -> list[Plain] | None:
    """Undo the operations around the one unknown variable of a linear term."""
    tests: list[Plain] = []
    if not isinstance(term, Op):
        return None
    while isinstance(term, Op):
        unknown = [at for at, arg in enumerate(term.args) if not _known(arg, bound)]
        if len(unknown) != 1:
            return None
        at = unknown[0]
        other = term.args[at - 1]
        match term.name, len(term.args):
            case "-", 1:
                value = Op("-", (value,))
            case "+", _:
                value = Op("-", (value, other))
            case "-", _:
                value = Op("-", (other, value)) if at else Op("+", (value, other))
            case "*", _ if isinstance(factor := value_of(other), int) and factor:
                tests.append(compare(Op("\\", (value, other)), "=", 0))
                value = Op("/", (value, other))
            case _:
                return None
        term = term.args[at]
    return [*tests, compare(term, "=", value)] if isinstance(term, Var) else None


def _box(waiting: list[Plain], bound: Set[Var]) -> bool:
    """A variable between two integers ranges over them, as in `1 < X < 5`."""
    ends: dict[tuple[Var, str], Term] = {}
    for literal in waiting:
        if isinstance(literal, asp.Comparison) and (operator := sides(literal)[1])[0] in "<>":
            low, high = row_of(literal)[:: 1 if operator[0] == "<" else -1]
            for variable, end, side in ((high, low, "low"), (low, high, "high")):
                if isinstance(variable, Var) and isinstance(value_of(end), int):
                    ends[variable, side] = end
    for variable, _ in ends:
        boxed = (variable, "low") in ends and (variable, "high") in ends
        if boxed and variable not in bound and variable != WILDCARD:
            interval = Op("..", (ends[variable, "low"], ends[variable, "high"]))
            waiting.append(compare(variable, "=", interval))
            return True
    return False


def binders(body: Conjunction, wanted: Iterable[Var], with_tests: bool = False) -> Conjunction:
    """A few premises of an ordered body that bind the variables, and that the body implies."""
    needed = set(wanted) - {WILDCARD}
    positive = [p for p in body if not (isinstance(p, asp.Literal) and p.negations)]
    positive = [part for part in positive if not is_aggregate(part, TEST)]
    mentions = [set(variables(*row_of(part))) - {WILDCARD} for part in positive]
    first = {v: at for at, found in reversed(list(enumerate(mentions))) for v in found}
    chosen: set[int] = set()
    for at, part in enumerate(positive):
        is_atom = isinstance(part, asp.Literal) and not any(map(_operations, row_of(part)))
        if needed and is_atom and not is_aggregate(part) and needed <= mentions[at]:
            chosen = {at}
            break
    else:
        for at in reversed(range(len(positive))):
            if any(first[variable] == at for variable in needed & mentions[at]):
                chosen.add(at)
                needed |= mentions[at]
    if with_tests and chosen:
        known = set().union(*(mentions[at] for at in chosen))
        later = range(max(chosen), len(positive))
        chosen.update(at for at in later if mentions[at] and mentions[at] <= known)
    return tuple(positive[at] for at in sorted(chosen))


def lone_variables(terms: Iterable[Term]) -> dict[Var, Term]:
    """Maps each variable that occurs once to the wildcard."""
    return {v: WILDCARD for v, count in Counter(variables(*terms)).items() if count == 1}
