"""The old order of terms.

gringo 3 puts functions before strings, and a function with more arguments first. clingo 5 does the
opposite in both, and agrees on all else. So a comparison is rewritten only where such terms can
meet, which a flow analysis over argument positions tells.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, product
from typing import Any, NamedTuple

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import compare, sides
from fclp.errors import InputError, Span
from fclp.formats.gringo3.pools import Conditions
from fclp.terms import INFIMUM, SUPREMUM, Fn, Op, Term, Var, subterms
from fclp.util.graphs import reachable

_ORDERING = ("<", "<=", ">", ">=")


class _Shape(NamedTuple):
    """A function symbol. A string has arity 0, which is its rank in clingo 5's order."""

    name: str
    arity: int


def restore(statements: Sequence[asp.Statement]) -> list[asp.Statement]:
    asking = {i for i, node in enumerate(statements) if any(map(_orders, walk.parts(node)))}
    if not asking:
        return list(statements)
    flow = _Flow(statements)
    return [
        new
        for index, node in enumerate(statements)
        for new in (_Rewriter(flow, index, node.span).options(node) if index in asking else [node])
    ]


def _is_extreme(part: object) -> bool:
    return isinstance(part, asp.Aggregate) and part.function in ("min", "max")


def _orders(part: object) -> bool:
    if isinstance(part, asp.Comparison):
        return part.guards[0].operator in _ORDERING
    return _is_extreme(part)


class _Flow:
    """A graph from each variable, constant and argument position to what can fill it."""

    def __init__(self, statements: Sequence[asp.Statement]) -> None:
        self._graph: dict[Hashable, set[Hashable]] = {}
        for index, node in enumerate(statements):
            if isinstance(node, asp.Facts):
                for at, column in enumerate(zip(*node.rows, strict=True)):
                    for value in {value for value in column if type(value) is not int}:
                        self._write((node.name, len(node.rows[0]), at), value, index)
            elif isinstance(node, asp.Const):
                self._write(Fn(node.name), node.term, index)
            else:
                self._statement(node, index)

    def _statement(self, node: asp.Statement, index: int) -> None:
        derived: list[Any] = [node] if isinstance(node, asp.External) else []
        if isinstance(node, asp.Rule):
            elements = getattr(node.head, "elements", None)
            derived = [node.head] if elements is None else [e.literal for e in elements]
        for part in walk.parts(node):
            if isinstance(part, asp.Literal | asp.External):
                for atom in () if getattr(part, "negations", 0) else walk.choices(part.atom):
                    self._atom(atom, index, any(part is head for head in derived))
            elif isinstance(part, asp.Comparison) and part.guards[0].operator == "=":
                self._equate(part.left, part.guards[0].term, index)
            elif _is_extreme(part):
                for guard, element in product(part.guards, part.elements):
                    self._equate(guard.term, element.terms[0], index)

    def _atom(self, atom: Fn, index: int, derived: bool) -> None:
        for at, arg in enumerate(atom.args):
            (self._write if derived else self._read)((*walk.predicate(atom), at), arg, index)

    def _equate(self, left: Term, right: Term, index: int) -> None:
        for side in (left, right):
            self._write((index, left, right), side, index)
            self._read((index, left, right), side, index)

    def _write(self, place: Hashable, term: Term, index: int) -> None:
        self._graph.setdefault(place, set()).add(self.node(term, index))
        for inner, arg in self._arguments(term):
            self._graph.setdefault(inner, set()).add(self.node(arg, index))

    def _read(self, place: Hashable, term: Term, index: int) -> None:
        for inner, arg in ((place, term), *self._arguments(term)):
            if isinstance(arg, Var):
                self._graph.setdefault((index, arg), set()).add(inner)

    @staticmethod
    def _arguments(term: Term) -> Iterator[tuple[Hashable, Term]]:
        for part in subterms(term):
            if isinstance(part, Fn):
                shape = _Shape(part.name, len(part.args))
                yield from (((shape, at), arg) for at, arg in enumerate(part.args))

    @staticmethod
    def node(term: Term, index: int) -> Hashable:
        if isinstance(term, Fn):
            return _Shape(term.name, len(term.args)) if term.args else term
        if isinstance(term, Op | int):
            return None
        return _Shape('"', 0) if isinstance(term, str) else (index, term)

    def shapes(self, node: Hashable) -> set[_Shape]:
        return {found for found in reachable(self._graph, [node]) if isinstance(found, _Shape)}

    def clash(self, left: Term, right: Term, index: int) -> tuple[set[int], bool]:
        """The ranks, if different ones can meet, and whether that happens within arguments."""
        ranks: set[int] = set()
        stack: list[tuple[Any, Any]] = [(left, right)]
        seen = set(stack)
        while stack:
            pair = stack.pop()
            nodes = (s if isinstance(s, tuple) else self.node(s, index) for s in pair)
            ours, theirs = map(self.shapes, nodes)
            if any(a.arity != b.arity for a, b in product(ours, theirs)):
                if pair != (left, right):
                    return ranks, True
                ranks = {shape.arity for shape in ours | theirs}
            for shape in ours & theirs:
                for at in range(shape.arity):
                    a, b = (
                        s.args[at] if isinstance(s, Fn) and s.args else (shape, at) for s in pair
                    )
                    if (a, b) not in seen:
                        seen.add((a, b))
                        stack.append((a, b))
        return ranks, False


def _by_rank(low: Term, operator: str, high: Term, ranks: set[int]) -> list[Conditions]:
    """The cases of `low < high` or `low <= high`. Each rank starts at its least term."""
    starts: list[Term] = [Fn("", (INFIMUM,) * rank) if rank else "" for rank in sorted(ranks)]
    plain, first = compare(low, operator, high), starts[0]
    cases: list[Conditions] = [
        (plain, compare(low, "<", first)),
        (compare(high, "=", SUPREMUM), plain),
    ]
    for start, end in zip(starts, [*starts[1:], SUPREMUM], strict=True):
        inside = compare(low, ">=", start), compare(low, "<", end)
        cases.append((inside[0], plain, compare(high, "<", end)))
        if start != first:
            cases.append((*inside, compare(high, ">=", first), compare(high, "<", start)))
    return cases


class _Rewriter:
    def __init__(self, flow: _Flow, index: int, span: Span | None) -> None:
        self._flow = flow
        self._index = index
        self._span = span

    def options(self, node: Any) -> list[Any]:
        """Copies of a statement or an element, one for each case of its comparisons."""
        if isinstance(node, asp.Conditional) and len(self._cases(node.literal)) > 1:
            raise self._refusal("before a condition")
        if isinstance(node, asp.Rule):
            node = replace(node, head=self._inside(node.head))
        field = "condition" if isinstance(node, asp.Conditional | asp.Element) else "body"
        cases = product(*map(self._cases, getattr(node, field)))
        return [replace(node, **{field: tuple(chain(*case))}) for case in cases]

    def _inside(self, part: Any) -> Any:
        if _is_extreme(part):
            weights = list(dict.fromkeys(element.terms[0] for element in part.elements))
            for left, right in product(weights, weights + [guard.term for guard in part.guards]):
                if any(self._flow.clash(left, right, self._index)):
                    raise self._refusal(f"in #{part.function}")
        if not hasattr(part, "elements"):
            return part
        return replace(part, elements=tuple(chain(*map(self.options, part.elements))))

    def _cases(self, part: asp.BodyLiteral) -> Sequence[asp.Body]:
        if isinstance(part, asp.Conditional):
            return [tuple(self.options(part))]
        if not isinstance(part, asp.Comparison) or not _orders(part):
            return [(self._inside(part),)]
        left, operator, right = sides(part)
        ranks, nested = self._flow.clash(left, right, self._index)
        if nested:
            raise self._refusal("within the arguments of compared terms")
        if not ranks:
            return [(part,)]
        if part.negated:
            operator = asp.OPPOSITE[operator]
        if operator.startswith(">"):
            left, operator, right = right, asp.MIRRORED[operator], left
        return _by_rank(left, operator, right, ranks)

    def _refusal(self, where: str) -> InputError:
        return InputError(
            f"gringo 3's order of terms cannot be kept {where}",
            self._span,
            "strings and functions of different arity may meet here, and clingo 5 orders them "
            "the other way: compare numbers, or terms of one shape",
        )
