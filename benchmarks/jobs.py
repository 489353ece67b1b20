"""Count the models of n queens with one job and with several.

    python benchmarks/jobs.py [--jobs N] [--size N] [--only NAME...]

Beside the wall time, it gives the CPU time of each job, with that of its clingo. On a machine that
is shared, the wall time says little, and the busiest job shows what free cores would give. Exits
with 1 when the wall time misses the target. Needs psutil.
"""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil  # type: ignore[import-untyped]
from measure import FCLP, Command
from targets import heading, line

CORPUS = Path(__file__).parent.parent / "corpus"
MODELS = {8: 92, 9: 352, 10: 724, 11: 2680, 12: 14200, 13: 73712}
"""The known numbers of solutions."""
LEAST_GAIN = 1.6
ROWS = {
    "lp-auto": ("queens.lp", "auto"),
    "dusa-auto": ("queens.dusa", "auto"),
    "dusa-native": ("queens.dusa", "native"),
}


class Times(NamedTuple):
    wall: float
    own: float
    """The CPU seconds of the command's own process."""
    children: list[float]
    """Those of each process that it started, with its own children, the busiest first."""


def timed(command: Command, models: int) -> Times:
    """The CPU times are sampled, since a worker that is killed reports to nobody."""
    start = time.perf_counter()
    seen: dict[int, dict[int, float]] = {}
    with psutil.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                seen[0] = {0: sum(process.cpu_times()[:2])}
                for child in process.children():
                    for each in (child, *child.children(recursive=True)):
                        seen.setdefault(child.pid, {})[each.pid] = sum(each.cpu_times()[:2])
            with suppress(psutil.TimeoutExpired):
                process.wait(0.1)
        output = process.stdout.read()
    if not re.search(rf"Models +: {models}\n", output):
        sys.exit(f"expected {models} models, and got: {output}")
    own, *children = (sum(times.values()) for times in seen.values())
    return Times(time.perf_counter() - start, own, sorted(children, reverse=True))


def main() -> int:
    parser = argparse.ArgumentParser(description="Count n queens with one job and with several.")
    parser.add_argument("--jobs", type=int, default=2, metavar="N")
    parser.add_argument("--size", type=int, default=12, choices=MODELS, metavar="N")
    parser.add_argument("--only", nargs="+", choices=ROWS, default=list(ROWS))
    options = parser.parse_args()
    columns = "one job, wall (s)", "its CPU (s)", f"{options.jobs} jobs, wall (s)"
    others = "CPU of each (s)", "CPU of the command (s)", "gain in wall time"
    print(heading(["Workload", *columns, *others]))
    met = True
    for name in options.only:
        file, engine = ROWS[name]
        with tempfile.TemporaryDirectory() as folder:
            text = (CORPUS / file).read_text()
            path = Path(folder, file)
            path.write_text(re.sub(r"(n =|size is) 8\.", rf"\1 {options.size}.", text))
            command = [*FCLP, "solve", str(path), "-n0", "--quiet", "--engine", engine, "--jobs"]
            one = timed([*command, "1"], MODELS[options.size])
            many = timed([*command, str(options.jobs)], MODELS[options.size])
        cells = [f"{seconds:.1f}" for seconds in (one.wall, one.own + sum(one.children), many.wall)]
        each = ", ".join(f"{seconds:.1f}" for seconds in many.children[: options.jobs])
        gain = one.wall / many.wall
        print(line([name, *cells, each, f"{many.own:.1f}", f"{gain:.2f}"]), flush=True)
        met &= gain >= LEAST_GAIN
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
