"""What clingo is given for a program, and what explains an error in grounding it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, cast

from fclp.choice import syntax as fc
from fclp.errors import Source
from fclp.program import Program

if TYPE_CHECKING:
    from fclp.asp import syntax as asp
    from fclp.overflow.diagnostics import Diagnosis
    from fclp.terms import Term


class ClingoText(NamedTuple):
    sources: tuple[Source, ...]
    constants: tuple[str, ...]
    restore: Callable[[Term], Term] | None = None
    """Gives an atom of clingo's the user's names back, where some had to be respelled."""


def clingo_text(program: Program, watched: bool = True, as_written: bool = False) -> ClingoText:
    """What clingo reads for rules with variables: the user's own text, if that is clingo 5.

    Any other dialect is printed, and clingo's messages still point into the user's files.
    When `watched`, grounding the text raises an error wherever clingo's arithmetic wraps.
    Rules are added against the faults of clingo's grounder, except to clingo 5 text `as_written`.
    """
    from fclp.asp.grounder_faults import repairs
    from fclp.clingo.printed import printed
    from fclp.clingo.protocol import SUSPECT, WRAPS
    from fclp.overflow import division
    from fclp.overflow import guards as overflow

    rules, restore = clingo_rules(program)
    sources = program.sources if program.format == "asp" else (printed(rules.statements),)
    if not (as_written and program.format == "asp") and (added := repairs(rules)):
        sources += (printed(added),)
    if watched:
        guards = (division if program.format == "souffle" else overflow).guards(rules)
        parts = zip(guards, (SUSPECT, WRAPS), strict=True)
        sources += tuple(printed(statements, part) for statements, part in parts if statements)
    # Printed rules already hold the constants of `-c`.
    return ClingoText(sources, program.constants if program.format == "asp" else (), restore)


def clingo_rules(program: Program) -> tuple[asp.Program, Callable[[Term], Term] | None]:
    rules = cast("asp.Program", program.representation)
    if program.format not in ("souffle", "dlv"):
        return rules, None
    from fclp.translate import datalog_to_asp

    restore = datalog_to_asp.restorer(rules)
    return datalog_to_asp.plain(rules) if restore or program.format == "souffle" else rules, restore


def diagnosis(program: Program) -> Diagnosis:
    """What finds the rule at fault when clingo's grounding of the program goes wrong."""
    from fclp.overflow.diagnostics import Diagnosis

    def rules() -> asp.Program:
        from fclp.asp import syntax as asp
        from fclp.pipeline import from_choice

        if isinstance(tree := program.representation, fc.Program):
            return from_choice.with_variables(tree)
        return clingo_rules(program)[0] if isinstance(tree, asp.Program) else asp.Program(())

    return Diagnosis(rules)
