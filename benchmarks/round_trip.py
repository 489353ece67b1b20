"""What a converted encoding costs, beside clingo on its source.

    python benchmarks/round_trip.py [FOLDER...] [--only NAME...] [--native] [--dusa COMMAND]

Each side finds one model, whatever it costs, and the verdicts must agree. Without a folder, this
takes benchmarks/encodings, natively too. Exits with 1 when a target is missed.
"""

import argparse
import re
import shlex
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from measure import FCLP, Command, Measurement, measure
from problems import CLINGO, CLINGO_STATUSES, ENCODINGS, problems
from targets import MOST_GROWTH, Target, heading, line, report, seconds

FIRST_MODEL = ("-n1", "--opt-mode", "ignore", "--quiet")
SECONDS_PER_FACT = 5e-5


class Runner:
    def __init__(self, folder: Path, timeout: float) -> None:
        self.folder, self._timeout = folder, timeout
        self.verdicts: set[str] = set()

    def write(self, name: str, command: Command) -> Measurement:
        return measure(command, self._timeout, self.folder / name, CLINGO_STATUSES)

    def convert(self, name: str, *arguments: str | Path) -> Measurement:
        return self.write(name, [*FCLP, "convert", *arguments, "--to", name.rpartition(".")[2]])

    def solve(self, command: Command) -> Measurement:
        run = measure(command, self._timeout, self.folder / "answer", (*CLINGO_STATUSES, 1))
        found = re.search(r"\b(UN)?SATISFIABLE", (self.folder / "answer").read_text())
        if not run.timed_out:
            self.verdicts.add(found[0] if found else "no verdict")
        return run

    def natively(self, name: str) -> Measurement:
        return self.solve([*FCLP, "solve", self.folder / name, *FIRST_MODEL, "--engine", "native"])

    def ground_rules(self, files: Sequence[Path]) -> int | None:
        if self.write("ground", [*CLINGO, "--mode=gringo", *files]).timed_out:
            return None
        with open(self.folder / "ground", "rb") as lines:
            return sum(text.startswith(b"1 ") for text in lines)


def run(name: str, files: Sequence[Path], runner: Runner, native: bool) -> Iterator[Target]:
    dusa, back = runner.folder / "there.dusa", runner.folder / "back.asp"
    clingo = runner.solve([*CLINGO, *files, "1", "--opt-mode=ignore", "-q"])
    there = runner.convert(dusa.name, *files)
    auto = runner.solve([*FCLP, "solve", dusa, *FIRST_MODEL])
    alone = runner.natively(dusa.name) if native else None
    again = runner.convert(back.name, dusa)
    before, after = runner.ground_rules(files), runner.ground_rules([back])
    if len(runner.verdicts) > 1:
        sys.exit(f"{name}: the verdicts differ: {sorted(runner.verdicts)}")
    ratio = float("inf") if after is None or again.timed_out else after / (before or 1)
    times = map(seconds, (clingo, auto, alone, there, again))
    print(line([name, *times, f"{before or 0:,}", f"{ratio:.2f}"]), flush=True)
    if not clingo.timed_out:
        yield Target(f"{name}: auto", auto.wall, 1.5 * clingo.wall + 1, " s", auto.timed_out)
    if alone:
        yield Target(f"{name}: native", alone.wall, 3, " s", alone.timed_out)
    limit = 1 + SECONDS_PER_FACT * len(dusa.read_bytes().splitlines())
    yield Target(f"{name}: the way back", again.wall, limit, " s", again.timed_out)
    yield Target(f"{name}: ground rules", ratio, 1.2, " times")


def at_other_sizes(runner: Runner, dusa: str | None) -> Iterator[Target]:
    def natively(name: str, size: int) -> Measurement:
        runner.convert("there.dusa", ENCODINGS / f"{name}.lp", "-c", f"n={size}")
        return runner.natively("there.dusa")

    small, large = natively("ledger", 2000), natively("ledger", 20_000)
    growth = large.wall / small.wall
    yield Target("ledger, ten times the size", growth, MOST_GROWTH, " times", large.timed_out)
    found = natively("saturation", 200)
    yield Target("saturation, n = 200", found.wall, 10, " s", found.timed_out)
    if dusa:
        runner.convert("there.dusa", ENCODINGS / "ledger.lp", "-c", "n=500", "--closed")
        found = runner.solve([*shlex.split(dusa), runner.folder / "there.dusa", "-n0"])
        yield Target("ledger, n = 500, --closed, on Dusa", found.wall, 3, " s", found.timed_out)


def main() -> int:
    parser = argparse.ArgumentParser(description="Time converted encodings beside their sources.")
    add = parser.add_argument
    add("folders", nargs="*", type=Path, metavar="FOLDER", help="see benchmarks/problems.py")
    add("--only", nargs="+", default=(), metavar="NAME")
    add("--native", action="store_true", help="also solve natively")
    add("--dusa", metavar="COMMAND", help="how to run Dusa; without it, Dusa is left out")
    add("--timeout", type=float, default=20, metavar="SECONDS")
    options = parser.parse_args()
    times = [f"{what} (s)" for what in ("clingo", "auto", "native", "to Dusa", "back")]
    print(heading(["Problem", *times, "Ground rules", "Round trip / source"]), flush=True)
    found: list[Target] = []
    others: list[Target] = []
    with tempfile.TemporaryDirectory() as folder:
        for name, files in problems(options.folders or [ENCODINGS], options.only).items():
            runner = Runner(Path(folder), options.timeout)
            found += run(name, files, runner, options.native or not options.folders)
        if not (options.folders or options.only):
            others += at_other_sizes(Runner(Path(folder), options.timeout), options.dusa)
    return report(others, found)


if __name__ == "__main__":
    sys.exit(main())
