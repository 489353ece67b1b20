"""The cross-check of one program against its own translations."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from fclp.choice import syntax as fc
from fclp.crosscheck import sides
from fclp.crosscheck.compare import compare
from fclp.crosscheck.methods import decide
from fclp.crosscheck.models import EVERYTHING, Side
from fclp.crosscheck.report import Method, Report
from fclp.crosscheck.sides import Maker
from fclp.errors import LimitError, Source
from fclp.formats import table
from fclp.ground import syntax as ground
from fclp.limits import NEVER, Deadline
from fclp.notes import collected, note
from fclp.pipeline import from_choice, routes
from fclp.program import Program


def crosscheck(
    program: Program,
    limit: int = 0,
    deadline: Deadline = NEVER,
    ground: bool = False,
    dusa: str | None = None,
    shrink: bool = False,
    method: Method = "models",
) -> Report:
    """Compare up to `limit` models of each side, or with 0 all of them."""
    routes.remark(program)
    compared = _sides(program, ground, dusa)
    report = decide(compared, method, limit, deadline)
    if (witness := report.witness) is None:
        return report
    from fclp.crosscheck import difference
    from fclp.crosscheck.arbitration import blame

    slow = dusa if difference.needs_dusa(witness) else None

    def kind(programs: Sequence[Program], within: Deadline) -> Hashable:
        found = compare(_sides(programs[0], ground, slow), limit, within).witness
        return found and tuple(n == found.copies[found.side] for n in found.copies.values())

    own = deadline.share(0.5).within(difference.SECONDS)
    # Listing the models has given the notes, so their repeats are dropped.
    with suppress(LimitError), collected():
        witness = own.enforce("judging", partial(blame, program, witness, own))
    if "clingo" in witness.wrong:
        _note_grounder_faults(program)
    nearest = sorted(compared, key=lambda side: side.name == "round-trip")
    witness = difference.explained(witness, nearest, EVERYTHING, deadline)
    shrunk = difference.shrunk([program], kind, deadline) if shrink else ()
    return replace(report, witness=witness, shrunk=shrunk)


def _note_grounder_faults(program: Program) -> None:
    from fclp.asp.grounder_faults import repairs

    if program.format == "asp" and (rules := routes.rules_of(program)):
        for rule in repairs(rules)[:1]:
            message = "clingo's grounder can lose instances in a recursion through this head"
            note(f"{message}; `fclp convert --to asp` adds rules that prevent it", rule.span)


def _sides(program: Program, grounded: bool, dusa: str | None) -> list[Side]:
    """The solver of the input comes first, and then the side that is likely to be quicker."""
    way, itself = sides.Translation(), partial(sides.own_grounder, program)
    first = partial(_grounded, way) if grounded else lambda same, _: same
    to_dusa, to_clingo = partial(_to_dusa, way), partial(_to_clingo, way)
    if is_choice := isinstance(program.representation, fc.Program):
        what, choice = "the input", _then(lambda _: program, to_dusa)
        translated = _then(_then(choice, first), to_clingo)
        returned = _then(_then(translated, _quietly_to_dusa), partial(_to_clingo, None))
        own = sides.native("native", "the native solver on the input", choice)
        own = replace(own, program=lambda _: program)
        others = [
            sides.clingo("clingo", "clingo on the translation", translated),
            sides.clingo("round-trip", "clingo on the round trip", returned),
        ]
    else:
        what, choice = "the translation", _then(_then(lambda _: program, first), to_dusa)
        keyed = not grounded and _needs_keys(program)
        returned = _then(choice, _to_souffle if keyed else partial(_to_clingo, None))
        own = sides.clingo("clingo", "clingo on the input", lambda _: program, watched=True)
        others = [
            sides.clingo("round-trip", "clingo on the round trip", returned),
            sides.native("native", "the native solver on the translation", choice),
        ]
    found = [replace(own, grounder=itself), *(replace(s, grounder=way.grounder) for s in others)]
    if dusa is not None:
        from fclp.crosscheck.dusa import judge

        judged = judge("dusa", f"Dusa on {what}", dusa, choice, EVERYTHING)
        found.append(judged if is_choice else replace(judged, grounder=way.grounder))
    return found


def _then(before: Maker, step: Callable[[Program, Deadline], Program]) -> Maker:
    made: list[Program] = []

    def maker(deadline: Deadline) -> Program:
        if not made:
            made.append(step(before(deadline), deadline))
            deadline.check("translating")
        return made[0]

    return maker


def reread(tree: object, format: str) -> Program:
    """Print a translation and read it again, as a user of `convert` would."""
    row = table.named(format)
    sources = (Source(f"<translation to {format}>", "".join(row.write(tree))),)
    return Program(sources, format, (), row.read(sources))


def _grounded(way: sides.Translation, program: Program, deadline: Deadline) -> Program:
    if isinstance(program.representation, fc.Program):
        tree = from_choice.for_clingo(program.representation, deadline)
        if isinstance(tree, ground.Program):
            way.natively()
            return replace(program, representation=tree)
    way.by_clingo()
    return routes.grounded(program, deadline)


def _to_dusa(way: sides.Translation, program: Program, deadline: Deadline) -> Program:
    return reread(routes.to_choice(program, deadline, "with an instance", way.by_clingo), "dusa")


def _quietly_to_dusa(program: Program, deadline: Deadline) -> Program:
    """Notes on a translation would point into a text that the user has never seen."""
    with collected():
        return reread(routes.to_choice(program, deadline), "dusa")


def _needs_keys(program: Program) -> bool:
    """Whether a grounding may end only by the bound that Soufflé's choice domains give."""
    if program.format != "souffle" or not (rules := routes.rules_of(program)):
        return False
    from fclp.translate import bounded_choices, datalog_to_asp

    return bounded_choices.may_grow(rules.statements, datalog_to_asp.domains(rules.statements))


def _to_souffle(program: Program, deadline: Deadline) -> Program:
    with collected():
        return reread(routes.to_datalog(program, "souffle", deadline), "souffle")


def _to_clingo(way: sides.Translation | None, program: Program, deadline: Deadline) -> Program:
    tree = from_choice.for_clingo(routes.to_choice(program, deadline), deadline)
    if way and isinstance(tree, ground.Program):
        way.natively()
    return reread(tree, "aspif" if isinstance(tree, ground.Program) else "asp")
