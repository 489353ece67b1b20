"""Annotations: what fclp reads in comments that start with `@`."""

import re
from collections.abc import Iterable, Iterator

from fclp.choice import phrases
from fclp.choice.syntax import (
    ANNOTATION_VERSION,
    Cost,
    Header,
    Mark,
    Name,
    Select,
    SelectTerm,
    Statement,
)
from fclp.choice.tokens import DusaTokens
from fclp.errors import InputError, Span
from fclp.limits import MAX_ARITY
from fclp.notes import note
from fclp.terms import Fn
from fclp.text.tokens import END, NAME, NUMBER, STRING

_KEYWORD = re.compile(r"# @(\w+)")
_WIDTH = 88
_FORMS = {
    "fclp": "# @fclp 1",
    "name": '# @name NAME "ORIGINAL"',
    "helper": "# @helper NAME...",
    "aggregate": "# @aggregate NAME...",
    "disjunction": "# @disjunction NAME...",
    "shifted": "# @shifted NAME...",
    "digest": "# @digest NAME",
    "const": "# @const NAME...",
    "closed": "# @closed NAME...",
    "value": "# @value NAME POSITION",
    "souffle": "# @souffle DECLARATION",
    "instance": "# @instance shown or # @instance hidden",
    "show": "# @show NAME/ARITY or # @show TERM :- PREMISES.",
    "project": "# @project NAME/ARITY or # @project TERM :- PREMISES.",
    "cost": "# @cost WEIGHT@PRIORITY [KEY] :- PREMISES.",
}
# These are for people to write, so they count in a file without a header too.
_ALWAYS = ("fclp", "show", "project", "cost")


def read(comment: Span, after_header: bool) -> Statement | None:
    """The annotation in a comment, or None when it is an ordinary comment."""
    found = _KEYWORD.match(comment.source.text, comment.start, comment.end)
    if found is None or not (after_header or found[1] in _ALWAYS):
        return None
    keyword = found[1]
    if keyword not in _FORMS:
        note(f"@{keyword} is not an annotation, and is read as a comment", comment)
        return None
    if keyword == "souffle":
        return Mark(
            keyword, (comment.source.text[found.end() : comment.end].strip(),), span=comment
        )
    try:
        tokens = DusaTokens(comment.source, found.end(), comment.end)
        annotation = _annotation(keyword, tokens, comment)
        tokens.expect(END, "the end of the annotation")
    except InputError as error:
        help = f"the form is {_FORMS[keyword]}; for a plain comment, put two spaces before the @"
        raise InputError(error.message, error.span, error.help or help) from None
    return annotation


def _annotation(keyword: str, tokens: DusaTokens, span: Span) -> Statement:
    match keyword:
        case "fclp":
            return _header(tokens, span)
        case "name":
            name = tokens.expect(NAME)
            original = tokens.leaf()
            tokens.expect(STRING, "a string")
            return Name(name, str(original), span=span)
        case "helper" | "aggregate" | "disjunction" | "shifted" | "digest" | "const" | "closed":
            names = [tokens.expect(NAME)]
            while tokens.kind == NAME:
                names.append(tokens.take())
            return Mark(keyword, tuple(names), span=span)
        case "value":
            return Mark(
                keyword, (tokens.expect(NAME), str(_number(tokens, "a position"))), span=span
            )
        case "instance":
            if tokens.text not in ("shown", "hidden"):
                raise tokens.unexpected("shown or hidden")
            return Mark(keyword, (tokens.take(),), span=span)
        case "cost":
            return _cost(tokens, span)
    term = phrases.term(tokens)
    if isinstance(term, Fn) and term.name and not term.args and tokens.accept("/"):
        place = tokens.here()
        if (arity := _number(tokens, "an arity")) > MAX_ARITY:
            raise InputError(f"an arity can be at most {MAX_ARITY:,}", place)
        tokens.accept(".")
        return Select(keyword, term.name, arity, span=span)
    return SelectTerm(keyword, term, phrases.body(tokens), span=span)


def _number(tokens: DusaTokens, wanted: str) -> int:
    if not tokens.text.isdigit() or len(tokens.text) > 9:
        raise tokens.unexpected(wanted)
    return int(tokens.expect(NUMBER, wanted))


def _header(tokens: DusaTokens, span: Span) -> Header:
    version = _number(tokens, "a version")
    if not 1 <= version <= ANNOTATION_VERSION:
        raise InputError(
            f"these annotations have version {version}, and fclp reads up to {ANNOTATION_VERSION}",
            span,
            "install a newer fclp",
        )
    return Header(tokens.text == "asp" and tokens.accept(NAME), version, span=span)


def _cost(tokens: DusaTokens, span: Span) -> Cost:
    weight = phrases.term(tokens)
    priority = phrases.term(tokens) if tokens.accept("@") else 0
    key = None
    if tokens.accept("["):
        key = () if tokens.kind == "]" else tokens.separated(lambda: phrases.term(tokens), ",")
        tokens.expect("]", "',' or ']'")
    return Cost(weight, priority, key, phrases.body(tokens), span=span)


def marks(role: str, names: Iterable[str]) -> Iterator[Mark]:
    """The names under one annotation, in as many lines as they need."""
    line: list[str] = []
    for name in names:
        if line and len(" ".join([*line, name])) > _WIDTH:
            yield Mark(role, tuple(line))
            line = []
        line.append(name)
    if line:
        yield Mark(role, tuple(line))
