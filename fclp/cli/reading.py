"""The programs that a command line names, read within its limits."""

import signal
import sys
import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from fclp import api
from fclp.errors import InputError
from fclp.formats import files
from fclp.limits import Deadline
from fclp.pipeline import load as loading
from fclp.pipeline import routes
from fclp.program import Program

T = TypeVar("T")

_DOING = "reading the input"


def within(deadline: Deadline, read: Callable[[], T]) -> T:
    """Only a signal ends the wait for a pipe that stays silent."""
    main = threading.main_thread()
    if sys.platform == "win32" or deadline.seconds is None or threading.current_thread() != main:
        return deadline.enforce(_DOING, read)
    # By default this signal is ignored, so one that comes late does no harm.
    before = signal.signal(signal.SIGURG, lambda *_: None)
    wake = partial(signal.pthread_kill, threading.get_ident(), signal.SIGURG)
    try:
        return deadline.enforce(_DOING, read, wake)
    finally:
        signal.signal(signal.SIGURG, before)


def load(
    paths: Sequence[str],
    source: str | None,
    constants: Sequence[str],
    folder: str | None,
    charset: str | None,
    usual: str | None = None,
) -> tuple[Program, list[str]]:
    """One program with the facts of `-F`, and their files. Soufflé text may have a usual folder."""
    paths = paths or [files.STANDARD]
    program = api.load(*paths, format=source, constants=defined(constants), charset=charset)
    return _with_tables(program, folder, usual)


def load_both(
    paths: Sequence[str],
    against: Sequence[str],
    source: str | None,
    constants: Sequence[str],
    folder: str | None,
    charset: str | None,
) -> list[Program]:
    """Two programs. `-c` and `-F` go to each that takes them, and `--from` to the first."""
    if files.STANDARD in against and files.STANDARD in (paths or [files.STANDARD]):
        raise InputError("only one of the two programs can come from standard input")
    texts = [
        [files.read(path, charset) for path in each or [files.STANDARD]]
        for each in (paths, against)
    ]
    programs = [loading.read(texts[0], source, None), loading.read(texts[1], None, None)]
    if constants:
        takes = [
            bool(p.instance or routes.rules_of(p)) and not routes.is_datalog(p) for p in programs
        ]
        for at, format in enumerate((source, None)):
            if takes[at] or not any(takes):
                programs[at] = loading.read(texts[at], format, defined(constants))
    if folder is None and any(program.format == "souffle" for program in programs):
        folder = "."  # Its conversion must get the same facts.
    takes = [routes.is_souffle(program) for program in programs]
    return [
        _with_tables(program, folder)[0] if own or not any(takes) else program
        for program, own in zip(programs, takes, strict=True)
    ]


def _with_tables(
    program: Program, folder: str | None, usual: str | None = None
) -> tuple[Program, list[str]]:
    if folder is None and program.format == "souffle":
        folder = usual
    if folder is None:
        return program, []
    from fclp.cli import folders

    return folders.with_facts(program, folder), folders.input_paths(program, folder)


def defined(definitions: Sequence[str]) -> dict[str, str]:
    constants: dict[str, str] = {}
    for definition in definitions:
        name, _, value = map(str.strip, definition.partition("="))
        if not value:
            raise InputError(
                f"-c takes NAME=TERM, and was given '{definition}'",
                help="write -c n=8; to count a predicate's facts, use --count",
            )
        if constants.setdefault(name, value) != value:
            raise InputError(f"-c gives the constant {name} two values")
    return constants
