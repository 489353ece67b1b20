"""Nogoods and constraints as plain data, which either search core can load."""

from collections.abc import Sequence
from typing import NamedTuple

TRUE, FALSE = 0, 1
"""Variable v has the literals 2v and 2v + 1, so `literal ^ 1` is the complement."""


class Threshold(NamedTuple):
    """The head is true exactly when the true literals weigh at least the bound."""

    head: int
    literals: tuple[int, ...]
    weights: tuple[int, ...]
    bound: int


class Formula:
    def __init__(self) -> None:
        self.variables = 1
        self.nogoods: list[Sequence[int]] = []
        """Literals that cannot all be true."""
        self.exclusive: list[list[int]] = []
        """Literals of which at most one is true."""
        self.thresholds: list[Threshold] = []
        self.forbid = self.nogoods.append

    def variable(self) -> int:
        """Add a variable, and return its positive literal."""
        self.variables += 1
        return 2 * self.variables - 2
