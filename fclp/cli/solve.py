"""`fclp solve`, once its options are known."""

import os
import sys
from collections.abc import Sequence
from contextlib import closing, suppress
from functools import partial

from fclp import limits
from fclp.cli import colour, reading, terminal
from fclp.cli.status import Status
from fclp.errors import InputError, LimitError, plural
from fclp.formats import table
from fclp.notes import note
from fclp.pipeline import routes

_PRINTING = "printing an answer"
_LARGE_BYTES = 100_000


def _is_large_and_ground(paths: Sequence[str]) -> bool:
    """Whether clingo is sure to go first, and can start up while the file is read."""
    if len(paths) != 1 or table.by_extension(paths[0]) not in ("aspif", "smodels"):
        return False
    return os.path.isfile(paths[0]) and os.path.getsize(paths[0]) > _LARGE_BYTES


def _warm_up(*more: str) -> None:
    from fclp.processes.parent import warm_up

    warm_up("fclp.engines.clingo_job", *more)


def run(
    paths: Sequence[str],
    *,
    source: str | None = None,
    constants: Sequence[str] = (),
    charset: str | None = None,
    models: int | None = None,
    engine: str = "auto",
    format: str = "text",
    queries: Sequence[str] = (),
    counts: Sequence[str] = (),
    raw: bool = False,
    quiet: bool = False,
    fact_files: Sequence[str] = (),
    assertions: Sequence[str] = (),
    fact_folder: str | None = None,
    output_folder: str | None = None,
    opt_mode: str = "opt",
    enum_mode: str | None = None,
    project: bool = False,
    seed: int | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    stats: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Status:
    deadline = limits.asked(time_limit, memory_limit)
    if output_folder is not None and (
        models not in (None, 1) or format != "text" or raw or queries or counts or enum_mode
    ):
        message = "-D writes the relations of one solution, in Soufflé's own form"
        raise InputError(message, help="leave out -D, or else -n and the options of the output")
    read = partial(reading.within, deadline)
    may_need_clingo = engine == "clingo" or (engine == "auto" and seed is None)
    if may_need_clingo and _is_large_and_ground(paths):
        _warm_up("fclp.formats.aspif", "fclp.engines.clingo_workarounds")
    program, tables = read(
        partial(reading.load, paths, source, constants, fact_folder, charset, ".")
    )
    if engine == "clingo" or (may_need_clingo and program.format == "asp"):
        _warm_up()

    from fclp.cli.answers import WRITERS, Outcome
    from fclp.cli.progress import Progress
    from fclp.cli.selection import Selection
    from fclp.engines.modes import Answer, Mode
    from fclp.engines.split import searching

    limit = int(opt_mode != "optN") if models is None else models
    mode = Mode(engine, opt_mode, enum_mode, project, seed, raw or format == "dusa", limit)
    outcome = Outcome([], mode)
    if fact_files or assertions:
        from fclp.cli.facts import with_facts

        program = read(partial(with_facts, program, fact_files, assertions))
    outcome.inputs = [source.name for source in program.sources]
    search = searching(program, mode, deadline, jobs, scheduler)
    selection = Selection(None if search.as_atoms else search.view, queries, counts)
    results = None
    if output_folder is not None or routes.is_souffle(program):
        from fclp.cli import folders
        from fclp.formats.souffle import marks

        results = folders.Results(program, output_folder, tables)
        if program.format == "dusa":
            marks.note_unread(routes.to_choice(program))
        selection.sized, selection.hidden = results.sized, results.hidden
    repeats = None
    if mode.projects and queries and not quiet:
        from fclp.cli.repeats import Repeats

        repeats = Repeats(search, selection)
    writer = WRITERS[format](selection, outcome)

    def describe() -> str:
        parts = ["solving", f"{plural(outcome.models, 'answer')} so far"]
        if outcome.optimising:
            parts.append(f"best {' '.join(map(str, outcome.costs))}")
        if conflicts := search.statistics.conflicts:
            parts.append(plural(conflicts, "conflict"))
        return ", ".join(parts)

    def deliver(answer: Answer) -> None:
        before = vars(outcome).copy()
        try:
            outcome.record(answer, selection.size(answer) if enum_mode else 0)
            if results and output_folder is not None:
                progress.end()
                results.write(answer.atoms)
                return
            text = "" if quiet else deadline.enforce(_PRINTING, partial(writer.answer, answer))
            if repeats:
                deadline.enforce(_PRINTING, partial(repeats.see, answer))
        except LimitError:
            vars(outcome).update(before)  # An answer that nobody gets to see is none.
            raise
        if text:
            with progress.lock:
                progress.clear()
                terminal.write([text])
                sys.stdout.flush()

    cut_short, cause = Status.LIMIT, None
    progress = Progress(describe)
    try:
        with closing(search.answers()) as answers:
            for answer in answers:
                deliver(answer)
                if outcome.has_enough(models):
                    break
            else:
                outcome.exhausted = True
    except LimitError as error:
        cause = error
    except KeyboardInterrupt:
        cut_short, cause = Status.INTERRUPTED, LimitError("it was interrupted")
    finally:
        progress.end()
    if cause:
        outcome.cut_short, outcome.exhausted = True, False
        note(f"the search is incomplete: {cause.message}", cause.span)
    elif enum_mode and not outcome.exhausted:
        note("-n ended the search, so the last answer may not be the consequences")
    if stats:
        counted = {name.title(): count for name, count in search.counts().items()}
        outcome.statistics = {"Engine": search.engine, **counted}
    if output_folder is None or stats or not outcome.models:
        end = writer.end()
        with suppress(BrokenPipeError):
            sys.stdout.write(colour.verdict(end) if format == "text" else terminal.shown(end))
    selection.note_unseen()
    if repeats:
        repeats.explain()
    if outcome.models:
        return Status.SUCCESS
    return Status.NEGATIVE if outcome.exhausted else cut_short
