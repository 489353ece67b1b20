"""Time `fclp solve` beside clingo and Dusa, as whole processes.

    python benchmarks/solve.py [--dusa COMMAND] [--only NAME...] [--solvers SOLVER...]

Every solver prints the same predicate as JSON, and the numbers of models and of their atoms are
checked. A time is the median of the runs. Exits with 1 when a target is missed.
"""

import argparse
import json
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from measure import FCLP, Command, Measurement, measure
from targets import Target, growth, report, targets, times_heading, times_line
from workloads import WORKLOADS, Workload, write

SOLVERS = ("native", "auto", "clingo", "dusa")
STATUSES = {"clingo": (0, 10, 30)}
CHECK = "check-queens"
QUEENS = Path(__file__).parent.parent / "corpus" / "queens.lp"

T = TypeVar("T")


def apart(function: Callable[..., T], *arguments: Any) -> T:
    """Call it in another process: a command's peak memory is at least that of its caller."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()


def commands(workload: Workload, folder: Path, dusa: str | None) -> dict[str, Command]:
    stem = folder / workload.name
    asked = f"-n{workload.asked}"
    ground = workload.program == "chain"
    if ground:
        ours, theirs = [f"{stem}.aspif"], ["--mode=clasp", f"{stem}.aspif"]
    else:
        ours, theirs = [f"{stem}.dusa", "-f", f"{stem}.json", "-q", workload.query], [f"{stem}.lp"]
    found: dict[str, Command] = {
        engine: [*FCLP, "solve", *ours, asked, "--format", "json", "--engine", engine]
        for engine in ("native", "auto")
    }
    found["clingo"] = [sys.executable, "-m", "clingo", *theirs, asked, "--outf=2"]
    if dusa and not ground:
        found["dusa"] = [*shlex.split(dusa), *ours, asked, "-v1"]
    return found


def model_sizes(solver: str, output: Path, query: str) -> list[int]:
    text = output.read_text()
    if solver == "dusa":
        return [len(json.loads(line)[query]) for line in text.splitlines()]
    return [len(model["Value"]) for model in json.loads(text)["Call"][0].get("Witnesses", [])]


def run(workload: Workload, folder: Path, options: argparse.Namespace) -> dict[str, Measurement]:
    """The solvers take turns, so that load hits all. One that times out does not run again."""
    shown = apart(write, workload, folder)
    known = commands(workload, folder, options.dusa)
    found: dict[str, list[Measurement]] = {name: [] for name in options.solvers if name in known}
    output = folder / "output"
    for _ in range(options.runs):
        for solver, runs in found.items():
            if runs and runs[0].timed_out:
                continue
            runs.append(measure(known[solver], options.timeout, output, STATUSES.get(solver, (0,))))
            if runs[-1].timed_out:
                continue
            sizes = apart(model_sizes, solver, output, workload.query)
            if len(sizes) != workload.models or (shown is not None and set(sizes) != {shown}):
                sys.exit(
                    f"{workload.name}: {solver} gave models of {sizes} atoms; "
                    f"expected {workload.models} of {'any size' if shown is None else shown}"
                )
    return {solver: sorted(runs)[len(runs) // 2] for solver, runs in found.items()}


def conflicts(workload: Workload, folder: Path, timeout: float) -> Target:
    what = f"{workload.name}: conflicts"
    command = [*commands(workload, folder, None)["native"], "--quiet", "--stats"]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=timeout, check=False)
    except subprocess.TimeoutExpired:
        return Target(what, 0, 0, "", timed_out=True)
    found = re.search(r"conflicts\W+(\d[\d,]*)", done.stdout + done.stderr, re.IGNORECASE)
    if done.returncode or not found:
        sys.exit(f"{workload.name}: --stats gave no count of conflicts\n{done.stderr}")
    return Target(what, int(found[1].replace(",", "")), 0, "")


def check_queens(folder: Path, options: argparse.Namespace) -> Target:
    output = folder / "output"
    runs = []
    for _ in range(options.runs):
        runs.append(measure([*FCLP, "check", QUEENS, "-c", "n=10"], options.timeout, output))
        if not runs[-1].timed_out and not re.search(r"\b724\b", output.read_text()):
            sys.exit(f"{CHECK}: expected 724 models, and got: {output.read_text()}")
    median = sorted(runs)[len(runs) // 2]
    return Target("fclp check, 10 queens from ASP", median.wall, 20, " s", median.timed_out)


def parse_options() -> argparse.Namespace:
    names = [*dict.fromkeys(w.program for w in WORKLOADS), *(w.name for w in WORKLOADS), CHECK]
    parser = argparse.ArgumentParser(description="Time fclp solve beside clingo and Dusa.")
    add = parser.add_argument
    add("--dusa", metavar="COMMAND", help="how to run Dusa; without it, Dusa is left out")
    add("--only", nargs="+", action="extend", choices=names, metavar="NAME", help=", ".join(names))
    add("--solvers", nargs="+", choices=SOLVERS)
    add("--runs", type=int, default=3, choices=range(1, 100), metavar="N")
    add("--timeout", type=float, default=20, metavar="SECONDS")
    add("--write", type=Path, metavar="DIR", help="only write the inputs and print the commands")
    options = parser.parse_args()
    if options.solvers is None:
        options.solvers = [solver for solver in SOLVERS if solver != "dusa" or options.dusa]
    if "dusa" in options.solvers and not options.dusa:
        parser.error("the solver dusa needs --dusa COMMAND")
    options.only = options.only or names
    return options


def main() -> int:
    options = parse_options()
    chosen = [w for w in WORKLOADS if w.name in options.only or w.program in options.only]
    if options.write:
        options.write.mkdir(parents=True, exist_ok=True)
        for workload in chosen:
            write(workload, options.write)
            print(shlex.join(map(str, commands(workload, options.write, None)["native"])))
        return 0
    results = {}
    others = []
    print(times_heading(options.solvers), flush=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for workload in chosen:
            results[workload.name] = run(workload, folder, options)
            print(times_line(workload.name, results[workload.name], options.solvers), flush=True)
            if workload.program in ("strata", "chain") and "native" in options.solvers:
                others.append(conflicts(workload, folder, options.timeout))
        if CHECK in options.only:
            others.append(check_queens(folder, options))
    others += growth(results)
    return report(others, list(targets(results)))


if __name__ == "__main__":
    sys.exit(main())
