"""Rules and statements over literals, each as statements of clingo 5."""

from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import replace
from itertools import chain, count, product

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.errors import InputError, Span
from fclp.formats.gringo3 import syntax as old
from fclp.formats.gringo3.aggregates import Aggregates, Options, is_natural, keyed
from fclp.formats.gringo3.externals import FREE
from fclp.formats.gringo3.pools import Conditions, Scope
from fclp.formats.scanning.expressions import negative
from fclp.notes import note
from fclp.terms import Op
from fclp.util.graphs import component_numbers

_UNEVEN = ("avg", "even", "odd")


def _derived(rule: old.Rule) -> dict[walk.Predicate, None]:
    items = rule.head.items if isinstance(rule.head, old.Count) else rule.head
    return walk.predicates([item.literal for item in items], positive=True)


def _supports(part: old.Part) -> Iterator[tuple[walk.Predicate, str | None]]:
    """The predicates that can support a head through a part, and what forbids a loop there."""
    if not isinstance(part, old.Count):
        literal = part.literal if isinstance(part, old.Item) else part
        yield from ((p, None) for p in walk.predicates(literal, positive=True))
    elif part.function in _UNEVEN and not (part.negated and part.function == "avg"):
        literals = [item.literal for item in part.items]
        yield from ((p, f"#{part.function}") for p in walk.predicates(literals))
    elif not part.negated:
        for item in part.items:
            flips = part.function == "sum" and not is_natural(item.weight)
            yield from ((p, None) for p in walk.predicates(item.literal, positive=not flips))


class Rules:
    """`domains` are the `#domain` declarations so far."""

    def __init__(self, statements: Sequence[old.Statement]) -> None:
        self.domains: list[asp.Literal] = []
        graph: dict[walk.Predicate, list[walk.Predicate]] = {}
        for rule in statements:
            for head in _derived(rule) if isinstance(rule, old.Rule) else ():
                assert isinstance(rule, old.Rule)
                graph.setdefault(head, []).extend(p for b in rule.body for p, _ in _supports(b))
        self._component = component_numbers(graph)
        self._tags = count(1)

    def rule(self, rule: old.Rule, span: Span) -> Iterator[asp.Rule]:
        scope = self._scope(rule)
        _note_long_pools(rule, span)
        cyclic = self._cyclic(rule, span)
        for head, shared in self._heads(scope, rule.head):
            domains = self._domains((head, rule.body))
            outer = {*walk.named([_global(part) for part in (*rule.body, *shared, *domains)])}
            if isinstance(head, old.Count):
                outer.update(walk.named(head.guards))
            aggregates = Aggregates(scope, outer, cyclic)
            parts = [self._part(scope, aggregates, part) for part in rule.body]
            heads = aggregates.head(head) if isinstance(head, old.Count) else [(head, ())]
            for (modern, more), bodies in product(heads, product(*parts)):
                yield asp.Rule(modern, (*chain(*bodies), *shared, *domains, *more), span=span)

    def items(self, listing: old.Listing) -> list[old.Item]:
        """The items without pools, and with the domains of their variables."""
        return self._items(self._scope(listing), listing)

    def listing(self, listing: old.Listing, span: Span) -> Iterator[asp.Statement]:
        scope = self._scope(listing)
        _note_long_pools(listing, span)
        items = self._items(scope, listing)
        if listing.directive in ("minimize", "maximize"):
            for item, key in keyed(scope, items, listing.is_set, set(), self._tags):
                weight = item.weight
                if listing.directive == "maximize":
                    weight = -weight if isinstance(weight, int) else negative(weight)
                body = (item.literal, *item.condition)
                yield asp.Weak(weight, item.priority, key, body, span=span)
            return
        for item in items:
            if not isinstance(literal := item.literal, asp.Literal):
                raise InputError("syntax error: #compute lists atoms, not comparisons", span)
            if listing.directive == "external":
                yield asp.External(literal.atom, item.condition, FREE, span=span)
            else:
                opposite = replace(literal, negations=1 - literal.negations)
                yield asp.Rule(asp.FALSUM, (opposite, *item.condition), span=span)

    def _items(self, scope: Scope, listing: old.Listing) -> list[old.Item]:
        as_set = listing.is_set or listing.directive not in ("minimize", "maximize")
        items = scope.items(listing.items, as_set)
        return [replace(item, condition=item.condition + self._domains(item)) for item in items]

    def _scope(self, statement: old.Statement) -> Scope:
        return Scope(walk.named((statement, self.domains)))

    def _domains(self, node: object) -> Conditions:
        used = walk.named(node) if self.domains else {}
        return tuple(d for d in self.domains if any(arg in used for arg in d.atom.args))

    def _cyclic(self, rule: old.Rule, span: Span) -> Set[walk.Predicate]:
        own = {self._component[head] for head in _derived(rule) if head in self._component}
        cyclic = set()
        for predicate, obstacle in chain(*map(_supports, rule.body)):
            if self._component.get(predicate) in own:
                if obstacle:
                    raise InputError(
                        f"recursion through {obstacle} has no exact form in clingo 5",
                        span,
                        f"{predicate[0]}/{predicate[1]} depends on the head of this rule",
                    )
                cyclic.add(predicate)
        return cyclic

    def _heads(
        self, scope: Scope, head: tuple[old.Item, ...] | old.Count
    ) -> Iterator[tuple[asp.Head | old.Count, Conditions]]:
        """A pool in a head makes several rules."""
        match head:
            case old.Count():
                yield from _bounded(scope, head)
            case ():
                yield asp.FALSUM, ()
            case (old.Item(asp.Literal() as literal, ()),):
                choices = list(scope.unpool(literal, as_set=True))
                if len(choices) > 1 and not any(walk.named(choice) for choice in choices):
                    yield asp.Literal(Op(";", tuple(choice.atom for choice, _ in choices))), ()
                else:
                    yield from choices
            case _:
                for chosen in product(*(_conditionals(scope, item) for item in head)):
                    elements, shared = zip(*chosen, strict=True)
                    yield asp.Disjunction(elements), tuple(chain(*shared))

    def _part(self, scope: Scope, aggregates: Aggregates, part: old.Part) -> Options:
        if isinstance(part, old.Count):
            bounded = list(_bounded(scope, part))
            shared = dict.fromkeys(chain(*(equations for _, equations in bounded)))
            options = product(*(aggregates.body(node) for node, _ in bounded))
            return [(*chain(*option), *shared) for option in options]
        if isinstance(part, old.Item):
            elements, equations = zip(*_conditionals(scope, part), strict=True)
            return [(*dict.fromkeys(chain(*equations)), *elements)]
        return [scope.conjunction([part])]


def _note_long_pools(statement: old.Statement, span: Span) -> None:
    for part in walk.parts(statement):
        kind = getattr(part, "function", None) or getattr(part, "directive", None)
        if kind in ("sum", *_UNEVEN, "minimize", "maximize") and not part.is_set:
            pools = walk.operations([replace(item, condition=()) for item in part.items], ";")
            if any(len(pool.args) > 2 for pool in pools):
                message = "each choice from this pool counts once: gringo 3.0.3 repeats later ones"
                note(message, span)


def _global(part: old.Part) -> object:
    return (
        part.guards if isinstance(part, old.Count) else () if isinstance(part, old.Item) else part
    )


def _bounded(scope: Scope, node: old.Count) -> Iterator[tuple[old.Count, Conditions]]:
    for guards, shared in scope.unpool(node.guards):
        guards, equations = scope.name_intervals(guards)
        yield replace(node, guards=guards), shared + equations


def _conditionals(scope: Scope, item: old.Item) -> Iterable[tuple[asp.Conditional, Conditions]]:
    """An interval in the literal belongs to the whole rule."""
    condition = scope.conjunction(item.condition)
    for literal, shared in scope.unpool(item.literal):
        literal, equations = scope.name_intervals(literal)
        yield asp.Conditional(literal, condition), shared + equations
