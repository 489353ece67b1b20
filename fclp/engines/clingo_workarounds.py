"""Rules with the same models, in the form in which clasp was found to get them right.

clasp loses, repeats or invents models of some small programs with disjunction. Its equivalence
preprocessing causes some of these faults and hides others.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fclp.ground import flat, rewrite
from fclp.ground import syntax as ground
from fclp.ground.syntax import Rule

_WIDEST_SHIFT = 100
"""Shifting takes space quadratic in the size of the head."""


class Guarded(NamedTuple):
    rules: Sequence[Rule]
    arguments: tuple[str, ...]


def guarded(rules: Sequence[Rule], fresh: Iterator[int]) -> Guarded:
    """Shift the disjunctions outside head cycles, and give the others atoms of their own.

    >>> guarded([Rule((1, 2))], iter(())).rules == [Rule((1,), (-2,)), Rule((2,), (-1,))]
    True
    """
    rules = rewrite.isolate_weight_bodies(ground.Program(rules), fresh)
    if has_disjunction(rules):
        cycles = rewrite.head_cycles(rules, flat.columns(rules).body_literals())
        cyclic = {atom for cycle in cycles for atom in cycle}
        rules = flat.rewritten(rules, lambda rule: _rewritten(rule, cyclic, fresh))
    return Guarded(rules, () if has_disjunction(rules) else ("--eq=0",))


def has_disjunction(rules: Sequence[Rule]) -> bool:
    return any(map(rewrite.is_disjunctive, flat.others(rules)))


def _rewritten(rule: Rule, cyclic: set[int], fresh: Iterator[int]) -> Iterator[Rule]:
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
