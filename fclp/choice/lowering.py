"""From a checked program to the facts and rules that solvers take."""

from collections.abc import Iterable
from itertools import chain

from fclp.choice import symbols
from fclp.choice.core import COST, EITHER, FORBIDDEN, PROJECTED, SHOWN, Core, Signature
from fclp.choice.demand import demand
from fclp.choice.flatten import flatten
from fclp.choice.syntax import (
    FF,
    TT,
    Atom,
    Clause,
    Conclusion,
    Cost,
    Demand,
    Disjunction,
    Facts,
    Forbid,
    Guess,
    Lazy,
    Mark,
    Program,
    Rule,
    SelectTerm,
    head_terms,
)
from fclp.terms import WILDCARD, Fn, Row, Term, variables

_FORBID = Conclusion(FORBIDDEN)


def join(programs: Iterable[Program]) -> Program:
    """Several files as one program."""
    parts = list(programs)
    if len(parts) == 1:
        return parts[0]
    return symbols.expose_calls(Program(tuple(chain.from_iterable(p.statements for p in parts))))


def lower(program: Program, nodes: bool = True) -> Core:
    """Flatten, apply the demand transformation, and give every clause a conclusion.

    Built-ins and nodes stand in for the library. The definition knows no nodes, so its callers
    turn them off, and get the plain rules.
    """
    program = flatten(program)
    if not {Lazy, Mark}.isdisjoint(map(type, program.statements)):
        # Other programs, ground conversions among them, are spared the import.
        from fclp.choice.library import recognise

        program = recognise(program, nodes)
    program = demand(program)
    signatures = symbols.signatures(program)
    facts: dict[str, list[Row]] = {}
    rules: list[Rule] = []
    demands: list[str] = []
    for number, statement in enumerate(program.statements):
        if isinstance(statement, Rule):
            if not isinstance(statement, Guess):
                rules.append(statement)
        elif isinstance(statement, Facts) and statement.rows:
            facts.setdefault(statement.name, []).extend(statement.rows)
        elif isinstance(statement, Clause):
            head = _conclusion(statement, number)
            signatures[head.name] = Signature(len(head.args), valued=False)
            rules.append(Rule(head, statement.premises, span=statement.span))
            if isinstance(statement, Demand):
                demands.append(head.name)
            elif isinstance(statement, Disjunction):
                guesses = (Conclusion(a.name, a.args, (TT, FF)) for a in statement.atoms)
                body = (Atom(head.name, head.args),)
                rules += (Rule(guess, body, span=statement.span) for guess in guesses)
    return Core(signatures, facts, rules, demands)


def _conclusion(clause: Clause, number: int) -> Conclusion:
    match clause:
        case Forbid():
            return _FORBID
        case Disjunction():
            used = dict.fromkeys(variables(*head_terms(clause)))
            return Conclusion(f"{EITHER}{len(used)}", (number, *used))
        case SelectTerm(purpose, term):
            return Conclusion(SHOWN if purpose == "show" else PROJECTED, (term,))
        case Cost(weight, priority, key, premises):
            tag: Term = number
            if key is not None:
                tag = Fn("", key)
            elif found := dict.fromkeys(v for p in premises for v in variables(*p.row)):
                tag = Fn("$instance", (number, *(v for v in found if v != WILDCARD)))
            return Conclusion(COST, (weight, priority, tag))
    return Conclusion(f"$demand{number}")
