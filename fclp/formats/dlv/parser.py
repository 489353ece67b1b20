"""DLV's grammar. What clingo lacks is left in the tree in these forms, for the later passes.

Z = X + Y,  +(X,Y,Z)      the atom #+(X,Y,Z), and so for every built-in
top[r(G,$,*)](X)          the atom top[]((r(G,$,*),),X)
#times { ... }            an aggregate whose function is `times`
:~ body. [W:L]            a weak constraint without terms
a, not b?                 #show () : a, not b.
#template top ...         a comment that has the template's span, where its copies go
"""

import re
from collections.abc import Set
from dataclasses import replace
from typing import NamedTuple

from fclp.asp import syntax as asp
from fclp.asp.build import compare
from fclp.asp.constants import mentioned
from fclp.errors import InputError, Source, Span
from fclp.formats.dlv import scanning
from fclp.formats.scanning.expressions import Notation, Terms
from fclp.formats.scanning.layout import Layout
from fclp.formats.scanning.plain_facts import other_statements
from fclp.terms import UNIT, Fn, Op, Row, Term
from fclp.text.masking import mask
from fclp.text.tokens import NAME, NUMBER, STRING, VARIABLE, Tokens

USE = "[]"
"""Ends the name of a template's atom."""
PASSED, IGNORED = Fn("*"), Fn("$")

_RELATIONS = {name: name for name in asp.MIRRORED} | {"==": "=", "<>": "!="}
_NOT = ("not", "non")
_PREDICATES = (NAME, VARIABLE, STRING)
"""A predicate may start with a capital, or be quoted. The quotes are part of its name."""
_AFTER_NAME = ("(", ",", ".", "?", "}")
_OPERATORS = ("+", "-", "*", "/")
_BUILT_IN = {"#int": (1, 3), "#succ": (2,), "#prec": (2,), "#mod": (3,), "#absdiff": (3,)}
_BUILT_IN |= dict.fromkeys(_OPERATORS, (3,))
_AGGREGATES = ("#count", "#sum", "#min", "#max", "#times")
_ON_LISTS = r"append|delnth|flatten|getnth|head|insLast|insnth|last|length|member|reverse|tail"
_REFUSED = {
    "#rand": "#rand is not supported: its value differs from run to run",
    "#import": "#import is not supported: give the table's rows as facts",
    "#export": "#export is not supported: no database is written",
    "#include": "#include is not supported in DLV text: name the files together",
} | {f"#{name}": f"#{name} is not supported, as lists are not" for name in _ON_LISTS.split("|")}
_ONE_OPERATION = "DLV's arithmetic is one operation a literal, as in Z = X + Y"
# Bulk facts would take these, which are clingo's alone: a sign, a tuple and a prime.
_NOT_PLAIN = re.compile(r"[(,] *[-(]|'")


class Template(NamedTuple):
    name: str
    formals: dict[str, int]
    arity: int
    shared: frozenset[str]
    """The names after GLOBAL."""
    statements: list[asp.Statement]
    span: Span


class Parser:
    """`constants` are the names that stand for a value, and `maxint` is the one for `#maxint`."""

    def __init__(self, source: Source, constants: Set[str], maxint: str) -> None:
        code, comments = mask(source, scanning.MASKED)
        self._tokens = Tokens(source, code, scanning.LEXICON)
        named = {"#maxint": Fn(maxint)}
        self._terms = Terms(
            self._tokens, Notation({}, {}, named, scanning.numeral, scanning.unquote)
        )
        self._constants, self._maxint = constants, maxint
        self._layout = Layout(source, comments)
        self.templates: list[Template] = []

    def program(self) -> list[asp.Statement]:
        tokens = self._tokens
        fault = scanning.fault(tokens.source, tokens.code)
        try:
            self._statements()
        except InputError as error:
            if not (fault and fault.span and error.span and fault.span.start <= error.span.start):
                raise
        if fault:
            raise fault
        return self._layout.finish()

    def _statements(self) -> None:
        tokens, layout = self._tokens, self._layout
        plain = not _NOT_PLAIN.search(tokens.code)
        for start in other_statements(tokens, self._add_fact, plain):
            if tokens.accept("#template"):
                self.templates.append(template := self._template())
                mark = asp.Comment(f"#template {template.name}", span=template.span)
                layout.add([mark], start, tokens.done)
                continue
            match node := self._definition() or self._clause():
                case asp.Rule(asp.Literal(Fn(name, row) as atom), ()) if (
                    atom.ground and not name.endswith(USE)
                ):
                    self._add_fact(name, row, start, tokens.done)
                case _:
                    layout.add([replace(node, span=tokens.since(start))], start, tokens.done)

    def _add_fact(self, name: str, row: Row, start: int, end: int) -> None:
        if self._constants.isdisjoint(mentioned(*row)):
            self._layout.add_fact(name, row, start, end)
        else:
            span = Span(self._tokens.source, start, end)
            self._layout.add([asp.Rule(asp.Literal(Fn(name, row)), span=span)], start, end)

    def _definition(self) -> asp.Const | None:
        tokens = self._tokens
        if tokens.accept("#maxint"):
            tokens.expect("=")
            node = asp.Const(self._maxint, scanning.numeral(tokens.expect(NUMBER)))
        elif tokens.accept("#const"):
            name = tokens.expect(NAME)
            tokens.expect("=")
            if tokens.kind == VARIABLE:
                raise tokens.unexpected("a value")
            node = asp.Const(name, self._term())
        else:
            return None
        tokens.expect(".")
        return node

    def _template(self) -> Template:
        tokens = self._tokens

        def arity() -> int:
            tokens.expect("(")
            number = tokens.arity(scanning.numeral)
            tokens.expect(")")
            return number

        formals: dict[str, int] = {}

        def formal() -> None:
            if tokens.text in formals:
                raise InputError(f"two parameters are called {tokens.text}", self._tokens.here())
            name = tokens.expect(NAME)
            formals[name] = arity()

        span, name = self._tokens.here(), tokens.expect(NAME)
        tokens.expect("[")
        if tokens.kind != "]":
            tokens.separated(formal, ",")
        tokens.expect("]")
        results = arity()
        shared: tuple[str, ...] = ()
        if tokens.text == "GLOBAL":
            tokens.take()
            shared = tokens.separated(lambda: tokens.expect(NAME), ",")
        tokens.expect("{", "'GLOBAL' or '{'")
        statements: list[asp.Statement] = []
        while not tokens.accept("}"):
            start, node = tokens.start, self._clause()
            if isinstance(node, asp.ShowTerm):
                raise InputError("a template cannot hold a query", tokens.since(start))
            statements.append(replace(node, span=tokens.since(start)))
        return Template(name, formals, results, frozenset(shared), statements, span)

    def _clause(self) -> asp.Rule | asp.Weak | asp.ShowTerm:
        tokens = self._tokens
        if tokens.accept(":-"):
            return asp.Rule(asp.FALSUM, self._body("."))
        if tokens.accept(":~"):
            return self._weak(self._body("."))
        before = tokens.done
        if tokens.kind in _NOT:
            return asp.ShowTerm(UNIT, self._body("?"))
        atoms = [self._atom(ranges=True)]
        if tokens.kind in (",", "?"):
            tokens.seek(before)
            return asp.ShowTerm(UNIT, self._body("?"))
        while tokens.text in ("v", "|", ";"):
            tokens.take()
            atoms.append(self._atom())
        head: asp.Head = asp.Literal(atoms[0])
        if len(atoms) > 1:
            head = asp.Disjunction(tuple(asp.Conditional(asp.Literal(atom)) for atom in atoms))
        if (len(atoms) > 1 or tokens.kind == ":-") and any(
            isinstance(term, Op) for term in atoms[0].args
        ):
            raise InputError("syntax error: a range can stand only in a fact", self._tokens.here())
        if tokens.accept(":-"):
            return asp.Rule(head, () if tokens.accept(".") else self._body("."))
        tokens.expect(".", "'v', ':-' or '.'")
        return asp.Rule(head)

    def _weak(self, body: asp.Body) -> asp.Weak:
        tokens = self._tokens
        weight: Term = 1
        level: Term = 1
        if tokens.accept("["):
            weight = self._term() if tokens.kind != ":" else 1
            tokens.expect(":", "':', as in [weight:level]")
            level = self._term() if tokens.kind != "]" else 1
            tokens.expect("]")
        return asp.Weak(weight, level, (), body)

    def _body(self, end: str) -> asp.Body:
        body = self._tokens.separated(self._literal, ",")
        self._tokens.expect(end, f"',' or '{end}'")
        return body

    def _term(self) -> Term:
        tokens = self._tokens
        try:
            if tokens.kind == "(":
                raise tokens.unexpected("a term")
            return self._terms.read()
        except InputError as error:
            raise self._explained(error) from None

    def _explained(self, error: InputError) -> InputError:
        """The error, or a better one for a part of DLV that is not supported."""
        tokens = self._tokens
        if tokens.kind in _REFUSED:
            return InputError(_REFUSED[tokens.kind], self._tokens.here())
        if tokens.kind == "[" and tokens.code[: tokens.start].rstrip()[-1:] in ("(", ",", "="):
            return InputError(
                "lists are not supported", self._tokens.here(), "use terms like cons(H,T)"
            )
        if tokens.kind == "-" and tokens.peek() == NUMBER:
            return InputError(error.message, error.span, "DLV has no negative integers")
        return error

    def _close(self) -> None:
        tokens = self._tokens
        tokens.expect(")", f"')': {_ONE_OPERATION}" if tokens.kind in _OPERATORS else "',' or ')'")

    def _arguments(self, ranges: bool = False, actual: bool = False) -> Row:
        tokens = self._tokens

        def argument() -> Term:
            if actual and tokens.kind in (PASSED.name, IGNORED.name):
                return Fn(tokens.take())
            term = self._term()
            return Op("..", (term, self._term())) if ranges and tokens.accept("..") else term

        if not tokens.accept("(") or tokens.accept(")"):
            return ()
        row = tokens.separated(argument, ",")
        self._close()
        return row

    def _name(self) -> str:
        tokens = self._tokens
        sign = "-" * tokens.accept("-", "~")
        if tokens.kind not in _PREDICATES or tokens.text == "_":
            raise self._explained(tokens.unexpected("an atom"))
        return sign + tokens.take()

    def _atom(self, ranges: bool = False) -> Fn:
        tokens, name = self._tokens, self._name()
        if not tokens.accept("["):
            return Fn(name, self._arguments(ranges))
        actuals: Row = ()
        if tokens.kind != "]":
            actuals = tokens.separated(lambda: Fn(self._name(), self._arguments(actual=True)), ",")
        tokens.expect("]", "',' or ']'")
        return Fn(name + USE, (Fn("", actuals), *self._arguments()))

    def _literal(self) -> asp.BodyLiteral:
        tokens = self._tokens
        negations = int(tokens.accept(*_NOT))
        if tokens.kind in _AGGREGATES:
            return self._aggregate((), negations)
        start = self._simple_or_guard(negations)
        return self._aggregate((start,), negations) if isinstance(start, asp.Guard) else start

    def _condition(self) -> asp.Simple:
        found = self._simple_or_guard(int(self._tokens.accept(*_NOT)))
        if isinstance(found, asp.Guard):
            raise InputError("an aggregate cannot hold another", self._tokens.here())
        return found

    def _simple_or_guard(self, negations: int) -> asp.Simple | asp.Guard:
        """A literal, or the guard to the left of an aggregate."""
        tokens = self._tokens
        before, kind = tokens.done, tokens.kind
        if (kind in _BUILT_IN or kind in _RELATIONS) and tokens.peek() == "(":
            start = tokens.start
            tokens.take()
            row = self._arguments()
            if len(row) not in (arities := _BUILT_IN.get(kind, (2,))):
                message = f"{kind} takes {' or '.join(map(str, arities))} arguments"
                raise InputError(message, tokens.since(start))
            if kind in _RELATIONS:
                return _comparison(row[0], _RELATIONS[kind], row[1], negations)
            return asp.Literal(Fn("#" + kind.removeprefix("#"), row), negations)
        if kind in (NAME, "-", "~") or (kind in _PREDICATES and tokens.peek() in _AFTER_NAME):
            atom = self._atom()
            if tokens.kind not in _RELATIONS:
                return asp.Literal(atom, negations)
            tokens.seek(before)
        left = self._term()
        if tokens.kind not in _RELATIONS:
            hint = f": {_ONE_OPERATION}" * (tokens.kind in _OPERATORS)
            raise tokens.unexpected("a comparison" + hint)
        relation = _RELATIONS[tokens.take()]
        if tokens.kind in _AGGREGATES:
            return asp.Guard(asp.MIRRORED[relation], left)
        right = self._term()
        found: asp.Simple = _comparison(left, relation, right, negations)
        if relation == "=" and tokens.kind in _OPERATORS:
            found = asp.Literal(Fn("#" + tokens.take(), (right, self._term(), left)), negations)
        if tokens.kind in _OPERATORS:
            raise tokens.unexpected(f"the end of the literal: {_ONE_OPERATION}")
        return found

    def _aggregate(self, guards: tuple[asp.Guard, ...], negations: int) -> asp.Aggregate:
        tokens = self._tokens
        function = tokens.take()[1:]
        tokens.expect("{")
        terms = tokens.separated(self._term, ",")
        tokens.expect(":", "',' or ':'")
        element = asp.Element(terms, tokens.separated(self._condition, ","))
        tokens.expect("}", "',' or '}'")
        if tokens.kind in _RELATIONS:
            guards += (asp.Guard(_RELATIONS[tokens.take()], self._term()),)
        if not guards:
            raise tokens.unexpected("a comparison: an aggregate needs a guard")
        return asp.Aggregate(function, (element,), guards, negations)


def _comparison(left: Term, relation: str, right: Term, negations: int) -> asp.Comparison:
    return compare(left, asp.OPPOSITE[relation] if negations else relation, right)
