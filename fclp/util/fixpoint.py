"""The driver of an abstract interpretation: it applies rules until they change nothing."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

from fclp.util.graphs import components

P = TypeVar("P", bound=Hashable)
R = TypeVar("R")


def fixpoints(
    rules: Mapping[P, Sequence[R]],
    reads: Callable[[R], Iterable[P]],
    apply: Callable[[R, int], bool],
    reverse: bool = False,
) -> Iterator[list[R]]:
    """Settle the components from the bottom up, and yield the rules of each recursive one.

    `rules` has each predicate's rules. `apply` gets a rule and the number of rounds that have
    changed its predicate, and says whether it changed it. `reverse` takes the predicates of a
    component in the opposite order, which is the one in which values flow round a simple cycle.
    """
    graph = {head: [p for rule in group for p in reads(rule)] for head, group in rules.items()}
    for component in components(graph):
        heads = dict.fromkeys(component[::-1] if reverse else component)
        own = [(head, rule) for head in heads for rule in rules.get(head, ())]
        readers: dict[P, list[int]] = defaultdict(list)
        for number, (_, rule) in enumerate(own):
            for read in filter(heads.__contains__, reads(rule)):
                readers[read].append(number)
        rounds: Counter[P] = Counter()
        pending = dict(enumerate(own))
        while pending:
            changed = {head: 1 for head, rule in pending.values() if apply(rule, rounds[head])}
            rounds.update(changed)
            pending = {number: own[number] for head in changed for number in readers.get(head, ())}
        if readers:
            yield [rule for _, rule in own]
