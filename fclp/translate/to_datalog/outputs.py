"""Say what is shown by a list of whole relations, which both dialects can do."""

from dataclasses import replace

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import arguments, holds
from fclp.asp.walk import is_pattern
from fclp.choice.names import legal
from fclp.errors import InputError
from fclp.terms import Fn, is_ground
from fclp.translate.to_datalog import relations
from fclp.translate.to_datalog.relations import Fresh, Statements


def show_relations(statements: Statements, fresh: Fresh, queries: bool) -> list[asp.Statement]:
    """With `queries`, a `#show` of the atoms that match a pattern stays as it is.

    >>> given = asp_program("p(1). #show. #show p(X) : p(X), X > 1.").statements
    >>> show(show_relations(given, Fresh(given), queries=False))
    p_all(1).
    p(X) :- p_all(X), X > 1.
    #show p/1.
    """
    used = relations.predicates(s for s in statements if not isinstance(s, asp.Declaration))
    lists = [s for s in statements if isinstance(s, asp.Declaration) and s.directive == "show"]
    selects = lists or any(isinstance(s, asp.ShowNothing) for s in statements)
    shown = dict.fromkeys([(s.name, s.arity) for s in lists] if selects else used)
    terms = [s for s in statements if isinstance(s, asp.ShowTerm)]
    kept = terms if queries and all(map(_is_query, terms)) else []
    rest: list[asp.Statement] = [s for s in statements if not isinstance(s, _SELECTIONS)]
    rules = [] if kept else list(map(_as_rule, terms))
    made = {key: None for rule in rules for key in walk.predicates(rule.head)}
    inner = {key: fresh(f"{key[0]}_all") for key in made if key in used}
    rest = [relations.renamed(s, inner) for s in rest]
    rest += (replace(rule, body=relations.renamed(rule.body, inner)) for rule in rules)
    for (name, arity), new in inner.items():
        if (name, arity) in shown:
            row = arguments(arity)
            rest.append(asp.Rule(holds(name, *row), (holds(new, *row),)))
    rest = _by_atom(rest, fresh)
    return [*rest, *kept, *(asp.Declaration("show", *key) for key in shown | made)]


_SELECTIONS = asp.Declaration | asp.ShowNothing | asp.ShowTerm


def _is_query(show: asp.ShowTerm) -> bool:
    term = show.term
    if not isinstance(term, Fn) or show.body != (asp.Literal(term),):
        return False
    return is_pattern(term) and legal(term.name) == term.name != "mod"


def _as_rule(show: asp.ShowTerm) -> asp.Rule:
    if not isinstance(term := show.term, Fn) or term.name in ("", "-", "#inf", "#sup"):
        raise InputError("Datalog shows atoms alone, and this term may be none", show.span)
    return asp.Rule(asp.Literal(term), show.body, span=show.span)


def _by_atom(statements: list[asp.Statement], fresh: Fresh) -> list[asp.Statement]:
    """A ground program may be stratified by atom only. Such atoms get predicates of their own."""
    cyclic = {key for _, key, _ in relations.unstratified(statements)}
    if not cyclic or not all(is_ground(t) for s in statements for t in walk.terms(s)):
        return statements
    if any(isinstance(s, asp.Relation) for s in statements):
        return statements
    names: dict[Fn, Fn] = {}

    def own(atom: Fn) -> Fn:
        if not atom.args or walk.predicate(atom) not in cyclic:
            return atom
        if atom not in names:
            words = (a.name if isinstance(a, Fn) else str(a) for a in (atom, *atom.args))
            names[atom] = Fn(fresh("_".join(words)))
        return names[atom]

    result: list[asp.Statement] = []
    for s in statements:
        if isinstance(s, asp.Facts) and s.rows and (s.name, len(s.rows[0])) in cyclic:
            result += (asp.Rule(asp.Literal(own(Fn(s.name, row))), span=s.span) for row in s.rows)
        else:
            result.append(walk.map_atoms(s, own))
    return result + [asp.Rule(asp.Literal(a), (asp.Literal(new),)) for a, new in names.items()]
