"""Unfold those rules of `inline` relations that leave a variable for their callers to bind.

gap(a, b, d) :- d = b - a.
len(n) :- span(x, y), gap(x, y, n).      len(n) :- span(x, y), n = y - x.

A rule that is safe by itself stays in its relation, where it means the same.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, product
from math import prod

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables, compare, name_wildcards, sides
from fclp.asp.safety import outer_variables, settle
from fclp.errors import InputError
from fclp.formats.souffle.clauses import MOST_ALTERNATIVES, too_many
from fclp.formats.souffle.scanning import unsupported
from fclp.terms import WILDCARD, Row, Term, Var, substitute, variables
from fclp.util.graphs import components


def unfold(statements: Sequence[asp.Statement]) -> Sequence[asp.Statement]:
    relations = (s for s in statements if isinstance(s, asp.Relation))
    # A relation that is read or written must hold all of its rows.
    inline = {r.name for r in relations if r.inline and not r.directives}
    if not inline:
        return statements
    own: dict[str, list[asp.Rule]] = {name: [] for name in sorted(inline)}
    for node in statements:
        if isinstance(node, asp.Rule) and _head(node).atom.name in inline:
            own[_head(node).atom.name].append(node)
    graph = {name: [n for n, _ in walk.predicates([r.body for r in own[name]])] for name in own}
    callees = _Callees({s.name for s in statements if isinstance(s, asp.Facts)})
    kept: dict[int, list[asp.Rule]] = {}
    # Soufflé refuses a cycle of inline relations. Here their rules only have to be safe.
    for name, *others in components(graph):
        if name in inline and not others and name not in graph[name]:
            kept |= {id(rule): callees.add(rule) for rule in own[name]}
    made: list[asp.Statement] = []
    for node in statements:
        if isinstance(node, asp.Rule):
            made += kept[id(node)] if id(node) in kept else callees.unfolded(node)
        else:
            made.append(node)
    return made


def _head(rule: asp.Rule) -> asp.Literal:
    assert isinstance(rule.head, asp.Literal)
    return rule.head


class _Callees:
    def __init__(self, filled: set[str]) -> None:
        self._filled = filled
        """The relations that keep a fact or a rule."""
        self._unsafe: dict[str, list[asp.Rule]] = defaultdict(list)

    def add(self, rule: asp.Rule) -> list[asp.Rule]:
        """Take a rule of an inline relation, and give back what stays of it."""
        name, safe = _head(rule).atom.name, []
        for way in self.unfolded(rule):
            outer = outer_variables((way.head, *way.body))
            if outer <= settle(way.body, set(), outer, solving=False)[1]:
                safe.append(way)
                self._filled.add(name)
            else:
                self._unsafe[name].append(way)
        return safe

    def unfolded(self, rule: asp.Rule) -> list[asp.Rule]:
        fresh = Variables(walk.named(rule))
        choices = [ways for part in rule.body for ways in self._choices(part, rule, fresh)]
        if rule.span and prod(map(len, choices)) > MOST_ALTERNATIVES:
            raise too_many(rule.span)
        return [replace(rule, body=tuple(chain.from_iterable(way))) for way in product(*choices)]

    def _choices(
        self, part: asp.BodyLiteral, caller: asp.Rule, fresh: Variables
    ) -> Iterator[list[asp.Body]]:
        """What the part says, as a conjunction of alternatives."""
        name = next((n for n, _ in walk.predicates(part) if n in self._unsafe), None)
        if name is None:
            yield [(part,)]
            return
        place = caller.span and caller.span.find(name)
        if not isinstance(part, asp.Literal):
            raise InputError(f"the inline relation {name} cannot stand in an aggregate", place)
        rest: list[asp.Body] = [(part,)] * (name in self._filled)
        if not part.negations:
            row = tuple(
                arg if arg == WILDCARD else name_wildcards(arg, lambda: fresh.fresh("any"))
                for arg in part.atom.args
            )
            yield rest + [_called(rule, row, fresh) for rule in self._unsafe[name]]
            return
        if WILDCARD in variables(part.atom):
            raise InputError(f"the inline relation {name} cannot be negated with _", place)
        yield rest or [()]
        given = set(walk.named(part))
        for rule in self._unsafe[name]:
            body = _without_definitions(_called(rule, part.atom.args, fresh), given)
            if walk.operations(rule, ".."):
                raise unsupported(f"negating the inline relation {name}, which has a range,", place)
            simple = [inner for inner in body if isinstance(inner, asp.Simple)]
            if len(simple) < len(body) or not given.issuperset(walk.named(body)):
                what = f"negating the inline relation {name}, whose rule has variables of its own,"
                raise unsupported(what, place)
            ways: list[asp.Body] = [(_opposite(inner),) for inner in simple if inner != asp.FALSUM]
            yield [()] if asp.FALSUM in simple else ways or [(asp.FALSUM,)]


def _called(rule: asp.Rule, row: Row, fresh: Variables) -> asp.Body:
    """The rule's body, on the caller's arguments and with its other variables renamed."""
    inside = outer_variables(rule.body)
    binding: dict[Var, Term] = {}
    equal = []
    for parameter, arg in zip(_head(rule).atom.args, row, strict=True):
        if arg == WILDCARD:
            continue
        if isinstance(arg, Var) and isinstance(parameter, Var) and parameter in inside:
            binding.setdefault(parameter, arg)
        if not isinstance(parameter, Var) or binding.get(parameter) != arg:
            equal.append((parameter, arg))
    binding |= {v: fresh.fresh(v.name) for v in walk.named(rule) if v not in binding}
    equations = (compare(substitute(parameter, binding), "=", arg) for parameter, arg in equal)
    return (*equations, *walk.substituted(rule.body, binding))


def _without_definitions(body: asp.Body, given: set[Var]) -> asp.Body:
    """Substitute each equation that only names a value, since its opposite would bind nothing."""
    at = 0
    while at < len(body):
        part, at = body[at], at + 1
        if not isinstance(part, asp.Comparison) or sides(part)[1] != "=":
            continue
        left, _, right = sides(part)
        for name, term in (left, right), (right, left):
            if isinstance(name, Var) and name not in (*given, *variables(term)):
                body, at = walk.substituted(body[: at - 1] + body[at:], {name: term}), 0
                break
    return body


def _opposite(part: asp.Simple) -> asp.Simple:
    if isinstance(part, asp.Literal):
        return asp.Literal(part.atom, 1 - part.negations)
    assert isinstance(part, asp.Comparison)
    left, operator, right = sides(part)
    return compare(left, asp.OPPOSITE[operator], right)
