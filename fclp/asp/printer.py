"""ASP rules with variables as text that clingo 5 reads."""

from collections.abc import Iterator, Sequence
from typing import assert_never

from fclp.asp import syntax as asp
from fclp.asp.symbols import show_atom, show_term
from fclp.terms import Fn, Row


def show(program: asp.Program) -> str:
    """The whole text.

    >>> choice = asp.Braces((asp.Conditional(asp.Literal(Fn("a"))),))
    >>> show([asp.Rule(choice, (asp.Literal(Fn("b"), 1),))])
    { a } :- not b.
    """
    return "".join(lines(program))


def lines(program: asp.Program) -> Iterator[str]:
    """The text, line by line, with the line ends."""
    held: str | None = None  # The last line, which a trailing comment may still join.
    for node in program.statements:
        if isinstance(node, asp.Comment) and node.trailing and held:
            yield f"{held}  {_comment(node)}\n"
            held = None
            continue
        for line in _lines(node):
            if held is not None:
                yield held + "\n"
            held = line
    if held is not None:
        yield held + "\n"


def _lines(node: asp.Statement) -> Iterator[str]:
    if isinstance(node, asp.Facts):
        for row in node.rows:
            yield show_atom(node.name, row) + "."
    elif not isinstance(node, asp.Relation | asp.Type):
        yield statement(node)


def statement(node: asp.Statement) -> str:
    """One statement, with its full stop."""
    match node:
        case asp.Rule(asp.Boolean(False), body):
            return f":- {_body(body) or '#true'}."
        case asp.Rule(head, body):
            return f"{_head(head)} :- {_body(body)}." if body else f"{_head(head)}."
        case asp.Facts():
            return " ".join(_lines(node))
        case asp.Weak(weight, priority, terms, body):
            cost = f"{show_term(weight)}@{show_term(priority)}"
            return f":~ {_body(body) or '#true'}. [{cost}{',' if terms else ''}{_terms(terms)}]"
        case asp.Declaration(directive, name, arity):
            return f"#{directive} {name}/{arity}."
        case asp.ShowNothing():
            return "#show."
        case asp.ShowTerm(term, body):
            text = show_term(term)
            # Without a body, `#show a/2.` would name a predicate.
            return f"#show {f'({text})' if '/' in text and not body else text}{_when(body)}."
        case asp.ProjectAtom(atom, body):
            return f"#project {show_term(atom)}{_when(body)}."
        case asp.External(atom, body, value):
            suffix = "" if value is Fn("false") else f" [{show_term(value)}]"
            return f"#external {show_term(atom)}{_when(body)}.{suffix}"
        case asp.Edge(source, target, body):
            return f"#edge ({_terms((source, target))}){_when(body)}."
        case asp.Heuristic(atom, body, bias, priority, modifier):
            suffix = f"[{show_term(bias)}@{show_term(priority)},{show_term(modifier)}]"
            return f"#heuristic {show_term(atom)}{_when(body)}. {suffix}"
        case asp.Const(name, term, override):
            return f"#const {name} = {show_term(term)}.{' [override]' if override else ''}"
        case asp.Comment():
            return _comment(node)
        case asp.Blank() | asp.Relation() | asp.Type():
            return ""
    assert_never(node)


def _comment(node: asp.Comment) -> str:
    """The space keeps a text that starts with `*` from opening a block comment."""
    text = "".join(c if c.isprintable() or c == "\t" else " " for c in node.text)
    return f"%{'' if text.startswith((' ', '%')) else ' '}{text}".rstrip()


def _terms(terms: Row) -> str:
    return ",".join(map(show_term, terms))


def _when(body: Sequence[asp.BodyLiteral]) -> str:
    return f" : {_body(body)}" if body else ""


def _head(head: asp.Head) -> str:
    if not isinstance(head, asp.Disjunction):
        return literal(head)
    return " ; ".join(map(_element, head.elements)) or "#false"


def _body(body: Sequence[asp.BodyLiteral]) -> str:
    """A comma after a conditional literal would extend its condition."""
    pieces: list[str] = []
    for part in body:
        pieces += (literal(part), "; " if isinstance(part, asp.Conditional) else ", ")
    return "".join(pieces[:-1])


def literal(part: asp.BodyLiteral) -> str:
    """One part of a body."""
    match part:
        case asp.Literal(atom, negations):
            return "not " * negations + show_term(atom)
        case asp.Comparison(left, guards, negated):
            return "not " * negated + show_term(left) + "".join(map(_right_guard, guards))
        case asp.Boolean(value):
            return "#true" if value else "#false"
        case asp.Conditional(inner, condition):
            return f"{literal(inner)} : {_body(condition) or '#true'}"
        case asp.Braces(elements, guards, negations):
            return "not " * negations + _guarded("", elements, guards)
        case asp.Aggregate(function, members, guards, negations):
            return "not " * negations + _guarded(f"#{function} ", members, guards)
    assert_never(part)


def _element(element: asp.Conditional | asp.Element) -> str:
    if isinstance(element, asp.Conditional):
        return literal(element.literal) + _when(element.condition)
    inner = "" if element.literal is None else f" : {literal(element.literal)}"
    return (_terms(element.terms) + inner + _when(element.condition)).lstrip() or ": #true"


def _right_guard(guard: asp.Guard) -> str:
    return f" {guard.operator} {show_term(guard.term)}"


def _guarded(
    function: str,
    elements: Sequence[asp.Conditional | asp.Element],
    guards: tuple[asp.Guard, ...],
) -> str:
    """A lower bound goes to the left and an upper bound to the right, as people write them."""
    text = f"{function}{{ {'; '.join(map(_element, elements))}{' ' if elements else ''}}}"
    if len(guards) == 2 or (guards and guards[0].operator == ">="):
        first, guards = guards[0], guards[1:]
        bare = first.operator == ">=" and not function
        text = f"{show_term(first.term)} {'' if bare else asp.MIRRORED[first.operator] + ' '}{text}"
    for guard in guards:
        bare = guard.operator == "<=" and not function
        text += f" {show_term(guard.term)}" if bare else _right_guard(guard)
    return text
