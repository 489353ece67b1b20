"""Weight bodies, as premises on the library's aggregates.

Each is a lower bound on positive weights. It only grows, and so stays right inside positive loops.
"""

from collections.abc import Sequence

from fclp.choice import annotations, symbols
from fclp.choice import syntax as fc
from fclp.choice.library.template import ARITHMETIC
from fclp.choice.library.writing import Library
from fclp.ground.syntax import Literals
from fclp.terms import Fn, subterms
from fclp.translate.ground_to_choice.atoms import Atoms
from fclp.util.memo import Memo

Items = tuple[tuple[int, int], ...]
"""Literals with their weights."""


class Sums:
    """Collects the sets of all weight bodies. For `2 { 1; 2; 3 }`:

    >>> sums = Sums(atoms := Atoms({}, set()))
    >>> [(top,)] = sums.ways((1, 2, 3), (1, 1, 1), 2)
    >>> atoms.name_the_rest((1, 2, 3))
    >>> show([fc.Demand((atoms.premise[top],)), sums.rules])
    #demand meets count body (at_least 2).
    member body 1 :- aux 1.
    member body 2 :- aux 2.
    member body 3 :- aux 3.
    asked count body (at_least 2).
    """

    def __init__(self, atoms: Atoms) -> None:
        self._atoms = atoms
        self.rules = fc.Bulk(atoms.attributes)
        self._library = Library(atoms.naming.fresh)
        self._roles = Memo(self._role)
        self._sets = Memo(self._set)
        self._premises = Memo(self._premise)
        self._guards = Memo[int, Fn](lambda bound: Fn(self._roles["at_least"], (bound,)))

    def ways(self, body: Sequence[int], weights: Sequence[int], bound: int) -> list[Literals]:
        """Conjunctions, one of which is derived exactly when the body holds."""
        if bound <= 0:
            return [()]
        items = [item for item in zip(body, weights, strict=True) if item[1]]
        total = sum(weights)
        if total < bound:
            return []
        least = min(filter(None, weights))
        if least >= bound:
            return [(atom,) for atom, _ in items]
        if total - least < bound:
            return [tuple([atom for atom, _ in items])]
        return [(self._premises[tuple(items), bound],)]

    def _premise(self, key: tuple[Items, int]) -> int:
        request = *self._sets[key[0]], self._guards[key[1]]
        self.rules.add(self._atoms.new(self._roles["asked"], *request))
        return self._atoms.new(self._roles["meets"], *request)

    def _set(self, items: Items) -> tuple[Fn, Fn]:
        """The function and the set. A member is its literal's position, with any weight."""
        new, add, member = self._atoms.new, self.rules.add, self._roles["member"]
        name, counts = Fn(self._atoms.naming.fresh("body")), max([w for _, w in items]) == 1
        for at, (literal, weight) in enumerate(items, 1):
            term = at if counts else Fn(self._roles["tuple"], (weight, at))
            add(new(member, name, term), literal)
        return Fn(self._roles["count" if counts else "sum_plus"]), name

    def _role(self, role: str) -> str:
        from fclp.choice.library.aggregates import ASP_NAMES, ORDERS

        if role in ORDERS:
            return self._library.name(role)
        naming = self._atoms.naming
        return naming.function(ASP_NAMES[role]) if role in ASP_NAMES else naming.fresh(role)

    def _name(self, role: str) -> str:
        return self._library.name(role) if role in ARITHMETIC else self._roles[role]

    def library(self) -> tuple[list[fc.Mark], list[fc.Builtin], list[fc.Statement]]:
        """The annotations, the built-ins and the rules that these premises need."""
        if not self._premises:
            return [], [], []
        from fclp.choice.library.aggregates import PART, own

        rules = PART.write(set(self._roles), self._name)
        order = self._library.statements(self._functions(), self._atoms.naming.function)
        rules += fc.Blank(), *order
        helpers = [name for role, name in self._roles.items() if role in own(PART)]
        marks = [*annotations.marks("helper", [*helpers, *self._library.predicates()])]
        marks += annotations.marks("aggregate", self._roles.values())
        return marks, self._library.declarations(), rules

    def _functions(self) -> dict[tuple[str, int], str]:
        """The order of terms has a line for each function in the program's atoms."""
        originals = symbols.originals(fc.Program(tuple(self._atoms.naming.annotations())))
        terms = [*self._atoms.compounds]
        terms += [Fn(self._roles["tuple"], (0, 0))] if "tuple" in self._roles else []
        functions = (term for term in subterms(*terms) if isinstance(term, Fn))
        return {(f.name, len(f.args)): originals.get(f.name, f.name) for f in functions}
