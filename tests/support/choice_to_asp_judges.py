"""The two judges of the way back to ASP: the definition on one side, and clingo on the other."""

from collections import Counter

from fclp.asp import printer
from fclp.asp import syntax as asp
from fclp.asp.symbols import show_term
from fclp.choice import definition
from fclp.choice.checks import check
from fclp.choice.lowering import lower
from fclp.choice.parser import parse
from fclp.choice.view import View
from fclp.clingo import client
from fclp.errors import Source
from fclp.formats import aspif


def read(text):
    program = parse(Source("test.dusa", text))
    check(program)
    return program


def clingo_models(program, project=False):
    options = client.Options(notes=False, project=project)
    if isinstance(program, asp.Program):
        return list(client.solve_text([Source("test.lp", printer.show(program))], options=options))
    return list(client.solve_aspif("".join(aspif.write(program)), options=options))


def _outcome(atoms, costs):
    return frozenset(atoms), frozenset(item for item in costs.items() if item[1])


def by_clingo(program):
    return Counter(_outcome(model.atoms, model.costs) for model in clingo_models(program))


def by_definition(program):
    view = View(program)
    return Counter(
        _outcome(map(show_term, view.shown(database)), view.costs(database))
        for database in definition.solutions(lower(program))
    )
