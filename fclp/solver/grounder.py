"""The native grounder: the same joins, with every value on offer taken as possible."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from fclp.choice.core import FORBIDDEN, GIVEN, Core, Grounding, Instance, Signature
from fclp.choice.syntax import FF, TT, Atom, Rule
from fclp.errors import LimitError
from fclp.limits import NEVER, Deadline, Reached
from fclp.limits.watchdog import Overrun
from fclp.solver.base import Base
from fclp.solver.effort import SLICE
from fclp.solver.joins import Code, tuple_of
from fclp.solver.tables import Table
from fclp.solver.triggers import Triggers
from fclp.terms import Row

if TYPE_CHECKING:
    from fclp.solver.thresholds import Definitions

_Found = tuple[tuple[int, ...], tuple[int, ...], bool]
_FALSE = Instance((), (), False)


def ground(core: Core, deadline: Deadline = NEVER, budget: int | None = None) -> Grounding | None:
    """The grounding, or None when it has more facts and rules than the budget."""
    base = Base(core, deadline)
    for _ in base.steps():
        if budget is not None and base.size > budget:
            return None
    if not base.consistent:
        return Grounding(core.signatures, {}, (), (_FALSE,))
    grounder = Grounder(base)
    for _ in grounder.steps():
        if budget is not None and base.size + len(grounder.atoms) + len(grounder.found) > budget:
            return None
    return grounder.result()


class _Numbers(dict[Row, int]):
    """Numbers a predicate's atoms as they are first concluded, which also queues them."""

    def __init__(self, name: str, atoms: list[tuple[str, Row]]) -> None:
        self._name, self._atoms = name, atoms

    def __missing__(self, row: Row) -> int:
        number = self[row] = len(self._atoms)
        self._atoms.append((self._name, row))
        return number


class Grounder:
    """Lists rule instances. Its tables map each possible fact, once processed, to its number."""

    breathe = "yield None"

    def __init__(self, base: Base) -> None:
        self.atoms: list[tuple[str, Row]] = []
        self.found: dict[_Found, None] = {}
        self._base, self._checked = base, 0
        self._signatures = dict(base.core.signatures)
        self._definitions: Definitions | None = None
        self._grows = base.strata.rest.grows
        self._tables = {name: Table(name, functional=False) for name in base.uncertain}
        self._numbers = {name: _Numbers(name, self.atoms) for name in base.uncertain}
        for name in base.uncertain:
            for row in base.tables[name].rows:
                self.found[(self._numbers[name][row],), (), False] = None

    def steps(self) -> Iterator[None]:
        """Ground, with a pause after each slice of work. There may be no end."""
        instances = self._instances()
        try:
            yield from self._collect(instances)
        except (LimitError, Overrun) as error:
            raise self._blamed(error, instances) from None

    def _blamed(self, error: LimitError | Overrun, instances: Any) -> BaseException:
        from fclp.solver import diagnostics

        if not isinstance(error, Reached):
            return diagnostics.of_join(error)
        join = getattr(instances.gi_yieldfrom, "gi_yieldfrom", None) or instances.gi_yieldfrom
        if len(self.atoms) == self._checked and join:
            return diagnostics.of_join(error, diagnostics.rule_at(join.gi_frame))
        latest = (name for name, _ in self.atoms[-SLICE:])
        return diagnostics.of_growth(error, "grounding", latest, self._base.strata.rest.rules)

    def _collect(self, instances: Iterator[_Found | None]) -> Iterator[None]:
        found, work = self.found, 0
        for instance in instances:
            work += 1
            if instance is not None:
                heads, body, is_open = instance
                found[heads, tuple(sorted({*body})) if len(body) > 1 else body, is_open] = None
            if work >= SLICE:
                work = 0
                self._base.deadline.check("grounding")
                self._checked = len(self.atoms)
                yield

    def result(self) -> Grounding:
        base = self._base
        instances = list(map(Instance._make, self.found))
        required = []
        for name in base.core.demands:
            if () in self._numbers.get(name, ()):
                required.append(self._numbers[name][()])
            elif not base.tables[name].rows:
                instances.append(_FALSE)
        certain = {name: table.rows for name, table in base.certain().items()}
        grounding = Grounding(self._signatures, certain, self.atoms, instances, required)
        if bodies := {n for name in base.disjunctions for n in self._numbers[name].values()}:
            grounding = replace(grounding, disjunctions=bodies)
        if made := self._definitions:
            instances += made.instances
            grounding = replace(grounding, sums=made.sums, complements=made.complements)
        return grounding

    def _instances(self) -> Iterator[_Found | None]:
        triggers = Triggers(self._base.strata.rest, self, {})
        for rule, count in zip(triggers.ground, triggers.missing, strict=True):
            if not count:
                yield self._instance(rule)
        if triggers.start:
            yield from triggers.start(())
        if not self._base.aggregates:
            yield from self._process(triggers, enumerate(self.atoms))
            return
        from fclp.solver.thresholds import HELPER, Definitions, Thresholds

        thresholds = Thresholds(self, self._base.aggregates)
        rank = self._base.strata.rank
        done, waiting = 0, defaultdict[int, list[int]](list)
        while True:
            yield from self._process(triggers, self._from(done, waiting))
            done = len(self.atoms)
            # A default that waits in a lower stratum may still add members.
            yield from thresholds.extend(lambda name: all(rank[name] <= low for low in waiting))
            if done < len(self.atoms):
                continue
            if not waiting:
                break
            # A default that a fact overrides never holds, and a recursion may end only by that.
            for number in waiting.pop(min(waiting)):
                name, row = self.atoms[number]
                if self._numbers[name].get((*row[:-1], TT)) not in thresholds.facts:
                    yield from self._process(triggers, [(number, (name, row))])
        self._numbers[HELPER] = _Numbers(HELPER, self.atoms)
        self._signatures[HELPER] = Signature(1, False)
        self._definitions = Definitions(self)
        yield from thresholds.define(self._definitions)

    def _from(
        self, number: int, waiting: dict[int, list[int]]
    ) -> Iterator[tuple[int, tuple[str, Row]]]:
        """The atoms from this one on. The defaults among them wait, under their strata."""
        strata = self._base.strata
        while number < len(self.atoms):
            name, row = atom = self.atoms[number]
            if name in strata.defaults and row[-1] is FF:
                waiting[strata.rank[name]].append(number)
            else:
                yield number, atom
            number += 1

    def _process(
        self, triggers: Triggers, queue: Iterable[tuple[int, tuple[str, Row]]]
    ) -> Iterator[_Found | None]:
        missing = triggers.missing
        for number, (name, row) in queue:
            table = self._tables[name]
            table.facts[row] = number
            table.rows.append(row)
            for key, index in table.indexes:
                index[key(row)].append(row)
            yield None
            for waiting in table.watch.get(row, ()):
                missing[waiting] -= 1
                if not missing[waiting]:
                    yield self._instance(triggers.ground[waiting])
            if table.handler:
                yield from table.handler(row)

    def _instance(self, rule: Rule) -> _Found | None:
        head, numbers = rule.conclusion, self._numbers
        heads: Iterable[int] = ()
        if head.name != FORBIDDEN:
            if head.open and head.args in self._base.tables[head.name].facts:
                return None
            rows = [(*head.args, value) for value in dict.fromkeys(head.values)] or [head.args]
            heads = map(numbers[head.name].__getitem__, rows)
        atoms = [p for p in rule.premises if isinstance(p, Atom) and self.records(p)]
        return tuple(heads), tuple([numbers[p.name][p.row] for p in atoms]), head.open

    # What the aggregates ask for.

    def rows(self, name: str) -> Sequence[Row]:
        return self._tables.get(name, self._base.tables[name]).rows

    def atom(self, name: str, row: Row) -> int | None:
        return self._numbers[name][row] if name in self._numbers else None

    # What the join compiler asks for.

    def table(self, atom: Atom) -> Table:
        return (self._tables if self._grows(atom) else self._base.tables)[atom.name]

    def records(self, atom: Atom) -> bool:
        return self._grows(atom) and not atom.name.startswith(GIVEN)

    def conclude(self, rule: Rule, code: Code) -> None:
        head, heads = rule.conclusion, "()"
        if head.name != FORBIDDEN:
            args = [code.value(term) for term in head.args]
            if head.open and (certain := self._base.tables[head.name].facts):
                code.line(f"if {tuple_of(args)} in {code.constant(certain)}: continue")
            rows = [[*args, code.value(value)] for value in head.values] or [args]
            numbers = code.constant(self._numbers[head.name])
            heads = tuple_of(f"{numbers}[{tuple_of(row)}]" for row in rows)
            if len(rows) > 1:
                heads = f"tuple(dict.fromkeys({heads}))"
        code.line(f"yield {heads}, {tuple_of(code.recorded)}, {bool(head.open)}")
