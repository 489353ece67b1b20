"""Integers to and from text, past the number of digits at which Python refuses."""

from fclp.errors import LimitError

MOST_DIGITS = 320_000
"""Just more than the largest product has. Reading takes quadratic time, and cannot be stopped."""


def read_integer(text: str) -> int:
    """The value of a decimal numeral, which the caller has already recognised as one."""
    if len(text) > MOST_DIGITS:
        raise LimitError(f"an integer has more than {MOST_DIGITS:,} digits")
    try:
        return int(text)
    except ValueError:
        from decimal import Decimal

        return int(Decimal(text))


def show_integer(number: int) -> str:
    """
    >>> len(show_integer(read_integer("9" * 5000)))
    5000
    """
    try:
        return str(number)
    except ValueError:
        from decimal import Decimal

        return format(Decimal(number), "f")
