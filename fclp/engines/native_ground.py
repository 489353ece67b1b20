"""The native solver on a ground program, which needs no translation and no grounder."""

from collections.abc import Collection, Generator, Iterable, Iterator
from random import Random

from fclp.asp.symbols import name_to_term
from fclp.choice import syntax as fc
from fclp.choice.core import PROJECTED, SHOWN, Database
from fclp.choice.view import View
from fclp.engines.modes import Answer, Mode
from fclp.engines.native import in_mode
from fclp.engines.spellings import Spellings
from fclp.ground import syntax as ground
from fclp.limits import Deadline
from fclp.solver.cdcl.strategy import search_grounding
from fclp.solver.effort import Statistics
from fclp.solver.goals import Goal
from fclp.terms import Row, Term
from fclp.translate.ground_to_grounding import ALWAYS_SHOWN, grounding


class _Outputs(View):
    """Reads the solutions of `ground_to_grounding`, which have names as text."""

    def __init__(self, program: ground.Program) -> None:
        super().__init__(fc.Program((fc.Header(asp=True),)))
        self.priorities = sorted({cost.priority for cost in program.minimize}, reverse=True)
        self.optimises, self.projects = bool(self.priorities), program.projection is not None
        self._spellings = Spellings(name_to_term)

    def atoms(self, name: str, rows: Iterable[Row], purpose: str = "show") -> Iterator[Term]:
        if purpose == "project":
            return (atom for (atom,) in (rows if name == PROJECTED else ()))
        return map(self._spellings.term, _texts(rows if name in (SHOWN, ALWAYS_SHOWN) else ()))

    def tables(self, database: Database) -> dict[str, Collection[Row]] | None:
        rows = [*database.get(ALWAYS_SHOWN, ()), *database.get(SHOWN, ())]
        return self._spellings.tables(dict.fromkeys(_texts(rows)))


def _texts(rows: Iterable[Row]) -> list[str]:
    return [str(text) for (text,) in rows]


def steps(
    program: ground.Program, mode: Mode, deadline: Deadline, statistics: Statistics
) -> Generator[Answer | None, None, None]:
    """The answers, with None after each slice of work. They have shown atoms, and no facts."""
    made = yield from grounding(program)
    statistics.atoms, statistics.rules = len(made.atoms), len(made.instances)
    statistics.strategy = "learning"

    def solve(goal: Goal) -> Iterator[Database | None]:
        rng = None if mode.seed is None else Random(str(mode.seed))
        for found in search_grounding(made, goal, rng, statistics, deadline):
            yield found if found is not None and goal.accepts(found) else None

    for answer in in_mode(solve, _Outputs(program), mode, True, {}):
        yield answer and answer._replace(database=None)
