"""Which comparison the options of `check` ask for."""

from collections.abc import Sequence

from fclp.crosscheck.report import Report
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
) -> Report:
    """`fclp.check`, under limits that may have started before the program was read."""
    if limit < 0:
        raise InputError("a limit must be 0 or more")
    if against is None:
        from fclp.crosscheck.conversion import crosscheck

        if predicates:
            raise InputError("-q narrows the comparison of two programs", help="add --against")
        return crosscheck(program, limit, deadline, ground, dusa, shrink)
    from fclp.crosscheck.against import compare_programs

    if ground:
        raise InputError("--ground chooses a translation, and --against compares none")
    queries = [predicates] if isinstance(predicates, str) else predicates
    return compare_programs(program, against, queries, limit, deadline, dusa, shrink)
