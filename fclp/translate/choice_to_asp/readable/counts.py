"""Write a counter as `#count`, and a constraint on the count of a choice as its bound.

reach(T,1) :- p(T).
reach(U,S+1) :- reach(T,S), S < 2, p(U), T < U.
enough :- reach(_,S), S >= 2.                         enough   is   2 <= #count { T : p(T) }
"""

from dataclasses import replace
from typing import NamedTuple

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables, compare, holds
from fclp.asp.walk import Predicate, is_pattern, predicate
from fclp.terms import WILDCARD, Compound, Fn, Op, Term, is_ground, substitute, variables
from fclp.translate.choice_to_asp.readable import inlining, queries
from fclp.translate.choice_to_asp.readable.draft import Draft


class _Counter(NamedTuple):
    members: Predicate
    cap: asp.Guard
    """What a count must satisfy to be extended."""


def restore_counts(draft: Draft) -> None:
    counters = {name: found for name in draft.helpers if (found := _counter(draft, name))}
    for helper in draft.helpers if counters else ():
        _threshold(draft, helper, counters)
    for name, counter in counters.items():
        draft.drop_unread(name, counter.members)
    for position, rule in draft.rules(draft.statements if counters else ()).items():
        _bound(draft, position, rule)


def _guard(part: asp.BodyLiteral, subject: Term) -> asp.Guard | None:
    """What a comparison says of the subject, on whichever side that stands."""
    match part:
        case asp.Comparison(left, [asp.Guard(operator, right)], False) if operator[0] in "<>":
            if left == subject:
                return asp.Guard(operator, right)
            if right == subject:
                return asp.Guard(asp.MIRRORED[operator], left)
    return None


def _counter(draft: Draft, name: Predicate) -> _Counter | None:
    match [draft.statements[position] for position in sorted(draft.writers[name])]:
        case [
            asp.Rule(asp.Literal(Fn(_, [*key, t, 1])), [asp.Literal(first, 0)]),
            asp.Rule(asp.Literal(Fn(_, [*_, u, Op("+", [s, 1])])), [_, test, *_]) as step,
        ] if queries.are_distinct(*key, t, u, s) and first.args == (*key, t):
            cap = _guard(test, s)
            expected = asp.Rule(
                holds(name[0], *key, u, Op("+", (s, 1))),
                (
                    holds(name[0], *key, t, s),
                    test,
                    holds(first.name, *key, u),
                    compare(t, "<", u),
                ),
            )
            if step == expected and cap and cap.operator[0] == "<" and is_ground(cap.term):
                return _Counter(predicate(first), cap)
    return None


def _threshold(draft: Draft, helper: Predicate, counters: dict[Predicate, _Counter]) -> None:
    """A counter starts at 1, so a bound that 0 may meet has a second rule, for that case."""
    definitions, uses = inlining.definitions(draft, helper), inlining.uses(draft, helper)
    match definitions:
        case [(params, [asp.Literal(Compound(_, [*key, any_, s]) as atom, 0), test]), *zero] if (
            uses and tuple(key) == params and any_ == WILDCARD and queries.are_distinct(*key, s)
        ):
            counter, guard = counters.get(predicate(atom)), _guard(test, s)
        case _:
            return
    if not (uses and counter and guard and guard.operator[0] == ">"):
        return
    cap, context = counter.cap, None
    if isinstance(guard.term, int) and isinstance(cap.term, int) and not zero:
        if not 1 <= guard.term + (guard.operator == ">") <= cap.term + (cap.operator == "<="):
            return
    elif guard.term == cap.term and (guard.operator == ">=" or cap.operator == "<="):
        if len(zero) != 1 or not zero[0][1] or _guard(zero[0][1][-1], 0) != guard:
            return
        context = zero[0][0], zero[0][1][:-1]
    else:
        return
    rewritten = {}
    for position, clause in uses.items():
        body = list(clause.body)
        for index, use in inlining.occurrences(clause, helper):
            others = (*body[:index], *body[index + 1 :])
            safe = queries.bound(others).issuperset(variables(use.atom)) and is_pattern(use.atom)
            if not safe or (context and inlining.instantiate(context, use, clause)):
                return
            elements = _elements(draft, counter.members, use, clause)
            body[index] = asp.Aggregate("count", elements, (guard,), use.negations)
            if use.negations == 1 and isinstance(clause, asp.Rule) and clause.head == asp.FALSUM:
                below = asp.Guard(asp.OPPOSITE[guard.operator], guard.term)
                body[index] = asp.Aggregate("count", elements, (below,))
        rewritten[position] = replace(clause, body=tuple(body))
    for position, clause in rewritten.items():
        draft.put(position, clause)
    draft.drop(*draft.writers[helper])


def _elements(
    draft: Draft, members: Predicate, use: asp.Literal, clause: asp.Clause
) -> tuple[asp.Element, ...]:
    """The rules of the members where those are a helper, and else the members themselves."""
    taken = queries.clause_variables(clause)
    found = []
    for rule in draft.rules(draft.writers[members] if members in draft.helpers else ()).values():
        if isinstance(rule.head, asp.Literal) and queries.is_condition(rule.body):
            *key, value = rule.head.atom.args
            if queries.are_distinct(*key) and members not in queries.read(rule):
                binding = inlining.apart(tuple(key), rule.body, use, taken)
                renamed = (walk.substituted(part, binding) for part in rule.body)
                condition = tuple(part for part in renamed if part not in clause.body)
                found.append(asp.Element((substitute(value, binding),), condition))
    if found and len(found) == len(draft.writers[members]):
        return tuple(found)
    member = Variables(taken).fresh("T")
    return (asp.Element((member,), (asp.Literal(Fn(members[0], (*use.atom.args, member))),)),)


def _bound(draft: Draft, position: int, rule: asp.Rule) -> None:
    match rule:
        case asp.Rule(asp.FALSUM, [*rest, asp.Aggregate("count", [element], [guard], 0)]):
            outer, condition = tuple(rest), set(element.condition)
        case _:
            return
    key = queries.free(*outer)
    for literal in element.condition:
        if not isinstance(literal, asp.Literal) or literal.negations:
            continue
        counts_atoms = queries.named(literal.atom) - key == queries.named(*element.terms) - key
        if not (counts_atoms and is_pattern(literal.atom, *element.terms)):
            continue
        for at, choice in draft.rules(draft.writers[predicate(literal.atom)]).items():
            head = choice.head
            if not (isinstance(head, asp.Braces) and queries.is_condition(choice.body)):
                continue
            first, *more = head.elements
            fits = set(choice.body) == set(outer) if head.guards else set(outer) <= set(choice.body)
            inner = (*first.condition, *(part for part in choice.body if part not in outer))
            same = not more and first.literal == literal and {*inner, literal} == condition
            if fits and same and len(head.guards) < 2:
                bound = asp.Guard(asp.OPPOSITE[guard.operator], guard.term)
                guards = sorted((*head.guards, bound), key=lambda g: g.operator[0] == "<")
                braces = asp.Braces((asp.Conditional(literal, inner),), tuple(guards))
                draft.put(at, asp.Rule(braces, outer, span=choice.span))
                draft.drop(position)
                return
