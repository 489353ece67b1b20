"""Questions about ground programs, and rewritings that keep their models one to one."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, count, pairwise

from fclp.ground import flat
from fclp.ground.syntax import Edge, Program, Rule, Truth
from fclp.util.graphs import components

_SPARSE = 2**20


def literals(program: Program) -> Iterator[int]:
    """Every occurrence of an atom or its negation."""
    rules, plain = program.rules, iter(list[int]())
    if isinstance(rules, flat.Lines | flat.Columns):
        table = flat.columns(rules)
        rules, plain = table.others, chain(map(abs, filter(None, table.heads)), table.literals)
    return chain(
        plain,
        chain.from_iterable([rule.head for rule in rules]),
        chain.from_iterable([rule.body for rule in rules]),
        chain.from_iterable(statement.literals for statement in program.minimize),
        flat.condition_literals(program.outputs),
        chain.from_iterable(edge.condition for edge in program.edges),
        chain.from_iterable((h.atom, *h.condition) for h in program.heuristics),
        program.projection or (),
        program.externals,
        program.assumptions,
    )


def fresh_atoms(program: Program) -> Iterator[int]:
    """Atoms that the program does not use. The search for the first waits until it is needed."""
    yield from count(max(map(abs, chain(literals(program), program.names)), default=0) + 1)


def densely_numbered(program: Program) -> Program:
    """Number atoms and nodes from 1 where few of them have vast numbers.

    clasp takes memory for every number up to the largest, and no fresh atom fits after 2**31-1.

    >>> densely_numbered(Program([Rule((2_000_000_000,), (-7,))])).rules[0][:2]
    ((2,), (-1,))
    """
    nodes = [node for edge in program.edges for node in edge[:2]]
    if node := _ranks(nodes):
        edges = [Edge(node[e.source], node[e.target], e.condition) for e in program.edges]
        program = replace(program, edges=edges)
    if _is_small(program) or not (new := _ranks([*map(abs, literals(program)), *program.names])):
        return program
    new |= {-atom: -rank for atom, rank in new.items()}

    def each(old: Sequence[int]) -> tuple[int, ...]:
        return tuple([new[literal] for literal in old])

    return replace(
        program,
        rules=[r._replace(head=each(r.head), body=each(r.body)) for r in program.rules],
        minimize=[m._replace(literals=each(m.literals)) for m in program.minimize],
        outputs=[o._replace(condition=each(o.condition)) for o in program.outputs],
        projection=program.projection and each(program.projection),
        externals={new[atom]: truth for atom, truth in program.externals.items()},
        assumptions=each(program.assumptions),
        edges=[e._replace(condition=each(e.condition)) for e in program.edges],
        heuristics=[
            h._replace(atom=new[h.atom], condition=each(h.condition)) for h in program.heuristics
        ],
        names={new[atom]: name for atom, name in program.names.items()},
    )


def _is_small(program: Program) -> bool:
    """Whether lines show at a glance that no atom has a vast number."""
    rules = program.rules
    if not isinstance(rules, flat.Lines) or rules.has_number(len(str(_SPARSE))):
        return False
    return next(fresh_atoms(replace(program, rules=rules.others))) <= _SPARSE


def _ranks(numbers: Sequence[int]) -> dict[int, int]:
    """Each number's place among them, or nothing when they are dense enough as they are."""
    if max(numbers, default=0) <= max(_SPARSE, 2 * len(numbers)):
        return {}
    return {number: rank for rank, number in enumerate(sorted(set(numbers)), 1)}


def declare_external(externals: dict[int, Truth], atom: int, truth: Truth) -> None:
    """The last statement about an atom counts, but a released atom stays released."""
    if externals.get(atom) is not Truth.RELEASE:
        externals[atom] = truth


def inputs(program: Program) -> dict[int, Truth]:
    """The externals that take their declared value: those that no rule defines.

    As in clasp, a rule defines nothing when its form, with the facts before it, shows that it can
    never be the reason for its head. `a :- a.` is such a rule.
    """
    found = dict(program.externals)
    if not found or flat.columns(program.rules).head_atoms().isdisjoint(found):
        return found
    facts: set[int] = set()
    for rule in program.rules:
        if not rule.choice and not facts.isdisjoint(rule.head):
            continue
        for atom in rule.head:
            if atom in found and _can_support(rule, atom, facts):
                del found[atom]
        if not rule.choice and len(set(rule.head)) == 1:
            weights, bound = weighted(rule)
            if sum([w for x, w in zip(rule.body, weights, strict=True) if x in facts]) >= bound:
                facts.add(rule.head[0])
    return found


def weighted(rule: Rule) -> tuple[tuple[int, ...], int]:
    """The weights and the bound of any body."""
    if rule.weights is None:
        return (1,) * len(rule.body), len(rule.body)
    return rule.weights, rule.bound


def _can_support(rule: Rule, atom: int, facts: set[int]) -> bool:
    weights, bound = weighted(rule)
    gains: Counter[int] = Counter()
    for literal, weight in zip(rule.body, weights, strict=True):
        possible = abs(literal) != atom and -literal not in facts
        if possible and (rule.choice or literal not in rule.head):
            gains[literal] += weight
    return sum([max(gains[x], gains[-x]) for x in set(map(abs, gains))]) >= bound


def settle_externals(program: Program, keep: bool = True) -> Program:
    """Replace externals by facts and choices. With `keep`, those that head no rule stay.

    What is left does not depend on how far a solver simplifies rules.

    >>> settle_externals(Program(externals={1: Truth.FREE, 2: Truth.FALSE}), keep=False).rules
    [Rule(head=(1,), body=(), choice=True, weights=None, bound=0)]
    """
    if not program.externals:
        return program
    heads = flat.columns(program.rules).head_atoms()
    rules, kept = [], {}
    for atom, truth in inputs(program).items():
        if keep and atom not in heads:
            kept[atom] = truth
        elif truth in (Truth.FREE, Truth.TRUE):
            rules.append(Rule((atom,), choice=truth is Truth.FREE))
    return replace(program, rules=flat.extended(program.rules, rules), externals=kept)


def acyclicity(edges: Sequence[Edge], fresh: Iterator[int]) -> tuple[list[Rule], dict[int, int]]:
    """Rules, and for each node an atom that they derive when no path from it reaches a cycle.

    A node is safe when each of its edges is absent or leads to a safe node. On a cycle that
    reasoning is circular, so nothing is derived. With a loop at node 7 whenever atom 1 holds:

    >>> rules, safe = acyclicity([Edge(7, 7, (1,))], count(2))
    >>> safe, [rule[:2] for rule in rules]
    ({7: 2}, [((3,), (2,)), ((3,), (-1,)), ((2,), (3,))])
    """
    leaving: dict[int, list[int]] = {edge.source: [] for edge in edges}
    safe = {node: next(fresh) for node in leaving}
    rules = []
    for source, target, condition in edges:
        if target in safe:
            harmless = next(fresh)
            leaving[source].append(harmless)
            rules.append(Rule((harmless,), (safe[target],)))
            rules += [Rule((harmless,), (-literal,)) for literal in condition]
    rules += [Rule((safe[node],), tuple(body)) for node, body in leaving.items()]
    return rules, safe


def isolate_weight_bodies(program: Program, fresh: Iterator[int]) -> Sequence[Rule]:
    """The rules, where each weight body under a choice or a disjunction has an atom of its own.

    smodels has no other way to say these, and clingo loses models of some without it.

    >>> for rule in isolate_weight_bodies(Program([Rule((1,), (1,), True, (2,), 1)]), count(2)):
    ...     print(*rule)
    (2,) (1,) False (2,) 1
    (1,) (2,) True None 0
    """

    def isolated(rule: Rule) -> Sequence[Rule]:
        if rule.weights is None or (not rule.choice and len(rule.head) < 2):
            return (rule,)
        atom = (next(fresh),)
        return rule._replace(head=atom, choice=False), Rule(rule.head, atom, rule.choice)

    return flat.rewritten(program.rules, isolated)


def is_disjunctive(rule: Rule) -> bool:
    return len(rule.head) > 1 and not rule.choice


def head_cycles(rules: Sequence[Rule], used: set[int]) -> list[list[int]]:
    """The positive components that hold two atoms of one disjunction.

    `used` holds the literals of all bodies.

    >>> head_cycles([Rule((1, 2)), Rule((1,), (2,)), Rule((2,), (1,))], {1, 2})
    [[1, 2]]
    """
    heads = [used.intersection(rule.head) for rule in flat.others(rules) if is_disjunctive(rule)]
    heads = [head for head in heads if len(head) > 1]
    if not heads:
        return []
    graph: dict[int, list[int]] = {}
    for index, (head, body, _, _, _) in enumerate(rules, 1):
        if body and head and (positive := [literal for literal in body if literal > 0]):
            if len(head) > 1:
                # A node for the rule keeps the graph linear.
                graph[-index], positive = positive, [-index]
            for atom in head:
                if atom in graph:
                    graph[atom] += positive
                elif atom in used:
                    graph[atom] = positive.copy()
    loops = [nodes for nodes in components(graph) if len(nodes) > 1]
    number = {node: index for index, nodes in enumerate(loops) for node in nodes}
    cyclic: set[int] = set()
    for atoms in heads:
        numbers = sorted(number[atom] for atom in atoms if atom in number)
        cyclic.update(a for a, b in pairwise(numbers) if a == b)
    return [sorted(node for node in loops[index] if node > 0) for index in sorted(cyclic)]
