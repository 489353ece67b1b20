"""List the models of each side, as far as the limits allow."""

from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from time import monotonic

from fclp.crosscheck.models import Key, Keys, Side
from fclp.errors import LimitError
from fclp.limits import CHECK_BYTES, Deadline

# Once a side is incomplete, later sides cannot prove equivalence, and their grounding may never
# end. Each gets this long to show a difference, or as long as the sides before it took.
PATIENCE_SECONDS = 5.0
BRIEF_SECONDS = 4.0


@dataclass(slots=True)
class Listing:
    """What is known of one side's models."""

    side: Side
    found: Counter[Key] = field(default_factory=Counter)
    listed: int = 0
    stopped: str | None = None
    """Why the list is incomplete, when it is."""
    sampled: int = 0
    verified: int = 0
    undecided: int = 0
    refuted: set[Key] = field(default_factory=set)
    """Models of other sides that it was proved to lack."""

    def is_exact(self, key: Key) -> bool:
        """Whether the side is proved to have no more copies of the model than were found."""
        return self.stopped is None or key in self.refuted


def list_all(
    sides: Sequence[Side],
    keys: Keys,
    limit: int,
    deadline: Deadline,
    distinct: bool,
    brief: bool = False,
) -> list[Listing]:
    """List the sides in turn. With `distinct`, copies of a model count once.

    When `brief`, a proof is to follow, so each side but Dusa gets only a short time.
    """
    started = monotonic()
    listings: list[Listing] = []
    for side in sides:
        own, follows = deadline, any(earlier.stopped for earlier in listings)
        if brief and not side.optional:
            seconds = BRIEF_SECONDS / 4 if follows else BRIEF_SECONDS
            own = deadline.within(seconds, "the time for a short list")
        elif follows:
            patience = max(PATIENCE_SECONDS, monotonic() - started)
            own = deadline.within(patience, "the time for a side that follows an incomplete one")
        most = max((earlier.listed for earlier in listings if not earlier.stopped), default=None)
        listing = Listing(side)
        try:
            fill = partial(_fill, listing, keys, limit, most, own, distinct)
            listing.stopped = own.enforce("listing models", fill)
        except LimitError as error:
            listing.stopped = error.message + (f" ({error.span})" if error.span else "")
        listings.append(listing)
    return listings


def _fill(
    listing: Listing, keys: Keys, limit: int, most: int | None, deadline: Deadline, distinct: bool
) -> str | None:
    """Count a side's models, and return the reason if the count stops early.

    One model past the limit shows that the limit cut the list. `most` is the count of a complete
    side: a side with far more models differs already, so it is stopped.
    """
    found, stored = listing.found, -keys.bytes
    if deadline.remaining() == 0:
        return "the time limit left no time to start it"
    with closing(listing.side.models(deadline)) as models:
        for atoms, costs in models:
            key = keys.pack(atoms, costs)
            if not (known := key in found):
                stored += keys.size(key)
            if not (known and distinct):
                found[key] += 1
                if limit and listing.listed == limit:
                    return "the model limit was reached"
                listing.listed += 1
            if most is not None and listing.listed > 2 * most + 1000:
                return "it has more models than another side"
            if stored + keys.bytes > CHECK_BYTES and listing.listed > 1:
                return f"its list reached {CHECK_BYTES >> 20} MB"
            deadline.check("listing models")
    return None
