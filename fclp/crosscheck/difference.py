"""What is added to the report of a difference: what the witness breaks, and smaller programs."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from time import monotonic

from fclp.crosscheck.explanation import breach
from fclp.crosscheck.models import Model, Scope, Side
from fclp.crosscheck.report import Shrunk, Witness
from fclp.crosscheck.shrink import reread, shrink
from fclp.errors import Error
from fclp.limits import Deadline
from fclp.notes import collected
from fclp.program import Program

SECONDS = 10.0
"""The time limit for judging a witness, and for each attempt to explain it."""


def explained(witness: Witness, sides: Sequence[Side], scope: Scope, deadline: Deadline) -> Witness:
    """Record in the witness why the first program that lacks it does so."""
    model = Model(frozenset(witness.atoms), witness.costs)
    for side in sides:
        if side.program and side.name in witness.exact and not witness.copies[side.name]:
            own = deadline.within(SECONDS)
            # A failed explanation must not hide the difference. Any notes would be repeats.
            with suppress(Error), collected():
                program = own.enforce("explaining", partial(side.program, own))
                search = partial(breach, side.name, program, model, scope, own)
                if found := own.enforce("explaining", search):
                    return replace(witness, breach=found)
    return witness


def needs_dusa(witness: Witness) -> bool:
    """Whether only Dusa disagrees. It is slow, so it is otherwise left out of shrinking."""
    copies = {name: n for name, n in witness.copies.items() if not name.startswith("dusa")}
    return all(copies[name] == max(copies.values()) for name in copies if name in witness.exact)


def shrunk(
    programs: Sequence[Program],
    kind: Callable[[Sequence[Program], Deadline], Hashable],
    deadline: Deadline,
) -> tuple[Shrunk, ...]:
    """Cut the programs down in turn, for as long as they show the same kind of difference."""
    started, current = monotonic(), list(programs)
    with collected():
        wanted = kind(current, deadline)
        if wanted is None:
            return ()
        # A cut can make a program run for ever, so each trial has a time limit.
        patience = max(2.0, 3 * (monotonic() - started))
        texts, at, settled = [""] * len(current), 0, 0

        def still(smaller: Program) -> bool:
            tried = [*current[:at], smaller, *current[at + 1 :]]
            return kind(tried, deadline.within(patience)) == wanted

        while settled < len(current):
            text = shrink(current[at], still, deadline)
            settled = settled + 1 if text == texts[at] else 1
            texts[at] = text
            with suppress(Error):
                current[at] = reread(current[at], text)
            at = (at + 1) % len(current)
    minimal = deadline.remaining() != 0
    pairs = zip(programs, texts, strict=True)
    return tuple(Shrunk(program.sources[0].name, text, minimal) for program, text in pairs)
