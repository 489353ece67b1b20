"""What the rules that have fired say about the attributes that have no value yet."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from itertools import islice
from random import Random

from fclp.solver.tables import Table
from fclp.terms import Row, Term


class Attribute:
    __slots__ = ("allowed", "args", "excluded", "offers", "table")

    def __init__(self, table: Table, args: Row) -> None:
        self.table = table
        self.args = args
        self.offers: dict[Term, int] = {}
        """The values of open rules, numbered as they came."""
        self.excluded = 0
        """How many of the first offers have been turned down."""
        self.allowed: dict[Term, None] | None = None
        """The values that every closed rule lists, once one has fired."""

    def admits(self, value: Term) -> bool:
        if self.allowed is not None:
            return value in self.allowed
        return self.offers.get(value, self.excluded) >= self.excluded

    def has_value(self) -> bool:
        return self.args in self.table.facts

    def is_pending(self) -> bool:
        """Whether there is a value to try."""
        if self.args in self.table.facts:
            return False
        return self.allowed is not None or len(self.offers) > self.excluded

    def candidates(self) -> list[Term]:
        return list(self.allowed or islice(self.offers, self.excluded, None))


class Choices:
    """The offers and restrictions on each attribute. `log` holds a call to undo each change."""

    def __init__(self) -> None:
        self.attributes: defaultdict[Table, dict[Row, Attribute]] = defaultdict(dict)
        self.agendas: defaultdict[int, list[Attribute]] = defaultdict(list)
        """For each rank, the attributes that became pending. Some have a value by now."""
        self.log: list[Callable[[], object]] = []

    def offerer(self, table: Table, rank: int) -> Callable[[Row, Term], None]:
        """The function that an open rule calls for an attribute without a value."""
        attributes, agenda, log = self.attributes[table], self.agendas[rank], self.log.append
        withdraw = agenda.pop

        def offer(args: Row, value: Term) -> None:
            attribute = attributes.get(args)
            if attribute is None:
                attribute = attributes[args] = Attribute(table, args)
            offers = attribute.offers
            if value not in offers:
                if len(offers) == attribute.excluded:
                    agenda.append(attribute)
                    log(withdraw)
                offers[value] = len(offers)
                log(offers.popitem)

        return offer

    def restrict(self, table: Table, rank: int, args: Row, values: Row) -> dict[Term, None]:
        """Apply a closed rule to an attribute without a value, and say what is still allowed."""
        attribute = self.attributes[table].get(args)
        if attribute is None:
            attribute = self.attributes[table][args] = Attribute(table, args)
        allowed = dict.fromkeys(filter(attribute.admits, values))
        if attribute.allowed is None:
            self.agendas[rank].append(attribute)
            self.log.append(self.agendas[rank].pop)
        elif len(allowed) == len(attribute.allowed):
            return allowed
        self.log.append(partial(setattr, attribute, "allowed", attribute.allowed))
        attribute.allowed = allowed
        return allowed

    def turn_down(self, attribute: Attribute) -> None:
        """Exclude all values offered so far."""
        self.log.append(partial(setattr, attribute, "excluded", attribute.excluded))
        attribute.excluded = len(attribute.offers)

    def draw(self, agenda: list[Attribute], position: int, rng: Random) -> None:
        """Swap a random entry, from the position onwards, into the position."""
        swap = partial(_swap, agenda, position, rng.randrange(position, len(agenda)))
        swap()
        self.log.append(swap)

    def undo(self, size: int) -> None:
        log = self.log
        while len(log) > size:
            log.pop()()


def _swap(agenda: list[Attribute], one: int, other: int) -> None:
    agenda[one], agenda[other] = agenda[other], agenda[one]
