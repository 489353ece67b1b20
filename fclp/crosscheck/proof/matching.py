"""Which atoms of two programs are taken to be the same, and what fixes the others.

A matching is a guess. A bad one can make a proof fail, and can never make it succeed.
"""

from collections.abc import Iterable, Iterator, Set
from typing import NamedTuple

from fclp.crosscheck.proof.simplification import Simplified
from fclp.ground.syntax import Rule
from fclp.util.graphs import components

Matching = dict[int, int]
"""Atoms of the first program, each with an atom of the second that no other has."""


class Roles(NamedTuple):
    """The atoms that are not matched."""

    free: list[int]
    """Those that the matched atoms may leave open."""
    layers: list[list[int]]
    """The rest. Each layer is the least fixpoint of its rules, given the atoms before it."""
    recursive: set[int]
    """The atoms of the layers that have a cycle. Any other layer is one atom."""


def matchings(first: Simplified, second: Simplified) -> Iterator[Matching]:
    """By every name, then by those of shown and chosen atoms, and last by shown atoms alone."""
    atoms = {name: atom for atom, name in second.names.items()}
    named = [(atom, atoms[name]) for atom, name in first.names.items() if name in atoms]
    shown = [
        (_source(first, atom), _source(second, second.shown[name]))
        for name, atom in first.shown.items()
        if atom in first.rules_of and second.shown.get(name) in second.rules_of
    ]
    own = {atom for atom, _ in named}, {atom for _, atom in named}
    named = [(_source(first, a, own[0]), _source(second, b, own[1])) for a, b in named]
    yield (widest := _one_to_one([*named, *shown]))
    least = _one_to_one(shown)
    free = set(roles(first, least.keys()).free), set(roles(second, set(least.values())).free)
    chosen = _one_to_one([*shown, *((a, b) for a, b in named if a in free[0] or b in free[1])])
    if chosen != widest:
        yield chosen
    if least != chosen:
        yield least


def _source(program: Simplified, atom: int, taken: Set[int] = frozenset()) -> int:
    """The chosen atom that this one copies, as in `shown :- chosen.`, or else itself."""
    match program.rules_of[atom]:
        case [Rule((_,), (other,), False, None)] if other not in taken:
            if any(rule.choice for rule in program.rules_of.get(other, ())):
                return other
    return atom


def _one_to_one(pairs: Iterable[tuple[int, int]]) -> Matching:
    found: Matching = {}
    taken: set[int] = set()
    for one, other in pairs:
        if one not in found and other not in taken:
            found[one] = other
            taken.add(other)
    return found


def roles(program: Simplified, matched: Set[int]) -> Roles:
    """An atom is free when it is chosen, or negated on a cycle that passes no matched atom."""
    own = {atom: rules for atom, rules in program.rules_of.items() if atom not in matched}
    free = {a for a, rules in own.items() if any(r.choice or len(r.head) > 1 for r in rules)}
    bodies = {a: [x for rule in own[a] for x in rule.body] for a in own if a not in free}
    while True:
        graph = {a: [abs(x) for x in body if abs(x) in bodies] for a, body in bodies.items()}
        layers = components(graph)
        cyclic = [set(c) for c in layers if len(c) > 1 or c[0] in graph[c[0]]]
        negated = {-x for cycle in cyclic for atom in cycle for x in bodies[atom] if -x in cycle}
        if not negated:
            return Roles(sorted(free), layers, set().union(*cyclic))
        free |= negated
        bodies = {atom: body for atom, body in bodies.items() if atom not in negated}
