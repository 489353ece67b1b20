"""The check can fail: each fault is planted in a copy of the package, and the corpus shows it."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

import fclp

PACKAGE = Path(fclp.__file__).parent
CORPUS = Path(__file__).parents[2] / "corpus"


class Fault(NamedTuple):
    module: str
    right: str
    wrong: str


GROUND = {
    "dropped constraint": Fault(
        "translate/ground_to_choice/rules.py",
        "        self._facts.update(facts := rules.facts())\n",
        "        rules = flat.columns([rule for rule in rules if rule.head])\n"
        "        self._facts.update(facts := rules.facts())\n",
    ),
    "shifted head cycle": Fault(
        "translate/ground_to_choice/__init__.py", "rewrite.head_cycles(rules, used)", "[]"
    ),
    "weight bound off by one": Fault(
        "translate/ground_to_choice/weights.py", "self._guards[key[1]]", "self._guards[key[1] + 1]"
    ),
    "lost cost": Fault(
        "translate/ground_to_choice/directives.py",
        "in zip(literals, weights, strict=True):",
        "in zip(literals[1:], weights[1:]):",
    ),
    "dropped compute statement": Fault(
        "formats/smodels.py", 'self.compute("B+"), self', 'self.compute("B+")[:0], self'
    ),
    "dropped assumption": Fault(
        "translate/ground_to_choice/__init__.py", "[*writer.rules, *demands]", "writer.rules"
    ),
}
WITH_VARIABLES = {
    "dropped bounds of a choice": Fault(
        "translate/asp_to_choice/rules.py", "    if head.guards:\n", "    if False:\n"
    ),
    "bound off by one": Fault(
        "translate/asp_to_choice/aggregates.py",
        "asp.Guard(asp.OPPOSITE[guard.operator], guard.term)",
        "asp.Guard(asp.OPPOSITE[guard.operator][0] + '=', guard.term)",
    ),
    "members merged": Fault(
        "translate/asp_to_choice/aggregates.py",
        "kept = [c for c in columns if",
        "kept = [c for c in list(columns)[1:] if",
    ),
    "lost cost": Fault(
        "translate/asp_to_choice/directives.py",
        "yield from over(Kind.COST, (weight, priority, *terms))",
        "pass",
    ),
    "edges without paths": Fault(
        "translate/asp_to_choice/directives.py",
        "helpers.add(holds(path, x, z), holds(path, x, y), holds(name, y, z))",
        "pass",
    ),
}
BACK = {
    "dropped constraint": Fault(
        "translate/choice_to_asp/rules.py",
        "yield asp.Rule(asp.FALSUM, self._body(statement)[0], span=statement.span)",
        "pass",
    ),
    "dropped atom of a disjunction": Fault(
        "translate/choice_to_asp/rules.py",
        "tuple(map(asp.Conditional, heads))",
        "tuple(map(asp.Conditional, heads))[1:]",
    ),
    "two values for one attribute": Fault(
        "translate/choice_to_asp/rules.py", "waiting += self._at_most_one(name)", "pass"
    ),
    "open rule left without a value": Fault(
        "translate/choice_to_asp/rules.py",
        "yield asp.Rule(asp.FALSUM, (*parts, unvalued), span=span)",
        "pass",
    ),
    "cost at the wrong priority": Fault(
        "translate/choice_to_asp/rules.py",
        "asp.Weak(weight, priority, tuple(key)",
        "asp.Weak(weight, 1, tuple(key)",
    ),
}
SOLVER = {
    "threshold off by one": Fault(
        "solver/thresholds.py", "bound + strict - start", "bound + strict - start + 1"
    ),
    "duplicated solution": Fault("solver/forward.py", "options[:0:-1]", "options[::-1]"),
    "skipped value": Fault("solver/forward.py", "options[:0:-1]", "options[:1:-1] or options[1:]"),
    "skipped unfounded set": Fault("solver/handover.py", "if unfounded.is_needed():", "if False:"),
    "no test of minimality": Fault(
        "solver/cdcl/minimality.py", "for component in self._components:", "for component in ():"
    ),
    "ignored demand": Fault(
        "solver/forward.py",
        "found and all(self._holds(name) for name in self._base.core.demands)",
        "found",
    ),
    "costs overwritten, not summed": Fault(
        "choice/view.py", "sums.get(priority, 0) + weight", "weight"
    ),
}
FAULTS = {
    f"{part}: {name}": fault
    for part, faults in {
        "ground": GROUND,
        "with variables": WITH_VARIABLES,
        "back": BACK,
        "solver": SOLVER,
    }.items()
    for name, fault in faults.items()
}
SHOWN_BY = {
    "ground: dropped constraint": "basics/committee.aspif",
    "ground: shifted head cycle": "basics/head_cycle.aspif",
    "ground: weight bound off by one": "basics/committee.aspif",
    "ground: lost cost": "basics/committee.aspif",
    "ground: dropped compute statement": "basics/scales.sm",
    "ground: dropped assumption": "basics/assumed.aspif",
    "with variables: dropped bounds of a choice": "basics/menu.dusa",
    "with variables: bound off by one": "basics/menu.dusa",
    "with variables: members merged": "audit.lp",
    "with variables: lost cost": "basics/pairs.lp",
    "with variables: edges without paths": "acyclic.lp",
    "back: dropped constraint": "acyclic.lp",
    "back: dropped atom of a disjunction": "basics/head_cycle.aspif",
    "back: two values for one attribute": "basics/menu.dusa",
    "back: open rule left without a value": "basics/menu.dusa",
    "back: cost at the wrong priority": "basics/committee.aspif",
}


@pytest.fixture
def copy(tmp_path):
    return Path(shutil.copytree(PACKAGE, tmp_path / "fclp"))


def plant(package, fault):
    path = package / fault.module
    text = path.read_text(encoding="utf-8")
    assert text.count(fault.right) == 1, f"the fault no longer applies to {fault.module}"
    path.write_text(text.replace(fault.right, fault.wrong), encoding="utf-8")


def run(package, *line):
    done = subprocess.run(
        [sys.executable, "-m", "fclp", "check", *line, "--format", "json"],
        cwd=package.parent,
        env=os.environ | {"PYTHONPATH": str(package.parent)},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.stdout, done.stderr
    return done.returncode, json.loads(done.stdout)


def check_corpus(package):
    return run(package, "--each", str(CORPUS), "--fail-fast", "--jobs", "2")


def test_a_copy_without_a_fault_passes(copy):
    code, report = check_corpus(copy)
    assert [p["path"] for p in report["programs"] if p["verdict"] != "equivalent"] == []
    assert code == 0


@pytest.mark.parametrize("name", FAULTS)
def test_the_corpus_shows_the_fault_as_a_difference(name, copy):
    plant(copy, FAULTS[name])
    code, report = check_corpus(copy)
    verdicts = {verdict for verdict, count in report["counts"].items() if count}
    assert verdicts - {"equivalent", "skipped"} == {"different"}
    assert code == 1
    (found,) = (p for p in report["programs"] if p["verdict"] == "different")
    assert found["report"]["witness"]


@pytest.mark.parametrize("name", [name for name in FAULTS if not name.startswith("solver")])
def test_a_proof_alone_shows_the_fault_of_a_translation(name, copy):
    plant(copy, FAULTS[name])
    code, report = run(copy, str(CORPUS / SHOWN_BY[name]), "--method", "proof")
    assert (code, report["verdict"], report["method"]) == (1, "different", "proof")


def test_a_fault_that_no_longer_applies_is_not_passed_over(copy):
    with pytest.raises(AssertionError, match="no longer applies"):
        plant(copy, Fault("solver/forward.py", "code that has since been rewritten", ""))


def test_the_small_programs_have_the_models_that_the_readme_states():
    readme = (CORPUS / "README.md").read_text(encoding="utf-8")
    stated = {n: int(c) for n, c in re.findall(r"^\| basics/(\S+) \| (\d+) \|", readme, re.M)}
    assert stated == {
        path.name: len(list(fclp.solve(fclp.load(path), engine="clingo", opt_mode="enum")))
        for path in (CORPUS / "basics").iterdir()
    }
