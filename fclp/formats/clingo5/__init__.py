"""Reads clingo 5's language, without clingo."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from fclp.asp import syntax as asp
from fclp.asp.constants import definitions, mentioned
from fclp.clingo.blocks import constant_source, expand
from fclp.clingo.screening import screen
from fclp.errors import InputError, Source, Span
from fclp.formats.clingo5.rules import NOTATION, SIGNATURE, RuleReader
from fclp.formats.dialects import Conflict
from fclp.formats.scanning.expressions import negative
from fclp.formats.scanning.layout import Layout, append_file
from fclp.formats.scanning.plain_facts import other_statements
from fclp.terms import Fn, Op, Term, Var, subterms
from fclp.text.tokens import END, NAME


def read(sources: Sequence[Source], constants: Sequence[str] = ()) -> asp.Program:
    """The files, each followed by those that it includes, and then the constants of `-c`.

    A fact over values is part of a `Facts`. One that mentions a constant is a `Rule`.

    >>> read([Source("x.lp", "p(1). p(2).")]).statements
    (Facts(name='p', rows=((1,), (2,))),)
    """
    statements: list[asp.Statement] = []
    for source, screened in expand(sources):
        layout = Layout(source, screened.comments)
        append_file(statements, _Reader(source, screened.code).program(layout))
    for constant in constants:
        source = constant_source(constant)
        statements.append(_Reader(source, screen(source).code).override())
    names = _defined_names(statements)
    # A constant that is defined as itself is none.
    statements = [s for s in statements if not isinstance(s, asp.Const) or s.name in names]
    if names:
        statements = [part for node in statements for part in _set_apart(node, names)]
    return asp.Program(tuple(statements))


def _defined_names(statements: Sequence[asp.Statement]) -> set[str]:
    """Definitions that clash only across texts are no sign that one of them is an old dialect."""
    try:
        return set(definitions(statements))
    except InputError as error:
        constants = (node for node in statements if isinstance(node, asp.Const))
        for _, own in groupby(constants, lambda node: node.span and node.span.source):
            definitions(own)
        raise Conflict(error.message, error.span, error.help) from None


def _set_apart(node: asp.Statement, constants: set[str]) -> Iterator[asp.Statement]:
    """Make rules of the facts that mention a constant, which is not a value."""
    if not isinstance(node, asp.Facts):
        yield node
        return
    values = {term for row in node.rows for term in row if isinstance(term, Fn)}
    symbolic = {term for term in values if not constants.isdisjoint(mentioned(term))}
    done = 0
    for index, row in enumerate(node.rows) if symbolic else ():
        if not symbolic.isdisjoint(row):
            if done < index:
                yield replace(node, rows=node.rows[done:index])
            yield asp.Rule(asp.Literal(Fn(node.name, row)), span=node.span)
            done = index + 1
    if done < len(node.rows):
        yield replace(node, rows=node.rows[done:]) if done else node


class _Reader(RuleReader):
    def program(self, layout: Layout) -> list[asp.Statement]:
        tokens = self.tokens
        for start in other_statements(tokens, layout.add_fact):
            match statements := self._statement():
                case [asp.Rule(asp.Literal(Fn(name, row) as atom, 0), ())] if atom.ground:
                    layout.add_fact(name, row, start, tokens.done)
                case _:
                    span = tokens.since(start)
                    placed = [
                        node if node.span else replace(node, span=span) for node in statements
                    ]
                    layout.add(placed, start, tokens.done)
        return layout.finish()

    def override(self) -> asp.Const:
        name, term = self._definition()
        self.tokens.expect(END)
        return asp.Const(name, term, True, span=self.tokens.since(0))

    def _statement(self) -> Sequence[asp.Statement]:
        tokens = self.tokens
        if tokens.accept(":-"):
            return [asp.Rule(asp.FALSUM, self.body())]
        if tokens.accept(":~"):
            body = self.body()
            tokens.expect("[", "a weight in brackets, such as [1@0]")
            weak = replace(self._cost(), body=body)
            tokens.expect("]")
            return [weak]
        if tokens.kind in ("#minimize", "#minimise", "#maximize", "#maximise"):
            return self._optimise(tokens.take().startswith("#max"))
        if directive := _DIRECTIVES.get(tokens.kind):
            tokens.take()
            return directive(self)
        head = self.head()
        if tokens.accept("."):
            return [asp.Rule(head)]
        tokens.expect(":-", "':-' or '.'")
        return [asp.Rule(head, self.body())]

    def _weight(self) -> tuple[Term, Term]:
        return self.terms.read(), self.terms.read() if self.tokens.accept("@") else 0

    def _cost(self) -> asp.Weak:
        return asp.Weak(*self._weight(), self.row() if self.tokens.accept(",") else (), ())

    def _optimise(self, maximise: bool) -> Sequence[asp.Statement]:
        tokens = self.tokens

        def element() -> asp.Weak:
            start, weak = tokens.start, self._cost()
            if maximise:
                weight = -weak.weight if isinstance(weak.weight, int) else negative(weak.weight)
                weak = replace(weak, weight=weight)
            return replace(weak, body=self.condition(), span=tokens.since(start))

        tokens.expect("{")
        elements = () if tokens.kind == "}" else tokens.separated(element, ";")
        tokens.expect("}", "';' or '}'")
        tokens.expect(".")
        return elements

    def _when(self) -> asp.Body:
        if self.tokens.accept(":"):
            return self.body()
        self.tokens.expect(".", "':' or '.'")
        return ()

    def _declaration(self, directive: str) -> Sequence[asp.Statement]:
        tokens = self.tokens
        name = "-" * tokens.accept("-") + tokens.expect(NAME)
        tokens.expect("/")
        arity = tokens.arity(NOTATION.number)
        tokens.expect(".")
        return [asp.Declaration(directive, name, arity)]

    def _defined(self) -> Sequence[asp.Statement]:
        return self._declaration("defined")

    def _show(self) -> Sequence[asp.Statement]:
        tokens = self.tokens
        if SIGNATURE.match(tokens.source.text, tokens.done):
            return self._declaration("show")
        if tokens.accept("."):
            return [asp.ShowNothing()]
        term = self.terms.read()
        if tokens.kind == ":" and tokens.peek() == ".":
            tokens.take()
            raise tokens.unexpected("a literal")
        return [asp.ShowTerm(term, self._when())]

    def _project(self) -> Sequence[asp.Statement]:
        if SIGNATURE.match(self.tokens.code, self.tokens.done):
            return self._declaration("project")
        return [asp.ProjectAtom(self.atom(), self._when())]

    def _external(self) -> Sequence[asp.Statement]:
        atom, body = self.atom(), self._when()
        value: Term = Fn("false")
        if self.tokens.accept("["):
            value = self.terms.read()
            self.tokens.expect("]")
        return [asp.External(atom, body, value)]

    def _edge(self) -> Sequence[asp.Statement]:
        tokens = self.tokens

        def pair() -> tuple[Term, Term]:
            source = self.terms.read()
            tokens.expect(",")
            return source, self.terms.read()

        tokens.expect("(")
        pairs = tokens.separated(pair, ";")
        tokens.expect(")")
        body = self._when()
        return [asp.Edge(source, target, body) for source, target in pairs]

    def _heuristic(self) -> Sequence[asp.Statement]:
        atom, body = self.atom(), self._when()
        self.tokens.expect("[")
        bias, priority = self._weight()
        self.tokens.expect(",")
        modifier = self.terms.read()
        self.tokens.expect("]")
        return [asp.Heuristic(atom, body, bias, priority, modifier)]

    def _definition(self) -> tuple[str, Term]:
        tokens = self.tokens
        name = tokens.expect(NAME)
        if not tokens.accept("=="):
            tokens.expect("=")
        start, term = tokens.start, self.terms.read()
        for part in subterms(term):
            if isinstance(part, Var) or (isinstance(part, Op) and part.name in ("..", ";")):
                raise InputError(
                    "syntax error: a constant cannot hold a variable, an interval or a pool",
                    Span(tokens.source, start, tokens.done),
                    "its value must be a single term",
                )
        return name, term

    def _const(self) -> Sequence[asp.Statement]:
        tokens = self.tokens
        name, term = self._definition()
        tokens.expect(".")
        override = False
        if tokens.accept("["):
            if tokens.text not in ("default", "override"):
                raise tokens.unexpected("'default' or 'override'")
            override = tokens.take() == "override"
            tokens.expect("]")
        return [asp.Const(name, term, override)]

    def _part_of_program(self) -> Sequence[asp.Statement]:
        """Screening has refused every part but `base`."""
        if self.tokens.text != "base":
            raise self.tokens.unexpected("'base'")
        self.tokens.take()
        if self.tokens.accept("("):
            self.tokens.expect(")")
        self.tokens.expect(".")
        return []


_DIRECTIVES = {
    "#show": _Reader._show,
    "#defined": _Reader._defined,
    "#project": _Reader._project,
    "#external": _Reader._external,
    "#edge": _Reader._edge,
    "#heuristic": _Reader._heuristic,
    "#const": _Reader._const,
    "#program": _Reader._part_of_program,
}
