"""The stable models of rules with variables, by the definition of abstract gringo.

Each variable takes every value of a small universe, and each rule becomes a formula of the logic of
here-and-there. Nothing is simplified, and no grounder or solver is used. Terms are values,
variables, or pools in the atoms of a disjunction.

The definition leaves out conditions in a disjunction. As in clingo, `H : C` there stands for
`not not C and (C -> H)`, where C is the disjunction of all the conditions that give the same H.
"""

import operator
from itertools import product

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.safety import Counted
from fclp.asp.symbols import show_term
from fclp.terms import Fn, Op

_TESTS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_FUNCTIONS = {
    "count": len,
    "sum": lambda rows: sum(row[0] for row in rows),
    "sum+": lambda rows: sum(max(row[0], 0) for row in rows),
    "min": lambda rows: min((row[0] for row in rows), default=float("inf")),
    "max": lambda rows: max((row[0] for row in rows), default=float("-inf")),
}


def stable_models(program, universe=(1, 2)):
    """Each model is a sorted tuple of atoms, and the list is sorted."""
    theory = _Theory(universe)
    holds = _all([formula for node in program.statements for formula in theory.statement(node)])
    found = []
    for there in range(1 << len(theory.bits)):
        if holds(there, there) and not any(holds(here, there) for here in _proper_subsets(there)):
            found.append(tuple(sorted(atom for atom, bit in theory.bits.items() if there & bit)))
    return sorted(found)


def _proper_subsets(bits):
    subset = bits
    while subset:
        subset = (subset - 1) & bits
        yield subset


# A formula is a function of two sets of atoms, held as bits. The first is a subset of the second.


def _all(formulas):
    return lambda here, there: all(formula(here, there) for formula in formulas)


def _any(formulas):
    return lambda here, there: any(formula(here, there) for formula in formulas)


def _implies(one, other):
    return lambda here, there: all(not one(w, there) or other(w, there) for w in {here, there})


def _negated(formula, times=1):
    return _negated(lambda _, there: not formula(there, there), times - 1) if times else formula


class _Theory:
    def __init__(self, universe):
        self.universe, self.bits = universe, {}

    def instances(self, node, variables=None):
        variables = list(walk.named(node) if variables is None else variables)
        for values in product(self.universe, repeat=len(variables)):
            yield walk.substituted(node, dict(zip(variables, values, strict=True)))

    def statement(self, node):
        if isinstance(node, asp.Facts):
            return [self.atom(Fn(node.name, row)) for row in node.rows]
        if not isinstance(node, asp.Rule):
            return []
        outside = [part for part in (node.head, *node.body) if isinstance(part, asp.Simple)]
        outside += (part.guards for part in walk.parts(node) if isinstance(part, Counted))
        if isinstance(node.head, asp.Disjunction):
            outside += (element for element in node.head.elements if not element.condition)
        rules = self.instances(node, walk.named(outside))
        return [_implies(self.body(rule.body), self.head(rule.head)) for rule in rules]

    def atom(self, atom):
        bit = self.bits.setdefault(show_term(atom), 1 << len(self.bits))
        return lambda here, _: bool(here & bit)

    def body(self, parts):
        return _all([self.part(part) for part in parts])

    def part(self, part):
        match part:
            case asp.Literal(Op() as pool, negations):
                return self.body([asp.Literal(atom, negations) for atom in walk.choices(pool)])
            case asp.Literal(atom, negations):
                return _negated(self.atom(atom), negations)
            case asp.Boolean(value):
                return lambda *_: value
            case asp.Comparison(left, (guard,), negated):
                return lambda *_: _TESTS[guard.operator](left, guard.term) != negated
            case asp.Conditional():
                cases = self.instances(part)
                return _all([_implies(self.body(c.condition), self.part(c.literal)) for c in cases])
        return _negated(self.aggregate(part), part.negations)

    def members(self, aggregate):
        return [member for element in aggregate.elements for member in self.instances(element)]

    def aggregate(self, aggregate):
        is_braces, rows = isinstance(aggregate, asp.Braces), []
        for member in self.members(aggregate):
            own = (member.literal,) if member.literal else ()
            rows.append((own if is_braces else member.terms, self.body(own + member.condition)))
        function = _FUNCTIONS["count" if is_braces else aggregate.function]

        def within_guards(world, there):
            value = function({row for row, holds in rows if holds(world, there)})
            return all(_TESTS[guard.operator](value, guard.term) for guard in aggregate.guards)

        return lambda here, there: within_guards(here, there) and within_guards(there, there)

    def head(self, head):
        if isinstance(head, asp.Disjunction):
            return _any([one for element in head.elements for one in self.disjuncts(element)])
        if isinstance(head, asp.Simple):
            return self.part(head)
        choices = []
        for member in self.members(head):
            chosen = self.part(member.literal)
            choices.append(_implies(self.body(member.condition), _any([chosen, _negated(chosen)])))
        return _all([*choices, _negated(self.aggregate(head), 2)])

    def disjuncts(self, element):
        for case in self.instances(element, walk.named(element.literal)):
            condition = _any([self.body(parts) for parts in self.instances(case.condition)])
            yield _all([_negated(condition, 2), _implies(condition, self.part(case.literal))])
