"""A program's files, includes and constants, as the blocks of text that clingo is given."""

import os
import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence

from fclp import disk
from fclp.clingo.ground_text import readable
from fclp.clingo.printed import Printed
from fclp.clingo.protocol import opening
from fclp.clingo.screening import Screened, mask, screen
from fclp.disk import decoding
from fclp.disk.sources import find, included
from fclp.errors import InputError, Source, Span
from fclp.notes import note

_CONSTANT = re.compile(r"\s*_*[a-z][\w']*\s*=\s*\S")
_FULL_STOP = re.compile(r"(?<!\.)\.(?!\.)")


class Blocks:
    """Screened texts on one run of line numbers, so that a line tells its source."""

    def __init__(self, sources: Sequence[Source], constants: Sequence[str] = ()) -> None:
        self.texts: list[tuple[int, str]] = []
        self._first_lines: list[int] = []
        self._sources: list[tuple[Source, Source]] = []
        # Not 1: on its first line clingo would take `asp 1` for the start of aspif.
        self._line = 2
        for constant in constants:
            source = constant_source(constant)
            self._add(source, screen(source).text, "#const\n", "\n. [override]")
        for source, screened in expand(sources):
            part = source.part if isinstance(source, Printed) else None
            self._add(source, screened.text, opening(part) if part else "")

    def _add(self, source: Source, text: str, before: str = "", after: str = "") -> None:
        block = before + text + after
        self.texts.append((self._line, block))
        self._first_lines.append(self._line)
        self._sources.append((source, Source(source.name, before + text)))
        self._line += block.count("\n") + 3  # clingo puts the end of a block on a line after it.

    def is_quiet(self, line: int) -> bool:
        source, _ = self._sources[max(0, bisect_right(self._first_lines, line) - 1)]
        return isinstance(source, Printed) and source.part is not None

    def span(self, start: tuple[int, int], end: tuple[int, int]) -> Span | None:
        """The user's text between two of clingo's places: each a line and a column in bytes."""
        span = self._span(start, end)
        return span.source.origin(span) if isinstance(span.source, Printed) else span

    def _span(self, start: tuple[int, int], end: tuple[int, int]) -> Span:
        index = max(0, bisect_right(self._first_lines, start[0]) - 1)
        source, block = self._sources[index]
        text = block.text

        def offset(line: int, column: int) -> int:
            first = block.at(line - self._first_lines[index] + 1).start
            prefix = text[first : first + column - 1].encode()[: column - 1]
            position = first + len(prefix.decode(errors="ignore"))
            return max(0, position - (len(text) - len(source.text)))

        if offset(*start) >= len(source.text):
            last = len(source.text.rstrip())
            return Span(source, last, last)
        return Span(source, offset(*start), offset(*end))


def constant_source(constant: str) -> Source:
    """What follows `-c`, as a source that holds one definition and no more."""
    constant = decoding.argument(constant)
    source = Source("-c", constant)
    code, _ = mask(source)
    if not _CONSTANT.match(code) or _FULL_STOP.search(code) or "\n" in constant:
        span = Span(source, 0, len(constant))
        raise InputError("a constant is given as NAME=TERM", span, "for example: -c n=8")
    return source


def expand(sources: Sequence[Source]) -> Iterator[tuple[Source, Screened]]:
    """Each source and each file that it includes, once, with its screened text."""
    seen = {disk.real_path(source.path) for source in sources if source.path}
    given: set[str] = set()
    stack = []
    for source in sources:
        if source.path and disk.real_path(source.path) in given:
            continue
        if source.path:
            given.add(disk.real_path(source.path))
        stack.append(source)
    stack.reverse()
    own = sum(not isinstance(source, Printed) for source in stack)
    while stack:
        source = as_read = stack.pop()
        has_helpers = False
        if not isinstance(source, Printed):
            source, has_helpers = readable(source)
        screened = _screen(source)
        if has_helpers and (screened.includes or len(seen) > 1 or own > 1):
            raise InputError(
                f"{source.name} needs hidden atoms of gringo's, so no other file can join it",
                source.at(1),
                "ground the files together",
            )
        yield source, screened
        more = []
        for name, span in screened.includes:
            path = _find(name, span, as_read)
            if disk.real_path(path) in seen:
                note(f"{name} is already included", span)
            else:
                seen.add(disk.real_path(path))
                more.append(included(path, span, as_read))
        stack.extend(reversed(more))


def _screen(source: Source) -> Screened:
    try:
        return screen(source, source.calls if isinstance(source, Printed) else ())
    except InputError as error:
        if not (isinstance(source, Printed) and error.span):
            raise
        raise InputError(error.message, source.origin(error.span), error.help) from None


def _find(name: str, span: Span, includer: Source) -> str:
    """Look where clingo does: here, then beside the including file, then along CLINGOPATH."""
    folders = ["", os.path.dirname(includer.path or "")]
    folders += disk.search_path("CLINGOPATH")
    if path := find(name, folders, includer):
        return path
    raise InputError(
        f"the included file {name} was not found",
        span,
        "it is looked for in the current folder, beside this file and along CLINGOPATH",
    )
