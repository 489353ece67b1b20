"""The tokens, terms, heads and bodies of clingo 5's language."""

import re
from collections.abc import Callable
from typing import cast

from fclp.asp import syntax as asp
from fclp.asp.symbols import unquote
from fclp.errors import Source
from fclp.formats.scanning.expressions import Notation, Operator, Terms
from fclp.terms import INFIMUM, SUPREMUM, Compound, Row, Term
from fclp.text.tokens import NAME, Tokens, lexicon

_NAME = r"[_']*+[a-z][\w']*+"
_NUMBER = r"0x[0-9A-Fa-f]+|0o[0-7]+|0b[01]+|0|[1-9]\d*"
SIGNATURE = re.compile(rf"\s*+-?\s*+{_NAME}\s*+/\s*+(?:{_NUMBER})\s*+\.", re.ASCII)
_LEXICON = lexicon(
    symbol=rf"not(?![\w'])|:[-~]|\.\.|\*\*|[<>=!]=|<>|#show(?={SIGNATURE.pattern})|#sum\+|#\w*",
    name=_NAME,
    variable=r"[_']*+[A-Z][\w']*+|_",
    number=_NUMBER,
    string='"_*"',
)
_LEVELS = ("..",), ("^",), ("?",), ("&",), ("+", "-"), ("*", "/", "\\"), ("**",)
NOTATION = Notation(
    infix={
        name: Operator(name, binding, to_the_right=name == "**")
        for binding, names in enumerate(_LEVELS, 1)
        for name in names
    },
    prefix={name: Operator(name, len(_LEVELS) + 1) for name in "-~"},
    constants={"#inf": INFIMUM, "#infimum": INFIMUM, "#sup": SUPREMUM, "#supremum": SUPREMUM},
    number=lambda text: int(text, 0),
    string=unquote,
    pool=";",
    bar="|",
    tuples=True,
)
_RELATIONS = {name: name for name in asp.MIRRORED} | {"==": "=", "<>": "!="}
_AGGREGATES = ("{", "#count", "#sum", "#sum+", "#min", "#max")
_AFTER_TERM = {*NOTATION.infix, *_RELATIONS, *_AGGREGATES}
_ALWAYS = (asp.Boolean(True),)

_Counted = asp.Braces | asp.Aggregate


class RuleReader:
    """One method for each phrase. `code` is the text as `screening.mask` gives it."""

    def __init__(self, source: Source, code: str) -> None:
        self.tokens = Tokens(source, code, _LEXICON)
        self.terms = Terms(self.tokens, NOTATION)

    def head(self) -> asp.Head:
        tokens = self.tokens
        first = self._part(self._head_element)
        if isinstance(first, _Counted):
            return first
        elements: list[asp.Conditional] = []
        while True:
            elements.append(asp.Conditional(first, self.condition()))
            if not tokens.accept(";", "|", ","):
                break
            first = self.literal()
        if len(elements) == 1 and not elements[0].condition:
            return first
        return asp.Disjunction(tuple(elements))

    def body(self) -> asp.Body:
        """A body, which may be empty, and its full stop."""
        tokens = self.tokens
        parts = () if tokens.kind == "." else tokens.separated(self._body_part, ",", ";")
        tokens.expect(".", "',' or '.'")
        return () if parts == _ALWAYS else parts

    def condition(self) -> tuple[asp.Simple, ...]:
        """The literals after a colon, if there is one."""
        tokens = self.tokens
        if not tokens.accept(":") or tokens.kind in (";", ".", "}", ":-"):
            return ()
        literals = tokens.separated(self.literal, ",")
        return () if literals == _ALWAYS else literals

    def literal(self) -> asp.Simple:
        return cast(asp.Simple, self._part(None))

    def atom(self) -> Compound:
        if not self._atom_ahead():
            raise self.tokens.unexpected("an atom")
        return cast(Compound, self.terms.operand())

    def row(self) -> Row:
        return self.tokens.separated(self.terms.read, ",")

    def _atom_ahead(self) -> bool:
        kind = self.tokens.kind
        return kind == NAME or (kind == "-" and self.tokens.peek() == NAME)

    def _body_part(self) -> asp.BodyLiteral:
        part = self._part(self._body_element, negatable=True)
        if isinstance(part, _Counted) or self.tokens.kind != ":":
            return part
        return asp.Conditional(part, self.condition())

    def _part(
        self, element: Callable[[], asp.Element] | None, negatable: bool = False
    ) -> asp.Simple | _Counted:
        """A literal or, given a way to read its elements, an aggregate."""
        tokens = self.tokens
        negations = tokens.accept("not") + tokens.accept("not")
        if negations and not negatable:
            element = None
        if tokens.kind in ("#true", "#false"):
            return asp.Boolean((tokens.take() == "#true") != (negations == 1))
        if element and tokens.kind in _AGGREGATES:
            return self._aggregate(element, (), negations)
        if not self.terms.ahead():
            raise tokens.unexpected("a literal")
        first = self.atom() if self._atom_ahead() else None
        if first is not None and tokens.kind not in _AFTER_TERM:
            return asp.Literal(first, negations)
        left = self.terms.read(first)
        relation = self._relation()
        if element and tokens.kind in _AGGREGATES:
            guard = asp.Guard(asp.MIRRORED[relation or "<="], left)
            return self._aggregate(element, (guard,), negations)
        if not relation:
            raise tokens.unexpected("a comparison: an atom starts with a lower-case letter")
        return self._comparison(left, relation, negations == 1)

    def _comparison(self, left: Term, relation: str | None, negated: bool) -> asp.Comparison:
        guards = []
        while relation:
            guards.append(asp.Guard(relation, self.terms.read()))
            relation = self._relation()
        return asp.Comparison(left, tuple(guards), negated)

    def _relation(self) -> str | None:
        return _RELATIONS[self.tokens.take()] if self.tokens.kind in _RELATIONS else None

    def _aggregate(
        self, element: Callable[[], asp.Element], guards: tuple[asp.Guard, ...], negations: int
    ) -> _Counted:
        tokens = self.tokens
        if tokens.accept("{"):
            literals = () if tokens.kind == "}" else tokens.separated(self._conditional, ";")
            return asp.Braces(literals, guards + self._close(), negations)
        function = tokens.take()[1:]
        tokens.expect("{")
        elements = () if tokens.kind == "}" else tokens.separated(element, ";")
        return asp.Aggregate(function, elements, guards + self._close(), negations)

    def _close(self) -> tuple[asp.Guard, ...]:
        """The closing brace, and the guard after it."""
        self.tokens.expect("}", "';' or '}'")
        relation = self._relation()
        if relation or self.terms.ahead():
            return (asp.Guard(relation or "<=", self.terms.read()),)
        return ()

    def _conditional(self) -> asp.Conditional:
        return asp.Conditional(self.literal(), self.condition())

    def _body_element(self) -> asp.Element:
        return asp.Element(() if self.tokens.kind == ":" else self.row(), self.condition())

    def _head_element(self) -> asp.Element:
        terms = () if self.tokens.kind == ":" else self.row()
        self.tokens.expect(":", "':' and a literal")
        literal = self.literal()
        return asp.Element(terms, self.condition(), literal)
