"""Notice where Soufflé's 32-bit numbers would wrap, and where it would divide by zero."""

import re
from collections.abc import Iterator, Mapping, Set
from dataclasses import replace
from enum import Enum

from fclp.asp.symbols import LARGEST, SMALLEST
from fclp.choice import symbols
from fclp.choice import syntax as fc
from fclp.choice.core import Database
from fclp.choice.library import aggregates
from fclp.choice.library.template import ARITHMETIC
from fclp.clingo.protocol import BY_ZERO
from fclp.errors import InputError, Span
from fclp.terms import UNIT, Compound, Fn, Term, Var, fold, rebuild, subterms, variables
from fclp.util.graphs import reachable

_WRAPS = "$wraps"
_BY_ZERO = "$by_zero"
_VALUES, _LINK = "$values", "$link"
_LONGEST = 40
"""How many operations of one premise or conclusion get a guard each."""
_NUMBERED = re.compile(r"_[0-9]+$")


class _Operation(Enum):
    """The library's operations that bear on 32 bits, by the names that the library gives them."""

    BETWEEN = "between"
    OPPOSITE = "opposite"
    POWER = "power"
    QUOTIENT = "quotient"
    REMAINDER = "remainder"


def _named(helpers: Set[str], *operations: _Operation) -> set[str]:
    """The helpers that are one of the operations. A name that was taken has a number added."""
    stems = {operation.value for operation in operations}
    return {name for name in helpers if _NUMBERED.sub("", name) in stems}


def watched(program: fc.Program) -> fc.Program:
    """The program, with rules that derive a fact wherever an operation leaves 32 bits."""
    statements = program.statements
    helpers = symbols.marked(program, "helper")
    lazy = symbols.lazy(program)
    builtins = (s for s in statements if isinstance(s, fc.Builtin))
    operations = {s.name for s in builtins if s.builtin in ARITHMETIC.values()}
    operations |= _named(helpers & lazy, _Operation.POWER, _Operation.OPPOSITE, _Operation.QUOTIENT)
    unwatched = lazy | _named(helpers, _Operation.BETWEEN)
    # Only the value of a sum has to fit: what wraps on the way wraps back.
    roles = aggregates.PART.names(program)
    unwatched |= {roles[role] for role in aggregates.part(program).predicates & roles.keys()}
    guards: list[fc.Rule] = []
    for at, node in enumerate(statements):
        if isinstance(node, fc.Rule) and node.conclusion.name not in unwatched:
            guards += _guards(node, at, operations)
            guards += _sum_guards(node, at, roles)
    if dividing := _named(helpers & lazy, _Operation.QUOTIENT, _Operation.REMAINDER):
        guards += _Divisions(dividing, {*operations, *lazy}).guards(program, helpers)
    return fc.Program((*statements, *guards))


class _Divisions:
    def __init__(self, dividing: Set[str], calls: Set[str]) -> None:
        self._dividing, self._calls = dividing, calls

    def _within(self, *terms: Term) -> list[Fn]:
        return [t for t in subterms(*terms) if isinstance(t, Fn) and t.name in self._dividing]

    def guards(self, program: fc.Program, helpers: Set[str]) -> Iterator[fc.Rule]:
        """A default or a helper may repeat a rule's division without the tests that protect it."""
        rules = {
            at: node
            for at, node in enumerate(program.statements)
            if isinstance(node, fc.Rule)
            and node.conclusion.name not in self._calls
            and not node.conclusion.is_default
        }
        graph: dict[str, list[str]] = {name: [] for name in helpers}
        for rule in rules.values():
            if rule.conclusion.name in helpers:
                graph[rule.conclusion.name] += symbols.read(rule.premises)
        repeated = {
            (name, term)
            for rule in rules.values()
            if rule.conclusion.name not in helpers
            for row in _rows(rule)
            for term in self._within(*row)
            for name in helpers & reachable(graph, symbols.read(rule.premises))
        }
        for number, rule in rules.items():
            for at, row in enumerate(_rows(rule)):
                for term in self._within(*row):
                    if (rule.conclusion.name, term) not in repeated:
                        zero = fc.Comparison("==", term.args[1], 0)
                        premises = (*rule.premises[:at], zero, *self._later(rule, at))
                        yield fc.Rule(fc.Conclusion(_BY_ZERO, (number,)), premises, span=rule.span)

    def _later(self, rule: fc.Rule, at: int) -> Iterator[fc.Premise]:
        """A test after a division protects it too, unless it needs a quotient."""
        bound = {v for premise in rule.premises[:at] for v in variables(*premise.row)}
        for premise in rule.premises[at + 1 :]:
            needed = premise.row
            if isinstance(premise, fc.Comparison):
                needed = needed[premise.operator == "==" and isinstance(needed[0], Var) :]
                if needed != premise.row and premise.left in bound and isinstance(needed[0], Var):
                    needed = ()
            elif isinstance(premise, fc.Atom) and premise.name not in self._calls:
                inner = subterms(*needed)
                needed = tuple(t for t in inner if isinstance(t, Fn) and t.name in self._calls)
            if bound.issuperset(variables(*needed)) and not self._within(*premise.row):
                bound.update(variables(*premise.row))
                yield premise


def _rows(rule: fc.Rule) -> list[tuple[Term, ...]]:
    return [*(premise.row for premise in rule.premises), fc.head_terms(rule)]


def _guards(rule: fc.Rule, number: int, operations: set[str]) -> Iterator[fc.Rule]:
    value, seen = Var("$Value"), set[Term]()
    for at, row in enumerate(_rows(rule)):
        calls = [t for t in subterms(*row) if isinstance(t, Fn) and t.name in operations]
        if len(calls) > _LONGEST:
            seen.update(calls)
            yield from _listed_guards(rule, number, at, operations)
        for term in subterms(*row):
            if isinstance(term, Fn) and term.name in operations and term not in seen:
                seen.add(term)
                known = (*rule.premises[:at], fc.Comparison("==", value, term))
                yield from _out_of_range(known, value, number, rule.span)
            elif isinstance(term, int) and not SMALLEST <= term <= LARGEST:
                yield fc.Rule(fc.Conclusion(_WRAPS, (number,)), rule.premises[:at], span=rule.span)


def _sum_guards(rule: fc.Rule, number: int, roles: Mapping[str, str]) -> Iterator[fc.Rule]:
    value = Var("$Value")
    for at, premise in enumerate(rule.premises):
        match premise:
            case fc.Atom(name, [Fn(function), _]) if name == roles.get("value"):
                if function in (roles.get("sum"), roles.get("sum_plus")):
                    known = (*rule.premises[:at], replace(premise, value=value))
                    yield from _out_of_range(known, value, number, rule.span)


def _out_of_range(
    known: tuple[fc.Premise, ...], value: Var, number: int, span: Span | None
) -> Iterator[fc.Rule]:
    for test in fc.Comparison(">", value, LARGEST), fc.Comparison("<", value, SMALLEST):
        yield fc.Rule(fc.Conclusion(_WRAPS, (number,)), (*known, test), span=span)


def _listed_guards(rule: fc.Rule, number: int, at: int, operations: set[str]) -> Iterator[fc.Rule]:
    """A rule for each operation of a long term would repeat all those inside it.

    Here one rule lists their values, and three more go through the list.
    """
    # The list grows step by step, so that few variables are alive at once.
    steps = [fc.Comparison("==", Var("$List"), UNIT)]

    def named(term: Compound, args: list[Term]) -> Term:
        if term.name not in operations:
            return rebuild(term, args)
        value, longer = Var(f"$Value{len(steps)}"), Var(f"$List{len(steps)}")
        listed = Fn(_LINK, (value, steps[-1].left))
        steps.append(fc.Comparison("==", value, rebuild(term, args)))
        steps.append(fc.Comparison("==", longer, listed))
        return value

    for term in _rows(rule)[at]:
        fold(term, lambda leaf: leaf, named)
    first, rest = Var("First"), Var("Rest")
    link = fc.Atom(_VALUES, (number, Fn(_LINK, (first, rest))))
    for head, premises in (
        (fc.Conclusion(_VALUES, (number, steps[-1].left)), (*rule.premises[:at], *steps)),
        (fc.Conclusion(_VALUES, (number, rest)), (link,)),
        (fc.Conclusion(_WRAPS, (number,)), (link, fc.Comparison(">", first, LARGEST))),
        (fc.Conclusion(_WRAPS, (number,)), (link, fc.Comparison("<", first, SMALLEST))),
    ):
        yield fc.Rule(head, premises, span=rule.span)


def refuse(program: fc.Program, solution: Database) -> None:
    """Raise when a solution of `watched(program)` rests on a number that Soufflé lacks."""
    for (number,) in solution.get(_BY_ZERO, ()):
        assert isinstance(number, int)
        raise InputError(BY_ZERO, program.statements[number].span, "test the divisor with != 0")
    for (number,) in solution.get(_WRAPS, ()):
        assert isinstance(number, int)
        message = "a number leaves 32 bits in this rule, where Soufflé would wrap it"
        raise InputError(message, program.statements[number].span, "keep the numbers smaller")
