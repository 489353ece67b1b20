"""What a ground program says beside its rules: assumptions, outputs, projection and costs."""

from collections.abc import Iterable, Iterator, Sequence

from fclp.choice import syntax as fc
from fclp.ground import flat
from fclp.ground import syntax as ground
from fclp.ground.labels import Labelled, predicate, whole_predicates
from fclp.translate.ground_to_choice.atoms import Atoms


def demands(literals: Iterable[int], atoms: Atoms) -> Iterator[fc.Statement]:
    """Require literals to hold in every solution.

    >>> show(demands([1, -2], Atoms({}, set())))
    #demand aux 1.
    #forbid aux 2.
    """
    for x in literals:
        yield fc.Demand((atoms.premise[x],)) if x > 0 else fc.Forbid((atoms.premise[-x],))


def shown(labelled: Labelled, atoms: Atoms) -> Iterator[fc.Statement]:
    """Show whole predicates by name, and any other output under its condition.

    >>> show(shown(Labelled(ground.Program(outputs=[(7, (1,))]), {}, []), Atoms({}, set())))
    # @show 7 :- aux 1.
    """
    for name, arity in labelled.shown:
        yield fc.Select("show", atoms.naming.predicate(name, arity), arity)
    for term, condition in labelled.program.outputs:
        premises = tuple([atoms.premise[literal] for literal in condition])
        yield fc.SelectTerm("show", atoms.naming.term(term), premises)


def projected(labelled: Labelled, atoms: Atoms) -> Iterator[fc.Statement]:
    """Project on whole predicates by name, and on any other atom under its number.

    >>> show(projected(Labelled(ground.Program(projection=[1]), {}, []), Atoms({}, set())))
    # @project 1 :- aux 1.
    """
    program, names = labelled.program, labelled.names
    if program.projection is None:
        return
    heads = flat.columns(program.rules).head_atoms()
    whole = whole_predicates(names, set(program.projection), heads)
    for name, arity in whole:
        yield fc.Select("project", atoms.naming.predicate(name, arity), arity)
    for atom in dict.fromkeys(program.projection):
        if atom not in names or predicate(names[atom]) not in whole:
            yield fc.SelectTerm("project", atom, (atoms.premise[atom],))
    if not program.projection:
        # On an empty projection all models agree, as they do on a constant.
        yield fc.SelectTerm("project", 0)


def costs(minimize: Sequence[ground.Minimize], atoms: Atoms) -> Iterator[fc.Cost]:
    """Each weighted literal is a cost. A level without literals stays, at no cost.

    >>> show(costs([ground.Minimize(0, (1,), (5,))], Atoms({}, set())))
    # @cost 5 :- aux 1.
    """
    for priority, literals, weights in minimize:
        if not literals:
            yield fc.Cost(0, priority)
        for literal, weight in zip(literals, weights, strict=True):
            yield fc.Cost(weight, priority, None, (atoms.premise[literal],))
