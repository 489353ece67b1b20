"""A tree to Dusa text, which Dusa 0.1.6 reads and which parses back to the same tree."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate, compress, count
from operator import not_

from fclp.choice import syntax as fc
from fclp.errors import InputError
from fclp.terms import FALSE, TRUE, UNIT, Compound, Row, Term, Var, render
from fclp.util.memo import Memo
from fclp.util.numerals import show_integer

_WIDTH = 100
_PIECE = 1000
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t", "\r": "\\r"}
# Booleans have no literal. They are printed in solutions only, where no name can be mistaken.
_SPECIAL: dict[Term, str] = {UNIT: "()", TRUE: "#true", FALSE: "#false"}


def _escape(character: str) -> str:
    if character.isprintable() or character in _ESCAPES:
        return _ESCAPES.get(character, character)
    return f"\\u{{{ord(character):x}}}"


def _string(text: str) -> str:
    if text.isprintable() and '"' not in text and "\\" not in text:
        return f'"{text}"'
    return f'"{"".join(map(_escape, text))}"'


def _pieces(part: Term) -> str | list[str | tuple[Term]]:
    if isinstance(part, int):
        return show_integer(part)
    if isinstance(part, str):
        return _string(part)
    if isinstance(part, Var) or not part.args:
        return _SPECIAL.get(part, part.name)
    pieces: list[str | tuple[Term]] = [f"({part.name}"]
    for arg in part.args:
        pieces += (" ", (arg,))
    return [*pieces, ")"]


def term(part: Term) -> str:
    """A term as an argument, in parentheses when it has arguments itself."""
    return render(part, _pieces)


def _bare(part: Term) -> str:
    return term(part)[1:-1] if isinstance(part, Compound) and part.args else term(part)


def fact(name: str, row: Row, valued: bool) -> str:
    """
    >>> fact("colour", (1, "red"), True)
    'colour 1 is "red"'
    """
    return next(facts(name, [row], valued))


def facts(name: str, rows: Iterable[Row], valued: bool) -> Iterator[str]:
    """Many facts of one predicate, without their full stops."""
    text = Memo(term).__getitem__
    for row in rows:
        words = [name, *map(text, row)]
        if valued:
            words.insert(-1, "is")
        yield " ".join(words)


class _Printer:
    def __init__(self) -> None:
        self.text = Memo(term).__getitem__
        # By identity: ground programs share one object for each literal, and hashing costs more
        # than printing. The program keeps the objects alive.
        self.known: dict[int, str] = {}

    def premise(self, premise: fc.Premise) -> str:
        if isinstance(premise, fc.Comparison):
            text = f"{_bare(premise.left)} {premise.operator} {_bare(premise.right)}"
        elif isinstance(premise, fc.Aggregate):
            raise InputError("an aggregate has no Dusa text but its expansion", premise.span)
        else:
            name = premise.name if isinstance(premise, fc.Atom) else premise.builtin
            text = " ".join([name, *map(self.text, premise.args)])
            if premise.value is not None:
                text = f"{text} is {self.text(premise.value)}"
        self.known[id(premise)] = text
        return text

    def conclusion(self, conclusion: fc.Conclusion) -> str:
        text = " ".join([conclusion.name, *map(self.text, conclusion.args)])
        if values := conclusion.values:
            # Dusa crashes on a value that is listed twice.
            choices = list(map(self.text, dict.fromkeys(values)))
            choice = choices[0] if len(choices) == 1 else f"{{ {', '.join(choices)} }}"
            text = f"{text} {'is?' if conclusion.open else 'is'} {choice}"
        self.known[id(conclusion)] = text
        return text

    def clause(self, head: str, neck: str, premises: tuple[fc.Premise, ...], wrap: bool) -> str:
        if not premises:
            return f"{head}."
        known = self.known.get
        parts = [known(id(premise)) or self.premise(premise) for premise in premises]
        line = f"{head}{neck} {', '.join(parts)}."
        return _wrapped(head + neck, parts) if wrap and len(line) > _WIDTH else line

    def statement(self, statement: fc.Statement) -> str:
        if type(statement) is fc.Rule:
            conclusion = statement.conclusion
            head = self.known.get(id(conclusion)) or self.conclusion(conclusion)
            return self.clause(head, " :-", statement.premises, True)
        match statement:
            case fc.Forbid(premises):
                return self.clause("#forbid", "", premises, True)
            case fc.Demand(premises):
                return self.clause("#demand", "", premises, True)
            case fc.Builtin(builtin, name):
                return f"#builtin {builtin} {name}"
            case fc.Lazy(name):
                return f"#lazy {name}"
            case fc.Comment(text):
                return "\n".join(map(_comment, text.splitlines() or [""]))
            case fc.Header(asp, version):
                return f"# @fclp {version}{' asp' if asp else ''}"
            case fc.Name(name, original):
                return f"# @name {name} {_string(original)}"
            case fc.Mark(role, names):
                return f"# @{role} {' '.join(names)}"
            case fc.Select(purpose, name, arity):
                return f"# @{purpose} {name}/{arity}"
            case fc.SelectTerm(purpose, shown, premises):
                return self.clause(f"# @{purpose} {_bare(shown)}", " :-", premises, False)
            case fc.Cost(weight, priority, key, premises):
                head = f"# @cost {self.text(weight)}"
                head += "" if priority == 0 else f"@{self.text(priority)}"
                head += "" if key is None else f" [{', '.join(map(_bare, key))}]"
                return self.clause(head, " :-", premises, False)
            case fc.Blank():
                return ""
        raise InputError("this statement has no Dusa text", statement.span)


def _wrapped(start: str, parts: Iterable[str]) -> str:
    rows = [start]
    for number, part in enumerate(parts):
        if number == 0 or len(rows[-1]) + len(part) + 2 > _WIDTH:
            rows.append("   ")
        rows[-1] += f" {part},"
    return "\n".join(rows)[:-1] + "."


class _Numbered:
    """Prints a `Bulk`, with Python calls for each attribute but none for a usual rule."""

    def __init__(self, attributes: Mapping[int, fc.Attribute], printer: _Printer) -> None:
        self.attributes, self._always = attributes, printer.statement(fc.Forbid(fc.ALWAYS))
        text = printer.text
        self._premises = premises = Memo(self._negative)
        for number, (name, args, valued) in attributes.items():
            words = " ".join([name, *map(text, args)])
            premises[number] = words + " is tt" if valued else words

    def _negative(self, literal: int) -> str:
        return self._premises[-literal][:-2] + "ff"

    def _start(self, head: int) -> str:
        """The text up to the premises, as part of a format."""
        if not head:
            return "#forbid"
        text = self._premises[abs(head)].replace("%", "%%")
        return f"{text} :-" if head > 0 else f"{text[:-2]}{{ tt, ff }} :-"

    def pieces(self, bulk: fc.Bulk) -> Iterator[str]:
        premise = self._premises.__getitem__
        # A piece is one format, filled in with all its premises.
        start = Memo(self._start).__getitem__
        body = Memo[int, str](lambda size: f" {', '.join(['%s'] * size)}.\n").__getitem__
        end = 0
        for first in range(0, len(bulk.heads), _PIECE):
            heads, sizes = bulk.heads[first : first + _PIECE], bulk.sizes[first : first + _PIECE]
            parts = tuple(map(premise, bulk.literals[end : (end := end + sum(sizes))]))
            form = [""] * (2 * len(heads))
            form[::2], form[1::2] = map(start, heads), map(body, sizes)
            rows = ("".join(form) % parts).split("\n")
            if max(map(len, rows)) > _WIDTH:
                stops = list(accumulate(sizes))
                for at in compress(count(), map(_WIDTH.__lt__, map(len, rows))):
                    if own := parts[stops[at] - sizes[at] : stops[at]]:
                        rows[at] = _wrapped(form[2 * at] % (), own)
            for at in compress(count(), map(not_, sizes)):
                rows[at] = rows[at].removesuffix(" :- .") + "." if heads[at] else self._always
            yield "\n".join(rows)


def _comment(line: str) -> str:
    """One more space before an `@` keeps a comment from being read as an annotation."""
    return (f"#  {line}" if re.match(" *@", line) else f"# {line}").rstrip()


def _is_code(text: str) -> bool:
    """Whether a printed statement is not empty, and no comment or annotation begins in it."""
    return bool(text) and not re.search("#(?: |$)", re.sub(r'"(?:[^"\\]|\\.)*"', "", text))


def lines(program: fc.Program) -> Iterator[str]:
    """The text, in pieces that each end a line."""
    printer = _Printer()
    numbered: _Numbered | None = None
    piece: list[str] = []
    for statement in program.statements:
        if len(piece) > _PIECE:
            yield "\n".join(piece[:-1]) + "\n"
            del piece[:-1]
        if type(statement) is fc.Bulk:
            if piece:
                yield "\n".join(piece) + "\n"
                piece.clear()
            if numbered is None or numbered.attributes is not statement.attributes:
                numbered = _Numbered(statement.attributes, printer)
            yield from numbered.pieces(statement)
        elif type(statement) is fc.Facts:
            piece += [f"{t}." for t in facts(statement.name, statement.rows, statement.valued)]
        elif type(statement) is fc.Comment and statement.trailing and piece and _is_code(piece[-1]):
            piece[-1] += f"  {printer.statement(statement)}"
        else:
            piece.append(printer.statement(statement))
    if piece:
        yield "\n".join(piece) + "\n"


def show(program: fc.Program) -> str:
    return "".join(lines(program))
