"""Ground, complete and search, a slice at a time."""

from collections.abc import Generator, Iterator
from itertools import compress
from random import Random

from fclp.choice.core import COST, Database, Grounding
from fclp.limits import Deadline
from fclp.solver.base import Base
from fclp.solver.cdcl.bound import Objective
from fclp.solver.cdcl.completion import Completion
from fclp.solver.cdcl.formula import TRUE
from fclp.solver.cdcl.minimality import Minimality, shift
from fclp.solver.cdcl.weights import unroll_loops
from fclp.solver.effort import Statistics
from fclp.solver.goals import Goal
from fclp.solver.grounder import Grounder
from fclp.solver.handover import Handover
from fclp.terms import Row, Term


class Learning:
    def __init__(self, base: Base, goal: Goal, rng: Random | None, statistics: Statistics) -> None:
        self._base, self._goal, self._rng, self._statistics = base, goal, rng, statistics
        self.is_ground = False

    def steps(self) -> Generator[Database | None, None, None]:
        """The solutions that the goal may still want, with None after each slice of work."""
        grounding = yield from self._ground()
        self.is_ground = True
        yield from search_grounding(
            grounding, self._goal, self._rng, self._statistics, self._base.deadline
        )

    def _ground(self) -> Generator[None, None, Grounding]:
        grounder, statistics = Grounder(self._base), self._statistics
        for _ in grounder.steps():
            statistics.atoms, statistics.rules = len(grounder.atoms), len(grounder.found)
            yield
        statistics.atoms, statistics.rules = len(grounder.atoms), len(grounder.found)
        return grounder.result()


def search_grounding(
    grounding: Grounding, goal: Goal, rng: Random | None, statistics: Statistics, deadline: Deadline
) -> Iterator[Database | None]:
    """The solutions that the goal may still want, with None after each slice of work."""
    grounding = yield from unroll_loops(grounding, deadline)
    grounding, cycles = shift(grounding) if grounding.disjunctions else (grounding, [])
    completion = Completion(grounding)
    for _ in completion.steps():
        deadline.check("solving")
        yield None
    rows: dict[str, list[Row]] = {}
    literals: dict[str, list[int]] = {}
    for (name, row), literal in zip(grounding.atoms, completion.literals, strict=True):
        rows.setdefault(name, []).append(row)
        literals.setdefault(name, []).append(literal)
    costs = [(TRUE, row) for row in grounding.certain.get(COST, ())]
    costs += zip(literals.get(COST, ()), rows.get(COST, ()), strict=True)
    counted = [(x, w, p) for x, (w, p, _) in costs if isinstance(w, int) and isinstance(p, int)]
    objective = Objective(counted if goal.improves or goal.bound is not None else ())
    minimality = Minimality(cycles, completion, deadline)
    watched = _watched(goal, grounding, completion)
    for truth in Handover(
        completion, minimality, goal, objective, watched, rng, statistics
    ).models():
        if truth is None:
            deadline.check("solving")
            yield None
        else:
            true = {n: list(compress(rows[n], map(truth.__getitem__, literals[n]))) for n in rows}
            yield {**grounding.certain, **true}


def _watched(goal: Goal, grounding: Grounding, completion: Completion) -> dict[Term, int]:
    """The literal of each atom that the goal speaks of."""
    if (atoms_of := goal.atoms_of) is None:
        return {}
    ways: dict[Term, list[int]] = {}
    for name, certain in grounding.certain.items():
        ways.update((atom, [TRUE]) for atom in atoms_of(name, certain))
    for (name, row), literal in zip(grounding.atoms, completion.literals, strict=True):
        for atom in atoms_of(name, (row,)):
            ways.setdefault(atom, []).append(literal)
    return {atom: completion.any_of(literals) for atom, literals in ways.items()}
