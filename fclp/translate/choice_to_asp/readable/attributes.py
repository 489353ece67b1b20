"""Write a chosen attribute as "exactly one".

    { p(X,Y) } :- d(X), e(Y).
    :- d(X), not p(X,_).              is      1 { p(X,Y) : e(Y) } 1 :- d(X).
    :- p(X,_), 2 { p(X,V) }.

The first constraint is a *guard*, and the second is the *limit*.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.walk import Predicate, is_pattern
from fclp.errors import Unliftable
from fclp.terms import WILDCARD, Fn, Row, Var
from fclp.translate.asp_to_choice.constants import Constants
from fclp.translate.asp_to_choice.exactly_one import Owner, Proofs
from fclp.translate.asp_to_choice.statements import resolved
from fclp.translate.choice_to_asp.readable import queries
from fclp.translate.choice_to_asp.readable.bounds import (
    AT_LEAST,
    AT_MOST,
    Single,
    fits,
    guards_of,
    limits_of,
    merged,
    put_instead,
)
from fclp.translate.choice_to_asp.readable.draft import Draft

_TRIES = 4


class _Pick(NamedTuple):
    """A rule with both bounds, the choices that it replaces, and the guards that it implies."""

    rule: asp.Rule
    choices: list[int]
    guards: list[int]


def restore_attributes(draft: Draft) -> None:
    """Bounds can replace the limit if they count every atom that any rule can make true.

    >>> text = "{ p(Y) } :- e(Y).  :- not p(_).  :- 2 { p(V) }.  p(Y) :- e(Y), f(Y)."
    >>> rewritten(restore_attributes, text)
    1 { p(Y) : e(Y) } 1.
    p(Y) :- e(Y), f(Y).
    """
    for name, limit in list(limits_of(draft)):
        picks = list(_picks(draft, name))
        whole = [pick for pick in picks if draft.writers[name] == {*pick.choices}]
        chosen = whole[:1] or _proved(draft, name, picks)
        if chosen:
            draft.drop(limit, *_own_guards(draft, name))
        for pick in chosen:
            draft.drop(*pick.guards)
            put_instead(draft, pick.choices, pick.rule)


def _picks(draft: Draft, name: Predicate) -> Iterator[_Pick]:
    """A closed choice lacks only its upper bound. Open ones go by a guard, the widest first."""
    offers: dict[Row, list[Single]] = {}
    for position, rule in draft.rules(draft.writers[name]).items():
        match head := rule.head:
            case asp.Braces([asp.Conditional(asp.Literal(atom), [])], []):
                if is_pattern(*(key := atom.args[:-1])):
                    offers.setdefault(key, []).append(Single(position, atom, rule.body))
            case asp.Braces(_, [guard]) if guard == AT_LEAST:
                bounded = replace(rule, head=replace(head, guards=(AT_LEAST, AT_MOST)))
                if any(owner.position == name[1] - 1 for owner in Owner.of(bounded)):
                    yield _Pick(bounded, [position], [])
    guards = {key: list(guards_of(draft, name, (*key, WILDCARD))) for key in offers}
    pairs = ((key, guard) for key in offers for guard in guards[key])
    for key, widest in sorted(pairs, key=lambda pair: len(pair[1].body)):
        choices: list[Single] = []
        for choice in offers[key]:
            repeats = any(_repeats(choice, earlier) for earlier in choices)
            if not repeats and fits(widest.body, queries.named(*key), [choice]):
                choices.append(choice)
        if choices:
            rule = merged(draft, choices, widest.body, AT_LEAST, AT_MOST)
            implied = [g.position for g in guards[key] if set(widest.body) <= set(g.body)]
            yield _Pick(rule, [choice.position for choice in choices], implied)


def _repeats(choice: Single, earlier: Single) -> bool:
    """Such a choice adds no candidate. It is what is left of another rule, which has bounds too."""
    mine, theirs = choice.atom.args[-1], earlier.atom.args[-1]
    key = queries.named(*choice.atom.args[:-1])
    if isinstance(mine, Var) and isinstance(theirs, Var) and key.isdisjoint((mine, theirs)):
        return {*earlier.body} <= {*walk.substituted(choice.body, {mine: theirs})}
    return mine == theirs and {*earlier.body} <= {*choice.body}


def _proved(draft: Draft, name: Predicate, picks: list[_Pick]) -> list[_Pick]:
    """The picks that the other rules keep to, by the proof that a conversion makes."""
    if not picks or name in draft.inputs:
        return []
    try:
        constants = Constants(draft.statements.values())
    except Unliftable:
        return []
    proofs = Proofs(resolved(list(draft.statements.values()), constants))
    offered: dict[Owner, _Pick] = {}
    for pick in picks:
        for owner in Owner.of(walk.map_terms(pick.rule, constants.resolve)):
            if owner.position == name[1] - 1:
                offered.setdefault(owner, pick)
    # A free choice and its own guard look like a pick too, so the first ones may be wrong.
    for first in range(min(len(offered), _TRIES)):
        owners, apart = proofs.owners(list(offered)[first:])
        replaced = [position for owner in owners for position in offered[owner].choices]
        if not owners or len(replaced) > len(set(replaced)):
            continue
        others = [draft.statements[n] for n in sorted(draft.writers[name].difference(replaced))]
        covered = proofs.cover(owners, resolved(others, constants))
        if covered is not None and draft.inputs.isdisjoint(apart | covered):
            return [offered[owner] for owner in owners]
    return []


def _own_guards(draft: Draft, name: Predicate) -> Iterator[int]:
    """The constraints that give an attribute a value wherever one choice offers one."""
    constraints = {
        frozenset(rule.body): position
        for position, rule in draft.rules(draft.readers[name]).items()
        if rule.head == asp.FALSUM
    }
    for rule in draft.rules(draft.writers[name]).values():
        match rule.head:
            case asp.Braces([asp.Conditional(asp.Literal(atom), [])], []):
                missing = asp.Literal(Fn(atom.name, (*atom.args[:-1], WILDCARD)), 1)
                if (body := frozenset((*rule.body, missing))) in constraints:
                    yield constraints[body]
