"""Names that a dialect can spell. In Soufflé a name also has one arity."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables
from fclp.asp.walk import Predicate
from fclp.choice.names import legal
from fclp.formats.souffle.scanning import DIRECTIVES, WORD
from fclp.notes import note
from fclp.terms import Fn, Renamer, Term, Var
from fclp.translate.to_datalog import relations
from fclp.translate.to_datalog.relations import Statements

TUPLE = "tuple"
"""The function that stands for a tuple in the textbook dialect."""
_KEYWORDS = """as autoinc band bnot bor brie bshl bshr bshru btree btree_delete bxor cat contains
    count debug_delta false inline input land lnot lor lxor magic match max mean min nil no_inline
    no_magic ord output overridable printsize eqrel range recursive_iteration_cnt stateful strlen
    substr sum to_float to_number to_string to_unsigned true __FILE__ __LINE__ __INCL__"""
# Soufflé runs the C preprocessor, which defines the last two.
_PART = rf"(?!(?:{'|'.join(_KEYWORDS.split())}|linux|unix)(?![\w?])){WORD}"
_SOUFFLE = re.compile(rf"{_PART}(?:\.(?!(?:{DIRECTIVES})(?![\w?])){_PART})*", re.A)
_TEXTBOOK = re.compile(r"(?!(?:not|mod|is)$)[a-z][\w']*", re.A)
_VARIABLE = re.compile(r"_*[A-Z][\w']*", re.A)


def respell(statements: Statements, dialect: str) -> Iterator[asp.Statement]:
    """Rename the predicates, functions and variables that the dialect would misread.

    >>> from fclp.notes import collected
    >>> with collected():
    ...     show(respell(asp_program("count(1). p(X) :- count(X), p(X,X).").statements, "souffle"))
    count_(1).
    p(X) :- count_(X), p_2(X,X).
    """
    souffle = dialect == "souffle"
    fits = (_SOUFFLE if souffle else _TEXTBOOK).fullmatch
    new_names = _new_names(relations.predicates(statements), fits, souffle)
    if souffle:
        types = (s for s in statements if isinstance(s, asp.Type))
        used = [(name, len(fields)) for s in types for name, fields in s.branches]
    else:
        terms = (
            t for s in statements if not isinstance(s, asp.ShowTerm) for t in relations.all_terms(s)
        )
        used = [walk.predicate(term) for term in terms if isinstance(term, Fn)]
    functions = _new_names((key for key in used if key[0] or not souffle), fits, souffle)
    rename = Renamer(lambda term: functions.get(walk.predicate(term), term.name))
    for s in statements:
        s = relations.renamed(s, new_names)
        match s:
            case asp.Facts(_, rows) if functions:
                yield replace(s, rows=tuple(tuple(map(rename, row)) for row in rows))
            case asp.Rule() | asp.ShowTerm():
                s = walk.map_terms(s, rename) if functions else s
                yield _variables(s, fits if souffle else _VARIABLE.fullmatch)
            case asp.Type(_, _, _, branches):
                spelled = ((functions.get((n, len(f)), n), f) for n, f in branches)
                yield replace(s, branches=tuple(spelled))
            case asp.Relation(_, attributes):
                columns = (a if fits(a.name) else replace(a, name=f"{a.name}_") for a in attributes)
                yield replace(s, attributes=tuple(columns))
            case _:
                yield s


def _new_names(
    keys: Iterable[Predicate], fits: Callable[[str], object], one_arity: bool
) -> dict[Predicate, str]:
    listed = dict.fromkeys(keys)
    taken, seen, found = {name for name, _ in listed}, set(), {}
    for name, arity in listed:
        if not fits(name) or (one_arity and name in seen):
            new = f"{name}_{arity}" if fits(name) else legal(name or TUPLE)
            while new in taken or not fits(new):
                new += "_"
            taken.add(new)
            found[name, arity] = new
            what = f"the name {name}/{arity}" if name else f"tuples of {arity}"
            note(f"this dialect cannot have {what}, which is written {new}")
        seen.add(name)
    return found


def _variables(clause: asp.Clause, fits: Callable[[str], object]) -> asp.Clause:
    named = walk.named(clause)
    fresh = Variables(named)
    stems = {v: legal(v.name).capitalize() for v in named if not fits(v.name)}
    binding: dict[Var, Term] = {v: fresh.fresh(stem) for v, stem in stems.items()}
    return walk.substituted(clause, binding) if binding else clause
