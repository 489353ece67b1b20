"""ASP with variables as a finite-choice program with variables, good for any instance."""

from collections.abc import Callable, Iterable

from fclp.asp import syntax as asp
from fclp.asp.remarks import remark_constants
from fclp.asp.walk import Predicate
from fclp.choice import syntax as fc
from fclp.choice.core import Core, Grounding
from fclp.translate.asp_to_choice.attributes import find_attributes, give_values
from fclp.translate.asp_to_choice.constants import Constants
from fclp.translate.asp_to_choice.draft import Draft
from fclp.translate.asp_to_choice.keys import open_choice_domains
from fclp.translate.asp_to_choice.layout import assemble
from fclp.translate.asp_to_choice.negation import simplify_negation
from fclp.translate.asp_to_choice.statements import (
    forbid_contradictions,
    reduce_to_clauses,
    resolve_constants,
)

PASSES = (
    resolve_constants,
    find_attributes,
    reduce_to_clauses,
    open_choice_domains,
    forbid_contradictions,
    give_values,
    simplify_negation,
)


def translate(
    program: asp.Program,
    relied_on: Iterable[Predicate] = (),
    ground: Callable[[Core], Grounding] | None = None,
) -> fc.Program:
    """One solution for each stable model. Raises `Unliftable` where only grounding can do that.

    `relied_on` has the predicates and constants that the caller has taken to be final. With a
    grounder, the instance is taken to be complete, and the result rests on it.

    >>> show(translate(asp_program("1 { c(X,r); c(X,g) } 1 :- n(X). #show c/2.")))
    # @fclp 1 asp
    # @instance hidden
    # @closed c
    # @show c/2
    c X is { r, g } :- n X.
    """
    draft = Draft(list(program.statements), Constants(program.statements))
    draft.relied_on.update(relied_on)
    for rewrite in PASSES:
        rewrite(draft)
    converted = assemble(draft)
    if ground:
        from fclp.translate.asp_to_choice import closing

        converted = closing.sealed(assemble(draft, closing.survey(converted, ground)))
    remark_constants(program)
    return converted
