"""Which rules need no search, and in which order the others' choices are made.

The graph has a node for each predicate. When all open rules of a predicate offer one constant, a
default such as `ff`, those rules form a second node, which waits for the first. A premise on any
other constant reads the first node alone. That is what makes negation stratified.
"""

from collections.abc import Callable, Iterable, Mapping
from itertools import chain
from typing import NamedTuple

from fclp.choice.core import EITHER, FORBIDDEN, Core
from fclp.choice.operations import OPERATIONS
from fclp.choice.syntax import Aggregate, Atom, Call, Comparison, Rule, head_terms
from fclp.terms import Compound, Term, is_ground
from fclp.util.graphs import components


class Stage(NamedTuple):
    """Rules that run together."""

    rules: list[Rule]
    grows: Callable[[Atom], bool]
    """Whether these rules can derive a fact that matches the premise."""


class Strata:
    def __init__(self, core: Core, defined: Mapping[str, Iterable[str]] | None = None) -> None:
        """`defined` has the predicates that the grounder defines, and those that each reads."""
        defined = defined or {}
        self.defaults = _defaults(core.rules)
        graph: dict[str, dict[str, None]] = {f"{name}?": {name: None} for name in self.defaults}
        graph.update((name, dict.fromkeys(read)) for name, read in defined.items())
        aggregated: dict[str, list[str]] = {}
        grouped: dict[str, list[Rule]] = {}
        for rule in core.rules:
            grouped.setdefault(node := self.node(rule), []).append(rule)
            edges = graph.setdefault(node, {})
            for premise in rule.premises:
                if isinstance(premise, Atom):
                    edges.setdefault(premise.name)
                    if self._reads_default(premise):
                        edges.setdefault(f"{premise.name}?")
                elif isinstance(premise, Aggregate):
                    edges.update(dict.fromkeys(premise.relations))
                    aggregated.setdefault(node, []).extend(premise.relations)
        forbids = grouped.pop(FORBIDDEN, [])
        self.rank: dict[str, int] = {}
        """Each node's component. A node depends on none of a higher rank."""
        self._open: set[str] = set()
        self.certain: list[Stage] = []
        """The stages that give every solution the same facts, in the order to run them."""
        self.rest = Stage([], self._among(self._open))
        stage_of: dict[str, int] = {}
        for rank, nodes in enumerate(components(graph)):
            self.rank.update(dict.fromkeys(nodes, rank))
            rules = [rule for node in nodes for rule in grouped.get(node, ())]
            if not rules and nodes[0] not in defined:
                continue
            depends = (target for node in nodes for target in graph[node])
            if (
                not self._open.isdisjoint(depends)
                or any(map(self._searches, rules))
                or any(node in defined for node in nodes)
                or any(self.rank[n] == rank for node in nodes for n in aggregated.get(node, ()))
            ):
                self._open.update(nodes)
                self.rest.rules.extend(rules)
            else:
                stage_of.update(dict.fromkeys(nodes, len(self.certain)))
                self.certain.append(Stage(rules, self._among(set(nodes))))
        self.has_open_aggregates = any(map(self.is_open, chain(*aggregated.values())))
        # A constraint runs as early as it can, since it may end a derivation that has no end.
        for rule in forbids:
            read = [n for p in rule.premises if isinstance(p, Atom) for n in self.reads(p)]
            if FORBIDDEN in aggregated and Aggregate in map(type, rule.premises):
                self.rest.rules.append(rule)  # It must wait until all the members are known.
            elif self.certain and self._open.isdisjoint(read):
                last = max((stage_of.get(node, 0) for node in read), default=0)
                self.certain[last].rules.append(rule)
            else:
                self.rest.rules.append(rule)

    def node(self, rule: Rule) -> str:
        head = rule.conclusion
        return f"{head.name}?" if head.open and head.name in self.defaults else head.name

    def reads(self, atom: Atom) -> tuple[str, ...]:
        return (atom.name, f"{atom.name}?") if self._reads_default(atom) else (atom.name,)

    def is_open(self, name: str) -> bool:
        """Whether search decides the predicate's facts."""
        return name in self._open

    def is_settled(self, name: str) -> bool:
        """Whether the predicate has a default, and all that can override it is known beforehand."""
        return name in self.defaults and name not in self._open

    def may_diverge(self) -> bool:
        """Whether a recursive rule that follows a choice can make new terms."""
        return any(
            _makes_terms(rule) and any(map(self.reaches(self.node(rule)), rule.premises))
            for rule in self.rest.rules
            if rule.conclusion.name != FORBIDDEN
        )

    def reaches(self, node: str) -> Callable[[object], bool]:
        """Tests whether a premise can still become true while the node's choices are made."""
        rank = self.rank[node]
        return lambda p: isinstance(p, Atom) and any(self.rank[n] >= rank for n in self.reads(p))

    def _reads_default(self, atom: Atom) -> bool:
        default, value = self.defaults.get(atom.name), atom.value
        if default is None or value is None:
            return False
        return value == default or not is_ground(value)

    def _among(self, nodes: set[str]) -> Callable[[Atom], bool]:
        return lambda atom: not nodes.isdisjoint(self.reads(atom))

    def _searches(self, rule: Rule) -> bool:
        head = rule.conclusion
        if head.open and head.name in self.defaults:
            return self.rank[head.name] == self.rank[f"{head.name}?"]
        # The body of a disjunction must be an atom of the grounding, even when it is certain.
        return head.chooses or head.name.startswith(EITHER)


def _defaults(rules: Iterable[Rule]) -> dict[str, Term]:
    offered: dict[str, dict[Term, None]] = {}
    for rule in rules:
        if (head := rule.conclusion).open:
            offered.setdefault(head.name, {}).update(dict.fromkeys(head.values))
    return {
        name: value
        for name, values in offered.items()
        if len(values) == 1 and is_ground(value := next(iter(values)))
    }


def _makes_terms(rule: Rule) -> bool:
    terms = list(head_terms(rule))
    for premise in rule.premises:
        if isinstance(premise, Call):
            # ASP's other operations give nothing larger than their operands.
            if premise.builtin == "ASP_POWER" or premise.builtin not in OPERATIONS:
                return True
            if premise.builtin == "ASP_OPPOSITE":
                terms += premise.row
        if isinstance(premise, Comparison) and premise.operator == "==":
            terms += premise.row
    return any(isinstance(term, Compound) and not term.ground for term in terms)
