"""Whether a rule can still give an attribute a value that has not been offered yet.

The answer "no" saves the branch in which all offers are turned down. It looks one rule deep, so it
may say "yes" in vain, but never says "no" wrongly.
"""

from collections.abc import Callable

from fclp.choice.core import FORBIDDEN
from fclp.choice.syntax import Atom, Rule
from fclp.solver.choices import Attribute
from fclp.solver.deduction import Deduction
from fclp.solver.strata import Strata
from fclp.terms import Row, Term, Var, is_ground, match, substitute


class Lookahead:
    def __init__(self, strata: Strata, deduction: Deduction) -> None:
        self._deduction = deduction
        self._rules: dict[tuple[str, Row | None], list[Rule]] = {}
        self._growing: dict[str, Callable[[object], bool]] = {}
        self._rank: dict[str, int] = {}
        for rule in strata.rest.rules:
            if rule.conclusion.open and rule.conclusion.name not in self._growing:
                self._growing[rule.conclusion.name] = strata.reaches(strata.node(rule))
                self._rank[rule.conclusion.name] = strata.rank[strata.node(rule)]
        self.contested: set[str] = set()
        """The predicates with a rule that may fire late: after their first offers are decided."""
        for rule in strata.rest.rules:
            head = rule.conclusion
            if head.name == FORBIDDEN or (head.open and head.name in strata.defaults):
                continue
            if head.name in self._growing and any(map(self._growing[head.name], rule.premises)):
                args = head.args if all(map(is_ground, head.args)) else None
                self._rules.setdefault((head.name, args), []).append(rule)
                self.contested.add(head.name)

    def hope(self, attribute: Attribute) -> Attribute | bool:
        """False if no new value can come. Else an attribute that a late rule waits for, or True."""
        name = attribute.table.name
        found = False
        for key in (attribute.args, None):
            for rule in self._rules.get((name, key), ()):
                hope = self._hope(rule, attribute)
                if isinstance(hope, Attribute):
                    return hope
                found = found or hope
        return found

    def _hope(self, rule: Rule, attribute: Attribute) -> Attribute | bool:
        binding: dict[Var, Term] = {}
        head = rule.conclusion
        if not all(match(p, a, binding) for p, a in zip(head.args, attribute.args, strict=True)):
            return False
        if all(substitute(value, binding) in attribute.offers for value in head.values):
            return False
        hope: Attribute | bool = True
        for premise in rule.premises:
            if not isinstance(premise, Atom):
                continue
            args = tuple(substitute(arg, binding) for arg in premise.args)
            if not all(map(is_ground, args)):
                continue
            table, value = self._deduction.table(premise), premise.value
            if args in table.facts:
                if value is not None and not match(value, table.facts[args], binding):
                    return False
            elif not self._growing[head.name](premise):
                return False
            elif value is not None and (
                other := self._deduction.choices.attributes[table].get(args)
            ):
                if is_ground(value := substitute(value, binding)) and not other.admits(value):
                    return False
                # An open choice of a later rank is not due, since a rule may still override it.
                is_due = other.allowed or self._rank.get(table.name, 0) <= self._rank[head.name]
                if hope is True and is_due and other.is_pending():
                    hope = other
        return hope
