"""The demand transformation, which gives `#lazy` its meaning."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fclp.choice import symbols
from fclp.choice.names import Names
from fclp.choice.syntax import Atom, Clause, Conclusion, Facts, Lazy, Program, Rule, Statement


def demand(program: Program) -> Program:
    """Derive a fact of a lazy predicate only once some rule needs it. Takes a flat program.

    >>> from fclp.errors import Source
    >>> from fclp.choice import parser, printer
    >>> text = "#lazy even  even z.  even (s (s N)) :- even N.  ok X :- p X, even X."
    >>> print(printer.show(demand(parser.parse(Source("example", text)))), end="")
    even z :- need_even z.
    even (s (s N)) :- need_even (s (s N)), even N.
    need_even N :- need_even (s (s N)).
    ok X :- p X, even X.
    need_even X :- p X.
    """
    lazy = symbols.lazy(program)
    if not lazy:
        return program
    names = Names([*symbols.signatures(program), *symbols.all_functions(program.statements), *lazy])
    needs = {name: names.fresh(f"need_{name}") for name in sorted(lazy)}
    statements: list[Statement] = []
    for statement in program.statements:
        if isinstance(statement, Clause):
            statements.extend(_transform(statement, needs))
        elif isinstance(statement, Facts) and statement.name in lazy:
            for row in statement.rows:
                statements.extend(_transform(statement.rule(row), needs))
        elif not isinstance(statement, Lazy):
            statements.append(statement)
    return Program(tuple(statements))


def _transform(clause: Clause, needs: Mapping[str, str]) -> Iterator[Clause]:
    if isinstance(clause, Rule) and (head := clause.conclusion).name in needs:
        needed = Atom(needs[head.name], head.args, span=head.span)
        clause = replace(clause, premises=(needed, *clause.premises))
    yield clause
    for position, premise in enumerate(clause.premises):
        if isinstance(premise, Atom) and premise.name in needs:
            need = Conclusion(needs[premise.name], premise.args, span=premise.span)
            yield Rule(need, clause.premises[:position], span=clause.span)
