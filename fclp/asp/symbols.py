"""Terms in clingo's spelling: printing any term, and reading values."""

import re

from fclp.terms import (
    FALSE,
    INFIMUM,
    SUPREMUM,
    TRUE,
    Compound,
    Fn,
    Op,
    Row,
    Term,
    Var,
    render,
    subterms,
)
from fclp.util.numerals import read_integer, show_integer

SMALLEST = -(2**31)
LARGEST = 2**31 - 1
"""clingo's integers wrap outside these two."""

_Pieces = list[str | tuple[Term]]

_NAME = r"_*[a-z][A-Za-z0-9_']*"
_IDENTIFIER = re.compile(_NAME)
_UNSPELLABLE = re.compile("[\0\ud800-\udfff]")
_FLAT_ARGUMENT = rf"(?:0|-?[1-9][0-9]{{0,8}}|(?!not[,)]){_NAME})"
_FLAT = re.compile(rf"(-?(?!not\(){_NAME})\(({_FLAT_ARGUMENT}(?:,{_FLAT_ARGUMENT})*)\)")
_TOKEN = re.compile(
    rf"(?P<integer>0|-?[1-9][0-9]*)|(?P<open>-?(?:{_NAME})?\()|(?P<name>-?{_NAME}|#[a-z]+)"
    r'|(?P<string>"(?:[^"\\\n]+|\\["\\n])*+")'
)
_ESCAPE = re.compile(r"\\(.)")

_BINDING = {"..": 1, "^": 2, "?": 3, "&": 4, "+": 5, "-": 5, "*": 6, "/": 6, "\\": 6, "**": 7}
_UNARY = 8
_TIGHTEST = 9


def is_identifier(name: str) -> bool:
    """Whether clingo reads this as the name of a predicate or a function."""
    return name != "not" and _IDENTIFIER.fullmatch(name) is not None


def unspellable(*terms: Term) -> Term | None:
    """The first part of the terms that clingo would not read back as it is.

    >>> unspellable(Fn("f", (1, 2**31)))
    2147483648
    """
    return next((part for part in subterms(*terms) if not spellable_node(part)), None)


def spellable_node(term: Term) -> bool:
    """Whether clingo can read this term, its arguments aside."""
    if isinstance(term, int):
        return SMALLEST <= term <= LARGEST
    if isinstance(term, str):
        return _UNSPELLABLE.search(term) is None
    if isinstance(term, Fn):
        name = term.name.removeprefix("-")
        return not name or is_identifier(name) or term is INFIMUM or term is SUPREMUM
    return True


def show_term(term: Term) -> str:
    """A term as clingo prints it, with the parentheses that its operators need.

    >>> show_term(Fn("-p", (Fn("", (1,)), 'a"b', Op("*", (Op("+", (Var("X"), 1)), 2)))))
    '-p((1,),"a\\\\"b",(X+1)*2)'
    """
    return show_atom(term.name, term.args) if type(term) is Fn else render(term, _pieces)


def show_atom(name: str, args: Row) -> str:
    """`show_term(Fn(name, args))`, several times quicker for flat atoms, which most are."""
    if not args or name in ("", "-"):
        return render(Fn(name, args), _pieces)
    texts = [
        str(arg) if type(arg) is int and SMALLEST <= arg <= LARGEST else render(arg, _pieces)
        for arg in args
    ]
    return f"{name}({','.join(texts)})"


def _pieces(term: Term) -> str | _Pieces:
    if isinstance(term, Fn):
        if term.name in ("", "-"):
            return [term.name + "(", *_listed(term.args), ",)" if len(term.args) == 1 else ")"]
        return [term.name + "(", *_listed(term.args), ")"] if term.args else term.name
    if isinstance(term, int):
        return show_integer(term)
    if isinstance(term, str):
        return '"' + term.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'
    if isinstance(term, Var):
        return term.name
    return _operation(term)


def _listed(terms: tuple[Term, ...], separator: str = ",") -> _Pieces:
    pieces: _Pieces = []
    for term in terms:
        pieces += (separator, (term,))
    return pieces[1:]


def _operation(term: Compound) -> _Pieces:
    if term.name == ";":
        return _pool(term.args)
    if term.name == "abs":
        return ["|", (term.args[0],), "|"]
    if len(term.args) == 1:
        return [term.name, *_operand(term.args[0], _TIGHTEST)]
    left, right = term.args
    binding = _BINDING[term.name]
    if term.name == "**":
        return [*_operand(left, _TIGHTEST), "**", *_operand(right, binding)]
    # `X--1` is legal, but hard to read.
    signed = term.name in "+-" and _binding(right) == _UNARY
    needed = _TIGHTEST if signed else binding + 1
    return [*_operand(left, binding), term.name, *_operand(right, needed)]


def _pool(choices: tuple[Term, ...]) -> _Pieces:
    """A pool of atoms can only be written `p(1;2)`."""
    functions = [choice for choice in choices if isinstance(choice, Fn)]
    names = {function.name for function in functions}
    if len(functions) == len(choices) and len(names) == 1:
        name = functions[0].name
        if name.removeprefix("-")[:1] not in ("", "#"):
            pieces: _Pieces = []
            for function in functions:
                pieces += (";", *_listed(function.args))
            return [name + "(", *pieces[1:], ")"]
    return ["(", *_listed(choices, ";"), ")"]


def _binding(term: Term) -> int:
    if isinstance(term, Op) and term.name not in (";", "abs"):
        return _UNARY if len(term.args) == 1 else _BINDING[term.name]
    if isinstance(term, Fn):
        return _UNARY if term.name.startswith("-") else _TIGHTEST
    return _UNARY if isinstance(term, int) and term < 0 else _TIGHTEST


def _operand(term: Term, needed: int) -> _Pieces:
    return [(term,)] if _binding(term) >= needed else ["(", (term,), ")"]


def parse_value(text: str, wide: bool = False) -> Term | None:
    """The value that clingo prints as exactly this text, if there is one.

    `wide` also admits what only finite-choice programs have: any integer or string, the name `not`,
    `#true` and `#false`.

    >>> parse_value('p(1,(a,),"x")')
    Fn('p', (1, Fn('', (Fn('a'),)), 'x'))
    >>> parse_value("p(1, 2)") is None
    True
    """
    if flat := flat_atom(text):
        return Fn(*flat)
    unclosed: list[tuple[str, list[Term]]] = []
    position = 0
    while token := _TOKEN.match(text, position):
        position = token.end()
        term: Term | None
        if token.lastgroup != "open":
            term = _leaf(token.lastgroup, token[0])
        elif token[0] in ("(", "-(") and text.startswith(")", position):
            term = Fn(token[0][:-1])
            position += 1
        else:
            unclosed.append((token[0][:-1], []))
            continue
        while True:
            if term is None or not (wide or spellable_node(term)):
                return None
            if not unclosed:
                return term if position == len(text) else None
            name, args = unclosed[-1]
            args.append(term)
            closing = ",)" if len(args) == 1 and name in ("", "-") else ")"
            if not text.startswith(closing, position):
                break
            position += len(closing)
            unclosed.pop()
            term = Fn(name, tuple(args))
        if not text.startswith(",", position):
            return None
        position += 1
    return None


def flat_atom(text: str) -> tuple[str, Row] | None:
    """The name and the arguments, if there are some and all are small integers or constants."""
    if not (flat := _FLAT.fullmatch(text)):
        return None
    name, arguments = flat.groups()
    return name, tuple([int(a) if a[0] <= "9" else Fn(a) for a in arguments.split(",")])


def name_to_term(name: str) -> Term:
    """The term that prints as this name. Any other name is kept whole, as a constant.

    >>> name_to_term("p(1)"), name_to_term("p( 1 )")
    (Fn('p', (1,)), Fn('p( 1 )'))
    """
    if flat := flat_atom(name):
        return Fn(*flat)
    term = parse_value(name)
    return term if term is not None and show_term(term) == name else Fn(name)


def unquote(text: str) -> str:
    """The string that a literal stands for."""
    return _ESCAPE.sub(lambda found: "\n" if found[1] == "n" else found[1], text[1:-1])


def _leaf(kind: str | None, text: str) -> Term | None:
    if kind == "string":
        return unquote(text)
    if kind == "name":
        term = Fn(text)
        return term if text[0] != "#" or term in (INFIMUM, SUPREMUM, TRUE, FALSE) else None
    return read_integer(text)
