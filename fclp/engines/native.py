"""The native solver as an engine: a mode becomes one goal, or two in a row."""

from collections.abc import Callable, Generator, Iterator
from functools import partial

from fclp.choice import syntax as fc
from fclp.choice.core import COST, Core, Database
from fclp.choice.lowering import lower
from fclp.choice.view import View
from fclp.engines.estimates import database_of, fact_terms
from fclp.engines.modes import Answer, Mode, Optimality, projected_on
from fclp.engines.shown import Shown
from fclp.limits import NEVER, Deadline
from fclp.solver import search
from fclp.solver.effort import Statistics
from fclp.solver.goals import Consequences, Goal, Improve, Project, Showing, cheaper

LEVELS_BUDGET = 100_000
"""Of a grounding with more facts and rules, the priorities are listed only as they are met."""


class Native:
    """The `Engine` over `steps`. It works in the caller's thread, and only while it is polled."""

    name = "native"

    def __init__(self, steps: Generator[Answer | None, None, None]) -> None:
        self._steps, self.finished = steps, False

    def poll(self) -> Answer | None:
        for step in self._steps:
            return step
        self.finished = True
        return None

    def close(self) -> None:
        self._steps.close()


def steps(
    program: fc.Program,
    view: View,
    mode: Mode,
    as_atoms: bool,
    deadline: Deadline,
    statistics: Statistics,
) -> Generator[Answer | None, None, None]:
    """The answers, with None after each slice of work."""
    if view.souffle:
        from fclp.overflow import wrapping

        program = wrapping.watched(program)
    core = lower(program)
    priced = view.optimises and mode.opt_mode != "ignore"
    levels = _computed_levels(program, core, deadline) if priced else {}

    def solve(goal: Goal) -> Iterator[Database | None]:
        for found in search.steps(core, deadline, goal, mode.seed, statistics):
            if found is not None and view.souffle:
                wrapping.refuse(program, found)
            yield found

    yield from in_mode(solve, view, mode, as_atoms, levels)


def in_mode(
    solve: Callable[[Goal], Iterator[Database | None]],
    view: View,
    mode: Mode,
    as_atoms: bool,
    levels: dict[int, int],
) -> Iterator[Answer | None]:
    """`solve` gives the solutions that a goal accepts. Every answer has a sum at the `levels`."""
    priced = view.optimises and mode.opt_mode != "ignore"

    def run(goal: Goal, optimality: Optimality) -> Iterator[Answer | None]:
        for found in solve(goal):
            if found is None:
                yield None
                continue
            costs = levels | view.costs(found) if priced else None
            if not isinstance(goal, Consequences):
                yield Answer(optimality, costs, Shown(view, found) if as_atoms else (), found)
            elif as_atoms:
                yield Answer(optimality, costs, list(goal.estimate or ()), None)
            else:
                yield Answer(optimality, costs, (), database_of(goal.estimate or ()))

    optimality, bound = Optimality.PLAIN, None
    if priced and mode.improves:
        best = Improve()
        yield from run(best, Optimality.IMPROVING)
        if best.bound is None or not mode.goes_on:
            return
        optimality, bound = Optimality.OPTIMAL, best.bound
    goal = Goal(bound)
    if mode.enum_mode:
        goal = Consequences(
            view.atoms if as_atoms else fact_terms, mode.enum_mode == "brave", bound
        )
    elif mode.project and (view.projects or view.selects):
        goal = Project(partial(view.atoms, purpose=projected_on(view)), bound)
    yield from run(goal, optimality)


def _computed_levels(program: fc.Program, core: Core, deadline: Deadline) -> dict[int, int]:
    """As in clingo, every answer has a sum at each priority of the grounding, if only 0."""
    costs = (node for node in program.statements if isinstance(node, fc.Cost))
    if all(isinstance(cost.priority, int) for cost in costs):
        return {}
    from fclp.solver.grounder import ground

    if (grounding := ground(core, deadline, LEVELS_BUDGET)) is None:
        return {}
    rows = [*grounding.certain.get(COST, ()), *(r for name, r in grounding.atoms if name == COST)]
    return {p: 0 for weight, p, _ in rows if isinstance(weight, int) and isinstance(p, int)}


def showing(program: fc.Program, view: View, answer: Answer) -> Iterator[Database]:
    """The solutions that an answer without facts may stand for."""
    atoms, costs = set(answer.atoms), answer.costs
    goal = Showing(view.atoms, atoms.__contains__, len(atoms), costs)
    for found in search.solve(lower(program), NEVER, goal):
        if costs is None or not cheaper(view.costs(found), costs):
            yield found
