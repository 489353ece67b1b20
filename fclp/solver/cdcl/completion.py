"""A grounding as nogoods: its rules are satisfied, and each true atom has a rule that offers it.

With the unfounded sets excluded, the assignments that remain are exactly the solutions.
"""

from collections.abc import Iterable, Iterator

from fclp.choice.core import Grounding
from fclp.solver.cdcl.formula import FALSE, TRUE, Formula, Threshold
from fclp.solver.cdcl.unfounded import Body
from fclp.solver.effort import SLICE
from fclp.terms import Row


class Completion:
    def __init__(self, grounding: Grounding) -> None:
        self.formula = Formula()
        self.literals: list[int] = []
        """Each atom's literal. Atoms that the rules make equal or opposite share a variable."""
        self.bodies: dict[Body, int] = {}
        self.supports: list[list[Body]] = [[] for _ in grounding.atoms]
        self.values: dict[int, list[int]] = {}
        """For each atom with a value, all atoms of its attribute."""
        self.chosen: dict[int, None] = {}
        """The atoms that some rule leaves a choice about."""
        self._grounding = grounding
        self._conjunctions: dict[Body, int] = {}

    def steps(self) -> Iterator[None]:
        """Build the nogoods, with a pause after each slice of work."""
        for count, _ in enumerate(self._build(), 1):
            if not count % (SLICE // 4):
                yield

    def all_of(self, literals: Iterable[int]) -> int:
        """A literal that is true exactly when all of these are."""
        parts = set(literals)
        parts.discard(TRUE)
        if len(parts) < 2:
            return parts.pop() if parts else TRUE
        if FALSE in parts or any(part ^ 1 in parts for part in parts):
            return FALSE
        key = tuple(sorted(parts))
        if key not in self._conjunctions:
            whole = self._conjunctions[key] = self.formula.variable()
            self.formula.nogoods += [(whole, part ^ 1) for part in key]
            self.formula.forbid((whole ^ 1, *key))
        return self._conjunctions[key]

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of(literal ^ 1 for literal in literals) ^ 1

    def _body(self, body: Body) -> int:
        if body not in self.bodies:
            self.bodies[body] = self.all_of(map(self.literals.__getitem__, body))
        return self.bodies[body]

    def _build(self) -> Iterator[None]:
        grounding, literals, forbid = self._grounding, self.literals, self.formula.forbid
        attributes: dict[tuple[str, Row], list[int]] = {}
        for atom, (name, row) in enumerate(grounding.atoms):
            if grounding.signatures[name].valued:
                self.values[atom] = attributes.setdefault((name, row[:-1]), [])
                self.values[atom].append(atom)
        forced: dict[int, Body] = {}
        total: set[int] = set()  # The first atoms of the attributes that always have a value.
        for heads, body, is_open in grounding.instances:
            for atom in heads:
                self.supports[atom].append(body)
            if is_open or len(heads) > 1:
                self.chosen.update(dict.fromkeys(heads))
            elif heads and (not body or heads[0] not in forced):
                forced[heads[0]] = body
            if heads and not body and heads[0] in self.values:
                total.add(self.values[heads[0]][0])
        complements = grounding.complements
        for atom in (*complements, *(constraint.head for constraint in grounding.sums)):
            self.supports[atom].append(())
            self._body(())
        for atom, bodies in enumerate(self.supports):
            values = self.values.get(atom, ())
            if len(values) == 2 and atom == values[1] and values[0] in total:
                literals.append(literals[values[0]] ^ 1)
            elif atom in complements:
                literals.append(literals[complements[atom]] ^ 1)
            elif atom in forced and (
                not forced[atom] or (len(bodies) == 1 and forced[atom][-1] < atom)
            ):
                literals.append(self._body(forced[atom]))
            else:
                literals.append(self.formula.variable())
            yield
        has_value: dict[int, int] = {}
        for heads, body, is_open in grounding.instances:
            if not heads:
                forbid([literals[atom] for atom in body])
            elif not is_open:
                # An atom that has one rule is often its body's own literal.
                if (applies := self._body(body)) != literals[heads[0]]:
                    forbid([applies, *[literals[atom] ^ 1 for atom in heads]])
            else:
                values = self.values[heads[0]]
                if values[0] not in has_value:
                    has_value[values[0]] = self.any_of(literals[atom] for atom in values)
                applies = self._body(body)
                if has_value[values[0]] != TRUE:
                    forbid((applies, has_value[values[0]] ^ 1))
            yield
        for atom, bodies in enumerate(self.supports):
            unsupported = [self.bodies[body] ^ 1 for body in bodies]
            if FALSE not in unsupported and literals[atom] ^ 1 not in unsupported:
                forbid([literals[atom], *unsupported])
            yield
        for values in attributes.values():
            group = [literals[atom] for atom in values]
            if len(group) > 2 or (len(group) == 2 and group[0] != group[1] ^ 1):
                self.formula.exclusive.append(group)
        for atom in grounding.required:
            forbid((literals[atom] ^ 1,))
        for head, atoms, weights, bound, _ in grounding.sums:
            terms = tuple([literals[atom] for atom in atoms])
            self.formula.thresholds.append(Threshold(literals[head], terms, weights, bound))
            yield
