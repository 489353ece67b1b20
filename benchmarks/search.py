"""Hard search: `fclp solve`, natively and by default, beside clingo.

    python benchmarks/search.py FOLDER... [--only NAME...] [--solvers SOLVER...]

Each finds one model, or proves the optimum, or that there is no model. The verdicts and optima must
agree. A time-out counts double in the totals. Exits with 1 when a target is missed.
"""

import argparse
import re
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from measure import FCLP, Measurement, measure
from problems import CLINGO, CLINGO_STATUSES, problems
from targets import Results, Target, heading, line, seconds, targets_table

SOLVERS = ("clingo", "native", "auto")
VERDICT = re.compile(r"^(?:UNSATISFIABLE|SATISFIABLE|OPTIMUM FOUND|Optimization +:.*)$", re.M)


def run(solver: str, files: Sequence[Path], timeout: float) -> tuple[Measurement, str]:
    command = [*FCLP, "solve", *files, "--quiet", "--engine", solver]
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "output")
        command = [*CLINGO, *files, "-q"] if solver == "clingo" else command
        found = measure(command, timeout, output, (*CLINGO_STATUSES, 1))
        verdict = " ".join(" ".join(VERDICT.findall(output.read_text())).split())
    # clingo reports no optimum when its grounder has left no cost.
    return found, "SATISFIABLE" if verdict == "OPTIMUM FOUND Optimization : 0" else verdict


def total(results: Results, solver: str) -> float:
    return sum(row[solver].wall * (1 + row[solver].timed_out) for row in results.values())


def targets(results: Results, solvers: Sequence[str]) -> Iterator[Target]:
    if "clingo" not in solvers:
        return
    unsolved = {s: sum(row[s].timed_out for row in results.values()) for s in solvers}
    if "native" in solvers:
        yield Target("native, problems left unsolved", unsolved["native"], unsolved["clingo"], "")
    if "auto" in solvers:
        ratio = total(results, "auto") / total(results, "clingo")
        yield Target("auto, total time against clingo's", ratio, 0.7, " times")
        for name, row in results.items():
            auto, clingo = row["auto"], row["clingo"]
            if not clingo.timed_out:
                yield Target(
                    f"{name}: auto", auto.wall, 1.5 * clingo.wall + 0.5, " s", auto.timed_out
                )


def main() -> int:
    parser = argparse.ArgumentParser(description="Time hard search beside clingo.")
    add = parser.add_argument
    add("folders", nargs="+", type=Path, metavar="FOLDER", help="see benchmarks/problems.py")
    add("--only", nargs="+", default=(), metavar="NAME")
    add("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS)
    add("--timeout", type=float, default=20, metavar="SECONDS")
    options = parser.parse_args()
    print(heading(["Problem", "Verdict", *(f"{s} (s)" for s in options.solvers)]), flush=True)
    results = {}
    for name, files in problems(options.folders, options.only).items():
        runs = {solver: run(solver, files, options.timeout) for solver in options.solvers}
        verdicts = {verdict for found, verdict in runs.values() if not found.timed_out}
        if len(verdicts) > 1 or "" in verdicts:
            sys.exit(f"{name}: the verdicts are {sorted(verdicts)}")
        row = results[name] = {solver: found for solver, (found, _) in runs.items()}
        verdict = "".join(verdicts).partition(" ")[0].lower()
        print(line([name, verdict, *map(seconds, row.values())]), flush=True)
    print(line(["total", "", *(f"{total(results, solver):.0f}" for solver in options.solvers)]))
    found = list(targets(results, options.solvers))
    print(f"\n{targets_table(t for at, t in enumerate(found) if at < 2 or not t.met)}")
    return 0 if all(target.met for target in found) else 1


if __name__ == "__main__":
    sys.exit(main())
