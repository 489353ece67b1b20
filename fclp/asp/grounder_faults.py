"""Rules that change no stable model, and keep clingo's grounder from losing instances of others.

The grounder has two faults in recursions that pass through a head with several elements. Both are
cured by adding rules over the user's own atoms, so nothing has to be hidden, and clingo can still
be given the user's own text.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import compare, numbered
from fclp.asp.mentions import defines
from fclp.asp.safety import Counted
from fclp.asp.walk import Predicate
from fclp.terms import WILDCARD, Compound, Fn, Op, Term, Var, fold, rebuild
from fclp.util.graphs import component_numbers

_Graph: TypeAlias = dict[Predicate | int, list[Predicate | int]]

_NEVER = compare(0, "=", 1)
_REASON = "These rules change no model. Without them, clingo 5 can lose instances of others."


def repaired(program: asp.Program) -> asp.Program:
    """A program with the same stable models, which clingo grounds in full.

    >>> show(repaired(asp_program("a. b :- a. a : a :- b.")))
    a.
    b :- a.
    a : a :- b.
    % These rules change no model. Without them, clingo 5 can lose instances of others.
    a :- a, 0 = 1.
    """
    if not (added := repairs(program)):
        return program
    return asp.Program((*program.statements, asp.Comment(_REASON), *added))


def repairs(program: asp.Program) -> list[asp.Rule]:
    """The rules that the program lacks. Each has the span of the rule that needs it."""
    rules = [node for node in program.statements if isinstance(node, asp.Rule | asp.External)]
    suspects = {
        number: rule
        for number, rule in enumerate(rules)
        if isinstance(rule, asp.Rule) and (_has_late_turn(rule.head) or _has_high_bound(rule.head))
    }
    if not suspects:
        return []
    recursions = dict[int, set[Predicate | int]]()
    component = component_numbers(_graph(rules))
    for node, number in component.items():
        recursions.setdefault(number, set()).add(node)
    found: list[asp.Rule] = []
    for number, rule in suspects.items():
        recursion = recursions[component[number]]
        if isinstance(rule.head, asp.Disjunction):
            atoms = (atom for element in rule.head.elements for atom in _atoms(element))
            found += (_idle_rule(a, rule) for a in atoms if walk.predicate(a) in recursion)
        elif isinstance(rule.head, Counted) and not recursion.isdisjoint(_read(_conditions(rule))):
            found.append(_unbounded(rule.head, rule))
    present = set(rules) if found else set()
    return [rule for rule in dict.fromkeys(found) if rule not in present]


def _has_late_turn(head: asp.Head) -> bool:
    """Whether it is a disjunction in which an element may stand for several literals."""
    return isinstance(head, asp.Disjunction) and any(
        element.condition
        or walk.operations(element, ";")
        or (isinstance(element.literal, asp.Literal) and isinstance(element.literal.atom, Op))
        or (isinstance(element.literal, asp.Comparison) and len(element.literal.guards) > 1)
        for element in head.elements
    )


def _idle_rule(atom: Fn, origin: asp.Rule) -> asp.Rule:
    """A rule that never applies, for an atom of a disjunction on a positive cycle.

    The grounder works through a recursion in rounds, and joins the new atoms of each literal with
    the old atoms of those before it. A predicate's atoms grow old after a round in which one of its
    rules has had a turn. A disjunction with conditions or pools has its first turn only when the
    other rules have come to rest. Until then, the atoms that its predicates had from the start stay
    new, and their joins with later atoms are never made (potassco/clingo#495). Any condition,
    aggregate element or plain rule of the recursion can lose instances in that way. An ordinary
    rule has its turn in the first round, even if its body is false.

    The atom's terms are kept, since the grounder tells the recursions of a predicate apart by them.
    Only an operation becomes a variable, so that the rule is safe.

    >>> show(repairs(asp_program("p(a,X+1) : q(X) :- p(_,_).")))
    p(a,V1) :- p(a,V1), 0 = 1.
    """
    fresh = numbered("V", walk.named(asp.Literal(atom)))

    def node(part: Compound, args: list[Term]) -> Term:
        return next(fresh) if isinstance(part, Op) else rebuild(part, args)

    literal = walk.map_terms(asp.Literal(atom), lambda term: fold(term, lambda leaf: leaf, node))
    return asp.Rule(literal, (literal, _NEVER), span=origin.span)


def _has_high_bound(head: asp.Head) -> bool:
    """Whether it is a choice whose first element may be too little for its bounds."""
    if not isinstance(head, Counted):
        return False
    counts = isinstance(head, asp.Braces) or head.function == "count"
    return not all(counts and _is_low(guard) for guard in head.guards)


def _is_low(guard: asp.Guard) -> bool:
    """Whether the guard admits a count of 1, or else admits no higher count either."""
    limits = {">=": (0, 1), "=": (0, 1), ">": (0,)}
    return guard.operator in ("<", "<=") or guard.term in limits.get(guard.operator, ())


def _unbounded(head: Counted, rule: asp.Rule) -> asp.Rule:
    """The choice without its bounds, which the rule implies.

    The grounder takes the atoms of a choice to be possible only once the elements that it has found
    can meet the bounds. So it never finds an element whose condition needs one of those atoms.

    >>> show(repairs(asp_program("2 { a; b : a } :- c.")))
    { a; b : a } :- c.
    """
    # A bound without a value drops the rule's instance, and so must drop this one.
    bounds = (guard.term for guard in head.guards if not isinstance(guard.term, int | Var))
    defined = (compare(WILDCARD, "=", bound) for bound in bounds)
    return replace(rule, head=replace(head, guards=()), body=(*defined, *rule.body))


def _graph(rules: Sequence[asp.Rule | asp.External]) -> _Graph:
    """Each predicate leads to the numbers of its rules, and those to the predicates that they read.

    As in the grounder, and unlike in `dependencies.graph`, each atom of a head depends on the
    conditions of all its elements.
    """
    edges: _Graph = {}
    for number, rule in enumerate(rules):
        edges[number] = [*_read((rule.body, _conditions(rule)))]
        for key in defines(rule):
            edges.setdefault(key, []).append(number)
    return edges


def _read(node: object) -> dict[Predicate, None]:
    return walk.predicates(node, positive=True)


def _conditions(rule: asp.Rule | asp.External) -> list[tuple[asp.Simple, ...]]:
    if isinstance(rule, asp.Rule) and isinstance(rule.head, asp.Disjunction | Counted):
        return [element.condition for element in rule.head.elements]
    return []


def _atoms(element: asp.Conditional) -> Iterator[Fn]:
    if isinstance(element.literal, asp.Literal) and not element.literal.negations:
        yield from walk.choices(element.literal.atom)
