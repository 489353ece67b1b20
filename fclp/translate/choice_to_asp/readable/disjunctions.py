"""Merge the rules of a shifted disjunction again, where no two of its atoms share a cycle."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence, Set
from itertools import chain, combinations
from typing import NamedTuple

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import compare, holds
from fclp.asp.walk import Predicate, predicate
from fclp.terms import WILDCARD, Compound, Fn, Term, Var, is_ground, subterms
from fclp.translate.choice_to_asp.readable import queries
from fclp.translate.choice_to_asp.readable.draft import Draft
from fclp.util.graphs import components


class _Merger(NamedTuple):
    elements: list[asp.Conditional]
    body: asp.Body
    positions: list[int]
    """Of the rules that it replaces. It takes the place of the first."""
    helpers: tuple[Predicate, ...] = ()
    """Those that may then be left unread."""


class _Normal(NamedTuple):
    position: int
    head: asp.Literal
    body: asp.Body


def restore_disjunctions(draft: Draft) -> None:
    """Look among the rules for the predicates that the conversion marked as shifted.

    >>> draft = Draft(asp_program("a :- c, not b. b :- c, not a.").statements, set(), set())
    >>> draft.shifted = {("a", 0), ("b", 0)}
    >>> restore_disjunctions(draft)
    >>> show(draft.finished())
    a ; b :- c.
    """
    if not draft.shifted:
        return
    rules = _normal(draft, chain.from_iterable(draft.writers[name] for name in draft.shifted))
    loops = _Loops(draft.rules(draft.statements).values(), draft.constants)
    forms = _listed(rules, draft.constants), _rivalled(rules, draft), _chained(rules, draft)
    unused: dict[Predicate, None] = {}
    for elements, body, positions, helpers in list(chain(*forms)):
        if loops.keep_apart(elements) and all(map(draft.statements.__contains__, positions)):
            span = draft.statements[positions[0]].span
            draft.drop(*positions)
            draft.put(positions[0], asp.Rule(asp.Disjunction(tuple(elements)), body, span=span))
            unused.update(dict.fromkeys(helpers))
    for name in unused:
        if draft.readers[name] <= draft.writers[name]:
            draft.drop(*draft.writers[name])


def _normal(draft: Draft, positions: Iterable[int]) -> list[_Normal]:
    return [
        _Normal(position, rule.head, rule.body)
        for position, rule in draft.rules(set(positions)).items()
        if isinstance(rule.head, asp.Literal) and not rule.head.negations
    ]


def _definition(draft: Draft, name: Predicate) -> list[_Normal]:
    """All its rules and facts, or none unless they are normal."""
    found = _normal(draft, draft.writers[name])
    for position in draft.writers[name] - {rule.position for rule in found}:
        if not isinstance(facts := draft.statements[position], asp.Facts):
            return []
        found += (_Normal(position, holds(facts.name, *row), ()) for row in facts.rows)
    return found


def _is_value(term: Term, constants: Set[Term]) -> bool:
    return is_ground(term) and (not constants or constants.isdisjoint(subterms(term)))


def _negated(literal: asp.Literal) -> asp.Literal:
    return asp.Literal(literal.atom, 1)


class _Loops:
    """The positive cycles. A predicate that never has a variable has a node for each atom."""

    def __init__(self, rules: Collection[asp.Rule], constants: Set[Term]) -> None:
        parts = [(list(_atoms(rule.head)), list(_atoms(*rule.body))) for rule in rules]
        every = chain.from_iterable(chain.from_iterable(parts))
        self._general = {predicate(atom) for atom in every if not _is_value(atom, constants)}
        graph: dict[Hashable, list[Hashable]] = defaultdict(list)
        # A node for each rule keeps the graph linear.
        for number, (rule, (_, body)) in enumerate(zip(rules, parts, strict=True)):
            graph[number] = list(map(self._key, body))
            made = rule.head
            for element in (
                [asp.Conditional(made)] if isinstance(made, asp.Simple) else made.elements
            ):
                for head in _atoms(element.literal) if element.literal else ():
                    graph[self._key(head)] += number, *map(self._key, _atoms(*element.condition))
        loops = (c for c in components(graph) if c[1:] or c[0] in graph.get(c[0], ()))
        self._loop = {key: number for number, keys in enumerate(loops) for key in keys}

    def _key(self, atom: Compound) -> Hashable:
        return predicate(atom) if predicate(atom) in self._general else atom

    def _of(self, *parts: asp.Simple) -> list[int]:
        return [self._loop[key] for key in map(self._key, _atoms(*parts)) if key in self._loop]

    def keep_apart(self, elements: Sequence[asp.Conditional]) -> bool:
        """Whether no cycle holds two of the atoms, or an atom and a condition."""
        heads = self._of(*(element.literal for element in elements))
        several = [(e.literal, *e.condition) for e in elements if e.condition]
        return len(set(heads)) == len(heads) and set(heads).isdisjoint(self._of(*chain(*several)))


def _atoms(*parts: asp.Head | asp.BodyLiteral) -> Iterator[Compound]:
    """The atoms that do not stand under `not`."""
    for part in queries.simples(
        *(p for p in parts if not (isinstance(p, asp.Braces | asp.Aggregate) and p.negations))
    ):
        if isinstance(part, asp.Literal) and not part.negations:
            yield part.atom


def _listed(rules: list[_Normal], constants: Set[Term]) -> Iterator[_Merger]:
    """`a :- B, not b.  b :- B, not a.`"""

    def differ(one: Compound, other: Compound) -> bool:
        pairs = zip(one.args, other.args, strict=False)
        return predicate(one) != predicate(other) or any(
            a != b and _is_value(a, constants) and _is_value(b, constants) for a, b in pairs
        )

    at = 0
    while at < len(rules):
        first = rules[at]
        denied = {p.atom for p in first.body if isinstance(p, asp.Literal) and p.negations == 1}
        later = rules[at + 1 : at + 1 + len(denied)]
        size = next((n for n, rule in enumerate(later) if rule.head.atom not in denied), len(later))
        group = [first, *later[:size]]
        while len(group) > 1:
            heads = [rule.head for rule in group]
            shared = set(first.body).intersection(*(rule.body for rule in group))
            if (
                all(
                    set(rule.body) == shared | {_negated(x) for x in heads if x is not rule.head}
                    for rule in group
                )
                and all(differ(a.atom, b.atom) for a, b in combinations(heads, 2))
                and not walk.operations(heads, "..", ";")
            ):
                body = tuple(part for part in first.body if part in shared)
                yield _Merger([*map(asp.Conditional, heads)], body, [r.position for r in group])
                break
            group.pop()
        at += len(group)


def _rivalled(rules: list[_Normal], draft: Draft) -> Iterator[_Merger]:
    """Each atom holds where it has no rival, which is another atom that is picked.

    a(X) :- B, c(X), not rival(K,X).
    rival(K,X) :- c(X), picked(K,Y), Y != X.
    picked(K,X) :- c(X), a(X).
    :- B, not picked(K,_).
    """
    helpers = set(draft.helpers)
    readers: dict[Predicate, list[_Normal]] = defaultdict(list)
    for rule in rules:
        match rule.body:
            case [*_, asp.Literal(atom, 1)] if predicate(atom) in helpers and atom.args:
                readers[predicate(atom)].append(rule)
    for rival, main in readers.items():
        if not (rivals := _definition(draft, rival)):
            continue
        picked = {p for p in walk.predicates(rivals[0].body, True) if p[1] == rival[1]} & helpers
        for name in picked:
            # Disjunctions with the same atoms share the helpers.
            for at in range(0, len(main), len(rivals)):
                if merger := _with_rivals(main[at : at + len(rivals)], rivals, name, draft):
                    yield merger._replace(helpers=(rival, name))


def _with_rivals(
    main: list[_Normal], rivals: list[_Normal], picked: Predicate, draft: Draft
) -> _Merger | None:
    from fclp.translate.asp_to_choice.aggregates import simplified

    picks, keys = _definition(draft, picked), rivals[0].head.atom.args[:-1]
    heads = [rule.head for rule in main]
    if not len(main) == len(rivals) == len(picks):
        return None
    if not (queries.are_distinct(*keys) and walk.is_pattern(*(x.atom for x in heads))):
        return None
    body, positions = min((r.body[:-1] for r in main), key=len), [r.position for r in main]
    empty = holds(picked[0], *keys, WILDCARD, negations=1)
    match draft.statements.get(positions[-1] + 1):
        case asp.Rule(asp.FALSUM, [*parts, last]) if last == empty:
            body = tuple(parts)
            positions.append(positions[-1] + 1)
    if not (outer := _global(body)) >= set(keys):
        return None
    shared = set(_with_numbered_locals(body))
    rows = [row for (row,), _ in simplified([((x.atom,), ()) for x in heads], queries.named(*keys))]
    elements = []
    for rule, rival, pick, row in zip(main, rivals, picks, rows, strict=True):
        premises = _with_numbered_locals(rule.body[:-1])
        condition = tuple(part for part in premises if part not in shared)
        found = (p for p in rival.body if isinstance(p, asp.Literal) and p.atom.name == picked[0])
        other = next(found, empty).atom.args[-1]
        tests = {holds(picked[0], *keys, other), compare(other, "!=", row)}
        own, full = queries.free(rule.head, *condition), set(premises)
        if not (
            queries.is_condition(condition)
            and full >= shared
            and rival.head == holds(rival.head.atom.name, *keys, row)
            and rule.body[-1] == _negated(rival.head)
            and pick.head == holds(picked[0], *keys, row)
            and {*condition, *tests} <= set(rival.body) <= full | tests
            and {*condition, rule.head} <= set(pick.body) <= {*full, rule.head}
            and queries.are_distinct(other, *queries.free(rule.head, *full))
            and own & outer <= set(keys)
        ):
            return None
        elements.append(asp.Conditional(rule.head, condition))
    if len(positions) == len(main) and all(element.condition for element in elements):
        return None
    return _Merger(elements, body, positions)


def _global(body: asp.Body) -> set[Var]:
    guards = [part.guards for part in body if isinstance(part, asp.Aggregate)]
    return set(walk.named([*(part for part in body if isinstance(part, asp.Simple)), *guards]))


def _with_numbered_locals(body: asp.Body) -> asp.Body:
    """The variables inside an aggregate may be spelled otherwise in each rule of a shift."""
    outer, found = _global(body), []
    for part in body:
        local = (variable for variable in walk.named(part) if variable not in outer)
        found.append(walk.substituted(part, {v: Var(f"${n}") for n, v in enumerate(local)}))
    return tuple(found)


def _chained(rules: list[_Normal], draft: Draft) -> Iterator[_Merger]:
    """In a long ground head, two chains say that all atoms before one, and all after it, are false.

    a :- before(N,I), after(N,I).
    """
    groups: dict[tuple[str, str, Term], list[_Normal]] = defaultdict(list)
    for rule in rules:
        match rule.body:
            case [asp.Literal(Fn(one, [int(n), _] as row), 0), asp.Literal(Fn(other, same), 0)]:
                if tuple(row) == same:
                    groups[one, other, n].append(rule)
    links: dict[tuple[str, Term], list[_Normal]] = defaultdict(list)
    for name in {name for key in groups for name in key[:2]}:
        for rule in _definition(draft, (name, 2)):
            if not isinstance(number := rule.head.atom.args[0], int):
                return
            links[name, number].append(rule)
    for (one, other, key), main in groups.items():
        heads, actual = [rule.head for rule in main], [*links[one, key], *links[other, key]]
        before, after = ([holds(name, key, at) for at in range(len(main))] for name in (one, other))
        body = next((rule.body for rule in actual if rule.head == before[0]), ())
        expected = {(before[0], body), (after[-1], ())}
        for at, head in enumerate(heads):
            expected.add((head, (before[at], after[at])))
            expected.update((x, (before[at], _negated(head))) for x in before[at + 1 : at + 2])
            expected.update((x, (after[at], _negated(head))) for x in after[max(at - 1, 0) : at])
        distinct = len(set(heads)) == len(heads) and all(
            _is_value(x.atom, draft.constants) for x in heads
        )
        distinct &= draft.inputs.isdisjoint([(one, 2), (other, 2)])
        if distinct and expected == {rule[1:] for rule in (*main, *actual)}:
            positions, helpers = [rule.position for rule in main], ((one, 2), (other, 2))
            yield _Merger([*map(asp.Conditional, heads)], body, positions, helpers)
