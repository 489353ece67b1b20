"""Carry Soufflé's `cat` through the translation to ASP's rules, as an attribute of two strings."""

from dataclasses import replace

from fclp.asp import syntax as asp
from fclp.asp.build import compare
from fclp.choice import syntax as fc
from fclp.choice.flatten import flatten
from fclp.terms import Op

CAT = "fclp_cat"


def as_attribute(program: fc.Program) -> fc.Program:
    """The one fact that is added only tells the analysis that two strings map to a string.

    >>> show(as_attribute(choice_program("#builtin STRING_CONCAT cat\\np (cat X X) :- q X.")))
    p V1 :- q X, fclp_cat X X is V1.
    fclp_cat "" "" is "".
    """
    builtins = (s.builtin for s in program.statements if isinstance(s, fc.Builtin))
    if "STRING_CONCAT" not in builtins:
        return program

    def premise(old: fc.Premise) -> fc.Premise:
        if isinstance(old, fc.Call) and old.builtin == "STRING_CONCAT" and len(old.args) == 2:
            return fc.Atom(CAT, old.args, old.value, span=old.span)
        return old

    made = (
        replace(s, premises=tuple(map(premise, s.premises))) if isinstance(s, fc.Clause) else s
        for s in flatten(program).statements
    )
    return fc.Program((*made, fc.Rule(fc.Conclusion(CAT, ("", ""), ("",)))))


def as_operator(part: asp.BodyLiteral) -> asp.BodyLiteral:
    if isinstance(part, asp.Literal) and part.atom.name == CAT:
        *args, value = part.atom.args
        return compare(value, "=", Op("cat", tuple(args)))
    return part
