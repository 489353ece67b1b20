"""A program on its way from ASP to finite choice, as the passes hand it to each other."""

from dataclasses import dataclass, field

from fclp.asp import syntax as asp
from fclp.asp.walk import Predicate
from fclp.translate.asp_to_choice.clauses import Helpers, Item
from fclp.translate.asp_to_choice.constants import Constants


@dataclass
class Draft:
    statements: list[asp.Statement]
    """The user's statements. The first pass resolves their constants."""
    constants: Constants
    predicates: dict[Predicate, None] = field(default_factory=dict)
    """Every predicate that the user's statements mention."""
    main: list[Item] = field(default_factory=list)
    """The user's statements as plain clauses, in their order."""
    helpers: Helpers = field(default_factory=Helpers)
    copies: list[Item] = field(default_factory=list)
    """The helpers that exist only to be negated."""
    positions: dict[Predicate, int] = field(default_factory=dict)
    """For each predicate that "exactly one" makes an attribute, which argument is the value."""
    owners: dict[asp.Statement, int] = field(default_factory=dict)
    """The same for the rules that pick those values."""
    relied_on: set[Predicate] = field(default_factory=set)
    """The predicates and constants that a proof or a grounding has taken to be final."""
    functional: set[Predicate] = field(default_factory=set)
    """The predicates whose last argument becomes the value of an attribute."""
    two_valued: set[Predicate] = field(default_factory=set)
    """The predicates that become attributes with the values `tt` and `ff`."""

    @property
    def items(self) -> list[Item]:
        return [*self.main, *self.helpers.items, *self.copies]
