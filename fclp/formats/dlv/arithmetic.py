"""DLV's built-ins as comparisons. Their results stay within 0..#maxint.

d(Z) :- n(X), +(X,X,Z).        d(Z) :- n(X), Z = X+X, Z <= maxint.
s(X,Y) :- #succ(X,Y).          s(X,Y) :- X = 0..maxint, Y = X+1, Y <= maxint.
"""

from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from typing import cast

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import compare, numbered
from fclp.asp.safety import outer_variables, settle
from fclp.errors import InputError, Span
from fclp.formats.dlv.renaming import Clause, without_wildcards
from fclp.terms import WILDCARD, Op, Term, Var, variables

SET_MAXINT = "write #maxint = N. in the program, or give -c maxint=N for DLV's -N"


def lower(node: Clause, maxint: Term | None) -> Clause:
    """The clause without built-ins. It is refused if a variable gets no value."""
    lowering = _Lowering(node, maxint)
    front = (node.head,) if isinstance(node, asp.Rule) else ()
    outer = outer_variables((*front, *node.body))
    if isinstance(node, asp.Weak):
        outer.update(variables(node.weight, node.priority))
    body, known = lowering.conjunction(node.body, set(), outer)
    lowering.require(outer, known)
    if WILDCARD in variables(*walk.terms(front)):
        lowering.require({WILDCARD}, set())
    return replace(node, body=tuple(lowering.inside(part, known) for part in body))


def _built_in(part: asp.BodyLiteral) -> bool:
    return isinstance(part, asp.Literal) and part.atom.name.startswith("#")


class _Lowering:
    def __init__(self, node: Clause, maxint: Term | None) -> None:
        self._span = node.span
        self._names = numbered("Any", walk.named(node))
        self._maxint = maxint

    def _place(self, word: str) -> Span | None:
        return self._span and self._span.find(word)

    def require(self, needed: Set[Var], known: Set[Var]) -> None:
        if unsafe := sorted(variable.name for variable in needed - known):
            hint = "a variable needs a positive atom, an assignment, or #int and a #maxint"
            raise InputError(f"{unsafe[0]} is unsafe", self._place(unsafe[0]), hint)

    def inside(self, part: asp.BodyLiteral, known: Set[Var]) -> asp.BodyLiteral:
        if _built_in(part):
            assert isinstance(part, asp.Literal)
            self.require(walk.named(part).keys(), known)
            element = asp.Element((1,), (asp.Literal(part.atom),))
            part = asp.Aggregate("count", (element,), (asp.Guard("=", 0),))
        if not isinstance(part, asp.Aggregate):
            return part
        (element,) = part.elements
        condition, bound = self.conjunction(element.condition, known, known)
        if any(map(_built_in, condition)):
            message = "a built-in under 'not' is not supported inside an aggregate"
            raise InputError(message, self._span, "move it to a rule of its own")
        self.require(walk.named(element).keys() | set(variables(*element.terms)), bound)
        simple = cast("tuple[asp.Simple, ...]", tuple(condition))
        return replace(part, elements=(replace(element, condition=simple),))

    def conjunction(
        self, body: Sequence[asp.BodyLiteral], bound: Set[Var], outer: Set[Var]
    ) -> tuple[list[asp.BodyLiteral], set[Var]]:
        """The parts with their positive built-ins lowered, and the variables that they bind."""
        made = [[part] for part in body]
        waiting: dict[int, asp.Literal] = {}
        for at, part in enumerate(body):
            if isinstance(part, asp.Literal) and _built_in(part) and not part.negations:
                made[at], waiting[at] = [], without_wildcards(part, self._names)
        while True:
            parts = [part for some in made for part in some]
            known = settle(parts, bound, outer, solving=False)[1]
            if not waiting:
                return parts, known
            at = min(waiting, key=lambda at: _effort(waiting[at], known))
            made[at] += self._built_in(waiting.pop(at), known)

    def _range(self, term: Term, word: str) -> asp.Comparison:
        if self._maxint is None:
            message = f"{word} ranges over the integers, but no largest one is set"
            raise InputError(message, self._place(word), SET_MAXINT)
        return compare(term, "=", Op("..", (0, self._maxint)))

    def _built_in(self, part: asp.Literal, known: Set[Var]) -> Iterator[asp.Comparison]:
        name, (*operands, result) = part.atom.name[1:], part.atom.args
        if not operands:
            ranging = self._range(result, "#int")
            assert self._maxint is not None
            test = asp.Comparison(0, (asp.Guard("<=", result), asp.Guard("<=", self._maxint)))
            yield test if _has_value(result, known) else ranging
            return
        limited = result
        if name in ("succ", "prec"):
            if _has_value(result, known) and not _has_value(operands[0], known):
                operands, result = [result], operands[0]
                name = "succ" if name == "prec" else "prec"
            limited = result if name == "succ" else operands[0]
            name, operands = "+" if name == "succ" else "-", [operands[0], 1]
        for variable in dict.fromkeys(variables(*operands)):
            if variable not in known:
                yield self._range(variable, variable.name)
        value = Op({"int": "..", "mod": "\\", "absdiff": "-"}.get(name, name), tuple(operands))
        yield compare(result, "=", Op("abs", (value,)) if name == "absdiff" else value)
        if name == "-":
            yield compare(result, ">=", 0)
        if self._maxint is not None:
            yield compare(limited, "<=", self._maxint)


def _has_value(term: Term, known: Set[Var]) -> bool:
    return all(variable in known for variable in variables(term))


def _effort(part: asp.Literal, known: Set[Var]) -> int:
    """Tests and computations come first, then `#int`, and last what must guess its operands."""
    name, (*operands, result) = part.atom.name, part.atom.args
    if name in ("#succ", "#prec") and _has_value(result, known):
        return 0
    if not operands:
        return 0 if _has_value(result, known) else 1
    return 2 * sum(not _has_value(term, known) for term in operands)
