"""Write "at most one" and "at least one" as the bounds of a choice, or as a count.

    { p(X,Y) } :- d(X), e(Y).
    one(X,Y) :- d(X), e(Y), p(X,Y).           is     1 { p(X,Y) : e(Y) } 1 :- d(X).
    :- one(X,_), 2 { one(X,V) }.
    :- d(X), not one(X,_).

A *tally* is a predicate such as `one`, with a fact for each chosen atom under each key. Rules are
compared as they are written, so other names for the variables leave a program as it is.
"""

from collections import Counter
from collections.abc import Iterator, Sequence, Set
from itertools import combinations
from typing import NamedTuple

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.mentions import defines
from fclp.asp.walk import Predicate, is_pattern, predicate
from fclp.terms import WILDCARD, Compound, Fn, Row, Term, Var, variables
from fclp.translate.choice_to_asp.readable import queries
from fclp.translate.choice_to_asp.readable.draft import Draft
from fclp.translate.choice_to_asp.readable.queries import Condition

AT_LEAST, AT_MOST = asp.Guard(">=", 1), asp.Guard("<=", 1)


class Single(NamedTuple):
    """A rule or a choice with one atom in its head."""

    position: int
    atom: Compound
    body: asp.Body


class _Guard(NamedTuple):
    """A constraint that forbids `body` without a fact of a tally."""

    position: int
    body: asp.Body
    tally: Predicate


def restore_bounds(draft: Draft) -> None:
    limits = dict(limits_of(draft))
    helpers = set(draft.helpers)
    for name, position in limits.items():
        if name in helpers:
            _at_most_one(draft, name, position)
    for name in draft.helpers:
        if name not in limits and (tally := _rules(draft, name)):
            _bound_choices(draft, name, tally, None)
    for name, position in limits.items():
        if name in helpers and draft.readers[name] == {position}:
            _count(draft, name, position)


def limits_of(draft: Draft) -> Iterator[tuple[Predicate, int]]:
    """The constraints against two values, which nothing else is written like."""
    for position, rule in draft.rules(draft.statements).items():
        match rule:
            case asp.Rule(asp.FALSUM, [*_, asp.Braces([asp.Conditional(asp.Literal(atom))])]):
                yield predicate(atom), position


def _rules(draft: Draft, name: Predicate, choices: bool = False) -> list[Single]:
    """All that define the predicate, or none if one is of another kind."""
    found = [_rule(draft, position, choices) for position in sorted(draft.writers[name])]
    return [rule for rule in found if rule] if all(found) else []


def _rule(draft: Draft, position: int, choice: bool) -> Single | None:
    match draft.statements[position], choice:
        case (asp.Rule(asp.Literal(atom), body), False) | (
            asp.Rule(asp.Braces([asp.Conditional(asp.Literal(atom), [])], []), body),
            True,
        ) if queries.is_condition(body) and is_pattern(atom):
            return Single(position, atom, body)
    return None


def guards_of(draft: Draft, name: Predicate, args: Row) -> Iterator[_Guard]:
    missing = asp.Literal(Fn(name[0], args), 1)
    for position, rule in draft.rules(draft.readers[name]).items():
        body = tuple(part for part in rule.body if part != missing)
        if rule.head == asp.FALSUM and missing in rule.body:
            uses = Counter(variables(*queries.terms(*rule.body)))
            yield _Guard(position, tuple(p for p in body if not _always_holds(p, uses)), name)


def _always_holds(part: asp.BodyLiteral, uses: Counter[Var]) -> bool:
    match part:
        case asp.Comparison(Var() as v, [asp.Guard("=", Compound("..", (int(a), int(b))))], False):
            return a <= b and uses[v] == 1
    return False


def fits(outer: asp.Body, key: Set[Var], choices: Sequence[Single]) -> bool:
    """Whether each choice has this body, and conditions that share only the key with it."""
    for choice in choices:
        inner = tuple(part for part in choice.body if part not in outer)
        shared = queries.free(*outer) & (queries.free(*inner) | queries.named(choice.atom))
        if not (set(outer) <= set(choice.body) and shared <= key and queries.is_condition(inner)):
            return False
    return key <= queries.free(*outer) and not _expands(outer)


def _expands(body: asp.Body) -> bool:
    return any(isinstance(part, asp.Literal) and queries.has_interval(part.atom) for part in body)


def merged(
    draft: Draft, choices: Sequence[Single], outer: asp.Body, *guards: asp.Guard
) -> asp.Rule:
    elements = tuple(
        asp.Conditional(asp.Literal(atom), _inner(body, outer)) for _, atom, body in choices
    )
    return asp.Rule(
        asp.Braces(elements, guards), outer, span=draft.statements[choices[0].position].span
    )


def _inner(body: asp.Body, outer: asp.Body) -> Condition:
    inner = tuple(part for part in body if part not in outer)
    assert queries.is_condition(inner)
    return inner


def put_instead(draft: Draft, positions: Sequence[int], rule: asp.Rule) -> None:
    draft.drop(*positions)
    draft.put(positions[0], rule)


def _at_most_one(draft: Draft, name: Predicate, limit: int) -> None:
    if tally := _rules(draft, name):
        _bound_choices(draft, name, tally, limit)


def _bound_choices(draft: Draft, name: Predicate, tally: list[Single], limit: int | None) -> None:
    """With a limit, the tally's last argument is a value, and the others are the key."""
    tally = [_with_ranges(draft, rule) for rule in tally]
    keys = {rule.atom.args if limit is None else rule.atom.args[:-1] for rule in tally}
    if len(keys) != 1:
        return
    (args,) = keys
    key = queries.named(*args)
    guards = list(guards_of(draft, name, args if limit is None else (*args, WILDCARD)))
    choices = _chosen(draft, tally, key, guards[0].body if guards and limit is None else ())
    if not choices or (limit is not None and not _counts_atoms(draft, tally, choices, key)):
        return
    if limit is not None:
        guards += _other_guards(draft, choices, key)
    guard = next((guard for guard in guards[:1] if fits(guard.body, key, choices)), None)
    outer = guard.body if guard else None if limit is None else _outer(choices, key)
    if outer is None:
        return
    lower = [AT_LEAST] if guard else []
    rule = merged(draft, choices, outer, *lower, *([] if limit is None else [AT_MOST]))
    put_instead(draft, [choice.position for choice in choices], rule)
    draft.drop(*([guard.position] if guard else []), *([] if limit is None else [limit]))
    for helper in {name, guard.tally if guard else name} & set(draft.helpers):
        if not draft.readers[helper]:
            draft.drop(*draft.writers[helper])


def _with_ranges(draft: Draft, rule: Single) -> Single:
    """The rule with `X = 1..N`, as a choice that it reads has it, for `1 <= X, X <= N`."""
    body = rule.body
    if not any(isinstance(part, asp.Comparison) for part in body):
        return rule
    writers = {n for name in walk.predicates(body, positive=True) for n in draft.writers[name]}
    for choice in filter(None, (_rule(draft, position, True) for position in sorted(writers))):
        for part in choice.body if asp.Literal(choice.atom) in body else ():
            tests = queries.as_tests(part)
            ends = (end for interval in walk.operations(part, "..") for end in interval.args)
            if tests and {*tests} <= {*body} and all(draft.is_integer(e, rule.body) for e in ends):
                body = (*(other for other in body if other not in tests), part)
    return rule._replace(body=body)


def _other_guards(draft: Draft, choices: list[Single], key: Set[Var]) -> Iterator[_Guard]:
    """Guards that look at the chosen atoms themselves, or at another tally of them."""
    first = choices[0]
    name = predicate(first.atom)
    if len(choices) == 1 and _is_sole(draft, first, key):
        local = [v for v in variables(first.atom) if v not in key]
        if len(local) == len(set(local)):
            anyone = walk.substituted(asp.Literal(first.atom), dict.fromkeys(local, WILDCARD))
            assert isinstance(anyone, asp.Literal)
            yield from guards_of(draft, name, anyone.atom.args)
    defined = {head for rule in draft.rules(draft.readers[name]).values() for head in defines(rule)}
    for helper in filter(defined.__contains__, draft.helpers):
        tally = _rules(draft, helper)
        if len({r.atom.args for r in tally}) == 1 and queries.named(tally[0].atom) == key:
            tally = [_with_ranges(draft, own) for own in tally]
            for guard in guards_of(draft, helper, tally[0].atom.args):
                if _chosen(draft, tally, key, guard.body) == choices:
                    yield guard


def _is_sole(draft: Draft, choice: Single, key: Set[Var]) -> bool:
    """Whether the atom's truth implies the choice's body, for the same key."""
    name = predicate(choice.atom)
    alone = draft.writers[name] == {choice.position} and name not in draft.inputs
    return alone and key <= queries.named(choice.atom)


def _chosen(draft: Draft, tally: list[Single], key: Set[Var], given: asp.Body) -> list[Single]:
    """For each rule of the tally, the choice that it follows wherever `given` holds."""
    found: list[Single] = []
    for rule in tally:
        atoms = [p.atom for p in rule.body if isinstance(p, asp.Literal) and not p.negations]
        positions = sorted({n for atom in atoms for n in draft.writers[predicate(atom)]})
        for choice in filter(None, (_rule(draft, position, True) for position in positions)):
            whole = {*choice.body, asp.Literal(choice.atom)}
            follows = choice.atom in atoms and whole.issuperset(rule.body) and choice not in found
            if follows and (whole <= {*rule.body, *given} or _is_sole(draft, choice, key)):
                found.append(choice)
                break
        else:
            return []
    return found


def _counts_atoms(draft: Draft, tally: list[Single], choices: list[Single], key: Set[Var]) -> bool:
    """Whether, under one key, two values are equal exactly when their atoms are."""
    pairs = [(rule.atom.args[-1], c.atom) for rule, c in zip(tally, choices, strict=True)]
    return all(
        queries.named(value) - key == queries.named(atom) - key for value, atom in pairs
    ) and all(
        one == other or all(_apart(a, b, draft.constants) for a, b in zip(one, other, strict=True))
        for one, other in combinations(pairs, 2)
    )


def _apart(left: Term, right: Term, constants: Set[Term]) -> bool:
    stack = [(left, right)]
    while stack:
        a, b = pair = stack.pop()
        if any(isinstance(term, Var) or term in constants for term in pair):
            continue
        if isinstance(a, Fn) and isinstance(b, Fn) and predicate(a) == predicate(b):
            stack.extend(zip(a.args, b.args, strict=True))
        elif a != b:
            return True
    return False


def _outer(rules: Sequence[Single], key: Set[Var]) -> asp.Body | None:
    """A body that binds the key and nothing else, and that each rule's body implies."""
    common = [part for part in rules[0].body if all(part in rule.body for rule in rules)]
    outer = [part for part in common if queries.free(part) <= key and not _expands((part,))]
    for part in common:
        binds = isinstance(part, asp.Literal) and not part.negations and is_pattern(part.atom)
        if binds and queries.free(part) & (key - queries.bound(outer)):
            outer.insert(
                0, walk.substituted(part, dict.fromkeys(queries.free(part) - key, WILDCARD))
            )
    return tuple(outer) if key <= queries.bound(outer) else None


def _count(draft: Draft, name: Predicate, limit: int) -> None:
    """Nothing reads the tally, so all that it does is to forbid two values."""
    tally = [
        Single(position, rule.head.atom, rule.body)
        for position, rule in draft.rules(draft.writers[name]).items()
        if isinstance(rule.head, asp.Literal) and queries.is_condition(rule.body)
    ]
    keys = {rule.atom.args[:-1] for rule in tally}
    if len(tally) < len(draft.writers[name]) or len(keys) != 1 or not is_pattern(*keys.pop()):
        return
    outer = _outer(tally, queries.named(*tally[0].atom.args[:-1]))
    if outer is None:
        return
    values = [atom.args[-1] for _, atom, _ in tally]
    rows: list[Row] = [(value,) for value in values]
    if all(isinstance(value, Fn) and not value.name and value.args for value in values):
        rows = [value.args for value in values if isinstance(value, Fn)]
    elements = tuple(
        asp.Element(row, _inner(rule.body, outer)) for row, rule in zip(rows, tally, strict=True)
    )
    two = asp.Aggregate("count", elements, (asp.Guard(">", 1),))
    first = tally[0].position
    span = draft.statements[first].span
    draft.drop(limit, *draft.writers[name])
    draft.put(first, asp.Rule(asp.FALSUM, (*outer, two), span=span))
