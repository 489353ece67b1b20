"""The library's tables, which have one line for each constant or function."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeAlias

from fclp.choice import syntax as fc
from fclp.choice.names import INHERITED
from fclp.choice.operations import form
from fclp.terms import INFIMUM, SUPREMUM, Fn, Term, Var, is_ground

Functions: TypeAlias = Mapping[tuple[str, int], str]
"""The ASP name of each Dusa name and arity."""
Line: TypeAlias = tuple[str, Term, Term]
"""A predicate, its argument and its value."""

_CONSTANT = form("a", 0)[0]


def negated(original: str) -> str | None:
    """The ASP name with the other sign, where there is one."""
    if original in (INFIMUM.name, SUPREMUM.name):
        return None
    return original[1:] if original.startswith("-") else f"-{original}"


def with_opposites(functions: Functions, function: Callable[[str], str]) -> Functions:
    closed: dict[tuple[str, int], str] = {}
    for (name, arity), original in functions.items():
        closed[name, arity] = original
        if (other := negated(original)) is not None:
            closed[function(other), arity] = other
    return closed


def pattern(name: str, arity: int) -> Fn:
    letters = (chr(ord("A") + n) if arity <= 26 else f"A{n + 1}" for n in range(arity))
    return Fn(name, tuple(map(Var, letters)))


def order_line(term: Fn, original: str, name: Callable[[str], str]) -> Line:
    """Plain constants, which may be very many, get a short line that is quick to read."""
    kind, arity, spelling = form(original, len(term.args))
    if spelling in INHERITED:  # A space sorts before all that a name can go on with.
        spelling += " "
    if kind == _CONSTANT:
        return name("spelling"), term, spelling
    args = Fn(name("no_args"))
    for arg in reversed(term.args):
        args = Fn(name("arg_list"), (arg, args))
    return name("shape"), term, Fn(name("term_form"), (kind, arity, spelling, args))


def order(functions: Functions, name: Callable[[str], str]) -> list[fc.Statement]:
    return statements(
        order_line(pattern(*key), original, name) for key, original in functions.items()
    )


def opposites(
    functions: Functions, function: Callable[[str], str], predicate: str
) -> list[fc.Statement]:
    return statements(
        (predicate, pattern(name, arity), pattern(function(other), arity))
        for (name, arity), original in functions.items()
        if (other := negated(original)) is not None
    )


def statements(lines: Iterable[Line]) -> list[fc.Statement]:
    rules: list[fc.Statement] = []
    facts: dict[str, list[tuple[Term, Term]]] = {}
    for predicate, term, value in lines:
        if is_ground(term):
            facts.setdefault(predicate, []).append((term, value))
        else:
            rules.append(fc.Rule(fc.Conclusion(predicate, (term,), (value,))))
    return [*rules, *(fc.Facts(name, tuple(facts[name]), True) for name in sorted(facts))]
