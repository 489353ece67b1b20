"""Put an interval in the place of a variable that only carries it to the head."""

from collections import Counter
from collections.abc import Set

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.terms import Compound, Var, variables
from fclp.translate.choice_to_asp.readable import queries
from fclp.translate.choice_to_asp.readable.draft import Draft


def fold_intervals(draft: Draft) -> None:
    """Fold intervals into heads, and into the elements of a choice.

    >>> rewritten(fold_intervals, "p(X) :- X = 1..3.")
    p(1..3).
    """
    for position, rule in draft.rules(draft.statements).items():
        head, body = rule.head, rule.body
        if isinstance(head, asp.Literal):
            head, body = _folded(head, body, set())
        elif isinstance(head, asp.Braces):
            elements = []
            for element in head.elements:
                literal, condition = _folded(
                    element.literal, element.condition, queries.free(*body)
                )
                if len(head.elements) == 1 and not head.guards and not condition:
                    literal, body = _folded(literal, body, set())
                assert queries.is_condition(condition)
                elements.append(asp.Conditional(literal, condition))
            head = asp.Braces(tuple(elements), head.guards)
        if head != rule.head:
            draft.put(position, asp.Rule(head, body, span=rule.span))


def _folded(head: asp.Simple, body: asp.Body, outer: Set[Var]) -> tuple[asp.Simple, asp.Body]:
    uses = Counter(variables(*queries.terms(head, *body)))
    places = queries.free(head) - walk.computed(head) - outer
    rest = []
    for part in body:
        match part:
            case asp.Comparison(
                Var() as v, [asp.Guard("=", Compound("..") as interval)], False
            ) if uses[v] == 2 and v in places:
                head = walk.substituted(head, {v: interval})
            case _:
                rest.append(part)
    return head, tuple(rest)
