"""Terms, shared by every representation.

Integers and strings are Python's own. Compound terms are interned, so that comparing and hashing
them takes constant time at any depth. Their hash is their address: where order matters, keep them
in a dict and not in a set. Terms can be thousands deep, so nothing may recurse over them.
"""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from threading import RLock
from typing import Any, Self, TypeAlias, TypeVar, cast
from weakref import ref

from fclp.errors import LimitError

T = TypeVar("T")

MOST_PRINTED = 1_000_000
"""How many functions a printed term may hold. Shared parts can double it at each level."""


@dataclass(frozen=True, slots=True)
class Var:
    """A variable or a wildcard."""

    name: str


class Compound:
    """A name applied to arguments. Immutable, and equal only when identical."""

    __slots__ = ("__weakref__", "args", "ground", "name")
    __match_args__ = ("name", "args")

    name: str
    args: "tuple[Term, ...]"
    ground: bool
    """Whether this is a value: it holds no variable and no operator."""

    def __new__(cls, name: str, args: "tuple[Term, ...]" = ()) -> Self:
        key = (cls, name, args)
        known = _interned.get(key)
        if known is not None and (term := known()) is not None:
            return term  # type: ignore[return-value]
        made = object.__new__(cls)
        made.name, made.args, made.ground = name, args, cls is Fn
        for arg in args:  # This is `is_ground` written out, which saves a call for each argument.
            if type(arg) is not int and (
                type(arg) is Var or (isinstance(arg, Compound) and not arg.ground)
            ):
                made.ground = False
        entry = _Entry(made, _forget)
        entry.key = key
        # Another thread may have made the term meanwhile, or a dead entry may still be there.
        while (term := (known := _interned.setdefault(key, entry))()) is None:
            _forget(known)
        return term  # type: ignore[return-value]

    def __reduce__(self) -> tuple[Any, ...]:
        """pickle and copy recurse, so a nested term is handed to them flat."""
        for arg in self.args:
            if isinstance(arg, Compound) and arg.args:
                return _unflattened, (_flattened(self),)
        return type(self), (self.name, self.args)

    def __repr__(self) -> str:
        return render(self, _constructor)


class Fn(Compound):
    """A constant or a function term.

    ASP's other values are spelled through the name: it is empty for a tuple, starts with `-` under
    classical negation, and is `#inf` or `#sup` for the two ends of the order.
    """

    __slots__ = ()


class Op(Compound):
    """An ASP operator: `+ - * / \\ ** & ? ^ ~`, `abs`, the interval `..` or the pool `;`.

    `-` with one argument is negation. Finite-choice programs have no operators.
    """

    __slots__ = ()


Term: TypeAlias = int | str | Var | Compound
Row: TypeAlias = tuple[Term, ...]


class _Entry(ref[Compound]):
    """A weak reference that knows its key. A WeakValueDictionary would double the cost."""

    __slots__ = ("key",)
    key: tuple[type, str, Row]


_interned: dict[tuple[type, str, Row], _Entry] = {}
_removing = RLock()
"""Only removal takes this lock. `setdefault` adds atomically, and never replaces an entry."""
if hasattr(os, "register_at_fork"):  # A child must not inherit the lock from another thread.
    _release = _removing.release
    os.register_at_fork(before=_removing.acquire, after_in_parent=_release, after_in_child=_release)


def _forget(entry: Any, is_finalizing: Callable[[], bool] = sys.is_finalizing) -> None:
    """Remove a dead entry, unless a live one has taken its place."""
    # At shutdown the globals may be gone, and a stopped daemon thread may hold the lock.
    if not is_finalizing():
        with _removing:
            if _interned.get(key := entry.key) is entry:
                del _interned[key]


_Step: TypeAlias = tuple[type[Compound], str, list[int]]
"""A compound whose arguments are positions in a list of its parts."""


def _flattened(term: Compound) -> list[Term | _Step]:
    """Each distinct part once, after its arguments."""
    parts: list[Term | _Step] = []
    places: dict[Term, int] = {}

    def place(part: Term, args: list[int] | None = None) -> int:
        if part not in places:
            places[part] = len(parts)
            parts.append(
                (type(part), part.name, args) if args and isinstance(part, Compound) else part
            )
        return places[part]

    fold(term, place, place, lambda part: part not in places)
    return parts


def _unflattened(parts: list[Term | _Step]) -> Term:
    made: list[Term] = []
    for part in parts:
        if isinstance(part, tuple):
            kind, name, places = part
            part = kind(name, tuple([made[place] for place in places]))
        made.append(part)
    return made[-1]


def _constructor(term: Term) -> "str | list[str | tuple[Term]]":
    if not isinstance(term, Compound):
        return repr(term)
    opening = f"{type(term).__name__}({term.name!r}"
    if not term.args:
        return opening + ")"
    pieces: list[str | tuple[Term]] = [opening + ", ("]
    for arg in term.args:
        pieces += (arg,), ", "
    pieces[-1] = ",))" if len(term.args) == 1 else "))"
    return pieces


def is_ground(term: Term) -> bool:
    return term.ground if isinstance(term, Compound) else type(term) is not Var


UNIT = Fn("")
WILDCARD = Var("_")
INFIMUM = Fn("#inf")
SUPREMUM = Fn("#sup")
# Dusa's booleans. Python's would equal 0 and 1.
TRUE = Fn("#true")
FALSE = Fn("#false")


def subterms(*terms: Term) -> Iterator[Term]:
    """The terms and everything inside them, from left to right and outside in."""
    stack = list(reversed(terms))
    while stack:
        term = stack.pop()
        yield term
        if isinstance(term, Compound):
            stack.extend(reversed(term.args))


def variables(*terms: Term) -> Iterator[Var]:
    """Every occurrence of a variable or wildcard, from left to right."""
    stack = list(reversed(terms))
    while stack:
        term = stack.pop()
        if isinstance(term, Var):
            yield term
        elif isinstance(term, Compound) and not term.ground:
            stack.extend(reversed(term.args))


def fold(
    term: Term,
    leaf: Callable[[Term], T],
    node: Callable[[Compound, list[T]], T],
    enter: Callable[[Compound], bool] | None = None,
) -> T:
    """Reduce a term from the inside out. A compound that `enter` rejects counts as a leaf.

    >>> fold(Fn("f", (1, Fn("g", (2,)))), lambda _: 0, lambda _, depths: 1 + max(depths))
    2
    """
    results: list[T] = []
    stack: list[tuple[Term, bool]] = [(term, False)]
    while stack:
        top, entered = stack.pop()
        if not isinstance(top, Compound) or not (entered or enter is None or enter(top)):
            results.append(leaf(top))
        elif entered:
            first = len(results) - len(top.args)
            results[first:] = [node(top, results[first:])]
        else:
            stack.append((top, True))
            stack.extend([(arg, False) for arg in reversed(top.args)])
    return results[0]


def rebuild(term: Compound, args: Iterable[Term]) -> Term:
    """The same function or operator over other arguments."""
    return type(term)(term.name, tuple(args))


def substitute(term: Term, binding: Mapping[Var, Term]) -> Term:
    """Replace the variables that the binding knows."""

    def leaf(part: Term) -> Term:
        return binding.get(part, part) if isinstance(part, Var) else part

    if not isinstance(term, Compound) or term.ground:
        return leaf(term)
    return fold(term, leaf, rebuild, lambda part: not part.ground)


class Renamer:
    """Renames the functions in terms, and remembers its results."""

    def __init__(self, rename: Callable[[Fn], str]) -> None:
        self._rename = rename
        self._known: dict[Term, Term] = {}

    def __call__(self, term: Term) -> Term:
        if not isinstance(term, Compound):
            return term
        known = self._known
        if term in known:
            return known[term]
        return fold(term, lambda t: known.get(t, t), self._node, lambda t: t not in known)

    def _node(self, term: Compound, args: list[Term]) -> Term:
        name = self._rename(term) if isinstance(term, Fn) else term.name
        result = self._known[term] = type(term)(name, tuple(args))
        return result


def render(term: Term, pieces: Callable[[Term], "str | list[str | tuple[Term]]"]) -> str:
    """Print a term in time linear in its size.

    `pieces` gives a term's text, or a list of texts and of subterms, each in a tuple of one.
    """
    first = pieces(term)
    if isinstance(first, str):
        return first
    out: list[str] = []
    stack, room = first[::-1], MOST_PRINTED
    while stack:
        item = stack.pop()
        text = item if isinstance(item, str) else pieces(item[0])
        if isinstance(text, str):
            out.append(text)
        elif room := room - 1:
            stack.extend(reversed(text))
        else:
            raise unprintable(term)
    return "".join(out)


def unprintable(term: Term) -> LimitError:
    name = f"{getattr(term, 'name', '')}(...)"
    return LimitError(f"the term {name} is too large to print: it has over {MOST_PRINTED:,} parts")


def match(pattern: Term, value: Term, binding: dict[Var, Term]) -> bool:
    """Extend the binding so that the pattern equals the value. `_` matches anything.

    After a failure the binding may be partly extended.
    """
    stack = [(pattern, value)]
    while stack:
        pattern, value = stack.pop()
        if isinstance(pattern, Var):
            if pattern.name != "_" and binding.setdefault(pattern, value) != value:
                return False
        elif is_ground(pattern):
            if pattern != value:
                return False
        else:
            shape = cast(Compound, pattern)
            if not isinstance(value, Fn) or value.name != shape.name:
                return False
            if len(value.args) != len(shape.args):
                return False
            stack.extend(zip(shape.args, value.args, strict=True))
    return True
