"""A part of the library whose names an annotation lists, and of which a file has what it needs.

A name stands for the role that it starts with, so `value_2` is the library's `value`.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from functools import cached_property

from fclp.choice import dependencies, symbols
from fclp.choice import syntax as fc
from fclp.choice.flatten import flatten
from fclp.choice.library import template
from fclp.choice.library.matching import Definitions
from fclp.util.graphs import reachable

_SUFFIX = re.compile(r"_*(?:_[0-9]+)?$")
_TRUTH_VALUES = {fc.TT.name: fc.TT.name, fc.FF.name: fc.FF.name}


@dataclass
class Part:
    file: str
    annotation: str
    given: Set[str]
    """The predicates whose facts come from the rest of the program."""
    selectors: Set[str] = frozenset()
    """The constructors that choose among rules. A rule for one that is not in use is left out."""
    request: str = ""
    """A rule that starts with a premise on this predicate is for the selectors in that premise."""

    @cached_property
    def _statements(self) -> list[fc.Statement]:
        return without_bulk(template.program(self.file).statements)

    @cached_property
    def _rules(self) -> dict[fc.Rule, fc.Rule]:
        """Each rule as it is written, and flat."""
        flat = flatten(fc.Program(tuple(self._statements))).statements
        written, flattened = (
            [s for s in statements if isinstance(s, fc.Rule)]
            for statements in (self._statements, flat)
        )
        return dict(zip(written, flattened, strict=True))

    @cached_property
    def predicates(self) -> set[str]:
        """Those that the part has rules for."""
        return {rule.conclusion.name for rule in self._rules}

    def _needed(self, used: Set[str]) -> list[fc.Rule]:
        """The rules that can fire, and that the predicates among these roles depend on."""
        active, filled = set(used), set(self.given)
        able: dict[fc.Rule, fc.Rule] = {}
        while more := {
            rule: flat
            for rule, flat in self._rules.items()
            if rule not in able
            and self._selected_by(rule) <= active
            and filled.issuperset(symbols.read(flat.premises))
        }:
            able |= more
            for rule in more:
                filled.add(rule.conclusion.name)
                rows = (p.row for p in rule.premises if isinstance(p, fc.Atom))
                active |= symbols.functions(sum(rows, fc.head_terms(rule)))
        read = reachable(dependencies.graph(able.values()), used)
        return [rule for rule in self._rules if rule in able and rule.conclusion.name in read]

    def _selected_by(self, rule: fc.Rule) -> Set[str]:
        asks = symbols.read(rule.premises[:1]) == [self.request]
        row = rule.premises[0].row if asks else rule.conclusion.args
        return self.selectors & symbols.functions(row)

    def write(self, used: Set[str], name: Callable[[str], str]) -> list[fc.Statement]:
        """The paragraphs that these roles need. `name` gives the program's name for a role."""
        needed = set(self._needed(used))
        written: list[fc.Statement] = []
        for paragraph in template.paragraphs(self._statements).values():
            kept = [s for s in paragraph if not isinstance(s, fc.Rule) or s in needed]
            if isinstance(kept[-1], fc.Rule):
                written.append(fc.Blank())
                written += (
                    template.renamed(s, lambda role: _TRUTH_VALUES.get(role) or name(role))
                    for s in kept
                )
        return written[1:]

    def names(self, program: fc.Program) -> dict[str, str]:
        """The name of each role that the program's annotations list."""
        listed = sorted(symbols.marked(program, self.annotation))
        return {_SUFFIX.sub("", name, count=1): name for name in listed}

    def is_intact(self, definitions: Definitions, names: Mapping[str, str], used: Set[str]) -> bool:
        """Whether a flat program has each rule that these roles need, and no foreign one."""
        ours = self.rules(names)
        lazy = symbols.lazy(template.program(self.file))
        theirs: set[fc.Statement] = set()
        for role in self.predicates & names.keys():
            found = definitions.of(names[role])
            if (names[role] in definitions.lazy) != (role in lazy):
                return False
            if role in self.given:
                theirs.update(s for s in found if isinstance(s, fc.Rule))
                continue
            theirs.update(own := without_bulk(found))
            if not set(ours.values()).issuperset(own):
                return False
        return theirs.issuperset(ours[rule] for rule in self._needed(used))

    def rules(self, names: Mapping[str, str]) -> dict[fc.Rule, fc.Statement]:
        """Each rule, and its flat form under these names."""
        known = {**names, **_TRUTH_VALUES}
        return {
            rule: template.renamed(flat, lambda role: known.get(role, f"${role}"))
            for rule, flat in self._rules.items()
        }


def without_bulk(statements: Iterable[fc.Statement]) -> list[fc.Statement]:
    def each() -> Iterator[fc.Statement]:
        for statement in statements:
            if isinstance(statement, fc.Facts):
                yield from map(statement.rule, statement.rows)
            else:
                yield statement

    return list(each())
