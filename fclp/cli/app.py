"""The commands, their options and their help."""

from collections.abc import Callable, Sequence
from enum import StrEnum
from math import inf
from typing import Annotated, Any, NoReturn

import typer
from typer import Argument, Option

from fclp.cli import check as checking
from fclp.cli import convert as converting
from fclp.cli import pages
from fclp.cli import solve as solving
from fclp.cli.status import Status
from fclp.errors import InputError
from fclp.formats.table import FORMATS, NAMES
from fclp.limits import CHECK_MODELS, CHECK_SECONDS

app = typer.Typer(
    help="Translate, solve and cross-check answer set programs and finite-choice logic programs.",
    cls=pages.Group,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
# typer does not export this class, which is click's or its own copy of it.
_UsageError: Any = typer.BadParameter.__base__
_WRITTEN = [row.name for row in FORMATS if not row.old]
_REPEATED = {
    "files",
    "constants",
    "against",
    "queries",
    "inputs",
    "counts",
    "fact_files",
    "assertions",
}


def _sources() -> list[str]:
    return [row.name for row in FORMATS]


Files = Annotated[
    list[str] | None,
    Argument(metavar="FILE", help="The files of one program. - or none is standard input."),
]
From = Annotated[
    str | None,
    Option(
        "--from",
        metavar="FORMAT",
        autocompletion=_sources,
        help=f"{NAMES}. By default, content decides.",
    ),
]
Constants = Annotated[
    list[str] | None,
    Option("-c", "--const", metavar="NAME=TERM", help="Set a constant of an ASP program."),
]
Charset = Annotated[
    str | None,
    Option(metavar="NAME", help="The character set of input that is not Unicode, such as cp1251."),
]
FactFolder = Annotated[
    str | None,
    Option("-F", "--fact-dir", metavar="FACT_DIR", help="Read Soufflé's .input files from here."),
]
TimeLimit = Annotated[float | None, Option(metavar="SECONDS", min=0, help="Stop after this long.")]
MemoryLimit = Annotated[
    float | None,
    Option(metavar="MB", min=0, help="Stop at this much memory. By default 3/4 of what is free."),
]
Ground = Annotated[bool, Option("--ground", help="Ground the program first.")]


class Method(StrEnum):
    auto = "auto"
    models = "models"
    proof = "proof"


class Engine(StrEnum):
    auto = "auto"
    native = "native"
    clingo = "clingo"


class OptMode(StrEnum):
    opt = "opt"
    optN = "optN"
    enum = "enum"
    ignore = "ignore"


class EnumMode(StrEnum):
    brave = "brave"
    cautious = "cautious"


class AnswerFormat(StrEnum):
    text = "text"
    json = "json"
    dusa = "dusa"


class ReportFormat(StrEnum):
    text = "text"
    json = "json"


def _run(command: Callable[..., int], options: dict[str, Any]) -> NoReturn:
    """Hand a command's options to its `run`, whose parameters have the same names."""
    given = {name: v.value if isinstance(v, StrEnum) else v for name, v in options.items()}
    given |= {name: given[name] or () for name in _REPEATED & given.keys()}
    raise typer.Exit(command(given.pop("files"), **given))


def _print_version(asked: bool) -> None:
    if asked:
        print(pages.version())
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """The options that come before a command. Each acts through its own callback."""


@app.command(cls=pages.Command)
def convert(
    files: Files = None,
    source: From = None,
    target: Annotated[
        str | None,
        Option(
            "--to",
            metavar="FORMAT",
            autocompletion=lambda: _WRITTEN,
            help=f"{', '.join(_WRITTEN)}. By default, what the extension of -o says, "
            "or else asp for Dusa and dusa for the rest.",
        ),
    ] = None,
    output: Annotated[
        str | None, Option("-o", "--output", metavar="OUT", help="Write to this file.")
    ] = None,
    constants: Constants = None,
    charset: Charset = None,
    ground: Ground = False,
    lifted: Annotated[
        bool, Option("--lifted", help="Keep the variables, and refuse what needs grounding.")
    ] = False,
    closed: Annotated[
        bool, Option("--closed", help="The instance is complete: write rules that suit Dusa.")
    ] = False,
    encoding_path: Annotated[
        str | None,
        Option(
            "--for", metavar="ENCODING", help="Write an instance as facts that fit this encoding."
        ),
    ] = None,
    fact_folder: FactFolder = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
) -> None:
    """Translate a program into another format."""
    _run(converting.run, locals())


@app.command(cls=pages.Command)
def solve(
    files: Files = None,
    source: From = None,
    constants: Constants = None,
    charset: Charset = None,
    models: Annotated[
        int | None,
        Option(
            "-n",
            "--models",
            metavar="N",
            min=0,
            help="Stop after N solutions; 0 is all. By default 1, or with costs the optimum.",
        ),
    ] = None,
    engine: Annotated[Engine, Option(help="Who solves the program.")] = Engine.auto,
    format: Annotated[
        AnswerFormat, Option(help="Like clingo, like clingo --outf=2, or like dusa -v1.")
    ] = AnswerFormat.text,
    queries: Annotated[
        list[str] | None,
        Option("-q", "--query", metavar="PRED", help="Print only this predicate's facts."),
    ] = None,
    counts: Annotated[
        list[str] | None,
        Option("--count", metavar="PRED", help="Print how many facts this predicate has."),
    ] = None,
    raw: Annotated[
        bool, Option("--raw", help="Print finite-choice facts in place of ASP atoms.")
    ] = False,
    quiet: Annotated[bool, Option("--quiet", help="Print the verdict and no solutions.")] = False,
    fact_files: Annotated[
        list[str] | None,
        Option("-f", "--facts", metavar="FACTS.json", help="Add a JSON list of facts."),
    ] = None,
    assertions: Annotated[
        list[str] | None,
        Option("-a", "--assert", metavar="JSON_FACT", help='Add a fact: {"name":"p","args":[1]}'),
    ] = None,
    fact_folder: FactFolder = None,
    output_folder: Annotated[
        str | None,
        Option(
            "-D", "--output-dir", metavar="OUTPUT_DIR", help="Write Soufflé's .output files here."
        ),
    ] = None,
    opt_mode: Annotated[
        OptMode,
        Option(
            help="With costs: improve up to the optimum, then also list the optimal solutions, "
            "list all with their costs, or list all without."
        ),
    ] = OptMode.opt,
    enum_mode: Annotated[
        EnumMode | None, Option(help="Find what holds in some solution, or in every one.")
    ] = None,
    project: Annotated[
        bool, Option("--project", help="List one solution for each set of projected atoms.")
    ] = False,
    seed: Annotated[
        int | None, Option(metavar="N", help="Vary the solutions, in a way that can be repeated.")
    ] = None,
    jobs: Annotated[
        int | None, Option(metavar="N", min=1, help="Split the search over N processes.")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Split the search over this Dask cluster.")
    ] = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    stats: Annotated[bool, Option("--stats", help="Print the engine and its work.")] = False,
) -> None:
    """Print a program's solutions.

    Exits with 0 if there is one, 1 if there is none, and 3 if a limit came first.
    """
    _run(solving.run, locals())


@app.command(cls=pages.Command)
def check(
    files: Files = None,
    source: From = None,
    constants: Constants = None,
    charset: Charset = None,
    against: Annotated[
        list[str] | None,
        Option(metavar="FILE", help="Compare with this program. Repeat it for several files."),
    ] = None,
    queries: Annotated[
        list[str] | None,
        Option("-q", "--query", metavar="PRED", help="With --against, compare only these."),
    ] = None,
    method: Annotated[
        Method, Option(help="List models or prove; auto lists them where they are few.")
    ] = Method.auto,
    inputs: Annotated[
        list[str] | None,
        Option(metavar="P/N,...", help="Compare on every instance of these predicates."),
    ] = None,
    domain: Annotated[
        int | None, Option(metavar="N", min=1, help="With --inputs, use the integers 1 to N.")
    ] = None,
    models: Annotated[
        int,
        Option("-n", "--models", metavar="N", min=0, help="List at most N models; 0 is all."),
    ] = CHECK_MODELS,
    time_limit: Annotated[
        float, Option(metavar="SECONDS", min=0, help="Give up after this long; inf is never.")
    ] = CHECK_SECONDS,
    memory_limit: MemoryLimit = None,
    dusa: Annotated[
        str | None, Option(metavar="COMMAND", help="Let an installed Dusa judge too.")
    ] = None,
    shrink: Annotated[
        bool, Option("--shrink", help="Cut a program that differs down to a minimal one.")
    ] = False,
    each: Annotated[
        bool, Option("--each", help="Check files, or those in folders, as separate programs.")
    ] = False,
    jobs: Annotated[
        int | None, Option(metavar="N", min=1, help="With --each, check N programs at a time.")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="With --each, work on this Dask cluster.")
    ] = None,
    fail_fast: Annotated[
        bool, Option("--fail-fast", help="With --each, stop at the first difference.")
    ] = False,
    format: Annotated[ReportFormat, Option(help="The form of the report.")] = ReportFormat.text,
    ground: Ground = False,
    fact_folder: FactFolder = None,
) -> None:
    """Compare a program with its translation, or with another.

    Exits with 0 if they are equivalent, 1 if they differ, and 3 if a limit came first.
    """
    _run(checking.run, locals() | {"time_limit": None if time_limit == inf else time_limit})


@app.command(cls=pages.Command)
def fuzz(
    seed: Annotated[
        int, Option(metavar="S", min=0, help="The seed of the first program. The rest count up.")
    ] = 0,
    count: Annotated[int, Option(metavar="N", min=1, help="How many programs to check.")] = 200,
    source: Annotated[
        str | None,
        Option(
            "--from",
            metavar="FORMAT",
            autocompletion=_sources,
            help=f"{NAMES}. By default, each in turn.",
        ),
    ] = None,
    jobs: Annotated[int, Option(metavar="N", min=1, help="How many to check at a time.")] = 1,
) -> None:
    """Check random programs, and shrink those that differ.

    Exits with 1 if fclp may be at fault.
    """
    from fclp.cli.fuzz import run

    raise typer.Exit(run(seed, count, source, jobs))


def invoke(arguments: Sequence[str]) -> int:
    command = typer.main.get_command(app)
    try:
        status = command.main(list(arguments) or ["--help"], "fclp", standalone_mode=False)
    except _UsageError as error:
        page = f"{error.ctx.command_path} --help" if error.ctx else "fclp --help"
        raise InputError(error.format_message(), help=f"see {page}") from None
    except SystemExit as exit:
        # typer answers a closed pipe with exit code 1, which here means "no solution".
        if isinstance(exit.__context__, BrokenPipeError):
            raise exit.__context__ from None
        return int(exit.code or 0)
    return int(status or 0) if arguments else Status.BAD_INPUT
