"""CaDiCaL under our literals and nogoods, a slice at a time."""

from collections.abc import Iterable, Sequence
from operator import not_
from threading import Thread

from pysat.solvers import Cadical195

from fclp.solver.cdcl.formula import FALSE, TRUE
from fclp.solver.effort import Statistics

FIRST_SLICE = 500
"""The conflicts after which the solver first pauses. It cannot be interrupted in between."""
_LONGEST_SLICE = 2 * 10**9
"""Divided by the number of clauses, this gives the conflicts of about a second."""
_OPTIONS = {"stabilizeint": 100}
"""Each slice starts in the focused mode, which must end early for the stable one to get a turn."""


class Cadical:
    def __init__(self, variables: int, preferred: Sequence[int], statistics: Statistics) -> None:
        """It tries the preferred literals first, and otherwise the negative ones."""
        self._solver = Cadical195()
        self._solver.configure(_OPTIONS)
        self._statistics = statistics
        self._counted = {"conflicts": 0, "decisions": 0, "restarts": 0}
        self._clauses = 0
        self._given = variables
        # CaDiCaL starts with all its variables true, so each stands for the literal to try first.
        self._first = list(range(1, 2 * variables, 2))
        for literal in reversed(preferred):
            self._first[literal >> 1] = literal
        self._opposite = [0] * (2 * variables)
        """For each literal, CaDiCaL's number for its complement."""
        for number, literal in enumerate(self._first, 1):
            self._opposite[literal], self._opposite[literal ^ 1] = -number, number
        self.forbid((FALSE,))

    @property
    def conflicts(self) -> int:
        return self._counted["conflicts"]

    def variable(self) -> int:
        self._first.append(len(self._opposite) + 1)
        self._opposite += len(self._first), -len(self._first)
        return len(self._opposite) - 2

    def forbid(self, nogood: Iterable[int]) -> None:
        self._clauses += 1
        self._solver.add_clause(list(map(self._opposite.__getitem__, nogood)))

    def forbid_all(self, nogoods: Sequence[Sequence[int]]) -> None:
        add, opposite = self._solver.add_clause, self._opposite.__getitem__
        self._clauses += len(nogoods)
        for nogood in nogoods:
            add(list(map(opposite, nogood)))

    def solve(self, assumed: Sequence[int], conflicts: int | None = None) -> bool | None:
        """Whether the nogoods have a solution with these literals. None when the slice is over."""
        longest = _LONGEST_SLICE // (self._clauses + 200_000)
        self._solver.conf_budget(conflicts or max(FIRST_SLICE, min(self.conflicts // 8, longest)))
        assumptions = [-self._opposite[literal] for literal in assumed]
        outcome: list[bool | BaseException | None] = []

        def run() -> None:
            try:
                outcome.append(self._solver.solve_limited(assumptions))
            except BaseException as error:
                outcome.append(error)

        # In the main thread, python-sat would answer Ctrl-C by jumping out of the running solver.
        thread = Thread(target=run, daemon=True)
        thread.start()
        thread.join()
        if isinstance(outcome[0], BaseException):
            raise outcome[0]
        before, self._counted = self._counted, self._solver.accum_stats()
        self._statistics.conflicts += self._counted["conflicts"] - before["conflicts"]
        self._statistics.choices += self._counted["decisions"] - before["decisions"]
        self._statistics.restarts += self._counted["restarts"] - before["restarts"]
        return outcome[0]

    def truth(self, added: bool = False) -> list[int]:
        """After a solution: whether each literal holds, of the first variables or `added` too."""
        first = self._first if added else self._first[: self._given]
        model = self._solver.get_model()[: len(first)]
        model += [1] * (len(first) - len(model))
        positive = [(number > 0) != (x & 1) for number, x in zip(model, first, strict=True)]
        truth: list[int] = [TRUE] * (2 * len(first))
        truth[::2], truth[1::2] = positive, map(not_, positive)
        return truth

    def core(self) -> list[int]:
        """After a failure: assumed literals that no solution has together."""
        core = self._solver.get_core() or ()
        return [self._first[abs(number) - 1] ^ (number < 0) for number in core]
