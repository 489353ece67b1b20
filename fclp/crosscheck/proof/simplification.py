"""A ground program in the form that a proof takes. Its models correspond one to one."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from fclp.asp.symbols import show_term
from fclp.crosscheck.membership import Membership
from fclp.crosscheck.models import Scope
from fclp.ground import syntax as ground
from fclp.ground.rewrite import is_disjunctive, weighted
from fclp.ground.syntax import Rule
from fclp.util.graphs import components


class Simplified:
    """Rules without settled atoms, in which only a disjunction on a head cycle has two heads."""

    def __init__(self, program: ground.Program, scope: Scope) -> None:
        self.membership = membership = Membership(program, scope)
        self.shown = membership.shown
        self.minimize = program.minimize
        self.facts, false = _settled(membership.rules)
        rules = list(_without(membership.rules, self.facts, false))
        self.loops = _positive_loops(rules)
        loop_of = {atom: number for number, loop in enumerate(self.loops) for atom in loop}
        self.rules = [new for rule in rules for new in _split(rule, loop_of)]
        self.rules_of: dict[int, list[Rule]] = {}
        """The rules that have an atom in their head. Any other atom is a fact, or false."""
        for rule in self.rules:
            for atom in rule.head:
                self.rules_of.setdefault(atom, []).append(rule)
        self.names = {a: name for a, name in program.names.items() if a in self.rules_of}

    def text(self, rule: Rule) -> str:
        """The rule in ASP, where an atom without a name is `#` and its number."""

        def spelled(literal: int) -> str:
            return "not " * (literal < 0) + self.name(abs(literal))

        head, body = "; ".join(map(spelled, rule.head)), ", ".join(map(spelled, rule.body))
        if rule.weights is not None:
            pairs = zip(rule.weights, rule.body, strict=True)
            body = f"{rule.bound} <= [ {', '.join(f'{spelled(x)} = {w}' for w, x in pairs)} ]"
        head = f"{{ {head} }}" if rule.choice else head
        return f"{head} :- {body}.".lstrip() if body or not head else f"{head}."

    def name(self, atom: int) -> str:
        if atom in self.names:
            return show_term(self.names[atom])
        return next((name for name, own in self.shown.items() if own == atom), f"#{atom}")


def _settled(rules: Sequence[Rule]) -> tuple[set[int], set[int]]:
    """The atoms that follow from the facts, and those that are left without a rule."""
    lacks, spare = list[int](), list[int]()
    uses: dict[int, list[tuple[int, int]]] = defaultdict(list)
    supports = Counter([atom for rule in rules for atom in rule.head])
    for number, rule in enumerate(rules):
        weights, bound = weighted(rule)
        lacks.append(bound)
        spare.append(sum(weights) - bound)
        for literal, weight in zip(rule.body, weights, strict=True):
            uses[literal].append((number, weight))
    known = {-abs(literal) for literal in uses if abs(literal) not in supports}
    queue = list(known)

    def apply(rule: Rule) -> None:
        if len(rule.head) == 1 and not rule.choice and rule.head[0] not in known:
            known.add(rule.head[0])
            queue.append(rule.head[0])

    def drop(rule: Rule) -> None:
        for atom in rule.head:
            supports[atom] -= 1
            if not supports[atom]:
                known.add(-atom)
                queue.append(-atom)

    for rule, lack, rest in zip(rules, lacks, spare, strict=True):
        if lack <= 0:
            apply(rule)
        elif rest < 0:
            drop(rule)
    for literal in queue:
        for number, weight in uses.get(literal, ()):
            if 0 < lacks[number] <= weight:
                apply(rules[number])
            lacks[number] -= weight
        for number, weight in uses.get(-literal, ()):
            if 0 <= spare[number] < weight:
                drop(rules[number])
            spare[number] -= weight
    return {x for x in known if x > 0}, {-x for x in known if x < 0}


def _without(rules: Iterable[Rule], true: set[int], false: set[int]) -> Iterator[Rule]:
    holding = true | {-atom for atom in false}
    failing = {-literal for literal in holding}
    for head, body, choice, weights, bound in rules:
        if not choice and not true.isdisjoint(head):
            continue
        if choice or len(head) > 1:
            head = tuple(dict.fromkeys([atom for atom in head if atom not in true]))
        if weights is None:
            if failing.isdisjoint(body):
                yield Rule(head, tuple([x for x in body if x not in holding]), choice)
            continue
        pairs = [pair for pair in zip(body, weights, strict=True) if pair[0] not in failing]
        bound -= sum([weight for literal, weight in pairs if literal in holding])
        pairs = [pair for pair in pairs if pair[0] not in holding]
        body, weights = tuple([x for x, _ in pairs]), tuple([w for _, w in pairs])
        if bound <= sum(weights):
            yield Rule(head, body, choice, weights, bound) if bound > 0 else Rule(head, (), choice)


def _positive_loops(rules: Iterable[Rule]) -> list[list[int]]:
    """The components of the positive dependency graph that have a cycle."""
    graph: dict[int, list[int]] = {}
    for rule in rules:
        if rule.head and (positive := [literal for literal in rule.body if literal > 0]):
            for atom in rule.head:
                graph.setdefault(atom, []).extend(positive)
    return [c for c in components(graph) if len(c) > 1 or c[0] in graph.get(c[0], ())]


def _split(rule: Rule, loop_of: dict[int, int]) -> Iterator[Rule]:
    """One rule for each atom of a choice, or of a disjunction that is on no head cycle."""
    if rule.choice:
        yield from (rule._replace(head=(atom,)) for atom in rule.head)
    elif (
        not is_disjunctive(rule)
        or rule.weights is not None
        or len({loop_of.get(atom, -atom) for atom in rule.head}) < len(rule.head)
    ):
        yield rule
    else:
        for atom in rule.head:
            yield Rule((atom,), (*rule.body, *[-other for other in rule.head if other != atom]))
