"""Which matches a `count` or a `sum` tells apart.

Over one plain atom, Soufflé visits every row. Any other body it first copies into a relation with
a column for each named variable, so the matches that differ only at a `_` become one.
"""

from collections.abc import Callable, Iterator, Set

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import name_wildcards, sides
from fclp.formats.souffle.clauses import Conjunction
from fclp.terms import WILDCARD, Fn, Op, Term, Var, substitute, variables


def told_apart(
    body: Conjunction, outside: Conjunction, shared: Set[Var], new: Callable[[], Var]
) -> Conjunction:
    """The body, with a new variable for each `_` at which two matches count as two.

    `outside` is the rest of the rule's body, and `shared` holds the variables of both.
    """
    if WILDCARD not in variables(*_atoms(body)):
        return body
    # A literal that is written twice is read once.
    body = tuple(dict.fromkeys(body))
    copied = _is_copied(body, outside, shared)

    def named(term: Term) -> Term:
        # Inside a record, Soufflé has named the `_` before it makes the copy.
        return term if copied and term == WILDCARD else name_wildcards(term, new)

    return tuple(walk.map_terms(part, named) if _atoms((part,)) else part for part in body)


def _atoms(body: Conjunction) -> list[Term]:
    return [part.atom for part in body if isinstance(part, asp.Literal) and not part.negations]


def _is_copied(body: Conjunction, outside: Conjunction, shared: Set[Var]) -> bool:
    """One atom is copied if it repeats a variable, once the equations have been substituted."""
    atom, *others = _atoms(body)
    if others or walk.operations(body, "range"):
        return True
    for variable, term in (*_aliases(outside, set()), *_aliases(body, shared)):
        atom = substitute(atom, {variable: term})
    names = [variable for variable in variables(atom) if variable != WILDCARD]
    return len(set(names)) < len(names)


def _aliases(body: Conjunction, fixed: Set[Var]) -> Iterator[tuple[Var, Term]]:
    """The variables that Soufflé replaces by the other side of an equation, in order."""
    equations = [p for p in body if isinstance(p, asp.Comparison) and sides(p)[1] == "="]
    matched = set(matched_variables(*_atoms(body)))
    matched |= {p.left for p in equations if isinstance(p.left, Var) and _generates(sides(p)[2])}
    while equations:
        left, _, right = sides(equations.pop(0))
        if not isinstance(left, Var) or (isinstance(right, Var) and right not in matched):
            left, right = right, left
        if not isinstance(left, Var) or {left, right} & {WILDCARD, *fixed} or _generates(right):
            continue
        if left not in variables(right) and (left not in matched or isinstance(right, Var | Fn)):
            yield left, right
            equations = [walk.substituted(part, {left: right}) for part in equations]


def _generates(term: Term) -> bool:
    return isinstance(term, Op) and term.name in ("range", "aggregate")


def matched_variables(*terms: Term) -> Iterator[Var]:
    """The variables that matching the terms against values binds."""
    stack = list(terms)
    while stack:
        if isinstance(top := stack.pop(), Var) and top != WILDCARD:
            yield top
        elif isinstance(top, Fn) or (isinstance(top, Op) and top.name == "as"):
            stack += top.args
