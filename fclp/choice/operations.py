"""ASP's operations as built-ins, which stand in for the library's rules. They run forwards only."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from fclp.choice.builtins import code_units
from fclp.errors import LimitError
from fclp.limits import INTEGER_BITS
from fclp.terms import INFIMUM, SUPREMUM, UNIT, Fn, Term

INTERVAL = "ASP_INTERVAL"
"""The one built-in that has several values."""
ORDERS = {"ASP_LESS": "<", "ASP_AT_MOST": "<="}
"""They compare any two terms in clingo's order. Their value is the unit."""
OPERATIONS = frozenset(
    {
        INTERVAL,
        *ORDERS,
        "ASP_QUOTIENT",
        "ASP_REMAINDER",
        "ASP_POWER",
        "ASP_ABSOLUTE",
        "ASP_OPPOSITE",
    }
)

_INFIMUM, _INTEGER, _CONSTANT, _, _STRING, _FUNCTION, _, _SUPREMUM = range(8)


def form(original: str, arity: int) -> tuple[int, int, str]:
    """What ASP's order looks at before the arguments: the kind, the arity and the bare name."""
    if original in (INFIMUM.name, SUPREMUM.name):
        return _INFIMUM if original == INFIMUM.name else _SUPREMUM, arity, ""
    negative = original.startswith("-")
    return (_FUNCTION if arity else _CONSTANT) + negative, arity, original[negative:]


def quotient(left: Term, right: Term) -> int | None:
    if not (isinstance(left, int) and isinstance(right, int) and right):
        return None
    return left // right if (left < 0) == (right < 0) else -(-left // right)


def remainder(left: Term, right: Term) -> int | None:
    if not (isinstance(left, int) and isinstance(right, int) and right):
        return None
    return left % abs(right) if left >= 0 else -(-left % abs(right))


def power(base: Term, exponent: Term) -> int | None:
    if not (isinstance(base, int) and isinstance(exponent, int)):
        return None
    if exponent < 0:
        return 0 if base else None
    if (abs(base).bit_length() - 1) * exponent > INTEGER_BITS:
        raise LimitError(f"a power has more than {INTEGER_BITS:,} bits")
    result: int = base**exponent
    return result


def absolute(term: Term) -> int | None:
    return abs(term) if isinstance(term, int) else None


def interval(first: Term, last: Term) -> Sequence[int]:
    return range(first, last + 1) if isinstance(first, int) and isinstance(last, int) else ()


class Vocabulary:
    """What the library's tables say of a program's constants and functions."""

    def __init__(self, originals: Mapping[str, str], opposites: Mapping[str, str]) -> None:
        self.originals = originals
        """The ASP names that differ from Dusa's."""
        self.opposites = opposites

    def named(self, constant: Fn) -> Fn:
        """One of ASP's constants, under the name that the program has for it."""
        names = (name for name, original in self.originals.items() if original == constant.name)
        return Fn(next(names, constant.name))

    def opposite(self, term: Term) -> Term | None:
        if isinstance(term, int):
            return -term
        if isinstance(term, Fn) and term.name in self.opposites:
            return Fn(self.opposites[term.name], term.args)
        return None

    def less(self, left: Term, right: Term) -> Term | None:
        while left != right:
            first, second = self._form(left), self._form(right)
            if first != second:
                return UNIT if first < second else None
            if not (isinstance(left, Fn) and isinstance(right, Fn)) or left.args == right.args:
                break
            left, right = next(p for p in zip(left.args, right.args, strict=True) if p[0] != p[1])
        return None

    def at_most(self, left: Term, right: Term) -> Term | None:
        return UNIT if left == right else self.less(left, right)

    def _form(self, term: Term) -> tuple[Any, ...]:
        if isinstance(term, Fn):
            return form(self.originals.get(term.name, term.name), len(term.args))
        if isinstance(term, str):
            return _STRING, code_units(term)
        return _INTEGER, term


def function(builtin: str, vocabulary: Vocabulary | None) -> Callable[..., Any]:
    """Gives the value or None, and for `INTERVAL` all the values."""
    vocabulary = vocabulary or Vocabulary({}, {})
    functions: dict[str, Callable[..., Any]] = {
        INTERVAL: interval,
        "ASP_QUOTIENT": quotient,
        "ASP_REMAINDER": remainder,
        "ASP_POWER": power,
        "ASP_ABSOLUTE": absolute,
        "ASP_OPPOSITE": vocabulary.opposite,
        "ASP_LESS": vocabulary.less,
        "ASP_AT_MOST": vocabulary.at_most,
    }
    return functions[builtin]


def values(builtin: str, args: Sequence[Term], vocabulary: Vocabulary | None) -> Iterable[Term]:
    """
    >>> [list(values(name, (-7, -5), None)) for name in ("ASP_REMAINDER", "ASP_INTERVAL")]
    [[-2], [-7, -6, -5]]
    """
    result = function(builtin, vocabulary)(*args)
    found: Iterable[Term] = result if builtin == INTERVAL else () if result is None else (result,)
    return found
