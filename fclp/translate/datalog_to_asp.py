"""Soufflé's and DLV's rules as clingo 5 proper: with its names, and without `choice-domain`."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, groupby

from fclp.asp import mentions, walk
from fclp.asp import syntax as asp
from fclp.asp.build import Variables, holds
from fclp.asp.symbols import is_identifier
from fclp.choice.names import Names
from fclp.errors import InputError
from fclp.terms import Fn, Renamer, Term, Var, subterms
from fclp.translate.bounded_choices import Keys, bound_choices


def plain(program: asp.Program) -> asp.Program:
    """The same models, under names that `restorer` undoes. `cat` stays, for fclp's own worker."""
    spelling, names = _spelling(program)
    statements = list(_respell(program.statements, spelling))
    bounded = bound_choices(statements, domains(statements), names.fresh)
    return asp.Program(tuple(_drop_declarations(expand_choice_domains(bounded, names.fresh))))


def _respell(
    statements: Sequence[asp.Statement], new: Mapping[str, str]
) -> Iterator[asp.Statement]:
    """Give relations and constructors their new names, and variables a capital letter.

    >>> from fclp.errors import Source
    >>> from fclp.formats.souffle import read
    >>> program = read([Source("x", ".decl P(k: number)  P(x + 1) :- P(x), x < 3.")])
    >>> show(_drop_declarations(_respell(program.statements, {"P": "p"})))
    p(X+1) :- p(X), X < 3.
    #show.
    """
    rename = Renamer(lambda term: new.get(term.name, term.name))
    nested = any(isinstance(node, asp.Type) and node.branches for node in statements)
    for node in statements:
        match node:
            case asp.Facts(name, rows):
                rows = tuple([tuple(map(rename, row)) for row in rows]) if nested else rows
                node = replace(node, name=new.get(name, name), rows=rows)
            case asp.Relation(name) | asp.Declaration(_, name):
                node = replace(node, name=new.get(name, name))
            case asp.Rule() | asp.Weak() | asp.ShowTerm():
                rule = walk.map_atoms(node, lambda a: Fn(new.get(a.name, a.name), a.args))
                rule = walk.map_terms(rule, rename)
                node = walk.substituted(rule, capitalise(walk.named(rule)))
        yield node


def expand_choice_domains(
    statements: Sequence[asp.Statement], fresh: Callable[[str], str]
) -> Iterator[asp.Statement]:
    """The rules of a relation with keys only offer rows, and a choice rule picks among them.

    >>> declared = asp.Relation("p", (asp.Attribute("", ""),) * 2, choice_domains=((0,),))
    >>> show(expand_choice_domains([declared, *asp_program("p(1,2).").statements], Names().fresh))
    { p(X1,X2) } :- p_offered(X1,X2).
    p_taken(X1) :- p(X1,X2).
    :- p_taken(X1), #count { X2 : p(X1,X2) } > 1.
    :- p_offered(X1,X2), not p_taken(X1).
    p_offered(1,2).
    """
    keyed = (node for node in statements if isinstance(node, asp.Relation) and keys(node))
    offered = {(r.name, len(r.attributes)): fresh(f"{r.name}_offered") for r in keyed}
    for node in statements:
        match node:
            case asp.Relation(name, columns) if keys(node):
                yield from _choose(node, offered[name, len(columns)], fresh)
            case asp.Facts(name, rows) if rows and (new := offered.get((name, len(rows[0])))):
                yield replace(node, name=new)
            case asp.Rule(asp.Literal(atom)) if new := offered.get(walk.predicate(atom)):
                yield replace(node, head=holds(new, *atom.args))
            case _:
                yield node


def _choose(
    relation: asp.Relation, offered: str, fresh: Callable[[str], str]
) -> Iterator[asp.Rule]:
    """Choose rows so that no key has two, and each row that is left out has a key that is taken."""
    row = tuple(Var(f"X{at + 1}") for at in range(len(relation.attributes)))
    chosen, offer = asp.Literal(Fn(relation.name, row)), asp.Literal(Fn(offered, row))
    span, free = relation.span, []
    yield asp.Rule(asp.Braces((asp.Conditional(chosen),)), (offer,), span=span)
    for key in keys(relation):
        taken = Fn(fresh(f"{relation.name}_taken"), tuple(row[at] for at in key))
        rest = tuple(v for v in row if v not in taken.args)
        several = asp.Aggregate("count", (asp.Element(rest, (chosen,)),), (asp.Guard(">", 1),))
        yield asp.Rule(asp.Literal(taken), (chosen,), span=span)
        yield asp.Rule(asp.FALSUM, (asp.Literal(taken), several), span=span)
        free.append(asp.Literal(taken, 1))
    yield asp.Rule(asp.FALSUM, (offer, *free), span=span)


def _drop_declarations(statements: Iterable[asp.Statement]) -> Iterator[asp.Statement]:
    """Leave out `.decl` and `.type`, and merge the blank lines that then meet."""
    kept = (node for node in statements if not isinstance(node, asp.Relation | asp.Type))
    for blank, run in groupby(kept, lambda node: isinstance(node, asp.Blank)):
        yield from [asp.Blank()] if blank else run


def restorer(program: asp.Program) -> Callable[[Term], Term] | None:
    """Gives an atom of `plain(program)` its names back. None when no name was changed."""
    originals = {new: old for old, new in _spelling(program)[0].items()}
    return Renamer(lambda term: originals.get(term.name, term.name)) if originals else None


def keys(relation: asp.Relation) -> list[tuple[int, ...]]:
    """The choice domains that can exclude a row: those that leave a column out."""
    return [k for k in dict.fromkeys(relation.choice_domains) if len(k) < len(relation.attributes)]


def domains(statements: Iterable[asp.Statement]) -> Keys:
    return {s.name: keys(s) for s in statements if isinstance(s, asp.Relation) and keys(s)}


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
    if len(declared) == 1:
        declared += _undeclared(program)
    names = Names([*filter(is_identifier, declared), "not"])
    spelling = {}
    for name in dict.fromkeys(declared):
        if not is_identifier(name):
            stem = re.sub(r"\W", "_", name.strip('"'), flags=re.ASCII).lstrip("_")
            wish = stem[0].lower() + stem[1:] if stem[:1].isalpha() else f"name_{stem}"
            spelling[name] = names.fresh(wish)
    return spelling | {f"-{old}": f"-{new}" for old, new in spelling.items()}, names


def _undeclared(program: asp.Program) -> list[str]:
    """The predicates of a dialect that declares none, and the names that a new one must avoid."""
    statements = program.statements
    keys = (key for node in statements for key in (*mentions.defines(node), *mentions.reads(node)))
    found = list(dict.fromkeys(name.removeprefix("-") for name, _ in keys))
    if all(map(is_identifier, found)):
        return found
    for node in statements:
        terms = chain(*node.rows) if isinstance(node, asp.Facts) else walk.terms(node)
        found += {t.name for t in subterms(*terms) if isinstance(t, Fn) and is_identifier(t.name)}
        if isinstance(node, asp.Const):
            found.append(node.name)
    return found


def without_cat(program: asp.Program) -> asp.Program:
    """Refuse a program that concatenates strings, which only fclp's own worker teaches clingo."""
    for rule in program.statements:
        if walk.operations(rule, "cat"):
            raise InputError(
                "ASP has no concatenation",
                rule.span and rule.span.find("cat"),
                "with --ground, the strings are computed first",
            )
    return program
