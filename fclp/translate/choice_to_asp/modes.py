"""Make every built-in run forwards, so that later passes have only operators to think about."""

from dataclasses import replace

from fclp.asp.build import Variables
from fclp.choice import syntax as fc
from fclp.choice.builtins import CONSTANTS
from fclp.choice.demand import demand
from fclp.choice.operations import INTERVAL, ORDERS
from fclp.terms import WILDCARD, Row, Term, Var, substitute, variables

OPPOSITE = "ASP_OPPOSITE"
OPERATORS = {
    "INT_PLUS": "+",
    "INT_MINUS": "-",
    "INT_TIMES": "*",
    "ASP_QUOTIENT": "/",
    "ASP_REMAINDER": "\\",
    "ASP_POWER": "**",
    "ASP_ABSOLUTE": "abs",
    OPPOSITE: "-",
    INTERVAL: "..",
}


def direct(program: fc.Program) -> fc.Program:
    """A flat program again, without lazy predicates, in which calls are plain.

    Each call but concatenation and `ORDERS` is one of `OPERATORS`, from known terms into a new
    variable.

    >>> from fclp.choice.flatten import flatten
    >>> show(direct(flatten(choice_program("#builtin NAT_SUCC s  q X :- p Y, s X is Y."))))
    q X :- p Y, Y > 0, INT_MINUS Y 1 is X.
    """
    return fc.Program(
        tuple(
            _Director(statement).clause()
            if isinstance(statement, fc.Clause) and fc.Call in map(type, statement.premises)
            else statement
            for statement in demand(program).statements
        )
    )


def clause_terms(clause: fc.Clause) -> Row:
    """Every term of a clause, the premises' first. An order's value is no term of the program."""
    rows = (
        p.args if isinstance(p, fc.Call) and p.builtin in ORDERS else p.row for p in clause.premises
    )
    return (*[term for row in rows for term in row], *fc.head_terms(clause))


class _Director:
    def __init__(self, clause: fc.Clause) -> None:
        self._original = clause
        self._fresh = Variables(variables(*clause_terms(clause)))
        self._bound: set[Var] = set()
        self._aliases: dict[Var, Term] = {}
        self._premises: list[fc.Premise] = []

    def clause(self) -> fc.Clause:
        for premise in self._original.premises:
            row = self._resolve(premise.row)
            match premise:
                case fc.Atom(_, _, None):
                    self._add(replace(premise, args=row))
                case fc.Atom():
                    self._add(replace(premise, args=row[:-1], value=row[-1]))
                case fc.Comparison():
                    self._add(replace(premise, left=row[0], right=row[1]))
                case fc.Aggregate():
                    self._add(premise.with_row(row))
                case fc.Call():
                    self._call(replace(premise, args=row[:-1], value=row[-1]))
        clause = replace(self._original, premises=tuple(self._premises))
        row = self._resolve(fc.head_terms(clause))
        match clause:
            case fc.Rule(head):
                arity = len(head.args)
                return replace(
                    clause, conclusion=replace(head, args=row[:arity], values=row[arity:])
                )
            case fc.Disjunction(atoms):
                atoms = tuple(replace(atom, args=self._resolve(atom.args)) for atom in atoms)
                return replace(clause, atoms=atoms)
            case fc.SelectTerm():
                return replace(clause, term=row[0])
            case fc.Cost(key=key):
                key = None if key is None else row[2:]
                return replace(clause, weight=row[0], priority=row[1], key=key)
        return clause

    def _resolve(self, row: Row) -> Row:
        return tuple(substitute(term, self._aliases) for term in row)

    def _add(self, premise: fc.Premise) -> None:
        self._premises.append(premise)
        self._bound.update(variables(*premise.row))
        self._bound.discard(WILDCARD)

    def _call(self, call: fc.Call) -> None:
        args, value = call.args, call.value
        unknown = [i for i, arg in enumerate(args) if not self._bound.issuperset(variables(arg))]
        match call.builtin, unknown:
            case name, _ if name in CONSTANTS:
                self._equate(CONSTANTS[name], value)
            case name, _ if name in ORDERS:
                self._add(call)
            case name, _ if name.startswith("ASP_"):
                result = value if self._is_new(value) else self._fresh.fresh("T")
                self._add(replace(call, value=result))
                if result != value:
                    self._equate(result, value)
            case "NAT_SUCC", []:
                self._add(fc.Comparison(">=", args[0], 0))
                self._compute(call, "INT_PLUS", (args[0], 1), value)
            case "NAT_SUCC", _:
                self._add(fc.Comparison(">", value, 0))
                self._compute(call, "INT_MINUS", (value, 1), args[0])
            case "STRING_CONCAT", _ if len(args) > 1:
                self._add(call)
            case name, []:
                self._compute(call, name, args, value)
            case "INT_MINUS", [0]:
                self._compute(call, "INT_PLUS", (value, args[1]), args[0])
            case "INT_MINUS", _:
                self._compute(call, "INT_MINUS", (args[0], value), args[1])
            case _, [i]:
                self._compute(call, "INT_MINUS", (value, *args[:i], *args[i + 1 :]), args[i])

    def _compute(self, call: fc.Call, builtin: str, operands: Row, pattern: Term) -> None:
        """One operand alone is the result, whatever its type."""
        result = operands[0]
        for position, operand in enumerate(operands[1:], 2):
            last = position == len(operands) and self._is_new(pattern)
            target = pattern if last else self._fresh.fresh("T")
            self._add(fc.Call(builtin, (result, operand), target, span=call.span))
            if last:
                return
            result = target
        self._equate(result, pattern)

    def _is_new(self, term: Term) -> bool:
        return isinstance(term, Var) and term != WILDCARD and term not in self._bound

    def _equate(self, known: Term, pattern: Term) -> None:
        if isinstance(pattern, Var) and self._is_new(pattern):
            self._aliases[pattern] = known
        elif pattern != WILDCARD:
            self._add(fc.Comparison("==", known, pattern))
