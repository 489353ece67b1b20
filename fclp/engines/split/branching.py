"""The atoms to split a search on, the best first, in groups of which at most one is likely to hold.

Under a projection, only atoms that it decides are taken, so no two parts list the same projection.
"""

from collections import Counter
from collections.abc import Callable, Container, Iterable
from itertools import chain

from fclp.choice import symbols
from fclp.choice import syntax as fc
from fclp.choice.core import Grounding
from fclp.choice.lowering import lower
from fclp.choice.view import View
from fclp.engines.modes import projected_on
from fclp.engines.split.cubes import Group
from fclp.errors import LimitError
from fclp.ground import syntax as ground
from fclp.limits import Deadline
from fclp.pipeline import routes
from fclp.program import Program
from fclp.terms import Fn, Row

MOST_GROUND = 300_000
"""A finite-choice program with more facts and rules is taken to have no finite grounding."""
PATIENCE = 3.0
"""The seconds that clingo gets for a grounding that looks vast or endless."""


def groups(program: Program, projects: bool, deadline: Deadline) -> list[Group]:
    """Raises `LimitError` if the grounding seems to have no end."""
    tree = program.representation
    if isinstance(tree, fc.Program):
        return _of_choice(tree, projects, deadline)
    if isinstance(tree, ground.Program):
        return _of_ground(tree, projects, lambda _: True)
    return _of_rules(program, projects, deadline)


def _of_choice(program: fc.Program, projects: bool, deadline: Deadline) -> list[Group]:
    """Attributes in the order of the grounding, which is that in which forward search decides."""
    from fclp.solver import grounder

    core = lower(program)
    if not any(rule.conclusion.chooses for rule in core.rules):
        return []
    if (grounding := grounder.ground(core, deadline, MOST_GROUND)) is None:
        raise LimitError("the grounding is too large")
    view = View(program)
    own = view.signatures.keys() - view.lazy - symbols.marked(program, "helper")
    # In a premise, a function with one of these names would be a call.
    calls = view.signatures.keys() | symbols.builtins(program).keys() | {"#true", "#false"}
    usable = _projected(view, grounding) if projects else range(len(grounding.atoms))
    chosen = {h for i in grounding.instances if i.open or len(i.heads) > 1 for h in i.heads}
    attributes: dict[tuple[str, Row], list[int]] = {}
    for number, (name, row) in enumerate(grounding.atoms):
        if name in own and number in usable and calls.isdisjoint(symbols.functions(row)):
            attributes.setdefault((name, row[: view.signatures[name].arity]), []).append(number)

    def premise(number: int) -> fc.Atom:
        name, row = grounding.atoms[number]
        valued = view.signatures[name].valued
        return fc.Atom(name, row[:-1], row[-1]) if valued else fc.Atom(name, row)

    offered = [each for each in attributes.values() if len(chosen.intersection(each)) > 1]
    found = (tuple(map(premise, each)) for each in offered or attributes.values())
    return list(filter(None, map(_without_false, found)))


def _without_false(values: tuple[fc.Atom, ...]) -> Group:
    """An ASP atom that is read as anything but `tt` may no longer be recognised as one."""
    if all(atom.value in (fc.TT, fc.FF) for atom in values):
        return tuple(atom for atom in values if atom.value is fc.TT)
    return values


def _projected(view: View, grounding: Grounding) -> Container[int]:
    """The atoms that alone give some term of the projection."""
    purpose = projected_on(view)
    terms = [set(view.atoms(name, [row], purpose)) for name, row in grounding.atoms]
    certain = (view.atoms(name, rows, purpose) for name, rows in grounding.certain.items())
    sources = Counter(chain(*certain, chain.from_iterable(terms)))
    return {n for n, each in enumerate(terms) if any(sources[term] == 1 for term in each)}


def _of_rules(program: Program, projects: bool, deadline: Deadline) -> list[Group]:
    from fclp.asp import growth, mentions
    from fclp.asp import syntax as asp

    rules = routes.rules_of(program)
    assert rules
    statements = rules.statements
    if routes.is_datalog(program) and not any(
        isinstance(node, asp.Relation) and node.choice_domains for node in statements
    ):
        return []
    if growth.suspect(rules):
        deadline = deadline.within(PATIENCE)
    grounded = routes.to_ground(program, deadline)
    if projects and grounded.projection is None:
        directives = (node.directive for node in statements if isinstance(node, asp.Declaration))
        if "project" in directives or any(isinstance(x, asp.ProjectAtom) for x in statements):
            return []
    # An atom of a rule that was added for clingo would mean nothing to the native solver.
    own = {predicate for node in statements for predicate in mentions.defines(node)}
    names = {
        atom: name
        for atom, name in grounded.names.items()
        if isinstance(name, Fn) and (name.name, len(name.args)) in own
    }
    found = _of_ground(grounded, projects, names.__contains__)
    return [tuple(names[atom] for atom in group) for group in found]


def _of_ground(
    program: ground.Program, projects: bool, is_named: Callable[[int], bool]
) -> list[Group]:
    """First the atoms of disjunctions and of bounded choices, and then the most mentioned."""
    rules = program.rules
    facts = {r.head[0] for r in rules if len(r.head) == 1 and not r.body and not r.choice}
    heads = {atom for rule in rules for atom in rule.head} - facts
    guessed = {atom for rule in rules if rule.choice or len(rule.head) > 1 for atom in rule.head}
    guessed |= {atom for atom, truth in program.externals.items() if truth is ground.Truth.FREE}
    negated = {-literal for rule in rules if rule.head for literal in rule.body} & heads
    if not guessed and not negated:
        return []
    usable = set(filter(is_named, (guessed - facts) | heads))
    if projects:
        usable &= set(_shown(program) if program.projection is None else program.projection)
    usable = usable & guessed or usable & negated or usable
    found: list[Group] = []
    for rule in rules:
        # "At most one" is grounded with a rule that asks for two.
        counted = rule.body if rule.bound == 2 and set(rule.weights or ()) == {1} else ()
        atoms = tuple(dict.fromkeys(counted or (() if rule.choice else rule.head)))
        if len(atoms) > 1 and usable.issuperset(atoms):
            usable.difference_update(atoms)
            found.append(atoms)
    mentions = Counter(abs(literal) for rule in rules for literal in rule.body)
    return found + [(atom,) for atom in sorted(usable, key=lambda atom: (-mentions[atom], atom))]


def _shown(program: ground.Program) -> Iterable[int]:
    """The atoms that alone decide whether some term is shown."""
    sources = Counter(term for term, _ in program.outputs)
    return (abs(when[0]) for term, when in program.outputs if len(when) == sources[term] == 1)
