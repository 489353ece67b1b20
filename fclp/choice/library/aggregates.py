"""Aggregates as premises on the library.

#forbid shelf S, meets sum (load S) (more_than 9).
member (load S) (tuple W B) :- put B is S, book B W.
asked sum (load S) (more_than 9) :- shelf S.
"""

from collections.abc import Callable
from dataclasses import replace

from fclp.choice import syntax as fc
from fclp.choice.library.annotated import Part
from fclp.terms import INFIMUM, SUPREMUM, Fn, Row, Term

FUNCTIONS = {
    "count": "count",
    "sum": "sum",
    "sum+": "sum_plus",
    "min": "min",
    "max": "max",
    "every": "every",
}
GUARDS = {
    ">=": "at_least",
    ">": "more_than",
    "<=": "up_to",
    "<": "less_than",
    "=": "exactly",
    "!=": "other_than",
}
ASP_NAMES = {"inf": INFIMUM.name, "sup": SUPREMUM.name, "tuple": ""}
"""The library's roles that are terms of ASP, and so have a line in the table of the order."""
ORDERS = ("less", "at_most")
PART = Part(
    "aggregates.dusa",
    "aggregate",
    given={"member", "asked", *ORDERS},
    selectors={*FUNCTIONS.values(), *GUARDS.values(), "some", "within", "both", "not", "any"},
    request="asked",
)
WALKS = replace(PART, file="walks.dusa", given={*PART.given, "size", "nth"})
"""The rules that take its place where tables list the possible members of each set."""


def part(program: fc.Program) -> Part:
    return WALKS if "size" in PART.names(program) else PART


def own(part: Part) -> set[str]:
    """The roles that are predicates, and that go when nodes replace the rules."""
    return {*part.predicates, *part.given} - {*ORDERS}


def premise(node: fc.Aggregate, name: Callable[[str], str]) -> tuple[fc.Atom, Row]:
    """The premise on the library that says the same, and the arguments that ask for it.

    >>> print(*premise(fc.Aggregate("count", "p", (), (">", "<="), (1, 3), 1), str)[0].args)
    Fn('count') Fn('p') Fn('not', (Fn('both', (Fn('more_than', (1,)), Fn('up_to', (3,)))),))
    """
    subject = Fn(name(FUNCTIONS[node.function])), Fn(node.relation, node.keys)
    if node.assigns:
        return fc.Atom(name("value"), subject, node.bounds[0]), (*subject, Fn(name("any")))

    def guard(operator: str, bound: Term) -> Fn:
        if node.function == "count" and (operator, bound) == (">=", 1):
            return Fn(name("some"))
        if node.function == "count" and (operator, bound) == ("<", 1):
            return Fn(name("not"), (Fn(name("some")),))
        return Fn(name(GUARDS[operator]), (bound,))

    if node.function == "every":
        whole = Fn(name("within"), (Fn(node.among, node.keys),))
    else:
        whole, *others = map(guard, node.operators, node.bounds)
        whole = Fn(name("both"), (whole, *others)) if others else whole
    for _ in range(node.negations):
        whole = Fn(name("not"), (whole,))
    return fc.Atom(name("meets"), (*subject, whole)), (*subject, whole)
