"""Put `#edge` in the place of a transitive closure that only serves to forbid its cycles."""

from fclp.asp import syntax as asp
from fclp.asp.build import holds
from fclp.asp.walk import Predicate, predicate
from fclp.terms import Var, substitute
from fclp.translate.choice_to_asp.readable import queries
from fclp.translate.choice_to_asp.readable.draft import Draft

_X, _Y, _Z = map(Var, "XYZ")


def restore_edges(draft: Draft) -> None:
    """Take the three rules as a conversion writes them.

    >>> text = "path(X,Y) :- e(X,Y). path(X,Z) :- path(X,Y), e(Y,Z). :- path(X,X)."
    >>> rewritten(restore_edges, text, ("path", 2))
    #edge (X,Y) : e(X,Y).
    """
    for path in draft.helpers:
        rules = draft.rules(positions := draft.writers[path] | draft.readers[path])
        fits = path[1] == 2 and len(rules) == len(positions) == 3
        if fits and (edge := _edge(path, *rules.values())):
            draft.drop(*positions)
            if not _replace_helper(draft, edge):
                draft.put(min(positions), asp.Edge(_X, _Y, (edge,)))


def _replace_helper(draft: Draft, edge: asp.Literal) -> bool:
    """Turn each rule for the edges into an `#edge`, if nothing else needs their predicate."""
    name = predicate(edge.atom)
    rules = draft.rules(draft.writers[name])
    edges = {
        position: asp.Edge(
            rule.head.atom.args[0], rule.head.atom.args[1], rule.body, span=rule.span
        )
        for position, rule in rules.items()
        if isinstance(rule.head, asp.Literal) and edge.atom.args == (_X, _Y)
    }
    if name not in draft.helpers or draft.readers[name] or len(edges) < len(draft.writers[name]):
        return False
    for position, statement in edges.items():
        draft.put(position, statement)
    return True


def _edge(path: Predicate, first: asp.Rule, step: asp.Rule, forbid: asp.Rule) -> asp.Literal | None:
    match first.body:
        case [asp.Literal(atom, 0) as edge] if predicate(atom) != path:
            pass
        case _:
            return None
    if queries.free(edge) != {_X, _Y}:
        return None
    later = holds(atom.name, *(substitute(term, {_X: _Y, _Y: _Z}) for term in atom.args))
    name = path[0]
    expected = (
        asp.Rule(holds(name, _X, _Y), (edge,)),
        asp.Rule(holds(name, _X, _Z), (holds(name, _X, _Y), later)),
        asp.Rule(asp.FALSUM, (holds(name, _X, _X),)),
    )
    return edge if (first, step, forbid) == expected else None
