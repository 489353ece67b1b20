"""The atoms of a ground program that need no search."""

from collections import Counter, defaultdict
from collections.abc import Generator
from itertools import chain

from fclp.ground.flat import Columns

_SLICE = 4096


def decided(rules: Columns, tested: set[int]) -> Generator[None, None, set[int]]:
    """Literals that hold in every stable model, with a pause after each slice of work.

    This is Fitting's operator. An atom is true when the body of a normal rule for it is, and so has
    a derivation. It is false when all its rules have a false body. Only plain rules take part.
    `tested` has the literals of all bodies, and any others that are of interest.

    >>> from fclp.ground.flat import columns
    >>> from fclp.ground.syntax import Rule
    >>> rules = columns([Rule((1,), (-2,)), Rule((3,), (-1,)), Rule((4,), (1,), True)])
    >>> next(decided(rules, rules.body_literals()))
    Traceback (most recent call last):
    StopIteration: {1, -3, -2}
    """
    heads = rules.heads
    supports = Counter(map(abs, filter(None, heads)))
    supports.update(chain.from_iterable([rule.head for rule in rules.others]))
    queue = list(rules.facts())
    queue += [-atom for atom in set(map(abs, tested)) if atom not in supports]
    if not (known := set(queue)):
        return known
    uses: dict[int, list[int]] = defaultdict(list)
    for number, body in enumerate(rules.bodies()):
        if heads[number]:
            for literal in body:
                uses[literal].append(number)
        if number % _SLICE == _SLICE - 1:
            yield
    waiting = rules.sizes.copy()  # It is negative once a body is false.
    for done, literal in enumerate(queue, 1):
        found = []
        for number in uses.get(literal, ()):
            waiting[number] -= 1
            if not waiting[number] and (head := heads[number] or 0) > 0:
                found.append(head)
        for number in uses.get(-literal, ()):
            if waiting[number] > 0:
                waiting[number] = -1
                supports[atom := abs(heads[number] or 0)] -= 1
                if not supports[atom]:
                    found.append(-atom)
        for new in found:
            if new not in known:
                known.add(new)
                queue.append(new)
        if not done % _SLICE:
            yield
    return known
