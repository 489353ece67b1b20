"""Cut a program down while it keeps a property: statements first, then literals and elements.

The cuts are made in the text, so that a fault in a reader survives them. They know brackets and
separators, and no grammar: the format's reader judges each result.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from fclp.errors import Error, LimitError, Source
from fclp.formats import table
from fclp.ground import syntax as ground
from fclp.limits import NEVER, Deadline
from fclp.notes import collected
from fclp.program import Program

_STRING = r'"(?:[^"\\\n]|\\.)*"'
_PERCENT = r"%\*[\s\S]*?\*%|%.*"
# What ends a statement without a full stop: comments and directives.
_WHOLE_LINES = {
    "dusa": r"#(?:[ \t].*|$)|#(?:builtin|lazy)\b.*",
    "souffle": r"//.*|/\*[\s\S]*?\*/|(?<!\S)\.(?:decl|type|input|output|printsize)\b.*",
    "datalog": r"%.*|//.*|/\*[\s\S]*?\*/",
    "dlv": r"%.*",
}
_TOKEN = re.compile(rf"{_STRING}|:-|:~|\.\.|[<>=!]=|<>|#?[\w']+|\S")
_SEPARATORS = {",", ";", "|", "v", ":", ":-", ":~", "."}
_OPERATORS = {"+", "-", "*", "/", "\\", "..", "=", "==", "!=", "<>", "<", "<=", ">", ">=", "@"}


def shrink(program: Program, still: Callable[[Program], bool], deadline: Deadline = NEVER) -> str:
    """The text of a program in the same format of which `still` holds, and of no single cut of it.

    A cut that is refused, by the reader or by `still`, is not made. At the deadline, the result is
    the smallest program so far.

    >>> from fclp import parse
    >>> program = parse("a. b :- not c, a, d. d.", "asp")
    >>> shrink(program, lambda smaller: "b :- not c" in smaller.sources[0].text)
    'b :- not c.\\n'
    """
    with collected():
        search = _Search(program, still, deadline)
        with suppress(LimitError):
            search.run()
    return search.text.strip() + "\n"


def reread(program: Program, text: str) -> Program:
    """The text as a program with this one's format, constants and place."""
    row, first = table.named(program.format), program.sources[0]
    sources = (Source(first.name, text, first.path, charset=first.charset, piped=first.piped),)
    tree = row.read(sources, program.constants) if program.constants else row.read(sources)
    return Program(sources, program.format, program.constants, tree)


class _Search:
    def __init__(self, program: Program, still: Callable[[Program], bool], deadline: Deadline):
        self._program, self._still, self._deadline = program, still, deadline
        self._row = table.named(program.format)
        self._failed: set[int] = set()
        self.text = "\n".join(source.text.rstrip("\n") for source in program.sources) + "\n"

    def run(self) -> None:
        # An instance, included files and files of facts are in the tree and not in the text.
        apart = self._program.instance or "#include" in self.text or ".input" in self.text
        if apart and not self._row.old:
            with suppress(Error):
                self._take("".join(self._row.write(self._program.representation)))
        before = None
        while self.text != before:
            before = self.text
            if self._row.holds == "ground":
                self._drop(self.text.splitlines(keepends=True))
                self._cut(self._ground_cuts)
            else:
                self._drop(statements(self.text, self._program.format))
                self._cut(_cuts)

    def _take(self, text: str) -> bool:
        if text == self.text or hash(text) in self._failed:
            return False
        self._deadline.check("shrinking")
        with suppress(Error):
            if self._still(reread(self._program, text)):
                self.text = text
                return True
        self._failed.add(hash(text))
        return False

    def _drop(self, parts: list[str]) -> None:
        """Drop runs of parts, from half of them down to single ones."""
        size = len(parts)
        while size > 1:
            size, at = (size + 1) // 2, 0
            while at < len(parts):
                rest = parts[:at] + parts[at + size :]
                if self._take("".join(rest)):
                    parts = rest
                else:
                    at += size
        if len(parts) == 1:
            self._take("")

    def _cut(self, cuts: Callable[[str], Iterator[str]]) -> None:
        """After a cut, go on at the same count: those before it have just failed."""
        done = 0
        while True:
            for at, text in enumerate(cuts(self.text)):
                if at >= done and len(text) < len(self.text) and self._take(text):
                    done = at
                    break
            else:
                return

    def _ground_cuts(self, text: str) -> Iterator[str]:
        tree = reread(self._program, text).representation
        assert isinstance(tree, ground.Program)
        for smaller in _smaller(tree):
            with suppress(Error):
                yield "".join(self._row.write(smaller))


def statements(text: str, format: str) -> list[str]:
    """The text in pieces that join to give it back, each a statement or a comment.

    >>> statements('p(1..2). :~ p("."). [1@0] % a. b.', "asp")
    ['p(1..2). ', ':~ p("."). [1@0] ', '% a. b.']
    """
    lines = _WHOLE_LINES.get(format, _PERCENT)
    weight = r"(?:\s*\[[^\]]*\])?" if format in ("asp", "dlv") else ""
    pattern = rf"{_STRING}|\.\.|((?:{lines}|\.{weight})\s*)"
    ends = [match.end() for match in re.finditer(pattern, text, re.MULTILINE) if match[1]]
    pieces = (text[start:end] for start, end in zip([0, *ends], [*ends, len(text)], strict=True))
    return [piece for piece in pieces if piece]


def _cuts(text: str) -> Iterator[str]:
    """The text without one literal, element, operand, `not` or pair of brackets."""
    tokens = list(_TOKEN.finditer(text))
    words = [token[0] for token in tokens]

    def without(first: int, last: int) -> str:
        before, after = text[: tokens[first].start()], text[tokens[last].end() :]
        if words[first] in _SEPARATORS or words[first] in _OPERATORS or words[first] == "(":
            return before.rstrip(" ") + after
        return before + after.lstrip(" ")

    # A weaker separator is part of what stands between two stronger ones.
    for marks in ({":-", ";"}, _SEPARATORS, _SEPARATORS | _OPERATORS):
        for at, word in enumerate(words):
            if word in marks and word != ".":
                first, last = _reach(words, at, -1, marks), _reach(words, at, 1, marks)
                yield without(at, last)
                yield without(first, at)
                if word == ":-" and first < at:
                    yield without(first, at - 1)
    for at, word in enumerate(words):
        if word == "not":
            yield without(at, at)
        elif word == "(" and (end := _reach(words, at, 1, set()) + 1) < len(words):
            yield without(at, end)
            named = (
                at > 0 and tokens[at - 1].end() == tokens[at].start() and words[at - 1].isalnum()
            )
            inside = text[tokens[at].end() : tokens[end].start()]
            yield text[: tokens[at - named].start()] + inside + text[tokens[end].end() :]


def _reach(words: Sequence[str], at: int, step: int, marks: set[str]) -> int:
    """The furthest token in a direction before a mark, a full stop or the enclosing bracket."""
    depth = 0
    while 0 <= at + step < len(words):
        word = words[at + step]
        depth += step * ((word in ("(", "[", "{")) - (word in (")", "]", "}")))
        if depth < 0 or word == "." or (depth == 0 and word in marks):
            break
        at += step
    return at


def _smaller(program: ground.Program) -> Iterator[ground.Program]:
    """The program without one statement or literal."""
    for field in ("rules", "minimize", "outputs", "edges", "assumptions"):
        items = getattr(program, field)
        for at, item in enumerate(items):
            for kept in ([], *([less] for less in _fewer_literals(item))):
                change: dict[str, Any] = {field: [*items[:at], *kept, *items[at + 1 :]]}
                yield replace(program, **change)


def _fewer_literals(statement: Any) -> Iterator[Any]:
    for field in ("head", "body", "literals", "condition"):
        weighted = field != "head" and getattr(statement, "weights", None) is not None
        for at in range(len(getattr(statement, field, ()))):
            lists = {name: getattr(statement, name) for name in (field, *["weights"] * weighted)}
            yield statement._replace(**{n: old[:at] + old[at + 1 :] for n, old in lists.items()})
