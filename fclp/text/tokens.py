"""A cursor over the tokens of a text. Each language brings its own pattern."""

import re
from collections.abc import Callable
from typing import TypeVar

from fclp.errors import InputError, Source, Span
from fclp.limits import MAX_ARITY, MAX_NESTING
from fclp.terms import Compound, Term, fold
from fclp.util import confusables

T = TypeVar("T")

END = "<end>"
NAME = "<name>"
VARIABLE = "<variable>"
NUMBER = "<number>"
STRING = "<string>"
DEEPEST = MAX_NESTING + 1
"""An atom is read as a term, one level above its arguments."""

KINDS = {"name": NAME, "variable": VARIABLE, "number": NUMBER, "string": STRING, "end": END}
_WORDS = {NAME: "a name", NUMBER: "a number", END: "nothing more"}


def lexicon(symbol: str, name: str, variable: str, number: str, string: str) -> re.Pattern[str]:
    """Join a dialect's patterns. Symbols, which include its keywords, are tried first."""
    return re.compile(
        rf"\s*+(?:(?P<symbol>{symbol})|(?P<name>{name})|(?P<variable>{variable})"
        rf"|(?P<number>{number})|(?P<string>{string})|(?P<other>.)|(?P<end>))",
        re.ASCII,
    )


def _depth(term: Compound, depths: list[int]) -> int:
    """A pool does not count: gringo 3 reads it as a chain, which is flattened afterwards."""
    return max(depths, default=-1) + (term.name != ";")


class Tokens:
    """The current token is `kind` and `text`. The kind of a symbol is its text.

    `code` is the source's text as `masking.mask` gives it. Tokens are found as they are needed,
    so that a reader can scan a stretch by itself and `seek` past it.

    >>> words = lexicon(":-", "[a-z]+", "[A-Z]+", "[0-9]+", '"[^"]*"')
    >>> tokens = Tokens(Source("x", "a :- B"), "a :- B", words)
    >>> tokens.expect(NAME), tokens.accept(":-"), tokens.kind
    ('a', True, '<variable>')
    """

    def __init__(self, source: Source, code: str, pattern: re.Pattern[str], start: int = 0) -> None:
        self.source = source
        self.code = code
        self._pattern = pattern
        self.seek(start)

    def seek(self, position: int) -> None:
        """Go to the first token at or after a position."""
        self.done = position
        """Where the previous token ends."""
        found = self._pattern.match(self.code, position)
        assert found and found.lastgroup
        start, end = found.span(found.lastgroup)
        self.start: int = start
        self.end: int = end
        self.text: str = self.source.text[start:end]
        self.kind: str = KINDS.get(found.lastgroup, self.text)

    def take(self) -> str:
        text = self.text
        self.seek(self.end)
        return text

    def peek(self) -> str:
        """The kind of the token after this one."""
        done = self.done
        self.seek(self.end)
        kind = self.kind
        self.seek(done)
        return kind

    def accept(self, *kinds: str) -> bool:
        if self.kind not in kinds:
            return False
        self.seek(self.end)
        return True

    def expect(self, kind: str, expected: str | None = None) -> str:
        if self.kind != kind:
            raise self.unexpected(expected or _WORDS.get(kind, f"'{kind}'"))
        return self.take()

    def arity(self, number: Callable[[str], int]) -> int:
        """A numeral that counts arguments, as the dialect reads it."""
        start = self.start
        if (arity := number(self.expect(NUMBER, "an arity"))) > MAX_ARITY:
            raise InputError(f"an arity can be at most {MAX_ARITY:,}", self.since(start))
        return arity

    def separated(self, item: Callable[[], T], *separators: str) -> tuple[T, ...]:
        """One item or more."""
        items = [item()]
        while self.accept(*separators):
            items.append(item())
        return tuple(items)

    def here(self) -> Span:
        return Span(self.source, self.start, self.end)

    def since(self, start: int) -> Span:
        """From a position to the end of the previous token."""
        return Span(self.source, start, self.done)

    def too_deep(self, start: int | None = None) -> InputError:
        """The error for nesting past the limit, at the previous token unless a start is given."""
        span = self.since(self.done - 1 if start is None else start)
        help = "each bracket and each operator of a chain counts; give a part a rule of its own"
        return InputError(f"a term is nested more than {MAX_NESTING:,} deep", span, help)

    def shallow(self, term: Term, start: int) -> Term:
        """The term that has just been read from a position, if it keeps to the limit."""
        if self.done - start > MAX_NESTING and fold(term, lambda _: 0, _depth) > DEEPEST:
            raise self.too_deep(start)
        return term

    def unexpected(self, expected: str) -> InputError:
        hint = f"expected {expected}"
        if self.kind == END:
            message = "syntax error: the text ends inside a statement"
            return InputError(message, self.since(self.done), hint)
        if "'.'" in expected and "\n" in self.code[self.done : self.start]:
            hint += ": is a full stop or a comma missing before this line?"
        span = self.here()
        if self.text == '"':
            return confusables.unclosed("this string is not closed on its line", span)
        return InputError(f"syntax error: unexpected '{self.text[:40]}'", span, hint)
