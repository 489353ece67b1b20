"""The work on one program, and what came of it."""

import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from time import monotonic
from typing import Literal

from fclp import disk
from fclp.errors import Error, LimitError
from fclp.notes import collected

Verdict = Literal[
    "equivalent", "different", "inconclusive", "timeout", "refused", "crashed", "skipped"
]


@dataclass(frozen=True, slots=True)
class Outcome:
    path: str
    verdict: Verdict
    text: str = ""
    """What a check of this program alone would print, or what ended it."""
    json: str | None = None
    """The check's own report, if it came to one."""
    models: int | None = None
    seconds: float = 0.0
    notes: tuple[str, ...] = ()
    files: disk.Snapshot | None = None
    """What the program reads, from a task that only packs it."""


@dataclass(frozen=True, slots=True)
class Task:
    path: str
    work: Callable[[str], Outcome]
    """Takes the path. It is pickled, so it must be a module's function or a partial one."""
    seconds: float
    """The limit that the work is to keep by itself."""
    files: disk.Snapshot | None = None
    """Stands in for the disk."""


def perform(task: Task) -> Outcome:
    """Whatever the work raises becomes an outcome."""
    started = monotonic()
    with collected() as notes, disk.replaying(task.files):
        try:
            outcome = task.work(task.path)
        except LimitError as error:
            outcome = Outcome(task.path, "inconclusive", str(error))
        except Error as error:
            outcome = Outcome(task.path, "refused", str(error))
        except MemoryError:
            outcome = Outcome(task.path, "inconclusive", "out of memory")
        except Exception as error:
            text = f"a fault in fclp itself: {error!r}\n{traceback.format_exc()}"
            outcome = Outcome(task.path, "crashed", text)
    return replace(outcome, seconds=monotonic() - started, notes=tuple(notes))
