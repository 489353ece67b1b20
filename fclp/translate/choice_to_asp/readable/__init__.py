"""Rewritings of a translated encoding, which put ASP's own constructs in the place of helpers.

Each keeps the stable models one to one, but for the atoms of helpers that nothing shows.
"""

from collections.abc import Iterable, Iterator, Set

from fclp.asp import syntax as asp
from fclp.asp.walk import Predicate
from fclp.asp.wildcards import safely_negated
from fclp.translate.choice_to_asp.readable.bounds import restore_bounds
from fclp.translate.choice_to_asp.readable.counts import restore_counts
from fclp.translate.choice_to_asp.readable.draft import Draft
from fclp.translate.choice_to_asp.readable.inlining import inline_atoms, inline_conditions
from fclp.translate.choice_to_asp.readable.intervals import fold_intervals
from fclp.translate.choice_to_asp.readable.totals import restore_totals

_PASSES = (
    inline_atoms,
    restore_totals,
    restore_bounds,
    restore_counts,
    inline_conditions,
    fold_intervals,
)


def readable(
    statements: Iterable[asp.Statement],
    helpers: Set[Predicate],
    inputs: Set[Predicate],
    weighted: Set[Predicate],
    shows_instance: bool,
) -> Iterator[asp.Statement]:
    """`inputs` may get more facts. With `shows_instance`, `#show` goes if it hides nothing."""
    draft = Draft(statements, helpers, inputs, weighted)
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
