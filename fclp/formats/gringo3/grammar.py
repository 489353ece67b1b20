"""The statements of gringo 3 and lparse, from tokens to their own tree."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import cast

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.errors import InputError, Source, Span
from fclp.formats.gringo3 import syntax as old
from fclp.formats.gringo3.terms import BARE_FUNCTION, INFIX, LEXICON, OldTerms
from fclp.formats.scanning.plain_facts import other_statements
from fclp.terms import Compound, Fn, Row, Term, Var
from fclp.text.tokens import END, NAME, NUMBER, Tokens

_BARE_DIRECTIVE = (
    r"(?:hide|show)\s*\.|(?:hide|show|const|domain|external|weight|function)\s+-?_*[a-z]"
    r"|m(?:in|ax)imi[sz]e\s*[\[{]|compute\s*(?:\w+\s*)?\{"
)
_BARE = re.compile(_BARE_DIRECTIVE)
LPARSE = re.compile(rf"(?:\A|\.)\s*+(?:{_BARE_DIRECTIVE})|[\w)]\s+(?<!not )(?:mod|div)\s+[\w(]")
"""Finds a spelling that only lparse has."""

_SIGNATURE = re.compile(r"-?\s*\w+\s*/")
_RELATIONS = {name: name for name in asp.MIRRORED} | {"==": "=", ":=": "="}
_BRACKETS = {"#count": "{", "#even": "{[", "#odd": "{[", "{": "{", "[": "["}
_BRACKETS |= dict.fromkeys(("#sum", "#min", "#max", "#avg"), "[")
_AFTER_TERM = {*INFIX, *_RELATIONS, *_BRACKETS}
_INCREMENTAL = "only single-shot programs can be translated: fix the horizon with #const"
_REFUSED = {
    "base": ("iclingo's #base", _INCREMENTAL),
    "cumulative": ("iclingo's #cumulative", _INCREMENTAL),
    "volatile": ("iclingo's #volatile", _INCREMENTAL),
    "weight": ("lparse's weight declaration", "write each weight in its brackets: [ a=2 ]"),
    "function": ("lparse's function declaration", "state the function's values as facts"),
    "option": ("lparse's #option", "remove it, and give constants with -c"),
}


class Reader:
    """`levels` numbers the optimisation statements, across all files of a program."""

    def __init__(
        self, source: Source, code: str, lparse: bool = False, levels: Iterator[int] | None = None
    ) -> None:
        self._tokens = Tokens(source, code, LEXICON)
        self._terms = OldTerms(self._tokens, lparse)
        self._levels = levels or count(1)

    def statements(self) -> list[old.Placed]:
        tokens = self._tokens
        found: list[old.Placed] = []

        def add(name: str, row: Row, start: int, end: int) -> None:
            found.append((old.Fact(name, row), Span(tokens.source, start, end)))

        plain = not BARE_FUNCTION.search(tokens.code) and "'" not in tokens.code
        for start in other_statements(tokens, add, plain):
            statement = self._statement()
            tokens.expect(".", "',' or '.'" if isinstance(statement, old.Rule) else None)
            found.append((statement, tokens.since(start)))
        return found

    def override(self) -> asp.Const:
        """What follows `-c`."""
        constant = self._constant()
        self._tokens.expect(END)
        return replace(constant, override=True, span=self._tokens.since(0))

    def _statement(self) -> old.Statement:
        tokens = self._tokens
        word = tokens.text.removeprefix("#")
        if tokens.kind.startswith("#") or _BARE.match(tokens.code, tokens.start):
            if word in _REFUSED:
                what, hint = _REFUSED[word]
                span = tokens.here()
                raise InputError(f"{what} is not supported", span, hint)
            if directive := self._directive(word.replace("ise", "ize")):
                return directive
        head = () if tokens.kind == ":-" else self._head()
        if not tokens.accept(":-") and tokens.kind != ".":
            raise tokens.unexpected("':-' or '.'")
        return old.Rule(head, () if tokens.kind == "." else tokens.separated(self._part, ","))

    def _directive(self, word: str) -> old.Statement | None:
        tokens = self._tokens
        if word in ("show", "hide", "external"):
            tokens.take()
            return self._selection(word)
        if word in ("minimize", "maximize"):
            tokens.take()
            is_set = tokens.kind == "{"
            return old.Listing(word, self._items("{[", next(self._levels)), is_set)
        if word == "compute":
            tokens.take()
            tokens.accept(NUMBER, NAME)
            return old.Listing(word, self._items("{"))
        if word == "const":
            tokens.take()
            return self._constant()
        if word == "domain":
            tokens.take()
            return old.Domain(sum(tokens.separated(self._domain, ","), ()))
        return None

    def _constant(self) -> asp.Const:
        name = self._tokens.expect(NAME)
        self._tokens.expect("=")
        return asp.Const(name, self._terms.term())

    def _domain(self) -> tuple[asp.Literal, ...]:
        """lparse also takes `#domain p(X;Y)`."""
        start, atom = self._tokens.start, self._atom()
        rows = [choice.args for choice in walk.choices(atom)]
        if len(atom.args) == 1 and isinstance(pool := atom.args[0], Compound) and pool.name == ";":
            rows = [(choice,) for choice in pool.args]
        if not all(isinstance(arg, Var) for row in rows for arg in row):
            message = "syntax error: the arguments in #domain must be variables"
            raise InputError(message, self._tokens.since(start))
        return tuple(asp.Literal(Fn(walk.choices(atom)[0].name, row)) for row in rows)

    def _selection(self, word: str) -> old.Statement:
        tokens = self._tokens
        if tokens.kind == "." and word != "external":
            return old.Signature(word, None)
        if _SIGNATURE.match(tokens.code, tokens.start):
            name = "-" * tokens.accept("-") + tokens.take()
            tokens.expect("/")
            return old.Signature(word, (name, tokens.arity(int)))
        return old.Listing(word, tokens.separated(self._head_item, ","))

    def _head(self) -> tuple[old.Item, ...] | old.Count:
        tokens, start = self._tokens, self._tokens.start
        if tokens.kind == "not":
            raise tokens.unexpected("an atom")
        first = self._literal(counts=True)
        if isinstance(first, old.Count) and all(g.operator != "=" for g in first.guards):
            return first
        if not isinstance(first, asp.Literal):
            raise InputError("syntax error: a head cannot compare or assign", tokens.since(start))
        items = (old.Item(first, self._condition()),)
        return items + tokens.separated(self._head_item, "|") if tokens.accept("|") else items

    def _head_item(self) -> old.Item:
        return old.Item(asp.Literal(self._atom()), self._condition())

    def _part(self) -> old.Part:
        part = self._literal(counts=True)
        if isinstance(part, old.Count) or self._tokens.kind != ":":
            return part
        return old.Item(part, self._condition())

    def _condition(self, weighted: bool = False) -> tuple[asp.Simple, ...]:
        literals = []
        while self._tokens.accept(":"):
            literals.append(cast(asp.Simple, self._literal(weighted=weighted)))
        return tuple(literals)

    def _atom_ahead(self) -> bool:
        kind = self._tokens.kind
        return kind in (NAME, "mod", "div") or (kind == "-" and self._tokens.peek() == NAME)

    def _atom(self) -> Compound:
        if not self._atom_ahead():
            raise self._tokens.unexpected("an atom")
        start = self._tokens.start
        return self._terms.arguments(cast(Compound, self._terms.operand()), start)

    def _literal(self, counts: bool = False, weighted: bool = False) -> asp.Simple | old.Count:
        """Where weights are allowed, the `=` after an atom starts its weight."""
        tokens = self._tokens
        negated = tokens.accept("not")
        if counts and tokens.kind in _BRACKETS:
            return self._count((), negated)
        if not self._terms.ahead():
            raise tokens.unexpected("a literal")
        first = self._atom() if self._atom_ahead() else None
        if first and (tokens.kind not in _AFTER_TERM or (weighted and tokens.kind == "=")):
            return asp.Literal(first, int(negated))
        left = self._terms.term(first)
        if counts and tokens.kind in _BRACKETS:
            return self._count((asp.Guard(">=", left),), negated)
        if tokens.kind not in _RELATIONS:
            raise tokens.unexpected("a comparison: an atom starts with a lower-case letter")
        word = tokens.take()
        if counts and word in ("=", ":=") and not negated and tokens.kind in _BRACKETS:
            if tokens.kind in ("#avg", "#even", "#odd"):
                raise tokens.unexpected("#count, #sum, #min or #max, which have a value to assign")
            return self._count((asp.Guard("=", left),), False)
        return asp.Comparison(left, (asp.Guard(_RELATIONS[word], self._terms.term()),), negated)

    def _count(self, guards: tuple[asp.Guard, ...], negated: bool) -> old.Count:
        tokens = self._tokens
        brackets, parity = _BRACKETS[tokens.kind], tokens.kind in ("#even", "#odd")
        if parity and guards:
            raise tokens.unexpected("an aggregate that takes bounds")
        function = {"{": "count", "[": "sum"}.get(tokens.kind) or tokens.take()[1:]
        is_set = tokens.kind == "{"
        items = self._items(brackets)
        if self._terms.ahead() and not parity and all(g.operator != "=" for g in guards):
            guards += (asp.Guard("<=", self._terms.term()),)
        return old.Count(function, items, is_set, guards, negated)

    def _items(self, brackets: str, level: int = 0) -> tuple[old.Item, ...]:
        """A list in brackets. `level` is the default priority, where items can have one."""
        tokens = self._tokens
        if tokens.kind not in tuple(brackets):
            raise tokens.unexpected(" or ".join(f"'{bracket}'" for bracket in brackets))
        closer = "}" if tokens.take() == "{" else "]"
        items = []
        while tokens.kind != closer:
            items.append(self._item(closer == "]", level))
            if not tokens.accept(","):
                break
        tokens.expect(closer, f"',' or '{closer}'")
        return tuple(items)

    def _item(self, weighted: bool, level: int) -> old.Item:
        """The weight and the priority stand before the conditions or after them."""
        tokens = self._tokens
        literal = cast(asp.Simple, self._literal(weighted=True))
        condition = self._condition(weighted)
        weight: Term = self._terms.term() if weighted and tokens.accept("=") else 1
        priority: Term = self._terms.term() if level and tokens.accept("@") else level
        return old.Item(literal, condition or self._condition(), weight, priority)
