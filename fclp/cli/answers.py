"""The three forms in which `solve` prints. Each gives text as soon as a solution is there."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Sequence
from time import monotonic

from fclp.cli.selection import Selection
from fclp.engines.modes import Answer, Mode, Optimality
from fclp.solution import relations
from fclp.util import collation


class Outcome:
    """How far a search has come."""

    def __init__(self, inputs: Sequence[str], mode: Mode) -> None:
        self.inputs = inputs
        self.mode = mode
        self.models = 0
        self.optimal = 0
        """How many of the models came after the optimum was proved."""
        self.optimality = Optimality.PLAIN
        self.exhausted = False
        self.cut_short = False
        """Whether a limit or Ctrl-C ended the search."""
        self.costs: list[int] = []
        """The latest solution's, at each priority met so far, the highest first."""
        self.estimate: int | None = None
        """How many atoms the latest estimate of the consequences has."""
        self.statistics: dict[str, object] = {}
        self._priorities: set[int] = set()
        self._start = monotonic()

    def record(self, answer: Answer, size: int) -> None:
        self.models += 1
        self.optimality = answer.optimality
        self.optimal += answer.optimality is Optimality.OPTIMAL
        if (sums := answer.costs) is not None:
            self._priorities.update(sums)
            self.costs = [sums.get(p, 0) for p in sorted(self._priorities, reverse=True)] or [0]
        if self.mode.enum_mode and answer.optimality is not Optimality.IMPROVING:
            self.estimate = size

    def has_enough(self, limit: int | None) -> bool:
        """Whether `-n` is met. As in clingo, it does not count the way to the optimal models."""
        if self.optimality is Optimality.IMPROVING and self.mode.goes_on:
            return False
        if limit is None:
            return self.optimality is Optimality.PLAIN and not self.mode.enum_mode
        return self.number == limit

    @property
    def number(self) -> int:
        """The latest answer's. The optimal ones are counted afresh."""
        return self.optimal or self.models

    @property
    def optimising(self) -> bool:
        return self.optimality is not Optimality.PLAIN

    @property
    def proved(self) -> bool:
        return self.optimising and (self.exhausted or self.optimal > 0)

    @property
    def seconds(self) -> str:
        return f"{monotonic() - self._start:.3f}"

    @property
    def verdict(self) -> str:
        if not self.models:
            return "UNSATISFIABLE" if self.exhausted else "UNKNOWN"
        return "OPTIMUM FOUND" if self.proved and not self.cut_short else "SATISFIABLE"

    def bounds(self, final: bool = False) -> tuple[int, int | None]:
        """The least and the most consequences that there can be. Brave ones have no known most."""
        size = self.estimate or 0
        if final and self.exhausted:
            return size, size
        return (size, None) if self.mode.enum_mode == "brave" else (0, size)

    def consequences(self, final: bool = False) -> dict[str, int]:
        least, most = self.bounds(final)
        return {"True": least} if most is None else {"True": least, "Open": most - least}


class Writer(ABC):
    def __init__(self, selection: Selection, outcome: Outcome) -> None:
        self.selection = selection
        self.outcome = outcome

    @abstractmethod
    def answer(self, answer: Answer) -> str:
        """The text for the solution that the outcome has just recorded."""

    @abstractmethod
    def end(self) -> str:
        """The text that closes the output."""


class Text(Writer):
    """Like clingo."""

    def answer(self, answer: Answer) -> str:
        items, sizes = self.selection.select(answer)
        if not self.selection.atoms:
            items = [f"{item}." for item in items]
        # A name from aspif may hold a line feed, and scripts take an answer to be one line.
        lines = [f"Answer: {self.outcome.number}", " ".join(items).replace("\n", "\\n")]
        lines += [f"Count: {name} {size}" for name, size in sizes.items()]
        if self.outcome.estimate is not None:
            least, most = self.outcome.bounds()
            lines.append(f"Consequences: [{least};{'?' if most is None else most}]")
        if self.outcome.costs:
            lines.append(f"Optimization: {self._costs()}")
        return "\n".join(lines) + "\n"

    def end(self) -> str:
        outcome = self.outcome
        more = "" if outcome.exhausted else "+"
        lines = [outcome.verdict, "", f"Models       : {outcome.models}{more}"]
        if outcome.mode.enum_mode and outcome.models:
            lines.append(f"  {outcome.mode.enum_mode.title():<11}: {_known(outcome.exhausted)}")
        if outcome.optimising:
            lines.append(f"  Optimum    : {_known(outcome.proved)}")
            if outcome.optimal > 1:
                lines.append(f"  Optimal    : {outcome.optimal}")
            lines.append(f"Optimization : {self._costs()}")
        if outcome.estimate is not None:
            lines.append(f"Consequences : {outcome.bounds(final=True)[0]}{more}")
        if outcome.statistics:
            lines.append(f"Time         : {outcome.seconds}s")
            lines += [f"{name:<13}: {value}" for name, value in outcome.statistics.items()]
        return "\n".join(lines) + "\n"

    def _costs(self) -> str:
        return " ".join(map(str, self.outcome.costs))


class Json(Writer):
    """Like `clingo --outf=2`, with one line a witness."""

    _begun = False

    def answer(self, answer: Answer) -> str:
        items, sizes = self.selection.select(answer)
        witness: dict[str, object] = {"Time": float(self.outcome.seconds), "Value": items}
        if sizes:
            witness["Counts"] = sizes
        if self.outcome.estimate is not None:
            witness["Consequences"] = self.outcome.consequences()
        if self.outcome.costs:
            witness["Costs"] = self.outcome.costs
        before = "," if self._begun else f'{self._head()}\n      "Witnesses": ['
        self._begun = True
        return f"{before}\n        {_dump(witness)}"

    def end(self) -> str:
        outcome = self.outcome
        models: dict[str, object] = {
            "Number": outcome.models,
            "More": "no" if outcome.exhausted else "yes",
        }
        if outcome.mode.enum_mode and outcome.models:
            models[outcome.mode.enum_mode.title()] = _known(outcome.exhausted)
        if outcome.estimate is not None:
            models["Consequences"] = outcome.consequences(final=True)
        if outcome.optimising:
            models["Optimum"] = _known(outcome.proved)
            models["Optimal"] = outcome.optimal or int(outcome.proved)
            models["Costs"] = outcome.costs
        stats = f',\n  "Stats": {_dump(outcome.statistics)}' if outcome.statistics else ""
        before = "\n      ]," if self._begun else self._head()
        return (
            f'{before}\n      "Stop": {outcome.seconds}\n    }}\n  ],\n'
            f'  "Result": "{outcome.verdict}",\n  "Models": {_dump(models)},\n'
            f'  "Calls": 1,\n  "Time": {{"Total": {outcome.seconds}}}{stats}\n}}\n'
        )

    def _head(self) -> str:
        return (
            f'{{\n  "Solver": "fclp",\n  "Input": {_dump(self.outcome.inputs)},\n'
            '  "Call": [\n    {\n      "Start": 0.000,'
        )


class Dusa(Writer):
    """Like `dusa -v1`. It has no place for costs, so of ever better answers it prints the last."""

    _best = ""

    def answer(self, answer: Answer) -> str:
        from fclp.formats.json_facts import quote, write_rows

        selection = self.selection
        assert selection.view
        rows = relations(selection.view, answer.database or {}, lazy=True)
        listed = selection.queries if selection.narrowed else sorted(selection.view.signatures)
        fields = {name: str(len(rows.get(name, ()))) for name in selection.counts}
        for name in listed:
            if name not in fields:
                fields[name] = write_rows(collation.sorted_rows(rows.get(name, ())))
        line = f"{{{','.join(f'{quote(name)}:{text}' for name, text in fields.items())}}}\n"
        if answer.optimality is not Optimality.IMPROVING and not self.outcome.mode.enum_mode:
            self._best = ""
            return line
        self._best = line
        return ""

    def end(self) -> str:
        for name, value in self.outcome.statistics.items():
            print(f"{name:<13}: {value}", file=sys.stderr)
        return self._best


def _known(known: bool) -> str:
    return "yes" if known else "unknown"


def _dump(value: object) -> str:
    import json

    return json.dumps(value, ensure_ascii=False)


WRITERS: dict[str, type[Writer]] = {"text": Text, "json": Json, "dusa": Dusa}
