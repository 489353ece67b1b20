"""Disjunction with head cycles: guess the atoms of the component, then forbid unfounded sets.

A model is stable when no component holds a non-empty set of true atoms that lacks support from
outside itself. The text that says so is polynomial. Solving it tries every such set.
"""

from collections.abc import Sequence
from itertools import pairwise

from fclp.choice import syntax as fc
from fclp.ground.rewrite import weighted
from fclp.ground.syntax import Rule
from fclp.terms import WILDCARD, Var
from fclp.translate.ground_to_choice.atoms import Atoms, Helpers
from fclp.util.graphs import components


def head_cycles(rules: Sequence[Rule], used: set[int]) -> list[list[int]]:
    """The positive components that hold two atoms of one disjunction.

    `used` holds the literals of all bodies.

    >>> head_cycles([Rule((1, 2)), Rule((1,), (2,)), Rule((2,), (1,))], {1, 2})
    [[1, 2]]
    """
    heads = [used.intersection(r.head) for r in rules if len(r.head) > 1 and not r.choice]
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


def minimality(cycles: list[list[int]], rules: Sequence[Rule], atoms: Atoms) -> list[fc.Statement]:
    """Forbid unfounded sets, given the rules that have a head atom in one of the components.

    The rules become tables, which a fixed program reads. For `1 ; 2.`:

    >>> show(minimality([[1, 2]], [Rule((1, 2))], Atoms({}, {1, 2})))  # doctest: +ELLIPSIS
    member 1 1 :- atom 1 is tt.
    member 1 2 :- atom 2 is tt.
    support 1 1 1 0.
    ...
    #forbid component C _ K, unsupported C _ K.
    """
    if not cycles:
        return []
    helpers = Helpers(atoms)
    atom, rule, fact = helpers.atom, helpers.rule, helpers.fact
    place = {a: (c, i) for c, members in enumerate(cycles, 1) for i, a in enumerate(members, 1)}
    found: list[fc.Statement] = [
        rule(atom("member", *position), atoms.premise[member]) for member, position in place.items()
    ]
    supports = dict.fromkeys(range(1, len(cycles) + 1), 0)
    for source in rules:
        weights, bound = weighted(source)
        slack = sum(weights) - bound
        heads = dict.fromkeys(source.head)
        for head in [h for h in heads if h in place and slack >= 0]:
            c, i = place[head]
            k = supports[c] = supports[c] + 1
            fact("support", c, k, i, slack)
            items = list(zip(source.body, weights, strict=True))
            for other in [h for h in heads if h != head and not source.choice]:
                if other in place and place[other][0] == c:
                    fact("rival", c, k, place[other][1])
                else:
                    items.append((-other, slack + 1))
            for p, (literal, weight) in enumerate(items, 1):
                fact("weight", c, k, p, weight)
                found.append(rule(atom("fails", c, k, p), atoms.premise[-literal]))
                if literal in place and place[literal][0] == c:
                    fact("uses", c, k, p, place[literal][1])
    for c, members in enumerate(cycles, 1):
        fact("component", c, len(members), supports[c])
    return [*found, *helpers.facts(), *_sets(helpers), *_unfounded(helpers)]


def _sets(helpers: Helpers) -> list[fc.Statement]:
    atom, rule, term, after = helpers.atom, helpers.rule, helpers.term, helpers.next
    c, i, j, n, u, t, e = map(Var, "CIJNUTE")
    size = atom("component", c, n, WILDCARD)
    return [
        fc.Comment(
            "Each non-empty set U of the true atoms of component C, as a list of in and out."
        ),
        rule(atom("subset", c, 0, term("empty"), fc.FF), atom("component", c, WILDCARD, WILDCARD)),
        rule(
            atom("subset", c, after(i), term("out", u), e),
            atom("subset", c, i, u, e),
            size,
            fc.Comparison("<", i, n),
        ),
        rule(
            atom("subset", c, j, term("in", u), fc.TT),
            atom("subset", c, i, u, WILDCARD),
            fc.Comparison("==", j, after(i)),
            atom("member", c, j),
        ),
        rule(atom("trial", c, u), size, atom("subset", c, n, u, fc.TT)),
        rule(atom("tail", c, u, n, u), atom("trial", c, u), size),
        *(
            rule(
                atom("tail", c, u, helpers.minus(i, 1), t),
                atom("tail", c, u, i, term(side, t)),
                fc.Comparison(">", i, 1),
            )
            for side in ("in", "out")
        ),
    ]


def _unfounded(helpers: Helpers) -> list[fc.Statement]:
    atom, rule, term, after = helpers.atom, helpers.rule, helpers.term, helpers.next
    c, i, k, p, s, u, w = map(Var, "CIKPSUW")
    inside, outside = (atom("tail", c, u, i, term(side, WILDCARD)) for side in ("in", "out"))
    trial, idle, lost = atom("trial", c, u), atom("idle", c, u, k), atom("lost", c, u, k, p)
    spare, weight = atom("spare", c, u, k, p, s), atom("weight", c, k, p, w)
    return [
        fc.Comment("Rule K gives U no support if its head is outside U, if another true head is,"),
        fc.Comment("or if its body loses more weight than it can spare once U is taken away."),
        rule(idle, outside, atom("support", c, k, i, WILDCARD)),
        rule(idle, outside, atom("member", c, i), atom("rival", c, k, i)),
        rule(lost, trial, atom("fails", c, k, p)),
        rule(lost, inside, atom("uses", c, k, p, i)),
        rule(atom("spare", c, u, k, 1, s), trial, atom("support", c, k, WILDCARD, s)),
        rule(atom("spare", c, u, k, after(p), s), spare, atom("weight", c, k, p, WILDCARD)),
        rule(
            atom("spare", c, u, k, after(p), helpers.minus(s, w)),
            spare,
            lost,
            weight,
            fc.Comparison("<=", w, s),
        ),
        rule(idle, spare, lost, weight, fc.Comparison(">", w, s)),
        fc.Comment("No set may be left without support by all the rules."),
        rule(atom("unsupported", c, u, 0), trial),
        rule(
            atom("unsupported", c, u, k),
            atom("unsupported", c, u, i),
            fc.Comparison("==", k, after(i)),
            idle,
        ),
        fc.Forbid((atom("component", c, WILDCARD, k), atom("unsupported", c, WILDCARD, k))),
    ]
