"""From a program to the text of any format: which route the options of `convert` ask for."""

from collections.abc import Iterator

from fclp.choice import symbols
from fclp.choice import syntax as fc
from fclp.errors import InputError
from fclp.formats import inherited, table
from fclp.formats.written import checked
from fclp.limits import NEVER, Deadline
from fclp.notes import note
from fclp.pipeline import routes
from fclp.program import Program


def to_text(
    program: Program,
    target: str | None = None,
    *,
    ground: bool = False,
    lifted: bool = False,
    closed: bool = False,
    encoding: Program | None = None,
    deadline: Deadline = NEVER,
) -> Iterator[str]:
    """The program in a format, piece by piece. The options are those of `fclp.convert`."""
    row = table.named(target or table.named(program.format).usual_target)
    if lifted and (ground or row.holds == "ground"):
        what = "--ground" if ground else f"the format {row.name}"
        raise InputError(f"--lifted keeps the variables, and {what} removes them")
    if encoding:
        if closed:
            raise InputError("--closed takes the encoding with its instance, and --for one alone")
        program = routes.for_encoding(program, encoding)
        if ground or row.holds != "choice":
            raise InputError("--for writes Dusa facts, and takes neither --ground nor another --to")
    # Only Soufflé, and Dusa with variables, keep an `.input`. Grounding rules remarks by itself.
    grounds = ground or row.holds == "ground"
    if routes.is_souffle(program) and (
        not routes.rules_of(program) if grounds else row.name not in ("souffle", "dusa")
    ):
        routes.remark(program)
    if row.holds == "ground":
        return checked(row.write(routes.to_ground(program, deadline)), row.name)
    if ground:
        program = routes.grounded(program, deadline)
    if row.datalog:
        return checked(row.write(routes.to_datalog(program, row.name, deadline)), row.name)
    grounding: routes.Grounding = "never" if lifted else "with an instance"
    if row.holds == "rules":
        return checked(row.write(routes.to_asp(program, deadline, grounding)), row.name)
    tree = routes.to_choice(program, deadline, grounding, closed=closed, to_print=True)
    if closed:
        routes.remark(program)
    elif routes.rules_of(program) and _walks_by_defaults(tree):
        note(
            "Dusa is slow on these aggregates: with the whole instance, --closed writes them for it"
        )
    return checked(inherited.noted(row.write(tree), tree), row.name)


def _walks_by_defaults(program: fc.Program) -> bool:
    """Whether the library's rules have a default for each member of a set, or each two."""
    if not symbols.marked(program, "aggregate"):
        return False
    from fclp.choice.library.aggregates import PART

    return not {"gap", "beaten"}.isdisjoint(PART.names(program))
