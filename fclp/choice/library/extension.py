"""The lines that an instance adds to the tables of a converted encoding."""

from collections.abc import Callable

from fclp.choice import syntax as fc
from fclp.choice.flatten import flatten
from fclp.choice.library import tables
from fclp.choice.library.matching import Definitions, Found, candidates
from fclp.errors import InputError
from fclp.terms import Fn


def extend(
    encoding: fc.Program, functions: tables.Functions, function: Callable[[str], str]
) -> list[fc.Statement]:
    """A line for each name that the encoding's tables lack, to go before or after the encoding.

    `function` gives the Dusa name of an ASP name, as the encoding has it where it has one.
    """
    named = {n: role for n, role in candidates(encoding).items() if role in ("opposite", "less")}
    if not named or not functions:
        return []
    definitions = Definitions(flatten(encoding))
    found: list[Found] = []
    for name, role in named.items():
        if (operation := definitions.find(role, name)) is None:
            raise InputError(
                f"the rules for {name} have been changed, so its table cannot be extended",
                next((statement.span for statement in definitions.of(name)), None),
                "convert the encoding again, or convert it together with the instance",
            )
        found.append(operation)
    if "opposite" in named.values():
        functions = tables.with_opposites(functions, function)

    def lacking(*predicates: str) -> tables.Functions:
        terms = (line[1] for predicate in predicates for line in definitions.lines(predicate))
        listed = {(term.name, len(term.args)) for term in terms if isinstance(term, Fn)}
        return {key: original for key, original in functions.items() if key not in listed}

    lines: list[fc.Statement] = []
    for operation in found:
        names = operation.names
        if operation.role == "opposite":
            lines += tables.opposites(lacking(operation.name), function, operation.name)
        else:
            lines += tables.order(lacking(names["shape"], names["spelling"]), names.__getitem__)
    return lines
