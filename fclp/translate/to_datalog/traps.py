"""Rewrite the rules that Soufflé would refuse as ungrounded, or that would end its run."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import permutations

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables, compare, holds, name_wildcards, sides
from fclp.asp.safety import outer_variables, settle
from fclp.asp.walk import is_pattern
from fclp.errors import InputError
from fclp.terms import WILDCARD, Compound, Fn, Op, Term, Var, fold, rebuild, variables
from fclp.translate.to_datalog.relations import Fresh
from fclp.util.graphs import reachable


def guarded(statement: asp.Statement, fresh: Fresh) -> Iterator[asp.Statement]:
    """The statement and its helpers.

    >>> given = asp_program("p(N) :- q(X), K = X+X, N = #count { Y : e(K,Y) }.").statements
    >>> show(guarded(given[0], Fresh(given)))
    p_given(K) :- q(X), K = X+X.
    p(N) :- p_given(K), #count { Y : e(K,Y) } = N.
    """
    if not isinstance(statement, asp.Rule):
        yield statement
        return
    helpers: list[asp.Statement] = []

    def simple(part: asp.Simple) -> Iterator[asp.Simple]:
        yield from _nonzero(*walk.terms(part))
        if isinstance(part, asp.Literal) and part.negations:
            nested = (arg for arg in part.atom.args if isinstance(arg, Compound))
            if WILDCARD in variables(*nested):
                # Soufflé finds a record with `_` ungrounded under a negation.
                if not is_pattern(part.atom):
                    raise InputError("Soufflé cannot negate this pattern", statement.span)
                some = holds(fresh(f"some_{part.atom.name}"), *walk.named(part))
                atom = name_wildcards(part.atom, partial(Variables(walk.named(part)).fresh, "A"))
                assert isinstance(atom, Fn)
                helpers.append(asp.Rule(some, (asp.Literal(atom),), span=statement.span))
                part = replace(some, negations=1)
        yield part

    body: list[asp.BodyLiteral] = []
    for part in statement.body:
        if isinstance(part, asp.Aggregate):
            (element,) = part.elements
            condition = [new for inner in element.condition for new in simple(inner)]
            condition += _nonzero(*element.terms)
            element = replace(element, condition=tuple(dict.fromkeys(condition)))
            body.append(replace(part, elements=(element,)))
        elif isinstance(part, asp.Simple):
            body += simple(part)
    body += _nonzero(*walk.terms(statement.head))
    rule = replace(statement, body=tuple(dict.fromkeys(body)))
    yield from map(_without_zero_divisors, _with_stored_keys(rule, fresh))
    yield from helpers


def _nonzero(*terms: Term) -> list[asp.Comparison]:
    """A division by zero drops the match here, and ends Soufflé's run. Inner ones come first."""
    return [compare(divisor, "!=", 0) for divisor in reversed(walk.divisors(*terms))]


def _with_stored_keys(rule: asp.Rule, fresh: Fresh) -> Iterator[asp.Rule]:
    """Put what comes before an aggregate or an interval into a helper, where it needs that."""
    assert isinstance(rule.head, asp.Literal)
    name, waiting = rule.head.atom.name, list(rule.body)
    before: list[asp.BodyLiteral] = []
    while waiting:
        part = waiting.pop(0)
        if _needs_helper(before, part, waiting):
            bound = settle(before, set(), outer_variables(rule.body))[1]
            later = walk.named((rule.head, part, *waiting))
            given = holds(fresh(f"{name}_given"), *(v for v in later if v in bound))
            yield replace(rule, head=given, body=tuple(before))
            before = [given]
        before.append(part)
    yield replace(rule, body=tuple(before))


def _needs_helper(
    before: list[asp.BodyLiteral], part: asp.BodyLiteral, after: list[asp.BodyLiteral]
) -> bool:
    if isinstance(part, asp.Aggregate):
        earlier = (other for other in before if isinstance(other, asp.Aggregate))
        if _unfit(before, after) & {*walk.named(part.elements)}:
            return True
        if any(_clash(part, other) for other in earlier):
            return True
    return _closes_cycle(before, part, after)


def _clash(one: asp.Aggregate, other: asp.Aggregate) -> bool:
    """Whether Soufflé cannot have both in one rule.

    It gives two computed targets the same name, and then aborts or confuses them. And it finds two
    aggregates mutually dependent if each only tests a variable that the other could bind.
    """
    targets = (part.elements[0].terms[0] for part in (one, other) if part.function != "count")
    if sum(not isinstance(target, Var) for target in targets) == 2:
        return True
    return _tests_what_binds(one, other) and _tests_what_binds(other, one)


def _tests_what_binds(tester: asp.Aggregate, binder: asp.Aggregate) -> bool:
    def atoms(part: asp.Aggregate) -> list[asp.Simple]:
        condition = part.elements[0].condition
        return [p for p in condition if isinstance(p, asp.Literal) and not p.negations]

    tests = (p for p in binder.elements[0].condition if isinstance(p, asp.Comparison))
    bound = walk.named([*atoms(binder), *binder.guards, *(p for p in tests if sides(p)[1] == "=")])
    return bool((walk.named(tester.elements).keys() - walk.named(atoms(tester))) & bound.keys())


def _unfit(before: list[asp.BodyLiteral], after: list[asp.BodyLiteral]) -> set[Term]:
    """The variables that an aggregate between these parts should get from an atom.

    Soufflé substitutes an equation into the aggregate, and may then fail to ground that. And its
    optimiser never ends once two aggregates read the result of a third.
    """
    found: set[Term] = set()
    for part in before:
        if isinstance(part, asp.Comparison) and sides(part)[1] == "=":
            both = sides(part)[::2]
            if all(any(variables(side)) for side in both) and not _generator(part):
                found.update(both)
        elif isinstance(part, asp.Aggregate) and any(isinstance(p, asp.Aggregate) for p in after):
            found.add(part.guards[0].term)
    return found


def _closes_cycle(
    before: list[asp.BodyLiteral], part: asp.BodyLiteral, after: list[asp.BodyLiteral]
) -> bool:
    """Whether this aggregate or interval gives a value to what it or an earlier one reads.

    In `n(X), Y = 0..X, X = 1..Y`, Soufflé takes each interval to wait for the other, and aborts.
    """
    if not (own := _generator(part)):
        return False
    sources: dict[Term, list[Term]] = defaultdict(list)
    for other in (*before, *after):
        if isinstance(other, asp.Comparison) and sides(other)[1] == "=" and not _generator(other):
            for one, source in permutations(sides(other)[::2]):
                for variable in variables(one) if is_pattern(one) else ():
                    sources[variable] += variables(source)
    read = [v for found in map(_generator, (*before, part)) if found for v in found[1]]
    return own[0] in reachable(sources, read)


def _generator(part: asp.BodyLiteral) -> tuple[Term, list[Term]] | None:
    """The result of an aggregate or an interval, and the variables that it reads."""
    match part:
        case asp.Aggregate(_, elements, [guard]):
            return guard.term, [*walk.named(elements)]
        case asp.Comparison(result, [asp.Guard("=", Op("..") as interval)]):
            return result, [*variables(interval)]
    return None


def _without_zero_divisors(rule: asp.Rule) -> asp.Rule:
    """Soufflé orders a body as it likes, so a division there may run before its test for zero.

    It then divides by `Y + lnot Y`, which is 1 where Y is 0. The head comes after all tests.
    """

    def node(term: Compound, args: list[Term]) -> Term:
        divides = isinstance(term, Op) and term.name in ("/", "\\")
        if divides and not (isinstance(args[1], int) and args[1]):
            args = [args[0], Op("+", (args[1], Op("lnot", (args[1],))))]
        return rebuild(term, args)

    def total(part: asp.BodyLiteral) -> asp.BodyLiteral:
        if not walk.divisors(*walk.terms(part)):
            return part
        if isinstance(part, asp.Comparison) and sides(part)[1] == "=" and uses[part.left] == 1:
            # Only the head reads this variable, so Soufflé moves its term there.
            return part
        return walk.map_terms(part, lambda term: fold(term, lambda leaf: leaf, node))

    uses: Counter[Term] = Counter(variables(*walk.terms(rule.body)))
    return replace(rule, body=tuple(map(total, rule.body)))
