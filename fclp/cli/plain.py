"""Read a well-formed `solve` line without typer, which takes longer to import than a small solve.

Anything doubtful is left to typer, which has the help and the error messages.
"""

import re
from collections.abc import Sequence
from typing import Any

_ANY = r"[^-].*"
_SWITCHES = {f"--{name}": name for name in ("raw", "quiet", "stats", "project")}
# Each option's keyword, the values that it takes, and their type. `list` gathers them.
_OPTIONS: dict[str, tuple[str, str, type]] = {
    flag: (keyword, pattern, kind)
    for flags, keyword, pattern, kind in (
        ("--from", "source", _ANY, str),
        ("-c --const", "constants", _ANY, list),
        ("--charset", "charset", _ANY, str),
        ("-n --models", "models", r"[0-9]+", int),
        ("--engine", "engine", "auto|native|clingo", str),
        ("--format", "format", "text|json|dusa", str),
        ("-q --query", "queries", _ANY, list),
        ("--count", "counts", _ANY, list),
        ("-f --facts", "fact_files", _ANY, list),
        ("-a --assert", "assertions", _ANY, list),
        ("-F --fact-dir", "fact_folder", _ANY, str),
        ("-D --output-dir", "output_folder", _ANY, str),
        ("--opt-mode", "opt_mode", "opt|optN|enum|ignore", str),
        ("--enum-mode", "enum_mode", "brave|cautious", str),
        ("--seed", "seed", r"[0-9]+", int),
        ("--jobs", "jobs", r"[1-9][0-9]*", int),
        ("--scheduler", "scheduler", _ANY, str),
        ("--time-limit", "time_limit", r"[0-9]+(\.[0-9]+)?", float),
        ("--memory-limit", "memory_limit", r"[0-9]+", float),
    )
    for flag in flags.split()
}


def read(arguments: Sequence[str]) -> tuple[list[str], dict[str, Any]] | None:
    """The files, and the keyword arguments of `solve.run`.

    >>> read(["solve", "-n0", "a.dusa", "--seed=3", "-q", "p"]), read(["solve", "--help"])
    ((['a.dusa'], {'models': 0, 'seed': 3, 'queries': ['p']}), None)
    """
    if not arguments or arguments[0] != "solve":
        return None
    paths = []
    options: dict[str, Any] = {}
    rest = iter(arguments[1:])
    for argument in rest:
        if argument == "-" or not argument.startswith("-"):
            paths.append(argument)
            continue
        if argument in _SWITCHES:
            options[_SWITCHES[argument]] = True
            continue
        if argument in _OPTIONS:
            flag, value = argument, next(rest, "")
        elif argument.startswith("--"):
            flag, _, value = argument.partition("=")
        else:
            flag, value = argument[:2], argument[2:]
        if flag not in _OPTIONS or not re.fullmatch(_OPTIONS[flag][1], value):
            return None
        keyword, _, kind = _OPTIONS[flag]
        options[keyword] = [*options.get(keyword, ()), value] if kind is list else kind(value)
    return paths, options
