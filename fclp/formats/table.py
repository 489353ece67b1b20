"""The formats, one row each. A reader or writer is imported when it is first called."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from importlib import import_module
from os.path import splitext
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from fclp.disk import archives
from fclp.errors import InputError, Source

if TYPE_CHECKING:
    from fclp.asp import syntax as asp
    from fclp.choice import syntax as fc
    from fclp.ground import syntax as ground

Representation: TypeAlias = "fc.Program | ground.Program | asp.Program"


class Format(NamedTuple):
    name: str
    extensions: tuple[str, ...]
    holds: Literal["choice", "ground", "rules"]
    """The representation that `write` takes."""
    read: Callable[..., Representation]
    """Takes the sources, and for ASP text also the constants of `-c`."""
    write: Callable[[Any], Iterator[str]]
    usual_target: str = "dusa"
    datalog: bool = False
    """Whether it holds only stratified rules, which clingo reads once they are printed as ASP."""
    old: bool = False
    """Whether it is an old dialect of ASP, which is read and never written."""


def _later(module: str, function: str) -> Callable[..., Any]:
    return lambda *arguments: getattr(import_module(f"fclp.{module}"), function)(*arguments)


def _read_dusa(sources: Sequence[Source]) -> fc.Program:
    from fclp.choice import checks, lowering, parser

    program = lowering.join([parser.parse(source) for source in sources])
    checks.check(program)
    return program


def _ground_format(name: str, *extensions: str) -> Format:
    def read(sources: Sequence[Source]) -> Representation:
        if len(sources) > 1:
            raise InputError(
                f"several {name} files cannot form one program: each numbers its own atoms",
                sources[1].at(1),
                "convert each to asp, and join those",
            )
        program: ground.Program = _later(f"formats.{name}", "read")(sources[0])
        return program

    return Format(name, extensions, "ground", read, _later(f"formats.{name}", "write"))


def _dialect(name: str, *extensions: str) -> Format:
    read, write = _later(f"formats.{name}", "read"), _later(f"formats.{name}.writer", "lines")
    return Format(name, extensions, "rules", read, write, datalog=True)


def _old_dialect(name: str, *extensions: str) -> Format:
    def write(_: object) -> Iterator[str]:
        raise InputError(f"{name} is read, but not written", help="--to asp gives today's language")

    return Format(name, extensions, "rules", _later(f"formats.{name}", "read"), write, old=True)


FORMATS = (
    Format(
        "dusa", (".dusa", ".fclp"), "choice", _read_dusa, _later("choice.printer", "lines"), "asp"
    ),
    Format(
        "asp",
        (".lp", ".asp"),
        "rules",
        _later("formats.clingo5", "read"),
        _later("asp.printer", "lines"),
    ),
    _ground_format("aspif", ".aspif"),
    _ground_format("smodels", ".sm", ".smodels"),
    _dialect("datalog", ".dl", ".datalog"),
    _dialect("souffle", ".dl"),
    _old_dialect("gringo3", ".lp"),
    _old_dialect("dlv", ".dlv", ".dl"),
)
NAMES = ", ".join(row.name for row in FORMATS)


def named(name: str) -> Format:
    for row in FORMATS:
        if row.name == name:
            return row
    raise InputError(f"there is no format called '{name}'", help=f"the formats are {NAMES}")


def by_extension(path: str) -> str | None:
    """The first format that has the path's extension, under that of any compression.

    >>> by_extension("QUEENS.LP"), by_extension("queens.txt"), by_extension("queens.sm.gz")
    ('asp', None, 'smodels')
    """
    extension = splitext(archives.split(path)[0])[1].lower()
    return next((row.name for row in FORMATS if extension in row.extensions), None)
