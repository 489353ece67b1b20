"""What every doctest may use without an import, to show a program before and after a pass."""

import pytest

from fclp.asp import printer as asp_printer
from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import holds
from fclp.choice import parser
from fclp.choice import printer as choice_printer
from fclp.choice import syntax as fc
from fclp.errors import Source
from fclp.formats import clingo5, table
from fclp.terms import Fn
from fclp.translate import asp_to_choice
from fclp.translate.asp_to_choice.clauses import Clause, Kind
from fclp.translate.choice_to_asp.readable.draft import Draft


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


def after(last, text, format="asp"):
    """Print the clauses that the passes from ASP to finite choice make, up to this pass."""
    statements = table.named(format).read([Source("example", text)]).statements
    draft = asp_to_choice.Draft(list(statements), asp_to_choice.Constants(statements))
    for rewrite in asp_to_choice.PASSES[: asp_to_choice.PASSES.index(last) + 1]:
        rewrite(draft)
    show(map(_as_statement, draft.items or draft.statements))


def _as_statement(item):
    if not isinstance(item, Clause):
        return item
    head = holds(item.name, *item.args, *item.values) if item.name else asp.FALSUM
    if item.kind in (Kind.CHOOSE, Kind.OFFER):
        head = asp.Braces((asp.Conditional(head),))
    rule = asp.Rule(head, item.body)
    return walk.map_atoms(rule, lambda atom: Fn(atom.name.rpartition("$")[2], atom.args))


def rewritten(rewrite, text, *helpers):
    """Print an ASP program after one of the passes that make it read well."""
    draft = Draft(asp_program(text).statements, set(helpers), set())
    rewrite(draft)
    show(draft.finished())


@pytest.fixture(autouse=True, scope="session")
def _examples(doctest_namespace):
    doctest_namespace.update(asp_program=asp_program, choice_program=choice_program, show=show)
    doctest_namespace.update(after=after, rewritten=rewritten)
