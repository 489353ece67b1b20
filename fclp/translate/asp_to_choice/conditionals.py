"""Conditional literals, as plain literals over helpers."""

from collections.abc import Set
from itertools import chain

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import holds
from fclp.choice.syntax import Aggregate
from fclp.errors import Unliftable
from fclp.terms import Fn, Row, Var, is_ground, subterms
from fclp.translate.asp_to_choice import expansion
from fclp.translate.asp_to_choice.clauses import Conjunction, negate
from fclp.translate.asp_to_choice.constants import is_never_defined
from fclp.translate.asp_to_choice.scope import Case, Scope


def conditional(
    part: asp.Conditional, scope: Scope, outer: Set[Var], recursive: bool
) -> Conjunction:
    """`L : C` holds when L does in every case of C. With intervals in L, one choice will do."""
    fresh, found = scope.fresh, []
    if any(map(is_never_defined, subterms(*walk.terms(part.literal)))):
        # clingo drops it before grounding, and so finds it true, where later it would be false.
        raise Unliftable("this conditional literal has an operation that is never defined")
    conditions = expansion.conjunctions(part.condition, fresh)
    met = list(expansion.alternatives(part.literal, fresh))
    for condition in conditions:
        inner = walk.named(condition)
        local = tuple(v for v in walk.named(part.literal) if v in inner and v not in outer)
        if recursive:
            found.append(_every(scope, local, condition, met))
            continue
        if _is_simple(met, {*inner, *outer}):
            failures = expansion.conjunctions([expansion.opposite(x) for x in chain(*met)], fresh)
        else:
            cases: list[Case] = [(local, (*condition, *way)) for way in met]
            name = scope.collect("met", cases, "the cases in which a conditional literal holds.")
            failures = [(negate(holds(name, *scope.keys, *local)),)]
        cases = [((), (*condition, *failure)) for failure in failures]
        name = scope.collect("fails", cases, "in some case, a conditional literal does not hold.")
        found.append(negate(holds(name, *scope.keys)))
    return tuple(found)


def _every(scope: Scope, local: Row, condition: Conjunction, met: list[Conjunction]) -> asp.Literal:
    """That each case meets one of the conjunctions. Unlike a negation, it grows with them."""
    case = local if len(local) == 1 else (Fn("", local),)
    cases = scope.members("cases", [(case, condition)], "the cases of a conditional literal.")
    fulfilled: list[Case] = [(case, (*condition, *way)) for way in met]
    among = scope.members("met", fulfilled, "those in which the literal holds.", cases)
    return scope.helpers.aggregate(Aggregate("every", cases, scope.keys, among=among))


def _is_simple(met: list[Conjunction], bound: Set[Var]) -> bool:
    """Whether the literal fails exactly when its opposite holds: nothing in it can be undefined."""
    if not all(len(way) == 1 for way in met):
        return False
    terms = list(walk.terms(met))
    return all(term in bound or is_ground(term) for term in terms)
