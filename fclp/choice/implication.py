"""Whether a clause's earlier premises imply the body of another rule."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import count

from fclp.choice import syntax as fc
from fclp.terms import WILDCARD, Row, Term, Var, fold, is_ground, match, rebuild, variables


def kind_of(premise: fc.Premise) -> Hashable:
    if isinstance(premise, fc.Atom):
        return premise.name
    if isinstance(premise, fc.Aggregate):
        return premise.with_row(())
    return (premise.builtin if isinstance(premise, fc.Call) else premise.operator,)


class Context:
    """The earlier premises of a clause. Later ones could vouch for each other in a circle."""

    def __init__(self, premises: Sequence[fc.Premise]) -> None:
        self.rows: dict[Hashable, dict[Row, None]] = defaultdict(dict)
        self._numbers = count()
        self._premises = premises
        self._added = 0

    def up_to(self, position: int) -> "Context":
        for premise in self._premises[self._added : position]:
            self._add(premise)
        self._added = position
        return self

    def _add(self, premise: fc.Premise) -> None:
        def apart(term: Term) -> Term:
            return Var(f"_{next(self._numbers)}") if term == WILDCARD else term

        row = tuple(fold(term, apart, rebuild, lambda t: not t.ground) for term in premise.row)
        self.rows[kind_of(premise)][row] = None

    def derives(self, rule: fc.Rule, args: Row, patience: int = 200) -> bool:
        """Whether a flat rule fires with these arguments wherever the premises hold.

        It looks for an instance of the body among them. It gives up after `patience` dead ends, and
        so may miss an implication.

        >>> x, y = Var("X"), Var("Y")
        >>> rule = fc.Rule(fc.Conclusion("wanted", (x,)), (fc.Atom("edge", (x, WILDCARD)),))
        >>> context = Context([fc.Atom("edge", (y, x))]).up_to(1)
        >>> [context.derives(rule, (node,)) for node in (x, y)]
        [False, True]
        """
        binding: dict[Var, Term] = {}
        if not _match_row(rule.conclusion.args, args, binding) or WILDCARD in variables(*args):
            return False
        premises = rule.premises
        if any(map(_is_inequality_with_wildcard, premises)):
            return False
        stack = [iter([binding])]
        dead_ends = 0
        while stack and dead_ends < patience:
            found = next(stack[-1], None)
            if found is None:
                stack.pop()
                dead_ends += 1
            elif len(stack) > len(premises):
                return True
            else:
                stack.append(self._matches(premises[len(stack) - 1], found))
        return False

    def _matches(self, premise: fc.Premise, binding: dict[Var, Term]) -> Iterator[dict[Var, Term]]:
        rows = self.rows.get(kind_of(premise), {})
        if all(map(is_ground, premise.row)):
            if premise.row in rows:
                yield binding
            return
        for row in rows:
            extended = dict(binding)
            if _match_row(premise.row, row, extended):
                yield extended


class Defaults:
    """The rules that offer `ff`. Ground ones are indexed, since one atom may have thousands."""

    def __init__(self) -> None:
        self._unconditional: set[tuple[str, Row]] = set()
        self._ground: dict[tuple[str, Row], dict[Hashable, list[fc.Rule]]] = defaultdict(dict)
        self._general: dict[Hashable, list[fc.Rule]] = defaultdict(list)
        """By name, and by the first argument that is a value, with its position."""

    def add(self, rule: fc.Rule) -> None:
        head = rule.conclusion
        if not rule.premises:
            self._unconditional.add((head.name, head.args))
        elif all(map(is_ground, head.args + rule.premises[-1].row)):
            last = rule.premises[-1]
            self._ground[head.name, head.args].setdefault((kind_of(last), last.row), []).append(
                rule
            )
        else:
            fixed = next((pair for pair in enumerate(head.args) if is_ground(pair[1])), None)
            self._general[head.name, fixed].append(rule)

    def always(self, atom: fc.Atom) -> bool:
        return (atom.name, atom.args) in self._unconditional

    def cover(self, atom: fc.Atom, context: Context) -> bool:
        return any(context.derives(rule, atom.args) for rule in self._candidates(atom, context))

    def _candidates(self, atom: fc.Atom, context: Context) -> Iterator[fc.Rule]:
        index = self._ground.get((atom.name, atom.args), {})
        if len(index) == 1:
            yield from next(iter(index.values()))
        elif index:
            for kind, rows in context.rows.items():
                for row in rows:
                    yield from index.get((kind, row), ())
        for fixed in (None, *enumerate(atom.args)):
            yield from self._general.get((atom.name, fixed), ())


def _is_inequality_with_wildcard(premise: fc.Premise) -> bool:
    """There `_` stands for all terms and not for one, so an instance does not imply it."""
    return kind_of(premise) == ("!=",) and WILDCARD in variables(*premise.row)


def _match_row(patterns: Row, row: Row, binding: dict[Var, Term]) -> bool:
    pairs = zip(patterns, row, strict=True)
    return len(patterns) == len(row) and all(match(p, term, binding) for p, term in pairs)
