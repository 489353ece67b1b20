"""The native solver: the forward and the learning strategy, in turns under growing budgets.

Forward search keeps its turn while it makes progress. Its budget counts only the work that it has
had to undo since the last solution, so a program that needs no search is never grounded.
"""

from collections.abc import Generator, Iterator
from itertools import chain
from random import Random
from typing import TYPE_CHECKING

from fclp.choice.core import Core, Database
from fclp.limits import NEVER, Deadline
from fclp.solver.base import Base
from fclp.solver.effort import SLICE, Statistics
from fclp.solver.forward import Forward
from fclp.solver.goals import Goal, Showing
from fclp.solver.plans import is_ground_rule

if TYPE_CHECKING:
    from fclp.solver.cdcl.strategy import Learning

FIRST_BUDGET = 8
"""How many slices of work forward search may waste before the learning strategy gets a turn."""
MOST_RULES = 4_000_000
"""A grounding that grows past this many rules is dropped, and forward search goes on alone."""
_FEW_RULES = 200
_SHARE_GROUNDING, _SHARE_LEARNING = 3, 15
"""How many slices the learning strategy gets for each one that forward search has wasted."""


def solve(
    core: Core,
    deadline: Deadline = NEVER,
    goal: Goal | None = None,
    seed: int | None = None,
    statistics: Statistics | None = None,
) -> Iterator[Database]:
    """The solutions that the goal accepts, by default all. Each comes once, as it is found."""
    return (step for step in steps(core, deadline, goal, seed, statistics) if step is not None)


def steps(
    core: Core,
    deadline: Deadline = NEVER,
    goal: Goal | None = None,
    seed: int | None = None,
    statistics: Statistics | None = None,
) -> Generator[Database | None, None, None]:
    """As `solve`, with None after each slice of work, so that the caller can do other things."""
    goal, statistics = goal or Goal(), statistics or Statistics()
    base = Base(core, deadline)
    yield from base.steps()
    if not base.consistent:
        return
    rng = None if seed is None else Random(str(seed))
    rules = base.strata.rest.rules
    nothing_to_ground = len(rules) > _FEW_RULES and all(map(is_ground_rule, rules))
    # Only the learning strategy can use the atoms that `Showing` asks for to prune its search.
    shows = isinstance(goal, Showing) and not base.strata.may_diverge()
    if nothing_to_ground or shows or base.aggregates or base.disjunctions:
        statistics.strategy = "learning"
        for step in _learning(base, goal, rng, statistics).steps():
            yield step if step is not None and goal.accepts(step) else None
    else:
        yield from _alternate(base, goal, rng, statistics)


def _learning(base: Base, goal: Goal, rng: Random | None, statistics: Statistics) -> "Learning":
    from fclp.solver.cdcl.strategy import Learning

    return Learning(base, goal, rng, statistics)


def _alternate(
    base: Base, goal: Goal, rng: Random | None, statistics: Statistics
) -> Iterator[Database | None]:
    forward = Forward(base, rng, statistics)
    forward_steps, learning, learning_steps = forward.steps(), None, None
    budget, mark, listed = FIRST_BUDGET, 0, 0
    dropped = False
    for step in forward_steps:
        if step is not None and goal.accepts(step):
            listed += 1
            mark = forward.undone
            yield step
            continue
        yield None
        if dropped or forward.undone - mark < budget * SLICE:
            continue
        if learning is None or learning_steps is None:
            learning = _learning(base, goal, rng, statistics)
            learning_steps = learning.steps()
        statistics.strategy = "learning"
        for spent, found in enumerate(learning_steps, 1):
            if found is not None and goal.enumerates:
                # Two strategies cannot share out an enumeration, so this one now does the rest.
                yield from _unlisted(chain([found], learning_steps), forward, listed, goal)
                return
            yield found if found is not None and goal.accepts(found) else None
            if spent >= budget * (_SHARE_LEARNING if learning.is_ground else _SHARE_GROUNDING):
                break
            if dropped := statistics.rules > MOST_RULES and not learning.is_ground:
                learning_steps.close()
                break
        else:
            return
        statistics.strategy = "forward"
        budget, mark = budget + budget // 2, forward.undone


def _unlisted(
    found: Iterator[Database | None], forward: Forward, listed: int, goal: Goal
) -> Iterator[Database | None]:
    """Leave out the `listed` solutions that forward search has given."""
    for step in found:
        if step is not None and listed and forward.has_passed(step):
            step, listed = None, listed - 1
        yield step if step is not None and goal.accepts(step) else None
