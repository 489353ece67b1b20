"""Dusa text to a tree.

Written by hand, because the grammar is small, converted files run to millions of rules, and a
parser generator would double the start-up time of every call.
"""

import re

from fclp.choice import annotations, phrases
from fclp.choice.builtins import ARITIES
from fclp.choice.symbols import expose_calls
from fclp.choice.syntax import (
    Blank,
    Builtin,
    Comment,
    Demand,
    Facts,
    Forbid,
    Header,
    Lazy,
    Program,
    Rule,
    Statement,
)
from fclp.choice.tokens import IDENTIFIER, DusaTokens
from fclp.errors import InputError, Source, Span
from fclp.terms import Fn, Row, Term, is_ground
from fclp.text.tokens import END, NAME, VARIABLE

_WORD = rf'(?:(?!is\b){IDENTIFIER}|-?[1-9][0-9]{{0,99}}|0|"[^"\\\n]*")'
_PLAIN_FACT = re.compile(rf"[ ]*\n?[ ]*({IDENTIFIER})((?: {_WORD})*)(?: is ({_WORD}))?\.")
_WORDS = re.compile(r'"[^"]*"|\S+')


def parse(source: Source) -> Program:
    """Read the syntax. `checks.check` does the rest, once all files are joined.

    >>> parse(Source("example", "edge 1 2. edge 2 3.")).statements
    (Facts(name='edge', rows=((1, 2), (2, 3)), valued=False),)
    """
    return expose_calls(_Parser(source).program())


class _Values(dict[str, Term]):
    def __missing__(self, word: str) -> Term:
        first = word[0]
        value = word[1:-1] if first == '"' else Fn(word) if first.isalpha() else int(word)
        self[word] = value
        return value


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.tokens = DusaTokens(source)
        self.statements: list[Statement] = []
        self.end = 0
        """Where the last statement or comment ended."""
        self.after_header = False
        self.values = _Values()
        # The run of facts being read: its predicate, its start and its rows.
        self.run: tuple[str, int, bool] | None = None
        self.run_start = 0
        self.rows: list[Row] = []

    def program(self) -> Program:
        tokens = self.tokens
        while True:
            self._comments(tokens.start)
            if tokens.kind == END:
                self._end_run()
                return Program(tuple(self.statements))
            self._gap(tokens.start)
            if not self._plain_facts():
                statement = self._statement()
                self._comments(tokens.done, inside=True)
                self._add(statement)
            self.end = tokens.done

    def _plain_facts(self) -> bool:
        """Scan facts without nesting, far faster than tokens would."""
        if self.tokens.kind != NAME:
            return False
        text, value_of = self.source.text, self.values.__getitem__
        position = self.tokens.start
        while (found := _PLAIN_FACT.match(text, position)) and found[1] != "is":
            name, args, value = found.groups()
            words = _WORDS.findall(args) if '"' in args else args.split()
            if value:
                words.append(value)
            self._fact(name, tuple(map(value_of, words)), value is not None, found.start(1))
            self.end = position = found.end()
        if position == self.tokens.start:
            return False
        self.tokens.seek(position)
        return True

    def _fact(self, name: str, row: Row, valued: bool, start: int) -> None:
        if self.run != (run := (name, len(row), valued)):
            self._end_run()
            self.run, self.run_start = run, start
        self.rows.append(row)

    def _end_run(self) -> None:
        if self.run:
            name, _, valued = self.run
            span = Span(self.source, self.run_start, self.end)
            self.statements.append(Facts(name, tuple(self.rows), valued, parsed=True, span=span))
            self.run, self.rows = None, []

    def _add(self, statement: Statement) -> None:
        if isinstance(statement, Rule) and statement.span and not statement.premises:
            head = statement.conclusion
            row = head.args + head.values
            if not head.chooses and all(map(is_ground, row)):
                self._fact(head.name, row, bool(head.values), statement.span.start)
                return
        self._end_run()
        self.statements.append(statement)

    def _gap(self, start: int) -> None:
        if self.end and self.source.text.count("\n", self.end, start) > 1:
            self._add(Blank())

    def _comments(self, before: int, inside: bool = False) -> None:
        """Take the comments before a position. Those inside a statement go before it."""
        if not self.tokens.comments:
            return
        due = [span for span in self.tokens.comments if span.start < before]
        del self.tokens.comments[: len(due)]
        for span in due:
            trailing = False
            if not inside:
                self._gap(span.start)
                trailing = self.end > 0 and self.source.text.find("\n", self.end, span.start) < 0
            annotation = annotations.read(span, self.after_header)
            self.after_header |= isinstance(annotation, Header)
            # The printer keeps a comment from being an annotation with one more space.
            text = re.sub(r"^ (?= *@)", "", span.text[2:].rstrip())
            self._add(annotation or Comment(text, trailing, span=span))
            if not inside:
                self.end = span.end

    def _statement(self) -> Statement:
        tokens = self.tokens
        start = tokens.start
        if tokens.kind == NAME:
            return Rule(phrases.conclusion(tokens), phrases.body(tokens), span=tokens.since(start))
        if tokens.kind == ":-":
            raise InputError(
                "a rule needs a conclusion", tokens.here(), "a constraint is a #forbid"
            )
        if not tokens.kind.startswith("#"):
            raise tokens.unexpected("a rule or a directive")
        if tokens.kind not in _DIRECTIVES:
            help = f"there are {', '.join(_DIRECTIVES)}; a comment needs a space after the #"
            raise InputError(f"{tokens.text[:40]} is not a directive", tokens.here(), help)
        directive = tokens.take()
        if directive == "#forbid":
            return Forbid(phrases.premises(tokens), span=tokens.since(start))
        if directive == "#demand":
            return Demand(phrases.premises(tokens), span=tokens.since(start))
        builtin = tokens.text
        if directive == "#builtin" and not (builtin in ARITIES and tokens.accept(VARIABLE)):
            raise tokens.unexpected("a built-in", f"there are {', '.join(ARITIES)}")
        name = tokens.expect(NAME)
        tokens.accept(".")
        span = tokens.since(start)
        return Lazy(name, span=span) if directive == "#lazy" else Builtin(builtin, name, span=span)


_DIRECTIVES = ("#builtin", "#demand", "#forbid", "#lazy")
