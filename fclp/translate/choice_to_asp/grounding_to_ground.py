"""A native grounding as a ground ASP program, by the scheme of `choice_to_asp`."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count

from fclp.asp.symbols import LARGEST
from fclp.choice.core import COST, Grounding, Instance
from fclp.choice.syntax import FF, TT
from fclp.choice.view import View
from fclp.errors import InputError, Span
from fclp.ground import syntax as ground
from fclp.terms import Fn, Row, Term


def grounding_to_ground(
    grounding: Grounding, view: View, costs_at: Span | None = None, as_source: bool = False
) -> ground.Program:
    """Atom `n` of the grounding is atom `n + 1`. `costs_at` is where a refused cost is reported.

    With `as_source`, the result is as near to the grounding of an ASP source as it can be: hidden
    atoms have that source's names, and a default is a rule with `not`.

    >>> from fclp.choice.core import Signature
    >>> from fclp.choice.syntax import Program
    >>> atoms, choice = [("a", (1,)), ("a", (2,))], Instance((0, 1), (), False)
    >>> grounding = Grounding({"a": Signature(0, True)}, {}, atoms, [choice])
    >>> for rule in grounding_to_ground(grounding, View(Program(()))).rules:
    ...     print(*rule)
    (1, 2) () True None 0
    () (-1, -2) False None 0
    () (1, 2) False None 0
    """
    fresh = count(len(grounding.atoms) + 1)
    rules = list(_rules(grounding, fresh, as_source))
    truth = next(fresh)

    def any_of(atoms: list[int]) -> int:
        if len(atoms) == 1:
            return atoms[0]
        either = next(fresh)
        rules.extend(ground.Rule((either,), (atom,)) for atom in atoms)
        return either

    outputs = [
        ground.Output(term, (any_of(atoms),) if atoms else ())
        for term, atoms in _selected(grounding, view, "show").items()
    ]
    projection = None
    if view.projects:
        projected = _selected(grounding, view, "project").values()
        projection = [any_of(atoms) for atoms in projected if atoms]
    minimize = _minimize(grounding, view, truth, costs_at)
    if any(truth in statement.literals for statement in minimize):
        rules.append(ground.Rule((truth,)))
    names: dict[int, Term] = {
        atom: Fn(name, view.arranged(name, row))
        for atom, (name, row) in enumerate(grounding.atoms, 1)
        if name in view.signatures and not view.selects
    }
    if as_source and view.selects:
        names = dict(_original_names(grounding, view))
    return ground.Program(rules, minimize, outputs, projection, names=names)


def _original_names(grounding: Grounding, view: View) -> Iterator[tuple[int, Term]]:
    for atom, (name, row) in enumerate(grounding.atoms, 1):
        truth = row[-1] if view.asp and grounding.signatures[name].valued else None
        if name in view.signatures and truth is not FF:
            args = row[:-1] if truth is TT else view.arranged(name, row)
            yield atom, view.restore(Fn(name, args))


def _rules(grounding: Grounding, fresh: Iterator[int], negates: bool) -> Iterator[ground.Rule]:
    attributes: dict[tuple[str, Row], list[int]] = defaultdict(list)
    for atom, (name, row) in enumerate(grounding.atoms, 1):
        if grounding.signatures[name].valued:
            attributes[name, row[:-1]].append(atom)
    rivals = {atom: values for values in attributes.values() for atom in values}
    valued: dict[int, int] = {}  # By an attribute's first value: the atom for "it has a value".
    offered: dict[int, int] = {}  # By a default: the atom for "a rule offers it".
    instances, disjunctions = grounding.without_guesses()
    for either, falsity in disjunctions.items():
        yield ground.Rule(tuple(atom + 1 for atom in falsity), (either + 1,))
        instances += (Instance((false,), (either,), True) for false in falsity.values())
    for instance in instances:
        heads = tuple({atom + 1: None for atom in instance.heads})
        body = tuple([atom + 1 for atom in instance.body])
        others = bool(heads) and instance.open and len(rivals[heads[0]]) > len(heads)
        if len(heads) < 2 and not others:
            yield ground.Rule(heads, body)
            continue
        if negates and len(pair := rivals[heads[0]]) == 2:
            true, false = pair if grounding.atoms[pair[1] - 1][1][-1] is FF else pair[::-1]
            if false in heads:
                if false not in offered:
                    offered[false] = next(fresh)
                    yield ground.Rule((false,), (offered[false], -true))
                yield ground.Rule((offered[false],), body)
                if true in heads:
                    yield ground.Rule((true,), body, choice=True)
                continue
        yield ground.Rule(heads, body, choice=True)
        if others:
            values = rivals[heads[0]]
            if values[0] not in valued:
                valued[values[0]] = next(fresh)
                yield from (ground.Rule((valued[values[0]],), (atom,)) for atom in values)
            heads = (valued[values[0]],)
        yield ground.Rule((), (*body, *[-atom for atom in heads]))
    for values in attributes.values():
        if len(values) == 2:
            yield ground.Rule((), tuple(values))
        elif len(values) > 2:
            yield ground.Rule((), tuple(values), weights=(1,) * len(values), bound=2)
    for head, atoms, weights, bound, _ in grounding.sums:
        yield ground.Rule((head + 1,), tuple(atom + 1 for atom in atoms), False, weights, bound)
    yield from (ground.Rule((a + 1,), (-b - 1,)) for a, b in grounding.complements.items())
    yield from (ground.Rule((), (-atom - 1,)) for atom in grounding.required)


def _selected(grounding: Grounding, view: View, purpose: str) -> dict[Term, list[int]]:
    """The atoms that select each term. A term that is always selected has none."""
    found: dict[Term, list[int]] = {term: [] for term in view.shown(grounding.certain, purpose)}
    certain = set(found)
    for atom, (name, row) in enumerate(grounding.atoms, 1):
        for term in view.atoms(name, (row,), purpose):
            if term not in certain:
                found.setdefault(term, []).append(atom)
    return found


def _minimize(
    grounding: Grounding, view: View, truth: int, span: Span | None
) -> list[ground.Minimize]:
    costs = [(truth, row) for row in grounding.certain.get(COST, ())]
    costs += [(atom, row) for atom, (name, row) in enumerate(grounding.atoms, 1) if name == COST]
    levels: dict[int, tuple[list[int], list[int]]] = {p: ([], []) for p in view.priorities}
    for atom, (weight, priority, _) in costs:
        if isinstance(weight, int) and isinstance(priority, int):
            atoms, weights = levels.setdefault(priority, ([], []))
            atoms.append(atom)
            weights.append(weight)
    for priority, (_, weights) in levels.items():
        if max(map(abs, (priority, *weights))) > LARGEST:
            raise InputError(
                "the weight or the priority of a cost does not fit in ASP's 32 bits",
                span,
                "the native engine has no such limit",
            )
    return [ground.Minimize(p, tuple(atoms), tuple(w)) for p, (atoms, w) in levels.items()]
