"""How work is counted. Counts, not clocks, steer the search, so that a run can be repeated."""

from dataclasses import dataclass

SLICE = 1024
"""The work after which a strategy pauses. A unit takes about as long as deriving one fact."""


@dataclass(slots=True)
class Statistics:
    choices: int = 0
    conflicts: int = 0
    restarts: int = 0
    atoms: int = 0
    """This and `rules` give the size of the grounding, as far as it got."""
    rules: int = 0
    strategy: str = "forward"
    """The strategy that ran last."""
