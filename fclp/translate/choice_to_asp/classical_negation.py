"""Find the predicates that can be written `-p` again."""

from collections import Counter
from collections.abc import Mapping, Set

from fclp.asp.symbols import is_identifier
from fclp.choice import syntax as fc
from fclp.terms import WILDCARD, Var
from fclp.translate.choice_to_asp.analysis import Analysis


def contradictions(
    analysis: Analysis, arities: Mapping[str, int], plain: Set[str]
) -> dict[str, fc.Forbid | None]:
    """For each of them, the constraint that clingo will add by itself, or None if there is no `p`.

    `arities` are those in ASP, where the `plain` predicates have lost their value.
    """
    spelled = {name: (analysis.spelling.function(name), n) for name, n in arities.items()}
    owners = Counter(spelled.values())
    signed = {
        name: (text[1:], n)
        for name, (text, n) in spelled.items()
        if text[:1] == "-" and is_identifier(text[1:]) and owners[text, n] == 1
    }
    # A predicate whose original name is taken keeps the one that it has here.
    found: dict[str, fc.Forbid | None] = {
        name: None for name, p in signed.items() if not owners[p] and arities.get(p[0]) != p[1]
    }

    def is_general(atom: fc.Atom) -> bool:
        names = {arg for arg in atom.args if isinstance(arg, Var) and arg != WILDCARD}
        return len(names) == len(atom.args) and atom.value is (
            fc.TT if atom.name in plain else None
        )

    for statement in analysis.program.statements if signed else ():
        match statement:
            case fc.Forbid([fc.Atom() as a, fc.Atom() as b]) if a.args == b.args:
                for negative, positive in (a, b), (b, a):
                    p = signed.get(negative.name)
                    if p is None or p != spelled.get(positive.name) or owners[p] > 1:
                        continue
                    restored = positive.name == p[0] or arities.get(p[0]) != p[1]
                    if restored and is_general(a) and is_general(b):
                        found[negative.name] = statement
    return found
