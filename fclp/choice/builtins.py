"""What Dusa's built-ins and comparisons mean, in every direction that they run in."""

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from fclp.errors import LimitError
from fclp.limits import INTEGER_BITS, STRING_LENGTH
from fclp.terms import FALSE, TRUE, Row, Term

ARITIES: dict[str, int | None] = {
    "BOOLEAN_FALSE": 0,
    "BOOLEAN_TRUE": 0,
    "INT_MINUS": 2,
    "INT_PLUS": None,
    "INT_TIMES": None,
    "NAT_SUCC": 1,
    "NAT_ZERO": 0,
    "STRING_CONCAT": None,
}
"""None stands for one argument or more. With one, the value is that argument, of any type."""

CONSTANTS: dict[str, Term] = {"BOOLEAN_FALSE": FALSE, "BOOLEAN_TRUE": TRUE, "NAT_ZERO": 0}

_ORDERS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def code_units(text: str) -> bytes:
    """What Dusa orders strings by. clingo, like Python, orders them by code points."""
    return text.encode("utf-16-be", "surrogatepass")


def misordered(strings: Iterable[str]) -> tuple[str, str] | None:
    """Two strings, in clingo's order, that Dusa orders the other way.

    >>> misordered(["a", "\\U0001f600", "\\uffee"]) == ("\\uffee", "\\U0001f600")
    True
    """
    pairs = pairwise(sorted(text for text in strings if not text.isascii()))
    return next(((low, high) for low, high in pairs if code_units(low) > code_units(high)), None)


def ordered(relation: str, left: Term, right: Term) -> bool:
    """Order holds between two integers, or between two strings by their UTF-16 code units."""
    if isinstance(left, str) and isinstance(right, str):
        if left.isascii() or right.isascii():
            return _ORDERS[relation](left, right)
        return _ORDERS[relation](code_units(left), code_units(right))
    return isinstance(left, int) and isinstance(right, int) and _ORDERS[relation](left, right)


def evaluate(builtin: str, args: Sequence[Any]) -> Term | None:
    """The value of a built-in, or None where it has none."""
    if builtin in CONSTANTS:
        return CONSTANTS[builtin]
    if ARITIES[builtin] is None and len(args) == 1:
        only: Term = args[0]
        return only
    if builtin == "STRING_CONCAT":
        return _joined(args) if all(isinstance(arg, str) for arg in args) else None
    numbers = [arg for arg in args if isinstance(arg, int)]
    if len(numbers) < len(args):
        return None
    match builtin:
        case "NAT_SUCC":
            return numbers[0] + 1 if numbers[0] >= 0 else None
        case "INT_MINUS":
            return numbers[0] - numbers[1]
    return sum(numbers) if builtin == "INT_PLUS" else product(numbers)


def too_large() -> LimitError:
    return LimitError(f"an integer has more than {INTEGER_BITS:,} bits")


def product(numbers: Sequence[int]) -> int:
    result = int(0 not in numbers)
    for number in numbers:
        result *= number
        if result.bit_length() > INTEGER_BITS:
            raise too_large()
    return result


def _joined(strings: Sequence[str]) -> str:
    if sum(map(len, strings)) > STRING_LENGTH:
        raise LimitError(f"a string has more than {STRING_LENGTH:,} characters")
    return "".join(strings)


def invert(builtin: str, args: Sequence[Term | None], value: Term) -> Iterator[Row]:
    """All arguments that give the value. None marks the unknown ones.

    >>> list(invert("STRING_CONCAT", [None, "b", None], "abb"))
    [('a', 'b', 'b'), ('ab', 'b', '')]
    """
    if ARITIES[builtin] is None and len(args) == 1:
        yield (value,)
    elif builtin == "STRING_CONCAT":
        if isinstance(value, str):
            yield from _splits(args, value)
    elif isinstance(value, int):
        known = sum(arg for arg in args if isinstance(arg, int))
        if builtin == "INT_MINUS":
            missing = value + known if args[0] is None else known - value
        else:
            missing = value - 1 if builtin == "NAT_SUCC" else value - known
        candidate = tuple(missing if arg is None else arg for arg in args)
        if evaluate(builtin, candidate) == value:
            yield candidate


def _splits(parts: Sequence[Term | None], text: str) -> Iterator[Row]:
    stack: list[tuple[Row, int]] = [((), 0)]
    while stack:
        done, position = stack.pop()
        if len(done) == len(parts):
            if position == len(text):
                yield done
        elif (part := parts[len(done)]) is None:
            shortest = len(text) if len(done) == len(parts) - 1 else position
            for end in range(len(text), shortest - 1, -1):
                stack.append(((*done, text[position:end]), end))
        elif isinstance(part, str) and text.startswith(part, position):
            stack.append(((*done, part), position + len(part)))
