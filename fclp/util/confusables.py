"""Characters that come with a program pasted from a paper, and what to type in their place."""

import re
from collections.abc import Mapping

from fclp.errors import InputError, Span, describe_character

_QUOTES = "\u201c\u201d\u201e\u201f\u2018\u2019\u201a\u00ab\u00bb\u2033\uff02"
_PLAIN = {
    character: plain
    for plain, characters in {
        ":-": "\u2190\u27f5\u21d0\u27f8",
        "!=": "\u2260",
        "<=": "\u2264\u2a7d",
        ">=": "\u2265\u2a7e",
        "-": "\u2212\u2010\u2011\u2012\u2013\u2014",
        "*": "\u00d7\u2217\u00b7\u22c5",
        ",": "\u2227",
        '"': _QUOTES,
    }.items()
    for character in characters
}
_QUOTE = re.compile(f"[{_QUOTES}]")
_IN_WORD = re.compile(r"[ \t]*+[!#-~]{0,8}([^\0-\x7f])")

# How each family of formats spells the signs on which they differ.
ASP = {"\u00ac": "write 'not' for default negation, or '-' for classical", "\u2228": "write ';'"}
DATALOG = {"\u00ac": "write 'not'"}
SOUFFLE = {"\u00ac": "write '!'", "\u2228": "write ';'"}
DUSA = {"\u00ac": "Dusa has no negation: give the attribute a default value with is?"}


def advice(character: str, dialect: Mapping[str, str] | None = None) -> str | None:
    """What to type in a character's place.

    >>> advice("\u2260"), advice("\\u200b"), advice("\ufb01"), advice("\u00e9")
    ("write '!='", 'delete it: it is invisible', "write 'fi'", None)
    """
    import unicodedata

    if character.isascii():
        return None
    if character in _PLAIN:
        return f"write '{_PLAIN[character]}'"
    if character.isspace():
        return "write a plain space"
    if unicodedata.category(character) == "Cf":
        return "delete it: it is invisible"
    plain = unicodedata.normalize("NFKC", character)
    return (dialect or {}).get(character, f"write '{plain}'" if plain.isascii() else None)


def stray(span: Span, dialect: Mapping[str, str]) -> InputError:
    """The error for one character that no token can hold."""
    character, help = span.text, advice(span.text, dialect)
    if character.isalnum() and not help:
        help = f"names are ASCII: replace {describe_character(character)}, or use a string"
        return InputError(f"{character} cannot be part of a name", span, help)
    message = f"{describe_character(character)} can stand only in a string or a comment"
    return InputError(message, span, help)


def unclosed(message: str, span: Span) -> InputError:
    """The error for a string that has no end, as when its closing quote is a typographic one."""
    source = span.source
    end = source.text.find("\n", span.start)
    if found := _QUOTE.search(source.text, span.start, len(source.text) if end < 0 else end):
        message += f": {describe_character(found[0])} does not end it"
        return InputError(message, Span(source, *found.span()), f"write {span.text[0]}")
    return InputError(message, span)


def instead(message: str, span: Span, help: str | None = None) -> InputError:
    """The error for what should stand at a place. It names a pasted character that stands there."""
    if found := _IN_WORD.match(span.source.text, span.start):
        message += f", but found {describe_character(found[1])}"
        return InputError(message, Span(span.source, *found.span(1)), advice(found[1]) or help)
    return InputError(message, span, help)
