"""Terms, premises and conclusions, read from tokens."""

from fclp.choice.syntax import Atom, Comparison, Conclusion, Premise
from fclp.choice.tokens import Tokens
from fclp.errors import InputError
from fclp.limits import MAX_NESTING
from fclp.terms import Fn, Row, Term

_COMPARISONS = frozenset(("==", "!=", "<", "<=", ">", ">="))


def term(tokens: Tokens) -> Term:
    """A term that needs no parentheses around it: `f X (g 1)`."""
    # An entry for each open parenthesis: the function being applied, if any, and its arguments.
    enclosing: list[tuple[str | None, list[Term]]] = []
    name: str | None = None
    args: list[Term] = []
    while True:
        kind = tokens.kind
        wants_more = name is not None or not args
        if wants_more and kind == "name":
            if name is None:
                name = tokens.text
            else:
                args.append(Fn(tokens.text))
        elif wants_more and kind == "(":
            if len(enclosing) == MAX_NESTING:
                raise InputError(f"a term is nested more than {MAX_NESTING:,} deep", tokens.span)
            enclosing.append((name, args))
            name, args = None, []
        elif wants_more and (leaf := tokens.leaf()) is not None:
            args.append(leaf)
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
        tokens.advance()


def terms(tokens: Tokens) -> Row:
    """One or more terms with commas between them."""
    found = [term(tokens)]
    while tokens.take(","):
        found.append(term(tokens))
    return tuple(found)


def premise(tokens: Tokens) -> Premise:
    start = tokens.start
    left = term(tokens)
    if (operator := tokens.kind) in _COMPARISONS:
        tokens.advance()
        return Comparison(operator, left, term(tokens), span=tokens.since(start))
    if not isinstance(left, Fn) or not left.name:
        message = "a premise is a comparison, or starts with the name of a predicate"
        raise InputError(message, tokens.since(start))
    if tokens.kind == "is?":
        raise InputError("only a conclusion can be open", tokens.span, "a premise takes 'is'")
    value = term(tokens) if tokens.take("is") else None
    return Atom(left.name, left.args, value, span=tokens.since(start))


def premises(tokens: Tokens) -> tuple[Premise, ...]:
    """One or more premises, and the full stop after them."""
    found = [premise(tokens)]
    while tokens.take(","):
        found.append(premise(tokens))
    tokens.expect(".", "',' or '.'")
    return tuple(found)


def body(tokens: Tokens) -> tuple[Premise, ...]:
    """A full stop, or `:-` and premises."""
    if tokens.take("."):
        return ()
    tokens.expect(":-", "'.' or ':-'")
    return premises(tokens)


def conclusion(tokens: Tokens) -> Conclusion:
    """The current token must be a name."""
    start = tokens.start
    attribute = term(tokens)
    assert isinstance(attribute, Fn)
    is_open = tokens.take("is?")
    values: Row = ()
    if is_open or tokens.take("is"):
        if tokens.take("{"):
            values = terms(tokens)
            tokens.expect("}", "',' or '}'")
        else:
            values = (term(tokens),)
    return Conclusion(attribute.name, attribute.args, values, is_open, span=tokens.since(start))
