"""Proofs: `fclp check` on the conversion of each problem, or on its mutants.

    python benchmarks/proof.py FOLDER... [--only NAME...] [--method METHOD] [--mutants]

A mutant is the problem's grounding with one model forbidden, one bound off by one or one weight
changed. The last two need not change the models. Exits with 1 when a target is missed.
"""

import argparse
import json
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from measure import FCLP, Measurement, measure
from problems import problems
from targets import Target, heading, line, seconds, targets_table

import fclp
from fclp.asp.symbols import show_term
from fclp.formats import aspif
from fclp.ground import syntax as ground
from fclp.pipeline import routes

MOST_RULES = 100_000
FINDING_SECONDS = 3


def check(arguments: Sequence[str | Path], method: str, limit: float) -> tuple[Measurement, str]:
    options = ["--method", method, "--time-limit", str(limit), "--format", "json"]
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "output")
        found = measure([*FCLP, "check", *arguments, *options], 2 * limit, output, (0, 1, 3))
        return found, "killed" if found.timed_out else json.loads(output.read_text())["verdict"]


def mutants(source: fclp.Program, program: ground.Program) -> Iterator[tuple[str, ground.Program]]:
    rules = list(program.rules)
    try:
        found = fclp.solve(source, engine="clingo", opt_mode="ignore", time_limit=FINDING_SECONDS)
        model = next(found, None)
    except fclp.Error:
        model = None
    if model:
        atoms = set(model.atoms)
        shown = [(show_term(term), *condition) for term, condition in program.outputs if condition]
        body = tuple(literal if name in atoms else -literal for name, literal in shown)
        yield "model", replace(program, rules=[*rules, ground.Rule((), body)])
    if sums := [at for at, rule in enumerate(rules) if rule.weights]:
        at = sums[len(sums) // 2]
        rules[at] = rules[at]._replace(bound=rules[at].bound + 1)
        yield "bound", replace(program, rules=rules)
    if program.minimize and (first := program.minimize[0]).weights:
        dearer = first._replace(weights=(*first.weights[:-1], first.weights[-1] + 1))
        yield "weight", replace(program, minimize=[dearer, *program.minimize[1:]])


def main() -> int:
    parser = argparse.ArgumentParser(description="Time proofs of equivalence.")
    add = parser.add_argument
    add("folders", nargs="+", type=Path, metavar="FOLDER", help="see benchmarks/problems.py")
    add("--only", nargs="+", default=(), metavar="NAME")
    add("--method", choices=("auto", "proof"), default="proof")
    add("--mutants", action="store_true")
    add("--timeout", type=float, default=30, metavar="SECONDS")
    options = parser.parse_args()
    print(heading(["Problem", "Ground rules", "Against", "Verdict", "Wall (s)", "CPU (s)"]))
    verdicts = []
    for name, files in problems(options.folders, options.only).items():
        source = fclp.load(*files)
        program = routes.to_ground(source)
        if (size := len(program.rules)) > MOST_RULES:
            print(line([name, str(size), "", "too large", "", ""]), flush=True)
            continue
        with tempfile.TemporaryDirectory() as folder:
            runs: dict[str, Sequence[str | Path]] = {} if options.mutants else {"conversion": files}
            if options.mutants:
                (original := Path(folder, "own.aspif")).write_text("".join(aspif.write(program)))
                for kind, mutant in mutants(source, program):
                    (path := Path(folder, f"{kind}.aspif")).write_text("".join(aspif.write(mutant)))
                    runs[kind] = original, "--against", path
            for kind, arguments in runs.items():
                run, verdict = check(arguments, options.method, options.timeout)
                verdicts.append((kind, verdict))
                print(
                    line([name, str(size), kind, verdict, seconds(run), f"{run.cpu:.1f}"]),
                    flush=True,
                )
    right = {"conversion": ["equivalent"], "model": ["different"]}
    missed = sum(v not in right.get(kind, ["equivalent", "different"]) for kind, v in verdicts)
    target = Target("checks missed", missed, 0 if options.mutants else len(verdicts) // 10, "")
    print(f"\n{targets_table([target])}")
    return 0 if target.met else 1


if __name__ == "__main__":
    sys.exit(main())
