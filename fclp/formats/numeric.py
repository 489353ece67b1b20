"""What aspif and smodels share: lines of numbers."""

import re
from typing import NoReturn

from fclp.asp.symbols import LARGEST, SMALLEST
from fclp.errors import InputError, Source, Span, describe_character, plural
from fclp.util import confusables

_NUMBER = re.compile(r"-?[0-9]{1,18}")
_WORD = re.compile(r"\S+")


class Numbers(dict[str, int]):
    """Reads each word once, so that equal numbers share memory. Raises ValueError on others."""

    def __missing__(self, word: str) -> int:
        plain = len(word) < 10 and word.isascii() and word.isdigit()
        if not plain and not (_NUMBER.fullmatch(word) and SMALLEST <= int(word) <= LARGEST):
            raise ValueError(word)
        number = self[word] = int(word)
        return number


class Fields:
    """The numbers of one line, taken from the left. Each fault is reported at its word."""

    def __init__(self, source: Source, line: int, text: str, column: int = 0) -> None:
        self._source = source
        self._line = line
        self._text = text
        self._column = column
        self._words = text.split()
        self._next = 0

    def span(self, position: int | None = None) -> Span:
        """The place of a word, by default the last one taken."""
        position = self._next - 1 if position is None else position
        start = end = len(self._text.rstrip())
        for index, word in enumerate(_WORD.finditer(self._text)):
            if index == position:
                start, end = word.span()
                break
        return self._source.at(self._line, self._column + start + 1, end - start)

    def fail(self, message: str, help: str | None = None) -> NoReturn:
        raise InputError(message, self.span(), help)

    def number(self, what: str, low: int = SMALLEST, high: int = LARGEST) -> int:
        self._next += 1
        if self._next > len(self._words):
            self.fail(f"the line ends where {what} should be")
        word = self._words[self._next - 1]
        digits = word.removeprefix("-")
        if not (digits.isascii() and digits.isdigit()):
            odd = next((c for c in digits if c not in "0123456789"), "-")
            self.fail(f"expected {what}, found {describe_character(odd)}", confusables.advice(odd))
        if not _NUMBER.fullmatch(word) or not SMALLEST <= int(word) <= LARGEST:
            self.fail(f"this number does not fit in 32 bits, as {what} must")
        number = int(word)
        if not low <= number <= high:
            allowed = f"at least {low}" if high == LARGEST else f"from {low} to {high}"
            self.fail(f"{what} must be {allowed}, not {number}")
        return number

    def atom(self) -> int:
        return self.number("an atom", 1)

    def literal(self) -> int:
        literal = self.number("a literal", -LARGEST)
        if literal == 0:
            self.fail("0 is not a literal", "atoms are numbered from 1")
        return literal

    def count(self, owner: str, noun: str, width: int = 1, skip: int = 0) -> int:
        """A number of items of `width` words each, which follow after `skip` other words."""
        count = self.number(f"the number of {noun}s", 0)
        present = max(0, len(self._words) - self._next - skip) // width
        if count > present:
            self.fail(f"the {owner} announces {plural(count, noun)} and has {present}")
        return count

    def atoms(self, owner: str, noun: str = "atom") -> tuple[int, ...]:
        return tuple([self.atom() for _ in range(self.count(owner, noun))])

    def literals(self, owner: str) -> tuple[int, ...]:
        return tuple([self.literal() for _ in range(self.count(owner, "literal"))])

    def end(self) -> None:
        if self._next < len(self._words):
            self._next += 1
            self.fail("the statement is complete, but its line goes on")


def fitted(number: int, what: str, target: str) -> int:
    """Refuse a number that a solver would wrap or reject."""
    if abs(number) > LARGEST:
        raise InputError(f"{target} cannot hold the {what} {number}: its numbers have 32 bits")
    return number
