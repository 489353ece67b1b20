"""What every doctest may use without an import, to show a program before and after a pass."""

import pytest

from fclp.asp import printer as asp_printer
from fclp.asp import syntax as asp
from fclp.choice import parser
from fclp.choice import printer as choice_printer
from fclp.choice import syntax as fc
from fclp.errors import Source
from fclp.formats import clingo5


def asp_program(text):
    return clingo5.read([Source("example", text)])


def choice_program(text):
    return parser.parse(Source("example", text))


def show(result):
    """Print a program of either language, or some statements of one, without empty lines."""
    statements = tuple(getattr(result, "statements", result))
    if any(isinstance(statement, fc.Node) for statement in statements):
        text = choice_printer.show(fc.Program(statements))
    else:
        text = asp_printer.show(asp.Program(statements))
    for line in filter(None, text.splitlines()):
        print(line)


@pytest.fixture(autouse=True, scope="session")
def _examples(doctest_namespace):
    doctest_namespace.update(asp_program=asp_program, choice_program=choice_program, show=show)
