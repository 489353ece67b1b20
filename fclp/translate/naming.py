"""ASP's names in a finite-choice program.

Dusa has fewer legal names, gives a predicate one arity, and reads a predicate's name in a term as a
call. So predicates are named by name and arity, functions by name alone, and no two share a name.
"""

import re
from collections.abc import Iterable

from fclp.choice import syntax as fc
from fclp.choice.names import INHERITED, Names, is_name
from fclp.terms import Renamer

_TRUTH_VALUES = (fc.TT.name, fc.FF.name)
_RESERVED = (*_TRUTH_VALUES, *INHERITED)
_WISHES = {"": "tuple", "-": "neg_tuple"}


class Naming:
    """Gives out names, and remembers the originals of those that it had to change.

    Predicates that are given at the start have the first claim to their own names, then the
    functions. Others may be asked for later.

    >>> from fclp.terms import Fn
    >>> naming = Naming([("p", 1), ("p", 2), ("-p", 1)])
    >>> naming.predicate("p", 1), naming.predicate("p", 2), naming.predicate("-p", 1)
    ('p', 'p_2', 'neg_p')
    >>> naming.term(Fn("", (Fn("p"), Fn("a'"))))
    Fn('tuple', (Fn('p_'), Fn('a_prime')))
    """

    def __init__(
        self, predicates: Iterable[tuple[str, int]] = (), functions: Iterable[str] = ()
    ) -> None:
        self._names = Names(_RESERVED)
        self._taken = set(_RESERVED)
        self._predicates: dict[tuple[str, int], str] = {}
        self._functions = {name: name for name in _TRUTH_VALUES}
        self._changed: list[fc.Name] = []
        self.term = Renamer(lambda term: self.function(term.name))
        """Renames the functions in a term."""
        predicates = list(predicates)
        for name, arity in predicates:
            if self._free(name):
                self.predicate(name, arity)
        for name in functions:
            if self._free(name):
                self.function(name)

    def predicate(self, name: str, arity: int) -> str:
        if (name, arity) not in self._predicates:
            self._predicates[name, arity] = self._claim(name, f"_{arity}")
        return self._predicates[name, arity]

    def function(self, name: str) -> str:
        if name not in self._functions:
            self._functions[name] = self._claim(name, "_")
        return self._functions[name]

    def fresh(self, wish: str) -> str:
        """A name for a helper, which stands for nothing in the source."""
        name = self._names.fresh(wish)
        self._taken.add(name)
        return name

    def annotations(self) -> list[fc.Name]:
        """One annotation for each name that has been changed so far."""
        return list(self._changed)

    def _free(self, name: str) -> bool:
        return is_name(name) and name not in self._taken

    def _claim(self, original: str, suffix: str) -> str:
        wish = legal(original)
        name = self.fresh(wish + suffix if wish in self._taken else wish)
        if name != original:
            self._changed.append(fc.Name(name, original))
        return name


def legal(name: str) -> str:
    """The name, or one like it that Dusa reads."""
    if is_name(name):
        return name
    if name in _WISHES:
        return _WISHES[name]
    text = ("neg_" + name[1:].lstrip("_") if name[0] == "-" else name).replace("'", "_prime")
    text = re.sub(r"[^A-Za-z0-9_]+", "_", text).lstrip("_")
    text = text[:1].lower() + text[1:] if text[:1].isalpha() else "name_" + text
    return text if is_name(text) else text + "_"
