"""What choices and disjunctions share."""

from collections.abc import Sequence
from dataclasses import replace

from fclp.asp import syntax as asp
from fclp.asp.build import Variables, compare
from fclp.asp.walk import is_pattern
from fclp.terms import WILDCARD
from fclp.translate.asp_to_choice import expansion
from fclp.translate.asp_to_choice.clauses import Clause, Conjunction, Kind


def conclude(kind: Kind, literal: asp.Literal, body: Conjunction) -> Clause:
    return Clause(kind, literal.atom.name, literal.atom.args, body)


def head_atoms(
    elements: Sequence[asp.Conditional | asp.Element], fresh: Variables
) -> list[tuple[asp.Literal, Conjunction]]:
    """The atoms that the elements of a head can make true, each with its condition."""
    found = []
    for element in elements:
        if isinstance(literal := element.literal, asp.Literal) and not literal.negations:
            terms = element.terms if isinstance(element, asp.Element) else ()
            if not is_pattern(*terms):
                defined = tuple(compare(WILDCARD, "=", term) for term in terms)
                element = replace(element, condition=(*element.condition, *defined))
            conditions = expansion.conjunctions(element.condition, fresh)
            for atom, bindings in expansion.atoms(literal.atom, fresh):
                found += [(atom, (*condition, *bindings)) for condition in conditions]
    return found
