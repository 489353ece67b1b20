"""Soufflé's .facts and .csv files."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import repeat

from fclp.asp import syntax as asp
from fclp.asp.symbols import LARGEST, SMALLEST
from fclp.errors import InputError, Source, Span, plural
from fclp.formats.souffle.clauses import NIL
from fclp.formats.souffle.schema import NUMBER, SYMBOL, UNSIGNED, Schema
from fclp.notes import note
from fclp.terms import Fn, Row, Term, render

_TAB = "\t"
_NUMERAL = re.compile(r"\s*([-+]?[0-9]{1,40})")
_SMALL_NUMERALS = re.compile(r"-?[0-9]{1,9}+(?:\n-?[0-9]{1,9}+)*+")
_UNSIGNED = re.compile(r"0x[0-9a-fA-F]{1,40}|0b[01]{1,40}")
_BRANCH = re.compile(r"\s*\$\s*([\w?.]+)")
_QUOTED = re.compile(r'"((?:[^"\\]|\\.)*+)"')
_SPACE = re.compile(r"\s*")
_BARE = {"]": re.compile(r"[^,\]]*"), ")": re.compile(r"[^,)]*")}


class _Column(dict[str, Term]):
    """The value of each text. Equal cells share one object, and are converted once."""

    def __init__(self, sort: str, schema: Schema) -> None:
        self.sort, self._schema = sort, schema

    def __missing__(self, text: str) -> Term:
        value: Term
        if self.sort == SYMBOL:
            value = text
        elif self.sort == NUMBER and _SMALL_NUMERALS.fullmatch(text):
            value = int(text)
        elif self.sort == UNSIGNED and _UNSIGNED.fullmatch(text):
            value = _fitting(int(text, 0), UNSIGNED)
        else:
            value = _value(text, self.sort, self._schema)
        self[text] = value
        return value


def read(source: Source, name: str, directive: asp.Directive, schema: Schema) -> asp.Facts:
    """The rows of one `.input`."""
    options, sorts = dict(directive.options), schema.columns[name]
    delimiter = options.get("delimiter", _TAB)
    split = _splitter(delimiter)
    picked = list(range(len(sorts)))
    if "columns" in options:
        picked = list(map(int, options["columns"].split(":")))
        if len(set(picked)) != len(picked) or len(picked) != len(sorts):
            message = f"columns must name {plural(len(sorts), 'different column')}"
            raise InputError(message, directive.span)
    lines = _lines(source, name, sorts, delimiter)
    columns = [_Column(sort, schema) for sort in sorts]
    first = int(options.get("headers") == "true")
    width, leading = max(picked, default=0) + 1, "columns" not in options
    place = Span(source, 0, 0)
    if leading and (bulk := _in_bulk(lines[first:], delimiter, columns)):
        return asp.Facts(name, bulk, span=place)
    rows: list[Row] = []
    takes_blanks, noted = {*sorts} <= {SYMBOL}, not leading
    for at in range(first, len(lines)):
        cells = split(lines[at])
        # Soufflé stops at a row of only separators, unless it can be one of empty symbols.
        if (len(cells) < width or not takes_blanks) and not any(map(str.strip, cells)):
            continue
        if len(cells) < width:
            message = f"this row has {plural(len(cells), 'column')}, and {name} needs {width}"
            hint = f"columns are separated by {'a tab' if delimiter == _TAB else delimiter}"
            raise InputError(message, source.at(at + 1, 1, len(lines[at])), hint)
        if not noted and (noted := any(map(str.strip, cells[width:]))):
            message = f"{name} has {plural(len(sorts), 'column')}, so the rest of a row is ignored"
            note(message, source.at(at + 1))
        chosen = cells if leading else [cells[index] for index in picked]
        try:
            rows.append(tuple(map(_Column.__getitem__, columns, chosen)))
        except ValueError as error:
            bad = next(picked[i] for i, known in enumerate(columns) if chosen[i] not in known)
            before = sum(map(len, cells[:bad])) + bad * len(delimiter)
            message = f"column {bad + 1} of {name} {error}"
            raise InputError(message, source.at(at + 1, before + 1, len(cells[bad]))) from None
    return asp.Facts(name, tuple(rows), span=place)


def _lines(source: Source, name: str, sorts: Sequence[str], delimiter: str) -> list[str]:
    """Without the blank ones at the end, which editors add."""
    lines = source.text.split("\n")
    if not lines[-1]:
        lines.pop()
    count = len(lines)
    # Delimiters alone are a row of empty symbols, and any line is the row of no columns.
    while sorts and lines and not lines[-1].strip() and delimiter not in lines[-1]:
        lines.pop()
    if len(lines) < count and list(sorts) == [SYMBOL]:
        message = f"blank lines at the end are skipped, where Soufflé reads a row of {name}"
        note(message, source.at(len(lines) + 1))
    return lines


def _in_bulk(lines: list[str], delimiter: str, columns: list[_Column]) -> tuple[Row, ...]:
    """Read a column at a time. Nothing, unless all is plain and right."""
    if set(map(str.count, lines, repeat(delimiter))) != {len(columns) - 1}:
        return ()
    text = "\n".join(lines)
    if "," in delimiter and "[" in text:
        return ()
    cells = text.replace(delimiter, "\n").split("\n")
    values: list[Iterable[Term]] = []
    try:
        for at, column in enumerate(columns):
            texts = cells[at :: len(columns)]
            if column.sort == SYMBOL:
                values.append(list(map(sys.intern, texts)))
            elif column.sort == NUMBER and _SMALL_NUMERALS.fullmatch("\n".join(texts)):
                values.append(list(map(int, texts)))
            else:
                values.append(list(map(column.__getitem__, texts)))
    except ValueError:
        return ()
    return tuple(zip(*values, strict=True))


def _splitter(delimiter: str) -> Callable[[str], list[str]]:
    def outside_records(line: str) -> list[str]:
        cells: list[str] = []
        depth = 0
        for piece in line.split(delimiter):
            cells.append(cells.pop() + delimiter + piece if depth > 0 else piece)
            depth += piece.count("[") - piece.count("]")
        return cells

    if "," not in delimiter:
        return lambda line: line.split(delimiter)
    return lambda line: outside_records(line) if "[" in line else line.split(delimiter)


def _fitting(number: int, sort: str) -> int:
    least = SMALLEST if sort == NUMBER else 0
    if not least <= number <= LARGEST:
        raise ValueError(f"must lie between {least} and {LARGEST}")
    return number


def _value(text: str, sort: str, schema: Schema) -> Term:
    """A number, a record or a branch. Raises ValueError with what is wrong."""
    wrong = ValueError(f"must have the type {sort}")
    position = 0
    stack: list[tuple[str, list[str], list[Term]]] = []

    def skip() -> int:
        found = _SPACE.match(text, position)
        return found.end() if found else position

    def past(mark: str) -> int:
        if not text.startswith(mark, start := skip()):
            raise wrong
        return start + len(mark)

    while True:
        position = skip()
        value: Term | None = None
        if sort == SYMBOL:
            quoted = _QUOTED.match(text, position)
            found = quoted or _BARE[")" if stack[-1][0] else "]"].match(text, position)
            assert found
            value = re.sub(r"\\(.)", r"\1", found[1]) if quoted else found[0]
            position = found.end()
        elif sort in (NUMBER, UNSIGNED):
            if not (found := _NUMERAL.match(text, position)):
                raise wrong
            value, position = _fitting(int(found[1]), sort), found.end()
        elif sort in schema.records:
            if text.startswith("nil", position):
                value, position = NIL, position + 3
            else:
                position = past("[")
                stack.append(("", schema.records[sort], []))
        else:
            found = _BRANCH.match(text, position)
            if not found or schema.branches.get(found[1], ("",))[0] != sort:
                raise wrong
            position = found.end()
            if fields := schema.branches[found[1]][1]:
                position = past("(")
                stack.append((found[1], fields, []))
            else:
                value = Fn(found[1])
        while stack:
            name, fields, args = stack[-1]
            if value is not None:
                args.append(value)
            if len(args) < len(fields):
                sort, position = fields[len(args)], past(",") if args else position
                break
            stack.pop()
            value, position = Fn(name, tuple(args)), past(")" if name else "]")
        else:
            if value is None or position < len(text):
                raise wrong
            return value


def lines(relation: asp.Relation, options: Mapping[str, str], rows: Iterable[Row]) -> Iterator[str]:
    """The text of one `.output`. On standard output it has a frame."""
    delimiter, framed = options.get("delimiter", _TAB), options.get("IO") == "stdout"
    rule = [f"{'=' * 15}\n"] * framed
    if framed:
        yield f"{'-' * 15}\n{relation.name}\n"
    if options.get("headers") == "true":
        yield delimiter.join(attribute.name for attribute in relation.attributes) + "\n"
    yield from rule
    for row in rows:
        yield (delimiter.join(map(render, row, repeat(_pieces))) if row else "()") + "\n"
    yield from rule


def _pieces(term: Term) -> str | list[str | tuple[Term]]:
    if not isinstance(term, Fn):
        return str(term)
    if term.name and not term.args:
        return "nil" if term is NIL else f"${term.name}"
    inner: list[str | tuple[Term]] = []
    for arg in term.args:
        inner += ", ", (arg,)
    return [f"${term.name}(", *inner[1:], ")"] if term.name else ["[", *inner[1:], "]"]
