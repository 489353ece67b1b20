"""DLV's tokens, comments and literals."""

import re

from fclp.asp.symbols import LARGEST
from fclp.errors import InputError, Source, Span
from fclp.text.tokens import lexicon
from fclp.util import confusables

LEXICON = lexicon(
    symbol=r'not\b|non(?=\s+(?!v\s)[A-Za-z"~-])|:-|:~|[<>=!]=|<>|\.\.|#\w+',
    name=r"[a-z]\w*+",
    variable=r"[A-Z]\w*+|_(?!\w)",
    number=r"\d+",
    string='"_*"',
)

# A string that is not closed is masked too. The parser reports it, after any earlier error.
MASKED = re.compile(r'"((?:[^"\\\n]|\\.)*+)"?|%(.*)')
_SUSPECT = re.compile(r"[^\t\r\n\f -~]|\b\d{10,}")
_PASTED = confusables.ASP | {"\u2228": "write 'v'"}


def fault(source: Source, code: str) -> InputError | None:
    """The first character or numeral that no statement can hold."""
    for found in _SUSPECT.finditer(code):
        text, span = found[0], Span(source, *found.span())
        if len(text) == 1:
            return confusables.stray(span, _PASTED)
        if len(digits := text.lstrip("0")) > 10 or int(digits or "0") > LARGEST:
            return InputError("this integer does not fit in 32 bits", span)
    return None


def numeral(text: str) -> int:
    """A numeral that is too long is cut short here, and reported by `fault`."""
    return int(text.lstrip("0")[:11] or "0")


def unquote(text: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", text[1:-1])
