"""Visit and rebuild the parts of ASP statements."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from enum import Enum, auto
from typing import Any, ClassVar, TypeAlias, TypeVar, assert_never, cast

from fclp.asp import syntax as asp
from fclp.terms import (
    WILDCARD,
    Compound,
    Fn,
    Op,
    Term,
    Var,
    substitute,
    subterms,
    variables,
)

N = TypeVar("N")
Predicate = tuple[str, int]


class Role(Enum):
    """What a field of a node holds."""

    TERM = auto()
    ROW = auto()
    ATOM = auto()
    PART = auto()
    """Another node, a tuple of nodes, or None."""
    DATA = auto()
    """Anything that is not visited, such as a name or the rows of bulk facts."""


TERM, ROW, ATOM, PART, DATA = Role


class Dialect:
    """A node that only one dialect's reader has. It declares the role of each of its fields."""

    __slots__ = ()
    roles: ClassVar[tuple[Role, ...]]


_Node: TypeAlias = (
    asp.Statement | asp.Head | asp.Conditional | asp.Element | asp.Guard | asp.Program | Dialect
)


def _roles(node: _Node) -> tuple[Role, ...]:
    """The role of each field. A kind of node that is missing here is a type error."""
    match node:
        case asp.Literal():
            return ATOM, DATA
        case asp.Guard():
            return DATA, TERM
        case asp.Comparison():
            return TERM, PART, DATA
        case asp.Conditional() | asp.Rule():
            return PART, PART
        case asp.Braces():
            return PART, PART, DATA
        case asp.Element():
            return ROW, PART, PART
        case asp.Aggregate():
            return DATA, PART, PART, DATA
        case asp.Disjunction() | asp.Program():
            return (PART,)
        case asp.Weak():
            return TERM, TERM, ROW, PART
        case asp.ShowTerm():
            return TERM, PART
        case asp.ProjectAtom():
            return ATOM, PART
        case asp.External():
            return ATOM, PART, TERM
        case asp.Edge():
            return TERM, TERM, PART
        case asp.Heuristic():
            return ATOM, PART, TERM, TERM, TERM
        case asp.Const():
            return DATA, TERM, DATA
        case asp.Boolean() | asp.Facts() | asp.Declaration() | asp.ShowNothing():
            return (DATA,) * len(node.__match_args__)
        case asp.Comment() | asp.Blank() | asp.Relation() | asp.Type():
            return (DATA,) * len(node.__match_args__)
        case Dialect():
            return node.roles
        case _:
            assert_never(node)


_layouts: dict[type, list[tuple[str, Role]]] = {}


def _fields(node: Any) -> list[tuple[str, Role]]:
    """The fields that are visited. A field that was given no role is an error."""
    if (layout := _layouts.get(type(node))) is None:
        roles = _roles(node)
        pairs = zip(node.__match_args__, roles, strict=True)
        layout = _layouts[type(node)] = [pair for pair in pairs if pair[1] is not DATA]
    return layout


def _rebuilt(node: Any, change: Callable[[Role, Any], Any]) -> Any:
    """The node with each of its terms, rows and atoms changed, at any depth."""
    if isinstance(node, tuple):
        return tuple(_rebuilt(part, change) for part in node)
    if node is None:
        return None
    changed = {}
    for name, role in _fields(node):
        value = getattr(node, name)
        changed[name] = _rebuilt(value, change) if role is PART else change(role, value)
    return replace(node, **changed) if changed else node


def _pooled(atoms: Iterable[Compound]) -> Compound:
    first, *others = atoms
    return Op(";", (first, *others)) if others else first


def map_terms(node: N, change: Callable[[Term], Term]) -> N:
    """Change each outermost term of a statement, a part of one, or a tuple of these.

    An atom is no term, but its arguments are. The rows of bulk facts are left alone.
    """

    def changed(role: Role, value: Any) -> Any:
        if role is ATOM:
            return _pooled(Fn(a.name, tuple(map(change, a.args))) for a in choices(value))
        return tuple(map(change, value)) if role is ROW else change(value)

    return cast(N, _rebuilt(node, changed))


def substituted(node: N, binding: Mapping[Var, Term]) -> N:
    return map_terms(node, lambda term: substitute(term, binding))


def map_atoms(node: N, change: Callable[[Fn], Fn]) -> N:
    """Change the atoms of a statement, or those of a part of one."""

    def changed(role: Role, value: Any) -> Any:
        return _pooled(map(change, choices(value))) if role is ATOM else value

    return cast(N, _rebuilt(node, changed))


def choices(atom: Compound) -> list[Fn]:
    """The atoms of a pool, or the one atom."""
    found, stack = [], [atom]
    while stack:
        if isinstance(top := stack.pop(), Fn):
            found.append(top)
        else:
            stack += (part for part in reversed(top.args) if isinstance(part, Compound))
    return found


def parts(node: object) -> Iterator[Any]:
    """The node and all nodes within it, down to literals and guards."""
    if isinstance(node, tuple | list):
        for part in node:
            yield from parts(part)
    elif node is not None:
        yield node
        for name, role in _fields(node):
            if role is PART:
                yield from parts(getattr(node, name))


def terms(node: object) -> Iterator[Term]:
    """The terms that `map_terms` would change."""
    for owner in parts(node):
        for name, role in _fields(owner):
            if role is ATOM:
                yield from (arg for atom in choices(getattr(owner, name)) for arg in atom.args)
            elif role is ROW:
                yield from getattr(owner, name)
            elif role is TERM:
                yield getattr(owner, name)


def named(node: object) -> dict[Var, None]:
    """The variables of a node, in order, without `_`."""
    return {v: None for v in variables(*terms(node)) if v != WILDCARD}


def computed(node: object) -> set[Var]:
    """The variables under an operator."""
    found, stack = set[Var](), list(terms(node))
    while stack:
        if isinstance(top := stack.pop(), Op):
            found.update(variables(top))
        elif isinstance(top, Compound) and not top.ground:
            stack += top.args
    return found - {WILDCARD}


def predicate(atom: Compound) -> Predicate:
    return atom.name, len(atom.args)


def predicates(node: object, positive: bool = False) -> dict[Predicate, None]:
    """The predicates of a node's literals, or only of those that no `not` stands before."""
    literals = (part for part in parts(node) if isinstance(part, asp.Literal))
    chosen = (literal for literal in literals if not (positive and literal.negations))
    return {predicate(atom): None for literal in chosen for atom in choices(literal.atom)}


def is_pattern(*some: Term) -> bool:
    """Without operators, a term has one value, and that fixes its variables."""
    return not any(isinstance(part, Op) for part in subterms(*some))


def operations(node: object, *names: str) -> list[Op]:
    """The operations of some kinds in a node's terms, at any depth."""
    return [t for t in subterms(*terms(node)) if isinstance(t, Op) and t.name in names]


def divisors(*some: Term) -> list[Term]:
    """Those that may be zero, the outer ones first."""
    found = (t.args[1] for t in subterms(*some) if isinstance(t, Op) and t.name in ("/", "\\"))
    return [divisor for divisor in found if not (isinstance(divisor, int) and divisor)]
