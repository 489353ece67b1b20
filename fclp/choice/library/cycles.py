"""The positive cycles that pass through the atoms of disjunctions."""

from collections.abc import Hashable, Iterator, Mapping, Sequence

from fclp.choice import dependencies, symbols
from fclp.choice import syntax as fc
from fclp.choice.default_negation import negations
from fclp.choice.library import aggregates
from fclp.choice.library.matching import Definitions, Requests, candidates
from fclp.choice.library.nodes import Edited
from fclp.terms import Fn, Row, Term, is_ground
from fclp.util.graphs import component_numbers


class Cycles:
    """Takes a flat program in which each disjunction is a node, beside its guesses.

    The graph has a node for each predicate, or for each of its atoms if no rule gives it a
    variable, and one for each set of an aggregate. A default or a request is no part of a cycle,
    since the premises that read it imply its body.
    """

    def __init__(self, flat: fc.Program) -> None:
        self.plain = negations(flat.statements)
        """The predicates whose value `ff` is a negation."""
        self.roles: Mapping[str, str] = aggregates.PART.names(flat)
        """The names of the library's rules for aggregates."""
        self.library = {self.roles[r] for r in aggregates.PART.predicates & self.roles.keys()}
        """The predicates of those rules, which are ignored. Nodes must replace them."""
        self._ignored = set(self.library)
        self._ignored.update(self._intervals(flat))
        self._member, self._asked = self.roles.get("member"), self.roles.get("asked")
        self._aggregates = {self.roles.get("meets"), self.roles.get("value")}
        rules = [s for s in flat.statements if isinstance(s, fc.Rule) and self.derives(s)]
        self._general = {
            atom.name
            for rule in rules
            for atom in (rule.conclusion, *rule.premises)
            if isinstance(atom, fc.Atom | fc.Conclusion) and not all(map(is_ground, atom.args))
        }
        graph: dict[Hashable, list[Hashable]] = {}
        for rule in rules:
            edges = graph.setdefault(self._key(rule.conclusion.name, rule.conclusion.args), [])
            edges += (key for premise in rule.premises for key in self._reads(premise))
        self._component = component_numbers(graph)
        guesses = [rule for rule in rules if isinstance(rule, fc.Guess)]
        self._tested = {
            self._component[self._key(g.conclusion.name, g.conclusion.args)] for g in guesses
        }
        self._check(rules, symbols.lazy(flat))

    def derives(self, rule: fc.Rule) -> bool:
        """Whether the rule can make an atom of the source true."""
        head = rule.conclusion
        return head.name not in self._ignored and not (head.is_default and head.name in self.plain)

    def of(self, name: str, args: Row) -> set[int]:
        """The component of an atom, if an atom of a disjunction lies in it."""
        number = self._component.get(self._key(name, args), -1)
        return {number} if number in self._tested else set()

    def feeds(self, premise: fc.Premise, components: set[int]) -> bool:
        """Whether the premise depends positively on an atom in one of these components."""
        return any(self._component.get(key) in components for key in self._reads(premise))

    def members(self, premise: fc.Atom) -> Term | None:
        """The set whose members make a premise on an aggregate true, if it is one."""
        if premise.name not in self._aggregates or len(premise.row) != 3:
            return None
        guard = premise.row[2]
        if premise.value is not None or not isinstance(guard, Fn) or len(guard.args) != 1:
            return premise.args[1]
        if guard.name == self.roles.get("within"):
            return guard.args[0]
        return None if guard.name == self.roles.get("not") else premise.args[1]

    def _intervals(self, flat: fc.Program) -> list[str]:
        """The requests for intervals, where the rules that read an interval are sure to ask."""
        found = []
        for name, role in candidates(flat).items():
            if role == "between" and (match := (defined := Definitions(flat)).find(role, name)):
                requests = Requests(defined.of(match.names["interval"]), set())
                if all(
                    requests.cover(premise.args[:2], rule.premises, at)
                    for rule in flat.statements
                    if isinstance(rule, fc.Rule) and self.derives(rule)
                    for at, premise in enumerate(rule.premises)
                    if isinstance(premise, fc.Atom) and premise.name == name != rule.conclusion.name
                ) and _readers(flat, match.names["interval"]) == {name}:
                    found.append(match.names["interval"])
        return found

    def _key(self, name: str, args: Row) -> Hashable:
        if name == self._member and args and isinstance(args[0], Fn):
            return name, args[0].name
        return name if name in self._general else (name, args)

    def _reads(self, premise: fc.Premise) -> Iterator[Hashable]:
        if not isinstance(premise, fc.Atom):
            return
        if self._member and (members := self.members(premise)) is not None:
            yield self._key(self._member, (members,))
        elif not (premise.value is fc.FF and premise.name in self.plain):
            yield self._key(premise.name, premise.args)

    def _check(self, rules: Sequence[fc.Rule], lazy: set[str]) -> None:
        uses = (p for rule in rules for p in rule.premises if isinstance(p, fc.Atom))
        pairs = {(_name(p.args[1]), _name(s)) for p in uses if (s := self.members(p)) is not None}
        for rule in rules:
            head = rule.conclusion
            if not (components := self.of(head.name, head.args)):
                continue
            if head.name in lazy:
                raise Edited(f"{head.name} is lazy, and lies on a head cycle", rule.span)
            if isinstance(rule, fc.Guess) and head.name not in self.plain:
                raise Edited(f"{head.name} is used as more than true or false", rule.span)
            for premise in (p for p in rule.premises if isinstance(p, fc.Atom)):
                if premise.name == self.roles.get("value") and self.feeds(premise, components):
                    raise Edited("a head cycle passes through an aggregate's value", rule.span)
                if premise.name == self._asked and not self._binds_keys(premise, head, pairs):
                    raise Edited(f"a head cycle may pass through {premise.name}", rule.span)

    def _binds_keys(self, asked: fc.Atom, head: fc.Conclusion, pairs: set[tuple[str, str]]) -> bool:
        """Whether a rule for a member only takes its keys from the requests for its aggregate."""
        match head.args, asked.args:
            case (Fn(own, keys), _), (_, Fn(other, same), _) if head.name == self._member:
                return keys == same and (other == own or (other, own) in pairs)
        return False


def _name(term: Term) -> str:
    return term.name if isinstance(term, Fn) else ""


def _readers(flat: fc.Program, name: str) -> set[str]:
    return {head for head, read in dependencies.graph(flat.statements).items() if name in read}
