"""Find the attributes that cannot get two values, so that they need no constraint against it."""

from collections import defaultdict

from fclp.choice import syntax as fc
from fclp.choice.operations import INTERVAL
from fclp.terms import WILDCARD, Row, Term, is_ground, variables


def single_valued(program: fc.Program) -> set[str]:
    """The predicates for which all rule instances that fire for one attribute list the same values.

    Such a rule picks exactly one of its values, whether it is open or closed.

    >>> single_valued(fc.Program((fc.Facts("p", ((1, 1), (2, 1)), valued=True),)))
    {'p'}
    """
    heads: dict[str, list[tuple[Row, Row]]] = defaultdict(list)
    last: dict[str, fc.Rule] = {}
    for statement in program.statements:
        match statement:
            case fc.Facts(name, rows, True):
                heads[name] += [(row[:-1], row[-1:]) for row in rows]
            case fc.Rule(head) if head.values:
                heads[head.name].append((head.args, head.values))
                last[head.name] = statement
    return {
        name
        for name, group in heads.items()
        if _agree(group) or (len(group) == 1 and _determines_values(last[name]))
    }


def _agree(heads: list[tuple[Row, Row]]) -> bool:
    if not all(is_ground(value) for _, values in heads for value in values):
        return False
    if len({values for _, values in heads}) <= 1:
        return True
    seen: dict[Row, Row] = {}
    return all(
        all(map(is_ground, args)) and seen.setdefault(args, values) == values
        for args, values in heads
    )


def _determines_values(rule: fc.Rule) -> bool:
    """Whether the values follow from the arguments, through other attributes and built-ins."""
    fixed = set(variables(*rule.conclusion.args))

    def follow(given: Row, term: Term) -> None:
        if fixed.issuperset(variables(*given)):
            fixed.update(variable for variable in variables(term) if variable != WILDCARD)

    for premise in rule.premises:
        match premise:
            case fc.Call(builtin) if builtin == INTERVAL:
                pass  # It has several values.
            case fc.Atom(_, args, value) | fc.Call(_, args, value) if value is not None:
                follow(args, value)
            case fc.Comparison("==", left, right):
                follow((left,), right)
                follow((right,), left)
    return fixed.issuperset(variables(*rule.conclusion.values))
