"""The bytes of a file as a source, with located errors and notes about their encoding."""

import os
from collections.abc import Iterable
from dataclasses import replace

from fclp import disk
from fclp.disk import decoding
from fclp.disk.faults import Unreadable
from fclp.errors import InputError, Source, Span
from fclp.notes import note


def decode(
    data: bytes,
    name: str,
    path: str | None = None,
    named_at: Span | None = None,
    charset: str | None = None,
) -> Source:
    """A fault that has no place in the file is reported at `named_at`, such as an #include."""
    try:
        text, doubt = decoding.decode(data, name, charset)
    except Unreadable as error:
        message, advice, text, offset = error.remark
        span = Span(Source(name, text), offset, offset + 1) if text else named_at
        raise InputError(message, span, advice) from None
    result = Source(name, text, path, charset=charset)
    if doubt:
        note(doubt.message, Span(result, doubt.offset, doubt.offset + 1) if doubt.text else None)
    if "\r" in text and text.count("\r") > text.count("\n"):
        first = text.index("\r")
        message = "a lone carriage return ends no line here, since this file also has line feeds"
        note(message, Span(result, first, first + 1))
    return result


def check_charset(charset: str | None) -> None:
    try:
        if charset is not None:
            decoding.check_charset(charset)
    except Unreadable as error:
        raise InputError(error.remark.message, help=error.remark.help) from None


def find(name: str, folders: Iterable[str], includer: Source) -> str | None:
    """The path of an included file or pipe, in the first folder that has it."""
    paths = (os.path.join(folder, name) for folder in folders)
    return next((path for path in paths if path in includer.piped or disk.has_content(path)), None)


def included(path: str, span: Span, includer: Source) -> Source:
    """The file that the #include at `span` names."""
    piped = includer.piped
    try:
        data = piped[path] if path in piped else disk.read(path)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}", span) from None
    if not disk.is_file(path):
        piped[path] = data
    return replace(decode(data, path, path, span, includer.charset), piped=piped)
