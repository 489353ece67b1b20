"""Each statement of an ASP program, as clauses with plain heads and bodies."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables, compare
from fclp.asp.dependencies import Dependencies
from fclp.asp.mentions import defines
from fclp.errors import Unliftable
from fclp.terms import WILDCARD, Compound, Fn, Op, Var, subterms
from fclp.translate.asp_to_choice import aggregates, expansion
from fclp.translate.asp_to_choice.attributes import functional
from fclp.translate.asp_to_choice.bodies import Bodies, guards
from fclp.translate.asp_to_choice.clauses import Clause, Conjunction, Helpers, Kind
from fclp.translate.asp_to_choice.constants import is_never_defined
from fclp.translate.asp_to_choice.directives import directive
from fclp.translate.asp_to_choice.disjunctions import disjunction
from fclp.translate.asp_to_choice.heads import conclude, head_atoms

_FEW_FACTS = 8


def clauses(
    statement: asp.Clause, helpers: Helpers, dependencies: Dependencies, picks: int | None = None
) -> Iterator[Clause]:
    """`picks` is the argument that the rule gives an attribute as its value, if it does."""
    if any(map(_is_undefined_chain, walk.parts(statement))):
        # clingo finds its negation true before grounding, where later it might be false.
        raise Unliftable("this chain of comparisons has an operation that is never defined")
    head = statement.head if isinstance(statement, asp.Rule) else asp.FALSUM
    fresh = Variables(walk.named(statement))
    heads = tuple(defines(asp.Rule(head)))
    loops = dependencies.loops(heads)
    bodies = Bodies(helpers, dependencies, fresh, _global_variables(statement), loops, heads)
    if picks is not None and isinstance(head, asp.Braces):
        return functional(picks, head_atoms(head.elements, fresh), bodies.of(statement.body))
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


def _rule(head: asp.Head, body: asp.Body, bodies: Bodies) -> Iterator[Clause]:
    if isinstance(head, asp.Braces | asp.Aggregate):
        for made, extra in list(guards(head.guards, bodies.fresh)):
            yield from _choice(replace(head, guards=made), (*body, *extra), bodies)
    elif isinstance(head, asp.Disjunction):
        yield from disjunction(head.elements, body, bodies)
    elif isinstance(head, asp.Literal) and not head.negations:
        ways = bodies.of(body)
        for literal, bindings in expansion.atoms(_spelled_out(head.atom, body), bodies.fresh):
            yield from (conclude(Kind.DERIVE, literal, (*way, *bindings)) for way in ways)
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


def _choice(head: asp.Braces | asp.Aggregate, body: asp.Body, bodies: Bodies) -> Iterator[Clause]:
    if isinstance(head, asp.Aggregate) and head.function.startswith("sum"):
        head = replace(head, elements=tuple(map(_with_integer_weight, head.elements)))
    # The constraint names its intervals as the choices do, so that the two can be seen to agree.
    counting = replace(bodies, loops=set(), fresh=bodies.fresh.copy())
    candidates, ways = head_atoms(head.elements, bodies.fresh), bodies.of(body)
    for literal, condition in candidates:
        yield from (conclude(Kind.CHOOSE, literal, (*way, *condition)) for way in ways)
    if head.guards:
        for element in head.elements:
            is_atom = isinstance(element.literal, asp.Literal) and not element.literal.negations
            needed = walk.predicates(element.condition, positive=True)
            if not is_atom and bodies.dependencies.is_fed_by(needed, defines(asp.Rule(head))):
                # clingo may leave such an element out, and only grounding shows whether it does.
                raise Unliftable("this head counts a test whose condition the head can derive")
        if isinstance(head, asp.Aggregate) and head.function == "sum+":
            _require_natural_weights(head, ways, bodies)
        yield from counting.forbid((*body, replace(head, negations=1)), bounds=True)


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
    match weight:
        case Op("+" | "-" | "*" | "/" | "\\" | "**", (_, _)) if not walk.operations(
            element, "..", ";"
        ):
            test = compare(WILDCARD, "=", weight)
        case _:
            test = compare(WILDCARD, "=", Op("+", (weight, 0)))
    return replace(element, condition=(*element.condition, test))
