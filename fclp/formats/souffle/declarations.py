"""Soufflé's declarations and directives."""

import re
from collections.abc import Iterator
from dataclasses import replace

from fclp.asp import syntax as asp
from fclp.errors import InputError
from fclp.formats.souffle.scanning import REFUSED, qualified, string, unsupported
from fclp.text.tokens import NAME, NUMBER, STRING, Tokens

Declared = asp.Relation | asp.Type | tuple[str, asp.Directive]
"""A directive comes with the name of its relation."""

_KINDS = ("input", "output", "printsize")
_TUNING = ("overridable", "inline", "no_inline", "magic", "no_magic", "brie", "btree")
_QUALIFIERS = (*_KINDS, *_TUNING, "btree_delete", "eqrel")
_PRAGMAS = re.compile(r"magic-transform(-exclude)?|profile.*|jobs|SIPS|RamSIPS|suppress-warnings")
_OPTIONS = {
    "IO": "file|stdout",
    "filename": "[^\0]+",
    "delimiter": "[^\n]+",
    "headers": "true|false",
    "columns": r"\d{1,6}(:\d{1,6})*",
    "rfc4180": "false",
}
_ESCAPED_TWICE = {'\\"': '"', "\\t": "\t", "\\r": "\r", "\\n": "\n"}


def read(tokens: Tokens) -> list[Declared]:
    """One statement that starts with a dot."""
    span, word = tokens.here(), tokens.take()
    if word in REFUSED:
        raise unsupported(REFUSED[word], span)
    if word == ".decl":
        return list(_relations(tokens))
    if word == ".plan":
        _skip_plan(tokens)
        return []
    if word == ".pragma":
        if not _PRAGMAS.fullmatch(name := string(tokens)):
            raise unsupported(f"the pragma {name}", tokens.since(span.start))
        tokens.accept(STRING)
        return []
    if word[1:] in _KINDS:
        names = tokens.separated(lambda: qualified(tokens), ",")
        options = _options(tokens, word[1:])
        return [(n, asp.Directive(word[1:], options, span=tokens.since(span.start))) for n in names]
    return [replace(_type(tokens, word), span=tokens.since(span.start))]


def _skip_plan(tokens: Tokens) -> None:
    def order() -> None:
        for kind in (NUMBER, ":", "("):
            tokens.expect(kind)
        while tokens.accept(NUMBER, ","):
            pass
        tokens.expect(")")

    tokens.separated(order, ",")


def _attributes(tokens: Tokens, opener: str, closer: str) -> tuple[asp.Attribute, ...]:
    def attribute() -> asp.Attribute:
        name = tokens.expect(NAME)
        tokens.expect(":", "':' and a type")
        return asp.Attribute(name, _type_name(tokens))

    tokens.expect(opener)
    found = () if tokens.kind == closer else tokens.separated(attribute, ",")
    tokens.expect(closer, f"',' or '{closer}'")
    return found


def _type_name(tokens: Tokens) -> str:
    if tokens.text == "float":
        raise unsupported("the type float", tokens.here())
    return qualified(tokens)


def _relations(tokens: Tokens) -> Iterator[asp.Relation]:
    names = tokens.separated(lambda: (tokens.here(), qualified(tokens)), ",")
    attributes = _attributes(tokens, "(", ")")
    positions = {attribute.name: at for at, attribute in enumerate(attributes)}
    if len(positions) < len(attributes):
        raise InputError("two attributes of this relation have the same name", names[0][0])
    words = []
    while tokens.text in _QUALIFIERS and tokens.peek() != "(":
        words.append(tokens.take())

    def position() -> int:
        if tokens.kind == NAME and tokens.text not in positions:
            raise InputError(f"the relation has no attribute called {tokens.text}", tokens.here())
        return positions[tokens.expect(NAME)]

    def domain() -> tuple[int, ...]:
        if not tokens.accept("("):
            return (position(),)
        found = tokens.separated(position, ",")
        tokens.expect(")")
        return tuple(sorted(set(found)))

    domains = tokens.separated(domain, ",") if tokens.accept("choice-domain") else ()
    eqrel = "eqrel" in words
    inline = "inline" in words and not {"no_inline", "no_magic"} & {*words}
    for span, name in names:
        directives = tuple(asp.Directive(word, span=span) for word in words if word in _KINDS)
        yield asp.Relation(name, attributes, directives, domains, eqrel, inline, span=span)


def _options(tokens: Tokens, kind: str) -> tuple[tuple[str, str], ...]:
    def option() -> tuple[str, str]:
        start, key = tokens.start, tokens.expect(NAME)
        tokens.expect("=")
        value = string(tokens) if tokens.kind == STRING else tokens.expect(NAME, "a string")
        # Soufflé undoes these escapes a second time, so "\\t" is a tab too.
        for escape, character in _ESCAPED_TWICE.items():
            value = value.replace(escape, character)
        misplaced = (key, value) == ("IO", "stdout") if kind == "input" else key == "columns"
        if misplaced or not re.fullmatch(_OPTIONS.get(key, "(?!)"), value):
            raise unsupported(f"the option {key}={value} of .{kind}", tokens.since(start))
        return key, value

    if not tokens.accept("("):
        return ()
    found = () if tokens.kind == ")" else tokens.separated(option, ",")
    tokens.expect(")", "',' or ')'")
    return found


def _type(tokens: Tokens, word: str) -> asp.Type:
    def branch() -> tuple[str, tuple[asp.Attribute, ...]]:
        return tokens.expect(NAME), _attributes(tokens, "{", "}")

    name = tokens.expect(NAME)
    if word == ".type" and tokens.accept("<:"):
        return asp.Type(name, "subtype", (_type_name(tokens),))
    if word != ".type" or not tokens.accept("="):
        return asp.Type(name, "subtype", ("number" if word == ".number_type" else "symbol",))
    if tokens.kind == "[":
        return asp.Type(name, "record", branches=(("", _attributes(tokens, "[", "]")),))
    if tokens.peek() == "{":
        return asp.Type(name, "algebraic", branches=tokens.separated(branch, "|"))
    return asp.Type(name, "union", tokens.separated(lambda: _type_name(tokens), "|"))
