"""JSON values of any depth, with exact numbers.

Python's decoder recurses in C. How deep it gets depends on the version and on the size of the
stack, and it may crash before it gives up. So it gets only shallow text, and single scalars.
"""

import json
import re
from array import array
from decimal import Decimal
from itertools import accumulate
from typing import Any

from fclp.util.numerals import read_integer

DECODER = json.JSONDecoder(parse_int=read_integer, parse_float=Decimal, parse_constant=Decimal)

_SHALLOW = 100
_SPACE = re.compile(r"[ \t\r\n]*")
_CLOSERS = {"[": "]", "{": "}"}
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_IRRELEVANT = bytes(set(range(256)) - set(b'[]{}"'))


class TooDeep(Exception):
    """More brackets are open than the caller allows."""


def is_shallow(text: str) -> bool:
    """Whether Python's decoder may be given the text, which need not be valid.

    >>> is_shallow("[" * 1000), is_shallow('["' + "[" * 1000 + '"]')
    (False, True)
    """
    plain = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = plain.translate(_STEPS, _IRRELEVANT).replace(b'""', b"")
    steps = b"".join(marks.split(b'"')[::2])
    return max(accumulate(array("b", steps)), default=0) <= _SHALLOW


def skip(text: str, position: int) -> int:
    """The end of the white space at a position."""
    space = _SPACE.match(text, position)
    return space.end() if space else position


def deep_value(text: str, position: int, deepest: int) -> tuple[Any, int]:
    """What `DECODER.raw_decode` gives or raises, without recursion.

    >>> deep_value('{"a": [1, {}]} more', 0, deepest=3)
    ({'a': [1, {}]}, 14)
    """
    # Each open bracket's closer and items. The keys and values of an object alternate.
    stack: list[tuple[str, list[Any]]] = []
    while True:
        if stack and stack[-1][0] == "}":
            key, position = _key(text, position)
            stack[-1][1].append(key)
        if closer := _CLOSERS.get(text[position : position + 1]):
            if len(stack) == deepest:
                raise TooDeep
            position = skip(text, position + 1)
            if not text.startswith(closer, position):
                stack.append((closer, []))
                continue
            value, position = _closed(closer, []), position + 1
        else:
            value, position = DECODER.raw_decode(text, position)
        while stack:
            closer, items = stack[-1]
            items.append(value)
            position = skip(text, position)
            if not text.startswith(closer, position):
                break
            value, position = _closed(*stack.pop()), position + 1
        else:
            return value, position
        position = _after(",", text, position)


def _closed(closer: str, items: list[Any]) -> Any:
    return items if closer == "]" else dict(zip(items[::2], items[1::2], strict=True))


def _key(text: str, position: int) -> tuple[str, int]:
    if not text.startswith('"', position):
        message = "Expecting property name enclosed in double quotes"
        raise json.JSONDecodeError(message, text, position)
    key, position = DECODER.raw_decode(text, position)
    return key, _after(":", text, skip(text, position))


def _after(delimiter: str, text: str, position: int) -> int:
    if not text.startswith(delimiter, position):
        raise json.JSONDecodeError(f"Expecting '{delimiter}' delimiter", text, position)
    return skip(text, position + 1)
