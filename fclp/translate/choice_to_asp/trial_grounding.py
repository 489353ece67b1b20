"""Settle by grounding what the domains leave in doubt."""

from collections.abc import Iterator

from fclp.asp.symbols import LARGEST
from fclp.choice import dependencies, symbols
from fclp.choice import syntax as fc
from fclp.choice.core import Core
from fclp.choice.lowering import lower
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
    roots = [rule.conclusion.name for rule in doubted.growing]
    rules: list[fc.Rule] = []
    for number, (clause, position) in enumerate(doubted.calls):
        *before, call = clause.premises[: position + 1]
        roots += symbols.read(clause.premises[:position])
        for operator, limit in (">", LARGEST), ("<", -LARGEST):
            test = fc.Comparison(operator, call.row[-1], limit)
            premises = (*_relaxed(tuple(before)), call, test)
            rules.append(fc.Rule(fc.Conclusion(OVERFLOW, (number,)), premises))
    needed = reachable(dependencies.graph(analysis.program.statements), roots)
    facts: list[fc.Statement] = []
    for statement in analysis.program.statements:
        match statement:
            case fc.Facts(name, rows) if name in needed:
                facts.append(fc.Facts(name, rows))
            case fc.Rule(head, premises) if head.name in needed:
                for row in head.rows:
                    rules.append(fc.Rule(fc.Conclusion(head.name, row), tuple(_relaxed(premises))))
    return lower(fc.Program((*facts, *rules)))


def _relaxed(premises: _Premises) -> Iterator[fc.Premise]:
    """Values become arguments, and a result that does not fit goes no further."""
    for premise in premises:
        yield fc.Atom(premise.name, premise.row) if isinstance(premise, fc.Atom) else premise
        # The opposite of an integer that fits also fits, and that of a symbol is no integer.
        if isinstance(premise, fc.Call) and is_arithmetic(premise) and premise.builtin != OPPOSITE:
            yield fc.Comparison("<=", premise.value, LARGEST)
            yield fc.Comparison(">=", premise.value, -LARGEST)
