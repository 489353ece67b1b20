"""The text of the library, as trees under its own names."""

from collections.abc import Callable, Iterable
from functools import cache
from itertools import groupby
from os.path import dirname, join

from fclp.choice import symbols
from fclp.choice import syntax as fc
from fclp.errors import Source
from fclp.terms import Renamer

ARITHMETIC = {"plus": "INT_PLUS", "minus": "INT_MINUS", "times": "INT_TIMES"}
OPERATIONS = {
    "between": "ASP_INTERVAL",
    "absolute": "ASP_ABSOLUTE",
    "quotient": "ASP_QUOTIENT",
    "remainder": "ASP_REMAINDER",
    "power": "ASP_POWER",
    "opposite": "ASP_OPPOSITE",
    "at_most": "ASP_AT_MOST",
    "less": "ASP_LESS",
}
"""The predicates that a program calls, and the built-in that stands for each."""
CONSTRUCTORS = ("term_form", "arg_list", "no_args")


@cache
def program(name: str = "library.dusa") -> fc.Program:
    from fclp.choice.parser import parse

    with open(join(dirname(__file__), name), encoding="utf-8") as file:
        return parse(Source(name, file.read()))


def paragraphs(statements: Iterable[fc.Statement]) -> dict[str, list[fc.Statement]]:
    """Each predicate's comment, declaration and rules."""
    groups = (list(group) for _, group in groupby(statements, lambda s: isinstance(s, fc.Blank)))
    return {last.conclusion.name: g for g in groups if isinstance(last := g[-1], fc.Rule)}


def mentions(statements: list[fc.Statement]) -> set[str]:
    """The predicates, built-ins and constructors in some of the library's statements."""
    return {use[0] for use in symbols.uses(statements)} | symbols.all_functions(statements)


def renamed(statement: fc.Statement, name: Callable[[str], str]) -> fc.Statement:
    """One of the library's statements under a program's names, and without its place."""
    term = Renamer(lambda function: name(function.name))

    def premise(old: fc.Premise) -> fc.Premise:
        if isinstance(old, fc.Comparison):
            return fc.Comparison(old.operator, term(old.left), term(old.right))
        if isinstance(old, fc.Call):
            return fc.Call(old.builtin, tuple(map(term, old.args)), term(old.value))
        assert isinstance(old, fc.Atom)
        value = None if old.value is None else term(old.value)
        return fc.Atom(name(old.name), tuple(map(term, old.args)), value)

    if isinstance(statement, fc.Rule):
        head = statement.conclusion
        args, values = tuple(map(term, head.args)), tuple(map(term, head.values))
        conclusion = fc.Conclusion(name(head.name), args, values, head.open)
        return fc.Rule(conclusion, tuple(map(premise, statement.premises)))
    if isinstance(statement, fc.Forbid | fc.Demand):
        return type(statement)(tuple(map(premise, statement.premises)))
    if isinstance(statement, fc.Lazy):
        return fc.Lazy(name(statement.name))
    assert isinstance(statement, fc.Comment)
    return fc.Comment(statement.text)
