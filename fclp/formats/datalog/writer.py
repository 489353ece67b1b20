"""Writes textbook Datalog, from the rules that `translate.to_datalog` makes for it."""

from collections.abc import Iterator

from fclp.asp import printer, walk
from fclp.asp import syntax as asp
from fclp.asp.symbols import show_term
from fclp.terms import Fn, Var


def lines(program: asp.Program) -> Iterator[str]:
    """The rules, and queries unless everything is shown.

    >>> facts = asp.Facts("p", ((1,),)), asp.Facts("q", ((2,),))
    >>> list(lines(asp.Program((*facts, asp.Declaration("show", "p", 1)))))
    ['p(1).\\n', 'q(2).\\n', '\\n', '?- p(X1).\\n']
    """
    rules: list[asp.Statement] = []
    used: set[walk.Predicate] = set()
    shown: dict[walk.Predicate, None] = {}
    queries = []
    for s in program.statements:
        if isinstance(s, asp.Declaration):
            shown[s.name, s.arity] = None
        elif isinstance(s, asp.ShowTerm):
            queries.append(s.term)
        elif not isinstance(s, asp.Blank) or (rules and not isinstance(rules[-1], asp.Blank)):
            rules.append(s)
            used.update(walk.predicates(s))
            if isinstance(s, asp.Facts):
                used.update((s.name, len(row)) for row in s.rows[:1])
    if rules and isinstance(rules[-1], asp.Blank):
        rules.pop()
    yield from printer.lines(asp.Program(tuple(rules)))
    if queries or not used <= shown.keys():
        queries += (Fn(name, tuple(Var(f"X{n + 1}") for n in range(k))) for name, k in shown)
        nothing = "nothing"
        while (nothing, 0) in used:
            nothing += "_"
        yield "\n"
        yield from (f"?- {show_term(query)}.\n" for query in queries or [Fn(nothing)])
