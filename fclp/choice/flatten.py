"""Move calls out of terms and into premises."""

from collections.abc import Iterator, Mapping, Set
from dataclasses import replace
from itertools import count

from fclp.choice import symbols
from fclp.choice.syntax import (
    Aggregate,
    Atom,
    Builtin,
    Call,
    Clause,
    Comparison,
    Cost,
    Premise,
    Program,
    Rule,
    SelectTerm,
    Statement,
    head_terms,
)
from fclp.errors import Span
from fclp.terms import WILDCARD, Compound, Row, Term, Var, fold, rebuild, variables


def flatten(program: Program) -> Program:
    """Give each call a premise of its own, and make every wildcard `_`.

    A call that fails stops its whole rule, wherever it stood.

    >>> from fclp.errors import Source
    >>> from fclp.choice import parser, printer
    >>> text = "#builtin INT_PLUS plus  n is 1.  m is (plus n 1)."
    >>> print(printer.show(flatten(parser.parse(Source("example", text)))), end="")
    n is 1.
    m is V2 :- n is V1, INT_PLUS V1 1 is V2.
    """
    builtins = symbols.builtins(program)
    calls = symbols.signatures(program).keys() | builtins.keys()
    lazy = symbols.lazy(program)
    statements: list[Statement] = []
    for statement in program.statements:
        if isinstance(statement, Clause) and not _is_flat(statement, calls, builtins):
            statements.append(_Flattener(statement, calls, builtins).clause(statement, lazy))
        elif not isinstance(statement, Builtin):
            statements.append(statement)
    return Program(tuple(statements))


def _is_flat(clause: Clause, calls: Set[str], builtins: Mapping[str, str]) -> bool:
    terms = list(head_terms(clause))
    for premise in clause.premises:
        if isinstance(premise, Atom) and premise.name in builtins:
            return False
        terms += premise.row
    for term in terms:
        if isinstance(term, Compound):
            if term.name in calls:
                return False
            terms += term.args
        elif isinstance(term, Var) and term.name[0] == "_":
            return False
    return True


class _Flattener:
    def __init__(self, clause: Clause, calls: Set[str], builtins: Mapping[str, str]) -> None:
        self.calls = calls
        self.builtins = builtins
        self.premises: list[Premise] = []
        taken = set(variables(*symbols.terms_of(clause)))
        self.fresh: Iterator[Var] = (v for n in count(1) if (v := Var(f"V{n}")) not in taken)

    def clause(self, clause: Clause, lazy: Set[str]) -> Clause:
        for premise in clause.premises:
            row = self.row(premise.row, premise.span)
            if isinstance(premise, Comparison):
                self.premises.append(replace(premise, left=row[0], right=row[1]))
            elif isinstance(premise, Call):
                self.premises.append(replace(premise, args=row[:-1], value=row[-1]))
            elif isinstance(premise, Aggregate):
                self.premises.append(premise.with_row(row))
            elif premise.value is None:
                self.premises.append(replace(premise, args=row))
            else:
                self.valued(premise.name, row[:-1], row[-1], premise.span)
        span = clause.span
        match clause:
            case Rule(head):
                # A wildcard among a lazy rule's inputs must pass the input on to the fact.
                args = self.row(head.args, span, name_wildcards=head.name in lazy)
                head = replace(head, args=args, values=self.row(head.values, span))
                clause = replace(clause, conclusion=head)
            case SelectTerm(_, term):
                clause = replace(clause, term=self.row((term,), span)[0])
            case Cost(weight, priority, key):
                weight, priority = self.row((weight, priority), span)
                key = key and self.row(key, span)
                clause = replace(clause, weight=weight, priority=priority, key=key)
        return replace(clause, premises=tuple(self.premises))

    def valued(self, name: str, args: Row, value: Term, span: Span | None) -> None:
        if name in self.builtins:
            self.premises.append(Call(self.builtins[name], args, value, span=span))
        else:
            self.premises.append(Atom(name, args, value, span=span))

    def row(self, terms: Row, span: Span | None, name_wildcards: bool = False) -> Row:
        def leaf(term: Term) -> Term:
            if isinstance(term, Var) and term.name[0] == "_":
                return next(self.fresh) if name_wildcards else WILDCARD
            return term

        def node(term: Compound, args: list[Term]) -> Term:
            if term.name not in self.calls:
                return rebuild(term, args)
            value = next(self.fresh)
            self.valued(term.name, tuple(args), value, span)
            return value

        return tuple(fold(term, leaf, node) for term in terms)
