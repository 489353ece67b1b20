"""The search for a model of one program that has no counterpart in another."""

from collections.abc import Iterator, Mapping
from functools import cached_property

from fclp.crosscheck.models import Model, levels
from fclp.crosscheck.proof.formulas import Formulas, Terms
from fclp.crosscheck.proof.search import Search, Steps, Truth, fixed
from fclp.ground.syntax import Rule
from fclp.solver.cdcl.formula import FALSE, TRUE

Origin = Rule | int | str | list[int]
"""A rule, an atom that needs a reason, a statement in words, or the atoms of a loop."""


class Models:
    """The stable models of one program. The solver is made when it is first needed."""

    def __init__(self, formulas: Formulas) -> None:
        self.formulas = formulas

    @cached_property
    def search(self) -> Search:
        search, formulas = Search(self.formulas.circuit), self.formulas
        search.require_stable(formulas)
        costly = (literal for terms in formulas.costs.values() for literal, _ in terms)
        for literal in (*formulas.shown.values(), *costly):
            search.encode(literal)
        return search

    def read(self, truth: Truth) -> Model:
        shown, costs = self.formulas.shown, self.formulas.costs
        sums = {p: sum([w for x, w in terms if truth(x)]) for p, terms in costs.items()}
        return Model(frozenset([name for name, x in shown.items() if truth(x)]), levels(sums))

    def find(self, model: Model, assumed: list[int]) -> Steps[Truth | None]:
        """A stable model with these shown atoms and costs, in which the literals hold."""
        formulas, search = self.formulas, self.search
        if not model.atoms <= formulas.shown.keys():
            return None
        assumed = assumed + [x ^ (name not in model.atoms) for name, x in formulas.shown.items()]
        # The shown atoms mostly fix the costs, and then no sum need be encoded.
        truth = yield from search.solve(assumed)
        if truth is None or self.read(truth) == model:
            return truth
        wanted = {priority: [(TRUE, total)] for priority, total in model.costs.items()}
        assumed += [unequal ^ 1 for _, unequal in _other_costs(formulas, wanted)]
        return (yield from search.solve(assumed))


class Inclusion:
    """Whether each model of `own` has one of `other` with the same matched atoms and costs."""

    def __init__(self, own: Formulas, other: Formulas, matching: Mapping[int, int]) -> None:
        """The matching gives an atom of `own` for each matched atom of `other`."""
        self._own, self._other, self._matching = Models(own), Models(other), matching
        self.open = self._failures(other)
        """The ways in which the counterpart may fail, without those that are refuted so far."""
        self.unmatched = len(self.open)

    def counter_model(self) -> Steps[Model | None]:
        truth = yield from self._refine() if self._other.formulas.roles.free else self._refute()
        return self._own.read(truth) if truth else None

    def is_lacking(self, model: Model) -> Steps[bool]:
        """Whether the other program lacks the model, whatever its hidden atoms are."""
        return (yield from self._other.find(model, [])) is None

    def _refute(self) -> Steps[Truth | None]:
        """The matched atoms fix the counterpart, so each way to fail is one question."""
        if not self.open:
            return None
        search, circuit = self._own.search, self._own.formulas.circuit
        search.require_definitions(self._other.formulas)
        for failure in list(self.open):
            if truth := (yield from search.solve(circuit.conjuncts(failure))):
                return truth
            del self.open[failure]
            yield
        return None

    def _refine(self) -> Steps[Truth | None]:
        """Find a model and its counterpart, and exclude all that the same free atoms serve."""
        search, other = self._own.search, self._other.formulas
        matched = {atom: other.values[atom] for atom in self._matching}
        while truth := (yield from search.solve()):
            same = fixed(matched.values(), truth)
            if not (answer := (yield from self._other.find(self._own.read(truth), same))):
                return truth
            free = {a: TRUE if answer(other.values[a]) else FALSE for a in other.roles.free}
            served = Formulas(other.circuit, other.program, other.roles, matched | free)
            search.require_definitions(served)
            search.require([other.circuit.any_of(self._failures(served))])
            yield
        self.open.clear()
        return None

    def _failures(self, other: Formulas) -> dict[int, Origin]:
        """Formulas of which one can hold just when `other` has no counterpart of a stable model."""
        own = self._own.formulas
        found: dict[int, Origin] = {
            formula ^ 1: origin
            for formula, origin in other.conditions.items()
            if formula not in own.conditions
        }
        for name in own.shown | other.shown:
            one, two = own.shown.get(name, FALSE), other.shown.get(name, FALSE)
            if one != two:
                found.setdefault(own.circuit.differ(one, two), f"when {name} is shown")
        for priority, unequal in _other_costs(other, own.costs):
            found.setdefault(unequal, f"the costs at priority {priority}")
        for loop in other.program.loops:
            if not other.roles.recursive.issuperset(loop):
                found.setdefault(self._unfounded(other, loop), loop)
        found.pop(FALSE, None)
        return found

    def _unfounded(self, other: Formulas, loop: list[int]) -> int:
        """Whether the counterpart has an unfounded set in the loop.

        The model itself has none. So if the set holds matched atoms, taking those out breaks a rule
        of its own reduct, which cannot be one that the other reduct has too.
        """
        own, circuit = self._own.formulas, other.circuit
        removed = other.removals(loop)
        reduct = other.reduct(removed)
        shared = {self._matching[a]: x for a, x in removed.items() if a in self._matching}
        broken = circuit.all_of(own.reduct(shared) - reduct) ^ 1
        if len(shared) < len(removed):
            broken = circuit.any_of((broken, own.shrinks(shared) ^ 1))
        return circuit.all_of([broken, other.shrinks(removed), *reduct])


def _other_costs(formulas: Formulas, costs: Mapping[int, Terms]) -> Iterator[tuple[int, int]]:
    """For each priority, whether the sums differ. The terms that both have cancel."""
    circuit = formulas.circuit
    for priority in sorted({*formulas.costs, *costs}):
        terms = formulas.costs.get(priority, []) + [(x, -w) for x, w in costs.get(priority, ())]
        yield priority, circuit.any_of((circuit.at_least(terms, 1), circuit.at_least(terms, 0) ^ 1))


def twin(formulas: Formulas, matched: Mapping[int, int]) -> Steps[Model | None]:
    """A stable model that shares its matched atoms with another, if there is one."""
    circuit, free = formulas.circuit, formulas.roles.free
    if not free:
        return None
    models, copy = Models(formulas), Formulas(circuit, formulas.program, formulas.roles, matched)
    models.search.require_stable(copy)
    apart = circuit.any_of(circuit.differ(formulas.values[a], copy.values[a]) for a in free)
    truth = yield from models.search.solve([apart])
    return models.read(truth) if truth else None
