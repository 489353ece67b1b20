"""The premises of a directed clause as the body of an ASP rule."""

from collections import Counter
from collections.abc import Callable, Iterator, Set
from math import prod
from typing import NamedTuple

from fclp.asp import syntax as asp
from fclp.asp.build import Variables, compare
from fclp.asp.symbols import LARGEST
from fclp.choice import syntax as fc
from fclp.choice.operations import INTERVAL, ORDERS
from fclp.terms import INFIMUM, UNIT, WILDCARD, Fn, Op, Row, Term, Var, substitute, variables
from fclp.translate.choice_to_asp.analysis import Analysis
from fclp.translate.choice_to_asp.domains import INTEGER, OTHER, STRING, Domain
from fclp.translate.choice_to_asp.modes import OPERATORS, OPPOSITE, clause_terms

# In clingo's order the integers lie between #inf and (), and the strings from "" up to (#inf,).
_BOUNDS: dict[int, tuple[Term, str, Term]] = {
    INTEGER: (INFIMUM, "<", UNIT),
    STRING: ("", "<=", Fn("", (INFIMUM,))),
}
_PARTIAL = {"ASP_QUOTIENT", "ASP_REMAINDER", "ASP_POWER", INTERVAL}


class _Line(NamedTuple):
    """A term as clingo simplifies it: `slope*X + offset`."""

    slope: int | None
    """None when the term is not linear in one variable."""
    offset: int | None
    """None when it is not known."""


def body(
    clause: fc.Clause,
    analysis: Analysis,
    literal: Callable[[fc.Atom, Row], asp.Literal],
    pinned: Set[Var] = frozenset(),
) -> tuple[asp.Body, Row]:
    """The body, and the clause's other terms, with arithmetic folded into both.

    `literal` translates an atom, given its row in ASP. An operation that may fail or have several
    values does not take the place of a `pinned` variable, and stays an equation.

    >>> from fclp.asp.printer import statement
    >>> from fclp.translate.choice_to_asp.analysis import analyse
    >>> x, y = Var("X"), Var("Y")
    >>> clause = fc.SelectTerm("show", y, (fc.Atom("p", (x,)), fc.Call("INT_PLUS", (x, 0), y)))
    >>> literal = lambda atom, row: asp.Literal(Fn(atom.name, row))
    >>> parts, terms = body(clause, analyse(fc.Program((clause,))), literal)
    >>> statement(asp.ShowTerm(terms[0], parts))
    '#show X+0 : p(X), #inf < X < ().'
    """
    spell = analysis.spelling.term
    atoms = [premise for premise in clause.premises if isinstance(premise, fc.Atom)]
    if len(atoms) == len(clause.premises) and not analysis.constants:
        literals = tuple([literal(atom, tuple(map(spell, atom.row))) for atom in atoms])
        return literals, tuple(map(spell, fc.head_terms(clause)))
    writer = _Writer(clause, analysis, pinned)
    for premise, found in zip(clause.premises, analysis.types.trace(clause.premises), strict=True):
        match premise:
            case fc.Atom(name, _, value) if name in analysis.constants and value is not None:
                writer.constant(name, value, found[0])
            case fc.Atom():
                writer.parts.append(literal(premise, writer.translate(premise.row)))
            case fc.Comparison(operator):
                writer.parts.extend(_comparison(operator, writer.translate(premise.row), found))
            case fc.Aggregate():
                writer.parts.append(_aggregate(premise, writer, literal))
            case fc.Call(builtin, args) if builtin in ORDERS:
                left, right = writer.translate(args)
                writer.parts.append(_order(left, ORDERS[builtin], right))
            case fc.Call(_, _, Var() as result):
                writer.call(premise, result, found)
        writer.bound.update(variables(*premise.row))
        if isinstance(premise, fc.Comparison) and premise.operator not in ("==", "!="):
            writer.note_bound(premise, found)
    parts = (part for part in dict.fromkeys(writer.parts) if part not in writer.needless)
    return tuple(parts), writer.translate(fc.head_terms(clause))


class _Writer:
    def __init__(self, clause: fc.Clause, analysis: Analysis, pinned: Set[Var]) -> None:
        self.parts: list[asp.BodyLiteral] = []
        self.bound = {WILDCARD}
        self.needless: set[asp.BodyLiteral] = set()
        self._sides: set[tuple[Term, bool]] = set()
        self._analysis = analysis
        self._uses = Counter(variables(*clause_terms(clause)))
        self._pinned = set(pinned)
        for premise in clause.premises:
            if isinstance(premise, fc.Comparison) and WILDCARD in variables(*premise.row):
                self._pinned.update(variables(*premise.row))
            elif isinstance(premise, fc.Aggregate):
                # Undefined or repeated in a key, it would drop or add members and not rules.
                self._pinned.update(variables(*premise.row))
        self.fresh = Variables(self._uses)
        self._folded: dict[Var, Term] = {}
        self._partial: set[Var] = set()  # Folded, and not sure to have exactly one value.
        self._reach: dict[Term, float] = {}  # How large any part is once multiplied out.
        self._lines: dict[Term, _Line] = {}

    def translate(self, row: Row) -> Row:
        return tuple(substitute(self._analysis.spelling.term(term), self._folded) for term in row)

    def note_bound(self, comparison: fc.Comparison, found: list[Domain]) -> None:
        """A variable between two fixed integers needs no guard to be an integer."""
        row = self.translate(comparison.row)
        for at in 0, 1:
            if (
                isinstance(row[at], Var)
                and _is_constant(row[1 - at])
                and found[1 - at].kinds == INTEGER
            ):
                above = (comparison.operator[0] == "<") == (at == 0)
                self._sides.add((row[at], above))
                if (row[at], not above) in self._sides:
                    self.needless.add(_is_a(INTEGER, row[at]))

    def constant(self, name: str, value: Term, domain: Domain) -> None:
        symbol = Fn(self._analysis.spelling.function(name))
        if isinstance(value, Var) and value not in self.bound:
            self._folded[value] = symbol
            self._lines[value] = _line_of_constant(domain)
        elif value != WILDCARD:
            self.parts.append(compare(self.translate((value,))[0], "=", symbol))

    def call(self, call: fc.Call, result: Var, found: list[Domain]) -> None:
        builtin, row, operands = call.builtin, self.translate(call.args), found[:-1]
        sizes = [self._reach.get(a) or _size(d) for a, d in zip(call.args, operands, strict=True)]
        size = prod(sizes) if builtin == "INT_TIMES" else max(sum(sizes), _size(found[-1]))
        if builtin == "INT_TIMES" and size > LARGEST and sum(map(_is_constant, row)) == 1:
            # clingo multiplies `(X-a)*2` out to solve for X, and `2*X` may then wrap.
            row = self._unfold(call)
        lines = [self._lines.get(arg) or _line_of(arg) for arg in call.args]
        line = _line(builtin, lines)
        lenient = _passes_symbols(line) and any(operand.slope for operand in lines)
        inherited = not self._partial.isdisjoint(variables(*call.args))
        partial = inherited or builtin in _PARTIAL
        if any(domain.kinds & ~INTEGER for domain in operands):
            # An encoding leaves it to clingo to drop what is undefined, wherever clingo does.
            if builtin == OPPOSITE or (self._analysis.instance and not lenient):
                partial = True
            else:
                self.parts.extend(_guards(INTEGER, row, operands))
        if lenient and inherited:
            row, line = self._unfold(call), _Line(None, None)
        if line.slope == 0:
            line = _line_of_constant(found[-1])
        expression = Op(OPERATORS[builtin], row)
        if builtin == "INT_MINUS" and row[0] == 0 and operands[1].kinds == INTEGER:
            # Where only an earlier operation says so, that drops the rule for any other term.
            expression = Op("-", row[1:])
        uses = self._uses[result]
        if uses > 2 or (partial and (uses < 2 or result in self._pinned)):
            self.parts.append(compare(result, "=", expression))
            return
        self._folded[result], self._reach[result], self._lines[result] = expression, size, line
        if partial:
            self._partial.add(result)

    def _unfold(self, call: fc.Call) -> Row:
        for arg in call.args:
            if isinstance(arg, Var) and isinstance(self._folded.get(arg), Op):
                self.parts.append(compare(arg, "=", self._folded.pop(arg)))
                self._partial.discard(arg)
                del self._lines[arg]
        return self.translate(call.args)


def _aggregate(
    node: fc.Aggregate, writer: _Writer, literal: Callable[[fc.Atom, Row], asp.Literal]
) -> asp.BodyLiteral:
    """The aggregate over its relation. `readable` puts the relation's rules in its place."""
    keys, bounds = writer.translate(node.keys), writer.translate(node.bounds)
    own = tuple(writer.fresh.peek(*"WT"[len(keys) - node.arity :]))
    member, *among = (literal(fc.Atom(name), keys + own) for name in node.relations)
    if among and not node.negations:
        return asp.Conditional(among[0], (member,))
    if among:
        missing = asp.Element(own, (member, asp.Literal(among[0].atom, 1)))
        return asp.Aggregate("count", (missing,), (asp.Guard("<", 1),), node.negations)
    pairs = zip(node.operators, bounds, strict=True)
    guards = tuple(asp.Guard(operator, bound) for operator, bound in pairs if bound != WILDCARD)
    return asp.Aggregate(node.function, (asp.Element(own, (member,)),), guards, node.negations)


def _size(domain: Domain) -> float:
    return max(1, domain.high, -domain.low)


def _line_of(term: Term) -> _Line:
    return _Line(1, 0) if isinstance(term, Var) else _Line(0, term if type(term) is int else None)


def _line_of_constant(domain: Domain) -> _Line:
    known = domain.kinds == INTEGER and domain.low == domain.high
    return _Line(0, int(domain.low) if known else None)


def _line(builtin: str, operands: list[_Line]) -> _Line:
    a, b = operands[0], operands[-1]
    if builtin == INTERVAL or (a.slope and b.slope and len(operands) == 2):
        return _Line(None, None)
    if a.slope is None or b.slope is None:
        return _Line(None, None)
    known = a.offset is not None and b.offset is not None
    x, y = a.offset or 0, b.offset or 0
    match builtin:
        case "INT_PLUS":
            return _Line(a.slope + b.slope, x + y if known else None)
        case "INT_MINUS":
            return _Line(a.slope - b.slope, x - y if known else None)
        case "ASP_OPPOSITE":
            return _Line(-a.slope, -x if known else None)
        case "INT_TIMES" if known:
            return _Line(a.slope * y + b.slope * x, x * y)
        case "INT_TIMES" if a.slope or b.slope:
            return _Line(1, None)
    return _Line(None if a.slope or b.slope else 0, None)


def _passes_symbols(line: _Line) -> bool:
    """clingo simplifies `X+0` and `X*1` to `X`, and some versions `X*0` to 0."""
    return line.slope == 0 or (line.slope == 1 and not line.offset)


def _order(left: Term, operator: str, right: Term) -> asp.Comparison:
    """`X > 1` reads better than `1 < X`."""
    if _is_constant(left) and not _is_constant(right):
        return compare(right, asp.MIRRORED[operator], left)
    return compare(left, operator, right)


def _is_constant(term: Term) -> bool:
    return next(variables(term), None) is None


def _is_a(kind: int, term: Term) -> asp.Comparison:
    least, operator, limit = _BOUNDS[kind]
    return asp.Comparison(least, (asp.Guard(operator, term), asp.Guard("<", limit)))


def _guards(kind: int, terms: Row, found: list[Domain]) -> list[asp.Comparison]:
    doubtful = (term for term, domain in zip(terms, found, strict=True) if domain.kinds & ~kind)
    return [_is_a(kind, term) for term in dict.fromkeys(doubtful)]


def _comparison(operator: str, row: Row, found: list[Domain]) -> Iterator[asp.BodyLiteral]:
    left, right = row
    if operator == "==":
        swap = isinstance(left, Op) and not isinstance(right, Op)
        yield compare(right, "=", left) if swap else compare(left, "=", right)
    elif operator == "!=" and WILDCARD in variables(left, right):
        yield asp.Conditional(asp.FALSUM, (compare(left, "=", right),))
    else:
        if operator != "!=":
            yield from _comparable(row, found)
        yield compare(left, operator, right)


def _comparable(row: Row, found: list[Domain]) -> Iterator[asp.BodyLiteral]:
    """Dusa orders two integers or two strings, where clingo orders any two terms."""
    common = found[0].kinds & found[1].kinds & ~OTHER
    if common == INTEGER | STRING:
        cases = tuple(
            asp.Element((0,), tuple(_guards(kind, row, found))) for kind in (INTEGER, STRING)
        )
        yield asp.Aggregate("count", cases, (asp.Guard("=", 1),))
    else:
        yield from _guards(common or INTEGER, row, found)
