"""What a cross-check found, for people and for programs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from json import dumps
from typing import Literal

from fclp.errors import plural, printable

Verdict = Literal["equivalent", "different", "inconclusive"]
Method = Literal["auto", "models", "proof"]
Grounder = Literal["clingo", "native"]

UNLISTED = "its models were not listed"

_MOST_ATOMS = 20
_GROUNDERS = {"clingo": "clingo's grounder", "native": "the native grounder's joins"}


@dataclass(frozen=True, slots=True)
class Coverage:
    """How far one side got."""

    name: str
    description: str
    models: int
    stopped: str | None = None
    """Why its list is incomplete, when it is."""
    sampled: int = 0
    """How many different models were drawn from it."""
    verified: int = 0
    """How many of the other sides' samples it has."""
    undecided: int = 0
    """How many of the other sides' samples it had no time to verify."""

    def text(self) -> str:
        count = plural(self.models, "model")
        return count if self.stopped is None else f"{count} so far: {self.stopped}"

    def samples(self) -> str:
        late = f", and had no time for {self.undecided}" if self.undecided else ""
        return f"gave {plural(self.sampled, 'sample')}, has {self.verified} of the others'{late}"


@dataclass(frozen=True, slots=True)
class Violation:
    """A rule that a witness does not satisfy."""

    rule: str
    file: str | None = None
    line: int | None = None
    instance: str = ""
    """The values of its variables."""


@dataclass(frozen=True, slots=True)
class Explanation:
    """Why a side's program does not have the witness."""

    side: str
    violated: tuple[Violation, ...] = ()
    unfounded: tuple[str, ...] = ()
    hidden: tuple[str, ...] = ()
    """The witness's atoms that the program knows, and never shows."""
    costs: dict[int, int] | None = None
    """What the witness's atoms cost there, when nothing else is amiss."""

    def lines(self, description: str) -> Iterator[str]:
        if self.violated:
            yield f"For {description}, the witness violates"
        for violation in self.violated:
            place = f"{violation.file}:{violation.line}: " if violation.file else ""
            yield f"  {place}{violation.rule}"
            if violation.instance:
                yield f"    with {violation.instance}"
        if self.unfounded:
            yield f"For {description}, these atoms are unfounded: no rule derives them"
            yield _some(self.unfounded)
        if self.hidden:
            yield f"For {description}, these atoms are hidden: it never shows them"
            yield _some(self.hidden)
        if self.costs is not None:
            yield f"For {description}, the same atoms cost {_costs(self.costs) or 'nothing'}"


@dataclass(frozen=True, slots=True)
class Witness:
    """A model that one side has more often than another side can have it."""

    atoms: tuple[str, ...]
    costs: dict[int, int]
    """The sum at each priority, highest first, without those that are zero."""
    side: str
    """A side that has it."""
    copies: dict[str, int]
    """How often each side was seen to have it."""
    exact: tuple[str, ...]
    """The sides that are proved to have no more copies than `copies` says."""
    wrong: tuple[str, ...] = ()
    """The sides that the definition contradicts."""
    by_definition: int | None = None
    """Its copies by the definition, counted up to one more than any side has. None if untested."""
    breach: Explanation | None = None


@dataclass(frozen=True, slots=True)
class Shrunk:
    name: str
    text: str
    minimal: bool
    """False when the time ran out first."""


@dataclass(frozen=True, slots=True)
class Unmatched:
    """A rule that one side has, and that was not proved to hold in the other's models."""

    side: str
    rule: str


@dataclass(frozen=True, slots=True)
class Proof:
    """How far the proof about two sides got."""

    sides: tuple[str, str]
    verdict: Verdict
    stopped: str | None = None
    """Why it is inconclusive, when it is."""
    searched: int = 0
    """How many conditions only one of the ground programs has."""
    left: int = 0
    """How many of those the search did not settle."""
    unmatched: tuple[Unmatched, ...] = ()

    def lines(self, described: Mapping[str, str]) -> Iterator[str]:
        pair = " against ".join(described[name] for name in self.sides)
        if self.verdict == "equivalent":
            rest = f" but for {plural(self.searched, 'condition')}, which no model breaks"
            yield f"Proved for {pair}: the ground rules match{rest if self.searched else ''}."
        elif self.stopped:
            yield f"Not proved for {pair}: {self.stopped}."
        if self.unmatched:
            yield f"  {plural(self.left, 'condition')} left unmatched, such as"
            yield from (f"    {each.side}: {each.rule}" for each in self.unmatched)


@dataclass(frozen=True, slots=True)
class Instances:
    """The instances on which two encodings were compared."""

    inputs: tuple[str, ...]
    domain: int
    facts: tuple[str, ...] | None = None
    """One on which they differ."""
    smallest: bool = False
    """Whether it is proved that they agree on every instance with fewer facts."""

    def lines(self) -> Iterator[str]:
        if self.facts is not None:
            yield "A smallest instance:" if self.smallest else "The least instance found in time:"
            yield from (f"  {' '.join(f'{fact}.' for fact in self.facts) or '% no facts'}", "")


@dataclass(frozen=True, slots=True)
class Report:
    """The result of a cross-check. Only `equivalent` says something of every model.

    `verdict`, `method`, `instance`, `text`, `json`, and `witness` with its `atoms` and `costs` are
    public.
    """

    verdict: Verdict
    sides: tuple[Coverage, ...]
    witness: Witness | None = None
    shrunk: tuple[Shrunk, ...] = ()
    shared_grounder: Grounder | None = None
    """The grounder that every side rests on, if there is one."""
    method: Literal["models", "proof"] = "models"
    """What gave the verdict."""
    proofs: tuple[Proof, ...] = ()
    counted: bool = False
    """Whether the proofs cover how often each model occurs."""
    instances: Instances | None = None

    @property
    def instance(self) -> tuple[str, ...] | None:
        """The facts on which two encodings differ, if they were compared on every instance."""
        return self.instances.facts if self.instances else None

    def text(self) -> str:
        lines = self._table({s.name: s.text() for s in self.sides if s.stopped != UNLISTED})
        sampled = [s for s in self.sides if s.sampled or s.verified or s.undecided]
        described = {side.name: side.description for side in self.sides}
        proofs = [line for proof in self.proofs for line in proof.lines(described)]
        proofs += [""] * bool(proofs)
        if self.shared_grounder:
            shared = _GROUNDERS[self.shared_grounder]
            lines += [f"Every side rests on {shared}, so a fault there may not show.", ""]
        if self.witness is not None:
            lines += self.instances.lines() if self.instances else ()
            lines += self._difference(self.witness)
        elif self.verdict == "equivalent" and self.method == "proof":
            lines += self._table({side.name: side.samples() for side in sampled})
            lines += [*proofs, f"equivalent: {self._proved()}"]
        elif self.verdict == "equivalent":
            count = self.sides[0].models
            same = f"the same {plural(count, 'model')}, atoms and costs" if count else "no model"
            failed = " and ".join(side.description for side in self.sides if side.stopped)
            unless = f"{failed} did not finish, and every other" if failed else "every"
            lines.append(f"equivalent: {unless} side has {same}")
        else:
            lines += [*self._table({side.name: side.samples() for side in sampled}), *proofs]
            if self.method == "proof":
                lines.append("inconclusive: there is neither a proof nor a confirmed difference")
            else:
                lines.append(
                    "inconclusive: no difference was found, but not every model was compared"
                )
        return "".join(printable(line) + "\n" for line in lines)

    def _proved(self) -> str:
        same = "the same models, as many of each," if self.counted else "the same shown models,"
        text = f"it is proved that the sides have {same} with the same costs"
        if given := self.instances:
            text += f", on every instance of {', '.join(given.inputs)} over 1 to {given.domain}"
        return text

    def _table(self, cells: Mapping[str, str], *more: tuple[str, str]) -> list[str]:
        rows = [(side.description, cells[side.name]) for side in self.sides if side.name in cells]
        if not rows:
            return []
        width = max(len(label) for label, _ in [*rows, *more])
        return [*(f"{label:{width}}  {cell}" for label, cell in [*rows, *more]), ""]

    def _difference(self, witness: Witness) -> list[str]:
        lines = [f"Witness: {' '.join(witness.atoms) or '(no shown atoms)'}"]
        if witness.costs:
            lines.append(f"Costs: {_costs(witness.costs)}")
        cells = {name: _has(n, name in witness.exact) for name, n in witness.copies.items()}
        judged = []
        if (right := witness.by_definition) is not None:
            judged = [("the definition", _has(right, right <= max(witness.copies.values())))]
        lines += self._table(cells, *judged)
        described = {side.name: side.description for side in self.sides}
        if witness.breach:
            lines += [*witness.breach.lines(described[witness.breach.side]), ""]
        for shrunk in self.shrunk:
            how = "a minimal program" if shrunk.minimal else "the least program found in time"
            lines += [f"{shrunk.name}, cut down to {how} that still differs:"]
            lines += [*(f"  {line}" for line in shrunk.text.rstrip("\n").split("\n")), ""]
        wrong = "; ".join(f"{described[name]} is wrong" for name in witness.wrong)
        return [*lines, f"different: {wrong or 'the sides disagree on the witness'}"]

    def json(self) -> str:
        sides = [{**asdict(side), "complete": side.stopped is None} for side in self.sides]
        witness = self.witness and asdict(self.witness)
        for priced in (witness, witness and witness["breach"]):
            if priced and priced["costs"] is not None:
                priced["costs"] = _listed(priced["costs"])
        shrunk = [asdict(each) for each in self.shrunk]
        report = {"verdict": self.verdict, "sides": sides, "witness": witness, "shrunk": shrunk}
        more = {
            "shared_grounder": self.shared_grounder,
            "method": self.method,
            "proofs": [asdict(proof) for proof in self.proofs],
            "instances": self.instances and asdict(self.instances),
        }
        return dumps(report | more, indent=2) + "\n"


def _some(atoms: Sequence[str]) -> str:
    more = len(atoms) - _MOST_ATOMS
    return f"  {' '.join(atoms[:_MOST_ATOMS])}{f' and {more} more' * (more > 0)}"


def _costs(costs: Mapping[int, int]) -> str:
    return " ".join(f"{total}@{priority}" for priority, total in costs.items())


def _listed(costs: Mapping[int, int]) -> Sequence[dict[str, int]]:
    return [{"priority": priority, "sum": total} for priority, total in costs.items()]


def _has(copies: int, exact: bool) -> str:
    if copies == 0:
        return "lacks it" if exact else "had not listed it"
    return "has it" if copies == 1 else f"has it {'' if exact else 'at least '}{copies} times"
