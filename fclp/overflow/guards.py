"""Rules by which clingo itself finds out that its 32-bit arithmetic has wrapped.

They are grounded after the program, over its atoms. A cheap rule raises a suspicion when an
operand is large, and only then an exact rule repeats the join and tests the operation:

    q(X*Y) :- p(X), p(Y).

    _suspect(0) :- p(X), X > 32768, X < ().        and so on, for Y and below zero
    _wraps(1,"X*Y") :- _suspect(0), p(X), p(Y), X*Y/X != Y.
"""

from bisect import bisect
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from itertools import count, pairwise

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import compare
from fclp.asp.constants import definitions
from fclp.asp.safety import Counted, outer_variables, settle
from fclp.asp.symbols import LARGEST, SMALLEST, show_term
from fclp.clingo.protocol import SUSPECT, TOO_LONG, WRAPS
from fclp.errors import Span
from fclp.terms import (
    INFIMUM,
    UNIT,
    WILDCARD,
    Compound,
    Fn,
    Op,
    Term,
    Var,
    fold,
    rebuild,
    subterms,
    variables,
)

_WRAPPING = ("+", "-", "*", "**", "abs")
_LONGEST = 200
"""The exact rules of a term take quadratic space. With more parts, a suspicion refuses it."""

_Parts = Sequence[asp.BodyLiteral]


def guards(program: asp.Program) -> tuple[list[asp.Rule], list[asp.Rule]]:
    """The rules that derive suspicions, and those that derive wraps, each with its own position.

    >>> from fclp.asp.printer import statement
    >>> square = Op("*", (Var("X"), Var("X")))
    >>> rule = asp.Rule(asp.Literal(Fn("q", (square,))), (asp.Literal(Fn("p", (Var("X"),))),))
    >>> statement(guards(asp.Program((rule,)))[1][0])
    '_fclp_wraps(0,"X*X") :- _fclp_suspect(0), p(X), X*X/X != X.'
    """
    constants = definitions(program.statements)
    made = _Guards(constants.keys())
    for constant in constants.values():
        made.span = constant.span
        made.term(constant.term, ())
        if -SMALLEST in subterms(constant.term):
            made.wrap(f"-({SMALLEST})", ())
    for node in program.statements:
        if isinstance(node, asp.Clause) and _computes(node):
            made.clause(node)
    return made.suspicions, made.wraps


def _weighs(part: object) -> bool:
    return isinstance(part, asp.Aggregate) and part.function != "count"


def _computes(part: object) -> bool:
    """Whether a statement, or a part of one, has arithmetic that can wrap."""
    for term in subterms(*walk.terms(part)):
        if term.name in _WRAPPING if isinstance(term, Op) else term == -SMALLEST:
            return True
    return any(map(_weighs, walk.parts(part)))


def _between(low: Term, term: Term, high: Term) -> list[asp.Comparison]:
    """Compare as tuples, since clingo enumerates a bare variable that lies between two bounds."""
    low, term, high = (Fn("", (part,)) for part in (low, term, high))
    return [compare(low, "<", term), compare(term, "<", high)]


def _op(left: Term, name: str, right: Term) -> Op:
    return Op(name, (left, right))


def _links(parts: _Parts) -> Iterator[asp.BodyLiteral]:
    """The parts, with each chain of comparisons taken apart."""
    for part in parts:
        if isinstance(part, asp.Comparison) and not part.negated:
            for before, guard in pairwise((asp.Guard("", part.left), *part.guards)):
                yield asp.Comparison(before.term, (guard,))
        else:
            yield part


class _Guards:
    def __init__(self, constants: Set[str]) -> None:
        self.suspicions: list[asp.Rule] = []
        self.wraps: list[asp.Rule] = []
        self.span: Span | None = None
        self._constants = constants
        self._outer: set[Var] = set()
        self._fresh = (Var(f"_Fclp{number}") for number in count())
        self._numbers = count()

    def clause(self, node: asp.Clause) -> None:
        self.span = node.span
        # A reader gives this number for the lowest integer under a minus or in a #maximize.
        if -SMALLEST in subterms(*walk.terms(node)):
            self.wrap(f"-({SMALLEST})", ())
            return
        head = node.head if isinstance(node, asp.Rule) else None
        rest = None if head else replace(node, body=())
        self._outer = outer_variables([*node.body, *([head] if head else [])])
        self._outer.update(walk.named(rest))
        self._conjunction(node.body, ())
        self._part(head or rest, node.body)

    def _conjunction(self, body: _Parts, context: _Parts) -> None:
        """Guard each part that computes under the others, except for those that compute later."""
        parts = list(_links(body))
        given = settle(context, set(), self._outer)[1]
        early, _ = settle(sorted(parts, key=_computes), given, self._outer, solving=False)
        parts = early + [part for part in parts if part not in early]
        for at, part in enumerate(parts):
            if not _computes(part):
                continue
            others = [*parts[:at], *(later for later in parts[at:] if not _computes(later))]
            placed, bound = settle([*context, *others], set(), self._outer)
            needed = walk.computed(part)
            if not isinstance(part, asp.Simple):
                needed = needed.union(walk.named(getattr(part, "elements", part))) & self._outer
            if needed <= bound:
                self._part(part, placed)
            elif isinstance(part, asp.Simple):
                # Matching `X+1` solves for X, and a wrong solution wraps on its way back.
                self._part(part, [*context, *parts])
            else:
                self._part(part, [*context, *(other for other in parts if other is not part)])

    def _part(self, part: object, context: _Parts) -> None:
        if isinstance(part, Counted | asp.Disjunction):
            self._part(getattr(part, "guards", ()), context)
            for element in part.elements:
                self._part(element, context)
            if isinstance(part, asp.Aggregate) and _weighs(part):
                (self._extreme if part.function in ("min", "max") else self._sum)(part, context)
        elif isinstance(part, asp.Conditional | asp.Element):
            self._conjunction(part.condition, context)
            inner = [*context, *part.condition]
            # In a body, the atom of `{ p(X) }` binds as a condition does.
            if (
                not walk.computed(replace(part, condition=()))
                <= settle(inner, set(), self._outer)[1]
            ):
                inner += [part.literal] if part.literal else []
            self._part(part.literal, inner)
            for term in getattr(part, "terms", ()):
                self.term(term, inner)
        else:
            for term in walk.terms(part):
                self.term(term, context)

    def _sum(self, part: asp.Aggregate, context: _Parts) -> None:
        weights = [element.terms[0] for element in part.elements if element.terms]
        if all(weight in (-1, 0, 1) for weight in weights):
            return
        # Even weights that cancel out make clingo's bounds wrap, so their sizes are added.
        sizes = tuple(
            asp.Element((Op("abs", (e.terms[0],)), *e.terms), _condition(e))
            for e in part.elements
            if e.terms
        )
        self.wrap("a sum", [*context, asp.Aggregate("sum", sizes, (asp.Guard(">=", LARGEST),))])
        for element in part.elements:
            for weight in element.terms[:1]:
                self._meets(weight, SMALLEST, "a sum", [*context, *_condition(element)])

    def _extreme(self, part: asp.Aggregate, context: _Parts) -> None:
        """clingo steps from a value to its neighbours, which wraps at both ends."""
        known = settle(context, set(), self._outer)[1]
        values = [(g.term, context) for g in part.guards if known.issuperset(variables(g.term))]
        values += ((e.terms[0], [*context, *_condition(e)]) for e in part.elements if e.terms)
        for end in SMALLEST, LARGEST:
            for value, body in values:
                self._meets(value, end, f"a #{part.function} that meets {end}", body)

    def _meets(self, term: Term, number: int, what: str, context: _Parts) -> None:
        if term != number and isinstance(term, int | str):
            return
        tests = [compare(term, "=", number)]
        if any(variables(term)):
            # An equation would bind X, and `p(2*X)` would then match whatever that wraps to.
            # The value has a name, since a pool could pass each test by another member.
            value, end = Fn("", (next(self._fresh),)), Fn("", (number,))
            tests = [
                compare(value, "=", Fn("", (term,))),
                *(compare(value, o, end) for o in ("<=", ">=")),
            ]
        if isinstance(term, Var):
            suspect = asp.Literal(Fn(SUSPECT, (next(self._numbers),)))
            body = *_binder(term, context), *tests
            self.suspicions.append(asp.Rule(suspect, body, span=self.span))
            context = [suspect, *context]
        self.wrap(what, [*context, *tests])

    def term(self, term: Term, context: _Parts) -> None:
        stack = [term]
        while stack:
            top = stack.pop()
            if isinstance(top, Op) and top.name not in (";", ".."):
                self._arithmetic(top, context)
            elif isinstance(top, Compound) and not top.ground:
                stack += top.args

    def _arithmetic(self, term: Op, context: _Parts) -> None:
        if WILDCARD in variables(term):
            return
        parts = list(subterms(term))
        leaves = [p for p in dict.fromkeys(parts) if isinstance(p, Var) or self._is_constant(p)]
        limit = _limit(term, set(leaves))
        if limit is not None and not leaves:
            return
        suspect = asp.Literal(Fn(SUSPECT, (next(self._numbers),)))
        if limit is None:
            self.suspicions.append(asp.Rule(suspect, span=self.span))
        for leaf in leaves if limit else ():
            assert limit
            source = _binder(leaf, context)
            for low, high in (limit, UNIT), (INFIMUM, -limit):
                body = *source, *_between(low, leaf, high)
                self.suspicions.append(asp.Rule(suspect, body, span=self.span))
        known = [suspect, *context]
        if len(parts) > _LONGEST:
            self.wrap(TOO_LONG, known)
            return

        def node(part: Compound, args: list[Term]) -> Term:
            made = rebuild(part, args)
            if isinstance(part, Op) and part.name in _WRAPPING:
                tests = self._tests(part.name, args, made)
                self.wrap(show_term(part), [*known, *tests])
            if isinstance(part, Op) and part.name in ("..", ";"):
                known.append(compare(variable := next(self._fresh), "=", made))
                return variable
            return made

        fold(term, lambda leaf: leaf, node, lambda part: not part.ground)

    def _is_constant(self, term: Term) -> bool:
        return isinstance(term, Fn) and term.name.removeprefix("-") in self._constants

    def _tests(self, name: str, args: list[Term], result: Term) -> list[asp.Comparison]:
        """When the operation wraps, in terms of its wrapped result."""
        if len(args) == 1:
            return _between(INFIMUM, args[0], SMALLEST + 1)
        left, right = args
        if name == "*":
            return [compare(_op(result, "/", left), "!=", right)]
        if name == "**":
            step = next(self._fresh)
            power, before = _op(left, "**", step), _op(left, "**", _op(step, "-", 1))
            steps = [compare(step, "=", _op(2, "..", 32)), compare(step, "<=", right)]
            return [*steps, compare(right, "<", UNIT), compare(_op(power, "/", left), "!=", before)]
        # A sum has wrapped if its sign differs from that of both summands, and a difference if
        # the minuend's sign differs from both others. `^` is negative where two signs differ.
        differs = _op(left, "^", result), _op(right, "^", result if name == "+" else left)
        return [compare(Op("&", differs), "<", 0)]

    def wrap(self, what: str, body: _Parts) -> None:
        head = asp.Literal(Fn(WRAPS, (len(self.wraps), what)))
        self.wraps.append(asp.Rule(head, tuple(body), span=self.span))


def _condition(element: asp.Element) -> tuple[asp.Simple, ...]:
    return *element.condition, *([element.literal] if element.literal else [])


def _binder(leaf: Term, context: _Parts) -> _Parts:
    """One part that binds the leaf by itself, which spares a join, or else the whole context."""
    if not isinstance(leaf, Var):
        return ()
    for part in context:
        if isinstance(part, asp.Simple) and leaf in settle([part], set(), set(), solving=False)[1]:
            return (part,)
    return context


def _limit(term: Term, leaves: Set[Term]) -> int | None:
    """The largest power of two that the leaves may reach without a wrap, if there is one."""
    fitting = bisect(range(31), False, key=lambda n: not _fits(term, leaves, 2**n))
    return 1 << (fitting - 1) if fitting else None


def _fits(term: Term, leaves: Set[Term], limit: int) -> bool:
    """Whether no part of the term wraps while no leaf is larger than the limit."""
    too_large = LARGEST + 1

    def leaf(part: Term) -> int:
        return abs(part) if isinstance(part, int) else limit if part in leaves else 0

    def node(part: Compound, sizes: list[int]) -> int:
        size = max(sizes, default=0)
        if size >= too_large:
            return too_large
        if part.name in ("+", "-"):
            return sum(sizes)
        if part.name == "*":
            return sizes[0] * sizes[1]
        if part.name == "**":
            return max(1, int(sizes[0] ** min(sizes[1], 32)))
        return 2 * size + 1 if part.name in ("&", "?", "^", "~") else size

    return fold(term, leaf, node, lambda part: not part.ground) < too_large
