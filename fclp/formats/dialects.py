"""Fall back on an old dialect of ASP when the format that a text seems to have rejects it."""

import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from fclp.errors import InputError, Source
from fclp.formats import detect
from fclp.formats.table import FORMATS, by_extension
from fclp.notes import collected, note, pass_on

T = TypeVar("T")

# Dusa would take `a v b.` and lparse's `hide a.` for facts with arguments.
_DISJUNCTION = re.compile(r"[\w)]\s+v\s+[-~a-z]")
_LPARSE = re.compile(r"^[ \t]*(?:hide|show)\b", re.MULTILINE)


class Refusal(InputError):
    """An error in a text that its reader has parsed to the end."""


class Conflict(InputError):
    """An error between texts that its reader accepts one by one."""


def read(
    sources: Sequence[Source],
    read_as: Callable[[str | None], T],
    without_constants: Callable[[str | None], object] | None = None,
) -> T:
    """What the first reader that accepts the files makes of them.

    `read_as` takes a format, or None for the one that the files seem to have. Only their text
    decides: a reader accepts them even if it fails, when it succeeds `without_constants` of `-c`.
    """
    for source in sources:
        # What a failed export leaves, or a failed command before a pipe.
        if not source.text and (source.path or source.name == "<stdin>"):
            note(f"{source.name} is empty")
    extensions = {by_extension(source.name) for source in sources}
    if "dusa" in extensions:
        return read_as(None)
    if "dlv" in extensions:
        return read_as("dlv")
    old = [row.name for row in FORMATS if row.old]
    old.sort(key=lambda name: (name == "dlv") != ("datalog" in extensions))
    errors: dict[str | None, InputError] = {}
    notes: dict[str | None, list[str]] = {}
    results: dict[str | None, T] = {}

    def accepts(name: str | None) -> bool:
        with collected() as notes[name]:
            try:
                results[name] = read_as(name)
                return True
            except InputError as error:
                errors[name] = error
        if without_constants:
            return _is_sound(lambda: without_constants(name))
        return isinstance(errors[name], Conflict)

    early = [name for name in old if any(_passes_for_dusa(source, name) for source in sources)]
    for name in (*early, None, *(name for name in old if name not in early)):
        if not accepts(name):
            continue
        if name and accepts("asp"):
            # What clingo 5 accepts is never taken for an old dialect.
            if None in errors:
                break
            continue
        if name:
            failed = errors["asp"].span
            subject = (failed.source if failed and failed.source in sources else sources[0]).name
            note(f"{subject} is read as {name}, since clingo 5 rejects it; --from overrides that")
        _repeat(notes[name])
        if name in errors:
            raise errors[name]
        return results[name]
    name = _furthest(errors, old, sources)
    if name:
        note(f"no format accepts this text, and {name} gets furthest; --from chooses another")
    _repeat(notes[name])
    raise errors[name]


def _is_sound(read: Callable[[], object]) -> bool:
    try:
        with collected():
            read()
    except InputError as error:
        return isinstance(error, Conflict)
    return True


def _passes_for_dusa(source: Source, name: str) -> bool:
    sign = _DISJUNCTION if name == "dlv" else _LPARSE
    if name != "dlv" and by_extension(source.name) != "asp":
        return False
    return bool(sign.search(source.text, 0, detect.SAMPLE)) and "dusa" in detect.signs(source.text)


def _repeat(notes: Sequence[str]) -> None:
    for text in notes:
        pass_on(text)


def _furthest(
    errors: dict[str | None, InputError], old: Sequence[str], sources: Sequence[Source]
) -> str | None:
    """Whose error to show. At one place, a reader that knows the construct is ahead."""
    try:
        with collected():
            usual = detect.detect(sources)
    except InputError:
        usual = None

    def progress(name: str | None) -> tuple[int, int, bool]:
        error = errors[name]
        span, known = error.span, not error.message.startswith("syntax error")
        finished = isinstance(error, Refusal)
        if name is None and usual == "dusa":
            finished = _parses_as_dusa(sources)
            known = all(by_extension(source.name) != "asp" for source in sources)
        elif name is None and usual != "asp":
            finished = known and usual is not None
        if finished:
            return len(sources), 0, True
        if span is None or span.source not in sources:
            return len(sources) if name is None else -1, 0, known
        return sources.index(span.source), span.start, known

    return max((None, *(name for name in old if name in errors)), key=progress)


def _parses_as_dusa(sources: Sequence[Source]) -> bool:
    from fclp.choice import parser

    return _is_sound(lambda: [parser.parse(source) for source in sources])
