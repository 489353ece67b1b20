"""Stable models by trying every set of atoms: the judge of everything faster."""

from collections.abc import Iterable, Iterator, Set
from itertools import combinations

from fclp.ground.rewrite import settle_externals, weighted
from fclp.ground.syntax import Program, Rule
from fclp.terms import Term
from fclp.util.graphs import reachable


def stable_models(program: Program) -> list[frozenset[int]]:
    """Exponential in the number of atoms.

    >>> stable_models(Program([Rule((1,), (-2,)), Rule((2,), (-1,))]))
    [frozenset({1}), frozenset({2})]
    """
    program = settle_externals(program, keep=False)
    atoms = {atom for rule in program.rules for atom in rule.head}
    return [model for model in _subsets(atoms) if is_stable(program, model)]


def is_stable(program: Program, model: Set[int]) -> bool:
    """Whether the set is a minimal model of its reduct, meets the assumptions and has no cycle."""
    rules = settle_externals(program, keep=False).rules
    if not _hold(program.assumptions, model) or not all(satisfies(model, r, model) for r in rules):
        return False
    graph: dict[int, list[int]] = {}
    for source, target, condition in program.edges:
        if _hold(condition, model):
            graph.setdefault(source, []).append(target)
    if any(node in reachable(graph, targets) for node, targets in graph.items()):
        return False
    smaller = (subset for subset in _subsets(model) if subset != model)
    return not any(all(satisfies(subset, rule, model) for rule in rules) for subset in smaller)


def shown(program: Program, model: Set[int]) -> frozenset[Term]:
    return frozenset(term for term, condition in program.outputs if _hold(condition, model))


def costs(program: Program, model: Set[int]) -> dict[int, int]:
    sums: dict[int, int] = {}
    for priority, literals, weights in program.minimize:
        paid = [w for x, w in zip(literals, weights, strict=True) if _hold([x], model)]
        sums[priority] = sums.get(priority, 0) + sum(paid)
    return sums


def satisfies(atoms: Set[int], rule: Rule, model: Set[int]) -> bool:
    """Whether the atoms satisfy the reduct of the rule, where the model decides each `not`."""
    weights, bound = weighted(rule)
    pairs = zip(rule.body, weights, strict=True)
    if sum(w for x, w in pairs if (x in atoms if x > 0 else -x not in model)) < bound:
        return True
    if rule.choice:
        return all(atom in atoms for atom in rule.head if atom in model)
    return any(atom in atoms for atom in rule.head)


def _hold(literals: Iterable[int], model: Set[int]) -> bool:
    return all((abs(literal) in model) == (literal > 0) for literal in literals)


def _subsets(atoms: Set[int]) -> Iterator[frozenset[int]]:
    for size in range(len(atoms) + 1):
        yield from map(frozenset, combinations(sorted(atoms), size))
