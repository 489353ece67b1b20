"""Prove that two ground programs have the same models, or find one by which they differ."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple, TypeVar

from fclp.crosscheck import judge
from fclp.crosscheck.models import Model
from fclp.crosscheck.proof.circuit import Circuit
from fclp.crosscheck.proof.formulas import Formulas
from fclp.crosscheck.proof.inclusion import Inclusion, Origin, twin
from fclp.crosscheck.proof.matching import Matching, matchings, roles
from fclp.crosscheck.proof.search import Steps
from fclp.crosscheck.proof.simplification import Simplified
from fclp.errors import LimitError
from fclp.ground.syntax import Rule
from fclp.limits import NEVER, Deadline

T = TypeVar("T")

_DOING = "proving"
_MOST_NAMED = 5
_LONGEST_RULE = 200
_MOST_COPIES = 64
_COUNTING_SECONDS = 3.0
_UNCOUNTED = "the shown atoms and costs are the same, but hidden choices may repeat a model"


class Difference(NamedTuple):
    model: Model
    copies: tuple[int, int]
    """How often each program has it. The smaller number is exact, and the other may be more."""


@dataclass(frozen=True, slots=True)
class Result:
    """The programs are equivalent when there is neither a difference nor an obstacle."""

    difference: Difference | None = None
    obstacle: str | None = None
    searched: int = 0
    """How many conditions only one program has."""
    left: int = 0
    """How many of those the search did not settle."""
    unmatched: tuple[tuple[int, str], ...] = ()
    """Some of these, each with the position of its program."""


def prove(
    first: Simplified, second: Simplified, counting: bool = False, deadline: Deadline = NEVER
) -> Result:
    """Compare the sets of shown atoms with their costs, or with `counting` the multisets."""
    proof = _Proof((first, second), counting, deadline)
    try:
        return deadline.enforce(_DOING, proof.run)
    except LimitError as error:
        return proof.unfinished(error.message)


class _Proof:
    def __init__(self, programs: Sequence[Simplified], counting: bool, deadline: Deadline) -> None:
        self._programs, self._counting, self._deadline = programs, counting, deadline
        self._inclusions: list[Inclusion] = []

    def run(self) -> Result:
        for matching in matchings(*self._programs):
            if result := self._attempt(matching):
                return result
        raise AssertionError("a counter-model on the shown atoms alone is a difference")

    def _attempt(self, matching: Matching) -> Result | None:
        """None when the programs differ in matched atoms that are hidden."""
        circuit = Circuit()
        variables = [circuit.variable() for _ in matching]
        given = [
            dict(zip(atoms, variables, strict=True)) for atoms in (matching, matching.values())
        ]
        first, second = both = [
            Formulas(circuit, program, roles(program, own.keys()), own)
            for program, own in zip(self._programs, given, strict=True)
        ]
        backwards = {other: one for one, other in matching.items()}
        self._inclusions = [Inclusion(first, second, backwards), Inclusion(second, first, matching)]
        for at, model in self._race([each.counter_model() for each in self._inclusions]):
            if model is None:
                continue
            if self._finish(self._inclusions[at].is_lacking(model)):
                return Result(Difference(model, (1 - at, at)))
            return self._counted(model) if self._counting else None
        if self._counting:
            for formulas, own in zip(both, given, strict=True):
                if model := self._finish(twin(formulas, own)):
                    return self._counted(model) or self.unfinished(_UNCOUNTED)
        return Result(searched=sum(each.unmatched for each in self._inclusions))

    def _race(self, searches: Sequence[Steps[T]]) -> Iterator[tuple[int, T]]:
        """Run the searches in turn, a slice at a time, and give each result as it comes."""
        running = dict(enumerate(searches))
        while running:
            for at, search in list(running.items()):
                self._deadline.check(_DOING)
                try:
                    next(search)
                except StopIteration as end:
                    del running[at]
                    yield at, end.value

    def _finish(self, search: Steps[T]) -> T:
        return next(self._race([search]))[1]

    def _counted(self, model: Model) -> Result | None:
        """A difference, if the definition finds the model more often in one program."""
        within = self._deadline.within(_COUNTING_SECONDS)
        with suppress(LimitError):
            one, other = (
                judge.copies(program.membership, model, _MOST_COPIES, within)
                for program in self._programs
            )
            if one != other:
                return Result(Difference(model, (one, other)))
        return None

    def unfinished(self, obstacle: str) -> Result:
        named = tuple(
            (1 - at, _described(self._programs[1 - at], origin))
            for at, inclusion in enumerate(self._inclusions)
            for origin in islice(inclusion.open.values(), _MOST_NAMED)
        )
        searched = sum(each.unmatched for each in self._inclusions)
        left = sum(len(each.open) for each in self._inclusions)
        return Result(None, obstacle, searched, left, tuple(dict.fromkeys(named)))


def _described(program: Simplified, origin: Origin) -> str:
    match origin:
        case Rule():
            text = program.text(origin)
        case int():
            text = f"the rules for {program.name(origin)}"
        case list():
            named = min(origin, key=lambda atom: atom not in program.names)
            text = f"the recursion through {program.name(named)}"
        case _:
            text = origin
    return text if len(text) <= _LONGEST_RULE else f"{text[:_LONGEST_RULE]} ..."
