"""A body with aggregates and conditional literals, as alternatives of plain ones."""

from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass
from itertools import chain, product

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables, compare
from fclp.asp.dependencies import Dependencies
from fclp.asp.walk import is_pattern
from fclp.errors import Unliftable
from fclp.terms import WILDCARD, Fn, Op, Term, Var, variables
from fclp.translate.asp_to_choice import aggregates, expansion
from fclp.translate.asp_to_choice.aggregates import Members
from fclp.translate.asp_to_choice.clauses import Clause, Conjunction, Helpers, Kind, Plain, stem
from fclp.translate.asp_to_choice.conditionals import conditional
from fclp.translate.asp_to_choice.constants import CONSTANT
from fclp.translate.asp_to_choice.ordering import Ordered, order
from fclp.translate.asp_to_choice.scope import Scope

Construct = Members | asp.Conditional


def guards(
    written: tuple[asp.Guard, ...], fresh: Variables
) -> Iterator[tuple[tuple[asp.Guard, ...], Conjunction]]:
    """The guards without pools, and what the rule must bind first: an undefined one drops it."""
    for row, bindings in expansion.rows(tuple(guard.term for guard in written), fresh):
        made: list[asp.Guard] = []
        extra: list[Plain] = list(bindings)
        for guard, term in zip(written, row, strict=True):
            if not _is_defined(term):
                extra.append(compare(variable := fresh.fresh("Bound"), "=", term))
                term = variable
            made.append(asp.Guard(guard.operator, term))
        yield tuple(made), tuple(extra)


def _is_defined(term: Term) -> bool:
    if not isinstance(term, Op) or term.name == CONSTANT:
        return not isinstance(term, Fn) or is_pattern(term)
    stack: list[Term] = [term]
    while stack:
        match stack.pop():
            case Op("+" | "-" | "*", args):
                stack += args
            case int():
                pass
            case Op(name, (_, int())) if name == CONSTANT:
                pass
            case _:
                return False
    return True


@dataclass(frozen=True)
class Bodies:
    """For one statement."""

    helpers: Helpers
    dependencies: Dependencies
    fresh: Variables
    outer: Set[Var]
    """The global variables."""
    loops: Set[int]
    """The positive cycles that the head lies on."""
    heads: tuple[walk.Predicate, ...] = ()
    """What the statement defines, for the names of helpers."""

    def of(self, body: Iterable[asp.BodyLiteral]) -> list[Conjunction]:
        return [done for plain, rest in self._split(body) for done in self._resolve(plain, rest)]

    def forbid(self, body: Iterable[asp.BodyLiteral], bounds: bool = False) -> Iterator[Clause]:
        """A constraint. "Two or more" becomes an attribute, which cannot have two values.

        With `bounds`, it ends with the negated bounds of a head, and each gets its own constraint.
        """
        for plain, rest in self._split(body):
            last = rest[-1] if rest else None
            ways = [last] if isinstance(last, Members) else []
            if isinstance(last, Members) and last.negations == 1:
                parts = aggregates.failures(last)
                if bounds or len(parts) < 2 or any(map(aggregates.is_two_or_more, parts)):
                    ways = parts
            ordered = order(plain, self.fresh)
            is_unique = (
                len(rest) == 1
                and any(map(aggregates.is_two_or_more, ways))
                and ordered.bound >= {*self._needs(rest[0])}
            )
            found = [] if isinstance(last, Members) else list(self._resolve(plain, rest))
            for way in ways:
                if is_unique and aggregates.is_two_or_more(way):
                    yield from self._unique(way, self.scope(way, ordered), plain)
                elif is_unique and aggregates.is_none(way):
                    found.append((*plain, aggregates.none(way, self.scope(way, ordered))))
                else:
                    # A guard that binds nothing here must not turn into an assignment.
                    tested = way if way is last or way.guards[0].operator != "=" else last
                    found += self._resolve(plain, [*rest[:-1], tested or way])
            yield from (Clause(Kind.FORBID, "", (), conjunction) for conjunction in found)

    def _unique(self, aggregate: Members, scope: Scope, plain: Conjunction) -> Iterator[Clause]:
        name, _ = self.helpers.name(f"only_{scope.stem}", object(), scope.details)
        for row, condition in aggregates.simplified(aggregate.cases, set(variables(*scope.keys))):
            yield Clause(Kind.REQUIRE, name, scope.keys, (*plain, *condition), row)

    def scope(self, part: object, ordered: Ordered) -> Scope:
        inside = _inside(part)
        keys = tuple(variable for variable in walk.named(inside) if variable in self.outer)
        names = [name for name, _ in walk.predicates(inside)]
        chosen = [n for n, k in walk.predicates(inside) if (n, k) in self.dependencies.uncertain]
        wish = stem((chosen or names or ["tuple"])[0])
        details = [f"over_{stem(name)}" for name in names if stem(name) != wish]
        details += (f"for_{stem(name)}" for name, _ in self.heads if stem(name) != wish)
        details += ["_".join(["per", *(key.name.lower() for key in keys)])] if keys else []
        return Scope(self.helpers, self.fresh, ordered.body, keys, wish, tuple(details))

    def _split(
        self, body: Iterable[asp.BodyLiteral]
    ) -> Iterator[tuple[Conjunction, list[Construct]]]:
        ways = [list(self._ways(part)) for part in body]
        for way in product(*ways):
            yield tuple(chain.from_iterable(p for p, _ in way)), [c for _, c in way if c]

    def _ways(self, part: asp.BodyLiteral) -> Iterator[tuple[Conjunction, Construct | None]]:
        if isinstance(part, asp.Conditional):
            yield (), part
        elif isinstance(part, asp.Braces | asp.Aggregate):
            function = "count" if isinstance(part, asp.Braces) else part.function
            cases = tuple(aggregates.members(part, self.fresh))
            for made, extra in guards(part.guards, self.fresh):
                yield extra, Members(function, cases, made, part.negations)
        else:
            yield from ((way, None) for way in expansion.alternatives(part, self.fresh))

    def _needs(self, part: Construct) -> list[Var]:
        inner = [variable for variable in walk.named(_inside(part)) if variable in self.outer]
        bounds = walk.terms(part.guards) if isinstance(part, Members) else ()
        return [*inner, *variables(*bounds)]

    def _resolve(self, plain: Conjunction, rest: list[Construct]) -> Iterator[Conjunction]:
        stack = [(plain, rest)]
        while stack:
            plain, rest = stack.pop()
            if not rest:
                yield plain
                continue
            ordered = order(plain, self.fresh)
            # Assignments first, since they bind, and so that alternatives multiply late.
            for part in rest:
                if (ways := self._assignment(part, ordered)) is not None:
                    break
            else:
                part = rest[0]
                if unsafe := [v for v in self._needs(part) if v not in ordered.bound]:
                    raise Unliftable(f"{unsafe[0].name} is unsafe")
                ways = self._test(part, ordered)
            others = [other for other in rest if other is not part]
            stack += (((*plain, *way), others) for way in reversed(ways))

    def _is_recursive(self, node: object) -> bool:
        return not self.loops.isdisjoint(self.dependencies.loops(walk.predicates(node, True)))

    def _assignment(self, part: Construct, ordered: Ordered) -> list[Conjunction] | None:
        if not isinstance(part, Members) or part.negations:
            return None
        bound, scope = ordered.bound, self.scope(part, ordered)
        binding = [g for g in part.guards if not bound.issuperset(variables(g.term))]
        if not (any(g.operator == "=" for g in binding) and bound.issuperset(scope.keys)):
            return None
        if self._is_recursive(_inside(part)):
            raise Unliftable("this rule is recursive through the value of an aggregate")
        guard = next(g for g in binding if g.operator == "=")
        result = guard.term
        if not isinstance(result, Var) or result == WILDCARD:
            result = self.fresh.fresh("N")
        others = (g for g in part.guards if g is not guard or g.term != result)
        tests = (asp.Comparison(result, (other,)) for other in others)
        return [(aggregates.value(part, scope, result), *tests)]

    def _test(self, part: Construct, ordered: Ordered) -> list[Conjunction]:
        scope = self.scope(part, ordered)
        if isinstance(part, asp.Conditional):
            recursive = self._is_recursive(part.literal)
            if recursive and self._is_recursive(part.condition):
                raise Unliftable("this rule is recursive through both sides of a condition")
            return [conditional(part, scope, self.outer, recursive)]
        recursive = not part.negations and self._is_recursive(_inside(part))
        if recursive and any(guard.operator == "!=" for guard in part.guards):
            raise Unliftable("this rule is recursive through an aggregate that is not monotone")
        return aggregates.test(part, scope, recursive)


def _inside(part: object) -> object:
    if not isinstance(part, Members):
        return part
    return [asp.Element(row, condition) for row, condition in part.cases]
