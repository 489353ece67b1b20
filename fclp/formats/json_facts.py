"""Dusa's JSON form of facts and terms.

    Fact = {"name": string, "args"?: [Term], "value"?: Term}
    Term = integer | string | boolean | null | {"name": string, "args"?: [Term]}

Integers of any size stay exact.
"""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import chain
from typing import Any

from fclp.choice import syntax as fc
from fclp.choice.names import is_name
from fclp.errors import InputError, Source, Span
from fclp.formats import json_values
from fclp.limits import MAX_NESTING
from fclp.terms import FALSE, TRUE, UNIT, Fn, Row, Term, render
from fclp.util import confusables
from fclp.util.numerals import show_integer

_MAX_EXPONENT = 400
_MAX_BRACKETS = 2 * (MAX_NESTING + 2)
"""Each level of a term has an object and its list, and so have the fact and the innermost term."""
_NAME = re.compile(r'"name"\s*:\s*"([^"]*)"')
_SPELLED: dict[Term, str] = {UNIT: "null", TRUE: "true", FALSE: "false"}
_EXAMPLE = 'a fact looks like {"name": "edge", "args": [1, 2]}'


def read_list(source: Source) -> fc.Program:
    """A list of facts, as `-f` takes it."""
    shallow = json_values.is_shallow(source.text)
    return (shallow and _flat_list(source)) or _gather(_elements(source, shallow))


def _flat_list(source: Source) -> fc.Program | None:
    """Sound facts over integers and strings, in bulk. Anything else is read fact by fact."""
    groups: defaultdict[tuple[str, bool], list[Row]] = defaultdict(list)
    try:
        for fact in json.loads(source.text):
            if type(args := fact.get("args", [])) is not list:
                return None
            if valued := "value" in fact:
                args.append(fact["value"])
            groups[fact["name"], valued].append(tuple(args))
    except (ValueError, TypeError, KeyError, AttributeError):
        return None
    statements, names = [], _NAME.finditer(source.text)
    for (name, valued), rows in groups.items():
        if not (isinstance(name, str) and is_name(name)) or (name, not valued) in groups:
            return None
        if len(set(map(len, rows))) > 1 or set(map(type, chain.from_iterable(rows))) - {int, str}:
            return None
        # The groups are in the order of their first facts, so one pass finds them all.
        if not (first := next((found for found in names if found[1] == name), None)):
            return None
        statements.append(fc.Facts(name, tuple(rows), valued, span=Span(source, *first.span())))
    return fc.Program(tuple(statements)) if statements else None


def read_one(source: Source) -> fc.Program:
    """One fact, as `-a` takes it."""
    value, span = _value(source, json_values.skip(source.text, 0), shallow=False)
    _expect_end(source, span.end)
    return _gather([(value, span)])


def write_rows(rows: Iterable[Row]) -> str:
    """
    >>> write_rows([(1, "a"), (UNIT, Fn("f", (TRUE,)))])
    '[[1,"a"],[null,{"name":"f","args":[true]}]]'
    """
    lists = (f"[{','.join([render(term, _pieces) for term in row])}]" for row in rows)
    return f"[{','.join(lists)}]"


def quote(text: str) -> str:
    return json.encoder.encode_basestring(text)


def _pieces(term: Term) -> str | list[str | tuple[Term]]:
    if isinstance(term, int):
        return show_integer(term)
    if isinstance(term, str):
        return quote(term)
    if term in _SPELLED:
        return _SPELLED[term]
    if not isinstance(term, Fn) or not term.args:
        return f'{{"name":{quote(term.name)}}}'
    pieces: list[str | tuple[Term]] = [f'{{"name":{quote(term.name)},"args":[']
    for argument in term.args:
        pieces += (argument,), ","
    pieces[-1] = "]}"
    return pieces


def _fault(source: Source, position: int, message: str) -> InputError:
    return confusables.instead(message, Span(source, position, position + 1), _EXAMPLE)


def _expect_end(source: Source, position: int) -> None:
    if (rest := json_values.skip(source.text, position)) < len(source.text):
        raise _fault(source, rest, "invalid JSON: there is more text after its end")


def _elements(source: Source, shallow: bool) -> Iterator[tuple[Any, Span]]:
    """The elements of a JSON list, read one by one so that each has its place."""
    text = source.text
    position = json_values.skip(source.text, 0)
    if not text.startswith("[", position):
        raise _fault(source, position, "a file of facts must hold a JSON list")
    position = json_values.skip(source.text, position + 1)
    more = not text.startswith("]", position)
    while more:
        value, span = _value(source, position, shallow)
        yield value, span
        position = json_values.skip(source.text, span.end)
        if more := text.startswith(",", position):
            position = json_values.skip(source.text, position + 1)
    if not text.startswith("]", position):
        raise _fault(source, position, "invalid JSON: expecting ',' or ']'")
    _expect_end(source, position + 1)


def _value(source: Source, start: int, shallow: bool) -> tuple[Any, Span]:
    try:
        if shallow:
            value, end = json_values.DECODER.raw_decode(source.text, start)
        else:
            value, end = json_values.deep_value(source.text, start, _MAX_BRACKETS)
    except json_values.TooDeep:
        raise InputError("this fact is nested too deeply", Span(source, start, start + 1)) from None
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise _fault(source, error.pos, f"invalid JSON: {cause[0].lower()}{cause[1:]}") from None
    except ArithmeticError:
        raise _fault(source, start, "this fact has a number whose exponent is too large") from None
    return value, Span(source, start, end)


def _gather(facts: Iterable[tuple[Any, Span]]) -> fc.Program:
    groups: dict[tuple[str, int, bool], tuple[Span, list[Row]]] = {}
    for fact, span in facts:
        name, args = _name_and_args(fact, "fact", span)
        valued = "value" in fact
        row = terms([*args, fact["value"]] if valued else args, span)
        groups.setdefault((name, len(row), valued), (span, []))[1].append(row)
    return fc.Program(
        tuple(
            fc.Facts(name, tuple(rows), valued, span=span)
            for (name, _, valued), (span, rows) in groups.items()
        )
    )


def _name_and_args(value: Any, what: str, span: Span) -> tuple[str, list[Any]]:
    if not isinstance(value, dict):
        kind = "a list" if isinstance(value, list) else "a single value"
        raise InputError(f"{kind} is not a {what}", span, _EXAMPLE)
    name, args = value.get("name"), value.get("args", [])
    if not isinstance(name, str):
        raise InputError(f'a {what} needs a "name" that is a string', span, _EXAMPLE)
    if not is_name(name):
        rule = "a name is a lower-case letter followed by letters, digits and _, and is not 'is'"
        raise InputError(f"'{name}' is not a name", span, rule)
    if not isinstance(args, list):
        raise InputError(f'the "args" of {name} must be a list', span, _EXAMPLE)
    return name, args


def terms(values: list[Any], span: Span) -> Row:
    done: list[Term] = []
    stack = values[::-1]
    while stack:
        match top := stack.pop():
            case bool():
                done.append(TRUE if top else FALSE)
            case int() | str():
                done.append(top)
            case None:
                done.append(UNIT)
            case Decimal():
                done.append(_integer(top, span))
            case tuple((name, first)):
                done[first:] = [Fn(name, tuple(done[first:]))]
            case _:
                name, args = _name_and_args(top, "term", span)
                stack += (name, len(done)), *reversed(args)
    return tuple(done)


def _integer(number: Decimal, span: Span) -> int:
    if not number.is_finite() or number != number.to_integral_value():
        raise InputError(f"{number} is not an integer", span, "Dusa has no other numbers")
    if int(number.as_tuple().exponent) > _MAX_EXPONENT:
        raise InputError(f"the exponent of {number} is too large", span, "write out its digits")
    return int(number)
