"""Which predicates two programs show, and on which of them they can be compared."""

import re
from collections.abc import Iterable, Iterator, Sequence, Set

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.choice import syntax as fc
from fclp.choice.view import View
from fclp.crosscheck.models import EVERYTHING, Predicate, Scope
from fclp.errors import InputError
from fclp.notes import note
from fclp.pipeline import routes
from fclp.program import Program
from fclp.terms import Fn, Term

TERMS: Predicate = ("", -1)
"""Stands for shown numbers and strings, and shown terms whose predicate depends on the model."""
_MOST = 12


def shown_predicates(program: Program) -> set[Predicate]:
    if isinstance(program.representation, fc.Program):
        view = View(program.representation)
        shows = (s for s in program.representation.statements if isinstance(s, fc.SelectTerm))
        found = set(_of(s.term for s in shows if s.purpose == "show")) | view.shown_predicates()
        return {(view.originals.get(name, name), arity) for name, arity in found}
    if rules := routes.rules_of(program):
        return _of_rules(rules.statements)
    return set(_of(output.term for output in routes.to_ground(program).outputs))


def _of(terms: Iterable[Term]) -> Iterator[Predicate]:
    return (walk.predicate(term) if isinstance(term, Fn) else TERMS for term in terms)


def _of_rules(statements: Sequence[asp.Statement]) -> set[Predicate]:
    terms, listed, defined = set[Predicate](), set[Predicate](), set[Predicate]()
    constants = {node.name for node in statements if isinstance(node, asp.Const)}
    for node in statements:
        match node:
            case asp.ShowTerm(Fn(name, ())) if name.removeprefix("-") in constants:
                terms.add(TERMS)
            case asp.ShowTerm(term):
                terms.update(_of([term]))
            case asp.Declaration("show", name, arity):
                listed.add((name, arity))
            case asp.Facts(name, rows) if rows:
                defined.add((name, len(rows[0])))
            case asp.Rule(head):
                defined.update(walk.predicates(head))
            case asp.External(atom):
                defined.update(map(walk.predicate, walk.choices(atom)))
    hides = listed or any(isinstance(node, asp.ShowNothing) for node in statements)
    return terms | (listed if hides else defined)


def scope_of(
    labels: Sequence[str], shown: Sequence[Set[Predicate]], queries: Sequence[str]
) -> Scope:
    """The atoms to compare. Programs that share no shown predicate are refused."""
    first, second = shown
    shared = first & second
    shared |= (second if TERMS in first else set()) | (first if TERMS in second else set())
    showing = "; ".join(f"{a} shows {_listed(b)}" for a, b in zip(labels, shown, strict=True))
    if not shared:
        message = f"the two programs share no shown predicate\n{showing}"
        raise InputError(message, help="rename a predicate, or show one that both have")
    if not queries:
        return EVERYTHING
    chosen: set[tuple[str, int | None]] = set()
    for query in queries:
        name, _, arity = query.rpartition("/")
        if not re.fullmatch(r".+/[0-9]{1,9}", query):
            name, arity = query, ""
        name = "" if name == "()" else name
        meant = any(p[0] == name and arity in ("", str(p[1])) for p in shared - {TERMS})
        if not meant:
            raise InputError(f"-q {query} names no predicate that both programs show\n{showing}")
        # Shown terms may have arities that neither text spells out.
        chosen.add((name, int(arity) if arity else None))
    return Scope(frozenset(chosen))


def advise(labels: Sequence[str], shown: Sequence[Set[Predicate]]) -> None:
    """Suggest -q if only one program shows a predicate, since that makes the models differ."""
    shared = shown[0] & shown[1]
    flags = " ".join(f"-q {_spelled(each)}" for each in sorted(shared - {TERMS})[:_MOST])
    for label, own in zip(labels, shown, strict=True):
        if flags and own - shared:
            note(f"only {label} shows {_listed(own - shared)}; to compare the rest, add {flags}")


def _spelled(predicate: Predicate) -> str:
    return "terms" if predicate == TERMS else f"{predicate[0] or '()'}/{predicate[1]}"


def _listed(predicates: Set[Predicate]) -> str:
    names = [_spelled(predicate) for predicate in sorted(predicates)]
    return ", ".join(names[:_MOST] + ["..."] * (len(names) > _MOST)) or "nothing"
