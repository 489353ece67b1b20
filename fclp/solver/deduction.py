"""Run the rules of a stage forward, with a trail to undo what they derive."""

from collections.abc import Callable, Mapping
from itertools import cycle

from fclp.choice.core import FORBIDDEN
from fclp.choice.syntax import Atom, Conclusion, Rule
from fclp.errors import LimitError
from fclp.limits import Deadline, Reached
from fclp.limits.watchdog import Overrun
from fclp.solver.choices import Choices
from fclp.solver.effort import SLICE
from fclp.solver.joins import Code, tuple_of
from fclp.solver.strata import Stage, Strata
from fclp.solver.tables import Table
from fclp.solver.triggers import Triggers
from fclp.terms import Row, Term

_BREATHS = range(1024)


def _of_join(error: LimitError | Overrun) -> BaseException:
    from fclp.solver.diagnostics import of_join

    return of_join(error)


class Deduction:
    """Derives the facts of a stage. A method that can meet a conflict returns True if it does."""

    breathe = "if not breath(): check()"

    def __init__(
        self,
        stage: Stage,
        strata: Strata,
        fixed: Mapping[str, Table],
        growing: Mapping[str, Table],
        deadline: Deadline,
    ) -> None:
        """The stage reads earlier stages' facts in `fixed`, and adds its own to `growing`."""
        self.trail: list[tuple[Table, Row]] = []
        """Every derived fact. It is also the queue: the first `done` have been processed."""
        self.done = 0
        self._checked = 0
        self.choices = Choices()
        self.growing = growing
        self._stage, self._strata, self._fixed, self._deadline = stage, strata, fixed, deadline
        self._choosing = {rule.conclusion.name for rule in stage.rules if self._chooses(rule)}
        self._offerers: dict[str, Callable[[Row, Term], None]] = {}
        breath = cycle(_BREATHS).__next__
        namespace = {"push": self.trail.append, "breath": breath, "check": self._check_in_join}
        self._triggers = Triggers(stage, self, namespace)

    def check(self) -> None:
        try:
            self._deadline.check("solving")
        except Reached as error:
            from fclp.solver.diagnostics import of_growth

            latest = (table.name for table, _ in self.trail[-SLICE:])
            raise of_growth(error, "deriving facts of", latest, self._stage.rules) from None

    def _check_in_join(self) -> None:
        """Check the limits. The error names the join if it derives little, or else a predicate."""
        before, self._checked = self._checked, len(self.trail)
        if self._checked - before < SLICE // 4:
            self._deadline.check("solving")
        else:
            self.check()

    def start(self) -> bool:
        """Fire the instances whose premises held before this stage."""
        triggers = self._triggers
        for rule, missing in zip(triggers.ground, triggers.missing, strict=True):
            if not missing and self._fire(rule):
                return True
        try:
            return bool(triggers.start and triggers.start(()))
        except (LimitError, Overrun) as error:
            raise _of_join(error) from None

    def propagate(self, most: int) -> bool:
        """Process up to `most` facts. More remain while `done` is short of the trail's length."""
        trail, done, missing = self.trail, self.done, self._triggers.missing
        stop = done + most
        conflict = False
        while done < len(trail) and done < stop and not conflict:
            table, row = trail[done]
            done += 1
            table.rows.append(row)
            for key, index in table.indexes:
                index[key(row)].append(row)
            if table.watch:
                for number in table.watch.get(row, ()):
                    missing[number] -= 1
                    if not missing[number] and not conflict:
                        conflict = self._fire(self._triggers.ground[number])
            if table.handler and not conflict:
                try:
                    conflict = table.handler(row)
                except (LimitError, Overrun) as error:
                    raise _of_join(error) from None
        self.done = done
        return bool(conflict)

    def undo(self, size: int) -> None:
        trail, missing = self.trail, self._triggers.missing
        for position in range(len(trail) - 1, size - 1, -1):
            table, row = trail[position]
            del table.facts[row[:-1] if table.functional else row]
            if position < self.done:
                table.rows.pop()
                for key, index in table.indexes:
                    index[key(row)].pop()
                if table.watch:
                    for number in table.watch.get(row, ()):
                        missing[number] += 1
        del trail[size:]
        self.done = size

    def assign(self, table: Table, args: Row, value: Term) -> None:
        table.facts[args] = value
        self.trail.append((table, (*args, value)))

    def _chooses(self, rule: Rule) -> bool:
        head = rule.conclusion
        return not self._strata.is_settled(head.name) if head.open else len(head.values) > 1

    def _offerer(self, rule: Rule) -> Callable[[Row, Term], None]:
        name = rule.conclusion.name
        if name not in self._offerers:
            rank = self._strata.rank[self._strata.node(rule)]
            self._offerers[name] = self.choices.offerer(self.growing[name], rank)
        return self._offerers[name]

    def _restrict(self, table: Table, args: Row, values: Row) -> bool:
        if args in table.facts:
            return table.facts[args] not in values
        allowed = self.choices.restrict(table, self._strata.rank[table.name], args, values)
        if len(allowed) == 1:
            self.assign(table, args, *allowed)
        return not allowed

    def _fire(self, rule: Rule) -> bool:
        head = rule.conclusion
        if head.name == FORBIDDEN:
            return True
        table, args = self.growing[head.name], head.args
        if head.values and not head.open:
            if head.name in self._choosing:
                return self._restrict(table, args, head.values)
            if args in table.facts:
                return bool(table.facts[args] != head.values[0])
        if args in table.facts:
            return False
        if not head.values:
            table.facts[args] = None
            self.trail.append((table, args))
        elif head.name in self._choosing:
            for value in head.values:
                self._offerer(rule)(args, value)
        else:
            self.assign(table, args, head.values[0])
        return False

    # What the join compiler asks for. `conclude` writes the code that does what `_fire` does.

    def table(self, atom: Atom) -> Table:
        return (self.growing if self._stage.grows(atom) else self._fixed)[atom.name]

    def records(self, atom: Atom) -> bool:
        return False

    def conclude(self, rule: Rule, code: Code) -> None:
        head = rule.conclusion
        if head.name == FORBIDDEN:
            code.line("return True")
            return
        table = self.growing[head.name]
        parts = [code.value(term) for term in head.args]
        values = [code.value(term) for term in head.values]
        facts, args = code.constant(table.facts), code.let(tuple_of(parts))
        if head.open and self._chooses(rule):
            code.line(f"if {args} not in {facts}:")
            for value in values:
                code.line(f" {code.constant(self._offerer(rule))}({args}, {value})")
        elif self._chooses(rule):
            arguments = f"{code.constant(table)}, {args}, {tuple_of(values)}"
            code.line(f"if {code.constant(self._restrict)}({arguments}): return True")
        else:
            self._force(head, code, args, tuple_of(parts + values[:1]) if values else args, values)

    def _force(self, head: Conclusion, code: Code, args: str, row: str, values: list[str]) -> None:
        table = self.growing[head.name]
        facts, value = code.constant(table.facts), values[0] if values else "None"
        code.line(f"if {args} not in {facts}:")
        if head.name in self._choosing:
            known = code.constant(self.choices.attributes[table])
            code.line(f" if {args} in {known} and not {known}[{args}].admits({value}): return True")
        code.line(f" {facts}[{args}] = {value}")
        code.line(f" push(({code.constant(table)}, {row}))")
        if values and not head.open:
            code.line(f"elif {facts}[{args}] != {value}: return True")
