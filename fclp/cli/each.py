"""`fclp check --each`: files as separate programs."""

import math
import os
import sys
from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace

from fclp import api, disk, limits
from fclp.cli import colour, reading
from fclp.cli.progress import Progress
from fclp.cli.status import VERDICTS, Status
from fclp.crosscheck.batch import finding, pools, runner, summary
from fclp.crosscheck.batch.task import Outcome, Task
from fclp.crosscheck.report import Method
from fclp.crosscheck.request import answer, validate
from fclp.disk.sources import check_charset
from fclp.formats import files, table
from fclp.limits import memory
from fclp.notes import note
from fclp.pipeline import routes
from fclp.processes.pool import Slot, cores
from fclp.program import Program

_STATUS = {**VERDICTS, "refused": Status.BAD_INPUT, "crashed": Status.FAULT}


@dataclass(frozen=True, slots=True)
class Options:
    """What is the same for every program. Its methods run in other processes."""

    source: str | None
    constants: Sequence[str]
    models: int
    time_limit: float | None
    memory_limit: float | None
    dusa: str | None
    ground: bool
    fact_folder: str | None
    charset: str | None = None
    method: Method = "auto"
    inputs: Sequence[str] = ()
    domain: int | None = None

    def load(self, path: str) -> Program:
        constants = reading.defined(self.constants)
        program = api.load(path, format=self.source, constants=constants, charset=self.charset)
        if not (program.format == "souffle" or (self.fact_folder and routes.is_souffle(program))):
            return program
        from fclp.cli import folders

        folder = self.fact_folder or os.path.dirname(path) or "."
        if not (self.fact_folder or any(map(disk.is_file, folders.input_paths(program, folder)))):
            folder = "."
        return folders.with_facts(program, folder)

    def check(self, path: str) -> Outcome:
        deadline = limits.asked(self.time_limit, self.memory_limit, hosted=True)
        program = deadline.enforce("reading the input", lambda: self.load(path))
        report = answer(
            program,
            deadline,
            self.models,
            self.ground,
            self.dusa,
            method=self.method,
            inputs=self.inputs,
            domain=self.domain,
        )
        listed = report.method == "models"
        if report.verdict == "equivalent":  # Its report is not printed.
            for side in report.sides:
                if side.stopped and (listed or side.name == "dusa"):
                    note(f"{side.description} did not finish: {side.stopped}")
        models = report.sides[0].models if report.sides and listed else None
        return Outcome(path, report.verdict, report.text(), report.json(), models)

    def pack(self, path: str) -> Outcome:
        with disk.recording() as snapshot:
            text = files.read(path, self.charset).text
            disk.real_path(path)
            # Most programs name no other file, and need not be parsed twice.
            if "include" in text or "input" in text:
                self.load(path)
        return Outcome(path, "skipped", files=snapshot)


def run(
    paths: Sequence[str],
    options: Options,
    jobs: int | None,
    scheduler: str | None,
    format: str,
    fail_fast: bool,
) -> int:
    limits.asked(options.time_limit, options.memory_limit)
    validate(options.method, options.inputs, options.domain, options.ground, options.dusa)
    if options.source:
        table.named(options.source)
    if options.dusa is not None and scheduler is None:  # A cluster's workers look for their own.
        from fclp.crosscheck.dusa import words_of

        words_of(options.dusa)
    reading.defined(options.constants)  # A bad -c is refused once, and not for each program.
    check_charset(options.charset)
    found = finding.programs(paths)
    if options.memory_limit is None and scheduler is None:
        at_once = max(1, min(jobs or cores(), len(found)))
        share = memory.USUAL_SHARE * memory.free() / memory.MB / at_once
        options = replace(options, memory_limit=share)
    seconds = math.inf if options.time_limit is None else options.time_limit
    tasks = [Task(path, options.check, seconds) for path in found]
    if scheduler is None:
        coming = pools.local(tasks, jobs)
    else:
        coming = _on_cluster(tasks, jobs, scheduler, options)
    done: list[Outcome] = []
    interrupted = False
    progress = Progress(lambda: summary.bar(done.copy(), len(tasks)))
    try:
        with closing(coming):
            for outcome in coming:
                done.append(outcome)
                if fail_fast and outcome.verdict == "different":
                    break
    except KeyboardInterrupt:
        interrupted = True
    finally:
        progress.end()
    by_path = {outcome.path: outcome for outcome in done}
    outcomes = [by_path.get(task.path, Outcome(task.path, "skipped")) for task in tasks]
    report = summary.json(outcomes) if format == "json" else colour.verdict(summary.text(outcomes))
    with suppress(BrokenPipeError):
        sys.stdout.write(report)
    if interrupted:
        return Status.INTERRUPTED
    return _STATUS.get(summary.verdict(outcomes), Status.LIMIT)


def _on_cluster(
    tasks: Sequence[Task], jobs: int | None, address: str, options: Options
) -> Generator[Outcome, None, None]:
    # Reading may hang or crash too, so it has a process of its own.
    with closing(Slot()) as reader:

        def pack(task: Task) -> Task | Outcome:
            read = runner.run(reader, replace(task, work=options.pack))
            return read if read.files is None else replace(task, files=read.files)

        yield from pools.on_cluster(tasks, jobs, address, pack)
