"""Notes on predicates and constants that nothing defines, whichever engine answers."""

from fclp.asp import mentions
from fclp.asp import syntax as asp
from fclp.errors import plural
from fclp.notes import note

MAX_NOTES = 5


def remark(program: asp.Program) -> None:
    declared = [node for node in program.statements if isinstance(node, asp.Declaration)]
    excused = {(node.name, node.arity) for node in declared if node.directive == "defined"}
    found = mentions.undefined_predicates(program)
    if selected := {(node.name, node.arity): node for node in declared}:
        defined = {predicate for node in program.statements for predicate in mentions.defines(node)}
        found |= {p: node for p, node in selected.items() if p not in defined and p not in found}
    lacking = [(predicate, node) for predicate, node in found.items() if predicate not in excused]
    for (name, arity), node in lacking[:MAX_NOTES]:
        note(f"{name}/{arity} does not occur in any rule head", mentions.place(node, name))
    if len(lacking) > MAX_NOTES:
        note(f"the same holds for {plural(len(lacking) - MAX_NOTES, 'more predicate')}")


def remark_constants(program: asp.Program) -> None:
    """Note the names that stand for a number and have none. Only grounding would show them."""
    for name, node in list(mentions.undefined_constants(program).items())[:MAX_NOTES]:
        message = f"the constant {name} stands for a number and has no value"
        note(f"{message}; in ASP, -c {name}=NUMBER gives it one", mentions.place(node, name))
