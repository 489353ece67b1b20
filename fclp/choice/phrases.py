"""Terms, premises and conclusions, read from tokens."""

from fclp.choice.syntax import Atom, Comparison, Conclusion, Premise
from fclp.choice.tokens import DusaTokens
from fclp.errors import InputError
from fclp.limits import MAX_NESTING
from fclp.terms import Fn, Row, Term
from fclp.text.tokens import NAME, NUMBER, STRING, VARIABLE

_LEAVES = frozenset((VARIABLE, NUMBER, STRING, "()"))
_COMPARISONS = frozenset(("==", "!=", "<", "<=", ">", ">="))


def term(tokens: DusaTokens) -> Term:
    """A term that needs no parentheses around it: `f X (g 1)`."""
    # An entry for each open parenthesis: the function being applied, if any, and its arguments.
    enclosing: list[tuple[str | None, list[Term]]] = []
    name: str | None = None
    args: list[Term] = []
    while True:
        kind = tokens.kind
        wants_more = name is not None or not args
        if wants_more and kind == NAME:
            if name is None:
                name = tokens.text
            else:
                args.append(Fn(tokens.text))
        elif wants_more and kind == "(":
            if len(enclosing) == MAX_NESTING:
                raise InputError(f"a term is nested more than {MAX_NESTING:,} deep", tokens.here())
            enclosing.append((name, args))
            name, args = None, []
        elif wants_more and kind in _LEAVES:
            args.append(tokens.leaf())
        else:
            if name is None and not args:
                raise tokens.unexpected("a term")
            done = args[0] if name is None else Fn(name, tuple(args))
            if not enclosing:
                return done
            if kind != ")":
                help = "arguments are separated by spaces: edge X Y" if kind == "," else None
                raise tokens.unexpected("')'", help)
            name, args = enclosing.pop()
            args.append(done)
        tokens.seek(tokens.end)


def premise(tokens: DusaTokens) -> Premise:
    start = tokens.start
    left = term(tokens)
    if (operator := tokens.kind) in _COMPARISONS:
        tokens.take()
        return Comparison(operator, left, term(tokens), span=tokens.since(start))
    if not isinstance(left, Fn) or not left.name:
        message = "a premise is a comparison, or starts with the name of a predicate"
        raise InputError(message, tokens.since(start))
    if tokens.kind == "is?":
        raise InputError("only a conclusion can be open", tokens.here(), "a premise takes 'is'")
    value = term(tokens) if tokens.accept("is") else None
    return Atom(left.name, left.args, value, span=tokens.since(start))


def premises(tokens: DusaTokens) -> tuple[Premise, ...]:
    """One or more premises, and the full stop after them."""
    found = [premise(tokens)]
    while tokens.accept(","):
        found.append(premise(tokens))
    tokens.expect(".", "',' or '.'")
    return tuple(found)


def body(tokens: DusaTokens) -> tuple[Premise, ...]:
    """A full stop, or `:-` and premises."""
    if tokens.accept("."):
        return ()
    tokens.expect(":-", "'.' or ':-'")
    return premises(tokens)


def conclusion(tokens: DusaTokens) -> Conclusion:
    """The current token must be a name."""
    start = tokens.start
    attribute = term(tokens)
    assert isinstance(attribute, Fn)
    is_open = tokens.accept("is?")
    values: Row = ()
    if is_open or tokens.accept("is"):
        if tokens.accept("{"):
            values = tokens.separated(lambda: term(tokens), ",")
            tokens.expect("}", "',' or '}'")
        else:
            values = (term(tokens),)
    return Conclusion(attribute.name, attribute.args, values, is_open, span=tokens.since(start))
