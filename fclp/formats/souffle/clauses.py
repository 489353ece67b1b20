"""Soufflé's rules and facts, as they are written.

What is no term of ASP is an operator here until `rules` removes it: `range`, `min`, `max`, `as`,
and `aggregate`, whose argument is a position in the clause's list.
"""

from collections.abc import Generator
from dataclasses import dataclass
from itertools import chain, product
from math import prod
from typing import Any, NamedTuple, TypeAlias, TypeVar

from fclp.asp import syntax as asp
from fclp.asp.build import compare
from fclp.errors import InputError, Span
from fclp.formats.souffle import scanning
from fclp.formats.souffle.scanning import REFUSED, qualified, unsupported
from fclp.limits import MAX_NESTING
from fclp.terms import Fn, Op, Row, Term, Var
from fclp.text.tokens import END, NAME, NUMBER, STRING, Tokens

T = TypeVar("T")
Step: TypeAlias = Generator[Any, Any, T]
"""Yields a step in place of calling it, so that nesting does not deepen Python's stack."""
Conjunction: TypeAlias = tuple[asp.Simple, ...]

NIL = Fn("nil")
MOST_ALTERNATIVES = 10_000

_INFIX = {
    "lor": ("lor", -2),
    "lxor": ("lxor", -1),
    "land": ("land", 0),
    "bor": ("?", 1),
    "bxor": ("^", 2),
    "band": ("&", 3),
    "+": ("+", 4),
    "-": ("-", 4),
    "*": ("*", 5),
    "/": ("/", 5),
    "%": ("\\", 5),
    "^": ("**", 7),
}
_PREFIX = 6
_FUNCTORS = ("cat", "range", "as", "min", "max", "count", "sum", "bnot", "lnot", "nil")


class Aggregate(NamedTuple):
    function: str
    target: Term | None
    body: Conjunction
    span: Span


@dataclass(frozen=True, slots=True)
class Clause:
    heads: tuple[Fn, ...]
    bodies: list[Conjunction]
    aggregates: list[Aggregate]
    span: Span


def clause(tokens: Tokens) -> Clause:
    stack: list[Step[Any]] = [_Parser(tokens).clause()]
    result: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as stop:
            stack.pop()
            result = stop.value
    assert isinstance(result, Clause)
    return result


class _Parser:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._start = tokens.start
        self._aggregates: list[Aggregate] = []
        self._depth = 0
        self._closers: dict[int, int] = {}
        """Where each bracket that has been looked past is closed."""
        self._lists: set[int] = set()
        """Those of them that hold a comma of their own."""

    def clause(self) -> Step[Clause]:
        tokens = self._tokens
        heads = [(yield self._atom())]
        while tokens.accept(","):
            heads.append((yield self._atom()))
        if tokens.kind == "<=":
            raise unsupported("subsumption", tokens.here())
        bodies: list[Conjunction] = [()]
        if len(heads) > 1 or tokens.kind != ".":
            tokens.expect(":-", "':-'" if len(heads) > 1 else "':-' or '.'")
            bodies = yield self._body(False)
        tokens.expect(".", "',', ';' or '.'")
        return Clause(tuple(heads), bodies, self._aggregates, tokens.since(self._start))

    def _refuse(self) -> None:
        tokens = self._tokens
        if tokens.text in REFUSED:
            raise unsupported(REFUSED[tokens.text], tokens.here())
        if tokens.kind == "@":
            what = "an annotation" if tokens.peek() in ("[", "!") else "a user-defined functor"
            raise unsupported(what, tokens.here())

    def _atom(self) -> Step[Fn]:
        self._refuse()
        name = qualified(self._tokens)
        return Fn(name, (yield self._arguments("(", ")")))

    def _arguments(self, opener: str, closer: str) -> Step[Row]:
        tokens, found = self._tokens, []
        tokens.expect(opener)
        if tokens.kind != closer:
            found.append((yield self._term()))
            while tokens.accept(","):
                found.append((yield self._term()))
        tokens.expect(closer, f"',' or '{closer}'")
        return tuple(found)

    def _body(self, negated: bool) -> Step[list[Conjunction]]:
        """The disjunctive normal form of a body, or of its negation."""
        groups = []
        while True:
            parts = [(yield self._literal(negated))]
            while self._tokens.accept(","):
                parts.append((yield self._literal(negated)))
            groups.append(self._join(parts, not negated))
            if not self._tokens.accept(";"):
                return self._join(groups, negated)

    def _join(self, parts: list[list[Conjunction]], all_hold: bool) -> list[Conjunction]:
        if len(parts) == 1 and len(parts[0]) <= MOST_ALTERNATIVES:
            return parts[0]
        if not all_hold:
            return list(chain.from_iterable(parts))
        if prod(map(len, parts)) > MOST_ALTERNATIVES:
            raise too_many(self._tokens.since(self._start))
        return [tuple(chain.from_iterable(way)) for way in product(*parts)]

    def _literal(self, negated: bool) -> Step[list[Conjunction]]:
        tokens = self._tokens
        while tokens.accept("!"):
            negated = not negated
        self._refuse()
        if tokens.text in ("true", "false"):
            return [()] if (tokens.take() == "true") != negated else [(asp.FALSUM,)]
        if tokens.kind == "(" and not self._opens_term():
            tokens.take()
            inner: list[Conjunction] = yield self._body(negated)
            tokens.expect(")", "',', ';' or ')'")
            return inner
        if tokens.kind == NAME and tokens.text not in _FUNCTORS and tokens.peek() in ("(", "."):
            return [(asp.Literal((yield self._atom()), int(negated)),)]
        left = yield self._term()
        if tokens.kind not in asp.OPPOSITE:
            raise tokens.unexpected("a comparison")
        operator = asp.OPPOSITE[tokens.take()] if negated else tokens.take()
        return [(compare(left, operator, (yield self._term())),)]

    def _look_past(self) -> int:
        """Where the bracket that opens here is closed. No stretch is looked through twice."""
        tokens = self._tokens
        done, start = tokens.done, tokens.start
        unclosed: list[int] = []
        while start not in self._closers:
            if tokens.kind == END:
                self._closers.update(dict.fromkeys(unclosed, tokens.end))
            elif tokens.kind in (")", "]", "}"):
                self._closers[unclosed.pop()] = tokens.end
            elif tokens.kind == ",":
                self._lists.add(unclosed[-1])
            elif tokens.kind in ("(", "[", "{"):
                unclosed.append(tokens.start)
                if len(unclosed) > MAX_NESTING:
                    raise tokens.too_deep()
            tokens.take()
        tokens.seek(done)
        return self._closers[start]

    def _opens_term(self) -> bool:
        """Whether an operator follows the partner of this parenthesis."""
        tokens = self._tokens
        done = tokens.done
        tokens.seek(self._look_past())
        found = tokens.text in _INFIX or tokens.text in asp.OPPOSITE or tokens.kind == NAME
        tokens.seek(done)
        return found

    def _term(self, least: int = -2) -> Step[Term]:
        tokens, outside = self._tokens, self._depth
        start = tokens.start
        self._deepen()
        left: Term = yield self._operand()
        while tokens.text in _INFIX and _INFIX[tokens.text][1] >= least:
            name, binding = _INFIX[tokens.take()]
            left = Op(name, (left, (yield self._term(binding + (name != "**")))))
            self._deepen()
        if tokens.kind == NAME:
            self._refuse()
        self._depth = outside
        return left if outside else tokens.shallow(left, start)

    def _deepen(self) -> None:
        """End hopeless nesting early. `1+(` is one level of a term, and two of these."""
        self._depth += 1
        if self._depth > 2 * MAX_NESTING + 1:
            raise self._tokens.too_deep()

    def _operand(self) -> Step[Term]:
        tokens, span = self._tokens, self._tokens.here()
        self._refuse()
        if tokens.kind == NUMBER:
            text = tokens.take()
            value = scanning.number(text, span)
            return Op("as", (value, "unsigned")) if text[-1] == "u" else value
        if tokens.kind == STRING:
            return scanning.string(tokens)
        if tokens.accept("-"):
            if tokens.text.isdigit() and tokens.kind == NUMBER and tokens.peek() != "^":
                return scanning.number(tokens.take(), tokens.since(span.start), -1)
            return Op("-", ((yield self._term(_PREFIX)),))
        if tokens.kind == "[":
            return Fn("", (yield self._arguments("[", "]")))
        if tokens.accept("$"):
            if tokens.kind != NAME:
                raise unsupported("the counter $", span)
            name = qualified(tokens)
            return Fn(name, (yield self._arguments("(", ")")) if tokens.kind == "(" else ())
        if tokens.accept("("):
            inner: Term = yield self._term()
            tokens.expect(")")
            return inner
        word = tokens.expect(NAME, "a term")
        if word in _FUNCTORS:
            return (yield from self._functor(word, span))
        if tokens.kind == "(":
            raise InputError(f"there is no functor called {word}", span)
        return Var(word)

    def _functor(self, word: str, span: Span) -> Step[Term]:
        tokens = self._tokens
        if word == "nil":
            return NIL
        if word in ("bnot", "lnot"):
            return Op("~" if word == "bnot" else word, ((yield self._term(_PREFIX)),))
        if word == "as":
            tokens.expect("(")
            inner = yield self._term()
            tokens.expect(",")
            cast = Op("as", (inner, qualified(tokens)))
            tokens.expect(")")
            return cast
        if word in ("count", "sum") or (word in ("min", "max") and not self._opens_list()):
            return (yield from self._aggregate(word, span))
        args: Row = yield self._arguments("(", ")")
        if word == "range":
            if len(args) not in (2, 3):
                raise InputError("range takes two or three arguments", span)
            return Op(word, args)
        if not args:
            raise InputError(f"{word} needs arguments", span)
        joined = args[0] if len(args) > 1 else Op(word, (args[0], ""))
        for arg in args[1:]:
            joined = Op(word, (joined, arg))
        return joined

    def _opens_list(self) -> bool:
        """Whether parentheses follow that hold several terms, as in `max(a, b)`."""
        if self._tokens.kind != "(":
            return False
        self._look_past()
        return self._tokens.start in self._lists

    def _aggregate(self, function: str, span: Span) -> Step[Term]:
        tokens, before = self._tokens, len(self._aggregates)
        target = None if function == "count" else (yield self._term())
        tokens.expect(":")
        if tokens.accept("{"):
            bodies = yield self._body(False)
            tokens.expect("}", "',' or '}'")
        else:
            bodies = [(asp.Literal((yield self._atom())),)]
        if len(self._aggregates) > before:
            raise unsupported("an aggregate inside an aggregate", self._aggregates[before].span)
        if len(bodies) > 1:
            raise InputError("an aggregate cannot hold a disjunction", span)
        self._aggregates.append(Aggregate(function, target, bodies[0], span))
        return Op("aggregate", (before,))


def too_many(span: Span) -> InputError:
    message = f"this rule has more than {MOST_ALTERNATIVES} alternatives"
    return InputError(message, span, "give some of them a relation of their own")
