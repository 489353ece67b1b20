"""The speed that fclp aims for, and the tables of solve.py."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from measure import Measurement

Results = Mapping[str, Mapping[str, Measurement]]
"""By workload, then by solver."""

GROWING = {
    "tree-20000": "tree-2000",
    "representatives-20000": "representatives-2000",
    "strata-100000": "strata-10000",
    "chain-100000": "chain-10000",
}
MOST_GROWTH = 13


class Target(NamedTuple):
    what: str
    found: float
    limit: float
    unit: str
    timed_out: bool = False

    @property
    def met(self) -> bool:
        return self.found <= self.limit and not self.timed_out


def targets(results: Results) -> Iterator[Target]:
    """The targets that these results bear on. A peer that timed out counts as the timeout."""
    for name, row in results.items():
        native, auto, dusa = row.get("native"), row.get("auto"), row.get("dusa")
        peers = [row[peer].wall for peer in ("clingo", "dusa") if peer in row]
        limits = []
        if native:
            limits.append(("native", native, 2.0 if name == "explosion-500" else 10.0))
        if native and dusa and dusa.wall > 1:
            limits.append(("native, half of Dusa", native, dusa.wall / 2))
        if auto and peers:
            limits.append(("auto, 3 times the better peer + 0.5 s", auto, 3 * min(peers) + 0.5))
        if (clingo := row.get("clingo")) and name.startswith("chain"):
            if auto:
                limits.append(("auto, 1.5 times clingo + 0.5 s", auto, 1.5 * clingo.wall + 0.5))
            if native and name == "chain-100000":
                limits.append(("native, 5 times clingo", native, 5 * clingo.wall))
        if auto and name == "explosion-500":
            limits.append(("auto", auto, 2.0))
        if auto and dusa and name == "startup-1":
            limits.append(("auto, no slower than Dusa", auto, dusa.wall))
        for what, run, limit in limits:
            yield Target(f"{name}: {what}", run.wall, limit, " s", run.timed_out)


def growth(results: Results) -> Iterator[Target]:
    """What ten times the size costs the native solver."""
    for name, tenth in GROWING.items():
        large, small = (results.get(each, {}).get("native") for each in (name, tenth))
        if large and small:
            ratios = {"time": large.wall / small.wall, "memory": large.megabytes / small.megabytes}
            for what, ratio in ratios.items():
                label = f"{name}: {what}, against a tenth of the size"
                yield Target(label, ratio, MOST_GROWTH, " times", large.timed_out)


def line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def heading(cells: Sequence[str]) -> str:
    return f"{line(cells)}\n{line('---' for _ in cells)}"


def times_heading(solvers: Sequence[str]) -> str:
    times = [f"{solver} (s)" for solver in solvers]
    return heading(["Workload", *times, "native (MB)", "native / Dusa", "auto / better peer"])


def times_line(name: str, row: Mapping[str, Measurement], solvers: Sequence[str]) -> str:
    times = [seconds(row.get(solver)) for solver in solvers]
    native = row.get("native")
    best = min((row[peer] for peer in ("clingo", "dusa") if peer in row), default=None)
    ratios = [_ratio(native, row.get("dusa")), _ratio(row.get("auto"), best)]
    return line([name, *times, f"{native.megabytes:.0f}" if native else "", *ratios])


def targets_table(rows: Iterable[Target]) -> str:
    lines = [heading(["Target", "Found", "At most", "Verdict"])]
    for row in rows:
        found = f"{'> ' if row.timed_out else ''}{round(row.found, 2):g}{row.unit}"
        limit = f"{round(row.limit, 2):g}{row.unit}"
        lines.append(line([row.what, found, limit, "met" if row.met else "**missed**"]))
    return "\n".join(lines)


def report(always: Sequence[Target], if_missed: Sequence[Target]) -> int:
    """Print the targets and how many are met. The result is the exit status."""
    if listed := [*always, *(target for target in if_missed if not target.met)]:
        print(f"\n{targets_table(listed)}")
    met = [target.met for target in (*always, *if_missed)]
    print(f"\n{sum(met)} of {len(met)} targets are met.")
    return 0 if all(met) else 1


def seconds(run: Measurement | None) -> str:
    if run is None:
        return ""
    return f"> {run.wall:.0f}" if run.timed_out else f"{run.wall:.2f}"


def _ratio(ours: Measurement | None, peer: Measurement | None) -> str:
    if ours is None or peer is None or (ours.timed_out and peer.timed_out):
        return ""
    bound = "> " if ours.timed_out else "< " if peer.timed_out else ""
    return f"{bound}{ours.wall / peer.wall:.2f}"
