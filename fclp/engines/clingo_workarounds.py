"""Rules with the same models, in the form in which clasp was found to get them right.

clasp loses, repeats or invents models of some small programs with disjunction. Its equivalence
preprocessing causes some of these faults and hides others.
"""

from collections.abc import Iterator
from typing import NamedTuple

from fclp.ground import rewrite
from fclp.ground import syntax as ground
from fclp.ground.syntax import Rule

_WIDEST_SHIFT = 100
"""Shifting takes space quadratic in the size of the head."""


class Guarded(NamedTuple):
    rules: list[Rule]
    arguments: tuple[str, ...]


def guarded(rules: list[Rule], fresh: Iterator[int]) -> Guarded:
    """Shift the disjunctions outside head cycles, and give the others atoms of their own.

    >>> guarded([Rule((1, 2))], iter(())).rules == [Rule((1,), (-2,)), Rule((2,), (-1,))]
    True
    """
    rules = list(rewrite.isolate_weight_bodies(ground.Program(rules), fresh))
    if any(map(_is_disjunctive, rules)):
        rules = list(_rewritten(rules, fresh))
    return Guarded(rules, () if any(map(_is_disjunctive, rules)) else ("--eq=0",))


def _is_disjunctive(rule: Rule) -> bool:
    return len(rule.head) > 1 and not rule.choice


def _rewritten(rules: list[Rule], fresh: Iterator[int]) -> Iterator[Rule]:
    cycles = rewrite.head_cycles(rules, {literal for rule in rules for literal in rule.body})
    cyclic = {atom for cycle in cycles for atom in cycle}
    for rule in rules:
        head = tuple(dict.fromkeys(rule.head))
        if rule.choice or len(head) < 2:
            yield rule._replace(head=head)
        elif len(head) <= _WIDEST_SHIFT and len(cyclic.intersection(head)) < 2:
            for atom in head:
                yield Rule((atom,), (*rule.body, *(-other for other in head if other != atom)))
        else:
            twins = [next(fresh) for _ in head]
            for atom, twin in zip(head, twins, strict=True):
                yield from (Rule((atom,), (twin,)), Rule((twin,), (atom,)))
            yield Rule(tuple(twins), rule.body)
