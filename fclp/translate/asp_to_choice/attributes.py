"""A choice of exactly one atom, as an attribute."""

from collections.abc import Iterator

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import holds
from fclp.terms import WILDCARD, Fn, Op, Term, Var, is_ground
from fclp.translate.asp_to_choice.bodies import Bodies
from fclp.translate.asp_to_choice.clauses import Clause, Conjunction, Kind


def attribute(
    head: asp.Braces, candidates: list[tuple[asp.Literal, Conjunction]], bodies: Bodies
) -> Fn | None:
    """The attribute, when the head picks exactly one last argument and nothing else defines it.

    The other arguments must fix every global variable of the head, so that all instances of the
    rule for one attribute have the same candidates.
    """
    bounds = {(guard.operator, guard.term) for guard in head.guards}
    if bounds not in ({("=", 1)}, {(">=", 1), ("<=", 1)}) or not candidates:
        return None
    literals = [element.literal for element in head.elements]
    atoms = [literal.atom for literal, _ in candidates]
    key, dependencies = walk.predicate(atoms[0]), bodies.dependencies
    if (
        not all(isinstance(literal, asp.Literal) and not literal.negations for literal in literals)
        or not key[1]
        or len({(atom.name, len(atom.args), atom.args[:-1]) for atom in atoms}) > 1
        or dependencies.definitions[key] > 1
        or key in dependencies.externals
    ):
        return None
    args = atoms[0].args[:-1]
    if not all(is_ground(arg) or arg in bodies.outer for arg in args):
        return None
    used = (variable for variable in walk.named(head.elements) if variable in bodies.outer)
    return Fn(key[0], args) if set(args).issuperset(used) else None


def functional(
    key: Fn, candidates: list[tuple[asp.Literal, Conjunction]], ways: list[Conjunction]
) -> Iterator[Clause]:
    values = tuple(literal.atom.args[-1] for literal, _ in candidates)
    for way in ways:
        if all(not condition for _, condition in candidates) and all(map(is_ground, values)):
            yield Clause(Kind.REQUIRE, key.name, key.args, way, values)
            continue
        for value, (_, condition) in zip(values, candidates, strict=True):
            yield Clause(Kind.OFFER, key.name, key.args, (*way, *condition), (value,))
        if not any(_is_never_empty(key, x.atom.args[-1], condition) for x, condition in candidates):
            missing = holds(key.name, *key.args, WILDCARD, negations=1)
            yield Clause(Kind.FORBID, "", (), (*way, missing))


def _is_never_empty(key: Fn, value: Term, condition: Conjunction) -> bool:
    match condition:
        case (asp.Comparison(Var() as left, (asp.Guard("=", Op("..", (int(a), int(b)))),)),):
            return left == value and a <= b and left not in key.args
    return not condition and is_ground(value)
