"""Writes Soufflé, from the declarations and rules that `translate.to_datalog` makes for it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from fclp.asp import syntax as asp
from fclp.terms import Fn, Op, Row, Term, Var, render

_Pieces = list[str | tuple[Term]]
_SPELLED = {
    "\\": "%",
    "**": "^",
    "&": "band",
    "?": "bor",
    "^": "bxor",
    "~": "bnot ",
    "lnot": "lnot ",
}
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "\\": 2}
_ESCAPES = str.maketrans(
    dict(zip('"\\\a\b\f\n\r\t\v', ("\\" + c for c in '"\\abfnrtv'), strict=True))
)


def lines(program: asp.Program) -> Iterator[str]:
    """The text, line by line.

    >>> from fclp.terms import WILDCARD
    >>> head = asp.Literal(Fn("p", (Fn("", (1, Fn("f", ("a",)))),)))
    >>> list(lines(asp.Program((asp.Rule(head, (asp.Literal(Fn("q", (WILDCARD,)), 1),)),))))
    ['p([1, $f("a")]) :- !q(_).\\n']
    """
    shown = {s.name for s in program.statements if isinstance(s, asp.Declaration)}
    held: str | None = None  # The last line, which a trailing comment may still join.
    gap = False
    for s in program.statements:
        if isinstance(s, asp.Blank):
            gap = held is not None
            continue
        for line in _lines(s, shown):
            if isinstance(s, asp.Comment) and s.trailing and held and not gap:
                line = f"{held}  {line}"
            elif held is not None:
                yield held + ("\n\n" if gap else "\n")
            held, gap = line, False
    if held is not None:
        yield held + "\n"


def _lines(statement: asp.Statement, shown: set[str]) -> Iterator[str]:
    match statement:
        case asp.Facts(name, rows):
            yield from (f"{_atom(name, row)}." for row in rows)
        case asp.Rule(head, body):
            yield f"{_literal(head)} :- {_body(body)}." if body else f"{_literal(head)}."
        case asp.Relation(name, _, directives):
            # The rules that close an `eqrel` are written out.
            yield from declaration(replace(statement, eqrel=False))
            if name in shown and all(directive.kind == "input" for directive in directives):
                yield f".output {name}"
        case asp.Type():
            yield from declaration(statement)
        case asp.Comment(text):
            # For the preprocessor, a last backslash would join the next line to the comment.
            text = "".join(c if c.isprintable() else " " for c in text).rstrip(" \\")
            yield f"// {text.removeprefix(' ')}".rstrip()


def declaration(node: asp.Relation | asp.Type) -> Iterator[str]:
    """A declaration and its directives, without line ends.

    >>> columns = (asp.Attribute("x", "number"),)
    >>> list(declaration(asp.Relation("p", columns, (asp.Directive("input"),))))
    ['.decl p(x: number)', '.input p']
    """
    if isinstance(node, asp.Type):
        cases = [
            f"{n} {{{_attributes(f)}}}" if n else f"[{_attributes(f)}]" for n, f in node.branches
        ]
        sign = "<:" if node.kind == "subtype" else "="
        yield f".type {node.name} {sign} {' | '.join([*node.members, *cases])}"
        return
    keys = [", ".join(node.attributes[at].name for at in key) for key in node.choice_domains]
    choice = ", ".join(f"({key})" if "," in key else key for key in keys)
    qualifiers = " eqrel" * node.eqrel + (choice and f" choice-domain {choice}")
    yield f".decl {node.name}({_attributes(node.attributes)}){qualifiers}"
    for directive in node.directives:
        options = ", ".join(f"{key}={_term(value)}" for key, value in directive.options)
        yield f".{directive.kind} {node.name}{options and f'({options})'}"


def _attributes(attributes: Iterable[asp.Attribute]) -> str:
    return ", ".join(f"{attribute.name}: {attribute.type}" for attribute in attributes)


def _body(body: Iterable[asp.BodyLiteral]) -> str:
    return ", ".join(map(_literal, body))


def _literal(part: asp.BodyLiteral | asp.Head) -> str:
    match part:
        case asp.Literal(atom, negations):
            return "!" * negations + _atom(atom.name, atom.args)
        case asp.Comparison(left, [asp.Guard(operator, right)]):
            return f"{_term(left)} {operator} {_term(right)}"
        case asp.Aggregate(function, [element], [asp.Guard("=", result)]):
            target = "" if function == "count" else f" {_target(element.terms[0])}"
            return f"{_term(result)} = {function}{target} : {{ {_body(element.condition)} }}"
    raise ValueError(f"not a part of a plain rule: {part}")


def _target(term: Term) -> str:
    """After `min` or `max`, a parenthesis would open the functor of that name."""
    text = _term(term)
    return f"0 + {text}" if text[0] in "(-" else text


def _atom(name: str, row: Row) -> str:
    return f"{name}({', '.join(map(_term, row))})"


def _term(term: Term) -> str:
    return render(term, _pieces)


def _listed(opening: str, terms: Row, closing: str) -> _Pieces:
    pieces: _Pieces = []
    for term in terms:
        pieces += ", ", (term,)
    return [opening, *pieces[1:], closing]


def _pieces(term: Term) -> str | _Pieces:
    match term:
        case str():
            return f'"{term.translate(_ESCAPES)}"'
        case Var(name):
            return name
        case Fn("nil", ()):
            return "nil"
        case Fn(name, args):
            return _listed(f"${name}(", args, ")") if name else _listed("[", args, "]")
        case Op("cat", args):
            return _listed("cat(", args, ")")
        case Op("abs", [value]):
            return _listed("max(", (value, Op("-", (value,))), ")")
        case Op("..", [low, high]):
            return _listed("range(", _range(low, high), ")")
        case Op(name, [value]):
            return [_SPELLED.get(name, name), *_operand(value, 3)]
        case Op(name, [left, right]):
            binding, sign = _BINDING.get(name, 3), f" {_SPELLED.get(name, name)} "
            return [*_operand(left, binding), sign, *_operand(right, binding + 1)]
    return str(term)


def _range(low: Term, high: Term) -> Row:
    """Without a step, Soufflé counts down when the end lies below the start."""
    match high:
        case int():
            return (low, high + 1) if isinstance(low, int) and low <= high else (low, high + 1, 1)
        case Op("-", [end, 1]):
            return low, end, 1
    return low, Op("+", (high, 1)), 1


def _operand(term: Term, needed: int) -> _Pieces:
    loose = isinstance(term, int) and term < 0
    if isinstance(term, Op) and term.name not in ("cat", "abs"):
        loose = (_BINDING.get(term.name, 0) if term.args[1:] else 0) < needed
    return ["(", (term,), ")"] if loose else [(term,)]
