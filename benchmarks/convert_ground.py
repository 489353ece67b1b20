"""Convert 400,000 ground rules from aspif to Dusa text, beside `lpconvert --text`.

    python benchmarks/convert_ground.py [--runs N]

Exits with 1 when a target is missed. lpconvert is in the Debian package gringo.
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path
from random import Random

from measure import FCLP, measure, side_by_side, table

RULES = 400_000
MOST_TIMES = 10
MOST_MEGABYTES = 500
TIMEOUT = 120

REACHABILITY = """
node(1..74).
{ edge(X,Y) } :- node(X), node(Y), X != Y.
path(X,Y) :- edge(X,Y).
path(X,Z) :- path(X,Y), edge(Y,Z).
:- node(X), node(Y), not path(X,Y).
#show edge/2.
"""


def reachability(aspif: Path) -> None:
    """Few atoms with many rules each, as clingo grounds them."""
    source = aspif.with_suffix(".lp")
    source.write_text(REACHABILITY)
    measure([sys.executable, "-m", "clingo", "--mode=gringo", source], TIMEOUT, aspif)


def colouring(aspif: Path, nodes: int = 8_400, colours: int = 5, degree: int = 9) -> None:
    """Many named atoms, with choices, cardinality bounds and constraints."""
    rng = Random(1)
    with aspif.open("w") as file:
        print("asp 1 0 0", file=file)
        for node in range(nodes):
            atoms = range(node * colours + 1, (node + 1) * colours + 1)
            print(1, 1, colours, *atoms, 0, 0, file=file)
            print(1, 0, 0, 0, colours, *(-atom for atom in atoms), file=file)
            print(1, 0, 0, 1, 2, colours, *(f"{atom} 1" for atom in atoms), file=file)
            neighbours = rng.sample(range(nodes), degree)
            for colour, atom in enumerate(atoms, 1):
                name = f"paint({node},{colour})"
                print(4, len(name), name, 1, atom, file=file)
                for other in neighbours:
                    print(1, 0, 0, 0, 2, atom, other * colours + colour, file=file)
        print(0, file=file)


WORKLOADS = {"reachability": reachability, "colouring": colouring}


def run(name: str, folder: Path, runs: int) -> bool:
    """Measure one workload, and say whether it meets the targets."""
    aspif = folder / f"{name}.aspif"
    WORKLOADS[name](aspif)
    with aspif.open() as lines:
        rules = sum(line.startswith("1 ") for line in lines)
    if rules < RULES:
        sys.exit(f"{name} has only {rules:,} rules")
    commands = {
        "lpconvert --text": ["lpconvert", "--text", aspif],
        "fclp convert": [*FCLP, "convert", aspif, "--to", "dusa"],
    }
    results = side_by_side(commands, runs, TIMEOUT)
    peer, ours = results.values()
    ratio = ours.wall / peer.wall
    met = ratio <= MOST_TIMES and ours.megabytes < MOST_MEGABYTES and not ours.timed_out
    print(f"{name}: {rules:,} rules\n\n{table(results)}\n")
    print(f"{ratio:.1f} times the wall time, {ours.cpu / peer.cpu:.1f} times the CPU time:", end="")
    print(f" the target is {'met' if met else 'missed'}\n", flush=True)
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description="Time the conversion of aspif to Dusa text.")
    parser.add_argument("--runs", type=int, default=5, choices=range(1, 100), metavar="N")
    runs = parser.parse_args().runs
    if not shutil.which("lpconvert"):
        parser.error("lpconvert is not on the path")
    with tempfile.TemporaryDirectory() as folder:
        met = [run(name, Path(folder), runs) for name in WORKLOADS]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
