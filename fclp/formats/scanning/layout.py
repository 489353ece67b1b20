"""Statements in the order of their text, with the comments and empty lines between them."""

import re
from collections import deque
from collections.abc import Iterable

from fclp.asp import syntax as asp
from fclp.errors import Source, Span
from fclp.terms import Row
from fclp.text.masking import Comment

_EMPTY_LINE = re.compile(r"\n[ \t]*\n")


class Layout:
    """Collects one source's statements. Neighbouring facts of one predicate become one `Facts`.

    A comment that stands inside a statement is put before that statement.
    """

    def __init__(self, source: Source, comments: Iterable[Comment]) -> None:
        self._source = source
        self._comments = deque(comments)
        self._statements: list[asp.Statement] = []
        self._done = 0
        self._name = ""
        self._rows: list[Row] = []
        self._first = 0

    def add(self, statements: Iterable[asp.Statement], start: int, end: int) -> None:
        self._reach(start, end)
        self._statements += statements

    def add_fact(self, name: str, row: Row, start: int, end: int) -> None:
        if not (
            self._rows
            and name == self._name
            and len(row) == len(self._rows[0])
            and not (self._comments and self._comments[0][0].start < end)
            and (start - self._done < 2 or not self._empty_line(start))
        ):
            self._reach(start, end)
            self._name, self._first = name, start
        self._rows.append(row)
        self._done = end

    def finish(self) -> list[asp.Statement]:
        self._reach(len(self._source.text), len(self._source.text))
        if self._statements and isinstance(self._statements[-1], asp.Blank):
            self._statements.pop()
        return self._statements

    def _reach(self, start: int, end: int) -> None:
        """Emit the pending facts, and the comments and empty line that precede a statement."""
        out = self._statements
        if self._rows:
            span = Span(self._source, self._first, self._done)
            out.append(asp.Facts(self._name, tuple(self._rows), span=span))
            self._rows = []
        while self._comments and self._comments[0][0].start < end:
            span, text = self._comments.popleft()
            self._space(min(span.start, start))
            trailing = (
                span.start < start
                and bool(out)
                and not isinstance(out[-1], asp.Comment | asp.Blank)
                and self._source.text.find("\n", self._done, span.end) < 0
            )
            out += [asp.Comment(line, trailing, span=span) for line in _lines(text)]
            self._done = span.end
        self._space(start)
        self._done = end

    def _empty_line(self, before: int) -> bool:
        return _EMPTY_LINE.search(self._source.text, self._done, before) is not None

    def _space(self, before: int) -> None:
        out = self._statements
        if out and not isinstance(out[-1], asp.Blank) and self._empty_line(before):
            out.append(asp.Blank())


def append_file(statements: list[asp.Statement], more: list[asp.Statement]) -> None:
    """Add the statements of another file, after an empty line."""
    statements += [asp.Blank(), *more] if statements and more else more


def _lines(text: str) -> list[str]:
    """A comment's lines, each without the one space that a printer puts after the mark."""
    lines = [line.rstrip() for line in text.lstrip("\n").rstrip().split("\n")]
    return [re.sub(r"^ (?![ %])", "", line) for line in lines]
