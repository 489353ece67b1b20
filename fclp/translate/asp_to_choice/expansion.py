"""Pools, intervals and chains of comparisons, as alternatives of plain literals.

p(1..N; 7)      is      p(I), I = 1..N      or      p(7)
"""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise, product

from fclp.asp import syntax as asp
from fclp.asp.build import Variables, compare, holds
from fclp.asp.walk import choices
from fclp.terms import Compound, Op, Row, Term, fold, rebuild
from fclp.translate.asp_to_choice.clauses import Conjunction, Plain, negate


def is_interval(term: Term) -> bool:
    return isinstance(term, Op) and term.name == ".."


def unpool(term: Term) -> list[Term]:
    def node(part: Compound, args: list[list[Term]]) -> list[Term]:
        if isinstance(part, Op) and part.name == ";":
            return list(chain.from_iterable(args))
        return [rebuild(part, chosen) for chosen in product(*args)]

    return fold(term, lambda leaf: [leaf], node, lambda part: not part.ground)


def rows(terms: Row, fresh: Variables) -> Iterator[tuple[Row, Conjunction]]:
    """Each choice from the pools, with a variable for each interval, and what binds those."""
    for row in product(*map(unpool, terms)):
        bindings: list[Plain] = []
        yield tuple([_extract(term, fresh, bindings) for term in row]), tuple(bindings)


def _extract(term: Term, fresh: Variables, bindings: list[Plain]) -> Term:
    def node(part: Compound, args: list[Term]) -> Term:
        if not is_interval(part):
            return rebuild(part, args)
        bindings.append(compare(variable := fresh.fresh("I"), "=", rebuild(part, args)))
        return variable

    return fold(term, lambda leaf: leaf, node, lambda part: not part.ground)


def atoms(atom: Compound, fresh: Variables) -> Iterator[tuple[asp.Literal, Conjunction]]:
    for choice in choices(atom):
        for row, bindings in rows(choice.args, fresh):
            yield holds(choice.name, *row), bindings


def alternatives(literal: asp.Simple, fresh: Variables) -> Iterator[Conjunction]:
    """Conjunctions, one of which holds exactly when the literal does."""
    match literal:
        case asp.Boolean(True):
            yield ()
        case asp.Literal(atom, negations):
            for plain, bindings in atoms(atom, fresh):
                yield (*bindings, asp.Literal(plain.atom, negations))
        case asp.Comparison(left, (asp.Guard("=", right),), False):
            for pair in product(unpool(left), unpool(right)):
                yield _equation(pair, fresh)
        case asp.Comparison(left, guards, negated):
            for row, bindings in rows((left, *(guard.term for guard in guards)), fresh):
                pairs = zip(pairwise(row), guards, strict=True)
                links = [(a, guard.operator, b) for (a, b), guard in pairs]
                if not negated:
                    yield (*bindings, *(compare(*link) for link in links))
                    continue
                # Each link that fails is a way, even where a term of another link is undefined.
                yield from ((*bindings, compare(a, asp.OPPOSITE[op], b)) for a, op, b in links)


def _equation(pair: Row, fresh: Variables) -> Conjunction:
    left, right = pair[::-1] if is_interval(pair[0]) else pair
    bindings: list[Plain] = []
    if isinstance(right, Op) and is_interval(right) and not isinstance(left, Compound):
        right = rebuild(right, [_extract(end, fresh, bindings) for end in right.args])
    else:
        left, right = _extract(left, fresh, bindings), _extract(right, fresh, bindings)
    return (*bindings, compare(left, "=", right))


def conjunctions(literals: Iterable[asp.Simple], fresh: Variables) -> list[Conjunction]:
    ways = [list(alternatives(literal, fresh)) for literal in literals]
    return [tuple(chain.from_iterable(way)) for way in product(*ways)]


def opposite(literal: asp.Simple) -> asp.Simple:
    """What a constraint must say for a head that is no atom. Its intervals must be out already."""
    match literal:
        case asp.Boolean(value):
            return asp.Boolean(not value)
        case asp.Literal():
            return negate(literal)
    return asp.Comparison(literal.left, literal.guards, not literal.negated)
