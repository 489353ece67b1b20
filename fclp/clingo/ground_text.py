"""What `gringo --text` prints, as text that clingo accepts. Every line keeps its number.

Three things in it are not ASP: `#delayed(n)` stands for a formula that a later line gives, `#p_r`
is the predicate `r` with anonymous variables, and conditional literals hold `|` and `&`.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fclp.clingo.screening import mask
from fclp.disk.archives import MAX_UNPACKED
from fclp.errors import InputError, Source

_INTERNAL = re.compile(r"#(?:delayed\(|aux\(|p_)")
_BAR = re.compile(r"\|(?<=[\w')]\|)[-#\w]")
_DEFINITION = re.compile(r"\s*#delayed\((\d+)\)\s*<=>\s*(\S.*)")
_USE = re.compile(r"(not\s+)?#delayed\((\d+)\)(\s*,)?")
_PROJECTION = re.compile(r"#p_|#b(?=\()|#p\b")
_PROJECTION_RULE = re.compile(r"\s*#p_[^.]*\.\s*")
_BODY = re.compile(
    r"((?>[^:]*:~|\s*#(?:show|heuristic|edge|project)[^:]*:|.*?:-))([^.]*)(\.(?:\[.*\])?)"
)
_LITERAL = re.compile(r"(?:not ){0,2}(?:#true|#false|-?(?!not\b)_*[a-z][\w']*(?:\([^|]*\))?)")
_SIGNATURE_SHOWN = re.compile(r"#show\s*(?:-?\s*[\w']+\s*/\s*\d+\s*)?\.")
_TOKEN = re.compile(
    r":-|#\w+|(?P<name>(?:-\s*)?(?<![\w'])_*[a-z][\w']*)\s*(?P<open>\(\s*\)?)?|[(),;]"
)
_PIECE = re.compile(r'"(?:[^"\\]|\\.)*+"?|[(){}]|[^"(){}]+')
# Marks inside brackets and strings pass as surrogates, which no text holds, so `split` skips them.
_HIDE = {ord(mark): 0xD800 + ord(mark) for mark in ",;:.|&"}
_HIDE_ALL = _HIDE | {ord(mark): 0xD800 + ord(mark) for mark in "#()"}
_REVEAL = {hidden: mark for mark, hidden in _HIDE_ALL.items()}
_SURROGATE = re.compile("[\ud800-\udfff]")


class Readable(NamedTuple):
    source: Source
    has_helpers: bool = False
    """Whether atoms were added. They are hidden rightly only if no other file joins this one."""


def readable(source: Source) -> Readable:
    r"""The same source, unless it holds what only gringo writes.

    >>> text = "#delayed(1):-not #p_r(#p).\n#delayed(1) <=> 1<=#count{0,a:a}"
    >>> readable(Source("x", text)).source.text
    '1<=#count{0,a:a}:-not r(_).\n'
    """
    text = source.text
    if not (_INTERNAL.search(text) or ("|" in text and _BAR.search(text))):
        return Readable(source)
    if _SURROGATE.search(text):  # Screening refuses it.
        return Readable(source)
    return _Rewriter(source).result()


class _Rewriter:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._code, _ = mask(source)
        self._lines = source.text.split("\n")
        self._helper = "aux"
        while self._helper in self._code:
            self._helper += "_" * (len(self._helper) - 2)
        self._helpers = 0
        self._rules: list[str] = []
        self._definitions: dict[str, str] = {}
        self._room = MAX_UNPACKED
        self._at = 0

    def result(self) -> Readable:
        uses: dict[int, tuple[str, str]] = {}
        for at, code, line in self._suspects():
            self._at = at
            if found := _DEFINITION.fullmatch(line):
                if found[1] in self._definitions:
                    raise self._error(f"#delayed({found[1]}) is defined twice")
                self._definitions[found[1]] = found[2]
                self._lines[at] = ""
            elif _PROJECTION_RULE.fullmatch(code):
                # clingo derives these again from the anonymous variables.
                self._lines[at] = ""
            else:
                uses[at] = code, line
        for at, (code, line) in uses.items():
            self._at = at
            if (new := self._statement(line)) != line or _INTERNAL.search(code):
                # What surrounds the code may open or close a comment.
                old = self._lines[at]
                before, after = old[: len(code) - len(code.lstrip())], old[len(code.rstrip()) :]
                new = " ".join([new, *self._rules]).translate(_REVEAL)
                self._lines[at] = before + new + after
                self._rules.clear()
        text = "\n".join(self._lines)
        if text == self._source.text:
            return Readable(self._source)
        result = Source(self._source.name, text, self._source.path)
        if not (self._helpers or "#aux(" in self._code):
            return Readable(result)
        if not _SIGNATURE_SHOWN.search(code := mask(result)[0]):
            names = [name for name in _signatures(code) if name != f"{self._helper}/1"]
            shown = [f"#show {name}. #defined {name}." for name in names]
            text += "\n" + " ".join(shown or ["#show."]) + "\n"
        return Readable(Source(result.name, text, result.path), True)

    def _suspects(self) -> Iterator[tuple[int, str, str]]:
        """The lines that may need a change: number, masked text, and text with marks hidden."""
        start = 0
        for at, line in enumerate(self._lines):
            code = self._code[start : start + len(line)]
            start += len(line) + 1
            if _INTERNAL.search(code) or ("|" in code and _BAR.search(code)):
                yield at, code, self._plain(line, code)

    def _plain(self, line: str, code: str) -> str:
        """Without comments and projections, and with marks only at the top level."""
        line = line[len(code) - len(code.lstrip()) : len(code.rstrip())]
        pieces, depth = [], 0
        for piece in _PIECE.findall(line):
            depth += (piece in "({") - (piece in ")}")
            if piece.startswith('"'):
                pieces.append(piece.translate(_HIDE_ALL))
            else:
                pieces.append(piece.translate(_HIDE) if depth else piece)
        plain = _PROJECTION.sub(lambda found: "_" * (found[0] == "#p"), "".join(pieces))
        return plain.replace("#aux(", f"{self._helper}(")

    def _statement(self, line: str) -> str:
        if (use := _USE.match(line)) and not use[1]:
            line = self._head(self._definition(use)) + line[use.end() :]
        line = _USE.sub(lambda use: self._definition(use) + ";" * bool(use[3]), line)
        if "|" in line and (found := _BODY.fullmatch(line)):
            return found[1] + ";".join(map(self._conjunct, found[2].split(";"))) + found[3]
        return line

    def _definition(self, use: re.Match[str]) -> str:
        if use[2] not in self._definitions:
            hint = "gringo defines it near the end: is the file cut short?"
            raise self._error(f"no line defines #delayed({use[2]})", hint)
        if use[1]:
            raise self._error("#delayed cannot be negated")
        self._room -= len(self._definitions[use[2]])
        if self._room < 0:
            raise self._error(f"the #delayed lines expand to more than {MAX_UNPACKED >> 20} MiB")
        return self._definitions[use[2]]

    def _conjunct(self, text: str) -> str:
        """`x,p(1)|p(2):c,d|e` is `x`, and that one `p` holds if `c,d` does, or if `e` does."""
        before, colon, condition = text.partition(":")
        others, comma, head = before.rpartition(",")
        heads, conditions = head.split("|"), condition.split("|") if colon else []
        literals = [*heads, *(literal for each in conditions for literal in each.split(","))]
        # Anything else is the bar of an absolute value.
        if "|" not in text or not all(map(_LITERAL.fullmatch, literals)):
            return text
        # gringo's alternatives come from an interval or a pool. Others are a user's slip.
        if len({each.partition("(")[0] for each in heads} - {"#true", "#false"}) > 1:
            return text
        if "|" in others:
            others = ",".join(map(self._conjunct, others.split(",")))
        head = self._define(heads) if len(heads) > 1 else head
        return others + comma + (";".join(f"{head}:{each}" for each in conditions) or head)

    def _head(self, formula: str) -> str:
        """An aggregate as it is, or a disjunction, where `a&b:c&d|e` is one element.

        Conditions become plain rules, as in gringo's aspif. Grounding them a second time can lose
        elements of the aggregates that they depend on.
        """
        elements = []
        for element in formula.split(";"):
            head, _, condition = element.partition(":")
            if "|" in head:
                hint = "leave out --text, and give the aspif"
                raise self._error("this head cannot be read", hint)
            heads = list(dict.fromkeys(head.split("&")))
            if len(heads) == 1 and not condition:
                elements.append(heads[0])
                continue
            holds = [self._define(condition.replace("&", ",").split("|"))] if condition else []
            elements.append(atom := self._define([",".join([*heads, *holds])]))
            self._rules += [f"{each}:-{','.join([atom, *holds])}." for each in heads]
            self._rules += [f":-{atom},not {each}." for each in holds]
        return ";".join(elements)

    def _define(self, bodies: list[str]) -> str:
        """A new atom. gringo numbers its own from 1."""
        self._helpers += 1
        atom = f"{self._helper}({-self._helpers})"
        self._rules += [f"{atom}:-{body}." for body in bodies]
        return atom

    def _error(self, message: str, help: str | None = None) -> InputError:
        length = len(self._lines[self._at])
        return InputError(message, self._source.at(self._at + 1, 1, length), help)


def _signatures(code: str) -> list[str]:
    """Of every atom, and of a few terms that look like one."""
    found: dict[str, None] = {}
    name, arity, depth = "", 0, 0
    for token in _TOKEN.finditer(re.sub(r"\bnot\b", " ", code)):
        opens = token[0] == "(" or bool(token["open"] and not token["open"].endswith(")"))
        if depth == 0:
            name, arity = "".join((token["name"] or "").split()), int(opens)
            if name and not opens:
                found[f"{name}/0"] = None
        elif depth == 1 and name and token[0] in ";)":
            found[f"{name}/{arity}"], arity = None, 1
        elif depth == 1:
            arity += token[0] == ","
        depth = max(0, depth + opens - (token[0] == ")"))
    return list(found)
