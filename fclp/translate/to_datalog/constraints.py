"""Datalog always has a model, so a constraint can go only when nothing can violate it."""

from collections.abc import Iterator
from dataclasses import replace

from fclp.asp import printer, walk
from fclp.asp import syntax as asp
from fclp.asp.build import arguments, holds
from fclp.errors import InputError, Source
from fclp.notes import note
from fclp.terms import WILDCARD, Fn, Var
from fclp.translate.datalog_to_asp import choice
from fclp.translate.to_datalog import relations
from fclp.translate.to_datalog.relations import Statements
from fclp.util.graphs import reachable

_WHAT = "this statement can rule out a solution, which Datalog cannot do"


def _is_constraint(statement: asp.Statement) -> bool:
    return isinstance(statement, asp.Rule) and statement.head == asp.FALSUM


def split(statements: Statements) -> tuple[list[asp.Statement], list[asp.Rule]]:
    """The other statements, and the constraints, with those that classical negation implies."""
    checks = [s for s in statements if isinstance(s, asp.Rule) and _is_constraint(s)]
    used = relations.predicates(statements)
    for (name, arity), span in used.items():
        if name.startswith("-") and (name[1:], arity) in used:
            both = tuple(holds(n, *arguments(arity)) for n in (name, name[1:]))
            checks.append(asp.Rule(asp.FALSUM, both, span=span))
    return [s for s in statements if not _is_constraint(s)], checks


def discharge(statements: Statements, checks: list[asp.Rule]) -> None:
    """Refuse the program unless clingo finds that no outcome violates a constraint."""
    if not checks:
        return
    from fclp.clingo import client

    graph, given = relations.dependencies(statements), relations.defined(statements)
    for check in checks:
        for name, arity in sorted(reachable(graph, walk.predicates(check.body)) - given):
            hint = "convert the program together with its instance"
            raise InputError(f"{_WHAT}, and that depends on {name}/{arity}", check.span, hint)
    text = printer.show(asp.Program(tuple(_seeking_violation(statements, checks))))
    for model in client.solve_text(
        [Source("<constraints>", text)], options=client.Options(notes=False)
    ):
        check = checks[min(map(int, model.atoms))]
        raise InputError(f"{_WHAT}, and here it does", check.span, "asp and dusa can hold this")
    message = "Datalog has no constraints: this one holds of the present facts, and is left out"
    for span in dict.fromkeys(check.span for check in checks):
        note(message, span)


def _seeking_violation(statements: Statements, checks: list[asp.Rule]) -> Iterator[asp.Statement]:
    """A program whose models are the outcomes that violate a constraint, and show its number."""
    fresh = relations.Fresh(statements)
    used = relations.predicates(statements)
    unsigned = {key: fresh(key[0]) for key in used if key[0].startswith("-")}
    violated = fresh("violated")
    offered: dict[walk.Predicate, str] = {}
    for s in statements:
        if isinstance(s, asp.Relation) and s.choice_domains:
            key = s.name, len(s.attributes)
            offered[key] = fresh("offered")
            yield from choice(s, unsigned.get(key, s.name), offered[key], fresh)
    for s in statements:
        if isinstance(s, asp.Rule) and isinstance(s.head, asp.Literal):
            yield relations.renamed(replace(s, head=relations.renamed(s.head, offered)), unsigned)
        elif isinstance(s, asp.Facts):
            yield relations.renamed(s, unsigned | offered)
    for number, check in enumerate(checks):
        yield asp.Rule(holds(violated, number), relations.renamed(check.body, unsigned))
    yield asp.Rule(asp.FALSUM, (asp.Literal(Fn(violated, (WILDCARD,)), 1),))
    yield asp.ShowNothing()
    yield asp.ShowTerm(Var("N"), (holds(violated, Var("N")),))
