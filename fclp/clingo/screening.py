"""Checks on ASP text before it is read: what would abort clingo, wrap in silence or run code."""

import re
from dataclasses import dataclass
from itertools import accumulate

from fclp.asp.symbols import LARGEST, SMALLEST, unquote
from fclp.errors import InputError, Source, Span, describe_character
from fclp.limits import MAX_NESTING
from fclp.text import masking
from fclp.util import confusables

MAX_DEPTH = 2 * MAX_NESTING
"""Brackets deeper than this could crash clingo's parser. The exact limit is tested later."""

_STRING_START = re.compile(r'"((?:[^"\\\n]|\\["\\n])*+)')
_MASKED = re.compile(rf'{_STRING_START.pattern}"|%\*|%(.*)|#!(.*)|"|#script\b|#theory\b')
_IN_BLOCK = re.compile(r"\*%|%\*|%.*")
_UNSENDABLE = re.compile("[\0\ud800-\udfff]")
_FOREIGN = re.compile(r"[^\t\r\n -~]")
_LONG_NUMBER = re.compile(r"(?<![\w'])(?:0x[0-9a-fA-F]{8,}|0o[0-7]{11,}|0b[01]{32,}|[1-9]\d{9,})")
_OCTAL = re.compile(r"(?<![\w'])0o[0-7]+")
_MAYBE_LONG = re.compile(r"0[xob]|\d{10}")
_SIGIL = re.compile(r"([@&])\s*(_*[a-z][\w']*)")
_PART = re.compile(r"#program\s+(_*[a-z][\w']*)\s*(\(\s*[^\s)])?")
_INCLUDE = re.compile(r'#include\s*(?:("_*")|<\s*(\w+)\s*>)\s*\.')
_KEYWORD = re.compile(r"(?:(?<![\w'])not|#show)\Z")
_THEORY = "theory atoms have no finite-choice meaning"
_SINGLE_SHOT = "only single-shot programs can be translated: fix the horizon with #const"


@dataclass(frozen=True, slots=True)
class Screened:
    text: str
    """What clingo may read: the source with its includes blanked, so that every place is kept."""
    code: str
    """That text under its `mask`."""
    includes: tuple[tuple[str, Span], ...]
    comments: list[masking.Comment]


def screen(source: Source, calls: tuple[str, ...] = ()) -> Screened:
    """Refuse what must not reach clingo, and take out the includes. `calls` may follow `@`.

    >>> screen(Source("x.lp", 'a. #include "y.lp". b.')).text
    'a.                  b.'
    """
    code, comments = mask(source)
    _check_characters(source, code)
    _check_integers(source, code)
    _check_depth(source, code)
    _check_constructs(source, code, calls)
    text = " " + source.text[1:] if source.text.startswith("\ufeff") else source.text
    includes = []
    for found in _INCLUDE.finditer(code):
        span = Span(source, *found.span())
        if found[2]:
            raise InputError(f"#include <{found[2]}> is not supported", span, _SINGLE_SHOT)
        before = _previous(code, found.start())
        if before >= 0 and code[before] not in ".]":
            raise InputError("syntax error: unexpected #include", span, "is a full stop missing?")
        includes.append((unquote(text[found.start(1) : found.end(1)]), span))
    spans = [span for _, span in includes]
    text = _without_octals(blanked(text, spans), code)
    return Screened(text, blanked(code, spans), tuple(includes), comments)


def _without_octals(text: str, code: str) -> str:
    """Not every clingo 5.8 takes the digit 0 in an octal numeral. Its decimal is never longer."""
    pieces: list[str] = []
    done = 0
    for found in _OCTAL.finditer(code) if "0o" in code else ():
        pieces += text[done : found.start()], str(int(found[0], 0)).ljust(len(found[0]))
        done = found.end()
    return "".join([*pieces, text[done:]])


def blanked(text: str, spans: list[Span]) -> str:
    """The text with spaces in place of some stretches, given in order. Line ends stay."""
    pieces, done = [], 0
    for span in spans:
        pieces += [text[done : span.start], re.sub(r"[^\n]", " ", span.text)]
        done = span.end
    return "".join([*pieces, text[done:]])


def mask(source: Source) -> tuple[str, list[masking.Comment]]:
    """`masking.mask` for clingo's language. A byte order mark is blanked too.

    >>> mask(Source("x.lp", 'p("a%b"). %* c *% q.'))[0]
    'p("___").         q.'
    """
    code, comments = masking.mask(source, _MASKED, _block_or_refusal)
    return " " + code[1:] if code.startswith("\ufeff") else code, comments


def _block_or_refusal(opener: Span) -> masking.Comment:
    source, start = opener.source, opener.start
    match opener.text:
        case '"':
            raise _bad_string(source, start)
        case "#script":
            help = "if you trust it, ground with `clingo --mode=gringo` and give the aspif"
            raise InputError("embedded scripts are not supported, and are never run", opener, help)
        case "#theory":
            raise InputError(_THEORY, opener)
    # Block comments nest, and a line comment inside one hides the rest of its line.
    depth = 0
    for found in _IN_BLOCK.finditer(source.text, start):
        depth += (found[0] == "%*") - (found[0] == "*%")
        if depth == 0:
            return Span(source, start, found.end()), source.text[opener.end : found.start()]
    help = "close it with *%, on a line where no other % comes first"
    raise InputError("this comment is never closed", opener, help)


def _bad_string(source: Source, start: int) -> InputError:
    found = _STRING_START.match(source.text, start)
    end = found.end() if found else start
    if source.text.startswith("\\", end):
        span = Span(source, end, end + 2)
        return InputError("unknown escape in a string", span, r"ASP has only \", \\ and \n")
    return confusables.unclosed("this string is not closed on its line", Span(source, start, end))


def _check_characters(source: Source, code: str) -> None:
    if found := _UNSENDABLE.search(source.text):
        character = describe_character(found[0])
        raise InputError(f"{character} cannot be part of a program", Span(source, *found.span()))
    if found := _FOREIGN.search(code):
        raise confusables.stray(Span(source, *found.span()), confusables.ASP)


def _check_integers(source: Source, code: str) -> None:
    if not _MAYBE_LONG.search(code):
        return
    for found in _LONG_NUMBER.finditer(code):
        before = _previous(code, found.start())
        limit = LARGEST + (before >= 0 and code[before] == "-")
        if (found[0][0] != "0" and len(found[0]) > 10) or int(found[0], 0) > limit:
            raise InputError(
                "this integer does not fit in 32 bits, and clingo would wrap it",
                Span(source, *found.span()),
                f"ASP's integers run from {SMALLEST} to {LARGEST}",
            )


def _check_depth(source: Source, code: str) -> None:
    if code.count("(") <= MAX_DEPTH:
        return
    others = bytes(set(range(128)) - set(b"()"))
    brackets = code.encode().translate(None, others).replace(b"()", b"")
    steps = {ord("("): 1, ord(")"): -1}
    if max(accumulate(map(steps.__getitem__, brackets)), default=0) < MAX_DEPTH:
        return
    depth = 0
    for found in re.finditer(r"[()]", code):
        depth += steps[ord(found[0])]
        if depth > MAX_DEPTH:
            span = Span(source, *found.span())
            raise InputError(f"a term is nested more than {MAX_NESTING:,} deep", span)


def _check_constructs(source: Source, code: str, calls: tuple[str, ...]) -> None:
    for found in _SIGIL.finditer(code) if "@" in code or "&" in code else ():
        if _follows_term(code, found.start()):  # A priority, or a bitwise and.
            continue
        span = Span(source, *found.span())
        if found[1] == "&":
            raise InputError(_THEORY, span)
        if found[2] not in calls:
            message = f"the @-call @{found[2]} needs a script, and scripts are never run"
            raise InputError(message, span)
    for found in _PART.finditer(code):
        if found[1] != "base" or found[2]:
            name = "base with parameters" if found[1] == "base" else found[1]
            span = Span(source, found.start(), found.end(1))
            raise InputError(f"the program part {name} is not supported", span, _SINGLE_SHOT)


def _previous(code: str, position: int, skipping: str = " \t\r\n") -> int:
    """Where the token before a position ends, or -1."""
    position -= 1
    while position >= 0 and code[position] in skipping:
        position -= 1
    return position


def _follows_term(code: str, position: int) -> bool:
    # A bar closes an absolute value just when a term comes before it.
    last = _previous(code, position, " \t\r\n|")
    if last < 0 or _KEYWORD.search(code, max(0, last - 4), last + 1):
        return False
    return code[last].isalnum() or code[last] in "_')\""
