"""Disjunctions. One without a head cycle is shifted, and a second search tests the others."""

from collections.abc import Generator, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from fclp.choice.core import Grounding, Instance
from fclp.limits import Deadline
from fclp.solver.cdcl.assignment import Assignment
from fclp.solver.cdcl.completion import Completion
from fclp.solver.cdcl.search import Search
from fclp.solver.cdcl.unfounded import Body
from fclp.solver.effort import Statistics
from fclp.util.graphs import component_numbers

_WIDEST_SHIFT = 32
"""Shifting takes space quadratic in the size of the head."""


class _Rule(NamedTuple):
    """A rule, as one component sees it. Of a choice, each head makes a rule of its own."""

    heads: tuple[int, ...]
    body: Body
    inside: list[int]
    """The atoms of the body that lie in the component."""


Component = dict[int, list[_Rule]]
"""The atoms of a positive cycle, each with the rules that can derive it."""


def shift(grounding: Grounding) -> tuple[Grounding, list[Component]]:
    """A grounding without disjunctions, whose solutions stand if these components are minimal.

    An atom of a head cycle is left as a guess. `1 ; 3 :- 0.` has none:

    >>> guesses = [Instance((1, 2), (0,), False), Instance((3, 4), (0,), False)]
    >>> for instance in shift(Grounding({}, {}, (), guesses, disjunctions={0}))[0].instances:
    ...     print(*instance)
    (2,) (0,) True
    (1,) (0, 4) False
    (4,) (0,) True
    (3,) (0, 2) False
    """
    graph: dict[int, list[int]] = {}
    for heads, body, _ in grounding.instances:
        for head in heads:
            graph.setdefault(head, []).extend(body)
    number = component_numbers(graph)
    instances, disjunctions = grounding.without_guesses()
    guessed: dict[int, dict[int, int]] = {}
    for either, falsity in disjunctions.items():
        if len({number[atom] for atom in falsity}) < len(falsity) or len(falsity) > _WIDEST_SHIFT:
            guessed[either] = falsity
            continue
        for atom, false in falsity.items():
            others = (other for other in falsity.values() if other != false)
            instances.append(Instance((false,), (either,), True))
            instances.append(Instance((atom,), tuple(sorted((either, *others))), False))
    components: dict[int, Component] = {number[a]: {} for heads in guessed.values() for a in heads}
    for atom, at in number.items():
        if at in components:
            components[at][atom] = []

    def add(heads: tuple[int, ...], body: Body) -> None:
        for at in components.keys() & map(number.__getitem__, heads):
            rule = _Rule(heads, body, [atom for atom in body if number[atom] == at])
            for head in heads:
                if number[head] == at:
                    components[at][head].append(rule)

    for heads, body, _ in instances if components else ():
        for head in heads:
            add((head,), body)
    for either, falsity in guessed.items():
        add(tuple(falsity), (either,))
        for atom, false in falsity.items():
            add((false,), (either,))
            instances.append(Instance((atom, false), (either,), False))
        instances.append(Instance((), tuple(sorted((either, *falsity.values()))), False))
    return replace(grounding, instances=instances, disjunctions=set()), list(components.values())


class Minimality:
    """Seeks a smaller model of the reduct, within one component at a time."""

    def __init__(
        self, components: list[Component], completion: Completion, deadline: Deadline
    ) -> None:
        self._components, self._completion, self._deadline = components, completion, deadline
        self._literals = completion.literals
        for component in components:
            for atom, rules in component.items():
                if any(len(rule.heads) > 1 for rule in rules):
                    self._require_support(atom, rules)

    def _require_support(self, atom: int, rules: Iterable[_Rule]) -> None:
        """A true atom is the only true head of some rule. That spares most tests."""
        literals, completion = self._literals, self._completion
        supports = []
        for heads, body, _ in rules:
            others = heads if len(heads) <= _WIDEST_SHIFT else ()
            alone = [literals[other] ^ 1 for other in others if other != atom]
            supports.append(completion.all_of([completion.bodies[body], *alone]))
        completion.formula.forbid([literals[atom], *(support ^ 1 for support in supports)])

    def refute(
        self, truth: Sequence[int], level: Sequence[int] = ()
    ) -> Generator[None, None, list[list[int]]]:
        """A nogood for each component in which a total assignment is not minimal. This pauses.

        Given each variable's decision level, it stops at the first nogood, and picks the earliest
        literals that will do.
        """
        nogoods = []
        for component in self._components:
            if unfounded := (yield from self._unfounded(component, truth)):
                unfounded = self._widened(unfounded, component, truth)
                nogoods.append(self._nogood(unfounded, component, truth, level))
                yield  # A test can be far more work than the search that led to it.
                if level:
                    break
        return nogoods

    def _unfounded(
        self, component: Component, truth: Sequence[int]
    ) -> Generator[None, None, set[int]]:
        """Some true atoms that can all be made false, with the reduct still satisfied."""
        literals, bodies = self._literals, self._completion.bodies
        smaller = Assignment()
        kept = {atom: smaller.variable() for atom in component if truth[literals[atom]]}
        rules = {id(rule): rule for atom in kept for rule in component[atom]}
        for heads, body, inside in rules.values():
            if truth[bodies[body]]:
                true = [head for head in heads if truth[literals[head]]]
                if all(head in kept for head in true):
                    smaller.forbid([*(kept[a] for a in inside), *(kept[h] ^ 1 for h in true)])
        smaller.forbid(kept.values())
        # The search tries false first. A large set leaves few rules outside, so a short nogood.
        search = Search(smaller, Statistics())
        for is_model in search.steps():
            if is_model:
                return {atom for atom, literal in kept.items() if not smaller.truth[literal]}
            self._deadline.check("solving")
            yield
        return set()

    def _widened(self, unfounded: set[int], component: Component, truth: Sequence[int]) -> set[int]:
        """Add the false atoms that only the set could derive, which shortens the nogood."""
        literals = self._literals
        false = [atom for atom in component if not truth[literals[atom]]]
        users: dict[int, list[int]] = {}
        for atom in false:
            for other in {other for rule in component[atom] for other in rule.inside}:
                users.setdefault(other, []).append(atom)
        for atom in false:  # The list grows.
            if atom not in unfounded and not any(
                unfounded.isdisjoint(rule.inside) for rule in component[atom]
            ):
                unfounded.add(atom)
                false += users.get(atom, ())
        return unfounded

    def _nogood(
        self, unfounded: set[int], component: Component, truth: Sequence[int], level: Sequence[int]
    ) -> list[int]:
        """An atom of the set is true, though something stops each rule that could support the set.

        That is a false body, or a true head outside the set.
        """
        literals = self._literals

        def earliest(candidates: Iterable[int]) -> int:
            return min(
                (x for x in candidates if truth[x]), key=lambda x: level[x >> 1] if level else x
            )

        nogood = {earliest(literals[atom] for atom in unfounded): None}
        for atom in unfounded:
            for heads, body, inside in component[atom]:
                if unfounded.isdisjoint(inside):
                    stops = [literals[head] for head in heads if head not in unfounded]
                    stops.append(self._completion.bodies[body] ^ 1)
                    if nogood.keys().isdisjoint(stops):
                        nogood[earliest(stops)] = None
        return list(nogood)
