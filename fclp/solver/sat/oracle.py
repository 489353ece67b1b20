"""The solutions of a completed program, as CaDiCaL finds them."""

from collections.abc import Generator, Iterator, Sequence

from fclp.solver.cdcl.bound import Objective
from fclp.solver.cdcl.completion import Completion
from fclp.solver.cdcl.minimality import Minimality
from fclp.solver.effort import SLICE, Statistics
from fclp.solver.sat.cadical import Cadical
from fclp.solver.sat.loops import Loops
from fclp.solver.sat.sums import Sums, at_most_one

Truth = list[int]
"""For each literal of the completion, whether it holds."""


class Oracle:
    def __init__(
        self,
        completion: Completion,
        minimality: Minimality,
        preferred: Sequence[int],
        statistics: Statistics,
    ) -> None:
        self._formula, self._minimality = completion.formula, minimality
        self.solver = Cadical(self._formula.variables, preferred, statistics)
        self.sums = Sums(self.solver)
        self._loops = Loops(
            self.solver, completion.literals, completion.bodies, completion.supports
        )
        self._loaded = 0

    def load(self) -> Iterator[None]:
        """Encode the constraints, with a pause after each slice of work."""
        formula, solver = self._formula, self.solver
        yield from self._catch_up()
        for number, group in enumerate(formula.exclusive):
            at_most_one(solver, group)
            if not number % SLICE:
                yield
        units = (nogood[0] for nogood in formula.nogoods if len(nogood) == 1)
        false = set(units) if formula.thresholds else set()
        for head, literals, weights, bound in formula.thresholds:
            # A sum that is forbidden, or required, needs only one direction of its encoding.
            if head ^ 1 in false:
                head, bound = head ^ 1, sum(weights) - bound + 1
                literals = tuple(literal ^ 1 for literal in literals)
            reached = self.sums.of(literals, weights, head not in false).reaches(bound)
            solver.forbid_all(((reached, head ^ 1), (head, reached ^ 1)))
            yield

    def limit(self, objective: Objective) -> None:
        """Exclude the models that cost more than the objective admits."""
        weights = objective.weights
        total = self.sums.of(weights.keys(), weights.values(), exact=False)
        self.solver.forbid((total.reaches(objective.most + 1),))

    def _catch_up(self) -> Iterator[None]:
        nogoods = self._formula.nogoods
        while more := nogoods[self._loaded : self._loaded + 4 * SLICE]:
            self._loaded += len(more)
            self.solver.forbid_all(more)
            yield

    def solve(self, assumed: Sequence[int] = ()) -> Generator[None, None, Truth | None]:
        """A solution with these literals. If there is none, the solver has a core. This pauses."""
        yield from self._catch_up()
        while (outcome := self.solver.solve(assumed)) is not False:
            if outcome and not self._loops.refute(truth := self.solver.truth()):
                if not (nogoods := (yield from self._minimality.refute(truth))):
                    return truth
                self.solver.forbid_all(nogoods)
            yield
        return None
