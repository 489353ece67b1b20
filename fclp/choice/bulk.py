"""Rules without variables in bulk, as the statements that they stand for."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

from fclp.choice import syntax as fc
from fclp.util.memo import Memo


def premise(attributes: Mapping[int, fc.Attribute], literal: int) -> fc.Atom:
    name, args, valued = attributes[abs(literal)]
    return fc.Atom(name, args, fc.FF if literal < 0 else fc.TT if valued else None)


def conclusion(attributes: Mapping[int, fc.Attribute], head: int) -> fc.Conclusion:
    name, args, valued = attributes[abs(head)]
    return fc.Conclusion(name, args, (fc.TT, fc.FF) if head < 0 else (fc.TT,) if valued else ())


def expanded(statements: Iterable[fc.Statement]) -> Iterator[fc.Statement]:
    """The statements, with a rule or a `#forbid` for each entry of a `Bulk`.

    >>> attributes = {1: ("p", (), True), 2: ("q", (7,), False)}
    >>> show(expanded([fc.Bulk(attributes, [-1, 2, 0], [0, 1, 2], [-1, 1, 2])]))
    p is { tt, ff }.
    q 7 :- p is ff.
    #forbid p is tt, q 7.
    """
    for statement in statements:
        if isinstance(statement, fc.Bulk):
            yield from _clauses(statement)
        else:
            yield statement


def _clauses(bulk: fc.Bulk) -> Iterator[fc.Statement]:
    premises = Memo[int, fc.Atom](lambda literal: premise(bulk.attributes, literal))
    conclusions = Memo[int, fc.Conclusion](lambda head: conclusion(bulk.attributes, head))
    parts = map(premises.__getitem__, bulk.literals)
    for head, size in zip(bulk.heads, bulk.sizes, strict=True):
        body = tuple(islice(parts, size))
        yield fc.Rule(conclusions[head], body) if head else fc.Forbid(body or fc.ALWAYS)
