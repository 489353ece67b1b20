"""What the facts in hand prove. A conversion that relies on them marks their predicates closed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.walk import Predicate, is_pattern
from fclp.terms import Fn, Row, Term, Var, match

Tables = Mapping[Predicate, Sequence[Row]]
"""The rows of the predicates that only facts define."""


def single_case(
    element: asp.Conditional, body: asp.Body, outer: Set[Var], tables: Tables
) -> set[Predicate]:
    """The predicates whose facts leave the element one atom at most in each instance of its rule.

    Nothing when they do not prove that. One atom of the condition must fix the local variables,
    and where it has several ways to do so, an atom of the body must have no fact to go with them.
    """
    local = [variable for variable in walk.named(element.literal) if variable not in outer]
    for atom in _given(element.condition, tables):
        mentioned = walk.named(asp.Literal(atom))
        if not all(variable in mentioned for variable in local):
            continue
        keys = [variable for variable in mentioned if variable in outer]
        cases: dict[Row, set[Row]] = defaultdict(set)
        for binding in _matches(atom, tables):
            cases[_values(keys, binding)].add(_values(local, binding))
        crowded = [dict(zip(keys, k, strict=True)) for k, found in cases.items() if len(found) > 1]
        used = {walk.predicate(atom)}
        for premise in _given(body, tables):
            shared = [variable for variable in walk.named(asp.Literal(premise)) if variable in keys]
            possible = {_values(shared, binding) for binding in _matches(premise, tables)}
            left = [binding for binding in crowded if _values(shared, binding) in possible]
            if len(left) < len(crowded):
                used.add(walk.predicate(premise))
            crowded = left
        if not crowded:
            return used
    return set()


def _given(literals: Iterable[object], tables: Tables) -> Iterator[Fn]:
    for literal in literals:
        if isinstance(literal, asp.Literal) and not literal.negations:
            atom = literal.atom
            if is_pattern(atom) and isinstance(atom, Fn) and walk.predicate(atom) in tables:
                yield atom


def _matches(atom: Fn, tables: Tables) -> Iterator[dict[Var, Term]]:
    for row in tables[walk.predicate(atom)]:
        binding: dict[Var, Term] = {}
        if all(match(arg, term, binding) for arg, term in zip(atom.args, row, strict=True)):
            yield binding


def _values(wanted: Sequence[Var], binding: Mapping[Var, Term]) -> Row:
    return tuple(binding[variable] for variable in wanted)
