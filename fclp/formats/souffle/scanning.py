"""Soufflé's tokens, comments and literals, and the words that are refused by name."""

import re
from typing import NoReturn

from fclp.asp.symbols import LARGEST, SMALLEST
from fclp.errors import InputError, Source, Span
from fclp.text.masking import Comment, mask
from fclp.text.tokens import NAME, STRING, Tokens, lexicon
from fclp.util import confusables

WORD = r"[A-Za-z_?][A-Za-z0-9_?]*+"
DIRECTIVES = (
    "decl|type|input|output|printsize|limitsize|pragma|plan|functor|comp|init|override|lattice"
    "|include|once|number_type|symbol_type"
)
_PATTERN = lexicon(
    # In `type(1).type(2).` the second dot ends a fact, and starts no directive.
    symbol=rf"\.(?:{DIRECTIVES})(?![\w?(.])|choice-domain(?![\w?])|:-|<:|<=|>=|!="
    r"|[-+*/%^=<>!,;:.|$@()\[\]{}]",
    name=WORD,
    variable="(?!)",
    number=r"\d+\.\d+|0x[0-9a-fA-F]+u?|0b[01]+u?|\d+u?",
    string='"_*"',
)
_MASKED = re.compile(
    r'"((?:[^"\\\n]|\\.)*+)"|//(.*+)(?<!\\)|/\*((?s:.*?))\*/'
    r'|"|//.*|/\*(?s:.*)|#[ \t]*\w*|[^\0-\x7f]'  # These are refused.
)
_ESCAPES = dict(zip("\"'\\abfnrtv", "\"'\\\a\b\f\n\r\t\v", strict=True))

REFUSED = {
    word: f"{what} {word}"
    for what, words in {
        "the component directive": ".comp .init .override",
        "the user-defined functor of": ".functor",
        "the directive": ".limitsize .lattice .include .once",
        "the string functor": "ord strlen substr to_number to_string to_unsigned",
        "the string constraint": "match contains",
        "the float functor": "to_float",
        "the float aggregate": "mean",
        "the counter": "autoinc recursive_iteration_cnt",
        "the operator": "bshl bshr bshru",
        "the preprocessor macro": "__FILE__ __LINE__ __INCL__",
    }.items()
    for word in words.split()
}


def unsupported(what: str, span: Span | None, help: str | None = None) -> InputError:
    return InputError(f"{what} is not supported", span, help)


def scan(source: Source) -> tuple[Tokens, list[Comment]]:
    """The tokens and the comments. The lines of a block comment lose their leading stars."""
    code, comments = mask(source, _MASKED, _refuse)
    return Tokens(source, code, _PATTERN), [
        (span, re.sub(r"(?m)^[ \t]*\*+", "", text) if span.text[1] == "*" else text)
        for span, text in comments
    ]


def _refuse(span: Span) -> NoReturn:
    text = span.text
    if text == '"':
        raise confusables.unclosed("this string is not closed on its line", span)
    if text[0] == "#":
        hint = "expand the file first, with cpp -P"
        raise unsupported(f"the preprocessor directive {text}", span, hint)
    if text[:2] == "//":
        raise unsupported("a comment that the preprocessor continues with \\", span)
    if text[:2] == "/*":
        raise InputError("this comment is never closed", span, "end it with */")
    raise confusables.stray(span, confusables.SOUFFLE)


def qualified(tokens: Tokens) -> str:
    """A name, which may have several parts, as in `graph.edge`."""
    name = tokens.expect(NAME)
    while tokens.kind == "." and tokens.start == tokens.done and _is_glued(tokens):
        name += tokens.take() + tokens.take()
    return name


def _is_glued(tokens: Tokens) -> bool:
    return re.match(WORD, tokens.code[tokens.end : tokens.end + 1]) is not None


def string(tokens: Tokens) -> str:
    span = tokens.here()

    def escaped(found: re.Match[str]) -> str:
        if found[1] not in _ESCAPES:
            raise InputError(f"unknown escape sequence {found[0]}", span)
        return _ESCAPES[found[1]]

    return re.sub(r"\\(.)", escaped, tokens.expect(STRING, "a string")[1:-1])


def number(text: str, span: Span, sign: int = 1) -> int:
    if "." in text:
        raise unsupported(f"the float {text}", span)
    digits = text.removesuffix("u")
    base = {"0x": 16, "0b": 2}.get(digits[:2], 10)
    if len(digits) > 40 or not SMALLEST <= sign * int(digits, base) <= LARGEST:
        raise InputError(f"the number {text[:40]} does not fit in a signed 32-bit integer", span)
    return sign * int(digits, base)
