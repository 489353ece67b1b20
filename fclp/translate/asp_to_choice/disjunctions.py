"""Disjunctive heads, as clauses."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, combinations, islice, product

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import compare, holds
from fclp.asp.walk import is_pattern
from fclp.errors import Unliftable
from fclp.terms import WILDCARD, Compound, Var, is_ground, variables
from fclp.translate.asp_to_choice import aggregates, expansion, facts
from fclp.translate.asp_to_choice.bodies import Bodies
from fclp.translate.asp_to_choice.clauses import Clause, Conjunction, Kind, negate
from fclp.translate.asp_to_choice.heads import conclude, head_atoms
from fclp.translate.asp_to_choice.ordering import order
from fclp.translate.asp_to_choice.scope import Case

_FEW_ATOMS = 32
"""Up to here, the rule for each atom of a disjunction lists all the others."""


def disjunction(
    elements: tuple[asp.Conditional, ...], body: asp.Body, bodies: Bodies
) -> Iterator[Clause]:
    """Shift: each atom follows when the others are false. A head that may have a cycle stays."""
    fresh, dependencies = bodies.fresh, bodies.dependencies
    conditional = [element for element in elements if element.condition]
    for element in conditional:
        literal = element.literal
        if not isinstance(literal, asp.Literal) or literal.negations:
            raise Unliftable("this disjunction has a condition on something that is no atom")
        if not is_pattern(literal.atom):
            raise Unliftable("this disjunction has a condition on an atom with an operation")
        if bodies.loops & dependencies.loops(walk.predicates(element.condition, True)):
            raise Unliftable("this disjunction is recursive through a condition")
    loops = [
        dependencies.loops(walk.predicates(e.literal, True)) for e in (*elements, *conditional)
    ]
    cyclic = sum(map(len, loops)) > len(set(chain.from_iterable(loops)))
    if cyclic and conditional:
        yield from _one_atom(elements, body, bodies)
        return
    literals = [element.literal for element in elements if not element.condition]
    positive = [x for x in literals if isinstance(x, asp.Literal) and not x.negations]
    others = [
        expansion.opposite(x) for x in literals if not isinstance(x, asp.Literal) or x.negations
    ]
    guessed = list(dict.fromkeys(head_atoms(conditional, fresh)))
    for chosen in product(*(list(expansion.atoms(literal.atom, fresh)) for literal in positive)):
        atoms = list(dict.fromkeys(literal for literal, _ in chosen))
        bindings = tuple(chain.from_iterable(bindings for _, bindings in chosen))
        for way in bodies.of((*body, *others, *bindings)):
            if cyclic and atoms[1:]:
                yield from _either(atoms, way, bodies)
                continue
            if guessed or atoms[1:]:
                heads = (*atoms, *(atom for atom, _ in guessed))
                bodies.helpers.shifted.update((walk.predicate(x.atom), None) for x in heads)
            coinciding = (_may_coincide(a.atom, b.atom) for a, b in combinations(atoms, 2))
            if guessed or len(atoms) > _FEW_ATOMS or any(coinciding):
                inner = replace(bodies, outer={*bodies.outer, *walk.named(bindings)})
                yield from _shift([*((atom, ()) for atom in atoms), *guessed], way, inner)
                continue
            for atom in atoms:
                rest = (negate(other) for other in atoms if other is not atom)
                yield conclude(Kind.DERIVE, atom, (*way, *rest))
            if not atoms:
                yield Clause(Kind.FORBID, "", (), way)


def _either(atoms: list[asp.Literal], body: Conjunction, bodies: Bodies) -> Iterator[Clause]:
    """A helper that has the arguments of all the atoms, and a guess for each, which reads it.

    The helper's rule is written as the disjunction. The guesses are there for the later passes.
    """
    name, _ = bodies.helpers.name("either", object())
    bodies.helpers.disjunctions[name] = [walk.predicate(literal.atom) for literal in atoms]
    yield Clause(Kind.DERIVE, name, tuple(arg for x in atoms for arg in x.atom.args), body)
    row = [Var(f"X{number}") for number in range(sum(len(x.atom.args) for x in atoms))]
    either, rest = holds(name, *row), iter(row)
    for literal in atoms:
        args = tuple(islice(rest, len(literal.atom.args)))
        yield Clause(Kind.GUESS, literal.atom.name, args, (either,))


def _one_atom(
    elements: tuple[asp.Conditional, ...], body: asp.Body, bodies: Bodies
) -> Iterator[Clause]:
    """A head on a cycle is a normal rule, or a constraint, if the facts never give it two atoms."""
    element, *others = elements
    proof = facts.single_case(element, body, bodies.outer, bodies.dependencies.tables)
    if others or not proof:
        raise Unliftable("this disjunction has a condition, and may have a head cycle")
    bodies.helpers.closed |= proof
    ways = bodies.of(body)
    for literal, condition in head_atoms(elements, bodies.fresh):
        yield from (conclude(Kind.DERIVE, literal, (*way, *condition)) for way in ways)
    none = asp.Aggregate("count", (asp.Element((), element.condition),), (asp.Guard("<", 1),))
    yield from replace(bodies, loops=set()).forbid((*body, none))


def _may_coincide(one: Compound, other: Compound) -> bool:
    if walk.predicate(one) != walk.predicate(other):
        return False
    pairs = zip(one.args, other.args, strict=True)
    return not any(is_ground(a) and is_ground(b) and a != b for a, b in pairs)


def _shift(
    candidates: list[tuple[asp.Literal, Conjunction]], body: Conjunction, bodies: Bodies
) -> Iterator[Clause]:
    """Shift when the atoms are many, or the instance decides how many, or which are the same."""
    # An undefined atom drops the rule, so each is worked out in the body that all parts share.
    computed = dict.fromkeys(a for x, _ in candidates for a in x.atom.args if not is_pattern(a))
    results = {term: bodies.fresh.fresh("V") for term in computed}
    body = (*body, *(compare(result, "=", term) for term, result in results.items()))
    candidates = [
        (holds(x.atom.name, *(results.get(arg, arg) for arg in x.atom.args)), condition)
        for x, condition in candidates
    ]
    bodies = replace(bodies, outer={*bodies.outer, *results.values()})
    scope = bodies.scope(candidates, order(body, bodies.fresh))
    keys, (other,) = scope.keys, bodies.fresh.peek("Other")
    named = aggregates.simplified([((x.atom,), c) for x, c in candidates], set(variables(*keys)))
    pairs = list(zip(named, candidates, strict=True))
    true: list[Case] = [(row, (*condition, atom)) for (row, condition), (atom, _) in pairs]
    picked = scope.collect("picked", true, "the atoms of a disjunction that hold.")
    rivalled: list[Case] = [
        (row, (*condition, holds(picked, *keys, other), compare(other, "!=", row[0])))
        for row, condition in named
    ]
    rival = scope.collect("rival", rivalled, "another atom of that disjunction holds.")
    for (row, condition), (atom, _) in pairs:
        alone = holds(rival, *keys, *row, negations=1)
        yield conclude(Kind.DERIVE, atom, (*body, *condition, alone))
    if all(condition for _, condition in candidates):
        yield Clause(Kind.FORBID, "", (), (*body, holds(picked, *keys, WILDCARD, negations=1)))
