"""Put a helper's rule in the place of the helper."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables, compare
from fclp.asp.walk import Predicate, is_pattern, predicate
from fclp.asp.wildcards import resists_negation
from fclp.terms import WILDCARD, Row, Term, Var, variables
from fclp.translate.choice_to_asp.readable import queries
from fclp.translate.choice_to_asp.readable.draft import Draft
from fclp.translate.choice_to_asp.readable.queries import Condition
from fclp.util.graphs import components

_Definition = tuple[Row, Condition]


def inline_atoms(draft: Draft) -> None:
    """Inline the helpers that have one rule with one atom.

    >>> rewritten(inline_atoms, "has(X) :- edge(X,_). :- node(X), not has(X).", ("has", 1))
    :- node(X), not edge(X,_).
    """
    for helper in draft.helpers:
        match definitions(draft, helper):
            case [(params, [asp.Literal(atom, 0) as literal])] if is_pattern(atom):
                counts = Counter(v for v in variables(atom) if v != WILDCARD)
                readers = uses(draft, helper)
                if readers is None or max(counts.values(), default=1) > 1:
                    continue
                if atom.name.startswith("-") and _may_negate_wildcard(
                    atom, params, readers, helper
                ):
                    continue
                anonymous: dict[Var, Term] = dict.fromkeys(counts, WILDCARD)
                for position, clause in readers.items():
                    body = list(clause.body)
                    for index, use in occurrences(clause, helper):
                        inlined = walk.substituted(literal, anonymous | _passed(params, use))
                        assert isinstance(inlined, asp.Literal)
                        body[index] = replace(use, atom=inlined.atom)
                    draft.put(position, replace(clause, body=tuple(dict.fromkeys(body))))
                draft.drop(*draft.writers[helper])


def _may_negate_wildcard(
    atom: Term, params: Row, readers: dict[int, asp.Clause], helper: Predicate
) -> bool:
    found = (use for clause in readers.values() for _, use in occurrences(clause, helper))
    projects = not set(variables(atom)) <= set(params)
    return any(use.negations and (projects or WILDCARD in variables(use.atom)) for use in found)


def inline_conditions(draft: Draft) -> None:
    """Inline the helpers that are negated in one place, and lie on no cycle.

    >>> rewritten(inline_conditions, "fails :- d(Y), not p(Y). ok :- not fails.", ("fails", 0))
    ok :- p(Y) : d(Y).
    """
    helpers = set(draft.helpers)
    for helper, *cycle in components(draft.dependencies()):
        if cycle or helper not in helpers:
            continue
        rules, readers = definitions(draft, helper), uses(draft, helper)
        if not rules or not readers or len(readers) > 1:
            continue
        ((position, clause),) = readers.items()
        (index, use), *others = occurrences(clause, helper)
        if others or use.negations != 1 or not is_pattern(use.atom):
            continue
        if any(arg != WILDCARD and WILDCARD in variables(arg) for arg in use.atom.args):
            continue
        denials = [_denial(instantiate(rule, use, clause)) for rule in rules]
        body = (*clause.body[:index], *denials, *clause.body[index + 1 :])
        draft.put(position, replace(clause, body=body))
        draft.drop(*draft.writers[helper])


def definitions(draft: Draft, helper: Predicate) -> list[_Definition]:
    """All its rules, or none unless each has distinct variables for arguments and a plain body."""
    found = []
    for position in sorted(draft.writers[helper]):
        match draft.statements[position]:
            case asp.Rule(asp.Literal(atom), body) if queries.is_condition(body):
                if len({arg for arg in atom.args if isinstance(arg, Var)}) == len(atom.args):
                    found.append((atom.args, body))
    return found if len(found) == len(draft.writers[helper]) else []


def occurrences(clause: asp.Clause, helper: Predicate) -> Iterator[tuple[int, asp.Literal]]:
    for index, part in enumerate(clause.body):
        if isinstance(part, asp.Literal) and predicate(part.atom) == helper:
            yield index, part


def uses(draft: Draft, helper: Predicate) -> dict[int, asp.Clause] | None:
    """The clauses that read it, unless it is shown, recursive or inside an aggregate."""
    found = {}
    for position in sorted(draft.readers[helper]):
        clause = draft.statements[position]
        if not isinstance(clause, asp.Clause) or position in draft.writers[helper]:
            return None
        if len(list(occurrences(clause, helper))) != list(queries.read(clause)).count(helper):
            return None
        found[position] = clause
    return found


def _passed(params: Row, use: asp.Literal) -> dict[Var, Term]:
    return {p: arg for p, arg in zip(params, use.atom.args, strict=True) if isinstance(p, Var)}


def instantiate(definition: _Definition, use: asp.Literal, clause: asp.Clause) -> Condition:
    """The helper's body with local variables of its own, less what the clause already says."""
    params, body = definition
    binding = apart(params, body, use, queries.clause_variables(clause))
    renamed = (walk.substituted(part, binding) for part in body)
    return tuple(p for p in renamed if p not in clause.body or _is_one_of_many(p))


def apart(params: Row, body: Condition, use: asp.Literal, taken: set[Var]) -> dict[Var, Term]:
    """The arguments for the parameters, and new names for other variables that are taken."""
    binding = {param: arg for param, arg in _passed(params, use).items() if arg != WILDCARD}
    own = dict.fromkeys(variables(*queries.terms(*body)))
    fresh = Variables((*taken, *own))
    for variable in own:
        if variable in taken and variable not in binding:
            binding[variable] = fresh.fresh(variable.name)
    return binding


def _is_one_of_many(part: asp.Simple) -> bool:
    return isinstance(part, asp.Literal) and queries.has_interval(part.atom)


def _denial(condition: Condition) -> asp.BodyLiteral:
    """That the condition never holds, which is also that its last test always fails."""
    match condition:
        case []:
            return asp.FALSUM
        case [asp.Literal(atom, 0)] if not queries.named(atom) and is_pattern(atom):
            if not resists_negation(atom):
                return asp.Literal(atom, 1)
        case [*rest, last] if _is_test(last, rest):
            match last:
                case asp.Literal(atom, negations):
                    opposite: asp.Simple = asp.Literal(atom, 1 - negations % 2)
                case asp.Comparison(left, [asp.Guard(operator, right)], False):
                    opposite = compare(left, asp.OPPOSITE[operator], right)
                case _:
                    return asp.Conditional(asp.FALSUM, condition)
            return asp.Conditional(opposite, tuple(rest)) if rest else opposite
    return asp.Conditional(asp.FALSUM, condition)


def _is_test(part: asp.Simple, rest: list[asp.Simple]) -> bool:
    """Whether it binds nothing and is always defined."""
    terms = list(queries.terms(part))
    if not is_pattern(*terms) or WILDCARD in variables(*terms):
        return False
    match part:
        case asp.Literal(_, 0) | asp.Comparison(_, [asp.Guard("=")]):
            return queries.free(part) <= queries.bound(rest)
    return True
