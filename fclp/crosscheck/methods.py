"""Whether a check lists models or proves, and how the two share the time."""

from collections.abc import Sequence
from dataclasses import replace

from fclp.crosscheck.compare import compare, conclude
from fclp.crosscheck.listing import Listing, list_all
from fclp.crosscheck.models import Keys, Scope, Side
from fclp.crosscheck.report import UNLISTED, Method, Report
from fclp.errors import InputError
from fclp.limits import CHECK_SECONDS, NEVER, Deadline

FEW = 1_000
"""So many models are listed before a proof is tried."""
_SAMPLES, _SAMPLING_SECONDS = 5, 4.0
"""What is drawn from each side beside a proof, which says nothing of the solvers."""


def decide(
    sides: Sequence[Side], method: Method, limit: int, deadline: Deadline, sets: Scope | None = None
) -> Report:
    """Compare multisets of models, or with `sets` the sets of their atoms in that scope."""
    distinct = sets is not None
    if method == "models":
        return compare(sides, limit, deadline, distinct)
    keys = Keys()
    if method == "auto":
        few = min(limit or FEW, FEW)
        listings = list_all(sides, keys, few, deadline.share(0.5), distinct, brief=True)
        if (report := conclude(listings, keys, 0, deadline)).verdict != "inconclusive":
            return report
    from fclp.crosscheck.proof.verdict import proved

    if method == "proof":
        outcome = proved(sides, sets, deadline.share(0.9), deadline)
        return outcome.added_to(unlisted(sides))
    own = deadline.within(CHECK_SECONDS) if deadline.remaining() is None else deadline.share(0.6)
    try:
        outcome = proved(sides, sets, own, deadline)
    except InputError:
        # Listing may not need what was refused, and otherwise it meets the same refusal.
        return compare(sides, limit, deadline, distinct)
    if outcome.verdict == "inconclusive":
        return replace(compare(sides, limit, deadline, distinct), proofs=outcome.proofs)
    samples = _SAMPLES if outcome.verdict == "equivalent" else 0
    report = conclude(listings, keys, samples, deadline.within(_SAMPLING_SECONDS))
    return report if report.witness else outcome.added_to(report)


def unlisted(sides: Sequence[Side]) -> Report:
    """The report on sides that have only been grounded."""
    return conclude([Listing(side, stopped=UNLISTED) for side in sides], Keys(), 0, NEVER)
