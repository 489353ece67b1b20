"""Rules by which clingo finds a division by zero, which ends Soufflé and which clingo passes over.

q(X/Y) :- p(X,Y), X > 0.      _wraps(0,"...") :- p(X,Y), X > 0, Y = 0.
"""

from collections.abc import Iterator, Sequence, Set

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import compare
from fclp.asp.safety import outer_variables, settle
from fclp.clingo.protocol import BY_ZERO, WRAPS
from fclp.overflow import guards as overflow
from fclp.terms import WILDCARD, Fn, Term, Var, variables

_Parts = Sequence[asp.BodyLiteral]


def guards(program: asp.Program) -> tuple[list[asp.Rule], list[asp.Rule]]:
    """`overflow.guards`, with one more wrap for each division."""
    suspicions, wraps = overflow.guards(program)
    for rule in program.statements:
        if isinstance(rule, asp.Rule) and walk.divisors(*walk.terms(rule)):
            outer = outer_variables([*rule.body, rule.head])
            for body in _zeros(rule.body, list(walk.terms(rule.head)), outer):
                head = asp.Literal(Fn(WRAPS, (len(wraps), BY_ZERO)))
                wraps.append(asp.Rule(head, body, span=rule.span))
    return suspicions, wraps


def _without_division(parts: _Parts) -> Iterator[asp.BodyLiteral]:
    for part in parts:
        if not walk.divisors(*walk.terms(part)):
            yield part
        elif isinstance(part, asp.Literal) and not part.negations:
            yield walk.map_terms(part, lambda term: WILDCARD if walk.divisors(term) else term)


def _zeros(body: _Parts, results: Sequence[Term], outer: Set[Var]) -> Iterator[asp.Body]:
    """A test anywhere in the body protects a division, unless it needs a later one."""
    ordered = settle(body, set(), outer)[0]
    ordered += [part for part in body if part not in ordered]
    for at, part in enumerate([*ordered, None]):
        known = [*ordered[:at], *_without_division(ordered[at:])]
        placed, bound = settle(known, set(), outer)
        if isinstance(part, asp.Aggregate):
            for element in part.elements if walk.divisors(*walk.terms(part)) else ():
                own = {v: Var(f"_Own{v.name}") for v in walk.named(element) if v not in outer}
                inner = walk.substituted(element, own)
                yield from _zeros([*placed, *inner.condition], inner.terms, {*outer, *own.values()})
            continue
        for divisor in dict.fromkeys(walk.divisors(*(walk.terms(part) if part else results))):
            if bound.issuperset(variables(divisor)):
                yield (*placed, compare(divisor, "=", 0))
