"""Compare the models of any sides. Nothing here knows what a side is made of."""

from collections.abc import Sequence

from fclp.crosscheck.listing import Listing, list_all
from fclp.crosscheck.models import Keys, Side
from fclp.crosscheck.report import Coverage, Grounder, Report, Verdict, Witness
from fclp.crosscheck.sampling import SAMPLES, sample
from fclp.limits import NEVER, Deadline

_LISTING_SHARE = 0.75  # The rest of the time is for sampling.


def compare(
    sides: Sequence[Side],
    limit: int = 0,
    deadline: Deadline = NEVER,
    distinct: bool = False,
    samples: int = SAMPLES,
) -> Report:
    """List each side's models up to the limit, sample past it, and give the verdict.

    The lists are multisets, or with `distinct` sets.
    """
    keys = Keys()
    listings = list_all(sides, keys, limit, deadline.share(_LISTING_SHARE), distinct)
    return conclude(listings, keys, samples, deadline)


def conclude(listings: Sequence[Listing], keys: Keys, samples: int, deadline: Deadline) -> Report:
    """The verdict on these lists, after so many samples if one is incomplete."""
    required = [listing for listing in listings if not listing.side.optional]
    verdict: Verdict = "equivalent"
    witness = _witness(listings, keys)
    if witness is None and any(listing.stopped for listing in required):
        if samples:
            sample(required, keys, samples, deadline)
        verdict, witness = "inconclusive", _witness(listings, keys)
    coverage, shared = tuple(map(_coverage, listings)), _shared_grounder(listings)
    return Report("different" if witness else verdict, coverage, witness, shared_grounder=shared)


def _shared_grounder(listings: Sequence[Listing]) -> Grounder | None:
    """An optional side that failed vouches for nothing, so it is left out."""
    counted = (each.side for each in listings if not (each.side.optional and each.stopped))
    grounders = {side.grounder() for side in counted}
    return grounders.pop() if len(grounders) == 1 else None


def _coverage(listing: Listing) -> Coverage:
    side = listing.side
    samples = listing.sampled, listing.verified, listing.undecided
    return Coverage(side.name, side.description, listing.listed, listing.stopped, *samples)


def _witness(listings: Sequence[Listing], keys: Keys) -> Witness | None:
    """The smallest model that one side has more often than another is proved to have it."""
    surplus = (
        key
        for one in listings
        for other in listings
        if other is not one
        for key in (other.refuted if other.stopped else one.found)
        if one.found[key] > other.found[key]
    )
    if (key := min(surplus, key=lambda key: (len(key[0]), key), default=None)) is None:
        return None
    model = keys.unpack(key)
    copies = {listing.side.name: listing.found[key] for listing in listings}
    exact = tuple(listing.side.name for listing in listings if listing.is_exact(key))
    side = max(copies, key=copies.__getitem__)
    return Witness(tuple(sorted(model.atoms)), model.costs, side, copies, exact)
