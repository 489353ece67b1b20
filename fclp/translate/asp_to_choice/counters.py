"""The helper rules that count and compare. They walk their members in ASP's order of terms.

A walk in a fixed order derives each result one way, so no helper multiplies the solutions.
"""

from dataclasses import dataclass

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables, compare, holds
from fclp.terms import INFIMUM, SUPREMUM, WILDCARD, Fn, Op, Row, Term, Var, variables
from fclp.translate.asp_to_choice.clauses import Conjunction, Helpers, negate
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

    def context(self, *more: Term) -> Conjunction:
        return binders(self.body, variables(*self.keys, *more))

    def with_keys(self, *terms: Term) -> Row:
        return tuple(dict.fromkeys((*self.keys, *variables(*terms))))

    def own(self, stems: str, *more: Term) -> list[Var]:
        """A variable for each letter, for a helper's rule that has only the keys and a context."""
        taken = Variables([*variables(*self.keys, *more), *walk.named(self.context(*more))])
        return taken.peek(*stems)

    def collect(self, role: str, cases: list[Case], about: str, ends: tuple[Row, ...] = ()) -> str:
        """A helper over the keys and each case's terms. The ends belong to it in any case."""
        rules = []
        for terms, condition in cases:
            alone = order(condition, self.fresh.copy())
            if alone.stuck or not alone.bound.issuperset(variables(*self.keys, *terms)):
                condition = (*self.context(), *condition)
            rules.append(((*self.keys, *terms), condition))
        rules += (((*self.keys, *end), self.context()) for end in ends)
        wish = f"some_{self.stem}" if role == "some" else f"{self.stem}_{role}"
        return self.helpers.define(wish, rules, about)


def partial_sums(scope: Scope, members: str, weighted: bool, cap: asp.Guard | None) -> str:
    """`reach K T S`: some members, of which T is the greatest, add up to S. It only ever grows.

    A sum is extended only while the cap holds of it. The cap's variables join the keys.
    """
    helpers, keys = scope.helpers, scope.with_keys(*([cap.term] if cap else ()))
    context = scope.context(*keys) if keys != scope.keys else ()
    name, is_new = helpers.name(f"{scope.stem}_reach", (members, cap, context, keys))
    if is_new:
        t, u, s, w = scope.own("TUSW", *keys)
        weight: Row = (w,) if weighted else ()
        gain = w if weighted else 1
        helpers.explain(name, f"some of these, in order up to {t.name}, add up to {s.name}.")
        helpers.add(holds(name, *keys, t, gain), *context, holds(members, *scope.keys, t, *weight))
        helpers.add(
            holds(name, *keys, u, Op("+", (s, gain))),
            holds(name, *keys, t, s),
            *([asp.Comparison(s, (cap,))] if cap else ()),
            holds(members, *scope.keys, u, *weight),
            compare(t, "<", u),
        )
    return name


def _steps(scope: Scope, members: str, rest: Row, first: Term, second: Term) -> Conjunction:
    """That the second member comes right after the first."""
    keys, (t, u, v) = scope.keys, scope.own("TUV")
    a, b, c = (holds(members, *keys, x, *rest) for x in (t, v, u))
    between = (a, b, compare(t, "<", v), c, compare(v, "<", u))
    about = f"another one lies between {t.name} and {u.name}."
    name = scope.helpers.define(f"{scope.stem}_gap", [((*keys, t, u), between)], about)
    return compare(first, "<", second), negate(holds(name, *keys, first, second))


def total(scope: Scope, cases: list[Case], result: Term) -> asp.Literal:
    """The sum of a set that is complete before it is added up. A case has a tuple and a weight."""
    about = "the tuples of an aggregate with their weights, between two end marks."
    members = scope.collect("item", cases, about, ((INFIMUM, 0), (SUPREMUM, 0)))
    helpers, keys = scope.helpers, scope.keys
    name, is_new = helpers.name(f"{scope.stem}_total", (members, "total"))
    if is_new:
        t, u, s, w = scope.own("TUSW")
        step = _steps(scope, members, (WILDCARD,), t, u)
        helpers.explain(name, f"the tuples up to {t.name} add up to {s.name}.")
        helpers.add(holds(name, *keys, INFIMUM, 0), holds(members, *keys, INFIMUM, 0))
        before, member = holds(name, *keys, t, s), holds(members, *keys, u, w)
        helpers.add(holds(name, *keys, u, Op("+", (s, w))), before, member, *step)
    return holds(name, *keys, SUPREMUM, result)


def extreme(scope: Scope, cases: list[Case], greatest: bool, result: Term) -> Conjunction:
    """The greatest or the least value of a set that is complete."""
    ends = ((INFIMUM if greatest else SUPREMUM,),)
    members = scope.collect("item", cases, "the values of an aggregate, and that of none.", ends)
    keys, (w, v) = scope.keys, scope.own("WV")
    rivals = holds(members, *keys, w), holds(members, *keys, v)
    body = (*rivals, compare(w, "<" if greatest else ">", v))
    beaten = scope.helpers.define(f"{scope.stem}_beaten", [((*keys, w), body)])
    return holds(members, *keys, result), negate(holds(beaten, *keys, result))


def every(scope: Scope, cases: list[Case], met: list[Conjunction], local: Row) -> asp.Literal:
    """That each case meets one of the conjunctions. It only ever grows with them."""
    marks = ((INFIMUM,), (SUPREMUM,))
    tuples: list[Case] = [((Fn("", terms),), condition) for terms, condition in cases]
    members = scope.collect("case", tuples, "the cases of a condition, and two end marks.", marks)
    helpers, keys, case = scope.helpers, scope.keys, Fn("", local)
    name, is_new = helpers.name(f"{scope.stem}_all", (members, tuple(met)))
    if is_new:
        (t,) = scope.fresh.peek("T")
        steps = {end: _steps(scope, members, (), t, end) for end in (case, SUPREMUM)}
        helpers.explain(name, "the literal holds in all cases up to this one.")
        helpers.add(holds(name, *keys, INFIMUM), holds(members, *keys, INFIMUM))
        for end, way in (*((case, way) for way in met), (SUPREMUM, ())):
            before, member = holds(name, *keys, t), holds(members, *keys, end)
            helpers.add(holds(name, *keys, end), before, member, *way, *steps[end])
    return holds(name, *keys, SUPREMUM)
