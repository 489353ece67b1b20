"""The reasoning modes, in the worker.

clingo's own mix of costs with projection or consequences depends on the order of enumeration. So
the optimum is found first, alone, and then the models that cost no more are searched.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import clingo

from fclp.clingo.jobs import Event, Ground, Names, grounded
from fclp.clingo.protocol import seed_arguments


class Request(NamedTuple):
    opt_mode: str
    enum_mode: str | None
    project: bool
    goes_on: bool
    """Whether to search the optimal models once the optimum is proved."""
    seed: int | None
    limit: int
    priced: bool
    """Whether the program counts as having costs, even if its grounding has none."""
    names: Sequence[str] | None = None
    """When the program shows only numbers, the name that each stands for."""


def solve(
    request: Request,
    blocks: Sequence[tuple[int, str]] = (),
    load: str | None = None,
    tuning: Sequence[str] = (),
) -> Iterator[Event]:
    arguments = ["--models=0", *tuning, *seed_arguments(request.seed)]
    program = yield from grounded(arguments, blocks, load)
    if program is not None:
        try:
            yield from _search(program, request)
        except RuntimeError as error:
            yield "refused", [], str(error)


def _search(program: Ground, request: Request) -> Iterator[Event]:
    control, costs = program
    names = Names()
    settings: Any = control.configuration.solve

    def event(model: clingo.Model, optimality: str) -> Event:
        symbols = model.symbols(shown=True)
        if request.names is None:
            atoms = [names[symbol] for symbol in symbols]
        else:
            atoms = [request.names[symbol.number] for symbol in symbols]
        return "model", atoms, costs.of(model), optimality

    def listed(models: Iterator[clingo.Model], optimality: str, given: int = 0) -> Iterator[Event]:
        for number, model in enumerate(models, given + 1):
            if number == limit:
                held.append(event(model, optimality))
                return
            yield event(model, optimality)

    # The last model that the caller wants waits for the statistics, which come after the search.
    held: list[Event] = []
    limit = 0 if request.project or request.enum_mode else request.limit
    optimality, opt_mode, again = "PLAIN", request.opt_mode, True
    if opt_mode in ("opt", "optN"):
        best, again = None, False
        with control.solve(yield_=True) as handle:
            models = iter(handle)
            for model in models:
                if model.cost or request.priced:
                    found = event(model, "IMPROVING")
                    best, optimality, again = list(found[2].values()), "OPTIMAL", request.goes_on
                    yield found
                    if best:
                        continue
                elif request.project or request.enum_mode:
                    again = True
                else:
                    yield from listed(iter([model]), optimality)
                    if not held:
                        yield from listed(models, optimality, 1)
                break
        opt_mode = ",".join(["enum", *map(str, best or ())])
    if again:
        settings.opt_mode = opt_mode
        settings.enum_mode = request.enum_mode or "auto"
        settings.project = "project" if request.project else "no"
        with control.solve(yield_=True) as handle:
            yield from listed(iter(handle), optimality)
    yield "statistics", _counts(control)
    yield from held


def _counts(control: clingo.Control) -> dict[str, int]:
    statistics = control.statistics
    search, program = statistics["solving"]["solvers"], statistics["problem"]["lp"]
    counts = {name: int(search[name]) for name in ("choices", "conflicts", "restarts")}
    return counts | {name: int(program[name]) for name in ("atoms", "rules")}
