"""The forward strategy: derive, choose and backtrack, without ever grounding.

Attributes are decided rank by rank. A decision tries each value on offer, and then none of them,
which leaves the attribute waiting for a later offer. The branches share no solution.
"""

from collections.abc import Generator, Iterator
from random import Random
from typing import NamedTuple, TypeAlias

from fclp.choice.core import Database
from fclp.solver.base import Base
from fclp.solver.branches import Branch, Branches, Option, Path, leads_to_any
from fclp.solver.choices import Attribute
from fclp.solver.deduction import Deduction
from fclp.solver.effort import SLICE, Statistics
from fclp.solver.lookahead import Lookahead
from fclp.solver.tables import Table
from fclp.terms import Row, Term

ALLOWANCE = 256
"""A branch is put off once it has added this many facts, plus four for each certain fact."""
_DECISION = 3
"""The work of making a decision."""

_Waiting: TypeAlias = "tuple[Attribute, _Waiting] | None"


class _Frame(NamedTuple):
    """A decision with options left, and the state to try them in."""

    attribute: Attribute
    options: list[Option]
    untried: list[Option]
    path: Path | None
    facts: int
    changes: int
    position: tuple[int, int, _Waiting]


class Forward:
    def __init__(self, base: Base, rng: Random | None, statistics: Statistics) -> None:
        self._base, self._rng, self._statistics = base, rng, statistics
        self._tables = {name: Table(name, base.tables[name].functional) for name in base.uncertain}
        for name, table in self._tables.items():
            table.fill(base.tables[name].rows)
        self._certain = {name: table.rows for name, table in base.certain().items()}
        strata = base.strata
        self._deduction = Deduction(strata.rest, strata, base.tables, self._tables, base.deadline)
        self._choices = self._deduction.choices
        self._lookahead = Lookahead(strata, self._deduction)
        choosers = (rule for rule in strata.rest.rules if rule.conclusion.chooses)
        ranks = sorted({strata.rank[strata.node(rule)] for rule in choosers})
        self._agendas = [self._choices.agendas[rank] for rank in ranks]
        self._allowance = ALLOWANCE + 4 * base.size if strata.may_diverge() else 1 << 62
        self._branches = Branches()
        self._frames: list[_Frame] = []
        self._path: Path | None = None
        self._inside = True  # Whether the subtree under the path has yet to be searched.
        self._growth: dict[tuple[Table, Option], int] | None = None
        self._agenda = self._cursor = self._work = self._paused_at = 0
        self._waiting: _Waiting = None
        self.undone = 0
        """How much work backtracking has thrown away."""

    def steps(self) -> Iterator[Database | None]:
        """The solutions, with None after each slice of work."""
        deduction, choices = self._deduction, self._choices
        if deduction.start():
            return
        while deduction.done < len(deduction.trail):
            deduction.check()
            if deduction.propagate(SLICE):
                return
            yield None
        root = len(deduction.trail), len(choices.log)
        branch: Branch | None = Branch(None, root[0] + self._allowance)
        while branch:
            deduction.undo(root[0])
            choices.undo(root[1])
            self._replay(branch.path)
            yield from self._explore(branch.limit)
            branch = self._branches.take(self._work)

    def has_passed(self, solution: Database) -> bool:
        """Whether `steps` has yielded this solution."""
        values: dict[Table, dict[Row, Term]] = {}

        def value_of(attribute: Attribute) -> Option:
            table = attribute.table
            if table not in values:
                values[table] = {row[:-1]: row[-1] for row in solution.get(table.name, ())}
            return values[table].get(attribute.args)

        paths = [branch.path for branch in self._alternatives()] + self._branches.paths()
        return not leads_to_any([*paths, self._path] if self._inside else paths, value_of)

    def _replay(self, path: Path | None) -> None:
        """Make the decisions of a path again. Only the last can still lead to a conflict."""
        self._agenda, self._cursor, self._waiting = 0, 0, None
        self._path, self._inside = path, True
        decisions = []
        while path:
            decisions.append(path)
            path = path.parent
        for decision in reversed(decisions):
            self._deduction.propagate(1 << 62)
            self._apply(decision.attribute, decision.option)
        self._work += self._deduction.done

    def _explore(self, limit: int) -> Generator[Database | None, None, None]:
        deduction, trail = self._deduction, self._deduction.trail
        while True:
            before, changes = deduction.done, len(self._choices.log)
            conflict = deduction.propagate(SLICE)
            self._work += deduction.done - before + _DECISION
            if self._growth is not None and self._path and not conflict:
                key = self._path.attribute.table, self._path.option
                self._growth[key] = len(self._choices.log) - changes
            if not conflict:
                if len(trail) > limit:
                    self._put_off(limit)
                    return
                if deduction.done == len(trail):
                    found = self._next()
                    if isinstance(found, Attribute):
                        self._decide(found)
                    elif found and all(self._holds(name) for name in self._base.core.demands):
                        self._inside = False
                        yield self._certain | {n: t.rows.copy() for n, t in self._tables.items()}
                        if not self._backtrack():
                            return
                    else:
                        conflict = True
            if conflict:
                self._statistics.conflicts += 1
                if not self._backtrack():
                    return
            if self._work - self._paused_at >= SLICE:
                self._paused_at = self._work
                deduction.check()
                yield None

    def _holds(self, name: str) -> bool:
        return bool(self._tables.get(name, self._base.tables[name]).rows)

    def _next(self) -> Attribute | bool:
        """The attribute to decide, or else whether this is a solution."""
        while self._waiting and self._waiting[0].has_value():
            self._waiting = self._waiting[1]
        if self._waiting:
            latest = self._waiting[0]
            self._work += 10
            if (
                hope := latest if latest.is_pending() else self._lookahead.hope(latest)
            ) is not True:
                return hope
        while self._agenda < len(self._agendas):
            agenda = self._agendas[self._agenda]
            while self._cursor < len(agenda):
                if self._rng:
                    self._choices.draw(agenda, self._cursor, self._rng)
                attribute = agenda[self._cursor]
                self._cursor += 1
                if attribute.is_pending():
                    return attribute
            if self._waiting and self._is_stranded():
                return False
            self._agenda, self._cursor = self._agenda + 1, 0
        return not self._waiting

    def _is_stranded(self) -> bool:
        """Whether an attribute waits although all that could give it a value is decided."""
        agenda, waiting = set(self._agendas[self._agenda]), self._waiting
        while waiting:
            attribute, waiting = waiting
            if attribute in agenda and not attribute.has_value():
                return True
        return False

    def _decide(self, attribute: Attribute) -> None:
        options: list[Option] = [*attribute.candidates()]
        if self._rng:
            self._rng.shuffle(options)
        if growth := self._growth:
            options.sort(key=lambda option: growth.get((attribute.table, option), 0))
        if attribute.allowed is None and attribute.table.name in self._lookahead.contested:
            options.append(None)
        if len(options) > 1:
            self._statistics.choices += 1
            sizes = len(self._deduction.trail), len(self._choices.log)
            position = self._agenda, self._cursor, self._waiting
            frame = _Frame(attribute, options, options[:0:-1], self._path, *sizes, position)
            self._frames.append(frame)
        self._path = Path(self._path, attribute, options[0], options)
        self._apply(attribute, options[0])

    def _apply(self, attribute: Attribute, option: Option) -> None:
        if option is None:
            self._choices.turn_down(attribute)
            self._waiting = attribute, self._waiting
        else:
            self._deduction.assign(attribute.table, attribute.args, option)

    def _backtrack(self) -> bool:
        self._inside = bool(self._frames)
        if not self._frames:
            return False
        frame = self._frames[-1]
        option = frame.untried.pop()
        if not frame.untried:
            self._frames.pop()
        derived = len(self._deduction.trail) - frame.facts
        self.undone += derived + len(self._choices.log) - frame.changes + _DECISION
        self._deduction.undo(frame.facts)
        self._choices.undo(frame.changes)
        self._agenda, self._cursor, self._waiting = frame.position
        self._path = Path(frame.path, frame.attribute, option, frame.options)
        self._apply(frame.attribute, option)
        return True

    def _alternatives(self) -> Iterator[Branch]:
        for frame in self._frames:
            for option in reversed(frame.untried):
                path = Path(frame.path, frame.attribute, option, frame.options)
                yield Branch(path, frame.facts + self._allowance)

    def _put_off(self, limit: int) -> None:
        self._branches.put_off(Branch(self._path, limit), self._alternatives(), self._work)
        self._frames.clear()
        # From now on, prefer the values that were seen to raise the fewest new choices.
        self._growth = self._growth or {}
