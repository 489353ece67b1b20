"""The tokens of Dusa text."""

import re

from fclp.errors import InputError, LimitError, Source, Span, describe_character
from fclp.terms import UNIT, Term, Var
from fclp.text.tokens import END, KINDS, NUMBER, STRING, VARIABLE, Tokens
from fclp.util import confusables
from fclp.util.numerals import read_integer

IDENTIFIER = r"[a-z][A-Za-z0-9_]*"

_TOKEN = re.compile(
    rf"""[\s\ufeff]*(?:
      (?P<symbol>is\?|is(?![\w'])|:-|[=!<>]=|\(\)?|[,.{{}})<>@/\[\]])
    | (?P<name>{IDENTIFIER})(?![\w'])
    | (?P<number>-?(?:0|[1-9][0-9]*))(?!\w)
    | (?P<variable>[A-Z_][A-Za-z0-9_']*+)(?!\w)
    | (?P<string>"(?:[^"\\\n]++|\\.)*+")
    | (?P<comment>\#(?:[ \t].*)?$)
    | (?P<directive>\#\w+)
    | (?P<end>\Z)
    | (?P<bad>[+-]?\w[\w']*|.)
    )""",
    re.VERBOSE | re.MULTILINE,
)
_WIDE_SPACE = re.compile(r'"(?:[^"\\\n]++|\\.)*+"?|#[ \t].*|([^\S\0-\x7f])')
_ESCAPE = re.compile(r"\\(?:x([0-9a-fA-F]{2})|u\{([0-9a-fA-F]+)\}|(.))")
_ESCAPES = dict(zip("0bfnrtv'\"\\", "\0\b\f\n\r\t\v'\"\\", strict=True))
_ADVICE = {
    "%": "a comment starts with '# '",
    "=": "equality is written ==",
    "#": "a comment needs a space after the #",
    "?": "an open rule is written is?, without a space",
}


class DusaTokens(Tokens):
    """The tokens of a stretch of text, such as an annotation.

    Dusa's text is not masked first, so that its errors come in the order of the text.
    """

    def __init__(self, source: Source, start: int = 0, stop: int | None = None) -> None:
        self._stop = len(source.text) if stop is None else stop
        self.comments: list[Span] = []
        """The comments passed over, until a caller takes them."""
        super().__init__(source, source.text, _TOKEN, start)

    def seek(self, position: int) -> None:
        self.done = position
        while True:
            found = _TOKEN.match(self.code, position, self._stop)
            assert found and found.lastgroup
            group = found.lastgroup
            self.start, position = found.span(group)
            if group != "comment":
                break
            self.comments.append(Span(self.source, self.start, position))
        self.end = position
        self.text = found[group]
        self.kind = KINDS.get(group, self.text)
        if group == "bad":
            raise self._unreadable()

    def unexpected(self, expected: str, help: str | None = None) -> InputError:
        message, span = f"expected {expected}, but found '{self.text[:40]}'", self.here()
        if self.kind == END:
            message = f"expected {expected}, but the text ends here"
            span = self.since(self.done)
        # Only Dusa reads such a space, so it may be why another format was taken for Dusa.
        matches = _WIDE_SPACE.finditer(self.source.text, 0, self.start)
        if space := next((found for found in matches if found[1]), None):
            place = Span(self.source, *space.span())
            message += f"\n{place} has {describe_character(space[1])}: write a plain space"
        return InputError(message, span, help)

    def leaf(self) -> Term:
        """The current token as a term. It must be a variable, a string, a numeral or `()`."""
        if self.kind == VARIABLE:
            return Var(self.text)
        if self.kind == STRING:
            return _ESCAPE.sub(self._unescape, self.text[1:-1])
        if self.kind != NUMBER:
            return UNIT
        try:
            return read_integer(self.text)
        except LimitError as error:
            raise LimitError(error.message, self.here()) from None

    def _unescape(self, escape: re.Match[str]) -> str:
        if escape[3] in _ESCAPES:
            return _ESCAPES[escape[3]]
        span = Span(self.source, self.start + 1 + escape.start(), self.start + 1 + escape.end())
        if escape[3]:
            raise InputError(f"{escape[0]} is not an escape", span, r"a backslash is written \\")
        code = int(escape[1] or escape[2], 16)
        if code > 0x10FFFF or 0xD800 <= code < 0xE000:
            raise InputError(f"{escape[0][:20]} is not a Unicode character", span)
        return chr(code)

    def _unreadable(self) -> InputError:
        text = self.text
        if text == '"':
            return confusables.unclosed("this string does not end on its line", self.here())
        if not re.search(r"\w", text):
            advice = _ADVICE.get(text) or confusables.advice(text, confusables.DUSA)
            return InputError(f"unexpected {describe_character(text)}", self.here(), advice)
        for offset, character in enumerate(text, self.start):
            if not character.isascii():
                message = f"{describe_character(character)} cannot be part of a name"
                advice = confusables.advice(character) or "use a string"
                return InputError(message, Span(self.source, offset, offset + 1), advice)
        if text[0].isalpha():
            return InputError(f"{text[:40]} is not a name: only a variable may hold '", self.here())
        help = "an integer is digits alone, without a leading 0 or +"
        return InputError(f"{text[:40]} is neither an integer nor a name", self.here(), help)
