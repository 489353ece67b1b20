"""The models of a ground program, and of its translations, in one comparable form."""

from collections import Counter

import clingo

from fclp.asp.symbols import show_term
from fclp.ground import definition


def _model(atoms, costs):
    return frozenset(atoms), tuple(costs[priority] for priority in sorted(costs, reverse=True))


def model(terms, costs):
    """Shown atoms as text, and costs from the highest priority down."""
    return _model(map(show_term, terms), costs)


def by_definition(program):
    return Counter(
        model(definition.shown(program, atoms), definition.costs(program, atoms))
        for atoms in definition.stable_models(program)
    )


def projections(program):
    """How many models differ on the projected atoms."""
    return len({atoms & set(program.projection) for atoms in definition.stable_models(program)})


def by_clingo(text, *options):
    """The models of ASP text, about which clingo must have nothing to say."""
    messages = []
    control = clingo.Control(
        ["0", "--opt-mode=enum", *options], logger=lambda _, message: messages.append(message)
    )
    control.add(text)
    control.ground([("base", [])])
    assert not messages, text
    with control.solve(yield_=True) as found:
        return Counter(
            (frozenset(map(str, each.symbols(shown=True))), tuple(each.cost)) for each in found
        )
