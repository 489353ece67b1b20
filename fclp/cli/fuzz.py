"""The `fuzz` command: findings as they come, and then a table."""

from collections import Counter
from collections.abc import Mapping
from contextlib import closing, suppress
from textwrap import indent
from typing import get_args

from fclp.cli.progress import Progress
from fclp.cli.status import Status
from fclp.formats import table
from fclp.fuzz import driver


def run(seed: int, count: int, source: str | None, jobs: int) -> int:
    formats = [table.named(source).name] if source else list(driver.GENERATORS)
    counts: dict[str, Counter[driver.Outcome]] = {name: Counter() for name in formats}
    total: Counter[driver.Outcome] = Counter()
    progress = Progress(lambda: f"{total.total()} of {count} programs")
    try:
        with closing(driver.run_all(driver.cases(seed, count, formats), jobs)) as results:
            for result in results:
                with progress.lock:
                    counts[result.case.format][result.outcome] += 1
                    total[result.outcome] += 1
                    if result.outcome != "equivalent":
                        progress.clear()
                        with suppress(BrokenPipeError):
                            print(_finding(result), flush=True)
    finally:
        progress.end()
        with suppress(BrokenPipeError):
            print(_table({**counts, "all": total}))
    return Status.NEGATIVE if any(total[fault] for fault in driver.FAULTS) else Status.SUCCESS


def _finding(result: driver.Result) -> str:
    format, seed = result.case
    title = f"{result.outcome}: fclp fuzz --from {format} --seed {seed} --count 1"
    return f"{title}\n\n{indent(result.program, '    ')}\n{indent(result.detail, '  ')}"


def _table(counts: Mapping[str, Counter[driver.Outcome]]) -> str:
    outcomes = get_args(driver.Outcome)
    rows = [["format", *outcomes]]
    rows += ([name, *(f"{row[o]:{len(o)}}" for o in outcomes)] for name, row in counts.items())
    return "\n".join("  ".join([f"{name:7}", *cells]) for name, *cells in rows)
