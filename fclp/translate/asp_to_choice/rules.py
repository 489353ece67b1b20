"""Each statement of an ASP program, as clauses with plain heads and bodies."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, combinations, product

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables, compare, holds
from fclp.asp.dependencies import Dependencies
from fclp.asp.mentions import defines
from fclp.asp.walk import is_pattern
from fclp.errors import Unliftable
from fclp.terms import WILDCARD, Compound, Fn, Op, Var, is_ground, subterms, variables
from fclp.translate.asp_to_choice import aggregates, expansion, facts
from fclp.translate.asp_to_choice.attributes import attribute, functional
from fclp.translate.asp_to_choice.bodies import Bodies, guards
from fclp.translate.asp_to_choice.clauses import Clause, Conjunction, Helpers, Kind, negate
from fclp.translate.asp_to_choice.constants import is_never_defined
from fclp.translate.asp_to_choice.counters import Case
from fclp.translate.asp_to_choice.directives import directive
from fclp.translate.asp_to_choice.ordering import order

_FEW_FACTS = 8
_FEW_ATOMS = 32
"""Up to here, the rule for each atom of a disjunction lists all the others."""


def clauses(
    statement: asp.Clause, helpers: Helpers, dependencies: Dependencies
) -> Iterator[Clause]:
    if any(map(_is_undefined_chain, walk.parts(statement))):
        # clingo finds its negation true before grounding, where later it might be false.
        raise Unliftable("this chain of comparisons has an operation that is never defined")
    head = statement.head if isinstance(statement, asp.Rule) else asp.FALSUM
    fresh = Variables(walk.named(statement))
    loops = dependencies.loops(defines(asp.Rule(head)))
    bodies = Bodies(helpers, dependencies, fresh, _global_variables(statement), loops)
    if isinstance(statement, asp.Rule):
        return _rule(head, statement.body, bodies)
    return directive(statement, bodies)


def _is_undefined_chain(part: object) -> bool:
    is_chain = isinstance(part, asp.Comparison) and len(part.guards) > 1
    return is_chain and any(map(is_never_defined, subterms(*walk.terms(part))))


def _global_variables(statement: asp.Clause) -> set[Var]:
    outside: list[object]
    if isinstance(statement, asp.Rule):
        head = statement.head
        outside = [head]
        if isinstance(head, asp.Disjunction):
            outside = [element for element in head.elements if not element.condition]
    else:
        outside = [replace(statement, body=())]
    found: set[Var] = set()
    for part in (*outside, *statement.body):
        if isinstance(part, asp.Braces | asp.Aggregate):
            found.update(walk.named(part.guards))
        elif not (isinstance(part, asp.Conditional) and part in statement.body):
            found.update(walk.named(part))
    return found


def _conclude(kind: Kind, literal: asp.Literal, body: Conjunction) -> Clause:
    return Clause(kind, literal.atom.name, literal.atom.args, body)


def _rule(head: asp.Head, body: asp.Body, bodies: Bodies) -> Iterator[Clause]:
    if isinstance(head, asp.Braces | asp.Aggregate):
        pooled = list(guards(head.guards, bodies.fresh))
        for made, extra in pooled:
            yield from _choice(
                replace(head, guards=made), (*body, *extra), bodies, len(pooled) == 1
            )
    elif isinstance(head, asp.Disjunction):
        yield from _disjunction(head.elements, body, bodies)
    elif isinstance(head, asp.Literal) and not head.negations:
        ways = bodies.of(body)
        for literal, bindings in expansion.atoms(_spelled_out(head.atom, body), bodies.fresh):
            yield from (_conclude(Kind.DERIVE, literal, (*way, *bindings)) for way in ways)
    else:
        yield from bodies.forbid((*body, expansion.opposite(head)))


def _spelled_out(atom: Compound, body: asp.Body) -> Compound:
    """A fact over one short interval reads better as a pool."""
    intervals = [at for at, arg in enumerate(atom.args) if expansion.is_interval(arg)]
    if not body and isinstance(atom, Fn) and len(intervals) == 1:
        match atom.args[at := intervals[0]]:
            case Op(_, (int(low), int(high))) if 0 <= high - low < _FEW_FACTS:
                pool = Op(";", tuple(range(low, high + 1)))
                return Fn(atom.name, (*atom.args[:at], pool, *atom.args[at + 1 :]))
    return atom


def _candidates(
    elements: Sequence[asp.Conditional | asp.Element], fresh: Variables
) -> list[tuple[asp.Literal, Conjunction]]:
    """The atoms that the elements of a head can make true, each with its condition."""
    found = []
    for element in elements:
        if isinstance(literal := element.literal, asp.Literal) and not literal.negations:
            terms = element.terms if isinstance(element, asp.Element) else ()
            if not is_pattern(*terms):
                defined = tuple(compare(WILDCARD, "=", term) for term in terms)
                element = replace(element, condition=(*element.condition, *defined))
            conditions = expansion.conjunctions(element.condition, fresh)
            for atom, bindings in expansion.atoms(literal.atom, fresh):
                found += [(atom, (*condition, *bindings)) for condition in conditions]
    return found


def _choice(
    head: asp.Braces | asp.Aggregate, body: asp.Body, bodies: Bodies, alone: bool
) -> Iterator[Clause]:
    if isinstance(head, asp.Aggregate) and head.function.startswith("sum"):
        head = replace(head, elements=tuple(map(_with_integer_weight, head.elements)))
    candidates, ways = _candidates(head.elements, bodies.fresh), bodies.of(body)
    if alone and isinstance(head, asp.Braces) and (key := attribute(head, candidates, bodies)):
        yield from functional(key, candidates, ways)
        return
    for literal, condition in candidates:
        yield from (_conclude(Kind.CHOOSE, literal, (*way, *condition)) for way in ways)
    if head.guards:
        for element in head.elements:
            is_atom = isinstance(element.literal, asp.Literal) and not element.literal.negations
            needed = walk.predicates(element.condition, positive=True)
            if not is_atom and bodies.dependencies.is_fed_by(needed, defines(asp.Rule(head))):
                # clingo may leave such an element out, and only grounding shows whether it does.
                raise Unliftable("this head counts a test whose condition the head can derive")
        if isinstance(head, asp.Aggregate) and head.function == "sum+":
            _require_natural_weights(head, ways, bodies)
        yield from replace(bodies, loops=set()).forbid((*body, replace(head, negations=1)))


def _require_natural_weights(head: asp.Aggregate, ways: list[Conjunction], bodies: Bodies) -> None:
    """In a head, clingo adds a negative weight up, but drops the bounds that it alone can break."""
    cause = "this head has a #sum+ whose weights may be negative"
    for (row, condition), way in product(aggregates.members(head, bodies.fresh.copy()), ways):
        if row:
            bodies.helpers.require_natural(row[0], (*way, *condition), cause)


def _with_integer_weight(element: asp.Element) -> asp.Element:
    """In a head, clingo drops an element whose weight is no integer, and its choice with it."""
    if not element.terms or isinstance(weight := element.terms[0], int):
        return element
    test = compare(WILDCARD, "=", Op("+", (weight, 0)))
    return replace(element, condition=(*element.condition, test))


def _disjunction(
    elements: tuple[asp.Conditional, ...], body: asp.Body, bodies: Bodies
) -> Iterator[Clause]:
    """Shift: each atom follows when the others are false. That needs a head without a cycle."""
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
    if sum(map(len, loops)) > len(set(chain.from_iterable(loops))):
        yield from _one_atom(elements, body, bodies)
        return
    literals = [element.literal for element in elements if not element.condition]
    positive = [x for x in literals if isinstance(x, asp.Literal) and not x.negations]
    others = [
        expansion.opposite(x) for x in literals if not isinstance(x, asp.Literal) or x.negations
    ]
    guessed = _candidates(conditional, fresh)
    for chosen in product(*(list(expansion.atoms(literal.atom, fresh)) for literal in positive)):
        atoms = [literal for literal, _ in chosen]
        bindings = tuple(chain.from_iterable(bindings for _, bindings in chosen))
        for way in bodies.of((*body, *others, *bindings)):
            coinciding = (_may_coincide(a.atom, b.atom) for a, b in combinations(atoms, 2))
            if guessed or len(atoms) > _FEW_ATOMS or any(coinciding):
                inner = replace(bodies, outer={*bodies.outer, *walk.named(bindings)})
                yield from _shift([*((atom, ()) for atom in atoms), *guessed], way, inner)
                continue
            for atom in atoms:
                rest = (negate(other) for other in atoms if other is not atom)
                yield _conclude(Kind.DERIVE, atom, (*way, *rest))
            if not atoms:
                yield Clause(Kind.FORBID, "", (), way)


def _one_atom(
    elements: tuple[asp.Conditional, ...], body: asp.Body, bodies: Bodies
) -> Iterator[Clause]:
    """A head on a cycle is a normal rule, or a constraint, if the facts never give it two atoms."""
    element, *others = elements
    proof = facts.single_case(element, body, bodies.outer, bodies.dependencies.tables)
    if others or not proof:
        raise Unliftable("this disjunction may have a head cycle")
    bodies.helpers.closed |= proof
    ways = bodies.of(body)
    for literal, condition in _candidates(elements, bodies.fresh):
        yield from (_conclude(Kind.DERIVE, literal, (*way, *condition)) for way in ways)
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
    # An undefined atom drops the rule, so each must be worked out in every part.
    computed = (a for x, _ in candidates for a in x.atom.args if not isinstance(a, Var))
    body = (*body, *(compare(WILDCARD, "=", a) for a in computed if not is_pattern(a)))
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
        yield _conclude(Kind.DERIVE, atom, (*body, *condition, alone))
    if all(condition for _, condition in candidates):
        yield Clause(Kind.FORBID, "", (), (*body, holds(picked, *keys, WILDCARD, negations=1)))
