"""One search in disjoint parts, each of which is the program with a few more constraints."""

from functools import partial

from fclp.engines.modes import Mode
from fclp.engines.portfolio import Search
from fclp.limits import Deadline
from fclp.program import Program


def searching(
    program: Program, mode: Mode, deadline: Deadline, jobs: int | None, address: str | None
) -> Search:
    """The search that was asked for. One job in this process imports nothing of the rest."""
    if jobs in (None, 1) and address is None:
        return deadline.enforce("translating", partial(Search, program, mode, deadline))
    from fclp.engines.split.search import SplitSearch

    split = partial(SplitSearch, program, mode, deadline, jobs, address)
    return deadline.enforce("translating", split)
