"""Which rule most likely makes a grounding endless or vast.

clingo does not say what it is grounding, so this is estimated from the text, and only once a limit
has been reached. An estimate names a suspect in a message, and never decides a result.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Set
from math import inf, prod
from typing import NamedTuple

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.constants import definitions
from fclp.asp.symbols import LARGEST, SMALLEST
from fclp.asp.walk import Predicate
from fclp.errors import Span
from fclp.terms import WILDCARD, Compound, Fn, Op, Term, Var, fold, subterms, variables
from fclp.util.graphs import component_numbers

VAST = 1e6
"""A rule with fewer instances is no suspect."""
_HUGE = 1e100
_UNKNOWN_WIDTH = 1000.0
_OPERATIONS: dict[tuple[str, int], Callable[..., float]] = {
    ("-", 1): lambda a: -a,
    ("abs", 1): abs,
    ("+", 2): lambda a, b: a + b,
    ("-", 2): lambda a, b: a - b,
    ("*", 2): lambda a, b: a * b,
    ("/", 2): lambda a, b: a // (b or 1),
    ("**", 2): lambda a, b: max(-1e10, min(a, 1e10)) ** int(max(0, min(b, 30))),
}


class Suspect(NamedTuple):
    sentence: str
    span: Span | None


def suspect(program: asp.Program) -> Suspect | None:
    """
    >>> from fclp import parse
    >>> def named(text):
    ...     return suspect(parse(text).representation).sentence
    >>> named("n(0). n(X+1) :- n(X), X < 9. p(z). p(s(X)) :- p(X). q(X) :- p(X).")
    'p/1 may grow without end'
    >>> named("n(1..1000). :- n(X), n(Y), n(Z), X+Y+Z < 0.")
    'a rule over n/1 may have 1,000,000,000 instances'
    """
    sizes = _Sizes(program)
    most, culprit = VAST, None
    for node, cycle in _clauses(program):
        if (size := sizes.add(node, cycle)) > most:
            most, culprit = size, node
    if culprit is None:
        return None
    heads = _heads(culprit)
    names = ", ".join(
        f"{name}/{arity}" for name, arity in [*(heads or walk.predicates(culprit))][:3]
    )
    if most == inf:
        return Suspect(f"{names} may grow without end", culprit.span)
    rule = f"a rule {'for' if heads else 'over'} {names}" if names else "a rule"
    count = f"{most:,.0f}" if most < 1e15 else f"{most:.0e}"
    return Suspect(f"{rule} may have {count} instances", culprit.span)


def _clauses(program: asp.Program) -> Iterator[tuple[asp.Clause, Set[Predicate]]]:
    """Each clause after those that it reads, with the predicates that recur through its head."""
    found = [node for node in program.statements if isinstance(node, asp.Clause)]
    graph: dict[int | Predicate, list[int | Predicate]] = {}
    for at, node in enumerate(found):
        graph[at] = [*walk.predicates(_conditions(node), positive=True)]
        for head in _heads(node):
            graph.setdefault(head, []).append(at)
    numbers = component_numbers(graph)
    cycles: dict[int, set[Predicate]] = {}
    for vertex, number in numbers.items():
        if not isinstance(vertex, int):
            cycles.setdefault(number, set()).add(vertex)
    for at in sorted(range(len(found)), key=numbers.__getitem__):
        yield found[at], cycles.get(numbers[at], set())


def _builds(node: asp.Clause, cycle: Set[Predicate]) -> set[Var]:
    """The variables by which a recursive rule can make ever new values of its own results."""
    if not cycle:
        return set()
    conditions = list(walk.parts(_conditions(node)))
    atoms = [p.atom for p in conditions if isinstance(p, asp.Literal) and not p.negations]
    recursive = [atom for atom in atoms if walk.predicate(atom) in cycle]
    fixed = set(variables(*(atom for atom in atoms if atom not in recursive)))
    fed = set(variables(*recursive)) - fixed
    solved = (part for part in subterms(*recursive) if isinstance(part, Op))
    made = fed.intersection(variables(*solved))
    equations = [p for p in conditions if _is_equation(p)]
    for _ in equations:
        for equation in equations:
            if (named := walk.named(equation).keys()) & (fed | made):
                made |= named - fixed - fed
    growing: set[Var] = set()
    for head in _head_atoms(node):
        for arg in head.args:
            if isinstance(arg, Var):
                growing |= made & {arg}
            elif arg not in subterms(*recursive):
                growing |= (fed | made).intersection(variables(arg))
    return growing


def _doubles(head: Fn) -> bool:
    """A function with one variable twice can be vast in print after a few rounds."""
    functions = (t for t in subterms(*head.args) if isinstance(t, Fn))
    inner = ([arg for arg in function.args if isinstance(arg, Var)] for function in functions)
    return any(len(set(own)) < len(own) for own in inner)


def _is_equation(part: object) -> bool:
    guards = part.guards if isinstance(part, asp.Comparison | asp.Aggregate) else ()
    return [guard.operator for guard in guards] == ["="]


def _elements(node: asp.Clause) -> tuple[asp.Conditional | asp.Element, ...]:
    return getattr(getattr(node, "head", None), "elements", ())


def _conditions(node: asp.Clause) -> tuple[object, ...]:
    return *node.body, *(element.condition for element in _elements(node))


def _head_atoms(node: asp.Clause) -> list[Fn]:
    if isinstance(node, asp.External):
        return walk.choices(node.atom)
    literals = [getattr(node, "head", None), *(element.literal for element in _elements(node))]
    return [
        a for each in literals if isinstance(each, asp.Literal) for a in walk.choices(each.atom)
    ]


def _heads(node: asp.Clause) -> dict[Predicate, None]:
    return dict.fromkeys(map(walk.predicate, _head_atoms(node)))


class _Sizes:
    """How many atoms each predicate may have."""

    def __init__(self, program: asp.Program) -> None:
        self._atoms: Counter[Predicate] = Counter()
        self._constants: dict[str, float | None] = {}
        for name, constant in definitions(program.statements).items():
            self._constants[name] = self._number(constant.term)
        for node in program.statements:
            if isinstance(node, asp.Facts) and node.rows:
                self._atoms[node.name, len(node.rows[0])] += len(node.rows)
        rows = (r for node in program.statements if isinstance(node, asp.Facts) for r in node.rows)
        terms = subterms(*walk.terms(program.statements))
        self._has_largest = LARGEST in terms or any(LARGEST in row for row in rows)

    def add(self, node: asp.Clause, cycle: Set[Predicate]) -> float:
        """How many instances a clause may have. Its atoms are counted for the clauses to come."""
        parts = list(walk.parts(_conditions(node)))
        atoms = [p.atom for p in parts if isinstance(p, asp.Literal) and not p.negations]
        size = min(_HUGE, self._joined(atoms) * self._widths(node) * _pooled(node))
        if growing := _builds(node, cycle):
            size *= inf if any(map(_doubles, _head_atoms(node))) else self._steps(parts, growing)
        for head in _heads(node):
            self._atoms[head] += int(min(size, _HUGE))
        return size

    def _joined(self, atoms: list[Compound]) -> float:
        size, bound = 1.0, set[Var]()
        for atom in sorted(atoms, key=lambda atom: -len(atom.args)):
            own = set(variables(atom)) - {WILDCARD}
            if own - bound:
                count = max(1, self._atoms[walk.predicate(atom)])
                size = min(_HUGE, size * count ** (len(own - bound) / len(own)))
            bound |= own
        return size

    def _widths(self, node: asp.Clause) -> float:
        return prod(self._width(*map(self._number, i.args)) for i in walk.operations(node, ".."))

    def _width(self, first: float | None, last: float | None) -> float:
        """Counting up to the largest integer, clingo wraps around and starts again."""
        if last == LARGEST or (last is None and self._has_largest):
            return LARGEST - SMALLEST + 1
        return _UNKNOWN_WIDTH if first is None or last is None else max(1, last - first + 1)

    def _steps(self, parts: list[object], growing: Set[Var]) -> float:
        """How often a recursion may go round before a comparison ends it."""
        tied = set(growing)
        for equation in filter(_is_equation, parts):
            if (named := walk.named(equation).keys()) & growing:
                tied |= named
        steps = inf
        for part in parts:
            if not isinstance(part, asp.Comparison) or _is_equation(part):
                continue
            if tied & walk.named(part).keys() and part.guards[0].operator != "!=":
                sizes = (abs(n) for n in map(self._number, walk.terms(part)) if n is not None)
                steps = min(steps, max(_UNKNOWN_WIDTH, max(sizes, default=0)))
        return steps

    def _number(self, term: Term) -> float | None:
        return _evaluated(term, self._constants)


def _pooled(node: asp.Clause) -> float:
    return prod(float(len(pool.args)) for pool in walk.operations(node, ";"))


def _evaluated(term: Term, constants: Mapping[str, float | None]) -> float | None:
    def node(part: Compound, args: list[float | None]) -> float | None:
        if not args:
            return constants.get(part.name)
        operation = _OPERATIONS.get((part.name, len(args))) if isinstance(part, Op) else None
        if operation is None or None in args:
            return None
        return max(-_HUGE, min(operation(*args), _HUGE))

    def leaf(part: Term) -> float | None:
        return float(max(-_HUGE, min(part, _HUGE))) if isinstance(part, int) else None

    return fold(term, leaf, node)
