"""Terms with operators, read without recursion. Each dialect brings its table of operators."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from fclp.limits import MAX_NESTING
from fclp.terms import Fn, Op, Term, Var
from fclp.text.tokens import DEEPEST, NAME, NUMBER, STRING, VARIABLE, Tokens


class Operator(NamedTuple):
    name: str
    """Its name in the tree."""
    binding: int
    """From 1 up. A higher one binds more tightly."""
    to_the_right: bool = False


class Notation(NamedTuple):
    """How a dialect writes terms. The tables are keyed by the kind of a token."""

    infix: Mapping[str, Operator]
    prefix: Mapping[str, Operator]
    constants: Mapping[str, Term]
    number: Callable[[str], int]
    string: Callable[[str], Term]
    pool: str | None = None
    """What separates the alternatives of a pool."""
    bar: str | None = None
    """What stands on both sides of an absolute value."""
    tuples: bool = False


def negative(term: Term) -> Term:
    """The term under a minus. A numeral or a function takes the sign in.

    >>> negative(1), negative(Fn("a")), negative(Var("X"))
    (-1, Fn('-a'), Op('-', (Var(name='X'),)))
    """
    if isinstance(term, int) and term >= 0:
        return -term
    choices = term.args if isinstance(term, Op) and term.name == ";" else (term,)
    functions = [f for f in choices if isinstance(f, Fn) and not f.name.startswith(("-", "#"))]
    if len(functions) < len(choices):
        return Op("-", (term,))
    return _pooled([Fn("-" + function.name, function.args) for function in functions])


def _pooled(choices: list[Term]) -> Term:
    return choices[0] if len(choices) == 1 else Op(";", tuple(choices))


@dataclass(slots=True)
class _Bracket:
    """An open bracket and what it holds so far."""

    closer: str
    name: str = ""
    """The function that it belongs to."""
    choices: list[Term] = field(default_factory=list)
    args: list[Term] = field(default_factory=list)
    waiting: list[tuple[Operator, Term | None]] = field(default_factory=list)
    """Operators that lack their right operand, each with its left one."""
    operators: int = 0
    """How many the current argument has. A chain of them nests as brackets do."""

    def reduce(self, term: Term, binding: int = 0) -> Term:
        """Apply the waiting operators that bind at least so tightly."""
        while self.waiting and self.waiting[-1][0].binding >= binding:
            operator, left = self.waiting.pop()
            if left is not None:
                term = Op(operator.name, (left, term))
            else:
                term = negative(term) if operator.name == "-" else Op(operator.name, (term,))
        return term

    def end_choice(self, trailing_comma: bool) -> None:
        args, self.args = tuple(self.args), []
        if self.closer != ")":
            self.choices.append(Op("abs", args))
        elif self.name or trailing_comma or len(args) != 1:
            self.choices.append(Fn(self.name, args))
        else:
            self.choices.append(args[0])


class Terms:
    def __init__(self, tokens: Tokens, notation: Notation) -> None:
        self._tokens = tokens
        self._notation = notation
        self._starts = {NAME, VARIABLE, NUMBER, STRING, "(", notation.bar}
        self._starts.update(notation.prefix, notation.constants)

    def ahead(self) -> bool:
        """Whether a term can start at the current token."""
        return self._tokens.kind in self._starts

    def read(self, first: Term | None = None) -> Term:
        """A term. `first` is its first operand, when that has been read already."""
        return self._read(first, True)

    def operand(self) -> Term:
        """A term up to its first infix operator outside brackets, such as an atom."""
        return self._read(None, False)

    def _read(self, term: Term | None, whole: bool) -> Term:
        tokens, notation = self._tokens, self._notation
        start, stack = tokens.start, [_Bracket("")]
        while True:
            top = stack[-1]
            if len(stack) - 1 > DEEPEST or top.operators > MAX_NESTING:
                raise tokens.too_deep()
            if term is None:
                term = self._begin(stack)
            elif (infix := notation.infix.get(tokens.kind)) and (whole or top.closer):
                tokens.take()
                top.operators += infix.name != ";"
                left = top.reduce(term, infix.binding + infix.to_the_right)
                top.waiting.append((infix, left))
                term = None
            elif not top.closer:
                return tokens.shallow(top.reduce(term), start)
            else:
                top.args.append(top.reduce(term))
                top.operators = 0
                listed = top.closer == ")" and (top.name or notation.tuples)
                comma = bool(listed) and tokens.accept(",")
                more = comma and (top.name or tokens.kind not in (")", notation.pool))
                term = None if more else self._end_choice(stack, comma)

    def _begin(self, stack: list[_Bracket]) -> Term | None:
        """Take a token where an operand is due. The result is the operand, if that ends it."""
        tokens, notation, top = self._tokens, self._notation, stack[-1]
        kind = tokens.kind
        if kind == VARIABLE:
            return Var(tokens.take())
        if kind == NUMBER:
            return notation.number(tokens.take())
        if kind == STRING:
            return notation.string(tokens.take())
        if kind in notation.constants:
            return notation.constants[tokens.take()]
        if kind == NAME:
            name = tokens.take()
            if not tokens.accept("("):
                return Fn(name)
            stack.append(_Bracket(")", name))
        elif kind in notation.prefix:
            top.operators += 1
            top.waiting.append((notation.prefix[tokens.take()], None))
        elif kind in ("(", notation.bar):
            stack.append(_Bracket(")" if tokens.take() == "(" else kind))
        else:
            empty = top.closer == ")" and not top.args and not top.waiting
            if empty and not top.name:
                empty = notation.tuples
                if empty:
                    tokens.accept(",")
            if not empty or tokens.kind not in (")", notation.pool):
                raise tokens.unexpected("a term")
            return self._end_choice(stack, False)
        return None

    def _end_choice(self, stack: list[_Bracket], trailing_comma: bool) -> Term | None:
        top = stack[-1]
        top.end_choice(trailing_comma)
        if self._notation.pool and self._tokens.accept(self._notation.pool):
            return None
        self._tokens.expect(top.closer)
        return _pooled(stack.pop().choices)
