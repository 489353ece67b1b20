"""The models of ASP text, by clingo and by the native solver on the translation with variables."""

from collections import Counter
from itertools import islice

import clingo

from fclp.asp.symbols import show_term
from fclp.choice import printer
from fclp.choice.lowering import lower
from fclp.choice.view import View
from fclp.errors import Source
from fclp.formats import clingo5, table
from fclp.solver.search import solve
from fclp.translate.asp_to_choice import translate

MOST = 600


def _model(atoms, costs):
    return frozenset(atoms), frozenset(cost for cost in costs if cost[1])


def by_clingo(text):
    control = clingo.Control(["0", "--opt-mode=enum"], logger=lambda *_: None)
    control.add(text)
    control.ground()
    with control.solve(yield_=True) as models:
        return Counter(
            _model(map(str, m.symbols(shown=True)), zip(m.priority, m.cost, strict=True))
            for m in islice(models, MOST)
        )


def converted(text):
    return printer.show(translate(clingo5.read([Source("test.lp", text)])))


def by_translation(text):
    program = table.named("dusa").read([Source("test.dusa", converted(text))])
    view = View(program)
    return Counter(
        _model(map(show_term, view.shown(solution)), view.costs(solution).items())
        for solution in islice(solve(lower(program)), MOST)
    )
