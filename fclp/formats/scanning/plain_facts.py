"""Facts over shallow values, scanned without the grammar.

This reads bulk data about ten times as fast. Whatever it passes over is left to the grammar.
"""

import re
from collections.abc import Callable, Iterator

from fclp.terms import Fn, Row, Term
from fclp.text.tokens import END, Tokens

_NAME = r"(?!not\b)[a-z][\w']*+"
_DEPTH = 3
"""How deep the arguments that are scanned here may be nested."""


def _brackets(value: str) -> str:
    return rf"\(((?: *+(?:{value}) *+(?:,(?! *+\))|(?=\))))+)\)"


def _value(depth: int) -> str:
    flat = rf'-?(?:0|[1-9]\d{{0,8}}+)|{_NAME}(?!\()|"[^"\\\n]*+"'
    if not depth:
        return flat
    return rf"{flat}|(?:{_NAME})?" + _brackets(_value(depth - 1)).replace(r"\((", r"\((?:", 1)


_FACT = re.compile(rf"\s*+(-?{_NAME}){_brackets(_value(_DEPTH))} *+\.(?!\.)", re.ASCII)
_ARGUMENT = re.compile(_value(_DEPTH), re.ASCII)


class _Values(dict[str, Term]):
    def row(self, text: str) -> Row:
        simple = "(" not in text and '"' not in text
        return tuple(map(self.__getitem__, text.split(",") if simple else _ARGUMENT.findall(text)))

    def __missing__(self, spaced: str) -> Term:
        text = spaced.strip(" ")
        value: Term
        if text[0] == '"':
            value = text[1:-1]
        elif text[-1] == ")":
            name, _, inside = text[:-1].partition("(")
            args = self.row(inside)
            value = Fn(name, args) if name or len(args) > 1 else args[0]
        else:
            value = int(text) if text[0] <= "9" else Fn(text)
        self[spaced] = value
        return value


def other_statements(
    tokens: Tokens, add: Callable[[str, Row, int, int], None], scan: bool = True
) -> Iterator[int]:
    """Where each statement starts that is left to the grammar, which must read it before the next.

    With `scan`, each plain fact on the way goes to `add`, with where it starts and ends.

    >>> from fclp.errors import Source
    >>> from fclp.text.tokens import lexicon
    >>> text = 'p(1, a). q("x"). r(X).'
    >>> tokens = Tokens(Source("x", text), text, lexicon(":-", "[a-z]+", "[A-Z]+", "[0-9]+", '""'))
    >>> next(other_statements(tokens, print))
    p (1, Fn('a')) 0 8
    q ('x',) 9 16
    17
    """
    text, row = tokens.source.text, _Values().row
    while tokens.kind != END:
        position = tokens.start
        while scan and (found := _FACT.match(text, position)):
            position = found.end()
            add(found[1], row(found[2]), found.start(1), position)
        if position > tokens.start:
            tokens.seek(position)
        else:
            yield position
