"""A ground program as the native solver's grounding, without a finite-choice program in between.

The grounding has one solution for each stable model. It is the one that `ground_to_choice` would
lead to, but that it leaves out the atoms that need no search, and keeps weight bodies whole.
"""

from collections import Counter
from collections.abc import Generator, Iterable, Iterator, Sequence
from itertools import chain

from fclp.choice.core import COST, EITHER, PROJECTED, SHOWN, Grounding, Instance, Signature, Sum
from fclp.choice.syntax import FF, TT
from fclp.ground import flat, rewrite
from fclp.ground import syntax as ground
from fclp.ground.propagation import decided
from fclp.terms import Row, Term
from fclp.util.memo import Memo

ALWAYS_SHOWN = "$always"
"""The argument of this and of `SHOWN` is the text of a name, and that of `PROJECTED` an atom."""

_SIGNATURES = {
    "atom": Signature(1, True),
    COST: Signature(3, False),
    **dict.fromkeys(("aux", "sum", EITHER, SHOWN, ALWAYS_SHOWN, PROJECTED), Signature(1, False)),
}
_SLICE = 2048

Body = tuple[int, ...]


def grounding(program: ground.Program) -> Generator[None, None, Grounding]:
    """There is a pause after each slice of work. For `1 :- not 2. 2 :- not 1, not 3.`:

    >>> steps = grounding(ground.Program([ground.Rule((1,), (-2,)), ground.Rule((2,), (-1, -3))]))
    >>> try:
    ...     while True:
    ...         next(steps)
    ... except StopIteration as end:
    ...     made = end.value
    >>> [f"{row[0]} is {row[1].name}" for _, row in made.atoms]
    ['2 is tt', '2 is ff', '1 is tt', '1 is ff']
    >>> [tuple(instance) for instance in made.instances]
    [((2,), (1,), False), ((0,), (3,), False), ((1,), (), True), ((3,), (), True)]
    """
    fresh = rewrite.fresh_atoms(program)
    program = rewrite.settle_externals(program, keep=False)
    order, safe = rewrite.acyclicity(program.edges, fresh)
    order += [ground.Rule((), (-x,)) for x in (*program.assumptions, *safe.values())]
    rules = flat.columns(program.rules) + flat.columns(order)
    yield
    tested = rules.body_literals().union(
        flat.condition_literals(program.outputs), *[cost.literals for cost in program.minimize]
    )
    builder = _Builder(rules, tested, (yield from decided(rules, tested)))
    for done, _ in enumerate(chain(builder.rules(rules), builder.directives(program))):
        if not done % _SLICE:
            yield
    return builder.result()


class _Builder:
    def __init__(self, rules: flat.Columns, tested: set[int], true: set[int]) -> None:
        """Of the literals that the program tests, the `true` ones hold in every stable model."""
        self._true, self._false = true, {-literal for literal in true}
        self._valued = {-x for x in chain(tested, filter(None, set(rules.heads))) if x < 0}
        self._valued.update(*[r.head for r in rules.others if r.choice or len(r.head) > 1])
        self._atoms: list[tuple[str, Row]] = []
        self._numbers = Memo(self._number)
        self._defaults: list[Instance] = []
        self._instances: dict[tuple[Body, Body, bool], None] = {}
        self._sums: list[Sum] = []
        self._disjunctions: set[int] = set()
        self._always: dict[str, None] = {}

    def result(self) -> Grounding:
        return Grounding(
            _SIGNATURES,
            {ALWAYS_SHOWN: [(name,) for name in self._always]},
            self._atoms,
            [*map(Instance._make, self._instances), *self._defaults],
            sums=self._sums,
            disjunctions=self._disjunctions,
        )

    def _new(self, name: str, *row: Term) -> int:
        self._atoms.append((name, row or (len(self._atoms),)))
        return len(self._atoms) - 1

    def _number(self, literal: int) -> int:
        """The `ff` of an atom that is negated or chosen follows its `tt`, and is its default."""
        if literal < 0:
            return self._numbers[-literal] + 1
        if literal not in self._valued:
            return self._new("aux", literal)
        true = self._new("atom", literal, TT)
        self._defaults.append(Instance((self._new("atom", literal, FF),), (), True))
        return true

    def _body(self, literals: Sequence[int]) -> Body | None:
        """None when it is false."""
        if not self._false.isdisjoint(literals):
            return None
        true, numbers = self._true, self._numbers
        return tuple(sorted({numbers[x] for x in literals if x not in true}))

    def rules(self, rules: flat.Columns) -> Iterator[None]:
        true, numbers, instances = self._true, self._numbers, self._instances
        for head, literals in zip(rules.heads, rules.bodies(), strict=True):
            yield
            if head is None or abs(head) in true or (body := self._body(literals)) is None:
                continue
            if head < 0:
                instances[(numbers[-head], numbers[head]), body, False] = None
            else:
                instances[(numbers[head],) if head else (), body, False] = None
        for rule in rules.others:
            yield
            if rule.choice or true.isdisjoint(rule.head):
                atoms = [atom for atom in dict.fromkeys(rule.head) if atom not in true]
                for way in self._ways(rule):
                    self._conclude(atoms, rule.choice, way)

    def _ways(self, rule: ground.Rule) -> list[Body]:
        """Conjunctions, one of which is derived exactly when the body holds."""
        if rule.weights is None:
            return [] if (body := self._body(rule.body)) is None else [body]
        bound, weights = rule.bound, Counter[int]()
        for literal, weight in zip(rule.body, rule.weights, strict=True):
            if literal in self._true:
                bound -= weight
            elif weight and literal not in self._false:
                weights[self._numbers[literal]] += weight
        if bound <= 0:
            return [()]
        if (total := weights.total()) < bound:
            return []
        if (least := min(weights.values())) >= bound:
            return [(atom,) for atom in weights]
        if total - least < bound:
            return [tuple(sorted(weights))]
        head = self._new("sum")
        self._sums.append(Sum(head, tuple(weights), (*weights.values(),), bound, bool(rule.head)))
        return [(head,)]

    def _conclude(self, atoms: list[int], choice: bool, body: Body) -> None:
        numbers, instances = self._numbers, self._instances
        if not choice and len(atoms) < 2:
            instances[tuple([numbers[atom] for atom in atoms]), body, False] = None
            return
        if not choice:
            self._disjunctions.add(either := self._new(EITHER))
            instances[(either,), body, False] = None
            body = (either,)
        for atom in atoms:
            instances[(numbers[atom], numbers[-atom]), body, False] = None

    def directives(self, program: ground.Program) -> Iterator[None]:
        outputs = flat.names(program.outputs), flat.conditions(program.outputs)
        shown = Memo[str, int](lambda name: self._new(SHOWN, name))
        for name, condition in zip(*outputs, strict=True):
            yield
            if body := self._body(condition):
                self._instances[(shown[name],), body, False] = None
            elif body is not None:
                self._always[name] = None
        for priority, literals, weights in program.minimize:
            for literal, weight in zip(literals, weights, strict=True):
                self._derive(COST, (weight, priority, len(self._atoms)), literal)
                yield
        for atom in dict.fromkeys(program.projection or ()):
            self._derive(PROJECTED, (atom,), atom)

    def _derive(self, name: str, row: Iterable[int], literal: int) -> None:
        if (body := self._body((literal,))) is not None:
            self._instances[(self._new(name, *row),), body, False] = None
