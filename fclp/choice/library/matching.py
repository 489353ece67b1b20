"""Find the library's rules in a flat program, whatever a conversion had to call them."""

import re
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from functools import cache

from fclp.choice import symbols
from fclp.choice import syntax as fc
from fclp.choice.flatten import flatten
from fclp.choice.implication import Context
from fclp.choice.library import template
from fclp.choice.library.tables import Line
from fclp.terms import Compound, Row, Term, subterms

_STEMS = tuple(template.OPERATIONS)
_ROLE = re.compile(rf"({'|'.join(_STEMS)})(?:_[0-9]+)?")
_PATIENCE = 2000
_TABLES = ("shape", "spelling", "opposite")


@dataclass(frozen=True, slots=True)
class Found:
    """One operation whose rules, and all that they call, are the library's."""

    role: str
    names: dict[str, str]
    """What the program calls each of the library's predicates and constructors."""

    @property
    def name(self) -> str:
        return self.names[self.role]

    @property
    def predicates(self) -> set[str]:
        return {name for role, name in self.names.items() if role not in template.CONSTRUCTORS}


def candidates(program: fc.Program) -> dict[str, str]:
    """The predicates that have an operation's name, and their roles. This reads no library."""
    statements = program.statements
    if not any(type(s) is fc.Header and s.asp for s in statements):
        return {}
    names = {s.name: None for s in statements if type(s) is fc.Lazy}
    heads = (s.conclusion.name for s in statements if type(s) is fc.Rule)
    names.update((name, None) for name in heads if name.startswith("between"))
    return {name: found[1] for name in names if (found := _ROLE.fullmatch(name))}


@cache
def _expected() -> tuple[dict[str, list[fc.Rule]], set[str]]:
    flat = flatten(template.program())
    paragraphs = template.paragraphs(flat.statements).items()
    rules = {role: [s for s in group if isinstance(s, fc.Rule)] for role, group in paragraphs}
    return rules, symbols.lazy(flat)


class Definitions:
    """A flat program's rules and facts, by predicate."""

    def __init__(self, flat: fc.Program) -> None:
        self.lazy = symbols.lazy(flat)
        self._statements: dict[str, list[fc.Rule | fc.Facts]] = {}
        for statement in flat.statements:
            if isinstance(statement, fc.Rule):
                self._statements.setdefault(statement.conclusion.name, []).append(statement)
            elif isinstance(statement, fc.Facts):
                self._statements.setdefault(statement.name, []).append(statement)

    def of(self, predicate: str) -> Sequence[fc.Rule | fc.Facts]:
        return self._statements.get(predicate, ())

    def lines(self, predicate: str) -> Iterator[Line]:
        """The lines of a table, once `find` has matched it."""
        for statement in filter(_is_line, self.of(predicate)):
            if isinstance(statement, fc.Facts):
                yield from ((predicate, term, value) for term, value in statement.rows)
            else:
                yield predicate, statement.conclusion.args[0], statement.conclusion.values[0]

    def find(self, role: str, name: str) -> Found | None:
        """Follow the calls from one predicate, and compare each definition with the library's."""
        rules, lazy = _expected()
        names, done = {role: name}, set(template.CONSTRUCTORS)
        while waiting := names.keys() - done:
            done.add(part := waiting.pop())
            if (names[part] in self.lazy) != (part in lazy):
                return None
            if part == "interval":
                continue
            actual = [s for s in self.of(names[part]) if not (part in _TABLES and _is_line(s))]
            expected = rules.get(part, [])
            if len(actual) != len(expected):
                return None
            for ours, theirs in zip(expected, actual, strict=True):
                if not isinstance(theirs, fc.Rule) or not _corresponds(ours, theirs, names):
                    return None
        return Found(role, names) if len(set(names.values())) == len(names) else None


class Requests:
    """The statements that ask the library for its facts, such as the `interval` lines."""

    def __init__(
        self, statements: Sequence[fc.Rule | fc.Facts], lazy: Set[str], column: int | None = None
    ) -> None:
        """`lazy` has the user's lazy predicates. Rules are indexed by the function in `column`."""
        self._column = column
        self._facts = {row for s in statements if isinstance(s, fc.Facts) for row in s.rows}
        self._rules: dict[str, list[fc.Rule]] = {}
        rules = [s for s in statements if isinstance(s, fc.Rule)]
        for rule in rules:
            self._rules.setdefault(self._key(rule.conclusion.args), []).append(rule)
        # Asking a lazy predicate can end in a conflict, so a request that does must stay.
        self._harmless = lazy.isdisjoint(use[0] for use in symbols.uses(rules))

    def _key(self, args: Row) -> str:
        term: Term = 0 if self._column is None or self._column >= len(args) else args[self._column]
        return term.name if isinstance(term, Compound) else ""

    def cover(self, args: Row, premises: Sequence[fc.Premise], position: int) -> bool:
        """Whether these arguments are asked for wherever the premises before a position hold."""
        if not self._harmless or args in self._facts:
            return self._harmless
        context = Context(premises).up_to(position)
        rules = self._rules.get(self._key(args), ())
        return any(context.derives(rule, args, _PATIENCE) for rule in rules)


def _is_line(statement: fc.Rule | fc.Facts) -> bool:
    if isinstance(statement, fc.Facts):
        return statement.valued and all(len(row) == 2 for row in statement.rows[:1])
    head = statement.conclusion
    return not (statement.premises or head.open) and len(head.args) == len(head.values) == 1


def _corresponds(ours: fc.Rule, theirs: fc.Rule, names: dict[str, str]) -> bool:
    """Whether the rules differ in names alone. Adds those names."""
    left, right = list(_outline(ours)), list(_outline(theirs))
    return len(left) == len(right) and all(
        part == other and (not role or names.setdefault(role, name) == name)
        for (role, part), (name, other) in zip(left, right, strict=True)
    )


def _outline(rule: fc.Rule) -> Iterator[tuple[str, object]]:
    """Each part of a rule: its name, if that may change, and the rest of it."""
    head = rule.conclusion
    yield head.name, (len(head.args), len(head.values), head.open)
    for premise in rule.premises:
        if isinstance(premise, fc.Atom):
            yield premise.name, (len(premise.args), premise.value is None)
        elif isinstance(premise, fc.Aggregate):
            yield "", premise
        else:
            kind = premise.builtin if isinstance(premise, fc.Call) else premise.operator
            yield "", (kind, len(premise.row))
    for term in subterms(*symbols.terms_of(rule)):
        yield (term.name, (len(term.args),)) if isinstance(term, Compound) else ("", term)
