"""Conflict-driven search: first-UIP learning, activity, restarts, and deletion of nogoods."""

from collections.abc import Iterable, Iterator, Sequence
from heapq import heapify, heappop, heappush
from typing import Protocol

from fclp.solver.cdcl.assignment import Assignment
from fclp.solver.effort import SLICE, Statistics

_DECAY = 0.95
_RESTART_UNIT = 64
_FIRST_CAPACITY = 2000
_GLUE = 3
"""A learnt nogood over at most this many decision levels is kept for good."""


class Propagator(Protocol):
    """A constraint that is not held as nogoods. It runs when unit propagation has ended."""

    def propagate(self) -> list[int] | None:
        """Assign what follows. Returns a violated nogood, if there is one."""

    def undo(self) -> None:
        """Catch up with a backjump, which has shortened the trail."""


class Search:
    def __init__(self, assignment: Assignment, statistics: Statistics) -> None:
        self.assignment = assignment
        self.propagators: list[Propagator] = []
        self.conflicts = 0
        """Its own. The statistics also count those of other strategies."""
        count = len(assignment.level)
        self.phase = [2 * variable + 1 for variable in range(count)]
        """Each variable's literal to try first: the one that it had last."""
        self._statistics = statistics
        self._activity = [0.0] * count
        self._increment = 1.0
        self._heap: list[tuple[float, int]] = []
        self._queued = [0] * count
        self._seen = [0] * count
        self._learnt: list[tuple[int, list[int]]] = []
        self._capacity = _FIRST_CAPACITY
        self._units: list[int] = []
        self._floor = 0
        """Up to this level, decisions record which models have been listed, and must stand."""
        self._given = len(assignment.trail)
        self._work = 0

    def prefer(self, literals: list[int]) -> None:
        """Try these first, in this order, until conflicts say otherwise."""
        for position, literal in enumerate(reversed(literals), 1):
            self._activity[literal >> 1] = position / len(literals) / 1000
            self.phase[literal >> 1] = literal

    def steps(self) -> Iterator[bool]:
        """True at each model, which the caller must then exclude. False after a slice of work."""
        assignment, statistics = self.assignment, self._statistics
        self._requeue()
        restarts, left = 1, _RESTART_UNIT
        while not assignment.contradicted:
            if (conflict := self._propagate()) is not None:
                left -= 1
                self.reject(conflict)
            elif left <= 0:
                restarts += 1
                statistics.restarts += 1
                left = _RESTART_UNIT * _luby(restarts)
                self._cancel(self._floor)
                self._tidy()
            elif len(assignment.trail) == len(assignment.level):
                yield True
            else:
                statistics.choices += 1
                self._decide()
            if self._work >= SLICE:
                self._work = 0
                yield False

    def move_on(self) -> None:
        """Exclude the model by taking the other branch of the last decision. Nothing is stored."""
        self._flip(len(self.assignment.starts))

    def forbid(self, literals: Iterable[int]) -> None:
        """Exclude models with a nogood. Not to be mixed with `move_on`."""
        self._cancel(0)
        self.assignment.forbid(literals)

    def reject(self, nogood: list[int]) -> None:
        """Learn from a nogood that the assignment violates."""
        self.conflicts += 1
        self._statistics.conflicts += 1
        self._resolve(nogood)

    def path(self) -> list[int]:
        """The literals that mark out the part of an enumeration that is being searched."""
        assignment = self.assignment
        end = [*assignment.starts, len(assignment.trail)][self._floor]
        return [x for x in assignment.trail[self._given : end] if assignment.reason[x >> 1] is None]

    def follow(self, truth: Sequence[int]) -> None:
        """Go straight to a model that has the literals of the path."""
        self._cancel(self._floor)
        self.phase[:] = [literal + truth[literal + 1] for literal in range(0, len(truth), 2)]

    def _propagate(self) -> list[int] | None:
        assignment, trail = self.assignment, self.assignment.trail
        before = assignment.done
        while (conflict := assignment.propagate()) is None:
            for propagator in self.propagators:
                conflict = propagator.propagate()
                if conflict is not None or assignment.done < len(trail):
                    break
            if conflict is not None or assignment.done == len(trail):
                break
        self._work += len(trail) - before + 2
        return conflict

    def _decide(self) -> None:
        assignment, truth = self.assignment, self.assignment.truth
        while True:
            _, variable = heappop(self._heap)
            self._queued[variable] = 0
            if not (truth[2 * variable] or truth[2 * variable + 1]):
                assignment.starts.append(len(assignment.trail))
                assignment.assign(self.phase[variable], None)
                return

    def _cancel(self, level: int) -> None:
        assignment = self.assignment
        if level >= len(assignment.starts):
            return
        size = assignment.starts[level]
        truth, phase, queued = assignment.truth, self.phase, self._queued
        heap, activity = self._heap, self._activity
        for literal in assignment.trail[size:]:
            truth[literal] = 0
            variable = literal >> 1
            phase[variable] = literal
            if not queued[variable]:
                queued[variable] = 1
                heappush(heap, (-activity[variable], variable))
        del assignment.trail[size:], assignment.starts[level:]
        assignment.done = min(assignment.done, size)
        for propagator in self.propagators:
            propagator.undo()
        if len(heap) > 3 * len(queued) + 1000:
            self._requeue()

    def _flip(self, level: int) -> None:
        """Negate this level's decision, under which no model is left."""
        assignment, truth = self.assignment, self.assignment.truth
        while level:
            decision = assignment.trail[assignment.starts[level - 1]]
            level = self._floor = level - 1
            self._cancel(level)
            assignment.assign(decision ^ 1, None)
            if not any(truth[unit ^ 1] for unit in self._units):
                for unit in self._units:
                    if not truth[unit]:
                        assignment.assign(unit, None)
                return
        assignment.contradicted = True

    def _resolve(self, conflict: list[int]) -> None:
        assignment, level = self.assignment, self.assignment.level
        top = max([level[literal >> 1] for literal in conflict], default=0)
        if top <= self._floor:
            self._flip(top)
            return
        self._cancel(top)
        nogood = self._analyse(conflict)
        if len(nogood) == 1:
            self._cancel(self._floor)
            if self._floor:
                self._units.append(nogood[0] ^ 1)
        else:
            levels = [level[literal >> 1] for literal in nogood]
            second = levels.index(jump := max(levels[1:]), 1)
            nogood[1], nogood[second] = nogood[second], nogood[1]
            self._cancel(max(jump, self._floor))
            assignment.attach(nogood)
            if (glue := len(set(levels))) > _GLUE:
                self._learnt.append((glue, nogood))
        assignment.assign(nogood[0] ^ 1, nogood)
        self._increment /= _DECAY
        if self._increment > 1e90:
            self._activity[:] = [activity * 1e-90 for activity in self._activity]
            self._increment *= 1e-90
            self._requeue()

    def _analyse(self, conflict: list[int]) -> list[int]:
        """Resolve up to the first unique implication point, which comes first in the result."""
        assignment = self.assignment
        level, reasons, trail = assignment.level, assignment.reason, assignment.trail
        seen, activity, queued = self._seen, self._activity, self._queued
        depth, increment = len(assignment.starts), self._increment
        earlier: list[int] = []
        touched: list[int] = []
        pending, position = 0, len(trail)
        literals: Iterable[int] = conflict
        while True:
            for literal in literals:
                variable = literal >> 1
                if not seen[variable] and level[variable]:
                    seen[variable] = 1
                    touched.append(variable)
                    activity[variable] += increment
                    queued[variable] = 0  # It is queued afresh when it is unassigned.
                    if level[variable] == depth:
                        pending += 1
                    else:
                        earlier.append(literal)
            position -= 1
            while not seen[trail[position] >> 1]:
                position -= 1
            pending -= 1
            if not pending:
                break
            reason = reasons[trail[position] >> 1]
            assert reason is not None
            literals = (reason,) if isinstance(reason, int) else reason
        nogood = [trail[position]]
        for literal in earlier:
            # A literal that the others imply adds nothing.
            reason = reasons[literal >> 1]
            if reason is None:
                nogood.append(literal)
                continue
            for other in (reason,) if isinstance(reason, int) else reason:
                if not seen[other >> 1] and level[other >> 1]:
                    nogood.append(literal)
                    break
        for variable in touched:
            seen[variable] = 0
        self._work += 2 * len(touched) + 20
        return nogood

    def _requeue(self) -> None:
        self._heap[:] = [(-activity, variable) for variable, activity in enumerate(self._activity)]
        heapify(self._heap)
        self._queued[:] = [1] * len(self._queued)

    def _tidy(self) -> None:
        """Forget the worse half of the learnt nogoods. An assignment keeps its own reason."""
        if len(self._learnt) < self._capacity:
            return
        self._capacity += 300
        self._learnt.sort(key=lambda entry: (entry[0], len(entry[1])))
        dropped = [nogood for _, nogood in self._learnt[len(self._learnt) // 2 :]]
        del self._learnt[len(self._learnt) // 2 :]
        gone, watches = set(map(id, dropped)), self.assignment.watches
        for literal in {literal for nogood in dropped for literal in nogood[:2]}:
            watches[literal] = [nogood for nogood in watches[literal] if id(nogood) not in gone]


def _luby(index: int) -> int:
    """The restart sequence of Luby, Sinclair and Zuckerman.

    >>> [_luby(index) for index in range(1, 11)]
    [1, 1, 2, 1, 1, 2, 4, 1, 1, 2]
    """
    while index & (index + 1):
        index -= (1 << (index.bit_length() - 1)) - 1
    return (index + 1) // 2
