"""The attribute that stands for each atom of a ground program."""

from collections.abc import Iterable, Mapping
from functools import partial
from itertools import chain, count

from fclp.choice import bulk
from fclp.choice import syntax as fc
from fclp.ground import flat
from fclp.ground import syntax as ground
from fclp.ground.labels import label
from fclp.ground.rewrite import fresh_atoms
from fclp.terms import Fn, Term
from fclp.translate.naming import Naming
from fclp.util.memo import Memo

_FIRST_HELPER = 2**40
"""No program has such an atom."""


def negated_or_chosen(program: ground.Program, used: set[int]) -> set[int]:
    """The atoms that the translation will negate or choose. `used` holds all body literals."""
    rules = flat.columns(program.rules)
    tested = chain(
        used,
        filter(None, set(rules.heads)),
        *(statement.literals for statement in program.minimize),
        flat.condition_literals(program.outputs),
    )
    found = {-literal for literal in tested if literal < 0}
    found.update(*[rule.head for rule in rules.others if rule.choice or len(rule.head) > 1])
    return found


def numbered_names(program: ground.Program) -> dict[int, Term]:
    """What a translation would call each atom, if no other name were in its way."""
    rules = flat.columns(program.rules)
    valued = negated_or_chosen(program, rules.body_literals()).union(program.externals)
    atoms = rules.head_atoms().union(program.externals)
    own = label(program, fresh_atoms(program)).names
    return {a: own.get(a) or Fn("atom" if a in valued else "aux", (a,)) for a in atoms}


class Atoms:
    """`two_valued` holds every atom that is negated or chosen.

    The predicate of such an atom takes `tt` or `ff`, and the others are plain relations.
    """

    def __init__(self, names: Mapping[int, Fn], two_valued: set[int]) -> None:
        keys = {atom: (term.name, len(term.args)) for atom, term in names.items()}
        self.naming = naming = Naming(dict.fromkeys(keys.values()))
        valued = {key for atom, key in keys.items() if atom in two_valued}
        self._two_valued = two_valued
        self.attributes = Memo(self._nameless)
        self.compounds: dict[Fn, None] = {}
        """The arguments of the named atoms that are neither integers nor strings."""
        for atom, key in keys.items():
            name, args = naming.predicate(*key), names[atom].args
            if Fn in map(type, args):
                args = tuple(map(naming.term, args))
                self.compounds.update((arg, None) for arg in args if isinstance(arg, Fn))
            self.attributes[atom] = name, args, key in valued
        self.helper = Memo(naming.fresh)
        """For the name that a helper would like to have, one that the program leaves free."""
        self.premise = Memo(partial(bulk.premise, self.attributes))
        """The premise for each literal that is used outside a `Bulk`."""
        self._helpers = count(_FIRST_HELPER)

    def _nameless(self, atom: int) -> fc.Attribute:
        valued = atom in self._two_valued
        return self.helper["atom" if valued else "aux"], (atom,), valued

    def new(self, name: str, *args: Term) -> int:
        """An atom for a fact of a helper."""
        atom = next(self._helpers)
        self.attributes[atom] = name, args, False
        return atom

    def name_acyclicity(self, rules: list[ground.Rule], safe: Mapping[int, int]) -> None:
        """Name the atoms that `rewrite.acyclicity` made, none of which is negated or chosen."""
        for rule in rules:
            self.attributes[rule.head[0]] = self.helper["harmless"], rule.head, False
        for node, atom in safe.items():
            self.attributes[atom] = self.helper["acyclic"], (node,), False

    def name_the_rest(self, literals: Iterable[int]) -> None:
        """Give an attribute to each of these atoms that has none yet."""
        for atom in sorted(set(map(abs, literals)).difference(self.attributes)):
            self.attributes[atom] = self._nameless(atom)
