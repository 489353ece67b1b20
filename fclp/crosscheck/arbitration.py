"""When sides differ, ask the definition which of them is wrong."""

from dataclasses import replace

from fclp.asp.symbols import show_term
from fclp.choice import definition
from fclp.choice import syntax as fc
from fclp.choice.lowering import lower
from fclp.choice.view import View
from fclp.crosscheck import judge
from fclp.crosscheck.membership import Membership
from fclp.crosscheck.models import EVERYTHING, Model, levels
from fclp.crosscheck.report import Witness
from fclp.errors import LimitError
from fclp.limits import Deadline
from fclp.pipeline import routes
from fclp.program import Program
from fclp.terms import Row


def blame(program: Program, witness: Witness, deadline: Deadline) -> Witness:
    """Record in the witness which sides the definition contradicts, unless a limit is reached."""
    model, most = Model(frozenset(witness.atoms), witness.costs), max(witness.copies.values()) + 1
    try:
        if isinstance(program.representation, fc.Program):
            right = min(most, _solutions(program.representation, model, deadline))
        else:
            membership = Membership(routes.to_ground(program, deadline), EVERYTHING)
            right = judge.copies(membership, model, most, deadline)
    except LimitError:
        return witness
    wrong = tuple(
        name
        for name, copies in witness.copies.items()
        if copies > right or (copies < right and name in witness.exact)
    )
    return replace(witness, by_definition=right, wrong=wrong)


def _solutions(program: fc.Program, model: Model, deadline: Deadline) -> int:
    view = View(program)
    literal = not view.selects and not view.originals  # Then each atom stands for one fact.

    def wanted(name: str, row: Row) -> bool | None:
        for atom in view.atoms(name, (row,)):
            if show_term(atom) not in model.atoms:
                return False
            if literal:
                return True
        return None

    return sum(
        Model(frozenset(map(show_term, view.shown(found))), levels(view.costs(found))) == model
        for found in definition.solutions(lower(program, nodes=False), wanted, deadline)
    )
