"""A ground program that can be asked about one model: each shown name has an atom of its own."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import replace

from fclp.asp.symbols import LARGEST, show_term
from fclp.clingo import client
from fclp.crosscheck.models import Model, Models, Scope, levels
from fclp.engines.clingo_workarounds import guarded
from fclp.formats import aspif
from fclp.ground import rewrite
from fclp.ground import syntax as ground
from fclp.ground.syntax import Output, Rule
from fclp.limits import Deadline

OPTIONS = client.Options(notes=False)


class Membership:
    """A program whose externals, assumptions, edges and output conditions have become rules."""

    def __init__(self, program: ground.Program, scope: Scope) -> None:
        self.fresh, own = rewrite.fresh_atoms(program), len(program.rules)
        self.program = program = rewrite.settle_externals(program, keep=False)
        self.rules = list(program.rules)
        """The program's own rules come first, and then the added ones."""
        self.purposes: dict[int, str] = {}
        """What an added rule asks for, by its position."""
        for number in range(own, len(self.rules)):
            self.purposes[number] = "an external atom is set to true"
        for literal in program.assumptions:
            self._add(Rule((), (-literal,)), f"the assumption {literal}")
        rules, safe = rewrite.acyclicity(program.edges, self.fresh)
        self.rules += rules
        for atom in safe.values():
            self._add(Rule((), (-atom,)), "the edges must form no cycle")
        conditions: dict[str, list[ground.Literals]] = {}
        for term, condition in program.outputs:
            if term in scope:
                conditions.setdefault(show_term(term), []).append(condition)
        self.shown: dict[str, int] = {}
        taken: set[int] = set()
        for name, ways in conditions.items():
            match ways:
                case [(atom,)] if atom > 0 and atom not in taken:
                    taken.add(atom)
                case _:
                    atom = next(self.fresh)
                    for condition in ways:
                        self._add(Rule((atom,), condition), f"{name} must be shown too")
            self.shown[name] = atom

    def _add(self, rule: Rule, purpose: str) -> None:
        self.purposes[len(self.rules)] = purpose
        self.rules.append(rule)

    def literals(self, model: Model) -> list[int]:
        """The literals that make the program show the model's atoms and no others."""
        return [atom if name in model.atoms else -atom for name, atom in self.shown.items()]

    def distinct(self, seed: int | None, deadline: Deadline, given: Sequence[int] = ()) -> Models:
        """The models. Those that differ in neither shown nor minimized atoms come once."""
        costly = {abs(x) for statement in self.program.minimize for x in statement.literals}
        outputs = [o for o in self.program.outputs if show_term(o.term) in self.shown]
        # With nothing to project on, clingo would take every atom.
        projection = [*sorted({*self.shown.values(), *costly}), next(self.fresh)]
        rules, tuning = guarded([*self.rules, *(Rule((), (-x,)) for x in given)], self.fresh)
        program = ground.Program(rules, self.program.minimize, outputs, projection)
        models = 0 if seed is None else 1
        options = replace(OPTIONS, project=True, seed=seed, models=models, tuning=tuning)
        with client.solve_aspif("".join(aspif.write(program)), deadline, options) as job:
            for model in job:
                yield model.atoms, model.costs

    def verify(self, models: Sequence[Model], deadline: Deadline) -> Generator[bool, None, None]:
        """Whether the program has each of the models."""
        most = sum(abs(w) for statement in self.program.minimize for w in statement.weights)
        if 2 * most >= LARGEST:  # A bound is a cost plus the negative weights.
            yield from (self._has_among_costs(model, deadline) for model in models)
            return
        safe, tuning = guarded(self.rules, self.fresh)
        rules = list(safe)
        priorities = {statement.priority for statement in self.program.minimize}
        possible = [
            model.atoms <= self.shown.keys()
            and model.costs.keys() <= priorities
            and all(abs(cost) <= most for cost in model.costs.values())
            for model in models
        ]
        questions = [
            [*self.literals(model), *self._costing(model, priorities, rules)]
            for model, known in zip(models, possible, strict=True)
            if known
        ]
        # Every assumed atom must occur in the program, or clingo would not hold it false.
        outputs = [Output(atom, (atom,)) for atom in self.shown.values()]
        # The writer would renumber large atoms in the rules alone, so renumber the questions too.
        asked = [literal for question in questions for literal in question]
        dense = rewrite.densely_numbered(ground.Program(rules, outputs=outputs, assumptions=asked))
        new = dict(zip(asked, dense.assumptions, strict=True))
        questions = [[new[literal] for literal in question] for question in questions]
        text = "".join(aspif.write(replace(dense, assumptions=())))
        with client.satisfiable(text, questions, deadline, replace(OPTIONS, tuning=tuning)) as job:
            for known in possible:
                yield known and next(job)

    def _has_among_costs(self, model: Model, deadline: Deadline) -> bool:
        """For sums that no weight rule can hold, list the costs that go with the model's atoms."""
        if not model.atoms <= self.shown.keys():
            return False
        with closing(self.distinct(None, deadline, self.literals(model))) as found:
            return any(levels(costs) == model.costs for _, costs in found)

    def _costing(self, model: Model, priorities: set[int], rules: list[Rule]) -> Iterator[int]:
        """Add weight rules to `rules`, and yield literals that fix the costs at the model's."""
        for priority in priorities:
            pairs = [
                pair
                for statement in self.program.minimize
                if statement.priority == priority
                for pair in zip(statement.literals, statement.weights, strict=True)
            ]
            body = tuple(x if weight >= 0 else -x for x, weight in pairs)
            weights = tuple(abs(weight) for _, weight in pairs)
            bound = model.costs.get(priority, 0) - sum(w for _, w in pairs if w < 0)
            for excess, sign in ((0, 1), (1, -1)):
                if excess and bound == sum(weights):
                    continue  # No model costs more.
                rules.append(Rule((next(self.fresh),), body, False, weights, bound + excess))
                yield sign * rules[-1].head[0]
