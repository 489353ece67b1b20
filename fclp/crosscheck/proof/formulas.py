"""A program as formulas. Its stable models satisfy them all, and have no unfounded set."""

from collections.abc import Iterable, Mapping, Sequence

from fclp.crosscheck.proof.circuit import Circuit
from fclp.crosscheck.proof.matching import Roles
from fclp.crosscheck.proof.simplification import Simplified
from fclp.ground.syntax import Rule
from fclp.solver.cdcl.formula import FALSE, TRUE

Terms = list[tuple[int, int]]
"""Literals of the circuit, each with its weight."""


class Formulas:
    def __init__(
        self, circuit: Circuit, program: Simplified, roles: Roles, given: Mapping[int, int]
    ) -> None:
        """`given` has a literal for each matched atom. Other free atoms get variables."""
        self.circuit, self.program, self.roles = circuit, program, roles
        self.values = values = dict.fromkeys(program.facts, TRUE) | dict(given)
        """Each atom's literal. One that is missing is false."""
        values.update({atom: circuit.variable() for atom in roles.free if atom not in given})
        self._defined: dict[int, int] = {}
        """The atoms that stand for the disjunction of their bodies, each with its place in line."""
        for layer in roles.layers:
            if layer[0] in roles.recursive:
                values.update({atom: circuit.variable() for atom in layer})
            else:
                values[layer[0]] = circuit.any_of(map(self.body, program.rules_of[layer[0]]))
                self._defined[layer[0]] = len(self._defined)
        self.definitions: dict[int, Rule | int] = {}
        """What fixes the recursive layers. Whatever the other atoms are, it can be satisfied."""
        self.conditions: dict[int, Rule | int] = {}
        """The other formulas, each with its rule, or with the atom for which it asks a reason."""
        self._complete()
        self.shown = {name: values.get(atom, FALSE) for name, atom in program.shown.items()}
        self.costs: dict[int, Terms] = {}
        for priority, literals, weights in program.minimize:
            terms = zip(map(self.literal, literals), weights, strict=True)
            self.costs.setdefault(priority, []).extend(terms)

    def _complete(self) -> None:
        circuit, values, recursive = self.circuit, self.values, self.roles.recursive
        reasons: dict[int, list[int]] = {
            atom: [] for atom in self.program.rules_of if atom not in self._defined
        }

        def add(formula: int, atom: int, origin: Rule | int) -> None:
            found = self.definitions if atom in recursive else self.conditions
            for part in (formula,) if formula & 1 else circuit.conjuncts(formula):
                found.setdefault(part, origin)

        for rule in self.program.rules:
            head = rule.head
            if head and head[0] in self._defined:
                continue
            body = self.body(rule)
            if not head:
                add(body ^ 1, 0, rule)
            elif not rule.choice:
                add(circuit.all_of([body, *[values[a] ^ 1 for a in head]]) ^ 1, head[0], rule)
            for atom in head:
                others = [values[other] ^ 1 for other in head if other != atom]
                reasons[atom].append(circuit.all_of([body, *others]) if others else body)
        for atom, bodies in reasons.items():
            add(circuit.any_of([values[atom] ^ 1, *bodies]), atom, atom)

    def literal(self, literal: int) -> int:
        return self.values.get(abs(literal), FALSE) ^ (literal < 0)

    def body(self, rule: Rule, lowered: Mapping[int, int] | None = None) -> int:
        """With `lowered`, the body in the reduct: those values count for its positive atoms."""
        value = self.values.get
        literals = [value(x, FALSE) if x > 0 else value(-x, FALSE) ^ 1 for x in rule.body]
        if lowered:
            literals = list(map(lowered.get, rule.body, literals))
        if rule.weights is not None:
            return self.circuit.at_least(zip(literals, rule.weights, strict=True), rule.bound)
        return literals[0] if len(literals) == 1 else self.circuit.all_of(literals)

    def removals(self, loop: Iterable[int]) -> dict[int, int]:
        """A new variable for each atom that may be taken out of a model. Defined atoms follow."""
        return {atom: self.circuit.variable() for atom in loop if atom not in self._defined}

    def shrinks(self, removed: Mapping[int, int]) -> int:
        """Whether an atom of the model is taken out."""
        all_of = self.circuit.all_of
        return self.circuit.any_of(all_of((self.values[a], x)) for a, x in removed.items())

    def reduct(self, removed: Mapping[int, int]) -> set[int]:
        """Formulas that hold when a model without the removed atoms satisfies its reduct."""
        circuit, values, rules_of = self.circuit, self.values, self.program.rules_of
        lowered = {atom: circuit.all_of((values[atom], x ^ 1)) for atom, x in removed.items()}
        for atom in self._helpers(list(removed)):
            lowered[atom] = circuit.any_of(self.body(rule, lowered) for rule in rules_of[atom])
        found = set()
        for rule in (rule for atom in removed for rule in rules_of[atom]):
            chosen = values[rule.head[0]] if rule.choice else TRUE
            absent = [lowered.get(atom, values[atom]) ^ 1 for atom in rule.head]
            found.add(circuit.all_of([self.body(rule, lowered), chosen, *absent]) ^ 1)
        return found

    def unfounded(self, removed: Mapping[int, int]) -> int:
        """Whether the removed atoms show that the model is not stable."""
        return self.circuit.all_of([self.shrinks(removed), *self.reduct(removed)])

    def _helpers(self, atoms: list[int]) -> Sequence[int]:
        """The defined atoms on which these rest, each after those on which it rests itself."""
        found: set[int] = set()
        for atom in atoms:
            for rule in self.program.rules_of[atom]:
                new = {x for x in rule.body if x in self._defined} - found
                found |= new
                atoms += new
        return sorted(found, key=self._defined.__getitem__)
