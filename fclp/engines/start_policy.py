"""When clingo joins a search that the native solver may also do."""

from math import inf
from time import monotonic

from fclp.choice import syntax as fc
from fclp.pipeline import routes
from fclp.program import Program
from fclp.solver.effort import Statistics

PATIENCE = 0.1
"""The seconds that the native solver may backtrack before clingo is started."""
LONG = 2.0
"""The seconds that the native solver has alone with Datalog, even if it never backtracks."""
HEAD_START = 0.3
"""The seconds that clingo has alone with a program that the native solver needs translated."""
SMALL = 300
"""A ground program of so many rules is translated sooner than clingo starts."""


class StartPolicy:
    def __init__(self, program: Program, statistics: Statistics) -> None:
        self._program, self._statistics = program, statistics
        self._began = self._last_without_conflict = monotonic()
        self._head_start = HEAD_START
        self._latest_start = None if routes.is_datalog(program) else inf

    def clingo_goes_first(self) -> bool:
        program = self._program
        if isinstance(program.representation, fc.Program) or routes.is_datalog(program):
            return False
        return bool(routes.rules_of(program)) or len(routes.to_ground(program).rules) > SMALL

    def clingo_stays_alone(self, is_loading: bool) -> bool:
        """clasp gets the time to load a ground program, and twice that to simplify and solve it."""
        waited = monotonic() - self._began
        if is_loading and routes.ground_of(self._program):
            self._head_start = max(HEAD_START, 3 * waited)
        return waited < self._head_start

    def clingo_is_due(self) -> bool:
        """Ask this after each step of the native solver. Its first step loads the facts."""
        now = monotonic()
        if self._latest_start is None:
            # Facts that were slow to load would be slower still to hand to clingo.
            self._latest_start = now + max(LONG, 2 * (now - self._last_without_conflict))
        if not self._statistics.conflicts:
            self._last_without_conflict = now
        due = min(self._last_without_conflict + PATIENCE, self._latest_start)
        return now >= due or self._statistics.strategy == "learning"
