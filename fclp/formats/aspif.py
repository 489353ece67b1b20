"""aspif, the format in which gringo hands ground programs to clasp."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from fclp.asp.symbols import SMALLEST, name_to_term
from fclp.errors import InputError, Source, plural
from fclp.formats.numeric import Fields, fitted
from fclp.ground import flat
from fclp.ground import syntax as ground
from fclp.ground.rewrite import (
    declare_external,
    densely_numbered,
    fresh_atoms,
    isolate_weight_bodies,
    settle_externals,
)
from fclp.ground.syntax import Rule, Truth
from fclp.util import confusables

_HEADER = re.compile(r"\s*asp(?=\s|$)")
_NAME_START = re.compile(r"\s*4\s+\S+\s?")
_CONDITION = re.compile(r"(?:\s+-?[0-9]+)+\s*")

# What grounders write. A number of up to nine digits fits, and a longer body is read by itself.
_ATOM = "[1-9][0-9]{0,8}+"
_BODY = "|".join(f"{size}(?: -?+{_ATOM}){{{size}}}" for size in (2, 1, 3, 0, *range(4, 13)))
_RUN_AND_LINE = re.compile(rf"((?:1 (?:0 0|[01] 1 {_ATOM}) 0 (?:{_BODY})\n)*+)(.*)\n")
# The names "" and "-" are left out, since their terms do not print as they do.
_OUTPUT = re.compile(rf"\n4 ([0-9]{{1,9}}+) (?!-? )(.*) (?:1 (-?{_ATOM})|0)(?=\n)")
_SMALL_RULE = re.compile(r"1(?: ++-?+[0-9]{1,9}+)++ *")
_USUAL_HEADER = re.compile(r"asp 1 0 0(?: incremental)?(?=\n)")


def read(source: Source) -> ground.Program:
    """Read a program of one step.

    >>> read(Source("a", "asp 1 0 0\\n1 0 1 1 0 1 -2\\n0\\n")).rules
    [Rule(head=(1,), body=(-2,), choice=False, weights=None, bound=0)]
    """
    with suppress(InputError):  # Only the second reading knows the place of a fault.
        if program := _Reader(source).read_in_bulk():
            return program
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.lines: Iterator[tuple[int, str]] = iter(())
        self.rules: list[Rule] = []
        self.minimize: list[ground.Minimize] = []
        self.outputs: list[ground.Output] = []
        self.projection: list[int] | None = None
        self.externals: dict[int, Truth] = {}
        self.assumptions: list[int] = []
        self.edges: list[ground.Edge] = []
        self.heuristics: list[ground.Heuristic] = []
        self.comments: list[str] = []

    def read(self) -> ground.Program:
        self.lines = enumerate(self.source.text.split("\n"), 1)
        self.header()
        if all(self.statement(line, text) for line, text in self.lines):
            raise InputError(
                "the program ends without its closing 0",
                self.source.at(1, len(self.source.text.rstrip()) + 1),
                "the file may have been cut short",
            )
        for line, text in self.lines:
            if text.strip():
                raise InputError(
                    "programs of several steps are not supported",
                    self.source.at(line, 1, len(text)),
                    "the first step ended with the 0 above; ground the program in one shot",
                )
        return self.program()

    def read_in_bulk(self) -> ground.Program | None:
        """Leave the usual lines to patterns. None when the text does not begin and end as usual.

        A name of several lines raises an error here, since a statement is given no further lines.
        """
        text = self.source.text.rstrip()
        if not (header := _USUAL_HEADER.match(text)) or not text.endswith("\n0"):
            return None
        text, outputs = _without_outputs(text[header.end() : -1])
        parts: list[str | Rule] = []
        for run, line in _RUN_AND_LINE.findall(text + "\n", 1):
            if run:
                parts.append(run)
            if not self.statement(1, line):
                return None
            if self.rules:
                parts.append(self.rules.pop())
        if outputs and self.outputs:
            return None  # They would be out of order.
        return replace(self.program(), rules=flat.Lines(parts), outputs=outputs or self.outputs)

    def program(self) -> ground.Program:
        return ground.Program(
            self.rules,
            self.minimize,
            self.outputs,
            self.projection,
            self.externals,
            self.assumptions,
            self.edges,
            self.heuristics,
            self.comments,
        )

    def header(self) -> None:
        line, text = next((pair for pair in self.lines if pair[1].strip()), (1, ""))
        start = _HEADER.match(text)
        if not start:
            raise confusables.instead(
                "aspif starts with the line 'asp 1 0 0'", self.source.at(line)
            )
        fields = Fields(self.source, line, text[start.end() :], start.end())
        for part, known in (("major", 1), ("minor", 0)):
            if fields.number(f"the {part} version", 0) != known:
                fields.fail("this version of aspif is not supported", "version 1.0 is")
        fields.number("the revision", 0)
        for position, tag in enumerate(text.split()[4:], 3):
            if tag != "incremental":
                raise InputError(
                    "unknown tag", fields.span(position), "the only one is incremental"
                )

    def statement(self, line: int, text: str) -> bool:
        """Read one statement, and say whether the step goes on."""
        if _SMALL_RULE.fullmatch(text):
            try:
                self.rules.append(_sliced(tuple(map(int, text.split()[1:]))))
                return True
            except (ValueError, IndexError):
                pass  # The fields below find the fault.
        if not text.strip():
            return True
        fields = Fields(self.source, line, text)
        kind = fields.number("the type of a statement", 0, 10)
        match kind:
            case 1:
                self.rules.append(_rule(fields))
            case 2:
                priority = fields.number("a priority")
                weighted = _weighted(fields, "minimize statement", SMALLEST)
                self.minimize.append(ground.Minimize(priority, *weighted))
            case 3:
                self.projection = self.projection or []
                self.projection.extend(fields.atoms("projection"))
            case 4:
                name, fields = self.name(fields, line, text)
                self.outputs.append(ground.Output(name_to_term(name), fields.literals("output")))
            case 5:
                atom = fields.atom()
                declare_external(self.externals, atom, Truth(fields.number("a truth value", 0, 3)))
            case 6:
                self.assumptions.extend(fields.literals("assumption"))
            case 7:
                modifier, atom = fields.number("a modifier", 0, 5), fields.atom()
                bias, priority = fields.number("a bias"), fields.number("a priority", 0)
                condition = fields.literals("heuristic")
                self.heuristics.append(ground.Heuristic(modifier, atom, bias, priority, condition))
            case 8:
                start, end = fields.number("a node", 0), fields.number("a node", 0)
                self.edges.append(ground.Edge(start, end, fields.literals("edge")))
            case 9:
                fields.fail(
                    "theory statements are not supported",
                    "their meaning lies in a solver such as clingo-dl, not in the file",
                )
            case 10:
                self.comments.append(text.lstrip().partition("10")[2][1:])
                return True
        fields.end()
        return kind != 0

    def name(self, fields: Fields, line: int, text: str) -> tuple[str, Fields]:
        """An output's name, which is counted in bytes, and the numbers after it."""
        size = fields.number("the length of a name", 0)
        start = _NAME_START.match(text)
        column = start.end() if start else len(text)
        rest = text[column:]
        data = bytearray(rest.encode(errors="surrogatepass"))
        # A file in an encoding of one byte a character has been decoded on its way here.
        recoded = len(data) > len(rest) and bool(_CONDITION.fullmatch(rest, size))
        while len(data) < size:
            line, text = next(self.lines, (0, ""))
            if not line:
                fields.fail(f"the name announces {plural(size, 'byte')}, but the file ends first")
            data += b"\n" + text.encode(errors="surrogatepass")
        if data[size : size + 1].isspace():
            name, after = (
                part.decode(errors="surrogatepass") for part in (data[:size], data[size:])
            )
            if not recoded or _complete(after) or not _complete(rest[size:]):
                return name, Fields(self.source, line, after, len(text) - len(after))
        if not recoded:
            fields.fail(f"the name does not end after the {plural(size, 'byte')} that it announces")
        return rest[:size], Fields(self.source, line, rest[size:], column + size)


def _without_outputs(text: str) -> tuple[str, flat.Names | None]:
    """Take the outputs out of the lines, if each is right and has at most one literal."""
    pieces = _OUTPUT.split(text)
    rest, sizes, names = "".join(pieces[::4]), pieces[1::4], pieces[2::4]
    if "\n4 " in rest or list(map(int, sizes)) != _sizes(names):
        return text, None
    return rest, flat.Names(names, [int(word) if word else 0 for word in pieces[3::4]])


def _sliced(row: tuple[int, ...]) -> Rule:
    """The rule with these numbers. Raises ValueError or IndexError when they make none."""
    kind, size = row[0], row[1]
    head, (weighted, *rest) = row[2 : size + 2], row[size + 2 :]
    if weighted == 0 and len(rest) == rest[0] + 1:
        rule = Rule(head, tuple(rest[1:]), kind == 1)
    elif weighted == 1 and len(rest) == 2 * rest[1] + 2 and min(rest[3::2]) >= 0:
        rule = Rule(head, tuple(rest[2::2]), kind == 1, tuple(rest[3::2]), rest[0])
    else:
        raise ValueError
    sound = 0 <= kind <= 1 and size >= 0 and min(head, default=1) > 0
    if not (sound and all(rule.body)):
        raise ValueError
    return rule


def _complete(condition: str) -> bool:
    words = condition.split()
    return bool(_CONDITION.fullmatch(condition)) and words[0] == str(len(words) - 1)


def _rule(fields: Fields) -> Rule:
    choice = fields.number("the type of a head", 0, 1) == 1
    head = fields.atoms("rule", "head atom")
    if fields.number("the type of a body", 0, 2) == 0:
        return Rule(head, fields.literals("rule"), choice)
    # clasp reads type 2, which its library has for counting, just like type 1.
    bound = fields.number("a bound")
    body, weights = _weighted(fields, "rule", 0)
    return Rule(head, body, choice, weights, bound)


def _weighted(fields: Fields, owner: str, least: int) -> tuple[tuple[int, ...], tuple[int, ...]]:
    size = fields.count(owner, "weighted literal", 2)
    pairs = [(fields.literal(), fields.number("a weight", least)) for _ in range(size)]
    return tuple([literal for literal, _ in pairs]), tuple([weight for _, weight in pairs])


def write(program: ground.Program) -> Iterator[str]:
    """The text of a program, in pieces that each end a line.

    >>> print(*write(ground.Program([Rule((1,), (-2,))])), sep="", end="")
    asp 1 0 0
    1 0 1 1 0 1 -2
    0
    """
    program = settle_externals(densely_numbered(program))
    yield "asp 1 0 0\n"
    for comment in program.comments:
        for line in comment.splitlines():
            yield f"10 {line}\n"
    rules = isolate_weight_bodies(program, fresh_atoms(program))
    for rule in rules.parts if isinstance(rules, flat.Lines) else rules:
        if isinstance(rule, str):
            yield rule
        elif rule.weights is None:
            yield flat.plain_line(rule)
        else:
            head, bound = _counted(rule.head), fitted(rule.bound, "bound", "aspif")
            yield f"1 {rule.choice:d} {head} 1 {bound} {_pairs(rule.body, rule.weights)}\n"
    for priority, literals, weights in program.minimize:
        yield f"2 {fitted(priority, 'priority', 'aspif')} {_pairs(literals, weights)}\n"
    if program.projection is not None:
        yield f"3 {_counted(program.projection)}\n"
    yield from _outputs(program.outputs)
    for atom, truth in program.externals.items():
        yield f"5 {atom} {truth:d}\n"
    if program.assumptions:
        yield f"6 {_counted(program.assumptions)}\n"
    for modifier, atom, bias, priority, condition in program.heuristics:
        yield f"7 {modifier} {atom} {bias} {priority} {_counted(condition)}\n"
    for start, end, condition in program.edges:
        yield f"8 {start} {end} {_counted(condition)}\n"
    yield "0\n"


def _outputs(outputs: Sequence[ground.Output]) -> list[str]:
    names = flat.names(outputs)
    if isinstance(outputs, flat.Names):
        conditions = [f"1 {literal}" if literal else "0" for literal in outputs.literals]
    else:
        conditions = [_counted(output.condition) for output in outputs]
    rows = zip(_sizes(names), names, conditions, strict=True)
    return [f"4 {size} {name} {condition}\n" for size, name, condition in rows]


def _sizes(names: list[str]) -> list[int]:
    """In bytes."""
    if "".join(names).isascii():
        return list(map(len, names))
    return [len(name.encode(errors="surrogatepass")) for name in names]


def _counted(numbers: Sequence[int]) -> str:
    return " ".join(map(str, (len(numbers), *numbers)))


def _pairs(literals: Sequence[int], weights: Sequence[int]) -> str:
    pairs = zip(literals, weights, strict=True)
    return str(len(literals)) + "".join([f" {x} {fitted(w, 'weight', 'aspif')}" for x, w in pairs])
