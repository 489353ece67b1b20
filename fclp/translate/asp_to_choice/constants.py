"""Resolve `#const`, and work out the arithmetic that has no variable in it."""

import operator
from collections.abc import Callable, Iterable

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.constants import definitions
from fclp.choice.builtins import product
from fclp.choice.operations import power, quotient, remainder
from fclp.errors import Unliftable
from fclp.terms import Compound, Fn, Op, Term, fold, is_ground, rebuild

CONSTANT = "const"
"""An operator over a constant's name and value. It becomes a call of the attribute of that name."""
CONSTANT_ARITY = -1
"""Keeps a constant apart from a predicate of the same name."""
BITWISE = ("&", "?", "^", "~")


_UNARY: dict[str, Callable[[int], int]] = {"-": operator.neg, "~": operator.invert, "abs": abs}
_BINARY: dict[str, Callable[[int, int], int | None]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": lambda a, b: product((a, b)),
    "/": quotient,
    "\\": remainder,
    "**": power,
    "&": operator.and_,
    "?": operator.or_,
    "^": operator.xor,
}


def _apply(term: Compound, args: list[Term]) -> Term:
    """What is undefined stays as it is, and fails when the rule runs."""
    result: Term | None = None
    if isinstance(term, Op):
        match [value_of(arg) for arg in args] if term.name in BITWISE else args:
            case [int(a)] if term.name in _UNARY:
                result = _UNARY[term.name](a)
            case [int(a), int(b)] if term.name in _BINARY:
                result = _BINARY[term.name](a, b)
            case [Fn(name, inner)] if term.name == "-" and not name.startswith("#"):
                result = Fn(name[1:] if name.startswith("-") else f"-{name}", inner)
    return rebuild(term, args) if result is None else result


def value_of(term: Term) -> Term:
    """The term with its constants' values put in, and worked out as far as that goes."""

    def node(part: Compound, args: list[Term]) -> Term:
        return args[1] if isinstance(part, Op) and part.name == CONSTANT else _apply(part, args)

    return fold(term, lambda leaf: leaf, node, lambda part: not part.ground)


def constants_in(node: object) -> set[walk.Predicate]:
    """The constants that a resolved statement, or a part of one, uses."""
    return {(str(term.args[0]), CONSTANT_ARITY) for term in walk.operations(node, CONSTANT)}


def is_never_defined(term: Term) -> bool:
    """Whether this is an operation on something that is no integer, or a division by zero."""
    if not isinstance(term, Op) or term.name in (CONSTANT, ";", "cat"):
        return False
    operands = [value_of(arg) for arg in term.args]
    if term.name == "-" and len(operands) == 1:
        return is_ground(operands[0]) and not is_ground(value_of(term))
    if term.name != ".." and all(map(is_ground, operands)):
        return not is_ground(value_of(term))
    divides_by_zero = term.name in ("/", "\\") and operands[1] == 0
    return divides_by_zero or any(isinstance(operand, str | Fn) for operand in operands)


class Constants:
    def __init__(self, statements: Iterable[asp.Statement]) -> None:
        self.definitions = definitions(statements)
        self.values: dict[str, Term] = {}
        for name, const in self.definitions.items():
            self.values[name] = value_of(self.resolve(const.term))
            if not is_ground(self.values[name]):
                raise Unliftable(f"the value of {name} is undefined", const.span)

    def resolve(self, term: Term) -> Term:
        """
        >>> constants = Constants([asp.Const("n", Op("/", (-7, 2)))])
        >>> value_of(constants.resolve(Fn("f", (Fn("-n"),))))
        Fn('f', (3,))
        """

        def node(part: Compound, args: list[Term]) -> Term:
            if args or (name := part.name.lstrip("-")) not in self.values:
                return _apply(part, args)
            constant = Op(CONSTANT, (name, self.values[name]))
            return constant if name == part.name else Op("-", (constant,))

        return fold(term, lambda leaf: leaf, node, lambda t: bool(self.values) or not t.ground)
