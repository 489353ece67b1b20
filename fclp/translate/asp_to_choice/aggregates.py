"""Aggregates, as sets of members and literals that test them or take their value."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, replace
from functools import partial

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables, compare, holds, name_wildcards
from fclp.choice.syntax import Aggregate
from fclp.errors import Unliftable
from fclp.terms import WILDCARD, Fn, Row, Term, Var, is_ground, variables
from fclp.translate.asp_to_choice import expansion
from fclp.translate.asp_to_choice.clauses import Conjunction, Plain
from fclp.translate.asp_to_choice.scope import Case, Scope


@dataclass(frozen=True)
class Members:
    """An aggregate without pools or intervals."""

    function: str
    cases: tuple[Case, ...]
    guards: tuple[asp.Guard, ...]
    negations: int = 0


def members(aggregate: asp.Braces | asp.Aggregate, fresh: Variables) -> Iterator[Case]:
    """The tuples. Braces count literals, so there the atom is the tuple."""
    if isinstance(aggregate, asp.Aggregate):
        for element in aggregate.elements:
            literals = (*element.condition, *filter(None, [element.literal]))
            conditions = expansion.conjunctions(literals, fresh)
            for row, bindings in expansion.rows(element.terms, fresh):
                yield from ((row, (*condition, *bindings)) for condition in conditions)
        return
    for part in aggregate.elements:
        if not isinstance(literal := part.literal, asp.Literal):
            raise Unliftable("these braces count something that is no atom")
        conditions = expansion.conjunctions(part.condition, fresh)
        for plain, bindings in expansion.atoms(literal.atom, fresh):
            atom = key = plain.atom
            if not literal.negations:
                new = partial(fresh.fresh, "A")
                atom = key = Fn(atom.name, tuple(name_wildcards(arg, new) for arg in atom.args))
            elif WILDCARD in variables(atom):
                raise Unliftable("these braces count a negated atom with an anonymous variable")
            row = (key, literal.negations) if literal.negations else (key,)
            counted = asp.Literal(atom, literal.negations)
            yield from ((row, (*c, *bindings, counted)) for c in conditions)


def simplified(cases: Sequence[Case], outer: Set[Var]) -> list[Case]:
    """For a count: one term a case, without the parts that all tuples share."""
    rows = [row for row, _ in cases]
    shapes = {walk.predicate(r[0]) if len(r) == 1 and isinstance(r[0], Fn) else None for r in rows}
    if len(shapes) == 1 and None not in shapes:
        rows = [row[0].args for row in rows if isinstance(row[0], Fn)]
    if len(set(map(len, rows))) == 1:
        columns = zip(*rows, strict=True)
        kept = [c for c in columns if len(set(c)) > 1 or not (c[0] in outer or is_ground(c[0]))]
        rows = [tuple(column[at] for column in kept) for at in range(len(rows))]
    single = all(len(row) == 1 for row in rows)
    return [(r if single else (Fn("", r),), c) for r, (_, c) in zip(rows, cases, strict=True)]


def defined(row: Row) -> list[Plain]:
    """Tests that fail where a term is undefined."""
    return [compare(WILDCARD, "=", term) for term in row if not walk.is_pattern(term)]


def has_signs(aggregate: Members) -> bool:
    """Whether this is a sum that may, by its own text, have a negative weight."""
    weights = (row[0] for row, _ in aggregate.cases if row)
    return aggregate.function == "sum" and not all(isinstance(w, int) and w >= 0 for w in weights)


def _node(aggregate: Members, scope: Scope) -> Aggregate:
    function, cases = aggregate.function, [case for case in aggregate.cases if case[0]]
    if function == "count":
        role, cases = "items", simplified(aggregate.cases, set(variables(*scope.keys)))
    elif function in ("min", "max"):
        role, cases = "values", [(row[:1], (*c, *defined(row[1:]))) for row, c in cases]
    else:
        pairs = all(len(row) == 2 for row, _ in cases)
        role = "weights"
        cases = [(row if pairs else (row[0], Fn("", row[1:])), c) for row, c in cases]
    members = scope.members(role, cases, f"the members of a #{function}.")
    return Aggregate(function, members, scope.keys)


def value(aggregate: Members, scope: Scope, result: Var) -> asp.Literal:
    """Bind the value. The members must not depend positively on the rule's head."""
    node = replace(_node(aggregate, scope), operators=("=",), bounds=(result,), assigns=True)
    return scope.helpers.aggregate(node)


def test(aggregate: Members, scope: Scope, recursive: bool) -> list[Conjunction]:
    """The ways in which the guards hold. Without a guard, that is one with no literal, or none."""
    if not aggregate.guards:
        return [] if aggregate.negations == 1 else [()]
    node = _node(aggregate, scope)
    if recursive and has_signs(aggregate):
        cause = "this rule is recursive through a sum that may not be monotone"
        for row, condition in aggregate.cases:
            if row:
                scope.helpers.require_natural(row[0], (*scope.context(), *condition), cause)
    if node.function == "sum" and (recursive or not has_signs(aggregate)):
        node = replace(node, function="sum+")
    operators, bounds = zip(*((g.operator, g.term) for g in aggregate.guards), strict=True)
    node = replace(node, operators=operators, bounds=bounds, negations=aggregate.negations)
    return [(scope.helpers.aggregate(node),)]


def failures(aggregate: Members) -> list[Members]:
    """A negated aggregate as alternatives with one guard each, for a rule that derives nothing.

    Forbidding "more than 3" stops a solver at once, where requiring "up to 3" waits for a default.
    """
    guards: list[asp.Guard] = []
    for guard in aggregate.guards:
        if guard.operator == "=":
            guards += asp.Guard("<", guard.term), asp.Guard(">", guard.term)
        else:
            guards.append(asp.Guard(asp.OPPOSITE[guard.operator], guard.term))
    if aggregate.function == "count":
        guards = [guard for guard in guards if guard != asp.Guard("<", 0)]
    return [replace(aggregate, guards=(guard,), negations=0) for guard in guards]


def is_two_or_more(aggregate: Members) -> bool:
    guards = {(guard.operator, guard.term) for guard in aggregate.guards}
    is_count = aggregate.function == "count" and not aggregate.negations
    return is_count and guards in ({(">", 1)}, {(">=", 2)})


def is_none(aggregate: Members) -> bool:
    guards = {(guard.operator, guard.term) for guard in aggregate.guards}
    return aggregate.function == "count" and guards in ({("<", 1)}, {("<=", 0)})


def none(aggregate: Members, scope: Scope) -> asp.Literal:
    """That a count has no member, without the library."""
    cases = simplified(aggregate.cases, set(variables(*scope.keys)))
    some: list[Case] = [((), (*c, *defined(_parts(row[0])))) for row, c in cases]
    name = scope.collect("some", some, "at least one of the cases that a rule counts.")
    return holds(name, *scope.keys, negations=1)


def _parts(term: Term) -> Row:
    return term.args if isinstance(term, Fn) else (term,)
