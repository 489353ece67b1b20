"""Settle by grounding what the domains leave in doubt."""

from collections.abc import Iterator, Set

from fclp.asp.symbols import LARGEST
from fclp.choice import dependencies, symbols
from fclp.choice import syntax as fc
from fclp.choice.core import Core
from fclp.choice.lowering import lower
from fclp.terms import WILDCARD, Var
from fclp.translate.choice_to_asp.analysis import Analysis
from fclp.translate.choice_to_asp.arithmetic import Doubts, is_arithmetic
from fclp.translate.choice_to_asp.modes import OPPOSITE
from fclp.util.graphs import reachable

OVERFLOW = "$overflow"
"""Its argument is a position in `Doubts.calls`."""

_Premises = tuple[fc.Premise, ...]


def trial_program(analysis: Analysis, doubted: Doubts) -> Core:
    """A Datalog program that settles the doubts: it derives `OVERFLOW` where a result does not fit.

    It holds only the rules that the doubts depend on, and takes every offered value as a fact. So
    it derives all that clingo's grounder would, and when it is finite, so is clingo's grounding.
    """
    graph = dependencies.graph(analysis.program.statements)
    roots = [rule.conclusion.name for rule in doubted.growing]
    for clause, position in doubted.calls:
        roots += symbols.read(_without_tests(clause.premises[: position + 1]))
    needed = reachable(graph, roots)
    rules = [s for s in analysis.program.statements if symbols.concluded(s) in needed]
    clauses = [*(s for s in rules if isinstance(s, fc.Rule)), *(c for c, _ in doubted.calls)]
    values = (p for c in clauses for p in c.premises if isinstance(p, fc.Aggregate) and p.assigns)
    # The value of an aggregate does not grow with its members, so their rules stay as they are.
    exact = reachable(graph, symbols.read(values)) & needed
    statements: list[fc.Statement] = []
    for number, (clause, position) in enumerate(doubted.calls):
        *before, call = clause.premises[: position + 1]
        if isinstance(call, fc.Aggregate):
            call = call.with_row((*call.keys, Var("$Sum")))
        for operator, limit in (">", LARGEST), ("<", -LARGEST):
            test = fc.Comparison(operator, call.row[-1], limit)
            premises = (*_relaxed(tuple(before), exact), call, test)
            statements.append(fc.Rule(fc.Conclusion(OVERFLOW, (number,)), premises))
    for statement in rules:
        match statement:
            case _ if symbols.concluded(statement) in exact:
                statements.append(statement)
            case fc.Facts(name, rows):
                statements.append(fc.Facts(name, rows))
            case fc.Rule(head, premises):
                relaxed = tuple(_relaxed(premises, exact))
                statements += (fc.Rule(fc.Conclusion(head.name, row), relaxed) for row in head.rows)
    return lower(fc.Program(tuple(statements)))


def _without_tests(premises: _Premises) -> list[fc.Premise]:
    return [p for p in premises if not isinstance(p, fc.Aggregate) or p.assigns]


def _relaxed(premises: _Premises, exact: Set[str]) -> Iterator[fc.Premise]:
    """Values become arguments, any test of an aggregate passes, and a large result stops."""
    for premise in _without_tests(premises):
        if isinstance(premise, fc.Atom) and premise.name not in exact:
            premise = fc.Atom(premise.name, premise.row)
        yield premise
        # The opposite of an integer that fits also fits, and that of a symbol is no integer.
        is_opposite = isinstance(premise, fc.Call) and premise.builtin == OPPOSITE
        if is_arithmetic(premise) and not is_opposite and premise.row[-1] != WILDCARD:
            yield fc.Comparison("<=", premise.row[-1], LARGEST)
            yield fc.Comparison(">=", premise.row[-1], -LARGEST)
