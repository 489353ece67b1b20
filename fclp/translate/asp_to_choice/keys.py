"""Soufflé's `choice-domain`, as open rules.

With the first columns as the key and one more column, a rule only changes its conclusion:

    parent X is? Y :- edge Y X.

Otherwise the key's attribute takes the other columns as a tuple, and the relation is read off it.
With several keys, each has an attribute, whose value is its row or `none`. The first one chooses,
the others follow, and no row may be offered whose keys are all unused.
"""

from collections.abc import Iterator
from dataclasses import replace

from fclp.asp import syntax as asp
from fclp.asp.build import holds
from fclp.terms import Fn, Row, Term, Var
from fclp.translate.asp_to_choice.clauses import Clause, Helpers, Item, Kind
from fclp.translate.asp_to_choice.draft import Draft
from fclp.translate.datalog_to_asp import keys

_NONE = Fn("none")


def open_choice_domains(draft: Draft) -> None:
    """Let the rules of a relation that has a key only offer their rows.

    >>> text = ".decl up(x: number, y: number) choice-domain x  .decl e(x: number, y: number)"
    >>> after(open_choice_domains, text + " up(X, Y) :- e(Y, X).", "souffle")
    { up(X,Y) } :- e(Y,X).
    """
    targets = {
        node.name: _target(node, draft.helpers)
        for node in draft.statements
        if isinstance(node, asp.Relation) and keys(node)
    }
    if targets:
        draft.main = list(_offers(draft.main, targets))


def _offers(items: list[Item], targets: dict[str, tuple[str, tuple[int, ...]]]) -> Iterator[Item]:
    for item in items:
        if not isinstance(item, Clause | asp.Facts) or item.name not in targets:
            yield item
            continue
        name, key = targets[item.name]
        clauses = [item] if isinstance(item, Clause) else _as_clauses(item)
        for clause in clauses:
            if not key:
                yield replace(clause, name=name)
                continue
            args, value = _split(clause.args, key)
            yield replace(clause, kind=Kind.OFFER, name=name, args=args, values=(value,))


def _as_clauses(facts: asp.Facts) -> list[Clause]:
    return [Clause(Kind.DERIVE, facts.name, row, (), span=facts.span) for row in facts.rows]


def _split(row: Row, key: tuple[int, ...], boxed: bool = False) -> tuple[Row, Term]:
    rest = tuple(term for at, term in enumerate(row) if at not in key)
    return tuple(row[at] for at in key), Fn("", rest) if boxed or len(rest) > 1 else rest[0]


def _target(relation: asp.Relation, helpers: Helpers) -> tuple[str, tuple[int, ...]]:
    """The predicate that the relation's rules conclude instead, and its key if it is valued."""
    domains, size = keys(relation), len(relation.attributes)
    if domains == [tuple(range(size - 1))]:
        return relation.name, domains[0]
    helpers.span = span = relation.span
    stem, row = relation.name, tuple(Var(attribute.name) for attribute in relation.attributes)
    whole, names = holds(stem, *row), []
    for key in domains:
        columns = "_".join(relation.attributes[at].name for at in key)
        names.append(helpers.name(f"{stem}_by_{columns}", object())[0])
    helpers.explain(names[0], f"the row of {stem} that is chosen for a key.")
    args, value = _split(row, domains[0], boxed=len(domains) > 1)
    helpers.add(whole, holds(names[0], *args, value))
    if len(domains) == 1:
        return names[0], domains[0]
    offered, _ = helpers.name(f"{stem}_offered", object())
    offer, unused = holds(offered, *row), []
    helpers.items.append(Clause(Kind.OFFER, names[0], args, (offer,), (value,), span))
    for name, key in zip(names, domains, strict=True):
        args, value = _split(row, key, boxed=True)
        if name != names[0]:
            helpers.items.append(Clause(Kind.REQUIRE, name, args, (whole,), (value,), span))
        helpers.items.append(Clause(Kind.OFFER, name, args, (offer,), (_NONE,), span))
        unused.append(holds(name, *args, _NONE))
    helpers.items.append(Clause(Kind.FORBID, "", (), (offer, *unused), span=span))
    return offered, ()
