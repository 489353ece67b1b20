"""The public functions, and nothing else. Each imports what it needs when it is called."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Literal

from fclp.errors import InputError, Span
from fclp.formats import files
from fclp.limits import CHECK_MODELS, CHECK_SECONDS, asked
from fclp.pipeline.load import read
from fclp.program import Program
from fclp.solution import Solution

if TYPE_CHECKING:
    from fclp.crosscheck.report import Report


def load(
    *paths: str | os.PathLike[str],
    format: str | None = None,
    constants: Mapping[str, int | str] | None = None,
    charset: str | None = None,
) -> Program:
    """Read files as one program. `-` is standard input.

    Without a format, content decides and the extension breaks ties, and ASP files beside Dusa
    files are their instance. What clingo 5 rejects is tried as gringo 3 and as DLV. Constants are
    clingo's `-c`: a string is the text of a term. `charset` is the character set of files that are
    not Unicode, such as `cp1251`.
    """
    if not paths:
        raise InputError("no file was given")
    return read([files.read(os.fspath(path), charset) for path in paths], format, constants)


def parse(
    text: str, format: str | None = None, *, constants: Mapping[str, int | str] | None = None
) -> Program:
    """Read a program from a string.

    >>> parse("size is { 1, 2 }.").format
    'dusa'
    """
    source = files.source(text, "<string>")
    if not text.isascii() and (half := re.search("[\ud800-\udfff]", source.text)):
        raise InputError("half of a surrogate pair is no character", Span(source, *half.span()))
    return read([source], format, constants)


def convert(
    program: Program,
    to: str | None = None,
    *,
    ground: bool = False,
    lifted: bool = False,
    closed: bool = False,
    encoding: Program | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> str:
    """The program's text in another format: by default `asp` for Dusa, and `dusa` for the rest.

    Variables are kept where that is exact. With `ground` the program is grounded first, and with
    `lifted` it never is. With `closed`, the instance is complete, and Dusa text may rest on it.
    With `encoding`, the program is an instance, and the result is Dusa facts that fit that
    encoding. The limits are those of `solve`.
    """
    from fclp.pipeline.convert import to_text

    deadline = asked(time_limit, memory_limit, hosted=True)
    text = partial(
        to_text, program, to, ground=ground, lifted=lifted, closed=closed, encoding=encoding
    )
    return deadline.enforce("translating", lambda: "".join(text(deadline=deadline)))


def solve(
    program: Program,
    *,
    engine: Literal["auto", "native", "clingo"] = "auto",
    opt_mode: Literal["opt", "optN", "enum", "ignore"] = "opt",
    enum_mode: Literal["brave", "cautious"] | None = None,
    project: bool = False,
    seed: int | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Iterator[Solution]:
    """The solutions, each found when it is asked for. There may be infinitely many.

    When the program has costs, each solution is better than the one before, and the last is
    optimal. `optN` gives the optimal ones, `enum` all with their costs, and `ignore` all without.
    With `enum_mode`, the one result holds the consequences.

    A limit raises an error. The time is in seconds from this call. The memory is in MB, on top of
    what the process holds now, and by default it is three quarters of what is free.

    `jobs` splits the search over so many processes, and `scheduler` over that Dask cluster.

    >>> sorted(solution.facts for solution in solve(parse("size is { 1, 2 }.")))
    [('size is 1',), ('size is 2',)]
    """
    from fclp.engines.modes import Mode
    from fclp.engines.split import searching

    deadline = asked(time_limit, memory_limit, hosted=True)
    mode = Mode(engine, opt_mode, enum_mode, project, seed)
    return searching(program, mode, deadline, jobs, scheduler).solutions()


def check(
    program: Program,
    *,
    against: Program | None = None,
    predicates: Sequence[str] = (),
    limit: int = CHECK_MODELS,
    time_limit: float | None = CHECK_SECONDS,
    memory_limit: float | None = None,
    ground: bool = False,
    dusa: str | None = None,
    shrink: bool = False,
    method: Literal["auto", "models", "proof"] = "auto",
    inputs: Sequence[str] = (),
    domain: int | None = None,
) -> Report:
    """Compare the program's models with those of its translation, or of the program `against`.

    `predicates` narrows the comparison of two programs. At most `limit` models are listed, or all
    when it is 0, and past that, samples are verified. The time limit is in seconds, and the
    memory limit is that of `solve`. With `ground`, the translation is that of the grounded program.
    `dusa` is the command of an installed Dusa, which then judges too. With `shrink`, the report of
    a difference holds a minimal program.

    The method `models` only lists, `proof` only proves, and `auto` lists the models where they are
    few. With `inputs` such as `["edge/2"]`, the proof covers every instance of those predicates
    over the integers from 1 to `domain`.

    >>> check(parse("1 { size(1..2) } 1."), against=parse("size is { 1, 2 }.")).verdict
    'equivalent'
    """
    from fclp.crosscheck.request import answer

    deadline = asked(time_limit, memory_limit, hosted=True)
    return answer(
        program, deadline, limit, ground, dusa, against, predicates, shrink, method, inputs, domain
    )
