"""Finite-choice programs as ASP rules with variables."""

from fclp.asp import syntax as asp
from fclp.asp.wildcards import safely_negated
from fclp.translate.choice_to_asp.analysis import Analysis
from fclp.translate.choice_to_asp.readable import readable
from fclp.translate.choice_to_asp.readable.disjunctions import restore_disjunctions
from fclp.translate.choice_to_asp.readable.draft import Draft
from fclp.translate.choice_to_asp.rules import Translator
from fclp.translate.spacing import tidy


def translate(analysis: Analysis, kind: type[Translator] = Translator) -> asp.Program:
    """Translate rule by rule, and then rewrite what was converted from ASP so that it reads well.

    `analysis.analyse` has the passes that come before, and `readable` those that come after. The
    result is exact when the program has no obstacle and its integers fit, which the caller proves.

    >>> from fclp.translate.choice_to_asp.analysis import analyse
    >>> show(translate(analyse(choice_program("a is? 1.  a is { 2, 3 }."))))
    { a(1) }.
    :- not a(_).
    1 { a(2); a(3) }.
    :- 2 { a(V) }.
    #show a/1.
    """
    translator = kind(analysis)
    statements = list(map(safely_negated, translator.statements()))
    if analysis.converted or analysis.marked("shifted"):
        helpers, inputs = map(translator.predicates, (analysis.marked("helper"), analysis.inputs))
        shows_instance = "shown" in analysis.instance
        draft = Draft(statements, helpers, inputs, translator.sets(), translator.integers())
        draft.shifted = translator.predicates(analysis.marked("shifted"))
        if analysis.converted:
            statements = list(readable(draft, shows_instance))
        else:
            restore_disjunctions(draft)
            statements = list(draft.finished())
    return asp.Program(tidy(translator.arranged(statements)))
