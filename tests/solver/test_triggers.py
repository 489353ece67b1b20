"""The solver evaluates ground premises by itself, and must agree with the definition."""

from itertools import product

from fclp.choice import builtins, definition, operations
from fclp.choice.syntax import Call, Comparison, Conclusion, Rule
from fclp.solver.triggers import _holds
from fclp.terms import TRUE, UNIT, Fn

VALUES = (-2, 0, 1, 2, "", "a", Fn("a"), UNIT, TRUE)


def premises():
    for operator, *sides in product(("==", "!=", "<", "<=", ">", ">="), VALUES, VALUES):
        yield Comparison(operator, *sides)
    unary = {"ASP_ABSOLUTE": 1, "ASP_OPPOSITE": 1}
    for name, arity in (dict.fromkeys(operations.OPERATIONS, 2) | unary | builtins.ARITIES).items():
        for *args, value in product(VALUES, repeat=(2 if arity is None else arity) + 1):
            yield Call(name, tuple(args), value)


def test_ground_calls_and_comparisons_hold_as_in_the_definition():
    for premise in premises():
        expected = definition.instances(Rule(Conclusion("p", ()), (premise,)), {})
        assert _holds(premise) == bool(expected), premise
