"""Leave only single negations, on predicates that can have the values `tt` and `ff`."""

from collections.abc import Sequence
from dataclasses import replace

from fclp.asp import syntax as asp
from fclp.asp.build import Variables, holds
from fclp.asp.walk import named, predicate
from fclp.errors import Unliftable
from fclp.terms import WILDCARD, Compound, Op, Term, Var, fold, rebuild, variables
from fclp.translate.asp_to_choice.clauses import (
    Clause,
    Helpers,
    Item,
    Kind,
    Plain,
    dependency_graph,
    negate,
    stem,
)
from fclp.translate.asp_to_choice.draft import Draft
from fclp.translate.asp_to_choice.ordering import binders, order
from fclp.util.graphs import component_numbers


def simplify_negation(draft: Draft) -> None:
    """Only an attribute can be false, so facts and projections are negated through a copy.

    >>> after(simplify_negation, "sink(X) :- node(X), not edge(X,_), not not big(X).")
    sink(X) :- node(X), not has_edge(X), big(X).
    has_edge(X) :- edge(X,_).
    """
    copies = draft.helpers.apart()
    negation = _Negation(draft.items, copies, draft.helpers)
    draft.main = list(map(negation.rewrite, draft.main))
    draft.helpers.items = list(map(negation.rewrite, draft.helpers.items))
    draft.copies = copies.items
    draft.functional, draft.two_valued = negation.functional, negation.two_valued


class _Negation:
    def __init__(self, items: Sequence[Item], helpers: Helpers, earlier: Helpers) -> None:
        self._helpers = helpers
        clauses = [item for item in items if isinstance(item, Clause) and item.name]
        self.functional = {clause.predicate for clause in clauses if clause.values}
        self.two_valued = {c.predicate for c in clauses if c.kind in (Kind.CHOOSE, Kind.GUESS)}
        self._derived = {c.predicate for c in clauses if any(map(_is_atom, c.body))}
        graph = dependency_graph(clauses, 0, 2)
        for name, node in earlier.aggregates.items():
            if node.negations != 1:
                graph[name, len(node.row)] = [(members, node.arity) for members in node.relations]
        self._component = component_numbers(graph)

    def rewrite(self, item: Item) -> Item:
        if not isinstance(item, Clause):
            return item
        self._helpers.span = item.span
        return replace(item, body=tuple(self._literal(part, item) for part in item.body))

    def _literal(self, literal: Plain, clause: Clause) -> Plain:
        if not isinstance(literal, asp.Literal) or not literal.negations:
            return literal
        atom, component = literal.atom, self._component
        if literal.negations == 1:
            return self._negated(atom)
        # `not not` differs from the atom only in that it can be no part of a positive cycle.
        if not clause.name or component[clause.predicate] != component[predicate(atom)]:
            return asp.Literal(atom)
        inner = self._negated(atom)
        keys = inner.atom.args
        context = binders(order(clause.body, Variables(named(clause.body))).body, named(inner))
        cases = [(keys, (*context, inner))]
        name = self._helpers.define(f"lacks_{stem(atom.name)}", cases)
        self.two_valued.add((name, len(keys)))
        return negate(holds(name, *keys))

    def _negated(self, atom: Compound) -> asp.Literal:
        """Facts stay plain facts, so it is a copy of them that gets the two values."""
        key, anonymous = predicate(atom), WILDCARD in variables(atom)
        is_own = key in self._derived or key in self.two_valued or key[0].startswith("$")
        if anonymous or not is_own or key in self.functional:
            given: list[Term] = []

            def leaf(part: Term) -> Term:
                if part == WILDCARD:
                    return part
                if WILDCARD in variables(part):
                    raise Unliftable("_ stands in arithmetic under not", self._helpers.span)
                given.append(part)
                return Var("XYZ"[len(given) - 1] if len(given) < 4 else f"X{len(given)}")

            def enter(part: Compound) -> bool:
                return not isinstance(part, Op) and WILDCARD in variables(part)

            pattern = holds(atom.name, *(fold(arg, leaf, rebuild, enter) for arg in atom.args))
            wish = f"{'has' if anonymous else 'is'}_{stem(atom.name)}"
            name = self._helpers.define(wish, [(tuple(named(pattern)), (pattern,))])
            atom = holds(name, *given).atom
        self.two_valued.add(predicate(atom))
        return asp.Literal(atom, 1)


def _is_atom(literal: Plain) -> bool:
    return isinstance(literal, asp.Literal)
