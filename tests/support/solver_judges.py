"""What the tests of the native solver share."""

from collections import Counter
from functools import cache
from random import Random

from fclp.choice import checks, definition, parser
from fclp.choice.lowering import lower
from fclp.choice.symbols import expose_calls
from fclp.errors import Source
from fclp.fuzz.choice_programs import random_program
from fclp.limits import NEVER
from fclp.solver import handover
from fclp.solver.base import Base
from fclp.solver.cdcl import search as conflicts
from fclp.solver.sat import cadical, loops, optimisation, sums


def core_of(text):
    program = parser.parse(Source("test.dusa", text))
    checks.check(program)
    return lower(program)


def derived(core):
    base = Base(core, NEVER)
    list(base.steps())
    return base


def frozen(database):
    facts = [(name, row) for name, rows in database.items() for row in rows if "$part" not in name]
    assert len(facts) == len(set(facts))
    return frozenset(facts)


def counted(databases):
    return Counter(frozen(database) for database in databases if database is not None)


@cache
def judged(seed, costs=False):
    """A random program, lowered, and its solutions by the definition."""
    program = expose_calls(random_program(Random(seed), costs))
    core = lower(program)
    return program, core, definition.solutions(core)


CORES = {
    "CaDiCaL": [(handover, "LARGE", -1), (cadical, "FIRST_SLICE", 1)],
    "CaDiCaL with adders, acyclicity and bounds": [
        (handover, "LARGE", -1),
        (handover, "PATIENCE", 0),
        (conflicts, "SLICE", 1),
        (sums, "MOST_NODES", 0),
        (loops, "FAILURES", 1),
        (optimisation, "HEAD_START", -(10**9)),
    ],
    "CaDiCaL at each conflict": [
        (handover, "PATIENCE", 0),
        (conflicts, "SLICE", 1),
        (optimisation, "HEAD_START", 0),
    ],
}
"""Settings under which small programs take the ways that hard ones do."""


def use_core(name, monkeypatch):
    for setting in CORES.get(name, ()):
        monkeypatch.setattr(*setting)
