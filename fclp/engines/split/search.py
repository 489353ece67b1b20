"""A search whose parts run on processes or on a cluster, and whose answers are merged here."""

from __future__ import annotations

import pickle
from collections import Counter, deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING

from fclp import disk, notes
from fclp.engines.modes import Answer, Mode, Optimality
from fclp.engines.portfolio import Answers, Search
from fclp.engines.split import branching
from fclp.engines.split.cubes import Cube, cubes
from fclp.engines.split.ledger import MOST_RUNS, Ledger
from fclp.engines.split.part import Event, Part, work
from fclp.errors import Error, InputError, LimitError
from fclp.limits import Deadline, Reached
from fclp.pipeline import load
from fclp.processes.cluster import Cluster, Unavailable, Undone
from fclp.processes.pool import Pool
from fclp.program import Program
from fclp.solver.goals import cheaper

if TYPE_CHECKING:
    from fclp.solver.goals import Costs

PARTS_PER_JOB = 4
"""More parts even out the work, but each is grounded anew."""


class SplitSearch(Search):
    def __init__(
        self,
        program: Program,
        mode: Mode,
        deadline: Deadline,
        jobs: int | None,
        address: str | None,
    ) -> None:
        """On a cluster, `jobs` is by default the number of its threads."""
        if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
            raise InputError("the number of jobs must be 1 or more")
        super().__init__(program, mode, deadline)
        self._jobs, self._address = jobs, address
        self._counts: Counter[str] = Counter()
        self._told: set[str] = set()
        self._optima: dict[int, Costs] = {}
        """The best costs of each part that has a solution."""

    def counts(self) -> dict[str, int]:
        """The sums over the parts that have ended."""
        return dict(self._counts) or super().counts() | {"parts": 1}

    def _blamed(self, error: Reached) -> LimitError:
        return error if self._counts else super()._blamed(error)

    def _answers(self) -> Answers:
        memory = self._deadline.memory
        if self._address is None:
            jobs = self._jobs or 1
            if len(found := self._cubes(jobs)) == 1:
                yield from super()._answers()
                return
            jobs = min(jobs, len(found))
            with closing(Pool(jobs)) as pool:
                yield from self._merged(pool, found, memory.room() / jobs if memory else None)
            return
        with closing(Cluster(self._address, self._jobs)) as cluster:
            try:
                found = self._cubes(self._jobs or max(2, cluster.threads()))
                yield from self._merged(cluster, found, memory.asked if memory else None)
            except Unavailable as reason:
                raise LimitError(str(reason)) from None

    def _cubes(self, jobs: int) -> list[Cube]:
        try:
            with notes.collected():  # The parts make these remarks again.
                groups = branching.groups(self.program, self.mode.projects, self._deadline)
        except LimitError:
            self._deadline.check("grounding")
            notes.note("the search is not split, since the program's grounding is too large")
            groups = []
        except Error:  # If an engine meets this fault too, it will report it.
            groups = []
        return cubes(groups, PARTS_PER_JOB * jobs)

    def _merged(self, pool: Pool | Cluster, found: list[Cube], megabytes: float | None) -> Answers:
        """With costs, what follows the optimum is asked only of the parts that reach it."""
        self._counts["parts"] = len(found)
        program = self._packed()
        parts = [Part(n, program, c, self.mode, megabytes, True) for n, c in enumerate(found)]
        yield from filter(None, map(self._given.advance, self._in_order(pool, parts)))
        if self._optima and self.mode.goes_on:
            optima = self._optima.copy()
            parts = [
                parts[number]._replace(stops_at_optimum=False)
                for number, costs in sorted(optima.items())
                if not any(cheaper(other, costs) for other in optima.values())
            ]
            yield from filter(None, map(self._given.advance, self._in_order(pool, parts)))

    def _packed(self) -> bytes:
        """The program with its included files, since a worker may not have this disk."""
        with notes.collected(), disk.recording() as files:
            load.input_paths(self.program)
            for source in self.program.sources:
                if source.path:
                    disk.real_path(source.path)
        return pickle.dumps((self.program, files))

    def _in_order(self, pool: Pool | Cluster, parts: Sequence[Part]) -> Iterator[Answer]:
        """The answers as they come, or with a seed part by part, so that a run can be repeated."""
        held: dict[int, list[Answer]] = {part.number: [] for part in parts}
        turns, ended = deque(held), set()
        for number, answer in self._from_parts(pool, parts):
            if answer is None:
                ended.add(number)
            elif self.mode.seed is None or number == turns[0]:
                yield answer
            else:
                held[number].append(answer)
            while len(turns) > 1 and turns[0] in ended:
                turns.popleft()
                yield from held.pop(turns[0])

    def _from_parts(
        self, pool: Pool | Cluster, parts: Sequence[Part]
    ) -> Generator[tuple[int, Answer | None], None, None]:
        """Each answer once, with its part's number, and None when that part has ended."""
        given = {part.number: part for part in parts}
        ledgers = {number: Ledger() for number in given}
        while ledgers:  # Those that are left after a round have lost their processes.
            todo = {n: self._again(part, ledgers[n]) for n, part in given.items() if n in ledgers}
            for result in pool.results(work, list(todo.values())):
                self._deadline.check("solving")
                if isinstance(result, Undone):
                    raise Error(f"a part of the search was not done: {result.reason}")
                number, events = result or (0, [])
                for event in events:
                    if number not in todo:
                        break
                    ledger = ledgers[number]
                    if event[0] == "started" and self._again(todo[number], ledger) != todo[number]:
                        del todo[number]  # The cluster has restarted it as a race.
                    elif answer := self._take(number, ledger, event):
                        yield number, answer
                    elif event[0] == "done":
                        del ledgers[number], todo[number]
                        yield number, None

    def _again(self, part: Part, ledger: Ledger) -> Part:
        """Engines differ in the solution that they list for a projection, so keep to the same."""
        if ledger.engine and self.mode.projects:
            return part._replace(mode=part.mode._replace(engine=ledger.engine))
        return part

    def _take(self, number: int, ledger: Ledger, event: Event) -> Answer | None:
        match event:
            case "answer", Answer() as answer, digest, engine:
                self.engine = engine
                if digest is not None:
                    ledger.engine = engine
                    return answer if ledger.is_new(digest) else None
                if answer.optimality is Optimality.IMPROVING:
                    self._optima[number] = answer.costs or {}
                return answer
            case ("started",):
                ledger.start()
            case "done", engine, counts:
                ledger.close(self.mode.limit)
                self.engine = engine
                self._counts.update(counts)
                self.statistics.conflicts = self._counts["conflicts"]
            case "note", text if text not in self._told:
                self._told.add(text)
                notes.pass_on(text)
            case "lost", cause if ledger.runs >= MOST_RUNS:
                message = f"a part of the search was lost {ledger.runs} times: {cause}"
                raise LimitError(message, help="it may have run out of memory")
            case "error", Reached() as error if not self._address and "MB" in error.limit:
                raise Reached(f"a job's share of {self._deadline.memory}", error.doing, error.span)
            case "error", error:
                raise error
        return None
