"""Models of a circuit that have no unfounded set, as CaDiCaL finds them."""

from collections.abc import Callable, Generator, Iterable, Sequence
from typing import TypeAlias, TypeVar

from fclp.crosscheck.proof.circuit import AtLeast, Circuit
from fclp.crosscheck.proof.formulas import Formulas
from fclp.solver.cdcl.formula import TRUE
from fclp.solver.effort import Statistics
from fclp.solver.sat.cadical import Cadical
from fclp.solver.sat.loops import Loops
from fclp.solver.sat.sums import Sums

T = TypeVar("T")
Steps: TypeAlias = Generator[None, None, T]
"""Work that pauses after each slice."""
Truth = Callable[[int], bool]
"""Whether a literal holds, of those that the search was given."""


class Search:
    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._solver = Cadical(1, (), Statistics())
        self._sums = Sums(self._solver)
        self._literals = {0: TRUE}
        """The solver's literal for each node that it has."""
        self._loops: list[Loops] = []
        self._tests: list[_Minimality] = []

    def encode(self, literal: int) -> int:
        """Give the solver the literal's gates, and return its own literal."""
        known, gates, solver = self._literals, self._circuit.gates, self._solver
        waiting = [literal >> 1]
        while waiting:
            if (node := waiting[-1]) in known:
                waiting.pop()
            elif (gate := gates[node]) is None:
                known[node] = solver.variable()
            else:
                inputs = gate.literals if isinstance(gate, AtLeast) else gate
                if missing := [x >> 1 for x in inputs if x >> 1 not in known]:
                    waiting += missing
                    continue
                parts = [known[x >> 1] ^ (x & 1) for x in inputs]
                if isinstance(gate, AtLeast):
                    known[node] = self._sums.of(parts, gate.weights).reaches(gate.bound)
                else:
                    whole = known[node] = solver.variable()
                    solver.forbid_all([(whole ^ 1, *parts), *[(whole, x ^ 1) for x in parts]])
        return known[literal >> 1] ^ (literal & 1)

    def require(self, formulas: Iterable[int]) -> None:
        for formula in formulas:
            if formula & 1 and isinstance(gate := self._circuit.gates[formula >> 1], tuple):
                self._solver.forbid([self.encode(part) for part in gate])
            else:
                self._solver.forbid((self.encode(formula) ^ 1,))

    def require_stable(self, formulas: Formulas) -> None:
        self.require([*formulas.definitions, *formulas.conditions])
        self._require_founded(formulas, formulas.program.loops)
        for literal in formulas.values.values():
            if self._circuit.gates[literal >> 1] is None:
                self.encode(literal)

    def require_definitions(self, formulas: Formulas) -> None:
        """Fix the recursive layers. This excludes no value of any other atom."""
        self.require(formulas.definitions)
        _, layers, recursive = formulas.roles
        self._require_founded(formulas, [layer for layer in layers if layer[0] in recursive])

    def _require_founded(self, formulas: Formulas, loops: Sequence[Sequence[int]]) -> None:
        """`Loops` knows neither sums nor disjunctions, so it gets weaker rules for those.

        A sum counts as a reason from outside the loop, and a disjunction as a choice.
        """
        if not loops:
            return
        atoms = [atom for loop in loops for atom in loop]
        index = {atom: number for number, atom in enumerate(atoms)}
        literals = [self.encode(formulas.values[atom]) for atom in atoms]
        supports: list[list[tuple[int, ...]]] = [[] for _ in atoms]
        bodies: dict[tuple[int, ...], int] = {}
        for loop in loops:
            members, weakened = set(loop), False
            for atom in loop:
                for rule in formulas.program.rules_of[atom]:
                    inside = [index[x] for x in members.intersection(rule.body)]
                    is_sum = rule.weights is not None and bool(inside)
                    weakened |= is_sum or len(rule.head) > 1
                    # One more atom, without rules, stands for the whole body.
                    body = (*(() if is_sum else inside), len(literals))
                    literals.append(self.encode(formulas.body(rule)))
                    supports.append([])
                    supports[index[atom]].append(body)
                    bodies[body] = literals[-1]
            if weakened:
                self._tests.append(_Minimality(formulas, loop, self))
        self._loops.append(Loops(self._solver, literals, bodies, supports))

    def variables(self) -> list[int]:
        return [2 * node for node in self._literals if self._circuit.gates[node] is None]

    def solve(self, assumed: Iterable[int] = ()) -> Steps[Truth | None]:
        """A model in which these literals hold, if there is one."""
        literals = [self.encode(literal) for literal in assumed]
        while (outcome := self._solver.solve(literals)) is not False:
            if outcome and (truth := (yield from self._founded())):
                return truth
            yield
        return None

    def _founded(self) -> Steps[Truth | None]:
        """The solver's model, unless it has an unfounded set, which is then excluded."""
        values, known = self._solver.truth(added=True), self._literals

        def truth(literal: int) -> bool:
            return bool(values[known[literal >> 1] ^ (literal & 1)])

        if any(loops.refute(values) for loops in self._loops):
            return None
        for test in self._tests:
            if (unfounded := (yield from test.refute(truth))) is not None:
                self.require([unfounded ^ 1])
                return None
        return truth


class _Minimality:
    """A second search, for a smaller model of the reduct within one loop."""

    def __init__(self, formulas: Formulas, loop: Sequence[int], outer: Search) -> None:
        self._formulas, self._removed = formulas, formulas.removals(loop)
        self._search = Search(formulas.circuit)
        self._search.require([formulas.unfounded(self._removed)])
        own = set(self._removed.values())
        self._inputs = [x for x in self._search.variables() if x not in own]
        for literal in self._inputs:
            outer.encode(literal)
        for literal in own:
            self._search.encode(literal)

    def refute(self, truth: Truth) -> Steps[int | None]:
        """A formula that holds in this model, and in no stable one."""
        smaller = yield from self._search.solve(fixed(self._inputs, truth))
        if smaller is None:
            return None
        return self._formulas.unfounded({a: TRUE for a, x in self._removed.items() if smaller(x)})


def fixed(literals: Iterable[int], truth: Truth) -> list[int]:
    """Each literal or its complement, whichever holds."""
    return [literal ^ (not truth(literal)) for literal in literals]
