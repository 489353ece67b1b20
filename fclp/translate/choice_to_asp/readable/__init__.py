"""Rewritings of a translated encoding, which put ASP's own constructs in the place of helpers.

Each keeps the stable models one to one, but for the atoms of helpers that nothing shows.
"""

from collections.abc import Iterator

from fclp.asp import syntax as asp
from fclp.asp.walk import Predicate
from fclp.asp.wildcards import safely_negated
from fclp.translate.choice_to_asp.readable.attributes import restore_attributes
from fclp.translate.choice_to_asp.readable.bounds import restore_bounds
from fclp.translate.choice_to_asp.readable.disjunctions import restore_disjunctions
from fclp.translate.choice_to_asp.readable.draft import Draft
from fclp.translate.choice_to_asp.readable.edges import restore_edges
from fclp.translate.choice_to_asp.readable.elements import inline_members
from fclp.translate.choice_to_asp.readable.heads import restore_heads
from fclp.translate.choice_to_asp.readable.inlining import inline_atoms, inline_conditions
from fclp.translate.choice_to_asp.readable.intervals import fold_intervals
from fclp.translate.choice_to_asp.readable.totals import restore_totals

_PASSES = (
    inline_members,
    inline_atoms,
    restore_disjunctions,
    restore_totals,
    restore_attributes,
    restore_bounds,
    restore_heads,
    inline_conditions,
    restore_edges,
    fold_intervals,
)


def readable(draft: Draft, shows_instance: bool) -> Iterator[asp.Statement]:
    """With `shows_instance`, `#show` goes if it hides nothing."""
    for rewrite in _PASSES:
        rewrite(draft)
    _drop_declarations(draft, shows_instance)
    return map(safely_negated, draft.finished())


def _drop_declarations(draft: Draft, shows_instance: bool) -> None:
    shown: dict[Predicate, int] = {}
    for position, statement in list(draft.statements.items()):
        match statement:
            case asp.Declaration("defined", name, arity) if not draft.readers[name, arity]:
                draft.drop(position)
            case asp.Declaration("show", name, arity):
                shown[name, arity] = position
    used = {name for index in (draft.readers, draft.writers) for name in index if index[name]}
    if shows_instance and used <= shown.keys():
        draft.drop(*shown.values())
