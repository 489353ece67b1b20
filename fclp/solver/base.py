"""The facts that every solution holds. They are derived once, and every strategy starts there."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from fclp.choice.core import EITHER, FORBIDDEN, Core
from fclp.limits import Deadline
from fclp.solver.deduction import Deduction
from fclp.solver.effort import SLICE
from fclp.solver.plans import shorten
from fclp.solver.strata import Stage, Strata
from fclp.solver.tables import Table

if TYPE_CHECKING:
    from fclp.solver.aggregates import Open


class Base:
    def __init__(self, core: Core, deadline: Deadline) -> None:
        core = shorten(core)
        self.strata = Strata(core)
        self.aggregates: list[Open] = []
        """Those whose members search decides. Only the learning strategy can solve them."""
        if self.strata.has_open_aggregates:
            from fclp.solver.aggregates import with_requests

            core, self.aggregates = with_requests(core, self.strata.is_open)
            defined = {o.name: (o.request, *o.node.relations) for o in self.aggregates}
            self.strata = Strata(core, defined)
        self.core, self.deadline = core, deadline
        defined_by_rules = dict.fromkeys(rule.conclusion.name for rule in core.rules)
        self.disjunctions = [name for name in defined_by_rules if name.startswith(EITHER)]
        """The predicates for their bodies. These too need the learning strategy."""
        self.tables = {name: Table(name, valued) for name, (_, valued) in core.signatures.items()}
        self.size = sum(map(len, core.facts.values()))
        """How many facts there are."""
        self.consistent = all(self.tables[name].fill(rows) for name, rows in core.facts.items())
        heads = (rule.conclusion.name for rule in self.strata.rest.rules)
        self.uncertain = [name for name in dict.fromkeys(heads) if name != FORBIDDEN]
        """The predicates whose facts can differ between solutions."""
        self.uncertain += (aggregate.name for aggregate in self.aggregates)

    def steps(self) -> Iterator[None]:
        """Derive the facts, with a pause after each slice of work. There may be no end."""
        for stage in self.strata.certain:
            if self.consistent:
                yield from self._run(stage)

    def _run(self, stage: Stage) -> Iterator[None]:
        deduction = Deduction(stage, self.strata, self.tables, self.tables, self.deadline)
        conflict, size = deduction.start(), self.size
        while deduction.done < len(deduction.trail) and not conflict:
            deduction.check()
            conflict = deduction.propagate(SLICE)
            self.size = size + len(deduction.trail)
            yield
        self.consistent = not conflict
        deduction.trail.clear()
        for rule in stage.rules:
            # A later stage may add the predicate's defaults, and must not trigger this one's rules.
            table = self.tables[rule.conclusion.name]
            table.handler, table.watch = None, {}

    def certain(self) -> dict[str, Table]:
        uncertain = set(self.uncertain)
        return {name: t for name, t in self.tables.items() if t.rows and name not in uncertain}
