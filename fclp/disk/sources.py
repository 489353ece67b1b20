"""The bytes of a file as a source, with located errors and notes about their encoding."""

from fclp.disk import decoding
from fclp.disk.faults import Unreadable
from fclp.errors import InputError, Source, Span
from fclp.notes import note


def decode(data: bytes, name: str, path: str | None = None, named_at: Span | None = None) -> Source:
    """A fault that has no place in the file is reported at `named_at`, such as an #include."""
    try:
        text, guess = decoding.decode(data, name)
    except Unreadable as error:
        message, advice, text, offset = error.remark
        span = Span(Source(name, text), offset, offset + 1) if text else named_at
        raise InputError(message, span, advice) from None
    result = Source(name, text, path)
    if guess:
        note(guess.message, Span(result, guess.offset, guess.offset + 1))
    return result
