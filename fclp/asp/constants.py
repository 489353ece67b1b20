"""Which `#const` holds for each name."""

from collections.abc import Iterable, Iterator
from graphlib import CycleError, TopologicalSorter

from fclp.asp import syntax as asp
from fclp.errors import InputError
from fclp.terms import Fn, Term, subterms


def mentioned(*terms: Term) -> Iterator[str]:
    """The names in terms that a `#const` could define, also those under a minus."""
    for part in subterms(*terms):
        if isinstance(part, Fn) and not part.args:
            yield part.name.removeprefix("-")


def definitions(statements: Iterable[asp.Statement]) -> dict[str, asp.Const]:
    """The definitions in force, each after those that it mentions. Refuses what clingo does.

    `-c n=n` leaves `n` a plain name, whatever default the program has for it.
    """
    constants = [node for node in statements if isinstance(node, asp.Const)]
    # clingo is given the constants of `-c` first.
    constants.sort(key=lambda node: not (node.span and node.span.source.name == "-c"))
    found: dict[str, asp.Const] = {}
    for node in constants:
        earlier = found.setdefault(node.name, node)
        if earlier is not node and earlier.override == node.override:
            hint = f"{earlier.span}: the constant is also defined here"
            raise InputError(f"redefinition of constant {node.name}", node.span, hint)
        if node.override:
            found[node.name] = node
    found = {name: node for name, node in found.items() if node.term != Fn(name)}
    needs = {name: [n for n in mentioned(found[name].term) if n in found] for name in found}
    try:
        return {name: found[name] for name in TopologicalSorter(needs).static_order()}
    except CycleError as error:
        cycle = error.args[1][::-1]
        message = f"cyclic constant definition: {' needs '.join(cycle)}"
        raise InputError(message, found[cycle[0]].span) from None
