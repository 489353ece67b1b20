"""Grounding and solving with clingo, which runs in a worker process.

The solving functions start at once and return a `Job`: a lazy iterator that can also be polled.
"""

import re
import shutil
import weakref
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any

from fclp.clingo.blocks import Blocks
from fclp.clingo.messages import pass_on, refusal
from fclp.clingo.process import GROUNDING, SOLVING, Job, Watcher
from fclp.clingo.protocol import seed_arguments
from fclp.errors import Source
from fclp.limits import NEVER, Deadline
from fclp.terms import Term

_OUTPUT = re.compile(rb"^4 +(\d{1,9}) (.*)", re.MULTILINE)


@dataclass(frozen=True, slots=True)
class Model:
    atoms: frozenset[str]
    costs: dict[int, int]
    """The sum at each priority."""


@dataclass(frozen=True, slots=True)
class Grounded:
    aspif: Source
    names: dict[int, Term]


@dataclass(frozen=True, slots=True)
class Options:
    """How clingo solves. By default it lists every model, with its costs."""

    opt_mode: str = "enum"
    project: bool = False
    seed: int | None = None
    models: int = 0
    tuning: tuple[str, ...] = ()
    """Arguments of clingo's that change no result."""
    notes: bool = True
    """Whether to pass on clingo's remarks, which help only on text that the user wrote."""

    def arguments(self) -> list[str]:
        arguments = [f"--models={self.models}", f"--opt-mode={self.opt_mode}", *self.tuning]
        if self.project:
            arguments.append("--project")
        return arguments + seed_arguments(self.seed)


ALL_MODELS = Options()


@dataclass(frozen=True)
class _Reader:
    """Turns a job's events into results."""

    blocks: Blocks | None = None
    notes: bool = False
    names: dict[str, str] | None = None
    undefined: bool = True

    def __call__(self, event: tuple[Any, ...]) -> Iterator[Any]:
        match event:
            case "model", atoms, costs:
                if self.names is not None:
                    atoms = map(self.names.__getitem__, atoms)
                yield Model(frozenset(atoms), costs)
            case "names" | "satisfiable", result:
                yield result
            case "messages", messages if self.notes:
                pass_on(messages, self.blocks, self.undefined)
            case "refused", messages, summary:
                raise refusal(messages, summary, self.blocks)


def _folder() -> "TemporaryDirectory[str]":
    return TemporaryDirectory(prefix="fclp-", ignore_cleanup_errors=True)


def ground(
    sources: Sequence[Source],
    constants: Sequence[str] = (),
    deadline: Deadline = NEVER,
    watcher: Watcher | None = None,
) -> Grounded:
    """The ground program, and what each of its atoms is called, shown or not."""
    from fclp.asp.symbols import parse_value

    blocks = Blocks(sources, constants)
    names: dict[int, Term] = {}
    with _folder() as folder:
        path = Path(folder, "ground.aspif")
        reader = _Reader(blocks, notes=True, undefined=False)
        arguments = blocks.texts, str(path)
        job = Job("ground", arguments, reader, GROUNDING, deadline, True, watcher, str(path))
        with job:
            for batch in job:
                for atom, text in batch:
                    if atom > 0 and (name := parse_value(text)) is not None:
                        names.setdefault(atom, name)
        text = path.read_bytes().decode()
    return Grounded(Source("<clingo's grounding>", text), names)


def verify(
    sources: Sequence[Source], constants: Sequence[str] = (), deadline: Deadline = NEVER
) -> None:
    """Raise what clingo would refuse before it grounds, such as an unsafe rule."""
    blocks = Blocks(sources, constants)
    list(Job("verify", (blocks.texts,), _Reader(blocks), "clingo was reading", deadline))


def solve_text(
    sources: Sequence[Source],
    constants: Sequence[str] = (),
    deadline: Deadline = NEVER,
    options: Options = ALL_MODELS,
    watcher: Watcher | None = None,
) -> Job[Model]:
    """The stable models of ASP text.

    >>> [sorted(model.atoms) for model in solve_text([Source("x.lp", "p(1..n).")], ["n=2"])]
    [['p(1)', 'p(2)']]
    """
    blocks = Blocks(sources, constants)
    arguments = blocks.texts, options.arguments()
    reader = _Reader(blocks, options.notes)
    return Job("solve_text", arguments, reader, GROUNDING, deadline, watcher=watcher)


def solve_aspif(text: str, deadline: Deadline = NEVER, options: Options = ALL_MODELS) -> Job[Model]:
    """The stable models of an aspif program, with their names exactly as it spells them."""
    names: dict[str, str] = {}

    # The library takes only names that are terms, where the format takes any: give it numbers.
    def number(found: re.Match[bytes]) -> bytes:
        size, key = int(found[1]), str(len(names))
        names[key] = found[2][:size].decode(errors="replace")
        return b"4 %d %s%s" % (len(key), key.encode(), found[2][size:])

    reader = _Reader(names=names)
    path = _file(_OUTPUT.sub(number, text.strip().encode()) + b"\n", reader)
    arguments = path, options.arguments()
    return Job("solve_aspif", arguments, reader, SOLVING, deadline)


def satisfiable(
    text: str, questions: Sequence[Sequence[int]], deadline: Deadline, options: Options
) -> Job[bool]:
    """For each list of literals, whether an aspif program has a model in which they hold."""
    reader = _Reader()
    arguments = _file(text.encode(), reader), replace(options, models=1).arguments(), questions
    return Job("satisfiable", arguments, reader, SOLVING, deadline)


def _file(content: bytes, reader: _Reader) -> str:
    """It lasts as long as the reader."""
    path = Path(mkdtemp(prefix="fclp-"), "program.aspif")
    weakref.finalize(reader, shutil.rmtree, path.parent, ignore_errors=True)
    path.write_bytes(content)
    return str(path)


def solve_smodels(
    text: str, deadline: Deadline = NEVER, options: Options = ALL_MODELS
) -> Job[Model]:
    """The stable models of an smodels program, as clasp reads it."""
    return solve_aspif(smodels_as_aspif(text, deadline), deadline, options)


def smodels_as_aspif(text: str, deadline: Deadline = NEVER) -> str:
    with _folder() as folder:
        source, target = Path(folder, "program.sm"), Path(folder, "program.aspif")
        source.write_bytes(text.strip().encode() + b"\n")
        arguments = str(source), str(target)
        # clasp's main opens its input only once in the life of a process.
        list(Job("smodels_to_aspif", arguments, _Reader(), "clasp was reading", deadline, False))
        return target.read_bytes().decode(errors="replace")
