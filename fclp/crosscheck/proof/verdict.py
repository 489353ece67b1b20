"""Proofs about the sides of a check. A difference counts only once both sides confirm it."""

from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial

from fclp.crosscheck.models import EVERYTHING, Model, Scope, Side
from fclp.crosscheck.proof.equivalence import Difference, Result, prove
from fclp.crosscheck.proof.simplification import Simplified
from fclp.crosscheck.report import Proof, Report, Unmatched, Verdict, Witness
from fclp.errors import LimitError
from fclp.limits import Deadline


@dataclass(frozen=True, slots=True)
class Outcome:
    proofs: tuple[Proof, ...]
    witness: Witness | None
    counted: bool

    @property
    def verdict(self) -> Verdict:
        if self.witness:
            return "different"
        done = all(proof.verdict == "equivalent" for proof in self.proofs)
        return "equivalent" if done else "inconclusive"

    def added_to(self, report: Report) -> Report:
        report = replace(report, verdict=self.verdict, witness=self.witness, method="proof")
        return replace(report, proofs=self.proofs, counted=self.counted)


def proved(
    sides: Sequence[Side], sets: Scope | None, deadline: Deadline, confirming: Deadline
) -> Outcome:
    """Compare the first side with each other one. A witness is confirmed within `confirming`."""
    first, *others = [side for side in sides if not side.optional]
    proofs, witness, scope = list[Proof](), None, sets or EVERYTHING
    reference: Simplified | None = None
    for at, other in enumerate(others):
        try:
            reference = reference or _simplified(first, scope, deadline)
            own = deadline.share(1 if other is others[-1] else 1 / (len(others) - at))
            result = prove(reference, _simplified(other, scope, own), sets is None, own)
        except LimitError as error:
            result = Result(obstacle=error.message + (f" ({error.span})" if error.span else ""))
        proof, witness = judged((first, other), result, confirming)
        proofs.append(proof)
        if witness:
            break
    return Outcome(tuple(proofs), witness, sets is None)


def _simplified(side: Side, scope: Scope, deadline: Deadline) -> Simplified:
    assert side.grounded
    program = deadline.enforce("grounding", partial(side.grounded, deadline))
    return deadline.enforce("proving", partial(Simplified, program, scope))


def judged(
    pair: Sequence[Side], result: Result, deadline: Deadline
) -> tuple[Proof, Witness | None]:
    names, obstacle = (pair[0].name, pair[1].name), result.obstacle
    if result.difference and not (obstacle := _doubt(pair, result.difference, deadline)):
        (atoms, costs), counts = result.difference
        copies = dict(zip(names, counts, strict=True))
        fewer, more = sorted(names, key=copies.__getitem__)
        witness = Witness(tuple(sorted(atoms)), costs, more, copies, (fewer,))
        return Proof(names, "different"), witness
    unmatched = tuple(Unmatched(names[at], rule) for at, rule in result.unmatched)
    verdict: Verdict = "inconclusive" if obstacle else "equivalent"
    return Proof(names, verdict, obstacle, result.searched, result.left, unmatched), None


def _doubt(pair: Sequence[Side], difference: Difference, deadline: Deadline) -> str | None:
    """Why the difference is not confirmed by each side's own solver."""
    for side, copies in zip(pair, difference.copies, strict=True):
        has = None
        with suppress(LimitError):
            has = deadline.enforce("verifying", partial(_has, side, difference.model, deadline))
        if has != (copies > 0):
            how = "had no time to confirm" if has is None else "contradicts"
            return f"a counter-model was found, which {side.description} {how}"
    return None


def _has(side: Side, model: Model, deadline: Deadline) -> bool:
    assert side.verify
    with closing(side.verify([model], deadline)) as answers:
        return next(answers)
