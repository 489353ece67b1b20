"""Reads textbook Datalog. A query becomes a `#show` of its instances that hold."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NoReturn

from fclp.asp import stratification, walk
from fclp.asp import syntax as asp
from fclp.asp.build import compare, name_wildcards, numbered, sides
from fclp.asp.symbols import is_identifier
from fclp.errors import InputError, Source, Span
from fclp.formats.scanning.expressions import Notation, Operator, Terms
from fclp.formats.scanning.layout import Layout, append_file
from fclp.formats.scanning.plain_facts import other_statements
from fclp.terms import Fn, Term
from fclp.text.masking import mask
from fclp.text.tokens import NAME, VARIABLE, Tokens, lexicon
from fclp.util import confusables
from fclp.util.numerals import read_integer

ANSWER = "answer"
"""What the answers to a query of several literals are called."""

_MASKED = re.compile(
    r""" "((?:[^"\\\n]|\\[nt\\"'])*+)" | '(?<![\w']')((?:[^'\\\n]|\\[nt\\"']|'')*+)'
       | %(.*) | /\*((?s:.*?))\*/
       # Faults: a quote with an unknown escape, and what is never closed.
       | "(?:[^"\\\n]|\\.)*+" | '(?<![\w']')(?:(?:[^'\\\n]|\\.|'')*+')? | " | /\* """,
    re.VERBOSE,
)
_SUSPECT = re.compile(r"[^\t\r\n -~]|\d\.\d|(?<![\w'])_+[a-z][\w']*")
_LEXICON = lexicon(
    symbol=r"(?:not|mod|is)(?![\w'])|:-|\?-|\\\+|\\==?|=\\=|=:=|=<|[<>=!]=|<>|\*\*|\.\.|#\w+",
    name=r"[a-z][\w']*+",
    variable=r"[A-Z_][\w']*+",
    number=r"\d+",
    string="\"_*\"|'_*'",
)
_ESCAPES = {"n": "\n", "t": "\t", "\\": "\\", '"': '"', "'": "'"}
_RELATIONS = {name: name for name in asp.MIRRORED} | {"=<": "<="}
_RELATIONS |= dict.fromkeys(("==", "=:=", "is"), "=")
_RELATIONS |= dict.fromkeys(("<>", "\\=", "\\==", "=\\="), "!=")
_INFIX = {name: Operator(name, 1 if name in "+-" else 2) for name in "+-*/\\"}
_INFIX |= {"mod": Operator("\\", 2), "**": Operator("**", 3, to_the_right=True)}
_ASP_ONLY = ("{", "|", "..", ":", ":-")
_AS_ASP = "if this is ASP, read it with --from asp"


def read(sources: Sequence[Source]) -> asp.Program:
    """The files as one program, checked for safety and stratification.

    >>> from fclp.asp.printer import show
    >>> print(show(read([Source("x.dl", "p(X) :- q(X,'b'), !r(X). p(X)?")])), end="")
    p(X) :- q(X,b), not r(X).
    #show.
    #show p(X) : p(X).
    """
    statements: list[asp.Statement] = []
    for source in sources:
        append_file(statements, _Reader(source).program())
    for at, node in enumerate(statements):
        if isinstance(node, asp.ShowTerm):
            statements.insert(at, asp.ShowNothing(span=node.span))
            break
    program = asp.Program(tuple(statements))
    stratification.check(program)
    return program


def _refuse(span: Span) -> NoReturn:
    """Raise the error for a comment or a quote that cannot be masked."""
    if span.text == "/*":
        raise InputError("this comment is never closed", span, "close it with */")
    for escape in re.finditer(r"\\(.)", span.text):
        if escape[1] not in _ESCAPES:
            place = Span(span.source, span.start + escape.start(), span.start + escape.end())
            raise InputError("unknown escape", place, r"""there are \n, \t, \\, \" and \'""")
    raise confusables.unclosed("this quote is not closed on its line", span)


def _check_characters(source: Source, code: str) -> None:
    if found := _SUSPECT.search(code):
        text, span = found[0], Span(source, *found.span())
        if text[0] == "_":
            message = f"{text} is a variable in Prolog, but a constant in ASP"
            raise InputError(message, span, "write _ or a capitalised name, or use --from asp")
        if len(text) > 1:
            raise InputError("floats are not supported", span, "scale them to integers")
        raise confusables.stray(span, confusables.DATALOG)


def _unquote(text: str) -> str:
    pattern = r"\\(.)|''" if text[0] == "'" else r"\\(.)"
    return re.sub(pattern, lambda found: _ESCAPES[found[1] or "'"], text[1:-1])


def _quoted(text: str) -> Term:
    """As in Prolog, `'bob'` is `bob`. What is no name stays a string."""
    value = _unquote(text)
    is_name = text[0] == "'" and value[:1].islower() and is_identifier(value)
    return Fn(value) if is_name else value


_NOTATION = Notation(_INFIX, {"-": Operator("-", 4)}, {}, read_integer, _quoted)


class _Reader:
    def __init__(self, source: Source) -> None:
        code, comments = mask(source, _MASKED, _refuse)
        _check_characters(source, code)
        self._tokens = Tokens(source, code, _LEXICON)
        self._terms = Terms(self._tokens, _NOTATION)
        self._layout = Layout(source, comments)

    def program(self) -> list[asp.Statement]:
        tokens, layout = self._tokens, self._layout
        for start in other_statements(tokens, self._add_fact):
            match node := self._statement():
                case asp.Rule(asp.Literal(Fn(name, row) as atom), ()) if atom.ground:
                    layout.add_fact(name, row, start, tokens.done)
                case _:
                    node = _respell(replace(node, span=tokens.since(start)))
                    layout.add([node], start, tokens.done)
        return layout.finish()

    def _add_fact(self, name: str, row: tuple[Term, ...], start: int, end: int) -> None:
        if name[0] == "-":
            span = Span(self._tokens.source, start, start + 1)
            raise InputError("Datalog has no classical negation", span, _AS_ASP)
        self._layout.add_fact(name, row, start, end)

    def _statement(self) -> asp.Rule | asp.ShowTerm:
        tokens = self._tokens
        if tokens.accept("?-"):
            return _query(self._body())
        head = asp.Literal(self._atom())
        if tokens.accept("?"):
            tokens.accept(".")
            return _query((head,))
        if tokens.accept(":-"):
            return asp.Rule(head, self._body())
        self._expect(".", "':-', '?' or '.'")
        return asp.Rule(head)

    def _body(self) -> asp.Body:
        body = self._tokens.separated(self._literal, ",")
        self._expect(".", "',' or '.'")
        return body

    def _expect(self, kind: str, expected: str) -> None:
        if not self._tokens.accept(kind):
            raise self._unexpected(expected)

    def _unexpected(self, expected: str) -> InputError:
        tokens = self._tokens
        error = tokens.unexpected(expected)
        if tokens.kind == ";":
            hint = f"write one rule for each alternative; {_AS_ASP}"
            return InputError("';' is 'or' in Prolog, but 'and' in an ASP body", error.span, hint)
        if tokens.kind in _ASP_ONLY or tokens.kind[0] == "#":
            return InputError(error.message, error.span, f"{error.help}; {_AS_ASP}")
        return error

    def _atom(self) -> Fn:
        tokens = self._tokens
        self._refuse_capital()
        if tokens.kind != NAME:
            raise self._unexpected("the name of a relation")
        atom = self._terms.operand()
        assert isinstance(atom, Fn)
        return atom

    def _refuse_capital(self) -> None:
        tokens = self._tokens
        if tokens.kind == VARIABLE and tokens.peek() == "(":
            raise InputError(
                f"{tokens.text} is a variable, and cannot name a relation",
                tokens.here(),
                "start it with a lower-case letter, or declare it and use --from souffle",
            )

    def _literal(self) -> asp.Literal | asp.Comparison:
        tokens = self._tokens
        if not tokens.accept("not", "\\+", "!"):
            return self._positive()
        start, bracketed = tokens.done, tokens.accept("(")
        inner = self._positive() if not bracketed else self._bracketed(start)
        if isinstance(inner, asp.Literal):
            return replace(inner, negations=1)
        left, operator, right = sides(inner)
        return compare(left, asp.OPPOSITE[operator], right)

    def _bracketed(self, start: int) -> asp.Literal | asp.Comparison:
        """After `not (`, which may also open a term, as in `not (X+1)*2 < Y`."""
        try:
            inner = self._positive()
            self._expect(")", "')': only one literal can be negated")
        except InputError as error:
            self._tokens.seek(start)
            try:
                return self._positive()
            except InputError:
                raise error from None
        return inner

    def _positive(self) -> asp.Literal | asp.Comparison:
        tokens = self._tokens
        self._refuse_capital()
        if not self._terms.ahead():
            raise self._unexpected("an atom or a comparison")
        named, left = tokens.kind == NAME, self._terms.read()
        if tokens.kind in _RELATIONS:
            operator = _RELATIONS[tokens.take()]
            return compare(left, operator, self._terms.read())
        if not (named and isinstance(left, Fn)):
            raise self._unexpected("a comparison")
        return asp.Literal(left)


def _respell(node: asp.Rule | asp.ShowTerm) -> asp.Rule | asp.ShowTerm:
    """Prolog's `_1` and `__` are variables that ASP cannot spell."""
    named = walk.named(node)
    odd = [v for v in named if not v.name.lstrip("_")[:1].isupper()]
    if not odd:
        return node
    return walk.substituted(node, dict(zip(odd, numbered("_V", named), strict=False)))


def _query(body: asp.Body) -> asp.ShowTerm:
    """One atom is answered by its instances, and anything else by the values of its variables."""
    match body:
        case (asp.Literal(atom, 0),):
            named = name_wildcards(atom, numbered("Any", walk.named(body)).__next__)
            assert isinstance(named, Fn)
            return asp.ShowTerm(named, (asp.Literal(named),))
    wanted = tuple(v for v in walk.named(body) if not v.name.startswith("_"))
    return asp.ShowTerm(Fn(ANSWER, wanted), body)
