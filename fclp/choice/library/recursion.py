"""Find recursion through an aggregate that is not monotone.

The library's rules for one derive its value from all the members, so a member that rests on the
aggregate never holds. ASP lets it hold where the other members suffice.
"""

from collections.abc import Iterator, Sequence, Set

from fclp.choice import syntax as fc
from fclp.choice.default_negation import negations
from fclp.util.graphs import component_numbers


def vicious(statements: Sequence[fc.Statement]) -> fc.Rule | None:
    """A rule on a positive cycle through such an aggregate. Takes flat statements with nodes."""
    rules = [statement for statement in statements if isinstance(statement, fc.Rule)]
    nodes = [(r, p) for r in rules for p in r.premises if isinstance(p, fc.Aggregate)]
    doubtful = [(rule, node) for rule, node in nodes if not _is_convex(node)]
    if not doubtful:
        return None
    plain = negations(statements)
    given = {name: node.given for _, node in nodes for name in node.relations}
    graph: dict[str, list[str]] = {}
    for rule in rules:
        head = rule.conclusion
        if not (head.is_default and head.name in plain):
            graph.setdefault(head.name, []).extend(_positive(rule, plain, given.get(head.name)))
    component = component_numbers(graph)
    for rule, node in doubtful:
        if component.get(rule.conclusion.name, -1) == component.get(node.relation):
            return rule
    return None


def _is_convex(node: fc.Aggregate) -> bool:
    """Whether the library and ASP agree on it even in a positive cycle through its relation."""
    grows = node.function not in ("sum", "every") and not node.assigns
    return node.negations > 0 or (grows and "!=" not in node.operators)


def _positive(rule: fc.Rule, plain: Set[str], given: str | None) -> Iterator[str]:
    for premise in rule.premises:
        if isinstance(premise, fc.Aggregate):
            yield from () if premise.negations else premise.relations
        elif isinstance(premise, fc.Atom):
            is_negated = premise.value is fc.FF and premise.name in plain
            if not is_negated and not is_given(rule, premise, given):
                yield premise.name


def is_given(rule: fc.Rule, premise: fc.Premise, given: str | None) -> bool:
    """Whether this premise of a member's rule only says that its own keys are asked for."""
    is_request = isinstance(premise, fc.Atom) and premise.name == given
    return is_request and premise.row == rule.conclusion.args[: len(premise.row)]
