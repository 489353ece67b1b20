"""Keep the grounding finite where only a `choice-domain` ends a recursion that computes values.

A grounder lists every row that some outcome might hold. On a cycle of links, it finds a depth for
every length of a walk. But an outcome has one row for each key, so no row in it is derived through
more chosen rows than there are keys. Rules count the keys, so the bound fits any instance.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables, compare, holds
from fclp.asp.safety import outer_variables, settle
from fclp.notes import note
from fclp.terms import WILDCARD, Compound, Fn, Op, Row, Var, subterms, variables
from fclp.util.graphs import components

_Column = tuple[str, int]
Keys = Mapping[str, Sequence[tuple[int, ...]]]
"""The choice domains of each relation that has some."""


def bound_choices(
    statements: Sequence[asp.Statement], keys: Keys, fresh: Callable[[str], str]
) -> Sequence[asp.Statement]:
    """Let the recursive rules offer only the rows that are within reach of that many choices.

    >>> given = asp_program("d(1,0). d(B,D+1) :- d(A,D), e(A,B).").statements
    >>> show(bound_choices(given, {"d": [(0,)]}, str))
    d(1,0).
    d_key(1).
    d_within(1,0,1).
    d(B,D+1) :- d(A,D), e(A,B), d_within(B,D+1,_).
    d_key(B) :- d_key(A), e(A,B).
    d_within(B,D+1,Step+1) :- d_within(A,D,Step), e(A,B), d_steps(Most), Step < Most.
    d_steps(N) :- #count { 0,X1 : d_key(X1) } = N.
    """
    for cycle in _growing_cycles(statements, keys):
        statements = cycle.bounded(statements, fresh)
    return statements


def may_grow(statements: Sequence[asp.Statement], keys: Keys) -> bool:
    """Whether some recursion through a choice domain computes new values."""
    return bool(_growing_cycles(statements, keys))


def _growing_cycles(statements: Sequence[asp.Statement], keys: Keys) -> list["_Cycle"]:
    rules: dict[str, list[asp.Rule]] = defaultdict(list)
    for node in statements if keys else ():
        # A part of a split search has constraints, which derive nothing.
        if isinstance(node, asp.Rule) and node.head != asp.FALSUM:
            rules[_head(node).name].append(node)
    graph = {n: [p for p, _ in walk.predicates([r.body for r in rules[n]])] for n in rules}
    chosen = (sorted(names) for names in components(graph) if keys.keys() & names & rules.keys())
    cycles = (_Cycle({name: rules[name] for name in names}, keys) for names in chosen)
    return [cycle for cycle in cycles if cycle.growing]


def _head(rule: asp.Rule) -> Compound:
    assert isinstance(rule.head, asp.Literal)
    return rule.head.atom


class _Cycle:
    """Relations that depend on each other."""

    def __init__(self, rules: Mapping[str, Sequence[asp.Rule]], keys: Keys) -> None:
        self._arities = {name: len(_head(own[0]).args) for name, own in rules.items()}
        self._rules = [rule for own in rules.values() for rule in own]
        self._keys = {name: keys[name] for name in rules if name in keys}
        self.growing: set[_Column] = set()
        """The columns in which the recursion may compute ever new values."""
        while more := {c for rule in self._rules for c in self._computed(rule)} - self.growing:
            self.growing |= more

    def _recursive(self, rule: asp.Rule) -> dict[asp.BodyLiteral, Compound]:
        literals = (part for part in rule.body if isinstance(part, asp.Literal))
        return {part: part.atom for part in literals if part.atom.name in self._arities}

    def _steady(self, atom: Compound) -> Row:
        return tuple(t for at, t in enumerate(atom.args) if (atom.name, at) not in self.growing)

    def _computed(self, rule: asp.Rule) -> Iterator[_Column]:
        """The columns of the head whose values no other relation limits."""
        head, recursive = _head(rule), self._recursive(rule)
        rest = [part for part in rule.body if part not in recursive]
        fixed = settle(rest, set(), outer_variables((rule.head, *rule.body)))[1]
        copied = {t for atom in recursive.values() for t in self._steady(atom) if type(t) is Var}
        atoms = (p.atom for p in rest if isinstance(p, asp.Literal) and not p.negations)
        known = copied | fixed
        found = copied | {t for a in atoms for t in a.args if known.issuperset(variables(t))}
        for at, arg in enumerate(head.args):
            if arg not in found and not fixed.issuperset(variables(arg)):
                yield head.name, at

    def bounded(
        self, statements: Sequence[asp.Statement], fresh: Callable[[str], str]
    ) -> Sequence[asp.Statement]:
        counted = {
            name: key
            for name, keys in self._keys.items()
            for key in keys
            if self.growing.isdisjoint((name, at) for at in key)
        }
        if len(counted) < len(self._keys):
            self._note_endless()
            return statements
        keyed = {name: fresh(f"{name}_key") for name in self._arities}
        within = {name: fresh(f"{name}_within") for name in self._arities}
        steps = fresh(f"{min(counted)}_steps")
        made: list[asp.Statement] = []
        end = 0
        for node in statements:
            if isinstance(node, asp.Facts) and node.name in keyed:
                steady = (self._steady(Fn(node.name, row)) for row in node.rows)
                made += node, replace(node, name=keyed[node.name], rows=tuple(steady))
                rows = tuple((*row, int(node.name in counted)) for row in node.rows)
                made.append(replace(node, name=within[node.name], rows=rows))
            elif isinstance(node, asp.Rule) and (head := _head(node)).name in keyed:
                limited = head.name in counted and bool(self._recursive(node))
                limit = (holds(within[head.name], *head.args, WILDCARD),) * limited
                made.append(replace(node, body=node.body + limit))
                made.append(self._projected(node, keyed))
                made += self._staged(node, within, steps)
                end = len(made)
            else:
                made.append(node)
        made.insert(end, self._count(counted, keyed, steps))
        return made

    def _projected(self, rule: asp.Rule, names: Mapping[str, str]) -> asp.Rule:
        """The rule without the growing columns and without what reads them."""
        atoms: dict[asp.BodyLiteral, asp.BodyLiteral] = {}
        for part, atom in self._recursive(rule).items():
            row = (term if walk.is_pattern(term) else WILDCARD for term in self._steady(atom))
            atoms[part] = holds(names[atom.name], *row)
        body = (atoms.get(part, part) for part in rule.body)
        placed, _ = settle(body, set(), outer_variables((rule.head, *rule.body)))
        head = holds(names[_head(rule).name], *self._steady(_head(rule)))
        return replace(rule, head=head, body=tuple(placed))

    def _staged(self, rule: asp.Rule, names: Mapping[str, str], steps: str) -> Iterator[asp.Rule]:
        """The rule with one more column, for the longest chain of chosen rows that leads to a row.

        There is a copy for each premise that may have the longest.
        """
        head, recursive = _head(rule), self._recursive(rule)
        chooses, fresh = head.name in self._keys, Variables(walk.named(rule))
        stages = {part: fresh.fresh("Step") for part in recursive}
        atoms = {p: holds(names[a.name], *a.args, stages[p]) for p, a in recursive.items()}
        body, most = [atoms.get(part, part) for part in rule.body], fresh.fresh("Most")
        if not recursive:
            yield replace(rule, head=holds(names[head.name], *head.args, int(chooses)))
        for last in stages.values():
            tests: list[asp.Simple] = [compare(s, "<=", last) for s in stages.values() if s != last]
            tests += (holds(steps, most), compare(last, "<", most)) * chooses
            staged = holds(names[head.name], *head.args, Op("+", (last, 1)) if chooses else last)
            yield replace(rule, head=staged, body=(*body, *tests))

    def _count(
        self, counted: Mapping[str, tuple[int, ...]], names: Mapping[str, str], steps: str
    ) -> asp.Rule:
        elements = []
        for number, (name, key) in enumerate(counted.items()):
            row = tuple(Var(f"X{at + 1}") for at in range(self._arities[name]))
            atom = holds(names[name], *self._steady(Fn(name, row)))
            elements.append(asp.Element((number, *(row[at] for at in key)), (atom,)))
        total = asp.Aggregate("count", tuple(elements), (asp.Guard("=", Var("N")),))
        return asp.Rule(holds(steps, Var("N")), (total,))

    def _note_endless(self) -> None:
        """Point at a rule that computes a column from values that no comparison limits."""
        for rule in self._rules:
            tests = [part for part in rule.body if isinstance(part, asp.Comparison)]
            tied = set(walk.named([t for t in tests if t.guards[0].operator not in ("=", "!=")]))
            for test in tests:
                if test.guards[0].operator == "=" and tied & walk.named(test).keys():
                    tied |= walk.named(test).keys()
            head, copied = _head(rule), {*subterms(*self._recursive(rule).values())}
            for _, at in self._computed(rule):
                if head.args[at] not in copied and tied.isdisjoint(variables(head.args[at])):
                    note(
                        f"clingo may never finish grounding {head.name}, since this rule computes "
                        "new values and its keys cannot be counted: bound it with a comparison",
                        rule.span,
                    )
