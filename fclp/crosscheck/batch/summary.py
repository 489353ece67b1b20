"""The outcomes of a run, for people and for programs."""

from collections import Counter
from collections.abc import Sequence
from json import dumps, loads

from fclp.crosscheck.batch.task import Outcome, Verdict
from fclp.errors import plural, printable

GRAVEST_FIRST: tuple[Verdict, ...] = (
    "different",
    "crashed",
    "refused",
    "timeout",
    "inconclusive",
    "skipped",
    "equivalent",
)
_BAR = 20


def verdict(outcomes: Sequence[Outcome]) -> Verdict:
    return min((outcome.verdict for outcome in outcomes), key=GRAVEST_FIRST.index)


def _counts(outcomes: Sequence[Outcome]) -> dict[Verdict, int]:
    counts = Counter(outcome.verdict for outcome in outcomes)
    return {name: counts[name] for name in GRAVEST_FIRST}


def _tally(outcomes: Sequence[Outcome]) -> str:
    return ", ".join(f"{count} {name}" for name, count in _counts(outcomes).items() if count)


def bar(done: Sequence[Outcome], total: int) -> str:
    """
    >>> bar([Outcome("a.lp", "equivalent"), Outcome("b.lp", "different")], 8)
    '[#####---------------] 2/8 1 different, 1 equivalent'
    """
    filled = "#" * (_BAR * len(done) // total)
    return f"[{filled:-<{_BAR}}] {len(done)}/{total} {_tally(done)}".rstrip()


def text(outcomes: Sequence[Outcome]) -> str:
    """Each program's notes and troubles, then the table, so that it ends up on the screen."""
    lines = []
    for outcome in outcomes:
        details = [f"note: {note}" for note in outcome.notes]
        if outcome.verdict != "equivalent":
            details += outcome.text.splitlines()
        if details:
            lines += [f"{outcome.path}: {outcome.verdict}", *(f"  {x}" for x in details), ""]
    rows = [("Program", "Verdict", "Models", "Seconds")]
    for outcome in outcomes:
        models = "" if outcome.models is None else str(outcome.models)
        seconds = "" if outcome.verdict == "skipped" else f"{outcome.seconds:.2f}"
        rows.append((printable(outcome.path), outcome.verdict, models, seconds))
    a, b, c, d = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines += [f"{row[0]:{a}}  {row[1]:{b}}  {row[2]:>{c}}  {row[3]:>{d}}" for row in rows]
    lines += ["", f"{plural(len(outcomes), 'program')}: {_tally(outcomes)}"]
    return "".join(printable(line).rstrip() + "\n" for line in lines)


def json(outcomes: Sequence[Outcome]) -> str:
    programs = [
        {
            "path": outcome.path,
            "verdict": outcome.verdict,
            "models": outcome.models,
            "seconds": round(outcome.seconds, 3),
            "notes": outcome.notes,
            "error": None if outcome.json else outcome.text or None,
            "report": outcome.json and loads(outcome.json),
        }
        for outcome in outcomes
    ]
    whole = {"verdict": verdict(outcomes), "counts": _counts(outcomes), "programs": programs}
    return dumps(whole, indent=2) + "\n"
