"""The random pairs can fail: each fault is planted in the proof, and a pair shows it."""

import inspect
import sys
import textwrap

import pytest

from fclp.crosscheck.proof import matching, simplification
from fclp.crosscheck.proof.circuit import Circuit
from fclp.crosscheck.proof.equivalence import _Proof
from fclp.crosscheck.proof.formulas import Formulas
from fclp.crosscheck.proof.inclusion import Inclusion
from fclp.crosscheck.proof.search import Search
from fclp.ground.syntax import Output, Program, Rule
from fclp.terms import Fn
from tests.support.program_pairs import judged, judged_pair

# The owner of a function, its name, the right and the wrong code, and the seed of a pair.
FAULTS = {
    "two atoms matched with one": (matching, "_one_to_one", " and other not in taken", "", 1314),
    "a negative cycle taken as fixed": (matching, "roles", "if not negated:", "if True:", 132),
    "a hidden choice taken as derived": (matching, "roles", "r.choice or ", "", 0),
    "a head cycle shifted": (simplification, "_split", "< len(rule.head)", "< 0", 574),
    "a choice taken as a fact": (simplification, "_settled", " and not rule.choice", "", 0),
    "a loop of one atom missed": (
        simplification,
        "_positive_loops",
        " or c[0] in graph.get(c[0], ())",
        "",
        27,
    ),
    "a bound rounded down": (
        Circuit,
        "at_least",
        "-(-bound // unit)",
        "max(1, bound // unit)",
        161,
    ),
    "a part of a disjunct taken for the whole": (
        Circuit,
        "_follows",
        "any(map(parts.issuperset, ways))",
        "bool(ways)",
        287,
    ),
    "no need of support": (Formulas, "_complete", "in reasons.items()", "in ()", 0),
    "helpers left out of the reduct": (
        Formulas,
        "reduct",
        "self._helpers(list(removed))",
        "()",
        19,
    ),
    "shown atoms not compared": (Inclusion, "_failures", "if one != two:", "if False:", 17),
    "costs not compared": (Inclusion, "_failures", "_other_costs(other, own.costs)", "()", 0),
    "loops not compared": (Inclusion, "_failures", "in other.program.loops", "in ()", 53),
    "only the first condition searched": (
        Inclusion,
        "_refute",
        "list(self.open)",
        "list(self.open)[:1]",
        121,
    ),
    "hidden recursion left open": (
        Inclusion,
        "_refute",
        "search.require_definitions(self._other.formulas)",
        "pass",
        22,
    ),
    "refinement ended early": (Inclusion, "_refine", "self._failures(served)", "()", 0),
    "no test of minimality": (Search, "_founded", "in self._tests", "in ()", 27),
    "no test for unfounded sets": (Search, "_founded", "in self._loops", "in ()", 22),
    "one direction only": (
        _Proof,
        "_attempt",
        "for each in self._inclusions]",
        "for each in self._inclusions[:1]]",
        2,
    ),
    "hidden atoms taken as a difference": (
        _Proof,
        "_attempt",
        "self._finish(self._inclusions[at].is_lacking(model))",
        "True",
        5,
    ),
    "repeated models not looked for": (_Proof, "_attempt", "twin(formulas, own)", "iter(())", 12),
}


def plant(monkeypatch, owner, name, right, wrong):
    function = getattr(owner, name)
    text = textwrap.dedent(inspect.getsource(function))
    assert text.count(right) == 1, f"the fault no longer applies to {name}"
    made = {}
    exec(text.replace(right, wrong), vars(sys.modules[function.__module__]), made)
    monkeypatch.setattr(function, "__code__", made[name].__code__)


@pytest.mark.parametrize("name", FAULTS)
def test_a_pair_shows_the_fault(name, monkeypatch):
    *fault, seed = FAULTS[name]
    judged(seed)
    plant(monkeypatch, *fault)
    with pytest.raises(AssertionError):
        judged(seed)


def test_a_pair_shows_that_an_unfounded_set_of_hidden_atoms_is_missed(monkeypatch):
    """`{ a }.` against `{ a }. { h } :- not a. { h } :- h. :- not h.`, which needs `not a`."""
    choice, shown = Rule((1,), (), True), [Output(Fn("a"), (1,))]
    hidden = Rule((2,), (-1,), True), Rule((2,), (2,), True), Rule((), (-2,))
    programs = Program([choice], outputs=shown), Program([choice, *hidden], outputs=shown)
    assert judged_pair(programs) == ("different", "different")
    plant(monkeypatch, Inclusion, "_unfounded", "len(shared) < len(removed)", "False")
    with pytest.raises(AssertionError):
        judged_pair(programs)
