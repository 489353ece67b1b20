"""Soufflé's Datalog, read into ASP rules with variables."""

import re
from collections.abc import Iterator, Sequence

from fclp.asp import stratification
from fclp.asp import syntax as asp
from fclp.errors import Source, Span
from fclp.formats.scanning.layout import Layout
from fclp.formats.souffle import clauses, declarations, inlining, rules
from fclp.formats.souffle.scanning import WORD, scan
from fclp.formats.souffle.schema import Schema
from fclp.formats.souffle.sorts import Sorts
from fclp.terms import Fn
from fclp.text.tokens import END, Tokens

_VALUE = r'0|-?[1-9][0-9]{0,8}|"[^"\\\n]*"'
_PLAIN_FACT = re.compile(rf"({WORD})\(((?: *(?:{_VALUE}) *,)* *(?:{_VALUE}) *)\)\.(?=\s|/[/*])")
_PLAIN_VALUE = re.compile(_VALUE)

_Parsed = tuple[Span, Fn | clauses.Clause | list[declarations.Declared]]


def read(sources: Sequence[Source]) -> asp.Program:
    """The checked program. It shows its `.output` and `.printsize` relations.

    >>> from fclp.asp.printer import show
    >>> text = ".decl p(x: number) .output p p(1). p(X+1) :- p(X), X < 3."
    >>> print(show(read([Source("x", text)])))
    p(1).
    p(X+1) :- p(X), X < 3.
    #show p/1.
    <BLANKLINE>
    """
    scanned = [scan(source) for source in sources]
    parsed = [list(_parse(tokens)) for tokens, _ in scanned]
    schema = Schema(
        d for file in parsed for _, item in file if isinstance(item, list) for d in item
    )
    statements: list[asp.Statement] = []
    for source, (_, comments), file in zip(sources, scanned, parsed, strict=True):
        layout = Layout(source, comments)
        for span, item in file:
            if isinstance(item, Fn):
                Sorts(schema, span).atom(item)
                layout.add_fact(item.name, item.args, span.start, span.end)
            elif isinstance(item, list):
                layout.add(_declared(item, schema), span.start, span.end)
            else:
                layout.add(rules.rules(item, schema), span.start, span.end)
        statements += layout.finish()
    shown: list[asp.Statement] = [
        asp.Declaration("show", relation.name, len(relation.attributes), span=relation.span)
        for relation in schema.relations.values()
        if any(directive.kind != "input" for directive in relation.directives)
    ]
    program = asp.Program((*inlining.unfold(statements), *(shown or [asp.ShowNothing()])))
    stratification.check(program)
    return program


def _parse(tokens: Tokens) -> Iterator[_Parsed]:
    while tokens.kind != END:
        start = tokens.start
        item: Fn | clauses.Clause | list[declarations.Declared]
        if plain := _PLAIN_FACT.match(tokens.source.text, start):
            texts = _PLAIN_VALUE.findall(plain[2])
            item = Fn(plain[1], tuple([t[1:-1] if t[0] == '"' else int(t) for t in texts]))
            tokens.seek(plain.end())
        elif tokens.kind[0] == "." and tokens.kind != ".":
            item = declarations.read(tokens)
        else:
            item = clauses.clause(tokens)
            if item.bodies == [()] and len(item.heads) == 1 and item.heads[0].ground:
                item = item.heads[0]
        yield tokens.since(start), item


def _declared(nodes: list[declarations.Declared], schema: Schema) -> Iterator[asp.Statement]:
    for node in nodes:
        if isinstance(node, asp.Type):
            yield node
        elif isinstance(node, asp.Relation):
            yield schema.relations[node.name]
            if node.eqrel:
                yield from rules.closure(node)
