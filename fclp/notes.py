"""Notes: what the user should know, and what does not stop the work.

A note goes to the innermost collector of the current thread. Where there is none, it has reached
the caller of a public function, and is issued as a warning. Nothing here changes the filters of
`warnings`, which all threads of the host share.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from fclp.errors import Span, brief


class Note(UserWarning):
    """The kind of warning that a note becomes."""


_collector: ContextVar[Callable[[str], None] | None] = ContextVar("collector", default=None)


def note(message: str, span: Span | None = None) -> None:
    text = brief(message)
    pass_on(f"{span}: {text}" if span else text)


def pass_on(text: str) -> None:
    """Give a finished note, such as one that was collected earlier."""
    if tell := _collector.get():
        tell(text)
    else:
        warnings.warn(text, Note, stacklevel=3)


@contextmanager
def collected(tell: Callable[[str], object] | None = None) -> Iterator[list[str]]:
    """Keep the notes of a block from going further. Each is listed, and told, only once.

    >>> with collected() as notes:
    ...     note("p/1 is undefined")
    ...     note("p/1 is undefined")
    >>> notes
    ['p/1 is undefined']
    """
    notes: list[str] = []
    seen: set[str] = set()

    def collect(text: str) -> None:
        if text not in seen:
            seen.add(text)
            notes.append(text)
            if tell:
                tell(text)

    token = _collector.set(collect)
    try:
        yield notes
    finally:
        _collector.reset(token)
