"""An aggregate, a condition or a disjunction within its rule, and the helpers that it needs."""

from dataclasses import dataclass

from fclp.asp.build import Variables, holds
from fclp.terms import Row, Term, variables
from fclp.translate.asp_to_choice.clauses import ASKED, Conjunction, Helpers
from fclp.translate.asp_to_choice.ordering import binders, order

Case = tuple[Row, Conjunction]
"""Some terms, and the condition under which they belong to a set."""


@dataclass(frozen=True)
class Scope:
    """A construct within a rule."""

    helpers: Helpers
    fresh: Variables
    body: Conjunction
    """The rule's plain literals, in order."""
    keys: Row
    """The rule's variables that the construct's elements use."""
    stem: str
    details: tuple[str, ...] = ()
    """What may tell its helpers' names from those of another construct with that stem."""

    def context(self, *more: Term) -> Conjunction:
        return binders(self.body, variables(*self.keys, *more))

    def collect(self, role: str, cases: list[Case], about: str) -> str:
        """A helper over the keys and each case's terms."""
        rules = [
            ((*self.keys, *terms), self._safe(terms, condition, self.context()))
            for terms, condition in cases
        ]
        wish = f"some_{self.stem}" if role == "some" else f"{self.stem}_{role}"
        return self.helpers.define(wish, rules, about, self.details)

    def members(self, role: str, cases: list[Case], about: str, asked_as: str = "") -> str:
        """A set of the library, with each case's terms as a member under the keys.

        A case that does not bind the keys takes them from the requests for this set, or for the set
        `asked_as`. The rule's body would bind them too, but may be recursive or depend on a choice.
        """
        meaning = role, self.keys, tuple(cases), asked_as
        name, is_new = self.helpers.name(f"{self.stem}_{role}", meaning, self.details)
        if is_new:
            self.helpers.sets[name] = len(self.keys)
            if cases:
                self.helpers.explain(name, about)
            asked = (holds(ASKED + (asked_as or name), *self.keys),)
            for terms, condition in cases:
                head = holds(name, *self.keys, *terms)
                self.helpers.add(head, *self._safe(terms, condition, asked))
        return name

    def _safe(self, terms: Row, condition: Conjunction, context: Conjunction) -> Conjunction:
        alone = order(condition, self.fresh.copy())
        binds = not alone.stuck and alone.bound.issuperset(variables(*self.keys, *terms))
        return condition if binds else (*context, *condition)
