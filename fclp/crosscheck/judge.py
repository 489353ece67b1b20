"""The definition of stable models, applied to one witness. It uses no solver.

The witness fixes the shown atoms. Propagation fixes more, and the rest are tried true and false.
"""

from collections.abc import Iterator, Sequence, Set
from itertools import combinations, islice

from fclp.crosscheck.membership import Membership
from fclp.crosscheck.models import Model, levels
from fclp.ground import definition
from fclp.ground.rewrite import weighted
from fclp.ground.syntax import Rule
from fclp.limits import Deadline

_DOING = "testing the witness"


def copies(membership: Membership, model: Model, most: int, deadline: Deadline) -> int:
    """How many stable models show these atoms at these costs, counted up to `most`."""
    if not model.atoms <= membership.shown.keys():
        return 0
    stable = _stable(membership.rules, membership.literals(model), deadline)
    alike = (m for m in stable if levels(definition.costs(membership.program, m)) == model.costs)
    return sum(1 for _ in islice(alike, most))


def derivable(rules: Sequence[Rule], true: Set[int], false: Set[int]) -> set[int]:
    """The atoms that rules can derive without a cycle. Any other true atom is unfounded."""
    lacks, watchers = [], dict[int, list[tuple[int, int]]]()
    for number, rule in enumerate(rules):
        weights, bound = weighted(rule)
        for literal, weight in zip(rule.body, weights, strict=True):
            if literal > 0:
                watchers.setdefault(literal, []).append((number, weight))
            elif -literal not in true:
                bound -= weight
        lacks.append(bound)
    found: set[int] = set()
    ready = [number for number, lack in enumerate(lacks) if lack <= 0]
    for number in ready:
        for atom in set(rules[number].head) - found - false:
            found.add(atom)
            for other, weight in watchers.get(atom, ()):
                if 0 < lacks[other] <= weight:
                    ready.append(other)
                lacks[other] -= weight
    return found


def _stable(rules: Sequence[Rule], fixed: list[int], deadline: Deadline) -> Iterator[set[int]]:
    atoms = {abs(x) for rule in rules for x in (*rule.head, *rule.body)}
    open_cases = [({x for x in fixed if x > 0}, {-x for x in fixed if x < 0})]
    while open_cases:
        true, false = open_cases.pop()
        if not _fill_in(rules, atoms, true, false, deadline):
            continue
        if atom := min(atoms - true - false, default=0):
            open_cases += (true | {atom}, set(false)), (true, false | {atom})
        elif _is_minimal(rules, true, false, deadline):
            yield true


def _fill_in(
    rules: Sequence[Rule], atoms: set[int], true: set[int], false: set[int], deadline: Deadline
) -> bool:
    """Add what every stable model with these atoms has or lacks. False when there is none."""
    known = -1
    while known < (known := len(true) + len(false)):
        deadline.check(_DOING)
        false |= (atoms | true) - derivable(rules, true, false)
        for rule in rules:
            weights, bound = weighted(rule)
            pairs = zip(rule.body, weights, strict=True)
            sure = sum(w for x, w in pairs if (x in true if x > 0 else -x in false))
            if sure >= bound and not rule.choice:
                heads = set(rule.head) - false
                if not heads:
                    return False
                if len(heads) == 1:
                    true |= heads
        if true & false:
            return False
    return True


def _is_minimal(rules: Sequence[Rule], true: set[int], false: set[int], deadline: Deadline) -> bool:
    """Whether no proper subset of the model satisfies the reduct.

    Only atoms that depend on a disjunction with several true heads can be missing from one.
    """
    plain = [rule for rule in rules if rule.choice or len(true.intersection(rule.head)) < 2]
    sure = derivable(plain, true, false)
    doubtful = sorted(true - sure)
    for size in range(len(doubtful)):
        for more in combinations(doubtful, size):
            deadline.check(_DOING)
            subset = sure.union(more)
            if all(definition.satisfies(subset, rule, true) for rule in rules):
                return False
    return True
