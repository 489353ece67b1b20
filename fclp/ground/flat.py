"""Rules and outputs in bulk, without an object for each.

Nearly all rules of a large program are plain: they have at most one head atom, and no weights. The
classes here are sequences like any other, and make their items only for those who ask for them.
"""

import json
import re
from abc import abstractmethod
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, compress, count, islice, repeat
from operator import not_
from typing import Any, TypeVar

from fclp.asp.symbols import name_to_term, show_term
from fclp.ground.syntax import Literals, Output, Rule
from fclp.util.memo import Memo

T = TypeVar("T")

_HEAD_AND_SIZE = re.compile(r"\n1 (0 0|[01] 1 [0-9]++) 0 ([0-9]++)")
_ZEROS = str.maketrans("123456789", "0" * 9)
_STRETCH = 30_000
"""So many characters are split at once, so that their words stay in the processor's cache."""


class _Bulk(Sequence[T]):
    @abstractmethod
    def _make(self) -> Iterable[T]: ...

    @cached_property
    def _items(self) -> list[T]:
        return list(self._make())

    def __iter__(self) -> Iterator[T]:
        return iter(self._items)

    def __getitem__(self, index: Any) -> Any:
        return self._items[index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._items == list(other)

    def __repr__(self) -> str:
        return repr(self._items)


class Columns(_Bulk[Rule]):
    """A head and a size for each rule, and the literals of all plain bodies in a row.

    The head is an atom, its negative for a choice, or 0 for a constraint. None stands for the next
    of the `others`, and has the size 0.

    >>> rules = columns([Rule((1,), (2, -3)), Rule((1, 2)), Rule((4,), (), True), Rule((), (4,))])
    >>> rules.heads, rules.sizes, list(rules.literals), len(rules.others)
    ([1, None, -4, 0], [2, 0, 0, 1], [2, -3, 4], 1)
    """

    def __init__(self) -> None:
        self.heads: list[int | None] = []
        self.sizes: list[int] = []
        self.literals = array("q")
        self.others: list[Rule] = []

    def __len__(self) -> int:
        return len(self.heads)

    def __add__(self, more: "Columns") -> "Columns":
        if not self or not more:
            return self or more
        made = Columns()
        made.heads, made.sizes = self.heads + more.heads, self.sizes + more.sizes
        made.literals, made.others = self.literals + more.literals, self.others + more.others
        return made

    def bodies(self) -> Iterator[Literals]:
        return map(tuple, map(islice, repeat(iter(self.literals)), self.sizes))

    def head_atoms(self) -> set[int]:
        return set(map(abs, filter(None, set(self.heads)))).union(*[r.head for r in self.others])

    def body_literals(self) -> set[int]:
        return set(self.literals).union(*[rule.body for rule in self.others])

    def facts(self) -> dict[int, None]:
        bare = compress(self.heads, map(not_, self.sizes))
        return dict.fromkeys([head for head in bare if head and head > 0])

    def without_facts(self, atoms: set[int]) -> "Columns":
        kept = bytearray([True]) * len(self)
        for at in compress(count(), map(not_, self.sizes)):
            kept[at] = self.heads[at] not in atoms
        made = Columns()
        made.heads, made.sizes = list(compress(self.heads, kept)), list(compress(self.sizes, kept))
        made.literals, made.others = self.literals, self.others
        return made

    def _make(self) -> Iterator[Rule]:
        others, new = iter(self.others), tuple.__new__
        atoms = Memo[int, tuple[int, ...]](lambda head: (abs(head),) if head else ())
        for head, body in zip(self.heads, self.bodies(), strict=True):
            if head is None:
                yield next(others)
            else:
                yield new(Rule, (atoms[head], body, head < 0, None, 0))


class Lines(_Bulk[Rule]):
    """Rules, with each run of plain ones kept as the lines that aspif has for them.

    The lines have been checked, and are spelled just as they would be written. clasp can take them
    as they are.
    """

    def __init__(self, parts: Iterable[str | Rule]) -> None:
        self.parts = [p if isinstance(p, str) or not is_plain(p) else plain_line(p) for p in parts]
        self.others = [part for part in self.parts if not isinstance(part, str)]

    def __len__(self) -> int:
        return self._size

    def __reduce__(self) -> tuple[Any, ...]:
        return Lines, (self.parts,)

    @cached_property
    def _size(self) -> int:
        return sum([part.count("\n") if isinstance(part, str) else 1 for part in self.parts])

    def has_number(self, digits: int) -> bool:
        """Whether a plain rule has a number of so many digits or more."""
        text = "".join([part for part in self.parts if isinstance(part, str)])
        return "0" * digits in text.translate(_ZEROS)

    @cached_property
    def columns(self) -> Columns:
        made = Columns()
        made.others = self.others
        head, number = Memo(_head).__getitem__, Memo[str, int](int).__getitem__
        # No atom is 0, so a rule for it can hold the place of another.
        text = "".join(["\n", *[p if isinstance(p, str) else "1 0 1 0 0 0\n" for p in self.parts]])
        start = 0
        while start < len(text) - 1:
            end = text.index("\n", min(start + _STRETCH, len(text) - 1))
            pieces = _HEAD_AND_SIZE.split(text[start:end])
            made.heads += map(head, pieces[1::3])
            made.sizes += map(number, pieces[2::3])
            # No other way from text to integers is as quick.
            made.literals.fromlist(json.loads(f"[{''.join(pieces[::3])[1:].replace(' ', ',')}]"))
            start = end
        return made

    def _make(self) -> Iterable[Rule]:
        return self.columns


def _head(words: str) -> int | None:
    if words == "0 0":
        return 0
    atom = int(words[4:])
    return -atom if words[0] == "1" else atom or None


def is_plain(rule: Rule) -> bool:
    return rule.weights is None and rule.choice <= len(rule.head) <= 1


def plain_line(rule: Rule) -> str:
    """The line of aspif for a rule without weights."""
    head, body, choice, _, _ = rule
    return " ".join(map(str, (1, int(choice), len(head), *head, 0, len(body), *body))) + "\n"


def columns(rules: Iterable[Rule]) -> Columns:
    if isinstance(rules, Columns | Lines):
        return rules.columns if isinstance(rules, Lines) else rules
    made = Columns()
    for rule in rules:
        if is_plain(rule):
            made.heads.append(-rule.head[0] if rule.choice else rule.head[0] if rule.head else 0)
            made.sizes.append(len(rule.body))
            made.literals.extend(rule.body)
        else:
            made.heads.append(None)
            made.sizes.append(0)
            made.others.append(rule)
    return made


def others(rules: Sequence[Rule]) -> Sequence[Rule]:
    """All rules that are not plain, and perhaps some that are."""
    return rules.others if isinstance(rules, Columns | Lines) else rules


def rewritten(
    rules: Sequence[Rule], rewrite: Callable[[Rule], Iterable[Rule]], more: Iterable[Rule] = ()
) -> Sequence[Rule]:
    """The rules after a rewriting that would leave the plain ones alone, and then some more."""
    if not isinstance(rules, Lines):
        return [*(new for rule in rules for new in rewrite(rule)), *more]
    parts: list[str | Rule] = []
    for part in rules.parts:
        parts += (part,) if isinstance(part, str) else rewrite(part)
    return Lines([*parts, *more])


def extended(rules: Sequence[Rule], more: Sequence[Rule]) -> Sequence[Rule]:
    return rewritten(rules, lambda rule: (rule,), more) if more else rules


class Names(_Bulk[Output]):
    """Outputs as text, each with one literal for its condition, or 0 for none."""

    def __init__(self, names: list[str], literals: list[int]) -> None:
        self.names, self.literals = names, literals

    def __len__(self) -> int:
        return len(self.names)

    def __reduce__(self) -> tuple[Any, ...]:
        return Names, (self.names, self.literals)

    def _make(self) -> Iterable[Output]:
        pairs = zip(map(name_to_term, self.names), conditions(self), strict=True)
        return map(tuple.__new__, repeat(Output), pairs)


def conditions(outputs: Sequence[Output]) -> list[Literals]:
    if isinstance(outputs, Names):
        return [(literal,) if literal else () for literal in outputs.literals]
    return [output.condition for output in outputs]


def condition_literals(outputs: Sequence[Output]) -> Iterator[int]:
    if isinstance(outputs, Names):
        return filter(None, outputs.literals)
    return chain.from_iterable(conditions(outputs))


def names(outputs: Sequence[Output]) -> list[str]:
    """Each output's name, as clingo prints it."""
    return outputs.names if isinstance(outputs, Names) else [show_term(o.term) for o in outputs]
