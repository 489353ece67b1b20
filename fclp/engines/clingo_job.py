"""What clingo's engine does in the worker, where no preparation can hold up the native solver."""

import pickle
from collections.abc import Iterator, Sequence
from dataclasses import replace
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
            text = Text.of(translation, [(2, show(translation))], priced)
            yield from _text(text, mode, folder)
    except Error as error:
        yield "error", error


def _text(text: Text, mode: Mode, folder: str) -> Iterator[Event]:
    blocks, priced, disjunctive, projects = text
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
    if projects and grounded.projection is None:
        grounded = replace(grounded, projection=[])
    yield from _ground(grounded, mode, priced, folder)


def _ground(program: "ground.Program", mode: Mode, priced: bool, folder: str) -> Iterator[Event]:
    from fclp.formats import aspif

    program, names, arguments = _made_plain(program, mode)
    path = Path(folder, "program.aspif")
    path.write_bytes("".join(aspif.write(program)).encode())
    request = _request(mode, priced)._replace(names=names)
    yield from reasoning.solve(request, load=str(path), tuning=arguments)


def _made_plain(
    program: "ground.Program", mode: Mode
) -> "tuple[ground.Program, list[str], Sequence[str]]":
    """The same models, without what clingo gets wrong, and with numbers for names.

    clingo projects and takes consequences by output statement and not by name, and leaves out
    names that start with `_`. So each name gets one atom, and the projection is spelled out.
    Where none of this can matter, clasp gets the rules and the options that it would have had.
    """
    from fclp.engines.clingo_workarounds import guarded, has_disjunction
    from fclp.ground import flat, rewrite
    from fclp.ground import syntax as ground

    fresh = rewrite.fresh_atoms(program)
    program = rewrite.settle_externals(program, keep=False)
    rules, arguments = guarded(program.rules, fresh)
    lists = not mode.project and not mode.enum_mode
    if lists and not has_disjunction(program.rules):
        arguments = ()
    # Assumptions would last for one search only, and there may be two.
    more = [ground.Rule((), (-literal,)) for literal in program.assumptions]
    outputs, names = program.outputs, flat.names(program.outputs)
    if lists and isinstance(outputs, flat.Names) and len(set(names)) == len(names):
        shown = outputs.literals
    else:
        atoms = dict(zip(dict.fromkeys(names), fresh, strict=False))
        pairs = zip(names, flat.conditions(outputs), strict=True)
        more += [ground.Rule((atoms[name],), condition) for name, condition in pairs]
        names, shown = list(atoms), list(atoms.values())
    projection = None
    if mode.projects:
        chosen = shown if program.projection is None else program.projection
        # A fact keeps an empty projection from being none. As the highest atom, it also keeps
        # clasp from giving the number of a projected atom without rules to a helper of its own.
        projection = [*chosen, next(fresh)]
        more.append(ground.Rule((projection[-1],)))
    rules, outputs = flat.extended(rules, more), flat.Names([*map(str, range(len(names)))], shown)
    plain = ground.Program(rules, program.minimize, outputs, projection, edges=program.edges)
    return plain, names, arguments


def _request(mode: Mode, priced: bool) -> reasoning.Request:
    return reasoning.Request(
        mode.opt_mode, mode.enum_mode, mode.projects, mode.goes_on, mode.seed, mode.limit, priced
    )
