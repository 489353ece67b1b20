"""The worker's side of `asp.tripwires`: the functions that such a program calls."""

from collections.abc import Iterator
from typing import NoReturn

import clingo

from fclp.clingo.jobs import Event, Functions

_HIGHEST = 2**31 - 1


class _Tripped(Exception):
    """Ends the grounding. clingo raises a copy, which has lost its arguments."""


class _Wires(Functions):
    fault: Event = ()

    def _trip(self, at: clingo.Symbol, what: str) -> NoReturn:
        self.fault = at.number, what
        raise _Tripped

    def wrapped(self, at: clingo.Symbol, what: clingo.Symbol) -> None:
        self._trip(at, f"{what.string} leaves 32 bits here, and clingo would wrap it")

    def divided(
        self, at: clingo.Symbol, operator: clingo.Symbol, left: clingo.Symbol, right: clingo.Symbol
    ) -> list[clingo.Symbol]:
        if not left.type == right.type == clingo.SymbolType.Number or not right.number:
            return []
        a, b = left.number, right.number
        quotient = a // b if (a < 0) == (b < 0) else -(-a // b)
        if quotient > _HIGHEST:
            self._trip(at, f"a result leaves 32 bits here: clingo cannot divide {a} by -1")
        return [clingo.Number(quotient if operator.string == "/" else a - b * quotient)]


def first(text: str) -> Iterator[Event]:
    """The grounding's first fault, if it has one: a statement's position, and what is wrong."""
    control, wires = clingo.Control(["--warn=none"]), _Wires()
    try:
        control.add(text)
        control.ground([("base", ())], wires)
    except _Tripped:
        yield wires.fault
