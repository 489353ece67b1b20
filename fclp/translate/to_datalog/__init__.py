"""Programs that make no real choice, as Datalog in the textbook dialect or in Soufflé's.

A finite-choice program comes here through `attributes`, which makes relations of its attributes.
"""

from fclp.asp import syntax as asp
from fclp.translate.to_datalog import constraints, souffle, textbook
from fclp.translate.to_datalog.empty_extremes import drop_empty_extremes
from fclp.translate.to_datalog.outputs import show_relations
from fclp.translate.to_datalog.relations import Fresh, require_strata
from fclp.translate.to_datalog.rules import admit, plain_rules
from fclp.translate.to_datalog.spelling import respell


def to_datalog(program: asp.Program, dialect: str, solve: constraints.Solve) -> asp.Program:
    """The dialect is `datalog` or `souffle`. What has no exact translation is refused.

    `solve` is called only for a program with constraints, to show that they can be left out.

    >>> show(to_datalog(asp_program("p(1;2). #show q(X) : p(X), X > 1."), "datalog", solve=None))
    p(1).
    p(2).
    q(X) :- p(X), X > 1.
    #show p/1.
    #show q/1.
    """
    fresh, is_souffle = Fresh(program.statements), dialect == "souffle"
    if not is_souffle:
        textbook.refuse_choice_domains(program.statements)
    given, checks = constraints.split(admit(program.statements))
    statements = show_relations(given, fresh, queries=not is_souffle)
    require_strata(statements)
    statements = list(plain_rules(statements, fresh))
    statements = drop_empty_extremes(statements)
    statements = (souffle if is_souffle else textbook).lower(statements, fresh)
    require_strata(statements, lowered=True)
    constraints.discharge(given, checks, solve)
    return asp.Program(tuple(respell(statements, dialect)))
