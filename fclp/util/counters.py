"""A weight constraint as rules without negation, which stay right inside a positive cycle."""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate


def counter(
    head: int, literals: Sequence[int], weights: Sequence[int], bound: int, new: Callable[[], int]
) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Heads and bodies that derive `head` when the true literals weigh a positive bound or more.

    Each new atom says that the literals from some position on give some weight.

    >>> from itertools import count
    >>> list(counter(9, (1, 2, 3), (1, 1, 1), 2, count(4).__next__))
    [(9, (4,)), (9, (1, 5)), (4, (2, 6)), (5, (6,)), (5, (2,)), (6, (3,))]
    """
    terms = sorted(zip(literals, weights, strict=True), key=lambda term: -term[1])
    later = list(accumulate((weight for _, weight in reversed(terms)), initial=0))[-2::-1]
    states = {bound: head}
    for (literal, weight), rest in zip(terms, later, strict=True):
        following: dict[int, int] = {}
        for lacking, atom in states.items():
            for body, left in ((), lacking), ((literal,), lacking - weight):
                if left <= 0:
                    yield atom, body
                elif left <= rest:
                    if left not in following:
                        following[left] = new()
                    yield atom, (*body, following[left])
        states = following
