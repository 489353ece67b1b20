"""clingo's messages, as errors and notes that point into the user's text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from fclp.asp.remarks import MAX_NOTES
from fclp.clingo.blocks import Blocks
from fclp.clingo.protocol import TOO_LONG
from fclp.errors import Error, InputError, LimitError, Span
from fclp.notes import note

_HEADING = re.compile(
    r"^(?:<block>:(\d+):(\d+)(?:-(?:(\d+):)?(\d+))?|\S.*?): (error|warning|info|note): (.*)"
    r"((?:\n  .*)*)",
    re.MULTILINE,
)
_UNSAFE = re.compile(r"'(.*)' is unsafe")
_UNEXPECTED = re.compile(r"(?:syntax|lexer) error, unexpected (.*?)(?:, expecting (.*))?")
_INTERNALS = re.compile(r"^\*\*\* ERROR: \(clingo\): |.*\)@\d+: ")
_TOKENS = {"<IDENTIFIER>": "a name", "<VARIABLE>": "a variable", "<NUMBER>": "a number"}
_UNDEFINED = "atom does not occur", "no atoms over signature"
_DETAIL_WIDTH = 80


@dataclass(frozen=True, slots=True)
class _Part:
    place: tuple[tuple[int, int], tuple[int, int]] | None
    level: str
    text: str
    detail: str

    def span(self, blocks: Blocks | None) -> Span | None:
        return blocks.span(*self.place) if blocks and self.place else None

    def sentence(self) -> str:
        detail = self.detail
        if len(detail) > _DETAIL_WIDTH:
            detail = detail[:_DETAIL_WIDTH] + "..."
        return f"{self.text} {detail}" if detail else self.text.rstrip(":")


def _parts(message: str) -> list[_Part]:
    parts = []
    for found in _HEADING.finditer(message):
        line, column, end_line, end_column, level, text, detail = found.groups()
        place = None
        if line:
            place = (int(line), int(column)), (int(end_line or line), int(end_column or column))
        parts.append(_Part(place, level, text, " ".join(detail.split())))
    return parts


def refusal(messages: Sequence[str], summary: str, blocks: Blocks | None) -> Error:
    """The first error among clingo's messages. Later ones mostly follow from it."""
    if "bad_alloc" in summary:
        return LimitError("clingo ran out of memory")
    for message in (*messages, summary):
        parts = _parts(message)
        if parts and parts[0].level == "error":
            return _error(parts[0], parts[1:], blocks)
    cause = _INTERNALS.sub("", summary.strip().partition("\n")[0])
    if "weight too large" in cause:
        return InputError(
            "clingo refuses the program: the cost of one atom does not fit in 32 bits"
        )
    if "Integer overflow" in cause:
        return InputError("clingo refuses the program: a sum of weights does not fit in 32 bits")
    return InputError(f"clingo refuses the program: {cause}")


def _error(first: _Part, notes: list[_Part], blocks: Blocks | None) -> InputError:
    span = first.span(blocks)
    if first.text.startswith("unsafe variables"):
        return _unsafe(span, notes, blocks)
    if first.text.endswith(("clingo would wrap it", TOO_LONG)):
        hint = "`fclp solve` computes exactly wherever it need not ground with clingo"
        return InputError(first.text, span, hint)
    if span and (found := _UNEXPECTED.fullmatch(first.text)):
        return _syntax_error(span, found[2])
    hints = [f"{where}: {part.sentence()}" for part in notes if (where := part.span(blocks))]
    return InputError(first.sentence(), span, hints[0] if hints else None)


def _unsafe(rule: Span | None, notes: list[_Part], blocks: Blocks | None) -> InputError:
    names: dict[str, _Part] = {}
    for part in sorted(notes, key=lambda part: part.place or ()):
        if found := _UNSAFE.fullmatch(part.text):
            names.setdefault("_" if found[1].startswith("#Anon") else found[1], part)
    # The others are clingo's own, for intervals and arithmetic.
    written = [name for name in names if not name.startswith("#")]
    if not written:
        return InputError("a variable of this statement is unsafe", rule)
    span = names[written[0]].span(blocks)
    others = f", and so {'is' if len(written) == 2 else 'are'} {', '.join(written[1:])}"
    return InputError(
        f"{written[0]} is unsafe{others if written[1:] else ''}",
        span.find(written[0]) if span else rule,
        "bind it by a positive literal of the body or the condition",
    )


def _syntax_error(span: Span, expected: str | None) -> InputError:
    if not span.text:
        return InputError("syntax error: the text ends inside a statement", span, _hint(expected))
    return InputError(f"syntax error: unexpected '{span.text[:40]}'", span, _hint(expected, span))


def _hint(expected: str | None, span: Span | None = None) -> str | None:
    if expected:
        words = [_TOKENS.get(word, f"'{word}'") for word in expected.split(" or ")]
        return "expected " + " or ".join(words)
    if span is None:
        return "is a full stop missing?"
    before = span.source.text[span.start - span.column + 1 : span.start]
    if span.line > 1 and not before.strip():
        return "is a full stop or a comma missing before this line?"
    return None


def pass_on(messages: Sequence[str], blocks: Blocks | None, undefined: bool = True) -> None:
    """Turn warnings and infos into notes: one a place, and only the first few.

    Without `undefined`, those on predicates that nothing defines are left to `asp.remarks`.
    """
    distinct: dict[object, _Part] = {}
    for message in messages:
        for part in _parts(message)[:1]:
            if blocks and part.place and blocks.is_quiet(part.place[0][0]):
                continue
            if undefined or not part.text.startswith(_UNDEFINED):
                distinct.setdefault((part.place, part.text), part)
    parts = sorted(distinct.values(), key=lambda part: part.place or ())
    for part in parts[:MAX_NOTES]:
        note(part.sentence(), part.span(blocks))
    if len(parts) > MAX_NOTES:
        note(f"clingo has remarks on at least {len(parts) - MAX_NOTES} more places")
