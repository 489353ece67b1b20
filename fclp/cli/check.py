"""`fclp check`, once its options are known."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from fclp import limits
from fclp.cli import colour, reading, terminal
from fclp.cli.status import VERDICTS
from fclp.errors import InputError

if TYPE_CHECKING:
    from fclp.crosscheck.report import Method


def run(
    paths: Sequence[str],
    *,
    source: str | None,
    constants: Sequence[str],
    charset: str | None,
    against: Sequence[str],
    queries: Sequence[str],
    method: "Method",
    inputs: Sequence[str],
    domain: int | None,
    models: int,
    time_limit: float | None,
    memory_limit: float | None,
    dusa: str | None,
    shrink: bool,
    each: bool,
    jobs: int | None,
    scheduler: str | None,
    fail_fast: bool,
    format: str,
    ground: bool,
    fact_folder: str | None,
) -> int:
    if each:
        from fclp.cli import each as batch

        if against or queries or shrink:
            raise InputError("--each takes none of --against, -q and --shrink")
        options = batch.Options(
            source,
            constants,
            models,
            time_limit,
            memory_limit,
            dusa,
            ground,
            fact_folder,
            charset,
            method,
            inputs,
            domain,
        )
        return batch.run(paths, options, jobs, scheduler, format, fail_fast)
    if jobs or scheduler or fail_fast:
        raise InputError("--jobs, --scheduler and --fail-fast belong to --each", help="add it")
    deadline = limits.asked(time_limit, memory_limit)
    read, other = partial(reading.within, deadline), None
    if against:
        load = partial(reading.load_both, paths, against, source, constants, fact_folder, charset)
        program, other = read(load)
    else:
        program, _ = read(
            partial(reading.load, paths, source, constants, fact_folder, charset, ".")
        )
    from fclp.crosscheck.request import answer

    report = answer(
        program, deadline, models, ground, dusa, other, queries, shrink, method, inputs, domain
    )
    with suppress(BrokenPipeError):
        text = terminal.shown(report.json()) if format == "json" else colour.verdict(report.text())
        print(text.rstrip("\n"))
    return VERDICTS[report.verdict]
