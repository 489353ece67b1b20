"""When the lists are incomplete, draw varied models from each side and verify them on the rest."""

from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from functools import partial
from itertools import islice
from random import Random

from fclp.crosscheck.listing import Listing
from fclp.crosscheck.models import Key, Keys
from fclp.errors import LimitError
from fclp.limits import Deadline

SAMPLES = 20
"""How many models are drawn from each side."""
STEP_SECONDS = 10.0
"""A side's time limit for drawing its models, and again for verifying those of the others."""
_SHARE = 0.9  # The rest of the time is for the report on a difference.


def sample(listings: Sequence[Listing], keys: Keys, count: int, deadline: Deadline) -> None:
    """Draw `count` models from each side, and add what is learnt to the listings."""
    steps = _steps(deadline.share(_SHARE), 2 * len(listings))
    drawn = [
        _draw(listing, keys, range(at * count, (at + 1) * count), next(steps))
        for at, listing in enumerate(listings)
    ]
    for listing, own in zip(listings, drawn, strict=True):
        foreign = {key: None for each in drawn if each is not own for key in each}
        _verify(listing, list(foreign), keys, next(steps))


def _steps(deadline: Deadline, count: int) -> Iterator[Deadline]:
    for left in range(count, 0, -1):
        yield deadline.share(1 / left).within(STEP_SECONDS)


def _draw(listing: Listing, keys: Keys, seeds: range, deadline: Deadline) -> dict[Key, None]:
    drawn: dict[Key, None] = {}
    if listing.stopped is None:
        models = list(listing.found)
        drawn = dict.fromkeys(Random(0).sample(models, min(len(seeds), len(models))))
    elif listing.side.sample:
        with suppress(LimitError):
            for seed in seeds:
                deadline.check("sampling")
                sampled = deadline.each("sampling", listing.side.sample(seed, deadline))
                with closing(sampled) as found:
                    drawn.update((keys.pack(*model), None) for model in islice(found, 1))
        # A random search can be too slow to find a model. The listed models then serve instead.
        if not drawn:
            drawn = dict.fromkeys(islice(listing.found, len(seeds)))
        listing.found.update(key for key in drawn if key not in listing.found)
    listing.sampled = len(drawn)
    return drawn


def _verify(listing: Listing, foreign: list[Key], keys: Keys, deadline: Deadline) -> None:
    unknown = [key for key in foreign if key not in listing.found and not listing.is_exact(key)]
    if unknown and listing.side.verify:
        models = [keys.unpack(key) for key in unknown]
        with suppress(LimitError):
            answers = deadline.enforce("verifying", partial(listing.side.verify, models, deadline))
            for key, has in zip(unknown, deadline.each("verifying", answers), strict=True):
                if has:
                    listing.found[key] = 1
                else:
                    listing.refuted.add(key)
    listing.verified = sum(key in listing.found for key in foreign)
    listing.undecided = sum(
        key not in listing.found and not listing.is_exact(key) for key in foreign
    )
