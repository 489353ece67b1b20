"""Which comparison the options of `check` ask for."""

import re
from collections.abc import Sequence
from typing import get_args

from fclp.crosscheck.report import Method, Report
from fclp.errors import InputError
from fclp.limits import Deadline
from fclp.program import Program


def answer(
    program: Program,
    deadline: Deadline,
    limit: int,
    ground: bool,
    dusa: str | None,
    against: Program | None = None,
    predicates: Sequence[str] = (),
    shrink: bool = False,
    method: Method = "auto",
    inputs: Sequence[str] = (),
    domain: int | None = None,
) -> Report:
    """`fclp.check`, under limits that may have started before the program was read."""
    if limit < 0:
        raise InputError("a limit must be 0 or more")
    validate(method, inputs, domain, ground, dusa, shrink)
    if against is None and predicates:
        raise InputError("-q narrows the comparison of two programs", help="add --against")
    queries = [predicates] if isinstance(predicates, str) else predicates
    if domain is not None:
        from fclp.crosscheck.proof.instances import compare_encodings

        return compare_encodings(program, against, queries, signatures(inputs), domain, deadline)
    if against is None:
        from fclp.crosscheck.conversion import crosscheck

        return crosscheck(program, limit, deadline, ground, dusa, shrink, method)
    from fclp.crosscheck.against import compare_programs

    if ground:
        raise InputError("--ground chooses a translation, and --against compares none")
    return compare_programs(program, against, queries, limit, deadline, dusa, shrink, method)


def validate(
    method: str,
    inputs: Sequence[str],
    domain: int | None,
    ground: bool,
    dusa: str | None,
    shrink: bool = False,
) -> None:
    """Refuse options that do not go together."""
    if method not in get_args(Method):
        raise InputError(f"there is no method '{method}'", help="use auto, models or proof")
    if method == "proof" and dusa is not None:
        raise InputError("Dusa judges by listing models, and --method proof lists none")
    if bool(signatures(inputs)) != (domain is not None):
        raise InputError("--inputs and --domain go together", help="--inputs edge/2 --domain 4")
    if domain is not None and domain < 1:
        raise InputError("the domain must be 1 or more")
    if inputs and (method == "models" or ground or dusa is not None or shrink):
        raise InputError("--inputs takes none of --method models, --ground, --dusa and --shrink")


def signatures(inputs: Sequence[str]) -> list[tuple[str, int]]:
    """
    >>> signatures(["node/1, edge/2", "node/1"])
    [('node', 1), ('edge', 2)]
    """
    found = {}
    for text in [inputs] if isinstance(inputs, str) else inputs:
        for word in map(str.strip, text.split(",")):
            if not (parts := re.fullmatch(r"(-?_*[a-z][A-Za-z0-9_']*)/([0-9]{1,2})", word)):
                raise InputError(f"'{word}' is no input predicate", help="write it as edge/2")
            found[parts[1], int(parts[2])] = True
    return list(found)
