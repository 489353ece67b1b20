"""Settle by grounding what the domains leave in doubt."""

from collections.abc import Iterable, Iterator, Sequence, Set
from functools import partial

from fclp.asp.symbols import LARGEST
from fclp.choice import dependencies, symbols
from fclp.choice import syntax as fc
from fclp.choice.core import Core
from fclp.choice.default_negation import plain_atoms
from fclp.choice.lowering import lower
from fclp.terms import WILDCARD, Var
from fclp.translate.choice_to_asp.analysis import Analysis
from fclp.translate.choice_to_asp.arithmetic import Doubts, is_arithmetic
from fclp.translate.choice_to_asp.modes import OPPOSITE
from fclp.util.graphs import component_numbers, reachable, reversed_edges

OVERFLOW = "$overflow"
"""Its argument is a position in `Doubts.calls`."""


def trial_program(analysis: Analysis, doubted: Doubts) -> Core:
    """A program that settles the doubts: it derives `OVERFLOW` where a result does not fit.

    It holds only the rules that the doubts depend on, and takes every offered value as a fact. So
    it derives all that clingo's grounder would, and when it is finite, so is clingo's grounding.
    Like that grounder, it evaluates stratified negation, and drops a lower bound out of reach.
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
    valued = exact | _stratified(analysis.program, rules)
    statements: list[fc.Statement] = []
    for number, (clause, position) in enumerate(doubted.calls):
        *before, call = clause.premises[: position + 1]
        if isinstance(call, fc.Aggregate):
            call = call.with_row((*call.keys, Var("$Sum")))
        for operator, limit in (">", LARGEST), ("<", -LARGEST):
            test = fc.Comparison(operator, call.row[-1], limit)
            premises = (*_relaxed(_without_tests(before), valued), call, test)
            statements.append(fc.Rule(fc.Conclusion(OVERFLOW, (number,)), premises))
    for statement in rules:
        match statement:
            case _ if symbols.concluded(statement) in exact:
                statements.append(statement)
            case fc.Facts(name, rows, is_valued):
                statements.append(fc.Facts(name, rows, is_valued and name in valued))
            case fc.Rule(head, premises) if head.name in valued and not head.open:
                statements.append(fc.Rule(head, tuple(_relaxed(premises, valued))))
            case fc.Rule(head, premises):
                relaxed = tuple(_relaxed(filter(_can_fail, premises), valued))
                heads = (
                    [head]
                    if head.name in valued
                    else map(partial(fc.Conclusion, head.name), head.rows)
                )
                statements += (fc.Rule(each, relaxed) for each in heads)
    return lower(fc.Program(tuple(statements)))


def _stratified(program: fc.Program, statements: Sequence[fc.Statement]) -> set[str]:
    """The predicates that clingo's grounder turns into facts."""
    signatures = symbols.signatures(program)
    plain = plain_atoms(program, signatures)
    rules = [s for s in statements if isinstance(s, fc.Rule) and not s.conclusion.is_default]
    graph = dependencies.graph(rules)
    component = component_numbers(graph)
    chosen = [name for name, found in signatures.items() if found.valued and name not in plain]
    for rule in rules:
        head = rule.conclusion
        negated = symbols.read(p for p in rule.premises if not _is_positive(p))
        if len(head.values) > 1 or component[head.name] in map(component.__getitem__, negated):
            chosen.append(head.name)
    return signatures.keys() - reachable(reversed_edges(graph), chosen)


def _is_positive(premise: fc.Premise) -> bool:
    return isinstance(premise, fc.Atom) and premise.value is not fc.FF


def _without_tests(premises: Iterable[fc.Premise]) -> list[fc.Premise]:
    return [p for p in premises if not isinstance(p, fc.Aggregate) or p.assigns]


def _can_fail(premise: fc.Premise) -> bool:
    """Whether it means the same when all possible members of an aggregate are facts."""
    if not isinstance(premise, fc.Aggregate) or premise.assigns:
        return True
    grows = premise.function in ("count", "sum+") and not premise.negations
    return grows and {">", ">="}.issuperset(premise.operators)


def _relaxed(premises: Iterable[fc.Premise], valued: Set[str]) -> Iterator[fc.Premise]:
    """The values of the other predicates become arguments, and a large result stops."""
    for premise in premises:
        if isinstance(premise, fc.Atom) and premise.name not in valued:
            premise = fc.Atom(premise.name, premise.row)
        yield premise
        # The opposite of an integer that fits also fits, and that of a symbol is no integer.
        is_opposite = isinstance(premise, fc.Call) and premise.builtin == OPPOSITE
        if is_arithmetic(premise) and not is_opposite and premise.row[-1] != WILDCARD:
            yield fc.Comparison("<=", premise.row[-1], LARGEST)
            yield fc.Comparison(">=", premise.row[-1], -LARGEST)
