"""The order in which facts and atoms are listed. It is Dusa's, so that outputs can be compared.

The unit comes first, then booleans, strings, integers and functions. Keys are flat, since Python
would recurse to compare nested ones.
"""

from collections.abc import Iterable
from functools import lru_cache
from itertools import chain

from fclp.terms import FALSE, MOST_PRINTED, TRUE, UNIT, Compound, Row, Term, unprintable

Key = tuple[int | str, ...]

_UNIT, _BOOLEAN, _STRING, _INTEGER, _FUNCTION, _END = range(6)
_CONSTANTS: dict[Term, Key] = {UNIT: (_UNIT,), FALSE: (_BOOLEAN, 0), TRUE: (_BOOLEAN, 1)}
# English collation for ASCII: space and punctuation, digits, then letters whatever their case.
_MARKS = "\t\n _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$"
_COLLATION = {ord(mark): rank for rank, mark in enumerate(_MARKS)}


def _collate(text: str) -> Key:
    return text.lower().translate(_COLLATION), text.swapcase(), text


@lru_cache(maxsize=1 << 14)
def key(term: Term) -> Key:
    """A key to sort terms by.

    >>> sorted([10, "b", 9, "B", "a"], key=key)
    ['a', 'b', 'B', 9, 10]
    """
    parts: list[int | str] = []
    stack: list[Term | None] = [term]
    room = MOST_PRINTED
    while stack:
        top = stack.pop()
        if top is None:
            parts.append(_END)
        elif isinstance(top, int):
            parts += _INTEGER, top
        elif isinstance(top, str):
            parts += _STRING, *_collate(top)
        elif top in _CONSTANTS:
            parts += _CONSTANTS[top]
        elif isinstance(top, Compound):
            parts += _FUNCTION, *_collate(top.name)
            stack += None, *reversed(top.args)
            if top.args and not (room := room - 1):
                raise unprintable(term)
    return tuple(parts)


def sorted_rows(rows: Iterable[Row]) -> list[Row]:
    """The rows of one predicate, in order."""
    listed = list(rows)
    if set(map(type, chain.from_iterable(listed))) <= {int}:
        return sorted(listed)
    distinct = sorted(set(chain.from_iterable(listed)), key=key)
    rank = {term: position for position, term in enumerate(distinct)}.__getitem__
    return sorted(listed, key=lambda row: (*map(rank, row),))
