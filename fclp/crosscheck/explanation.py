"""Why a program lacks a model: the rules that it violates, and its unfounded atoms.

A witness lists only shown atoms, so clingo picks truth values for the hidden ones that leave the
fewest violated rules and unfounded atoms. The definition then lists those. For the witness {a} of

    { h }.  a :- h.  :- a.  #show a/0.

h is taken to be true, so that `:- a.` is reported and `a` is not also called unfounded.
"""

from collections.abc import Callable, Iterable, Set
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

from fclp.asp import syntax as asp
from fclp.asp.symbols import show_term
from fclp.choice import syntax as fc
from fclp.choice.lowering import lower
from fclp.choice.view import View
from fclp.clingo import client
from fclp.clingo.printed import printed
from fclp.crosscheck import violations
from fclp.crosscheck.judge import derivable
from fclp.crosscheck.membership import OPTIONS, Membership
from fclp.crosscheck.models import Model, Scope, levels
from fclp.crosscheck.report import Explanation, Violation
from fclp.engines.clingo_workarounds import guarded
from fclp.errors import LimitError
from fclp.formats import aspif
from fclp.ground import definition
from fclp.ground import syntax as ground
from fclp.ground.syntax import Minimize, Output, Rule
from fclp.limits import Deadline
from fclp.pipeline import from_choice, routes
from fclp.program import Program
from fclp.solver.grounder import ground as ground_natively
from fclp.terms import Row, Term
from fclp.translate.choice_to_asp.grounding_to_ground import grounding_to_ground

MOST_RULES = 3

_Violated = Callable[[Set[int], Set[str], Deadline], Iterable[Violation]]
"""The rules of the text that a set of ground atoms violates.

It also gets the shown atoms that the witness lacks, since grounding removes facts from the rules.
"""


def breach(
    side: str, program: Program, model: Model, scope: Scope, deadline: Deadline
) -> Explanation | None:
    """Explain why the program lacks the model. The result is None if no reason is found."""
    grounded, violated_by = _grounded(program, deadline)
    membership = Membership(grounded, scope)
    true = _nearest(membership, model, deadline, False)
    if true is None:  # Hidden atoms form an odd loop, so they too may be true without a rule.
        true = _nearest(membership, model, deadline, True)
    if true is None:
        return None
    given = {atom for atom in true if atom < 0}
    true -= given
    restore = _restorer(program)
    names = {atom: show_term(restore(name)) for atom, name in grounded.names.items()}
    names.update((atom, name) for name, atom in membership.shown.items())
    broken = [
        n for n, rule in enumerate(membership.rules) if not definition.satisfies(true, rule, true)
    ]
    violated: list[Violation] = []
    if broken:
        lacked = membership.shown.keys() - model.atoms
        with suppress(LimitError):
            violated = list(islice(violated_by(true, lacked, deadline.share(0.9)), MOST_RULES))
    if not violated:
        first = (violations.in_ground(program, membership, n, names) for n in broken[:MOST_RULES])
        violated = list(dict.fromkeys(first))
    false = {x for rule in membership.rules for x in rule.head} - true
    # `derivable` accepts every head of a disjunction. If it objects to no atom, report the given.
    circular = true - derivable(membership.rules, true, false) or {-atom for atom in given}
    unshown = model.atoms - membership.shown.keys()
    hidden = unshown.intersection(names.values())
    unfounded = {names[a] for a in circular if a in names} | (unshown - hidden)
    if violated or unfounded or hidden:
        return Explanation(side, tuple(violated), tuple(sorted(unfounded)), tuple(sorted(hidden)))
    costs = levels(definition.costs(membership.program, true))
    return Explanation(side, costs=costs) if costs != model.costs and not circular else None


def _grounded(program: Program, deadline: Deadline) -> tuple[ground.Program, _Violated]:
    if isinstance(program.representation, fc.Program):
        rules = from_choice.for_clingo(program.representation, deadline)
        if isinstance(rules, ground.Program):
            return _grounded_natively(program.representation, deadline)
        result = client.ground([printed(rules.statements)], (), deadline)
        grounded = replace(aspif.read(result.aspif), names=result.names)
    else:
        grounded = routes.to_ground(program, deadline, restore_names=False)
        if not routes.rules_of(program):
            return grounded, lambda *_: ()
        rules = routes.clingo_rules(program)[0]
    return grounded, partial(_violated_in_rules, rules, grounded, _restorer(program))


def _restorer(program: Program) -> Callable[[Term], Term]:
    """From the name of a grounded atom to the name that the user knows it by."""
    restore = routes.clingo_rules(program)[1] if routes.rules_of(program) else None
    return restore or (lambda name: name)


def _violated_in_rules(
    rules: asp.Program,
    grounded: ground.Program,
    restore: Callable[[Term], Term],
    true: Set[int],
    lacked: Set[str],
    deadline: Deadline,
) -> Iterable[Violation]:
    dropped = {term for term, when in grounded.outputs if not when and show_term(term) in lacked}
    named = (name for atom, name in grounded.names.items() if atom in true)
    atoms = [name for name in named if restore(name) not in dropped]
    return violations.in_rules(rules, atoms, deadline)


def _grounded_natively(program: fc.Program, deadline: Deadline) -> tuple[ground.Program, _Violated]:
    core, view = lower(program, nodes=False), View(program)
    grounding = ground_natively(core, deadline)
    assert grounding is not None  # It has no budget.

    def violated(true: Set[int], lacked: Set[str], within: Deadline) -> Iterable[Violation]:
        facts = [(name, row) for name, rows in grounding.certain.items() for row in rows]
        facts += (fact for atom, fact in enumerate(grounding.atoms, 1) if atom in true)
        database: dict[str, list[Row]] = {}
        for name, row in facts:
            if lacked.isdisjoint(map(show_term, view.atoms(name, (row,)))):
                database.setdefault(name, []).append(row)
        return violations.in_choice(core, database, within)

    return grounding_to_ground(grounding, view), violated


def _nearest(
    membership: Membership, model: Model, deadline: Deadline, free: bool
) -> set[int] | None:
    """The true atoms of the interpretation that shows the model and is closest to being stable.

    An atom that had to be given, without a rule to derive it, is also in the result negated.
    Only shown atoms can be given, or with `free` any atom.
    """
    literals = membership.literals(model)
    true, false = {x for x in literals if x > 0}, {-x for x in literals if x < 0}
    atoms = true | {atom for rule in membership.rules for atom in rule.head} - false
    rules, repairs = _softened(membership, false)
    outputs = [Output(atom, (atom,)) for atom in atoms]
    for atom in atoms if free else true:
        repairs.append(given := next(membership.fresh))
        rules += Rule((given,), choice=True), Rule((atom,), (given,))
        outputs.append(Output(-atom, (given,)))
    rules += (Rule((), (-atom,)) for atom in true)
    cost = Minimize(0, tuple(repairs), (1,) * len(repairs))
    safe, tuning = guarded(rules, membership.fresh)
    text = "".join(aspif.write(ground.Program(safe, [cost], outputs)))
    tuning = (*tuning, "--opt-strategy=usc")
    options = replace(OPTIONS, opt_mode="opt", models=int(not repairs), tuning=tuning)
    best = None
    with suppress(LimitError), client.solve_aspif(text, deadline.share(0.7), options) as job:
        for found in job:
            best = found.atoms
    return None if best is None else set(map(int, best))


def _softened(membership: Membership, false: Set[int]) -> tuple[list[Rule], list[int]]:
    """Give a new head to each rule whose head is false. Return the rules and the new heads."""
    rules, failures = [], []
    for rule in membership.rules:
        head = tuple(atom for atom in rule.head if atom not in false)
        if not head and not rule.choice:
            failures.append(next(membership.fresh))
            head = (failures[-1],)
        rules.append(rule._replace(head=head))
    return rules, failures
