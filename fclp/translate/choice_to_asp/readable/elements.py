"""Give each aggregate its elements again, from the rules of the relation that it reads."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import compare
from fclp.asp.walk import Predicate, is_pattern, predicate
from fclp.terms import WILDCARD, Compound, Fn, Row, Term, Var, is_ground, substitute, variables
from fclp.translate.choice_to_asp.readable import inlining, queries
from fclp.translate.choice_to_asp.readable.draft import Draft
from fclp.translate.choice_to_asp.readable.queries import Condition


class _Case(NamedTuple):
    keys: Row
    terms: Row
    condition: Condition


def inline_members(draft: Draft) -> None:
    """A relation stays when one of its rules has more than plain literals in its body."""
    members = {name: found for name in draft.sets if (found := _Members.of(draft, name))}
    for position in sorted({n for name in members for n in draft.readers[name]}):
        if isinstance(clause := draft.statements.get(position), asp.Clause):
            taken = set(walk.named(clause))
            body = tuple(_inlined(part, members, taken) for part in clause.body)
            draft.put(position, replace(clause, body=body))
            for old, new in zip(clause.body, body, strict=True):
                read = [draft.sets[name] for name in walk.predicates(old) if name in members]
                if isinstance(new, asp.Aggregate) and read and read[0].whole:
                    draft.whole.update(new.elements)
    draft.drop_unread(*draft.sets)
    draft.drop_unread(*(found.given for found in draft.sets.values() if found.given))


class _Members:
    """The cases of a relation. Those of a ground program are found by their keys."""

    def __init__(self, cases: list[_Case], size: int) -> None:
        self.size = size
        self._by_keys: dict[Row | None, list[_Case]] = {}
        for case in cases:
            fixed = size and all(isinstance(key, int) for key in case.keys)
            self._by_keys.setdefault(case.keys if fixed else None, []).append(case)

    @staticmethod
    def of(draft: Draft, name: Predicate) -> "_Members | None":
        size, given, _ = draft.sets[name]
        cases = []
        for position in sorted(draft.writers[name]):
            match draft.statements[position]:
                case asp.Rule(asp.Literal(atom), body) if queries.is_condition(body):
                    asked = given and asp.Literal(Fn(given[0], atom.args[:size]))
                    condition = tuple(part for part in body if part != asked)
                    cases.append(_Case(atom.args[:size], atom.args[size:], condition))
                case asp.Facts(_, rows):
                    cases += (_Case(row[:size], row[size:], ()) for row in rows)
                case _:
                    return None
        return _Members(cases, size)

    def elements(self, keys: Row, taken: set[Var]) -> Iterator[asp.Element]:
        cases = self._by_keys.get(None, [])
        if all(isinstance(key, int) for key in keys):
            cases = cases + self._by_keys.get(keys, [])
        elif self._by_keys.keys() != {None}:
            cases = [case for group in self._by_keys.values() for case in group]
        for own, terms, condition in cases:
            if all(map(is_ground, (*own, *terms))) and own == keys and not queries.free(*condition):
                yield asp.Element(terms, condition)
                continue
            params = own if queries.are_distinct(*own) else ()
            # Listing the terms lets `apart` rename their variables too.
            body = (*condition, asp.Literal(Fn("", (*own, *terms))))
            binding = inlining.apart(params, body, asp.Literal(Fn("", keys[: len(params)])), taken)
            pairs = () if params else zip(own, keys, strict=True)
            same = [compare(substitute(mine, binding), "=", key) for mine, key in pairs]
            renamed = (walk.substituted(part, binding) for part in condition)
            yield asp.Element(tuple(substitute(t, binding) for t in terms), (*same, *renamed))


def _read(literal: object, members: dict[Predicate, _Members]) -> Compound | None:
    is_atom = isinstance(literal, asp.Literal) and predicate(literal.atom) in members
    return literal.atom if is_atom and isinstance(literal, asp.Literal) else None


def _inlined(
    part: asp.BodyLiteral, members: dict[Predicate, _Members], taken: set[Var]
) -> asp.BodyLiteral:
    def elements(atom: Compound, own: Row) -> list[asp.Element]:
        found = members[predicate(atom)]
        return list(found.elements(atom.args[: found.size], taken - set(own)))

    match part:
        case asp.Aggregate(_, [asp.Element(own, [literal])]) if atom := _read(literal, members):
            return _tidied(replace(part, elements=tuple(elements(atom, own))))
        case asp.Conditional(literal, [case]) if (atom := _read(case, members)) and (
            among := _read(literal, members)
        ):
            own = atom.args[-1:]
            return _conditional(part, elements(atom, own), elements(among, own))
    return part


def _tidied(aggregate: asp.Aggregate) -> asp.Aggregate:
    """Take apart a tuple that ends every element, and drop a `+` that says nothing."""
    elements, function = aggregate.elements, aggregate.function
    lasts: list[Term] = [element.terms[-1] for element in elements]
    tuples = [term.args for term in lasts if isinstance(term, Fn) and not term.name]
    if function not in ("min", "max") and len(tuples) == len(elements):
        pairs = zip(elements, tuples, strict=True)
        elements = tuple(replace(e, terms=(*e.terms[:-1], *row)) for e, row in pairs)
    if function == "sum+" and all(type(e.terms[0]) is int and e.terms[0] >= 0 for e in elements):
        function = "sum"
    return replace(aggregate, function=function, elements=elements)


def _conditional(
    part: asp.Conditional, cases: list[asp.Element], met: list[asp.Element]
) -> asp.Conditional:
    """`L : C` again, when the cases are C and those that are met are C and L."""
    match cases, met:
        case [asp.Element(terms, condition)], [asp.Element(same, [*rest, literal])]:
            tuple_ = terms[0].args if isinstance(terms[0], Fn) else terms
            is_case = (
                terms == same and set(rest) == set(condition) and queries.are_distinct(*tuple_)
            )
            keys = queries.free(*part.condition)
            known = queries.free(literal) <= keys | queries.named(*terms)
            used = list(queries.terms(literal))
            if is_case and known and is_pattern(*used) and WILDCARD not in variables(*used):
                return asp.Conditional(literal, condition)
    return part
