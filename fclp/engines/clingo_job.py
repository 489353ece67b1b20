"""What clingo's engine does in the worker, where no preparation can hold up the native solver."""

import pickle
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from fclp.clingo import jobs, reasoning
from fclp.clingo.jobs import Event
from fclp.clingo.protocol import GROUNDED_FILE
from fclp.engines.modes import Mode, Text
from fclp.errors import Error, Source

if TYPE_CHECKING:
    from fclp.ground import syntax as ground


def solve(data: bytes, mode: Mode, facts: bool, folder: str) -> Iterator[Event]:
    """Solve a pickled `Text`, ground program or finite-choice program."""
    try:
        given = pickle.loads(data)
        if isinstance(given, Text):
            yield from _text(given, mode, folder)
            return
        from fclp.ground import syntax as ground

        if isinstance(given, ground.Program):
            yield from _ground(given, mode, False, folder)
            return
        from fclp.asp.printer import show
        from fclp.choice.view import View
        from fclp.pipeline import from_choice

        priced = View(given).optimises
        translation = from_choice.for_clingo(given, raw=facts)
        if isinstance(translation, ground.Program):
            yield from _ground(translation, mode, priced, folder)
        else:
            yield from _text(Text([(2, show(translation))], priced), mode, folder)
    except Error as error:
        yield "error", error


def _text(text: Text, mode: Mode, folder: str) -> Iterator[Event]:
    blocks, priced, disjunctive = text
    if not mode.enum_mode and not mode.project and not disjunctive:
        yield from reasoning.solve(_request(mode, priced), blocks=blocks)
        return
    from fclp.formats import aspif

    path = Path(folder, GROUNDED_FILE)
    for event in jobs.ground(blocks, str(path), named=False):
        yield event
        if event[0] == "refused":
            return
    grounded = aspif.read(Source("<clingo's grounding>", path.read_bytes().decode()))
    yield from _ground(grounded, mode, priced, folder)


def _ground(program: "ground.Program", mode: Mode, priced: bool, folder: str) -> Iterator[Event]:
    from fclp.formats import aspif

    program, names, arguments = _made_plain(program, mode)
    path = Path(folder, "program.aspif")
    path.write_bytes("".join(aspif.write(program)).encode())
    for event in reasoning.solve(_request(mode, priced), load=str(path), tuning=arguments):
        if event[0] == "model":
            event = ("model", [names[int(number)] for number in event[1]], *event[2:])
        yield event


def _made_plain(
    program: "ground.Program", mode: Mode
) -> "tuple[ground.Program, list[str], Sequence[str]]":
    """The same models, without what clingo gets wrong, and with numbers for names.

    clingo projects and takes consequences by output statement and not by name, and leaves out
    names that start with `_`. So each name gets one atom, and the projection is spelled out.
    """
    from fclp.asp.symbols import show_term
    from fclp.engines.clingo_workarounds import guarded
    from fclp.ground import rewrite
    from fclp.ground import syntax as ground
    from fclp.terms import Term

    fresh = rewrite.fresh_atoms(program)
    program = rewrite.settle_externals(program, keep=False)
    rules, arguments = guarded(list(program.rules), fresh)
    # Assumptions would last for one search only, and there may be two.
    rules += [ground.Rule((), (-literal,)) for literal in program.assumptions]
    atoms: dict[Term, int] = {}
    for term, condition in program.outputs:
        if term not in atoms:
            atoms[term] = next(fresh)
        rules.append(ground.Rule((atoms[term],), condition))
    projection = None
    if mode.projects:
        chosen = atoms.values() if program.projection is None else program.projection
        # A fact keeps an empty projection from being none. As the highest atom, it also keeps
        # clasp from giving the number of a projected atom without rules to a helper of its own.
        projection = [*chosen, next(fresh)]
        rules.append(ground.Rule((projection[-1],)))
    outputs = [ground.Output(number, (atom,)) for number, atom in enumerate(atoms.values())]
    plain = ground.Program(rules, program.minimize, outputs, projection, edges=program.edges)
    return plain, list(map(show_term, atoms)), arguments


def _request(mode: Mode, priced: bool) -> reasoning.Request:
    return reasoning.Request(
        mode.opt_mode, mode.enum_mode, mode.projects, mode.goes_on, mode.seed, mode.limit, priced
    )
