"""Programs that make no real choice, as Datalog in the textbook dialect or in Soufflé's.

A finite-choice program first gets relations for its attributes (`attributes`). The passes, in
order: what is shown (`outputs`), plain rules (`rules`, `ends`), what the dialect lacks (`textbook`,
`souffle`), constraints that cannot fire (`constraints`), and names that it can spell (`spelling`).
"""

from fclp.asp import syntax as asp
from fclp.translate.to_datalog import (
    constraints,
    empty_extremes,
    outputs,
    rules,
    souffle,
    spelling,
    textbook,
)
from fclp.translate.to_datalog.relations import Fresh, require_strata


def to_datalog(program: asp.Program, dialect: str) -> asp.Program:
    """The dialect is `datalog` or `souffle`. What has no exact translation is refused.

    >>> from fclp.errors import Source
    >>> from fclp.formats import clingo5
    >>> from fclp.formats.souffle import writer
    >>> program = clingo5.read([Source("x", "e(a,1). d(N) :- N = #count { X : e(X,1) }.")])
    >>> print("".join(writer.lines(to_datalog(program, "souffle"))), end="")
    .decl e(x: symbol, x_2: number)
    .output e
    .decl d(n: number)
    .output d
    <BLANKLINE>
    e("a", 1).
    d(N) :- N = count : { e(X, 1) }.
    """
    fresh = Fresh(program.statements)
    if dialect != "souffle":
        textbook.refuse_choice_domains(program.statements)
    given, checks = constraints.split(rules.accepted(program.statements))
    statements = outputs.as_relations(given, fresh, queries=dialect != "souffle")
    require_strata(statements)
    plain = empty_extremes.without_ends(list(rules.plain(statements, fresh)))
    lowered = (souffle if dialect == "souffle" else textbook).lower(plain, fresh)
    require_strata(lowered, lowered=True)
    constraints.discharge(given, checks)
    return asp.Program(tuple(spelling.respell(lowered, dialect)))
