"""Prove that rules with "exactly one" leave a predicate one value for each key.

    1 { cell(R,C,D) : digit(D) } 1 :- digit(R), digit(C).
    cell(R,C,D) :- given(R,C,D).

The first rule *owns* the keys `R,C` for which its body holds. Its bounds count only its own
candidates, so with `given(1,1,10)` a model has two atoms for one key. They count all atoms of a key
when every other rule makes only candidates true. That follows from the other rule's own body, or
from the facts and constants in hand, which must then stay as they are.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import NamedTuple

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables, arguments, compare, holds, name_wildcards
from fclp.asp.mentions import defines
from fclp.asp.safety import outer_variables
from fclp.asp.walk import Predicate, is_pattern, predicate
from fclp.terms import WILDCARD, Op, Row, Term, Var, match, subterms, variables
from fclp.translate.asp_to_choice import expansion
from fclp.translate.asp_to_choice.clauses import Conjunction, Plain
from fclp.translate.asp_to_choice.constants import CONSTANT, constants_in
from fclp.translate.asp_to_choice.evaluation import Binding, Evaluation, Unknown, values
from fclp.translate.asp_to_choice.heads import head_atoms
from fclp.translate.asp_to_choice.ordering import order

_MOST_OWNERS = 50
"""Owners are compared in pairs. A program with more is ground, and reads no better for this."""
_FACTS = "$facts "
"""Before a predicate's name, this names the table of its facts alone."""


class _Source(NamedTuple):
    """Arguments that a statement can make true, and some of what must hold for that."""

    args: Row
    body: Conjunction
    chooses: bool = False


@dataclass(frozen=True)
class Owner:
    """A rule that picks exactly one value for the argument at `position`."""

    rule: asp.Rule
    predicate: Predicate
    position: int
    key: Row

    @staticmethod
    def of(rule: asp.Statement) -> Iterator["Owner"]:
        """One for each argument that the rule can be said to pick.

        The other arguments must fix every global variable of the head, so that all instances of
        the rule for one key have the same candidates.

        >>> [o.position for o in Owner.of(asp_program("1 { p(1..3,X) } 1 :- q(X).").statements[0])]
        [0]
        """
        if not (isinstance(rule, asp.Rule) and isinstance(head := rule.head, asp.Braces)):
            return
        bounds = {(guard.operator, guard.term) for guard in head.guards}
        literals = (element.literal for element in head.elements)
        if bounds not in ({("=", 1)}, {(">=", 1), ("<=", 1)}) or not all(
            isinstance(literal, asp.Literal) and not literal.negations for literal in literals
        ):
            return
        atoms = [x.atom for x, _ in head_atoms(head.elements, Variables(walk.named(rule)))]
        if len(set(map(predicate, atoms))) != 1:
            return
        outer = outer_variables((head, *rule.body))
        used = {variable for variable in walk.named(head.elements) if variable in outer}
        for position in range(len(atoms[0].args)):
            key, *others = {without(atom.args, position) for atom in atoms}
            computed = any(isinstance(t, Op) and t.name != CONSTANT for t in subterms(*key))
            if not others and not computed and used == set(variables(*key)):
                yield Owner(rule, predicate(atoms[0]), position, key)


def without(row: Row, position: int) -> Row:
    return row[:position] + row[position + 1 :]


class Proofs:
    """For one program, whose constants are resolved."""

    def __init__(self, statements: Iterable[asp.Statement]) -> None:
        self.definitions: dict[Predicate, list[asp.Statement]] = defaultdict(list)
        for node in statements:
            for key in dict.fromkeys(defines(node)):
                self.definitions[key].append(node)
                if isinstance(node, asp.Facts):
                    self.definitions[_FACTS + key[0], key[1]].append(node)
        self._known = Evaluation(self.definitions)

    def owners(self, offered: Sequence[Owner]) -> tuple[list[Owner], set[Predicate]]:
        """Those that share no key with an earlier one, and what shows this.

        All are for one argument of one predicate.
        """
        found: list[Owner] = []
        relied_on: set[Predicate] = set()
        for owner in offered[:_MOST_OWNERS]:
            self._known.relied_on = set()
            try:
                if not any(self._may_own(found, source) for source in _keys(owner)):
                    found.append(owner)
                    relied_on |= self._known.relied_on
            except Unknown:
                continue
        return found, relied_on

    def cover(
        self, owners: Sequence[Owner], others: Iterable[asp.Statement]
    ) -> set[Predicate] | None:
        """The predicates and constants that show that the others keep to the owners, or None.

        A rule may also derive an atom whose key has no owner, if no other atom has that key.
        """
        self._known.relied_on = set()
        key, position = owners[0].predicate, owners[0].position
        candidates = [source for owner in owners for source in _candidates(owner)]
        alone: dict[Row, Term] = {}
        try:
            sources = dict.fromkeys(s for node in others for s in _sources(node, key))
            for source in sources:
                for row in self._outside(source, candidates):
                    own = without(row, position)
                    if source.chooses or alone.setdefault(own, row[position]) != row[position]:
                        return None
                    if self._may_own(owners, _Source(own, ())):
                        return None
        except Unknown:
            return None
        return {key for key in self._known.relied_on if not key[0].startswith(_FACTS)}

    def _may_own(self, owners: Sequence[Owner], keys: _Source) -> bool:
        for owner in owners:
            for own in map(_renamed, _keys(owner)):
                same = map(compare, own.args, "=" * len(own.args), keys.args)
                if self._possible((*same, *keys.body, *own.body))[0]:
                    return True
        return False

    def _possible(self, body: Conjunction) -> tuple[list[Binding], set[Var]]:
        """The instances of as much of the body as is known, and the variables that they bind."""
        ordered = order(filter(self._known.knows, body), Variables(walk.named(body)))
        return self._known.matches(ordered.body, {}, complete=True), ordered.bound

    def _outside(self, source: _Source, candidates: list[_Source]) -> Iterator[Row]:
        """The arguments of the atoms that may be no candidates."""
        goals = [_left_to_show(_renamed(candidate), source) for candidate in candidates]
        if not all(goals):
            return
        goals = [goal for goal in goals if all(map(self._known.knows, goal))]
        own = walk.named((holds("", *source.args), source.body)).keys()
        closed = [goal for goal in goals if own.isdisjoint(walk.named(goal))]
        if any(self._known.matches(way, {}, False) for way in _ordered(closed, set())):
            return
        instances, bound = self._possible(source.body)
        ways = list(_ordered([g for g in goals if bound >= own & walk.named(g).keys()], bound))
        for binding in instances:
            if not any(self._known.matches(way, binding, False) for way in ways):
                self._known.relied_on |= constants_in(holds("", *source.args))
                yield values(source.args, binding)


def _ordered(goals: Iterable[Conjunction], bound: set[Var]) -> Iterator[Conjunction]:
    given = holds("", *bound)
    for goal in goals:
        ordered = order((given, *goal), Variables([*bound, *walk.named(goal)]))
        if not ordered.stuck:
            yield ordered.body[1:]


def _left_to_show(candidate: _Source, source: _Source) -> Conjunction:
    """What must hold for the source's atom to be this candidate, less what its body says."""
    binding: Binding = {}

    def matched(pattern: Term, term: Term) -> bool:
        more = dict(binding)
        if found := is_pattern(pattern) and match(pattern, term, more):
            binding.update(more)
        return found

    pairs = zip(candidate.args, source.args, strict=True)
    unequal = [(mine, theirs) for mine, theirs in pairs if not matched(mine, theirs)]
    atoms = [p.atom for p in source.body if isinstance(p, asp.Literal) and not p.negations]
    rest: list[Plain] = [compare(mine, "=", theirs) for mine, theirs in unequal]
    for part in candidate.body:
        match part:
            case asp.Literal(pattern, 0) if any(matched(pattern, atom) for atom in atoms):
                pass
            case _:
                rest.append(part)
    given = {*source.body, *(compare(term, "=", term) for term in source.args)}
    return tuple(part for part in walk.substituted(tuple(rest), binding) if part not in given)


def _renamed(source: _Source) -> _Source:
    """With variables that no user can write."""
    whole = (holds("", *source.args), *source.body)
    apart: Binding = {variable: Var(f"{variable.name}$") for variable in walk.named(whole)}
    head, *body = walk.substituted(whole, apart)
    assert isinstance(head, asp.Literal)
    return _Source(head.atom.args, tuple(body))


def _ways(rule: asp.Rule, fresh: Variables) -> list[Conjunction]:
    """The ways in which the body holds, without its aggregates and conditional literals."""
    return expansion.conjunctions((p for p in rule.body if isinstance(p, asp.Simple)), fresh)


def _keys(owner: Owner) -> list[_Source]:
    return [_Source(owner.key, way) for way in _ways(owner.rule, Variables(walk.named(owner.rule)))]


def _candidates(owner: Owner) -> Iterator[_Source]:
    """With all that must hold for them, so there are none if the body has an aggregate."""
    if all(isinstance(part, asp.Simple) for part in owner.rule.body):
        yield from _sources(owner.rule, owner.predicate)


def _sources(node: asp.Statement, key: Predicate) -> Iterator[_Source]:
    if isinstance(node, asp.Facts):
        yield _Source(row := arguments(key[1]), (holds(_FACTS + key[0], *row),))
        return
    if not isinstance(node, asp.Rule) or isinstance(node.head, asp.Disjunction):
        raise Unknown
    head, fresh = node.head, Variables(walk.named(node))
    if isinstance(head, asp.Braces | asp.Aggregate):
        atoms = head_atoms(head.elements, fresh)
    else:
        assert isinstance(head, asp.Literal)
        atoms = list(expansion.atoms(head.atom, fresh))
    for (literal, condition), way in product(atoms, _ways(node, fresh)):
        if WILDCARD in variables(literal.atom):
            raise Unknown
        if predicate(literal.atom) == key:
            body = tuple(_without_wildcards(part, fresh) for part in (*way, *condition))
            yield _Source(literal.atom.args, body, not isinstance(head, asp.Literal))


def _without_wildcards(part: Plain, fresh: Variables) -> Plain:
    """Two `_` must not be taken for one variable."""
    if isinstance(part, asp.Comparison) or part.negations:
        return part
    return walk.map_terms(part, lambda term: name_wildcards(term, partial(fresh.fresh, "A")))
