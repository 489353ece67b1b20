"""What a complete instance lets a conversion write out, so that Dusa has no default to try.

Dusa branches on each default, also where the facts leave it one outcome. A grounding of the
ordinary conversion shows which atoms are false for certain, and which members a set can have.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from typing import NamedTuple

from fclp.asp.build import arguments
from fclp.choice import dependencies, symbols
from fclp.choice import syntax as fc
from fclp.choice.core import Core, Grounding
from fclp.choice.flatten import flatten
from fclp.choice.library import aggregates
from fclp.choice.library.digest import digest
from fclp.choice.lowering import lower
from fclp.notes import note
from fclp.terms import WILDCARD, Fn, Row, Term, Var
from fclp.util.graphs import component_numbers, reachable, reversed_edges

Grounder = Callable[[Core], Grounding]
_Premises = tuple[fc.Premise, ...]
_Fact = tuple[str, Row]
_TRUTH_VALUES = (fc.TT,), (fc.FF,)


@dataclass(frozen=True)
class Closing:
    false: Mapping[str, Sequence[Row]]
    """For each negated predicate that the facts settle, the arguments for which it is false."""
    candidates: Mapping[Term, Mapping[Term, list[_Premises] | None]] | None
    """The possible members of each set, and the ways in which each is no member, if they are known.

    None where the aggregates cannot be walks.
    """

    def false_facts(self) -> list[fc.Facts]:
        return [
            fc.Facts(name, tuple((*row, fc.FF) for row in rows), valued=True)
            for name, rows in self.false.items()
            if rows
        ]

    def tables(self, name: Callable[[str], str]) -> Iterator[fc.Statement]:
        """`name` gives the program's name for a role of the library."""
        for owner, members in (self.candidates or {}).items():
            yield fc.Facts(name("size"), ((owner, len(members)),), valued=True)
            if rows := tuple((owner, at, member) for at, member in enumerate(members, 1)):
                yield fc.Facts(name("nth"), rows, valued=True)
            for member, ways in members.items():
                head = fc.Conclusion(name("counted"), (owner, member), (fc.FF,), open=ways is None)
                yield from (fc.Rule(head, way) for way in ([()] if ways is None else ways))


class _Probe(NamedTuple):
    """The predicates that hold a set's keys and its members, and stay when nodes replace it."""

    keys: str
    members: str
    weighted: bool


def survey(program: fc.Program, ground: Grounder) -> Closing:
    """Ground what the negations and the sets of a conversion depend on."""
    core, probes = lower(program), dict[tuple[str, int], _Probe]()
    # The test of a head cycle takes aggregates of further sets, which would have no tables.
    if not symbols.marked(program, "disjunction") and _can_walk(core):
        core = lower(fc.Program((*program.statements, *_probing(program, probes))))
    negated = _negated_without_choice(core.rules)
    roots = [*negated, *(name for probe in probes.values() for name in (probe.keys, probe.members))]
    needed = reachable(dependencies.graph(core.rules), roots)
    rules = [rule for rule in core.rules if rule.conclusion.name in needed]
    grounding = ground(replace(core, rules=rules, demands=()))
    if not grounding.certain and not grounding.atoms and grounding.instances:
        # The facts contradict each other.
        return Closing({}, None)
    uncertain = {name for name, _ in grounding.atoms}
    false = {
        name: [row[:-1] for row in grounding.certain.get(name, ()) if row[-1] == fc.FF]
        for name in negated
        if name not in uncertain
    }
    return Closing(false, _candidates(grounding, probes) if probes else None)


def sealed(program: fc.Program) -> fc.Program:
    """The program with its digest, and a warning to those who would edit it."""
    header, *rest = program.statements
    warning = fc.Comment(
        "This file rests on its facts and constants. To change them, convert again."
    )
    return fc.Program((header, fc.Mark("digest", (digest(flatten(program)),)), warning, *rest))


def _can_walk(core: Core) -> bool:
    """A walk waits for all members, so none of them may depend on its result."""
    nodes = [(r, p) for r in core.rules for p in r.premises if isinstance(p, fc.Aggregate)]
    given = {node.given for _, node in nodes}
    graph = dependencies.graph(rule for rule in core.rules if rule.conclusion.name not in given)
    component = component_numbers(graph)
    for rule, node in nodes:
        if node.among or component.get(rule.conclusion.name, -1) == component.get(node.relation):
            note(
                "this rule is recursive through an aggregate, so --closed writes no walks",
                rule.span,
            )
            return False
    return bool(nodes)


def _probing(program: fc.Program, probes: dict[tuple[str, int], _Probe]) -> Iterator[fc.Rule]:
    """The rules of a probe for each set, which is entered under the set's name and arity."""
    roles = aggregates.PART.names(program)
    rules = [statement for statement in program.statements if isinstance(statement, fc.Rule)]
    for rule in rules:
        match rule.conclusion:
            case fc.Conclusion(name, [Fn(function), Fn(owner, keys), _]) if name == roles["asked"]:
                weighted = function in (roles.get("sum"), roles.get("sum_plus"))
                probe = probes[owner, len(keys)] = _Probe(f"${owner}?", f"${owner}", weighted)
                keys = arguments(len(keys))
                asked = fc.Atom(name, (WILDCARD, Fn(owner, keys), WILDCARD))
                yield fc.Rule(fc.Conclusion(probe.keys, keys), (asked,))
    for rule in rules:
        match rule.conclusion:
            case fc.Conclusion(name, [Fn(owner, keys), member]) if name == roles.get("member"):
                if found := probes.get((owner, len(keys))):
                    yield replace(rule, conclusion=fc.Conclusion(found.members, (*keys, member)))


def _negated_without_choice(rules: Sequence[fc.Rule]) -> list[str]:
    heads = [rule.conclusion for rule in rules]
    chosen = [h.name for h in heads if not h.is_default and (h.open or len(h.values) > 1)]
    undecided = reachable(reversed_edges(dependencies.graph(rules)), chosen)
    return list(dict.fromkeys(h.name for h in heads if h.is_default and h.name not in undecided))


def _candidates(
    grounding: Grounding, probes: Mapping[tuple[str, int], _Probe]
) -> dict[Term, dict[Term, list[_Premises] | None]]:
    atoms = grounding.atoms
    bodies: dict[str, dict[Row, list[list[_Fact]]]] = {
        name: defaultdict(list, {row: [[]] for row in grounding.certain.get(name, ())})
        for probe in probes.values()
        for name in (probe.keys, probe.members)
    }
    decided: set[_Fact] = set()
    for heads, body, _ in grounding.instances:
        for name, row in map(atoms.__getitem__, heads[:1]):
            if name in bodies:
                bodies[name][row].append([atoms[atom] for atom in body])
            elif not body and grounding.signatures[name].valued:
                decided.add((name, row[:-1]))
    truths = {n for n, _ in decided} - {n for n, row in atoms if row[-1:] not in _TRUTH_VALUES}
    found: dict[Term, dict[Term, list[_Premises] | None]] = {}
    for (name, _), probe in probes.items():
        found |= {Fn(name, keys): {} for keys in bodies[probe.keys]}
        for (*keys, member), ways in bodies[probe.members].items():
            weighs = isinstance(member, Fn) and member.args and type(member.args[0]) is int
            if (owner := Fn(name, tuple(keys))) in found and (weighs or not probe.weighted):
                found[owner][member] = _failures(ways, decided, truths)
    return found


def _failures(
    bodies: Sequence[Sequence[_Fact]], decided: Set[_Fact], truths: Set[str]
) -> list[_Premises] | None:
    """The ways in which no body holds, if each fact is of an attribute that is sure of a value."""
    if not all(bodies):
        return []
    facts = [fact for body in bodies for fact in body]
    if not all((name, row[:-1]) in decided for name, row in facts):
        return None

    def fails(name: str, row: Row, other: Var) -> _Premises:
        if name in truths:
            return (fc.Atom(name, row[:-1], fc.FF if row[-1] == fc.TT else fc.TT),)
        return fc.Atom(name, row[:-1], other), fc.Comparison("!=", other, row[-1])

    if len(bodies) == 1:
        return [fails(*fact, Var("V")) for fact in facts]
    if len(facts) == len(bodies):
        return [sum((fails(*fact, Var(f"V{at}")) for at, fact in enumerate(facts, 1)), ())]
    return None
