"""Read a well-formed `solve` or `convert` line without typer, which is slow to import.

Anything doubtful is left to typer, which has the help and the error messages.
"""

import re
from collections.abc import Sequence
from typing import Any

_ANY = r"[^-].*"
# An option's flags, its keyword, the values that it takes, and their type. `list` gathers them.
_Option = tuple[str, str, str, type]
_READING: tuple[_Option, ...] = (
    ("--from", "source", _ANY, str),
    ("-c --const", "constants", _ANY, list),
    ("--charset", "charset", _ANY, str),
    ("-F --fact-dir", "fact_folder", _ANY, str),
    ("--time-limit", "time_limit", r"[0-9]+(\.[0-9]+)?", float),
    ("--memory-limit", "memory_limit", r"[0-9]+", float),
)
_OPTIONS: dict[str, tuple[_Option, ...]] = {
    "convert": (
        ("--to", "target", _ANY, str),
        ("-o --output", "output", _ANY, str),
        ("--for", "encoding_path", _ANY, str),
    ),
    "solve": (
        ("-n --models", "models", r"[0-9]+", int),
        ("--engine", "engine", "auto|native|clingo", str),
        ("--format", "format", "text|json|dusa", str),
        ("-q --query", "queries", _ANY, list),
        ("--count", "counts", _ANY, list),
        ("-f --facts", "fact_files", _ANY, list),
        ("-a --assert", "assertions", _ANY, list),
        ("-D --output-dir", "output_folder", _ANY, str),
        ("--opt-mode", "opt_mode", "opt|optN|enum|ignore", str),
        ("--enum-mode", "enum_mode", "brave|cautious", str),
        ("--seed", "seed", r"[0-9]+", int),
        ("--jobs", "jobs", r"[1-9][0-9]*", int),
        ("--scheduler", "scheduler", _ANY, str),
    ),
}
_SWITCHES = {
    "convert": ("--ground", "--lifted", "--closed"),
    "solve": ("--raw", "--quiet", "--stats", "--project"),
}


def read(arguments: Sequence[str]) -> tuple[list[str], dict[str, Any]] | None:
    """The files, and the keyword arguments of the command's `run`.

    >>> read(["solve", "-n0", "a.dusa", "--seed=3", "-q", "p"]), read(["solve", "--help"])
    ((['a.dusa'], {'models': 0, 'seed': 3, 'queries': ['p']}), None)
    """
    if not arguments or (command := arguments[0]) not in _OPTIONS:
        return None
    known = {flag: row for row in (*_READING, *_OPTIONS[command]) for flag in row[0].split()}
    paths = []
    options: dict[str, Any] = {}
    rest = iter(arguments[1:])
    for argument in rest:
        if argument == "-" or not argument.startswith("-"):
            paths.append(argument)
            continue
        if argument in _SWITCHES[command]:
            options[argument[2:]] = True
            continue
        if argument in known:
            flag, value = argument, next(rest, "")
        elif argument.startswith("--"):
            flag, _, value = argument.partition("=")
        else:
            flag, value = argument[:2], argument[2:]
        if flag not in known or not re.fullmatch(known[flag][2], value):
            return None
        _, keyword, _, kind = known[flag]
        options[keyword] = [*options.get(keyword, ()), value] if kind is list else kind(value)
    return paths, options
