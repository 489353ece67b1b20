"""What a part has listed, so that a part that is done again repeats nothing and loses nothing."""

from collections import Counter

from fclp.errors import LimitError

MOST_RUNS = 4
"""A part that has lost its worker so often is probably the cause."""


class Ledger:
    """Another run may list in another order. Answers that look alike stand for each other.

    >>> ledger = Ledger()
    >>> ledger.start()
    >>> [ledger.is_new(digest) for digest in (7, 8)]
    [True, True]
    >>> ledger.start()
    >>> [ledger.is_new(digest) for digest in (9, 8, 8, 7)]
    [True, False, True, False]
    """

    def __init__(self) -> None:
        self._given: list[int] = []
        self._to_skip: Counter[int] = Counter()
        self.runs = 0
        self.engine: str | None = None
        """The engine that has listed the part's answers."""

    def start(self) -> None:
        self.runs += 1
        self._to_skip = Counter(self._given)

    def is_new(self, digest: int) -> bool:
        if self._to_skip and self._to_skip[digest]:
            self._to_skip[digest] -= 1
            return False
        self._given.append(digest)
        return True

    def close(self, limit: int) -> None:
        """Short of `-n`, a run must have met all earlier answers, or the count would be wrong."""
        if self._to_skip.total() and not 0 < limit <= len(self._given):
            raise LimitError("a worker was lost, and its part gave other answers the second time")
