"""The attribute that stands for each atom of a ground program."""

from collections.abc import Callable, Mapping
from itertools import chain
from typing import Generic, TypeVar

from fclp.choice import syntax as fc
from fclp.ground import syntax as ground
from fclp.ground.labels import predicate
from fclp.terms import Fn, Row, Term
from fclp.translate.naming import Naming

K = TypeVar("K")
V = TypeVar("V")


class Memo(dict[K, V], Generic[K, V]):
    """Makes each value when it is first asked for. A hit costs no Python call."""

    def __init__(self, make: Callable[[K], V]) -> None:
        self._make = make

    def __missing__(self, key: K) -> V:
        value = self[key] = self._make(key)
        return value


def negated_or_chosen(program: ground.Program, used: set[int]) -> set[int]:
    """The atoms that the translation will negate or choose. `used` holds all body literals."""
    tested = chain(
        used,
        *(statement.literals for statement in program.minimize),
        *(output.condition for output in program.outputs),
    )
    found = {-literal for literal in tested if literal < 0}
    found.update(*[rule.head for rule in program.rules if rule.choice or len(rule.head) > 1])
    return found


class Atoms:
    """Premises and conclusions for literals, one shared object each.

    `two_valued` holds every atom that is negated or chosen. Its predicate takes `tt` or `ff`, and
    the others are plain relations.
    """

    def __init__(self, names: Mapping[int, Fn], two_valued: set[int]) -> None:
        keys = {atom: predicate(term) for atom, term in names.items()}
        self.naming = naming = Naming(dict.fromkeys(keys.values()))
        valued = {key for atom, key in keys.items() if atom in two_valued}
        self._two_valued = two_valued
        self._attributes = {
            atom: (naming.predicate(*key), tuple(map(naming.term, names[atom].args)), key in valued)
            for atom, key in keys.items()
        }
        self.helper = Memo(naming.fresh)
        """For the name that a helper would like to have, one that the program leaves free."""
        self.premise = Memo(self._premise)
        self.conclusion = Memo(self._conclusion)
        self._builtins: dict[str, str] = {}

    def attribute(self, atom: int) -> tuple[str, Row, bool]:
        """A predicate, its arguments, and whether it has a value."""
        if known := self._attributes.get(atom):
            return known
        valued = atom in self._two_valued
        return self.helper["atom" if valued else "aux"], (atom,), valued

    def name_acyclicity(self, rules: list[ground.Rule], safe: Mapping[int, int]) -> None:
        """Name the atoms that `rewrite.acyclicity` made, none of which is negated or chosen."""
        for rule in rules:
            self._attributes[rule.head[0]] = self.helper["harmless"], rule.head, False
        for node, atom in safe.items():
            self._attributes[atom] = self.helper["acyclic"], (node,), False

    def builtin(self, builtin: str, wish: str) -> str:
        self._builtins[builtin] = self.helper[wish]
        return self.helper[wish]

    def declarations(self) -> list[fc.Builtin]:
        return [fc.Builtin(builtin, name) for builtin, name in self._builtins.items()]

    def _premise(self, literal: int) -> fc.Atom:
        name, args, valued = self.attribute(abs(literal))
        return fc.Atom(name, args, fc.FF if literal < 0 else fc.TT if valued else None)

    def _conclusion(self, atom: int) -> fc.Conclusion:
        name, args, valued = self.attribute(atom)
        return fc.Conclusion(name, args, (fc.TT,) if valued else ())


class Helpers:
    """Builds the statements of helper predicates, under names that the source leaves free."""

    def __init__(self, atoms: Atoms) -> None:
        self._atoms = atoms
        self._facts: dict[str, list[Row]] = {}

    def atom(self, wish: str, *args: Term) -> fc.Atom:
        return fc.Atom(self._atoms.helper[wish], args)

    def term(self, wish: str, *args: Term) -> Fn:
        return Fn(self._atoms.helper[wish], args)

    def rule(self, head: fc.Atom, *premises: fc.Premise) -> fc.Rule:
        return fc.Rule(fc.Conclusion(head.name, head.args), premises)

    def next(self, term: Term) -> Fn:
        return Fn(self._atoms.builtin("INT_PLUS", "plus"), (term, 1))

    def minus(self, left: Term, right: Term) -> Fn:
        return Fn(self._atoms.builtin("INT_MINUS", "minus"), (left, right))

    def fact(self, wish: str, *args: Term) -> None:
        self._facts.setdefault(wish, []).append(args)

    def facts(self) -> list[fc.Facts]:
        return [fc.Facts(self._atoms.helper[w], tuple(rows)) for w, rows in self._facts.items()]
