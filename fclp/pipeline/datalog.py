"""The way to Datalog: `translate.to_datalog`, with clingo to decide about constraints."""

from collections.abc import Iterable
from functools import partial

from fclp.asp import printer
from fclp.asp import syntax as asp
from fclp.errors import Source
from fclp.limits import Deadline
from fclp.translate.to_datalog import to_datalog


def from_rules(rules: asp.Program, dialect: str, deadline: Deadline) -> asp.Program:
    return to_datalog(rules, dialect, partial(_first_model, deadline))


def _first_model(deadline: Deadline, program: asp.Program) -> Iterable[str] | None:
    from fclp.clingo import client

    text = Source("<constraints>", printer.show(program))
    with client.solve_text([text], (), deadline, client.Options(notes=False)) as job:
        return next((model.atoms for model in job), None)
