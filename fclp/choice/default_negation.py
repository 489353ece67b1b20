"""Find the truth attributes that are ASP atoms in disguise.

    r is? ff :- q.     p :- q, r is ff.      is      p :- q, not r.

`r is ff` says that `r` is not `tt` and that a rule has asked for its value. Where the earlier
premises imply the second half, the first is all that is left, and the defaults can go.
"""

from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import groupby

from fclp.choice import symbols
from fclp.choice import syntax as fc
from fclp.choice.core import Signature
from fclp.choice.implication import Context, Defaults
from fclp.choice.syntax import FF, TT


def plain_atoms(program: fc.Program, signatures: Mapping[str, Signature]) -> set[str]:
    """The predicates that can be written without their value. What is shown must be explicit.

    >>> default = fc.Rule(fc.Conclusion("r", (), (FF,), open=True))
    >>> program = fc.Program((default, fc.Forbid((fc.Atom("r", (), FF),))))
    >>> plain_atoms(program, {"r": Signature(0, True)})
    {'r'}
    """
    plain = {name for name, signature in signatures.items() if signature.valued}
    defaults = Defaults()
    for statement in program.statements:
        match statement:
            case fc.Rule(head) if head.name in plain:
                values = set(head.values)
                if values == {TT, FF} or (head.open and values == {FF}):
                    defaults.add(statement)
                elif head.open or values != {TT}:
                    plain.remove(head.name)
            case fc.Facts(name, rows) if name in plain and any(r[-1] is not TT for r in rows):
                plain.remove(name)
            case fc.Select(_, name, arity) if name in plain and arity != signatures[name].arity:
                plain.remove(name)
    for statement in program.statements:
        if isinstance(statement, fc.Clause):
            context = None
            for position, premise in enumerate(statement.premises):
                if not isinstance(premise, fc.Atom) or premise.name not in plain:
                    continue
                if premise.value is TT or (premise.value is FF and defaults.always(premise)):
                    continue
                context = context or Context(statement.premises)
                if premise.value is not FF or not defaults.cover(premise, context.up_to(position)):
                    plain.remove(premise.name)
    return plain


def negations(statements: Iterable[fc.Statement]) -> set[str]:
    """The predicates whose value `ff` is a negation, whether or not that value is shown."""
    program = fc.Program(tuple(s for s in statements if not isinstance(s, fc.Select)))
    return plain_atoms(program, symbols.signatures(program))


def without_defaults(
    program: fc.Program, plain: Set[str], implied: Set[fc.Forbid | None]
) -> Iterator[fc.Statement]:
    """Drop the defaults of plain atoms and the `implied` constraints, with their comments."""

    def stays(statement: fc.Statement) -> bool:
        if isinstance(statement, fc.Forbid):
            return not implied or statement not in implied
        head = statement.conclusion if isinstance(statement, fc.Rule) else None
        return head is None or head.name not in plain or TT in head.values

    for _, group in groupby(program.statements, lambda s: isinstance(s, fc.Blank)):
        paragraph = list(group)
        rest = list(filter(stays, paragraph))
        if len(rest) == len(paragraph) or not all(isinstance(s, fc.Comment) for s in rest):
            yield from rest
