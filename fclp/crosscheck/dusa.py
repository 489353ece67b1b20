"""An installed Dusa as one more side. Its failures are reported, and are no difference."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import threading
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, cast

from fclp.choice import printer, symbols
from fclp.choice import syntax as fc
from fclp.choice.core import COST, SHOWN, Database
from fclp.choice.names import Names
from fclp.choice.view import View
from fclp.crosscheck.models import Models, Scope, Side
from fclp.crosscheck.sides import Maker, Texts, Translation
from fclp.errors import InputError, LimitError, Source, Span
from fclp.formats import inherited, json_facts
from fclp.limits import Deadline
from fclp.pipeline import routes
from fclp.terms import Fn, variables

_NOWHERE = Span(Source("<Dusa's output>", ""), 0, 0)


def judge(name: str, description: str, command: str, maker: Maker, scope: Scope) -> Side:
    arguments, translation = words_of(command), Translation()

    def models(deadline: Deadline) -> Models:
        program = routes.to_choice(maker(deadline), deadline, "if need be", translation.by_clingo)
        runnable, meanings = _with_annotations_as_rules(program)
        inherited.note_inherited(runnable)
        view, texts = View(program), Texts()
        with closing(_answers(arguments, printer.show(runnable), deadline)) as answers:
            for answer in answers:
                database = _database(answer, meanings)
                shown = [texts[atom] for atom in view.shown(database) if atom in scope]
                yield shown, view.costs(database)

    return Side(name, description, models, optional=True, grounder=translation.grounder)


def words_of(command: str) -> list[str]:
    """Split the command into its arguments, or refuse it if it cannot be run."""
    try:
        words = [command] if os.path.isfile(command) else split(command, os.name == "nt")
    except ValueError as error:
        raise InputError(f"the command of --dusa cannot be read: {error}") from None
    if not words or not (path := shutil.which(words[0])):
        raise InputError(f"--dusa names no command that can be run: '{command}'")
    # By its bare name, Windows starts no `dusa.cmd`, which is what npm installs.
    return [path, *words[1:]]


def split(command: str, windows: bool) -> list[str]:
    r"""On Windows only double quotes group words, and a backslash is part of a path.

    >>> print(*split(r'"C:\Program Files\node.exe" D:\dusa\dusa', windows=True), sep=" | ")
    C:\Program Files\node.exe | D:\dusa\dusa
    """
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    if windows:
        lexer.escape, lexer.quotes = "", '"'
    return list(lexer)


def _with_annotations_as_rules(program: fc.Program) -> tuple[fc.Program, dict[str, str]]:
    """Dusa skips annotations, so rules derive the shown terms and the costs for it."""
    names = Names([*symbols.signatures(program), *symbols.all_functions(program.statements)])
    for statement in program.statements:
        if isinstance(statement, fc.Builtin):
            names.fresh(statement.name)
    shown, cost, key, instance = map(names.fresh, ("shown", "cost", "key", "instance"))
    rules = []
    for number, statement in enumerate(program.statements):
        match statement:
            case fc.SelectTerm("show", term, premises):
                rules.append(fc.Rule(fc.Conclusion(shown, (term,)), premises))
            case fc.Cost(weight, priority, terms, premises):
                found = dict.fromkeys(v for p in premises for v in variables(*p.row))
                named = (variable for variable in found if variable.name[0] != "_")
                tag = Fn(instance, (number, *named)) if terms is None else Fn(key, terms)
                rules.append(fc.Rule(fc.Conclusion(cost, (weight, priority, tag)), premises))
    return fc.Program((*program.statements, *rules)), {shown: SHOWN, cost: COST}


def _database(answer: str, meanings: dict[str, str]) -> Database:
    try:
        facts = json.loads(answer, parse_int=_exact, parse_float=_exact)
        return {
            meanings.get(name, name): [json_facts.terms(row, _NOWHERE) for row in rows]
            for name, rows in facts.items()
        }
    except (ValueError, TypeError, RecursionError, InputError):
        raise LimitError("it printed an answer that cannot be read") from None


def _exact(text: str) -> int:
    if abs(float(text)) >= 2**53:
        raise LimitError("it rounds integers from 2^53 on")
    return int(text)


def _answers(arguments: list[str], text: str, deadline: Deadline) -> Generator[str, None, None]:
    """Dusa's solutions as lines of JSON. Output without a closing verdict counts as a crash."""
    with TemporaryDirectory(prefix="fclp-", ignore_cleanup_errors=True) as folder:
        path, log = Path(folder, "program.dusa"), Path(folder, "log")
        path.write_bytes(text.encode(errors="surrogatepass"))
        ended = False
        with closing(_lines([*arguments, str(path), "-n0"], log, deadline)) as lines:
            for line in lines:
                ended = ended or line.startswith(("SATISFIABLE", "UNSATISFIABLE"))
                if line.startswith("{") and line.endswith("\n"):
                    yield line
        if not ended:
            deadline.check("Dusa was at work")
            with log.open(errors="replace") as complaint:
                raise LimitError(f"it crashed{_cause(iter(complaint.read(2**16).splitlines()))}")


def _lines(arguments: list[str], log: Path, deadline: Deadline) -> Generator[str, None, None]:
    with log.open("wb") as errors:
        try:
            # The command may be a launcher, so its whole group is ended.
            process = subprocess.Popen(
                arguments,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=errors,
                encoding="utf-8",
                errors="replace",
                start_new_session=True,
            )
        except OSError as error:
            raise InputError(f"--dusa cannot be run: {error.strerror}") from None

    def kill() -> None:
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL) if hasattr(os, "killpg") else process.kill()

    remaining = deadline.remaining()
    timer = threading.Timer(threading.TIMEOUT_MAX if remaining is None else remaining, kill)
    timer.daemon = True
    timer.start()
    with process:
        try:
            yield from cast(IO[str], process.stdout)
        finally:
            timer.cancel()
            kill()


def _cause(lines: Iterator[str]) -> str:
    for line in lines:
        if "error" in line.lower():
            more = next(lines, "") if line.endswith(":") else ""
            return f": {line.strip()} {more}"[:200].rstrip()
    return ", or gave no verdict"
