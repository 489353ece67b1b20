"""Places in the user's text, and the errors that point at them."""

import re
from bisect import bisect_right
from dataclasses import dataclass, field

_EXCERPT_WIDTH = 100
_MESSAGE_WIDTH = 600


@dataclass(frozen=True, slots=True, eq=False)
class Source:
    """A text and the name to report it under. Its lines end in a line feed alone."""

    name: str
    text: str = field(repr=False)
    path: str | None = None
    """Where it was read from, when that is a file: includes are relative to it."""
    charset: str | None = field(default=None, kw_only=True)
    """What the user named for files that are no Unicode. It holds for those that this one names."""
    piped: dict[str, bytes] = field(default_factory=dict, kw_only=True, repr=False)
    """What included pipes gave, since they give it only once. Included sources share it."""
    _starts: list[int] = field(default_factory=list, init=False, repr=False)

    @property
    def starts(self) -> list[int]:
        """Where each line begins. Found once, as a text may get a note for every line."""
        if not self._starts:
            self._starts[:] = [0, *(end.end() for end in re.finditer("\n", self.text))]
        return self._starts

    def at(self, line: int, column: int = 1, length: int = 1) -> "Span":
        """The span at a line and column, both counted from 1."""
        if line > len(self.starts):
            return Span(self, len(self.text), len(self.text))
        start = min(self.starts[max(line - 1, 0)] + column - 1, len(self.text))
        return Span(self, start, start + length)


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch of a source, in characters."""

    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        return bisect_right(self.source.starts, self.start)

    @property
    def column(self) -> int:
        return self.start - self.source.starts[self.line - 1] + 1

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    def find(self, word: str, skip: int = 0) -> "Span":
        """The span of a name within this one, or this one when the name is not there."""
        pattern = re.compile(rf'"(?:[^"\\\n]|\\.)*"|(?<![\w\'])({re.escape(word)})(?![\w\'])')
        found = [m for m in pattern.finditer(self.source.text, self.start, self.end) if m[1]]
        return Span(self.source, *found[skip].span()) if skip < len(found) else self

    def __str__(self) -> str:
        return f"{printable(self.source.name)}:{self.line}:{self.column}"

    def excerpt(self) -> str:
        """The place, its line, and a mark under the span."""
        text = self.source.text
        line_start = self.start - self.column + 1
        line_end = text.find("\n", self.start)
        line_end = len(text) if line_end < 0 else line_end
        first = max(line_start, self.start - _EXCERPT_WIDTH // 2)
        if line_end - line_start <= _EXCERPT_WIDTH:
            first = line_start
        last = min(line_end, first + _EXCERPT_WIDTH)
        before = ("..." if first > line_start else "") + printable(text[first : self.start])
        marked = printable(text[self.start : min(self.end, last)])
        after = printable(text[min(self.end, last) : last]) + ("..." if last < line_end else "")
        margin = " " * len(str(self.line))
        return (
            f"{margin} ┌ {self}\n"
            f"{self.line} │ {before}{marked}{after}\n"
            f"{margin} │ {' ' * len(before)}{'^' * max(1, len(marked))}"
        )


def printable(text: str) -> str:
    """Make a user's text safe for a terminal."""
    return "".join(c if c.isprintable() else " " if c == "\t" else ascii(c)[1:-1] for c in text)


def brief(line: str) -> str:
    """A line of a message. It may quote a name or a term of any length."""
    if len(line) > _MESSAGE_WIDTH:
        line = f"{line[: _MESSAGE_WIDTH // 2]} ... {line[-_MESSAGE_WIDTH // 3 :]}"
    return printable(line)


def describe_character(character: str) -> str:
    """Name a character, so that one that looks like another can be found.

    >>> describe_character("é")
    'é (U+00E9, latin small letter e with acute)'
    """
    import unicodedata

    if character.isascii() and character.isprintable():
        return f"'{character}'"
    name = unicodedata.name(character, "a control character").lower()
    return f"{printable(character)} (U+{ord(character):04X}, {name})"


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


class Error(Exception):
    """The base class of every error that fclp raises."""

    def __init__(self, message: str, span: Span | None = None, help: str | None = None) -> None:
        super().__init__(message, span, help)
        self.message = message
        self.span = span
        self.help = help

    def __str__(self) -> str:
        lines = [brief(line) for line in self.message.split("\n")]
        margin = " " * len(str(self.span.line)) if self.span else " "
        if self.span:
            lines.append(self.span.excerpt())
        if self.help:
            lines.append(f"{margin} = help: {brief(self.help)}")
        return "\n".join(lines)


class InputError(Error):
    """The input or the request is wrong, or cannot be translated exactly."""


class Unliftable(InputError):
    """A rule has no exact translation that keeps its variables. Grounding it may still do."""


class LimitError(Error):
    """A limit on time, memory or size ended the work."""
