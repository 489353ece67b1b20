"""What runs in the worker. Only the worker imports clingo.

A job is a generator of tuples of plain data, each tagged by its first item.
"""

import os
from collections.abc import Generator, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import clingo
from clingo.control import BackendType

from fclp.clingo.costs import Costs
from fclp.clingo.protocol import BY_ZERO, GROUNDED, SUSPECT, TOO_LONG, WRAPS, opening

Event = tuple[Any, ...]

_MESSAGE_LIMIT = 1000
_NAMES_AT_ONCE = 4096


class Names(dict[clingo.Symbol, str]):
    def __missing__(self, symbol: clingo.Symbol) -> str:
        name = self[symbol] = str(symbol)
        return name


class _Path(str):
    """The library encodes a path as UTF-8, whatever the bytes of the temporary folder's name."""

    def encode(self, encoding: str = "", errors: str = "") -> bytes:
        return os.fsencode(str(self))


class Functions:
    """What printed text may call. Screening keeps every @-call out of a user's own."""

    def cat(self, left: clingo.Symbol, right: clingo.Symbol) -> clingo.Symbol:
        return clingo.String(left.string + right.string)


class Ground(NamedTuple):
    control: clingo.Control
    costs: Costs


def grounded(
    arguments: Sequence[str],
    blocks: Sequence[tuple[int, str]] = (),
    load: str | None = None,
    write: str | None = None,
    parts: Sequence[str] = ("base",),
) -> Generator[Event, None, Ground | None]:
    """Ground blocks of text, or load an aspif file. None follows a `refused`.

    clingo calls every block `<block>`, so each is moved down to a first line of its own.
    """
    messages: list[str] = []
    watching = {p: b for p in (SUSPECT, WRAPS) for b in blocks if b[1].startswith(opening(p))}

    def started() -> Ground:
        costs = Costs()
        control = clingo.Control(
            arguments, lambda _, message: messages.append(message), _MESSAGE_LIMIT
        )
        if write is not None:
            control.register_backend(BackendType.Aspif, _Path(write), replace=True)
        else:
            control.register_observer(costs)
        if load is not None:
            control.load(_Path(load))
        for line, text in blocks:
            if (line, text) not in watching.values():
                _add(control, line, text)
        control.ground([(part, ()) for part in parts], Functions())
        return Ground(control, costs)

    try:
        control, costs = started()
        if _derives(control, SUSPECT, watching) | _derives(control, WRAPS, watching):
            for atom in control.symbolic_atoms.by_signature(WRAPS, 2):
                number, what = atom.symbol.arguments
                place = f"<block>:{watching[WRAPS][0] + 1 + number.number}:1"
                if (cause := what.string) not in (BY_ZERO, TOO_LONG):
                    cause += " leaves 32 bits here, and clingo would wrap it"
                yield "refused", [f"{place}: error: {cause}"], ""
                return None
            # A false alarm has left its atoms in the program.
            del control
            messages.clear()
            control, costs = started()
    except RuntimeError as error:
        yield "refused", messages, str(error)
        return None
    if messages:
        yield "messages", messages
    if write is None:
        yield GROUNDED
    return Ground(control, costs)


def _add(control: clingo.Control, line: int, text: str) -> None:
    control.add("\n" * (line - 1) + text)


def _derives(control: clingo.Control, part: str, blocks: dict[str, tuple[int, str]]) -> bool:
    """Ground one of the parts that watch the arithmetic, and say whether it finds anything."""
    if part not in blocks:
        return False
    _add(control, *blocks[part])
    control.ground([(part, ())], Functions())
    return any(control.symbolic_atoms.by_signature(part, 1 if part == SUSPECT else 2))


def _models(program: Ground | None) -> Iterator[Event]:
    if program is None:
        return
    control, costs = program
    names = Names()
    try:
        with control.solve(yield_=True) as handle:
            for model in handle:
                atoms = [names[symbol] for symbol in model.symbols(shown=True)]
                yield "model", atoms, costs.of(model)
    except RuntimeError as error:
        yield "refused", [], str(error)


def ground(blocks: Sequence[tuple[int, str]], path: str, named: bool = True) -> Iterator[Event]:
    """Write the ground program to a file, and give the names of its atoms."""
    program = yield from grounded((), blocks, write=path)
    if program is None:
        return
    control = program.control
    atoms = ((atom.literal, str(atom.symbol)) for atom in control.symbolic_atoms)
    while named and (names := list(islice(atoms, _NAMES_AT_ONCE))):
        yield "names", names
    control.solve()  # With the solver replaced, this only ends the step.


def verify(blocks: Sequence[tuple[int, str]]) -> Iterator[Event]:
    yield from grounded((), blocks, parts=())


def solve_text(blocks: Sequence[tuple[int, str]], arguments: Sequence[str]) -> Iterator[Event]:
    program = yield from grounded(arguments, blocks)
    yield from _models(program)


def solve_aspif(path: str, arguments: Sequence[str]) -> Iterator[Event]:
    program = yield from grounded(arguments, load=path)
    yield from _models(program)


def satisfiable(
    path: str, arguments: Sequence[str], questions: Sequence[Sequence[int]]
) -> Iterator[Event]:
    if program := (yield from grounded(arguments, load=path)):
        for literals in questions:
            yield "satisfiable", bool(program.control.solve(literals).satisfiable)


class _Clasp(clingo.Application):
    def main(self, control: clingo.Control, files: Sequence[str]) -> None:
        """Never called in clasp's mode."""


def smodels_to_aspif(source: str, target: str) -> Iterator[Event]:
    """Let clasp read smodels, which the library has no call for. This spends the worker."""
    with open(target, "wb") as out, open(f"{target}.log", "w+b") as log:
        os.dup2(out.fileno(), 1)
        os.dup2(log.fileno(), 2)
        arguments = ["--mode=clasp", "--pre=aspif", "--eq=0", _Path(source)]
        status = clingo.clingo_main(_Clasp(), arguments)
        log.seek(0)
        complaint = log.read().decode(errors="replace")
    if status not in (0, 10, 20, 30):
        yield "refused", [], complaint
