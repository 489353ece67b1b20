"""The empty lines of a translated program, in either tree."""

from collections.abc import Iterable
from typing import TypeVar

from fclp.asp import syntax as asp
from fclp.choice import syntax as fc

S = TypeVar("S")
_BLANK = (asp.Blank, fc.Blank)


def tidy(statements: Iterable[S]) -> tuple[S, ...]:
    """No empty line stands first, last or after another.

    >>> tidy([asp.Blank(), asp.ShowNothing(), asp.Blank(), asp.Blank(), asp.ShowNothing()])
    (ShowNothing(), Blank(), ShowNothing())
    """
    found: list[S] = []
    for statement in statements:
        if not isinstance(statement, _BLANK) or (found and not isinstance(found[-1], _BLANK)):
            found.append(statement)
    return tuple(found[:-1] if found and isinstance(found[-1], _BLANK) else found)
