"""The passes over the user's statements, which end with plain clauses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import holds
from fclp.asp.dependencies import Dependencies
from fclp.asp.wildcards import is_unsafe
from fclp.choice import symbols
from fclp.errors import Unliftable
from fclp.terms import Term, Var
from fclp.translate.asp_to_choice.clauses import Clause, Item, Kind
from fclp.translate.asp_to_choice.constants import Constants
from fclp.translate.asp_to_choice.draft import Draft
from fclp.translate.asp_to_choice.rules import clauses


def terms_of(statement: asp.Statement) -> Iterator[Term]:
    if isinstance(statement, asp.Facts):
        return chain.from_iterable(statement.rows)
    return walk.terms(statement)


def resolve_constants(draft: Draft) -> None:
    """Mark each use of a `#const`, and work out the arithmetic that has no variable in it.

    >>> after(resolve_constants, "p(2*3) :- q(-(1+1)).")
    p(6) :- q(-2).
    """
    draft.statements = list(resolved(draft.statements, draft.constants))


def resolved(statements: Sequence[asp.Statement], constants: Constants) -> Iterator[asp.Statement]:
    names = {sign + name for name in constants.values for sign in ("", "-")}
    for statement in statements:
        if isinstance(statement, asp.Clause):
            yield walk.map_terms(statement, constants.resolve)
        elif not isinstance(statement, asp.Facts):
            yield statement
        elif names and names & symbols.functions(terms_of(statement)):
            # A fact that holds a constant becomes a rule, which reads the constant's attribute.
            for plain, rows in groupby(statement.rows, lambda r: not names & symbols.functions(r)):
                if plain:
                    yield replace(statement, rows=tuple(rows))
                    continue
                for row in rows:
                    head = holds(statement.name, *map(constants.resolve, row))
                    yield asp.Rule(head, span=statement.span)
        elif statement.rows:
            yield statement


def reduce_to_clauses(draft: Draft) -> None:
    """Give each statement a plain head and a plain body, with helpers where that takes them.

    >>> after(reduce_to_clauses, "{ p(X) : q(X) } :- r(1;2).  a ; b.")
    { p(X) } :- r(1), q(X).
    { p(X) } :- r(2), q(X).
    a :- not b.
    b :- not a.
    """
    dependencies = Dependencies(draft.statements)
    for statement in draft.statements:
        draft.predicates |= {key: None for key in _predicates(statement) if key[0][0] != "$"}
        if isinstance(statement, asp.Clause):
            span = draft.helpers.span = statement.span
            if any(map(is_unsafe, walk.parts(statement))):
                raise Unliftable("_ is unsafe", span)
            picks = draft.owners.get(statement) if draft.owners else None
            try:
                found = dict.fromkeys(clauses(statement, draft.helpers, dependencies, picks))
            except Unliftable as error:
                raise Unliftable(error.message, error.span or span) from None
            draft.main += (replace(clause, span=span) for clause in found)
        elif isinstance(statement, Item):
            draft.main.append(statement)


def _predicates(statement: asp.Statement) -> dict[walk.Predicate, None]:
    match statement:
        case asp.Facts(name, rows):
            return {(name, len(rows[0])): None}
        case asp.Declaration(_, name, arity):
            return {(name, arity): None}
        case asp.Relation(name, attributes):
            return {(name, len(attributes)): None}
        case asp.External(atom) | asp.ProjectAtom(atom):
            return walk.predicates((asp.Literal(atom), statement))
    return walk.predicates(statement)


def forbid_contradictions(draft: Draft) -> None:
    """Add the constraints that classical negation implies.

    >>> after(forbid_contradictions, "-p(X) :- q(X). { p(1) }.")
    -p(X) :- q(X).
    { p(1) }.
    % No atom holds beside its classical negation.
    :- p(X), -p(X).
    """
    both = [
        (name, arity) for name, arity in draft.predicates if (f"-{name}", arity) in draft.predicates
    ]
    items = draft.helpers.items
    if both:
        items += asp.Blank(), asp.Comment("No atom holds beside its classical negation.")
    for name, arity in both:
        args = [Var(f"X{number}" if arity > 1 else "X") for number in range(1, arity + 1)]
        body = holds(name, *args), holds(f"-{name}", *args)
        items.append(Clause(Kind.FORBID, "", (), body))
