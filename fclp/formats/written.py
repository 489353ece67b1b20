"""The last look at written text, for characters that a format has no way to escape."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from fclp.errors import InputError, Span
from fclp.terms import Row, subterms

_LOST = {
    "\r\n": "a carriage return before a line feed, where it would be part of the line's end",
    "\0": "a NUL, which would make the file binary",
}
_SUSPECT = re.compile("\r\n|[\0\ud800-\udfff]")


def checked(pieces: Iterable[str], format: str) -> Iterator[str]:
    """The pieces of a program's text, up to one that would not be read back as it is."""
    for piece in pieces:
        suspect = "\r" in piece or "\0" in piece or not piece.isascii()
        if suspect and (found := _SUSPECT.search(piece)):
            what = _LOST.get(found[0], "half of a surrogate pair")
            near = piece[max(0, found.start() - 40) : found.end() + 40].replace("\n", " ").strip()
            message = f"{format} cannot escape {what}: {near}"
            raise InputError(message, help="change the string, or convert to dusa")
        yield piece


def check_cells(rows: Iterable[Row], delimiter: str, span: Span | None) -> None:
    """Soufflé's tables have no escapes, so a symbol could begin another column or row."""
    breaking = re.compile(f"{_SUSPECT.pattern}|[\r\n]|{re.escape(delimiter)}")
    for term in subterms(*dict.fromkeys(chain.from_iterable(rows))):
        if isinstance(term, str) and (found := breaking.search(term)):
            what = f"the delimiter {delimiter!r}" if found[0] == delimiter else repr(found[0])
            raise InputError(
                f"the symbol {term!r} holds {what}, which a table cannot escape",
                span,
                "choose another delimiter, or print the solution with --format json and without -D",
            )
