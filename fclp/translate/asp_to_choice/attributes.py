"""A choice of exactly one atom, as an attribute."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import holds
from fclp.asp.walk import Predicate, predicate
from fclp.terms import WILDCARD, Op, Row, Term, Var, is_ground, variables
from fclp.translate.asp_to_choice.clauses import Clause, Conjunction, Item, Kind
from fclp.translate.asp_to_choice.draft import Draft
from fclp.translate.asp_to_choice.exactly_one import Owner, Proofs, without


def find_attributes(draft: Draft) -> None:
    """Find the predicates that "exactly one" makes a function, and the rules that do so.

    >>> program = asp_program("1 { p(1..3,X) } 1 :- q(X).  p(2,X) :- q(X), r(X).")
    >>> find_attributes(draft := Draft(list(program.statements), None))
    >>> draft.positions
    {('p', 2): 0}
    """
    offered: dict[Predicate, dict[int, list[Owner]]] = defaultdict(lambda: defaultdict(list))
    for owner in dict.fromkeys(o for statement in draft.statements for o in Owner.of(statement)):
        offered[owner.predicate][owner.position].append(owner)
    if not offered:
        return
    proofs = Proofs(draft.statements)
    for key, by_position in offered.items():
        # Only relations and truth values keep their classical negation on the way back.
        complement = key[0][1:] if key[0][0] == "-" else f"-{key[0]}", key[1]
        is_signed = complement in proofs.definitions
        for position in sorted(by_position, reverse=True):
            owners, apart = proofs.owners(by_position[position])
            rules = [owner.rule for owner in owners]
            others = [node for node in proofs.definitions[key] if node not in rules]
            if not owners or (is_signed and (others or position < key[1] - 1)):
                continue
            if (covered := proofs.cover(owners, others)) is not None:
                draft.positions[key] = position
                draft.owners.update(dict.fromkeys(rules, position))
                draft.relied_on |= apart | covered
                break


def functional(
    position: int, candidates: list[tuple[asp.Literal, Conjunction]], ways: list[Conjunction]
) -> Iterator[Clause]:
    """The clauses of a rule that picks the argument at this position."""
    name, row = candidates[0][0].atom.name, candidates[0][0].atom.args
    key = without(row, position)
    values = tuple(literal.atom.args[position] for literal, _ in candidates)
    cases = [(value, condition) for value, (_, condition) in zip(values, candidates, strict=True)]
    for way in ways:
        if all(not condition for _, condition in cases) and all(map(is_ground, values)):
            yield Clause(Kind.REQUIRE, name, key, way, values)
            continue
        for value, condition in cases:
            yield Clause(Kind.OFFER, name, key, (*way, *condition), (value,))
        if not any(_is_never_empty(key, *case) for case in cases):
            missing = holds(name, *key[:position], WILDCARD, *key[position:], negations=1)
            yield Clause(Kind.FORBID, "", (), (*way, missing))


def _is_never_empty(key: Row, value: Term, condition: Conjunction) -> bool:
    match condition:
        case (asp.Comparison(Var() as left, (asp.Guard("=", Op("..", (int(a), int(b)))),)),):
            return left == value and a <= b and left not in variables(*key)
    return not condition and is_ground(value)


def give_values(draft: Draft) -> None:
    """Put the value of each attribute last. Other rules for it require or offer a value.

    >>> after(give_values, "1 { p(1..3,X) } 1 :- q(X).  p(2,X) :- q(X), r(X).  s :- p(1,a).")
    { p(X,I) } :- q(X), I = 1..3.
    p(X,2) :- q(X), r(X).
    s :- p(a,1).
    """
    # A rule whose body is `#false` leaves no clause, and then nothing has a value.
    valued = {item.predicate for item in draft.main if isinstance(item, Clause) and item.values}
    draft.positions = {key: at for key, at in draft.positions.items() if key in valued}
    if draft.positions:
        draft.main = [_valued(item, draft.positions) for item in draft.main]
        draft.helpers.items = [_valued(item, draft.positions) for item in draft.helpers.items]
        natural = draft.helpers.natural
        natural[:] = [(_clause(clause, draft.positions), cause) for clause, cause in natural]


def _valued(item: Item, positions: Mapping[Predicate, int]) -> Item:
    if isinstance(item, asp.Facts) and (key := (item.name, len(item.rows[0]))) in positions:
        return replace(item, rows=tuple([_value_last(row, positions[key]) for row in item.rows]))
    return _clause(item, positions) if isinstance(item, Clause) else item


def _clause(clause: Clause, positions: Mapping[Predicate, int]) -> Clause:
    if not positions.keys().isdisjoint(walk.predicates(clause.body)):
        body = tuple(
            holds(p.atom.name, *_value_last(p.atom.args, positions[key]), negations=p.negations)
            if isinstance(p, asp.Literal) and (key := predicate(p.atom)) in positions
            else p
            for p in clause.body
        )
        clause = replace(clause, body=body)
    if clause.values or (position := positions.get(clause.predicate)) is None:
        return clause
    kind = Kind.OFFER if clause.kind is Kind.CHOOSE else Kind.REQUIRE
    args, value = without(clause.args, position), clause.args[position]
    return replace(clause, kind=kind, args=args, values=(value,))


def _value_last(row: Row, position: int) -> Row:
    return (*without(row, position), row[position])
