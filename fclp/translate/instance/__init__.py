"""An ASP instance as facts that fit an encoding which is a finite-choice program already.

The two together have the models that clingo finds for the encoding's source and the instance.
The instance's own rules read nothing that the encoding derives, so by the splitting theorem they
can be evaluated first, provided that they have exactly one model.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import chain

from fclp.asp import mentions, walk
from fclp.asp import syntax as asp
from fclp.asp.constants import definitions, mentioned
from fclp.asp.symbols import show_term
from fclp.asp.walk import Predicate
from fclp.choice import library
from fclp.choice import syntax as fc
from fclp.errors import InputError
from fclp.terms import Compound, Fn, Row, Term, subterms
from fclp.translate.instance.forms import TOGETHER, Forms
from fclp.util.collation import sorted_rows

Rows = dict[Predicate, dict[Row, None]]
Evaluate = Callable[[Sequence[asp.Statement], Mapping[str, Term]], list[asp.Program]]
"""The first two models, as facts, of some of the instance's statements under given constants."""
Values = Callable[[Collection[str]], Mapping[str, Term]]
"""The values of the encoding's constants, under their finite-choice names."""

_DIRECTIVES = {
    asp.ShowTerm: "#show",
    asp.ShowNothing: "#show",
    asp.ProjectAtom: "#project",
    asp.External: "#external",
    asp.Weak: "a cost",
    asp.Edge: "#edge",
    asp.Heuristic: "#heuristic",
}


def fit(
    instance: asp.Program, encoding: fc.Program, evaluate: Evaluate, values: Values
) -> fc.Program:
    """The facts, with their annotations and the lines that they add to the library's tables.

    >>> encoding = fc.Program((fc.Facts("colour", ((1, Fn("red")),), valued=True),))
    >>> instance = asp.Program((asp.Facts("colour", ((2, Fn("blue")),)),))
    >>> fit(instance, encoding, evaluate=None, values=None).statements
    (Facts(name='colour', rows=((2, Fn('blue')),), valued=True),)
    """
    forms = Forms(encoding)
    for node in instance.statements:
        _check(node, forms)
    givers: dict[Predicate, asp.Statement] = {}
    for node in instance.statements:
        for predicate in mentions.defines(node):
            givers.setdefault(predicate, node)
    for predicate, node in givers.items():
        forms.admit(predicate, node.span)
    body = _evaluated(instance, forms, evaluate, values)
    _check_negation(body, givers, forms)
    statements = [_written(node, forms) for node in body]
    tables = []
    if forms.converted:
        tables = library.extend(encoding, _functions(body, forms), forms.function)
    if tables:
        statements += [fc.Blank(), fc.Comment("What the encoding's tables lack."), *tables]
    return fc.Program((*forms.annotations(givers), *statements))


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


def _terms(node: asp.Statement) -> Iterable[Term]:
    if isinstance(node, asp.Facts):
        return dict.fromkeys(t for t in chain.from_iterable(node.rows) if isinstance(t, Compound))
    return walk.terms(node)


def _evaluated(
    instance: asp.Program, forms: Forms, evaluate: Evaluate, values: Values
) -> list[asp.Facts | asp.Comment | asp.Blank]:
    """Each rule gives way to the facts of the predicates that it is the first to derive.

    Facts that no rule reads are not evaluated, which keeps bulk data quick.
    """
    own = {name: node.term for name, node in definitions(instance.statements).items()}
    used: set[str] = set()
    rules: dict[int, asp.Statement] = {}
    for index, node in enumerate(instance.statements):
        found = forms.constants.keys() & mentioned(*_terms(node)) if forms.constants else set()
        used |= found
        if isinstance(node, asp.Rule) or (found and isinstance(node, asp.Facts)):
            rules[index] = node
    derived: Rows = {}
    if rules:
        read = {predicate for node in rules.values() for predicate in mentions.reads(node)}
        given = [
            node
            for index, node in enumerate(instance.statements)
            if isinstance(node, asp.Facts) and index not in rules
        ]
        needed = [node for node in given if not read.isdisjoint(mentions.defines(node))]
        constants = own | _constants(used, forms, values)
        derived = _rows(_only(evaluate([*rules.values(), *needed], constants), rules.values()))
        for predicate, rows in _rows(given).items():
            derived[predicate] = {
                row: None for row in derived.get(predicate, ()) if row not in rows
            }
    body: list[asp.Facts | asp.Comment | asp.Blank] = []
    for index, node in enumerate(instance.statements):
        if index in rules:
            for predicate in mentions.defines(node):
                if new := derived.pop(predicate, None):
                    body.append(asp.Facts(predicate[0], tuple(sorted_rows(new)), span=node.span))
        elif isinstance(node, asp.Facts | asp.Comment):
            body.append(node)
        elif isinstance(node, asp.Blank) and body and body[-1] != node:
            body.append(asp.Blank())
    return body


def _constants(used: set[str], forms: Forms, values: Values) -> dict[str, Term]:
    known = values(forms.constants.values()) if used else {}
    if lacking := sorted(name for name in used if forms.constants[name] not in known):
        raise InputError(
            f"the encoding gives its constant {lacking[0]} no single value", help=TOGETHER
        )
    return {name: forms.restore(known[forms.constants[name]]) for name in sorted(used)}


def _only(models: list[asp.Program], rules: Collection[asp.Statement]) -> Sequence[asp.Statement]:
    if len(models) == 1:
        return models[0].statements
    suspects = [node for node in rules if any(mentions.reads(node))] or list(rules)
    if not models:
        suspect = next((node for node in suspects if not any(mentions.defines(node))), suspects[0])
        raise InputError("the instance has no model by itself", suspect.span, TOGETHER)
    one, other = (_rows(model.statements) for model in models)
    suspect = next(
        n for n in suspects if any(one.get(p) != other.get(p) for p in mentions.defines(n))
    )
    message = "a rule of an instance cannot choose, and this one has several outcomes"
    raise InputError(message, suspect.span, TOGETHER)


def _rows(statements: Iterable[asp.Statement]) -> Rows:
    rows: Rows = {}
    for node in statements:
        if isinstance(node, asp.Facts):
            rows.setdefault((node.name, len(node.rows[0])), {}).update(dict.fromkeys(node.rows))
    return rows


def _check_negation(
    body: Sequence[asp.Statement], givers: Mapping[Predicate, asp.Statement], forms: Forms
) -> None:
    """An atom and its classical negation exclude each other, which facts alone cannot say."""
    rows = _rows(body) if any(name[0] == "-" for name, _ in givers) else {}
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


def _written(node: asp.Facts | asp.Comment | asp.Blank, forms: Forms) -> fc.Statement:
    if isinstance(node, asp.Facts):
        return forms.facts(node)
    return fc.Comment(node.text, node.trailing) if isinstance(node, asp.Comment) else fc.Blank()


def _functions(body: Sequence[asp.Statement], forms: Forms) -> dict[tuple[str, int], str]:
    parts = subterms(*dict.fromkeys(chain.from_iterable(map(_terms, body))))
    return {(forms.function(f.name), len(f.args)): f.name for f in parts if isinstance(f, Fn)}
