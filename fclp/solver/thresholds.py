"""Ground the aggregates whose members search decides, as thresholds on weighted atoms."""

from bisect import bisect, bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cmp_to_key
from itertools import islice
from typing import Any, Protocol

from fclp.choice.core import Instance, Sum
from fclp.solver import aggregates
from fclp.solver.aggregates import SIGNS, Open
from fclp.terms import Row, Term

HELPER = "$threshold"
_Member = tuple[Row, int | None]
"""A row and its atom, which is None when the row is certain."""


class Atoms(Protocol):
    """What the grounder knows so far."""

    found: dict[tuple[tuple[int, ...], tuple[int, ...], bool], None]

    def rows(self, name: str) -> Sequence[Row]: ...

    def atom(self, name: str, row: Row) -> int | None:
        """The number of a possible fact, which is made if need be. A certain fact has none."""


class Definitions:
    """Makes the helper atoms. None stands for truth, and `never` for falsity."""

    def __init__(self, atoms: Atoms) -> None:
        self.instances: list[Instance] = []
        self.sums: list[Sum] = []
        self.complements: dict[int, int] = {}
        self._atoms, self._count = atoms, 0
        self.never = self._new()
        self.negation = cache(self._negation)

    def _new(self) -> int:
        self._count += 1
        atom = self._atoms.atom(HELPER, (self._count,))
        assert atom is not None
        return atom

    def derive(self, head: int, *body: int | None) -> None:
        if self.never not in body:
            atoms = sorted({atom for atom in body if atom is not None})
            self.instances.append(Instance((head,), tuple(atoms), False))

    def _negation(self, atom: int | None) -> int | None:
        if atom is None or atom == self.never:
            return self.never if atom is None else None
        self.complements[new := self._new()] = atom
        return new

    def all_of(self, parts: Iterable[int | None]) -> int | None:
        atoms = {atom for atom in parts if atom is not None}
        if len(atoms) < 2 or self.never in atoms:
            return self.never if self.never in atoms else next(iter(atoms), None)
        self.derive(new := self._new(), *atoms)
        return new

    def any_of(self, parts: Iterable[int | None]) -> int | None:
        atoms = [atom for atom in parts if atom != self.never]
        if len(atoms) < 2 or None in atoms:
            return None if None in atoms else next(iter(atoms), self.never)
        new = self._new()
        for atom in atoms:
            self.derive(new, atom)
        return new

    def at_least(
        self, atoms: tuple[int, ...], weights: tuple[int, ...], bound: int, loops: bool
    ) -> int | None:
        if bound <= 0 or bound > sum(weights):
            return None if bound <= 0 else self.never
        if bound <= min(weights):
            return self.any_of(atoms)
        if bound > sum(weights) - min(weights):
            return self.all_of(atoms)
        self.sums.append(Sum(new := self._new(), atoms, weights, bound, loops))
        return new


class _Facts(set[int]):
    """The atoms that rules derive with no choice, among the instances that have been found."""

    def __init__(self, atoms: Atoms) -> None:
        self._found, self._seen = atoms.found, 0
        self._waiting: dict[int, list[tuple[int, tuple[int, ...]]]] = defaultdict(list)

    def catch_up(self) -> None:
        new = islice(reversed(self._found), len(self._found) - self._seen)
        rules = [(heads[0], body) for heads, body, is_open in new if len(heads) == 1 > is_open]
        self._seen = len(self._found)
        self._run(rules)

    def settle(self, atom: int) -> None:
        self._run([(atom, ())])

    def _run(self, rules: list[tuple[int, tuple[int, ...]]]) -> None:
        while rules:
            head, body = rule = rules.pop()
            for atom in body:
                if atom not in self:
                    self._waiting[atom].append(rule)
                    break
            else:
                self.add(head)
                rules += self._waiting.pop(head, ())


class Thresholds:
    """All the open aggregates of a program, in the order of their strata."""

    def __init__(self, atoms: Atoms, nodes: Sequence[Open]) -> None:
        self.facts = _Facts(atoms)
        self._each = [_Aggregate(atoms, self.facts, node) for node in nodes]

    def extend(self, is_ready: Callable[[str], bool]) -> Iterator[None]:
        """Add atoms that have become possible. Call it when all others have been processed.

        It stops at the first aggregate that adds one, since the members of later ones may grow.
        For the same reason it stops before the first whose predicate is not ready.
        """
        self.facts.catch_up()
        for aggregate in self._each:
            if not is_ready(aggregate.name):
                return
            before = len(aggregate.heads)
            yield from aggregate.extend()
            if len(aggregate.heads) > before:
                return

    def define(self, definitions: Definitions) -> Iterator[None]:
        for aggregate in self._each:
            yield from aggregate.define(definitions)


class _Aggregate:
    def __init__(self, atoms: Atoms, facts: _Facts, source: Open) -> None:
        self._atoms, self._facts, self._source, self._node = atoms, facts, source, source.node
        self.name, self._loops = source.name, source.loops
        self._compare = aggregates.comparison(source.node)
        self._rows: dict[str, dict[Row, list[Row]]] = {
            name: defaultdict(list) for name in (source.request, *source.node.relations)
        }
        self._seen = dict.fromkeys(self._rows, 0)
        self._is_certain = False
        """Whether the rows that `_possible` is listing hold in every solution."""
        self.heads: dict[Row, int] = {}
        """The atom for each possible row of the node."""

    def _members(self, name: str, keys: Row) -> list[_Member]:
        members = ((row, self._atoms.atom(name, row)) for row in self._rows[name].get(keys, ()))
        return [(row, None if atom in self._facts else atom) for row, atom in members]

    def extend(self) -> Iterator[None]:
        size, changed = len(self._node.keys), dict[Row, None]()
        for name, groups in self._rows.items():
            rows = self._atoms.rows(name)
            for row in rows[self._seen[name] :]:
                groups[row[:size]].append(row)
                changed[row[:size]] = None
            self._seen[name] = len(rows)
        for keys in changed:
            if requests := self._rows[self._source.request].get(keys):
                for new in self._possible(keys, requests):
                    yield
                    if new is not None and new not in self.heads:
                        atom = self._atoms.atom(self._source.name, new)
                        assert atom is not None
                        self.heads[new] = atom
                        if self._is_certain:
                            self._facts.settle(atom)

    def _possible(self, keys: Row, requests: list[Row]) -> Iterator[Row | None]:
        """The rows that may hold, with None after some work."""
        node, members = self._node, self._members(self._node.relation, keys)
        certain = [row for row, atom in members if atom is None]
        # On a cycle, more members may come.
        self._is_certain = len(certain) == len(members) and not (node.among or self._loops)
        if node.negations and self._loops:
            # Under `not` it needs no support, so it may hold by the members that rest on it.
            yield from requests
        elif node.among:
            met = set(self._rows[node.among].get(keys, ()))
            yield keys if node.negations == 1 or met.issuperset(certain) else None
        elif node.assigns:
            yield from (None if v is None else (*keys, v) for v in self._values(members, certain))
        else:
            ends = self._ends(members, certain)
            yield from (row for row in requests if self._may_hold(ends, row[len(keys) :]))

    def _values(self, members: list[_Member], certain: list[Row]) -> Iterator[Term | None]:
        node, start = self._node, aggregates.value(self._node, certain)
        others = [row for row, atom in members if atom is not None]
        if not isinstance(start, int) or node.function in ("min", "max"):
            better = 1 if node.function == "max" else -1
            yield start
            yield from (row[-1] for row in others if self._compare(row[-1], start) == better)
        elif node.function == "count":
            yield from range(start, start + len(others) + 1)
        else:
            sums = {start}
            for row in others:
                weight = aggregates.weight(node, row)
                sums.update([total + weight for total in sums])
                yield from [None] * (len(sums) // 16)
            yield from sorted(sums)

    def _ends(self, members: list[_Member], certain: list[Row]) -> tuple[Term, Term]:
        """The least and the greatest value."""
        node = self._node
        if node.function in ("min", "max"):
            ends = (aggregates.value(node, rows) for rows in (certain, [r for r, _ in members]))
            first, second = ends
            return (first, second) if node.function == "max" else (second, first)
        weights = [aggregates.weight(node, row) for row, atom in members if atom is not None]
        start = sum(aggregates.weight(node, row) for row in certain)
        return start + sum(w for w in weights if w < 0), start + sum(w for w in weights if w > 0)

    def _may_hold(self, ends: tuple[Term, Term], bounds: Row) -> bool:
        node, outcomes = self._node, []
        for operator, bound in zip(node.operators, bounds, strict=True):
            signs = range(self._compare(ends[0], bound), self._compare(ends[1], bound) + 1)
            outcomes.append({sign in SIGNS[operator] for sign in signs})
        if node.negations == 1:
            return any(False in outcome for outcome in outcomes)
        return all(True in outcome for outcome in outcomes)

    def define(self, definitions: Definitions) -> Iterator[None]:
        node, size, negation = self._node, len(self._node.keys), definitions.negation
        make = self._extreme if node.function in ("min", "max") else self._weighted
        reaches = cache(lambda keys: cache(make(keys, definitions)))
        for row, head in self.heads.items():
            keys = row[:size]
            parts = list(self._cases(keys, definitions)) if node.among else []
            for operator, bound in zip(node.operators, row[size:], strict=True):
                signs = {-sign if node.function == "min" else sign for sign in SIGNS[operator]}
                if signs == {-1, 1}:
                    equal = reaches(keys)(bound, False), negation(reaches(keys)(bound, True))
                    parts.append(negation(definitions.all_of(equal)))
                    continue
                if -1 not in signs:
                    parts.append(reaches(keys)(bound, 0 not in signs))
                if 1 not in signs:
                    parts.append(negation(reaches(keys)(bound, 0 in signs)))
            for _ in range(node.negations):
                parts = [negation(definitions.all_of(parts))]
            definitions.derive(head, *parts)
            yield

    def _cases(self, keys: Row, definitions: Definitions) -> Iterator[int | None]:
        met = dict(self._members(self._node.among, keys))
        for row, atom in self._members(self._node.relation, keys):
            yield definitions.any_of((definitions.negation(atom), met.get(row, definitions.never)))

    def _weighted(self, keys: Row, made: Definitions) -> Callable[[Term, bool], int | None]:
        """For a bound, the atom that says that the sum reaches it, or if strict passes it."""
        start, weights = 0, dict[Any, int]()
        for row, atom in self._members(self._node.relation, keys):
            weight = aggregates.weight(self._node, row)
            if atom is None or weight < 0:
                start += weight
            if atom is not None and weight:
                weights[atom if weight > 0 else made.negation(atom)] = abs(weight)
        atoms, amounts = tuple(weights), tuple(weights.values())

        def reaches(bound: Term, strict: bool) -> int | None:
            if not isinstance(bound, int):
                return None if self._compare(0, bound) > 0 else made.never
            return made.at_least(atoms, amounts, bound + strict - start, self._loops)

        return reaches

    def _extreme(self, keys: Row, made: Definitions) -> Callable[[Term, bool], int | None]:
        """The same for a maximum, or downwards for a minimum. The atoms form a chain."""
        better, compare = 1 if self._node.function == "max" else -1, self._compare
        key: Any = cmp_to_key(lambda one, other: better * compare(other, one))
        members = [(row[-1], atom) for row, atom in self._members(self._node.relation, keys)]
        members.append((aggregates.value(self._node, ()), None))
        members.sort(key=lambda member: key(member[0]))
        values, chain = [key(value) for value, _ in members], [made.any_of(())]
        for _, atom in members:
            chain.append(made.any_of((chain[-1], atom)))
        return lambda bound, strict: chain[(bisect_left if strict else bisect)(values, key(bound))]
