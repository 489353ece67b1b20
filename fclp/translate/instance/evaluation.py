"""Replace the rules of an instance by the facts that they derive."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import chain

from fclp.asp import mentions, walk
from fclp.asp import syntax as asp
from fclp.asp.constants import definitions, mentioned
from fclp.asp.walk import Predicate
from fclp.errors import InputError
from fclp.terms import Compound, Row, Term
from fclp.translate.instance.forms import TOGETHER, Forms
from fclp.util.collation import sorted_rows

Rows = dict[Predicate, dict[Row, None]]
Evaluate = Callable[[Sequence[asp.Statement], Mapping[str, Term]], list[asp.Program]]
"""The first two models, as facts, of some of the instance's statements under given constants."""
Values = Callable[[Collection[str]], Mapping[str, Term]]
"""The values of the encoding's constants, under their finite-choice names."""


def to_facts(
    instance: asp.Program, forms: Forms, evaluate: Evaluate, values: Values
) -> list[asp.Facts | asp.Comment | asp.Blank]:
    """Each rule gives way to the facts of the predicates that it is the first to derive.

    Facts that no rule reads are not evaluated, which keeps bulk data quick.

    >>> instance, model = asp_program("p(1). q(X+1) :- p(X)."), asp_program("p(1). q(2).")
    >>> show(to_facts(instance, Forms(choice_program("")), lambda *_: [model], values=None))
    p(1).
    q(2).
    """
    own = {name: node.term for name, node in definitions(instance.statements).items()}
    used: set[str] = set()
    rules: dict[int, asp.Statement] = {}
    for index, node in enumerate(instance.statements):
        found = forms.constants.keys() & mentioned(*terms_of(node)) if forms.constants else set()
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
        derived = rows_of(_only(evaluate([*rules.values(), *needed], constants), rules.values()))
        for predicate, rows in rows_of(given).items():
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
    one, other = (rows_of(model.statements) for model in models)
    suspect = next(
        n for n in suspects if any(one.get(p) != other.get(p) for p in mentions.defines(n))
    )
    message = "a rule of an instance cannot choose, and this one has several outcomes"
    raise InputError(message, suspect.span, TOGETHER)


def rows_of(statements: Iterable[asp.Statement]) -> Rows:
    rows: Rows = {}
    for node in statements:
        if isinstance(node, asp.Facts):
            rows.setdefault((node.name, len(node.rows[0])), {}).update(dict.fromkeys(node.rows))
    return rows


def terms_of(node: asp.Statement) -> Iterable[Term]:
    if isinstance(node, asp.Facts):
        return dict.fromkeys(t for t in chain.from_iterable(node.rows) if isinstance(t, Compound))
    return walk.terms(node)
