"""Which names a program uses, and for what."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, groupby

from fclp.choice.core import Signature
from fclp.choice.syntax import (
    Aggregate,
    Atom,
    Builtin,
    Clause,
    Facts,
    Lazy,
    Mark,
    Name,
    Premise,
    Program,
    Rule,
    Statement,
    head_terms,
)
from fclp.errors import Span
from fclp.terms import Compound, Term


def builtins(program: Program) -> dict[str, str]:
    """The built-in that each declared name stands for."""
    return {s.name: s.builtin for s in program.statements if isinstance(s, Builtin)}


def lazy(program: Program) -> set[str]:
    return {s.name for s in program.statements if isinstance(s, Lazy)}


def marked(program: Program, role: str) -> set[str]:
    marks = (s for s in program.statements if isinstance(s, Mark) and s.role == role)
    return {name for mark in marks for name in mark.names}


def originals(program: Program) -> dict[str, str]:
    """What the names that a conversion changed were before."""
    return {s.name: s.original for s in program.statements if isinstance(s, Name)}


def concluded(statement: Statement) -> str | None:
    if isinstance(statement, Rule):
        return statement.conclusion.name
    return statement.name if isinstance(statement, Facts) and statement.rows else None


def read(premises: Iterable[Premise]) -> list[str]:
    found: list[str] = []
    for premise in premises:
        if isinstance(premise, Atom):
            found.append(premise.name)
        elif isinstance(premise, Aggregate):
            found += premise.relations
    return found


def uses(statements: Iterable[Statement]) -> Iterator[tuple[str, int, bool, Span | None]]:
    """Each conclusion and premise: its name, its arity, whether it has a value, and its place."""
    for statement in statements:
        if isinstance(statement, Rule):
            head = statement.conclusion
            yield head.name, len(head.args), bool(head.values), head.span
        elif isinstance(statement, Facts) and statement.rows:
            arity = len(statement.rows[0]) - statement.valued
            yield statement.name, arity, statement.valued, statement.span
        if isinstance(statement, Clause):
            for premise in statement.premises:
                if isinstance(premise, Atom):
                    yield premise.name, len(premise.args), premise.value is not None, premise.span
                elif isinstance(premise, Aggregate):
                    yield from ((n, premise.arity, False, premise.span) for n in premise.relations)


def signatures(program: Program) -> dict[str, Signature]:
    """Each predicate's signature, in the order of their first use."""
    found: dict[str, Signature] = {}
    declared = builtins(program)
    for name, arity, valued, _ in uses(program.statements):
        if name not in found and name not in declared:
            found[name] = Signature(arity, valued)
    return found


def terms_of(statement: Statement) -> Iterable[Term]:
    if isinstance(statement, Facts):
        return chain.from_iterable(statement.rows)
    if isinstance(statement, Clause):
        return chain(head_terms(statement), *(premise.row for premise in statement.premises))
    return ()


def functions(terms: Iterable[Term]) -> set[str]:
    """The names of the constants and functions in some terms, calls included."""
    stack = list({term for term in terms if isinstance(term, Compound)})
    seen = set(stack)
    while stack:
        for arg in stack.pop().args:
            if isinstance(arg, Compound) and arg not in seen:
                seen.add(arg)
                stack.append(arg)
    return {term.name for term in seen}


def all_functions(statements: Iterable[Statement]) -> set[str]:
    return functions(chain.from_iterable(map(terms_of, statements)))


def expose_calls(program: Program) -> Program:
    """Turn parsed facts that hold a call, such as `cap limit.`, into the rules that they are."""
    in_facts = all_functions(s for s in program.statements if isinstance(s, Facts) and s.parsed)
    calls = in_facts and in_facts & (signatures(program).keys() | builtins(program).keys())
    if not calls:
        return program
    statements: list[Statement] = []
    for statement in program.statements:
        if not (isinstance(statement, Facts) and statement.parsed):
            statements.append(statement)
            continue
        for is_data, rows in groupby(statement.rows, lambda row: calls.isdisjoint(functions(row))):
            if is_data:
                statements.append(replace(statement, rows=tuple(rows)))
            else:
                statements.extend(map(statement.rule, rows))
    return Program(tuple(statements))
