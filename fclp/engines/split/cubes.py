"""Cubes, which share out a program's solutions, and the constraints that hold a program to one.

The choice of atoms decides only how even the parts are. Whatever they are, every solution meets
exactly one cube.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from fclp.choice import syntax as fc
from fclp.ground import syntax as ground
from fclp.pipeline import routes
from fclp.program import Program
from fclp.terms import WILDCARD, Var

Group = tuple[Any, ...]
"""Numbers of ground atoms, ASP atoms, or premises: one fact, or values of one attribute."""


class Condition(NamedTuple):
    atoms: Group
    holds: bool
    """Whether one of the atoms holds, or else none."""


Cube = tuple[Condition, ...]


def cubes(groups: Sequence[Group], count: int) -> list[Cube]:
    """Halve the groups in turn, until there are so many cubes or nothing is left to halve.

    >>> for cube in cubes([("a", "b", "c"), ("d",)], 3):
    ...     print([tuple(condition) for condition in cube])
    [(('b', 'c'), True)]
    [(('b', 'c'), False), (('d',), False)]
    [(('b', 'c'), False), (('d',), True)]
    """
    whole: list[Cube] = []
    leaves: deque[tuple[Cube, Sequence[Group]]] = deque([((), groups[:count])])
    while leaves and len(whole) + len(leaves) < count:
        cube, rest = leaves.popleft()
        if not rest:
            whole.append(cube)
            continue
        first, second = rest[0][: len(rest[0]) // 2], rest[0][len(rest[0]) // 2 :]
        for half, holds in ((first, False), (second, True)):
            left = [half, *rest[1:]] if len(half) > 1 else rest[1:]
            leaves.append(((*cube, Condition(second, holds)), left))
    return whole + [cube for cube, _ in leaves]


def restricted(program: Program, cube: Cube) -> Program:
    """The program with only those solutions that meet the cube."""
    tree = program.representation
    if not cube:
        return program
    if isinstance(tree, fc.Program):
        added = (statement for condition in cube for statement in _forbidden(*condition))
        return replace(program, representation=fc.Program((*tree.statements, *added)))
    bodies = [body for condition in cube for body in _bodies(*condition)]
    if isinstance(tree, ground.Program):
        rules = (ground.Rule((), tuple(-a if no else a for a, no in body)) for body in bodies)
        return replace(program, representation=replace(tree, rules=[*tree.rules, *rules]))
    from fclp.asp import syntax as asp
    from fclp.clingo.printed import printed

    constraints = [asp.Rule(asp.FALSUM, tuple(asp.Literal(*x) for x in body)) for body in bodies]
    source = routes.rules_of(program)
    assert source
    # clingo reads the sources of its own language, and the native solver reads the tree.
    sources = program.sources + ((printed(constraints),) if program.format == "asp" else ())
    joined = asp.Program((*source.statements, *constraints))
    return replace(program, sources=sources, representation=joined)


def _bodies(atoms: Group, holds: bool) -> list[list[tuple[Any, int]]]:
    """The bodies of the constraints, as atoms with their number of negations."""
    return [[(atom, 1) for atom in atoms]] if holds else [[(atom, 0)] for atom in atoms]


def _forbidden(atoms: Sequence[fc.Atom], holds: bool) -> Iterator[fc.Statement]:
    """
    >>> from fclp.choice.printer import show
    >>> values = [fc.Atom("size", (), 1), fc.Atom("size", (), 2)]
    >>> print(show(fc.Program(tuple(_forbidden(values, True)))), end="")
    #demand size is _.
    #forbid size is V, V != 1, V != 2.
    """
    if not holds:
        yield from (fc.Forbid((atom,)) for atom in atoms)
    elif len(atoms) == 1 and atoms[0].value in (None, fc.TT):
        yield fc.Demand(tuple(atoms))
    else:
        # A demand is tested last of all, but a value that is forbidden fails at once.
        yield fc.Demand((replace(atoms[0], value=WILDCARD),))
        others = (fc.Comparison("!=", Var("V"), atom.row[-1]) for atom in atoms)
        yield fc.Forbid((replace(atoms[0], value=Var("V")), *others))
