"""Reads DLV's language, with DLP^T templates, into clingo 5's."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

from fclp.asp import mentions, walk
from fclp.asp import syntax as asp
from fclp.asp.build import numbered
from fclp.asp.constants import mentioned
from fclp.asp.safety import outer_variables
from fclp.asp.wildcards import safely_negated
from fclp.errors import InputError, Source
from fclp.formats import clingo5
from fclp.formats.datalog import ANSWER
from fclp.formats.dialects import Refusal
from fclp.formats.dlv import aggregates, arithmetic, scanning, templates
from fclp.formats.dlv.parser import USE, Parser, Template
from fclp.formats.dlv.renaming import Clause, Names, without_wildcards
from fclp.formats.scanning.layout import append_file
from fclp.terms import Fn
from fclp.text.masking import mask

MAXINT = "maxint"


def read(sources: Sequence[Source], constants: Sequence[str] = ()) -> asp.Program:
    """The files as one program. The constant `maxint` stands for DLV's `-N`.

    >>> from fclp.asp.printer import show
    >>> print(show(read([Source("x.dlv", "a(X) v b(X) :- #int(X). :~ a(X). [X:]")], ["maxint=2"])))
    #const maxint = 2.
    a(X) ; b(X) :- X = 0..maxint.
    :~ a(X). [X@1,1,X]
    <BLANKLINE>
    """
    code = "\n".join(mask(source, scanning.MASKED)[0] for source in sources)
    words = set(re.findall(r"(?<![#\w])[a-z]\w*", code))
    maxint = next(name for n in count() if (name := MAXINT + "_" * n) not in words)
    given = [
        replace(node, name=maxint if node.name == MAXINT else node.name, override=False)
        for node in clingo5.read((), constants).statements
        if isinstance(node, asp.Const)
    ]
    named = {maxint, *re.findall(r"#const\s+(\w+)", code), *(node.name for node in given)}
    statements: list[asp.Statement] = []
    defined: list[Template] = []
    for source in sources:
        parser = Parser(source, named, maxint)
        append_file(statements, parser.program())
        defined += parser.templates
    try:
        return _modernise(_define(statements, given, maxint), defined, Names(words), maxint)
    except InputError as error:
        raise Refusal(error.message, error.span, error.help) from None


def _define(
    statements: list[asp.Statement], given: Sequence[asp.Const], maxint: str
) -> list[asp.Statement]:
    """One definition for each constant. That of `-c` takes the place of the program's."""
    values = {node.name: node for node in given}
    written: dict[str, asp.Const] = {}
    kept: list[asp.Statement] = []
    for node in statements:
        if not isinstance(node, asp.Const):
            kept.append(node)
        elif written.setdefault(node.name, node) is node:
            kept.append(values.get(node.name, node))
        elif written[node.name].term != node.term:
            hint = f"{written[node.name].span}: the constant is also defined here"
            raise InputError(f"redefinition of constant {node.name}", node.span, hint)
    for node in (known := written | values).values():
        if node.name == maxint and not (isinstance(node.term, int) and node.term >= 0):
            raise InputError("maxint must be an integer, 0 or more", node.span)
        for other in mentioned(node.term):
            if other in known and other != maxint:
                message = f"the value of {node.name} names the constant {other}"
                raise InputError(message, node.span, "write the value itself")
    return [*(node for node in given if node.name not in written), *kept]


def _modernise(
    statements: list[asp.Statement], defined: Sequence[Template], names: Names, maxint: str
) -> asp.Program:
    own = _predicates(statements)
    shared = {name for template in defined for name in template.shared}
    statements = templates.expand(statements, defined, names)
    bounded = any(isinstance(node, asp.Const) and node.name == maxint for node in statements)
    numbers, lowered = count(1), []
    for node in statements:
        if not (bounded or isinstance(node, asp.Facts)) and maxint in mentioned(*walk.terms(node)):
            place = node.span and node.span.find("#maxint")
            raise InputError("#maxint has no value", place, arithmetic.SET_MAXINT)
        if isinstance(node, Clause):
            node = _instances(node, numbers)
            node = arithmetic.lower(node, Fn(maxint) if bounded else None)
        lowered.append(node)
    statements = list(aggregates.lower(lowered, names))
    queries = [at for at, node in enumerate(statements) if isinstance(node, asp.ShowTerm)]
    if len(queries) > 1:
        raise InputError("a program can have only one query", statements[queries[1]].span)
    present = _predicates(statements)
    shown = [p for p in present if p in own or p[0].removeprefix("-") in shared]
    if queries:
        statements.insert(queries[0], asp.ShowNothing())
    elif len(shown) < len(present):
        shows = [asp.Declaration("show", *predicate) for predicate in sorted(shown)]
        statements += [asp.Blank(), *shows] if shows else [asp.ShowNothing()]
    return asp.Program(tuple(map(safely_negated, statements)))


def _predicates(statements: Sequence[asp.Statement]) -> dict[walk.Predicate, None]:
    """Those that are derived, but for the templates' own."""
    found = (predicate for node in statements for predicate in mentions.defines(node))
    return {predicate: None for predicate in found if not predicate[0].endswith(USE)}


def _instances(node: Clause, numbers: Iterator[int]) -> Clause:
    """Say what tells the instances of a weak constraint or a query apart."""
    if isinstance(node, asp.Rule):
        return node
    names = numbered("Any", walk.named(node))
    body = tuple(
        without_wildcards(part, names)
        if isinstance(part, asp.Literal) and not part.negations
        else part
        for part in node.body
    )
    outer = outer_variables(body)
    if isinstance(node, asp.Weak):
        row = (variable for variable in walk.named(body) if variable in outer)
        return replace(node, terms=(next(numbers), *row), body=body)
    match body:
        case (asp.Literal(Fn(name) as asked, 0),) if not (
            name.startswith("#") or (node.span and "[" in node.span.text)
        ):
            return replace(node, term=asked, body=body)
    wanted = tuple(variable for variable in walk.named(node.body) if variable in outer)
    return replace(node, term=Fn(ANSWER, wanted))
