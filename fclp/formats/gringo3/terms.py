"""The tokens and terms of gringo 3 and lparse."""

import re

from fclp.asp.symbols import unquote
from fclp.errors import InputError
from fclp.formats.scanning.expressions import Notation, Operator, Terms
from fclp.notes import note
from fclp.terms import INFIMUM, SUPREMUM, Compound, Fn, Op, Term, fold, rebuild
from fclp.text.tokens import NAME, Tokens, lexicon

LEXICON = lexicon(
    symbol=r"not\b|:[-=]|\.\.|;;|\*\*|[<>=!]=|#[a-z_]*|(?:mod|div)\b",
    name=r"_*+[a-z]\w*+",
    variable=r"_*+[A-Z]\w*+|_",
    number=r"0|[1-9]\d*",
    string='"_*"',
)
_FUNCTIONS = {"abs": ("abs", 1), "div": ("/", 2), "mod": ("\\", 2), "pow": ("**", 2)}
BARE_FUNCTION = re.compile(rf"(?<![\w#])(?:{'|'.join(_FUNCTIONS)})\s*\(")
_LEVELS = (
    (";",),
    ("..",),
    ("^",),
    ("?",),
    ("&",),
    ("+", "-"),
    ("*", "/", "\\", "#div", "#mod", "div", "mod"),
    ("**", "#pow"),
)
INFIX = {
    word: Operator(_FUNCTIONS.get(word.lstrip("#"), (word,))[0], binding, binding == len(_LEVELS))
    for binding, words in enumerate(_LEVELS, 1)
    for word in words
}
_NOTATION = Notation(
    infix=INFIX,
    prefix={name: Operator(name, len(_LEVELS) + 1) for name in "-~"},
    constants={"#infimum": INFIMUM, "#supremum": SUPREMUM},
    number=int,
    string=unquote,
    pool=";;",
    bar="|",
    tuples=True,
)
_NAMED = {"mod", "div", *(f"#{name}" for name in _FUNCTIONS)}


class OldTerms(Terms):
    """With `lparse`, the terms `abs(X)`, `div(X,Y)`, `mod(X,Y)` and `pow(X,Y)` are arithmetic."""

    def __init__(self, tokens: Tokens, lparse: bool) -> None:
        super().__init__(tokens, _NOTATION)
        self._lparse = lparse
        self._starts |= _NAMED

    def term(self, first: Term | None = None) -> Term:
        start = self._tokens.start
        return self._settle(self.read(first), start)

    def arguments(self, atom: Compound, start: int) -> Compound:
        """An atom from `operand`, with the operators in its arguments settled."""
        if isinstance(atom, Op):
            choices = [self.arguments(a, start) for a in atom.args if isinstance(a, Compound)]
            return Op(";", tuple(choices))
        return Fn(atom.name, tuple(self._settle(arg, start) for arg in atom.args))

    def _begin(self, stack: list) -> Term | None:  # type: ignore[type-arg]
        if self._tokens.kind in _NAMED:
            self._tokens.kind = NAME
        return super()._begin(stack)

    def _settle(self, term: Term, start: int) -> Term:
        """Turn named functions into operators, and a chain of `;` into one pool."""

        def node(part: Compound, args: list[Term]) -> Term:
            if part.name == ";" and isinstance(args[0], Op) and args[0].name == ";":
                return Op(";", (*args[0].args, *args[1:]))
            word, marked = part.name.lstrip("-#"), "#" in part.name
            if isinstance(part, Op) or word not in _FUNCTIONS:
                return rebuild(part, args)
            operator, arity = _FUNCTIONS[word]
            span = self._tokens.since(start).find(word)
            if len(args) == arity and (marked or self._lparse):
                result = Op(operator, tuple(args))
                return Op("-", (result,)) if part.name.startswith("-") else result
            if marked:
                shape = ",".join("XY"[:arity])
                raise InputError(f"syntax error: #{word} is written #{word}({shape})", span)
            if len(args) == arity:
                note(f"{word} is read as a function symbol: write #{word} for arithmetic", span)
            return rebuild(part, args)

        return fold(term, lambda leaf: leaf, node)
