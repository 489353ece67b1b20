"""Datalog always has a model, so a constraint can go only when nothing can violate it."""

from collections.abc import Callable, Iterable, Iterator

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import arguments, holds
from fclp.errors import InputError
from fclp.notes import note
from fclp.terms import WILDCARD, Fn, Var
from fclp.translate.datalog_to_asp import expand_choice_domains
from fclp.translate.to_datalog import relations
from fclp.translate.to_datalog.relations import Statements
from fclp.util.graphs import reachable

Solve = Callable[[asp.Program], Iterable[str] | None]
"""Gives the shown atoms of some stable model, or None if the program has none."""

_WHAT = "this statement can rule out a solution, which Datalog cannot do"


def _is_constraint(statement: asp.Statement) -> bool:
    return isinstance(statement, asp.Rule) and statement.head == asp.FALSUM


def split(statements: Statements) -> tuple[list[asp.Statement], list[asp.Rule]]:
    """The other statements, and the constraints, with those that classical negation implies.

    >>> show(split(asp_program("p(1). -p(2). :- p(3).").statements)[1])
    :- p(3).
    :- -p(X), p(X).
    """
    checks = [s for s in statements if isinstance(s, asp.Rule) and _is_constraint(s)]
    used = relations.predicates(statements)
    for (name, arity), span in used.items():
        if name.startswith("-") and (name[1:], arity) in used:
            both = tuple(holds(n, *arguments(arity)) for n in (name, name[1:]))
            checks.append(asp.Rule(asp.FALSUM, both, span=span))
    return [s for s in statements if not _is_constraint(s)], checks


def discharge(statements: Statements, checks: list[asp.Rule], solve: Solve) -> None:
    """Refuse the program unless no outcome of its other statements violates a constraint."""
    if not checks:
        return
    graph, given = relations.dependencies(statements), relations.defined(statements)
    for check in checks:
        for name, arity in sorted(reachable(graph, walk.predicates(check.body)) - given):
            hint = "convert the program together with its instance"
            raise InputError(f"{_WHAT}, and that depends on {name}/{arity}", check.span, hint)
    if violated := solve(asp.Program(tuple(_seeking_violation(statements, checks)))):
        check = checks[min(map(int, violated))]
        raise InputError(f"{_WHAT}, and here it does", check.span, "asp and dusa can hold this")
    message = "Datalog has no constraints: this one holds of the present facts, and is left out"
    for span in dict.fromkeys(check.span for check in checks):
        note(message, span)


def _seeking_violation(statements: Statements, checks: list[asp.Rule]) -> Iterator[asp.Statement]:
    """A program whose models are the outcomes that violate a constraint, and show its number.

    >>> show(_seeking_violation(*split(asp_program("p(1). :- p(3).").statements)))
    p(1).
    violated(0) :- p(3).
    :- not violated(_).
    #show.
    #show N : violated(N).
    """
    fresh = relations.Fresh(statements)
    used = relations.predicates(statements)
    unsigned = {key: fresh(key[0]) for key in used if key[0].startswith("-")}
    violated = fresh("violated")
    rules = [relations.renamed(s, unsigned) for s in statements]
    yield from (
        s for s in expand_choice_domains(rules, fresh) if isinstance(s, asp.Rule | asp.Facts)
    )
    for number, check in enumerate(checks):
        yield asp.Rule(holds(violated, number), relations.renamed(check.body, unsigned))
    yield asp.Rule(asp.FALSUM, (asp.Literal(Fn(violated, (WILDCARD,)), 1),))
    yield asp.ShowNothing()
    yield asp.ShowTerm(Var("N"), (holds(violated, Var("N")),))
