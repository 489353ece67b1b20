"""Write a walk over tuples as `#sum` or `#count`, and an unbeaten value as `#min` or `#max`.

item(#sup).   item(W) :- e(W).
beaten(W) :- item(W), item(V), W > V.      item(N), not beaten(N)   is   N = #min { W : e(W) }
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables, compare, holds
from fclp.asp.mentions import defines
from fclp.asp.walk import Predicate, is_pattern
from fclp.terms import INFIMUM, SUPREMUM, WILDCARD, Fn, Op, Row, Term, substitute, variables
from fclp.translate.choice_to_asp.readable import inlining, queries
from fclp.translate.choice_to_asp.readable.draft import Draft
from fclp.translate.choice_to_asp.readable.queries import Condition
from fclp.util.graphs import reachable


class _Case(NamedTuple):
    keys: Row
    terms: Row
    condition: Condition


class _Found(NamedTuple):
    function: str
    cases: list[_Case]
    context: _Case
    """Which keys have a value."""
    item: Predicate


def restore_totals(draft: Draft) -> None:
    for helper in draft.helpers:
        if found := _total(draft, helper):
            total, gap = found
            _replace(draft, helper, total)
            draft.drop_unread(helper, gap, total.item)
        elif extreme := _extreme(draft, helper):
            _replace(draft, helper, extreme)
            draft.drop_unread(helper, extreme.item)


def _less(left: Term, right: Term) -> asp.Comparison:
    return compare(left, "<", right)


def _rules(draft: Draft, name: Predicate) -> Iterator[asp.Statement]:
    for position in sorted(draft.writers[name]):
        if isinstance(statement := draft.statements[position], asp.Facts):
            yield from (asp.Rule(holds(name[0], *row)) for row in statement.rows)
        else:
            yield statement


def _says(rule: asp.Statement, head: asp.Literal, *body: asp.BodyLiteral) -> bool:
    def upward(part: asp.BodyLiteral) -> asp.BodyLiteral:
        match part:
            case asp.Comparison(left, [asp.Guard(">", right)], False):
                return _less(right, left)
        return part

    return isinstance(rule, asp.Rule) and (rule.head, {*map(upward, rule.body)}) == (head, {*body})


def _cases(draft: Draft, item: Predicate, width: int) -> list[_Case]:
    """All its rules, or none unless each has a plain body and distinct variables for keys."""
    found = []
    for rule in _rules(draft, item):
        match rule:
            case asp.Rule(asp.Literal(Fn(_, args)), body) if (
                queries.is_condition(body)
                and queries.are_distinct(*args[:-width])
                and not queries.has_interval(*args)
            ):
                found.append(_Case(args[:-width], args[-width:], body))
            case _:
                return []
    return found if item not in draft.inputs else []


def _total(draft: Draft, total: Predicate) -> tuple[_Found, Predicate] | None:
    match list(_rules(draft, total)):
        case [
            asp.Rule(_, [asp.Literal(Fn(item, _), 0)]) as start,
            asp.Rule(
                asp.Literal(Fn(_, [*keys, u, Op("+", [s, w])])),
                [asp.Literal(Fn(_, [*_, t, _]), 0), *_, asp.Literal(Fn(gap, _), 1)],
            ) as step,
        ] if queries.are_distinct(*keys, t, u, s, w):
            name, gaps = total[0], (gap, total[1])
        case _:
            return None
    body = holds(name, *keys, t, s), holds(item, *keys, u, w), _less(t, u)
    no_gap = asp.Literal(Fn(gap, (*keys, t, u)), 1)
    if not (
        _says(start, holds(name, *keys, INFIMUM, 0), holds(item, *keys, INFIMUM, 0))
        and _says(step, holds(name, *keys, u, Op("+", (s, w))), *body, no_gap)
        and _is_gap(draft, gaps, item)
        and (item, total[1]) in draft.helpers
        and total[1] - 1 in draft.integers[item, total[1]]
    ):
        return None
    cases = _cases(draft, (item, total[1]), 2)
    match [case for case in cases if case.terms[0] in (INFIMUM, SUPREMUM)]:
        case [low, high] if low.terms == (INFIMUM, 0) and high == low._replace(terms=(SUPREMUM, 0)):
            cases = [case for case in cases if case not in (low, high)]
        case _:
            return None
    counts = all(case.terms[1] == 1 and _row(case.terms[0]) is not None for case in cases)
    members = []
    for case in cases:
        key, weight = case.terms
        row = (weight,) if key == weight else _row(key)
        if row is None or not (counts or key == weight or (row[1:] and row[0] == weight)):
            return None
        members.append(case._replace(terms=row))
    return _Found("count" if counts else "sum", members, low, (item, total[1])), gaps


def _row(term: Term) -> Row | None:
    return term.args if isinstance(term, Fn) and not term.name else None


def _is_gap(draft: Draft, gap: Predicate, item: str) -> bool:
    match list(_rules(draft, gap)):
        case [asp.Rule(asp.Literal(Fn(_, [*keys, t, u]) as head), body) as rule]:
            for v in queries.free(*body) - queries.named(head):
                members = (holds(item, *keys, x, WILDCARD) for x in (t, v, u))
                if _says(rule, asp.Literal(head), *members, _less(t, v), _less(v, u)):
                    return queries.are_distinct(*head.args)
    return False


def _extreme(draft: Draft, beaten: Predicate) -> _Found | None:
    match list(_rules(draft, beaten)):
        case [
            asp.Rule(
                asp.Literal(Fn(_, [*keys, w])) as head, [_, asp.Literal(Fn(item, [*_, v]), 0), _]
            ) as rule
        ] if queries.are_distinct(*keys, w, v):
            rivals = holds(item, *keys, w), holds(item, *keys, v)
        case _:
            return None
    cases = _cases(draft, (item, beaten[1]), 1)
    for function, test, end in ("min", _less(v, w), SUPREMUM), ("max", _less(w, v), INFIMUM):
        marks = [case for case in cases if case.terms == (end,)]
        if len(marks) == 1 and _says(rule, head, *rivals, test):
            rest = [case for case in cases if case not in marks]
            return _Found(function, rest, marks[0], (item, beaten[1]))
    return None


def _replace(draft: Draft, helper: Predicate, found: _Found) -> None:
    # The context may be recursive: it only says for which keys there is a value.
    conditions = [_bare(case, found.context).condition for case in found.cases]
    needed = reachable(draft.dependencies(), walk.predicates(conditions))
    for position in sorted(draft.readers[helper] - draft.writers[helper]):
        clause = draft.statements[position]
        if isinstance(clause, asp.Clause) and needed.isdisjoint(defines(clause)):
            for _, use in list(inlining.occurrences(clause, helper)):
                clause = _aggregated(clause, use, found)
            draft.put(position, clause)


def _aggregated(clause: asp.Clause, use: asp.Literal, found: _Found) -> asp.Clause:
    *keys, result = use.atom.args
    member = asp.Literal(Fn(found.item[0], use.atom.args))
    if found.function in ("min", "max"):
        fits = use.negations == 1 and member in clause.body and result != WILDCARD
        body = tuple(part for part in clause.body if part != member)
    else:
        fits, body = not use.negations and keys.pop() is SUPREMUM, clause.body
    if not (fits and use in body and is_pattern(use.atom)) or WILDCARD in variables(*keys):
        return clause
    taken = set(walk.named(clause))
    if result == WILDCARD:
        taken.add(result := Variables(taken).fresh("N"))
    others = tuple(part for part in body if part != use)

    def instance(case: _Case) -> asp.Element:
        binding = inlining.apart(case.keys, case.condition, holds("", *keys), taken)
        condition = (walk.substituted(part, binding) for part in case.condition)
        terms = tuple(substitute(term, binding) for term in case.terms)
        return asp.Element(terms, tuple(p for p in condition if not _is_said(p, others)))

    context = instance(found.context).condition
    if set(found.context.condition) <= set(others) and found.context.keys == tuple(keys):
        context = ()
    taken |= queries.free(*context)
    if not queries.bound((*others, *context)).issuperset(variables(*keys)):
        return clause
    guards = (asp.Guard("=", result),)
    aggregate = asp.Aggregate(
        found.function, tuple(instance(_bare(case, found.context)) for case in found.cases), guards
    )
    at = body.index(use)
    return replace(clause, body=(*body[:at], *context, aggregate, *body[at + 1 :]))


def _bare(case: _Case, context: _Case) -> _Case:
    """Without the context, which holds wherever the aggregate is, if it only binds the keys."""
    size = len(context.condition)
    rest = case.condition[size:]
    shared = queries.free(*context.condition) & (queries.free(*rest) | queries.named(*case.terms))
    same = (case.keys, case.condition[:size]) == (context.keys, context.condition)
    return case._replace(condition=rest) if same and shared <= set(case.keys) else case


def _is_said(part: asp.Simple, body: asp.Body) -> bool:
    return part in body and not queries.has_interval(*queries.terms(part))
