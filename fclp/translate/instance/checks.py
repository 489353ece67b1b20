"""Refuse an instance that cannot be evaluated apart from its encoding."""

from collections.abc import Mapping, Sequence

from fclp.asp import mentions
from fclp.asp import syntax as asp
from fclp.asp.symbols import show_term
from fclp.asp.walk import Predicate
from fclp.errors import InputError
from fclp.terms import Fn
from fclp.translate.instance.evaluation import rows_of
from fclp.translate.instance.forms import TOGETHER, Forms

_DIRECTIVES = {
    asp.ShowTerm: "#show",
    asp.ShowNothing: "#show",
    asp.ProjectAtom: "#project",
    asp.External: "#external",
    asp.Weak: "a cost",
    asp.Edge: "#edge",
    asp.Heuristic: "#heuristic",
}


def admit(instance: asp.Program, forms: Forms) -> dict[Predicate, asp.Statement]:
    """Refuse what only an encoding can say. Gives the first statement that defines each predicate.

    >>> admit(asp_program("{ p }."), Forms(choice_program("q :- p.")))  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    fclp.errors.InputError: a rule of an instance cannot choose...
    """
    for node in instance.statements:
        _check(node, forms)
    givers: dict[Predicate, asp.Statement] = {}
    for node in instance.statements:
        for predicate in mentions.defines(node):
            givers.setdefault(predicate, node)
    for predicate, node in givers.items():
        forms.admit(predicate, node.span)
    return givers


def _check(node: asp.Statement, forms: Forms) -> None:
    directive = _DIRECTIVES.get(type(node))
    if isinstance(node, asp.Declaration) and node.directive != "defined":
        directive = f"#{node.directive}"
    if directive:
        raise InputError(
            f"{directive} belongs in the encoding, not the instance", node.span, TOGETHER
        )
    if isinstance(node, asp.Const) and forms.mentions(node.name):
        message = f"the encoding mentions {node.name}, so the instance cannot define it"
        hint = f"convert the encoding with -c {node.name}=..., or together with the instance"
        raise InputError(message, node.span, hint)
    if isinstance(node, asp.Rule):
        if not isinstance(node.head, asp.Simple):
            raise InputError("a rule of an instance cannot choose", node.span, TOGETHER)
        for name, arity in mentions.reads(node):
            if forms.derives((name, arity)):
                message = (
                    f"a rule of an instance cannot read {name}/{arity}, which the encoding defines"
                )
                raise InputError(message, mentions.place(node, name), TOGETHER)


def refuse_complements(
    body: Sequence[asp.Statement], givers: Mapping[Predicate, asp.Statement], forms: Forms
) -> None:
    """An atom and its classical negation exclude each other, which facts alone cannot say."""
    rows = rows_of(body) if any(name[0] == "-" for name, _ in givers) else {}
    for (name, arity), node in givers.items():
        other = name[1:] if name[0] == "-" else f"-{name}"
        if forms.excludes((name, arity), (other, arity)):
            continue
        if forms.derives((other, arity)):
            message = (
                f"the encoding has no constraint between {name}/{arity} and its {other}/{arity}"
            )
            raise InputError(message, node.span, TOGETHER)
        for row in rows.get((name, arity), ()):
            if row in rows.get((other, arity), ()):
                message = f"the instance has both {show_term(Fn(name, row))} and its opposite"
                raise InputError(message, node.span, TOGETHER)
