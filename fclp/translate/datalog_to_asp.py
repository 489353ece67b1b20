"""Soufflé's rules as clingo 5 proper: with names that it reads, and without `choice-domain`."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables, holds
from fclp.asp.symbols import is_identifier
from fclp.choice.names import Names
from fclp.errors import InputError
from fclp.terms import Fn, Renamer, Term, Var


def plain(program: asp.Program) -> asp.Program:
    """The same models, under the names that `restorer` undoes. `cat` stays, for `printed` to spell.

    >>> from fclp.asp.printer import show
    >>> from fclp.errors import Source
    >>> from fclp.formats.souffle import read
    >>> text = ".decl P(k: number, v: number) choice-domain k  P(1, v) :- v = range(0, 2)."
    >>> print(show(plain(read([Source("x", text)]))), end="")
    { p(X1,X2) } :- p_offered(X1,X2).
    p_taken(X1) :- p(X1,X2).
    :- p_taken(X1), #count { X2 : p(X1,X2) } > 1.
    :- p_offered(X1,X2), not p_taken(X1).
    p_offered(1,V) :- V = 0..1.
    #show.
    """
    spelling, names = _spelling(program)
    rename = Renamer(lambda term: spelling.get(term.name, term.name))
    nested = any(isinstance(node, asp.Type) and node.branches for node in program.statements)
    heads: dict[str, str] = {}
    for node in program.statements:
        if isinstance(node, asp.Relation) and keys(node):
            heads[node.name] = names.fresh(f"{spelling.get(node.name, node.name)}_offered")

    def respelled(atom: Fn) -> Fn:
        return Fn(spelling.get(atom.name, atom.name), atom.args)

    made: list[asp.Statement] = []
    for node in program.statements:
        match node:
            case asp.Relation(name) if name in heads:
                made += choice(node, spelling.get(name, name), heads[name], names.fresh)
            case asp.Facts(name, rows):
                rows = tuple([tuple(map(rename, row)) for row in rows]) if nested else rows
                made.append(
                    replace(node, name=heads.get(name, spelling.get(name, name)), rows=rows)
                )
            case asp.Declaration(_, name):
                made.append(replace(node, name=spelling.get(name, name)))
            case asp.Rule(asp.Literal(atom)):
                head = holds(heads.get(atom.name, atom.name), *atom.args)
                rule = walk.map_terms(walk.map_atoms(replace(node, head=head), respelled), rename)
                made.append(walk.substituted(rule, capitalise(walk.named(rule))))
            case asp.Relation() | asp.Type():
                pass
            case _:
                made.append(node)
    runs = groupby(made, lambda node: isinstance(node, asp.Blank))
    return asp.Program(tuple(s for blank, run in runs for s in ([asp.Blank()] if blank else run)))


def restorer(program: asp.Program) -> Callable[[Term], Term] | None:
    """Gives an atom of `plain(program)` its names back. None when no name was changed."""
    originals = {new: old for old, new in _spelling(program)[0].items()}
    return Renamer(lambda term: originals.get(term.name, term.name)) if originals else None


def keys(relation: asp.Relation) -> list[tuple[int, ...]]:
    """The choice domains that can exclude a row: those that leave a column out."""
    return [k for k in dict.fromkeys(relation.choice_domains) if len(k) < len(relation.attributes)]


def capitalise(variables: Iterable[Var]) -> dict[Var, Term]:
    """New names for those of a rule's variables that neither clingo nor Dusa would read."""
    listed = dict.fromkeys(variables)
    legal = {v for v in listed if re.fullmatch(r"_|[A-Z]\w*", v.name, re.ASCII)}
    fresh = Variables(legal)
    spelling: dict[Var, Term] = {}
    for variable in [v for v in listed if v not in legal]:
        stem = re.sub(r"\W", "_", variable.name, flags=re.ASCII).lstrip("_")
        stem = stem[:1].upper() + stem[1:] if stem[:1].isalpha() else f"V{stem}"
        spelling[variable] = fresh.fresh(stem)
    return spelling


def _spelling(program: asp.Program) -> tuple[dict[str, str], Names]:
    declared = ["nil"]
    for node in program.statements:
        if isinstance(node, asp.Relation):
            declared.append(node.name)
        elif isinstance(node, asp.Type):
            declared += (name for name, _ in node.branches if name)
    names = Names([*filter(is_identifier, declared), "not"])
    spelling = {}
    for name in dict.fromkeys(declared):
        if not is_identifier(name):
            stem = re.sub(r"\W", "_", name).lstrip("_")
            wish = stem[0].lower() + stem[1:] if stem[:1].isalpha() else f"name_{stem}"
            spelling[name] = names.fresh(wish)
    return spelling, names


def without_cat(program: asp.Program) -> asp.Program:
    """The program, unless it needs the function that only our own worker gives clingo."""
    for rule in program.statements:
        if walk.operations(rule, "cat"):
            raise InputError(
                "ASP has no concatenation",
                rule.span and rule.span.find("cat"),
                "with --ground, the strings are computed first",
            )
    return program


def choice(
    relation: asp.Relation, name: str, offered: str, fresh: Callable[[str], str]
) -> Iterator[asp.Rule]:
    """Choose rows so that no key has two, and each row that is left out has a key that is taken."""
    row = tuple(Var(f"X{at + 1}") for at in range(len(relation.attributes)))
    chosen, offer = asp.Literal(Fn(name, row)), asp.Literal(Fn(offered, row))
    span, free = relation.span, []
    yield asp.Rule(asp.Braces((asp.Conditional(chosen),)), (offer,), span=span)
    for key in keys(relation):
        taken = Fn(fresh(f"{name}_taken"), tuple(row[at] for at in key))
        rest = tuple(v for v in row if v not in taken.args)
        several = asp.Aggregate("count", (asp.Element(rest, (chosen,)),), (asp.Guard(">", 1),))
        yield asp.Rule(asp.Literal(taken), (chosen,), span=span)
        yield asp.Rule(asp.FALSUM, (asp.Literal(taken), several), span=span)
        free.append(asp.Literal(taken, 1))
    yield asp.Rule(asp.FALSUM, (offer, *free), span=span)
