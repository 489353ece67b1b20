"""Keep a helper's end mark out of the domains of the rules that exclude it.

item sup.   item W :- e W.   least N :- item N, N != sup.      Here N is what `e` holds.
"""

from collections.abc import Iterator, Set
from dataclasses import replace

from fclp.choice import syntax as fc
from fclp.terms import Fn, Term


def without_ends(program: fc.Program, helpers: Set[str]) -> fc.Program:
    """The same facts, and more: such a rule reads a copy of the helper that lacks the mark."""
    copies: dict[str, dict[Term, str]] = {}

    def narrowed(premise: fc.Premise, rule: fc.Rule) -> fc.Premise:
        if isinstance(premise, fc.Atom) and premise.name in helpers and premise.args:
            for test in rule.premises:
                match test:
                    case fc.Comparison("!=", left, Fn(mark, ()) as end) if left == premise.args[-1]:
                        name = copies.setdefault(premise.name, {})[end] = f"{premise.name}${mark}"
                        return replace(premise, name=name)
        return premise

    def copied(statement: fc.Statement) -> Iterator[fc.Statement]:
        match statement:
            case fc.Rule(head):
                for end, name in copies.get(head.name, {}).items():
                    if head.args[-1] is not end:
                        yield replace(statement, conclusion=replace(head, name=name))
            case fc.Facts(own, rows, valued):
                for end, name in copies.get(own, {}).items():
                    kept = tuple(row for row in rows if row[-1 - valued] is not end)
                    yield replace(statement, name=name, rows=kept)

    statements = [
        replace(s, premises=tuple(narrowed(p, s) for p in s.premises))
        if isinstance(s, fc.Rule)
        else s
        for s in program.statements
    ]
    return fc.Program((*statements, *(new for s in statements for new in copied(s))))
