"""Reads the language of gringo 3 and lparse into rules of clingo 5 with the same models."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, count

from fclp.asp import mentions, walk
from fclp.asp import syntax as asp
from fclp.asp.wildcards import safely_negated
from fclp.clingo.blocks import constant_source
from fclp.clingo.screening import screen
from fclp.errors import Source, Span
from fclp.formats.gringo3 import externals, files, order
from fclp.formats.gringo3 import syntax as old
from fclp.formats.gringo3.constants import Constants
from fclp.formats.gringo3.display import Display
from fclp.formats.gringo3.grammar import LPARSE, Reader
from fclp.formats.gringo3.rules import Rules
from fclp.formats.scanning.layout import Layout, append_file
from fclp.notes import note

_BUILT_INS = {"eq": "==", "neq": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">=", "assign": "="}


def read(sources: Sequence[Source], constants: Sequence[str] = ()) -> asp.Program:
    """The files, then those that they include, and then the constants of `-c`.

    >>> from fclp.asp.printer import show
    >>> print(show(read([Source("x.lp", "b :- 2 [ p(X) = X : n(X) ], a(1;2).")])), end="")
    b :- 2 <= #sum { X : p(X), n(X) }, a(1), a(2).
    """
    texts = list(files.in_order(sources))
    lparse, levels = any(LPARSE.search(screened.code) for _, screened in texts), count(1)
    parsed = [Reader(source, text.code, lparse, levels).statements() for source, text in texts]
    overrides = [Reader(s, screen(s).code).override() for s in map(constant_source, constants)]
    modern = _Modern([placed for file in parsed for placed in file], overrides)
    statements: list[asp.Statement] = []
    for (source, screened), file in zip(texts, parsed, strict=True):
        # The ! of a #! line stays in the comment.
        comments = [(s, s.text[1:] if s.text[0] == "#" else text) for s, text in screened.comments]
        append_file(statements, modern.lay_out(file, Layout(source, comments)))
    ordered = order.restore([*statements, *modern.constants.overrides])
    program = asp.Program(tuple(map(safely_negated, ordered)))
    _note_built_ins(program)
    return program


def _note_built_ins(program: asp.Program) -> None:
    for (name, arity), node in mentions.undefined_predicates(program).items():
        if name in _BUILT_INS and arity == 2:
            hint = f"if lparse's built-in is meant, write X {_BUILT_INS[name]} Y"
            note(f"{name}/2 is read as a predicate: {hint}", mentions.place(node, name))


class _Modern:
    """What each old statement becomes. Facts over values stay as they are."""

    def __init__(self, placed: Sequence[old.Placed], overrides: Sequence[asp.Const]) -> None:
        self.constants = Constants(placed, overrides)
        nodes = [node for node, _ in placed]
        self._rules = Rules(nodes)
        self._display = Display()
        self._external: dict[walk.Predicate, Span] = {}
        self._made: dict[Span, list[asp.Statement]] = {}
        for node, span in placed:
            if isinstance(node, asp.Const):
                self._made[span] = [*self.constants.define(replace(node, span=span))]
            elif not isinstance(node := self.constants.apply(node, span), old.Fact):
                self._made[span] = list(self._statement(node, span))
        rules = list(chain(*self._made.values())) if self._external else []
        for external in externals.declarations(rules, self._external):
            assert external.span
            self._made[external.span].append(external)
        self._made |= self._display.statements(_predicates(nodes), self.constants.names)

    def _statement(self, node: old.Statement, span: Span) -> Iterator[asp.Statement]:
        match node:
            case old.Rule():
                yield from self._rules.rule(node, span)
            case old.Domain(literals):
                self._rules.domains += literals
            case old.Listing("show" | "hide" as directive):
                self._display.add_atoms(directive, self._rules.items(node), span)
            case old.Listing():
                yield from self._rules.listing(node, span)
            case old.Signature("external", (name, arity)):
                self._external[name, arity] = span
            case old.Signature():
                self._display.add_signature(node, span)

    def lay_out(self, file: Sequence[old.Placed], layout: Layout) -> list[asp.Statement]:
        for node, span in file:
            if (made := self._made.get(span)) is not None:
                layout.add(made, span.start, span.end)
            elif isinstance(node, old.Fact):
                layout.add_fact(node.name, node.row, span.start, span.end)
        return layout.finish()


def _predicates(nodes: Sequence[old.Statement]) -> dict[walk.Predicate, None]:
    """Also those that are only read, as an instance may define them."""
    found: dict[walk.Predicate, None] = {}
    for node in nodes:
        if isinstance(node, old.Fact):
            found[node.name, len(node.row)] = None
        else:
            found |= walk.predicates(node)
    return found
