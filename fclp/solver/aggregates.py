"""The value of an aggregate over known rows, and the requests of one whose rows search decides."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, cmp_to_key
from typing import Any, NamedTuple

from fclp.choice.core import GIVEN, Core, Signature
from fclp.choice.library.recursion import is_given
from fclp.choice.operations import Vocabulary
from fclp.choice.syntax import Aggregate, Atom, Conclusion, Premise, Rule
from fclp.solver.strata import Strata
from fclp.solver.tables import Table
from fclp.terms import INFIMUM, SUPREMUM, UNIT, WILDCARD, Row, Term, Var, variables

SIGNS = {"<": (-1,), "<=": (-1, 0), "=": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}
"""The results of a comparison that satisfy each operator."""


def comparison(node: Aggregate) -> Callable[[Term, Term], int]:
    """Gives -1, 0 or 1, by ASP's order of terms."""
    less = (node.vocabulary or Vocabulary({}, {})).less

    def compare(left: Term, right: Term) -> int:
        if type(left) is int and type(right) is int:
            return (left > right) - (left < right)
        return 0 if left == right else -1 if less(left, right) else 1

    return compare


def weight(node: Aggregate, row: Row) -> int:
    """What a row adds to a count or a sum."""
    if node.function == "count":
        return 1
    found = row[-2]
    return found if type(found) is int and (found > 0 or node.function == "sum") else 0


def value(node: Aggregate, rows: Iterable[Row]) -> Term:
    if node.function not in ("min", "max"):
        return sum([weight(node, row) for row in rows])
    pick, empty = (min, SUPREMUM) if node.function == "min" else (max, INFIMUM)
    end = node.vocabulary.named(empty) if node.vocabulary else empty
    order: Any = cmp_to_key(comparison(node))
    found: Term = pick([row[-1] for row in rows], key=order, default=end)
    return found


def settled(node: Aggregate, table: Callable[[Atom], Table]) -> Callable[[Row], Term | None]:
    """A function of the node's inputs, over complete tables.

    It gives the value of an assignment. For a test it gives the unit, or None when the test fails.
    """
    size, compare = len(node.keys), comparison(node)

    def reader(name: str) -> Callable[[Row], Sequence[Row]]:
        found = table(Atom(name))
        if not size:
            return lambda _: found.rows
        index = found.index(tuple(range(size)))
        return lambda keys: index.get(keys if size > 1 else keys[0], ())

    members = reader(node.relation)
    total = cache(lambda keys: value(node, members(keys)))
    if node.assigns:
        return total

    def test(row: Row) -> Term | None:
        keys = row[:size]
        if node.among:
            holds = all(map(table(Atom(node.among)).holds, members(keys)))
        else:
            guards = zip(node.operators, row[size:], strict=True)
            holds = all(
                compare(total(keys), bound) in SIGNS[operator] for operator, bound in guards
            )
        return UNIT if holds != (node.negations == 1) else None

    return cache(test)


class Open(NamedTuple):
    """An aggregate that the grounder turns into weight constraints."""

    node: Aggregate
    name: str
    """The predicate that has taken its place. Its arguments are the node's row."""
    request: str
    """The predicate that has the node's inputs."""
    loops: bool = True
    """Whether the members may depend on it, other than by taking their keys from a request."""


def with_requests(core: Core, is_open: Callable[[str], bool]) -> tuple[Core, list[Open]]:
    """Put an atom in the place of each aggregate that reads an open predicate.

    An aggregate comes after those that its members depend on.
    """
    signatures = dict(core.signatures)
    found: dict[Aggregate, Open] = {}
    rules: list[Rule] = []
    for rule in core.rules:
        premises = list(rule.premises)
        for at, node in enumerate(premises):
            if not isinstance(node, Aggregate) or not any(map(is_open, node.relations)):
                continue
            if (shape := node.with_row((0,) * len(node.row))) not in found:
                new = found[shape] = Open(shape, f"$holds{len(found)}", f"$asked{len(found)}")
                signatures[new.name] = Signature(len(node.row), False)
                signatures[new.request] = Signature(len(node.inputs), False)
            asking = Conclusion(found[shape].request, node.inputs)
            rules.append(Rule(asking, _binders(premises[:at], node.inputs), span=rule.span))
            premises[at] = Atom(found[shape].name, node.row, span=node.span)
        same = all(type(a) is type(b) for a, b in zip(premises, rule.premises, strict=True))
        rules.append(rule if same else replace(rule, premises=tuple(premises)))
    given = {name: node.given for node in found for name in node.relations}
    rules = [_with_given(rule, given.get(rule.conclusion.name)) for rule in rules]
    defined = {each.name: each.node.relations for each in found.values()}
    component = Strata(replace(core, rules=rules), defined).rank
    opened: list[Open] = []
    for node, name, request, _ in sorted(found.values(), key=lambda o: component[o.name]):
        loops = component[name] in map(component.__getitem__, node.relations)
        opened.append(Open(node, name, request, loops))
        inputs = tuple(Var(f"K{number}") for number in range(len(node.inputs)))
        if GIVEN + node.given in component:
            signatures[GIVEN + node.given] = Signature(len(node.keys), False)
            keys = Conclusion(GIVEN + node.given, inputs[: len(node.keys)])
            rules.append(Rule(keys, (Atom(request, inputs),), span=node.span))
    return replace(core, signatures=signatures, rules=rules), opened


def _with_given(rule: Rule, name: str | None) -> Rule:
    if not name:
        return rule
    premises = (Atom(GIVEN + name, p.row) if is_given(rule, p, name) else p for p in rule.premises)
    return replace(rule, premises=tuple(premises))


def _binders(premises: Sequence[Premise], wanted: Row) -> tuple[Premise, ...]:
    """Those of the premises that it takes to bind the terms, and the tests on what they bind."""
    needed = set(variables(*wanted))
    if not needed:
        return ()
    mentions = [set(variables(*premise.row)) - {WILDCARD} for premise in premises]
    first = {v: at for at, found in reversed(list(enumerate(mentions))) for v in found}
    chosen: set[int] = set()
    for at in reversed(range(len(premises))):
        if any(first[variable] == at for variable in needed & mentions[at]):
            chosen.add(at)
            needed |= mentions[at]
    return tuple(p for at, p in enumerate(premises) if at in chosen or mentions[at] <= needed)
