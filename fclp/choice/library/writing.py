"""The part of the library that one conversion uses."""

from collections.abc import Callable

from fclp.choice import syntax as fc
from fclp.choice.library import tables, template
from fclp.choice.library.template import ARITHMETIC, CONSTRUCTORS, OPERATIONS


class Library:
    """Names the roles that are asked for, and then writes them with all that they need.

    >>> from fclp.choice import printer
    >>> library = Library(lambda wish: wish)
    >>> library.name("opposite")
    'opposite'
    >>> rules = library.statements({("f", 1): "f"}, lambda name: name.replace("-", "neg_"))
    >>> print(printer.show(fc.Program((*library.declarations(), *rules))), end="")
    #builtin INT_MINUS minus
    # -X. Each constant and function needs a line here.
    #lazy opposite
    opposite X is (minus 0 X).
    opposite (f A) is (neg_f A).
    opposite (neg_f A) is (f A).
    """

    def __init__(self, fresh: Callable[[str], str]) -> None:
        self._fresh = fresh
        self._names: dict[str, str] = {}

    def name(self, role: str) -> str:
        """What the program calls a role. The role counts as used from now on."""
        if role not in ARITHMETIC and role not in OPERATIONS and role != "interval":
            raise KeyError(role)
        return self._name(role)

    def _name(self, role: str) -> str:
        if role not in self._names:
            self._names[role] = self._fresh(role)
        return self._names[role]

    def declarations(self) -> list[fc.Builtin]:
        """The built-ins in use. Call it after `statements`."""
        names = self._names
        return [fc.Builtin(ARITHMETIC[role], names[role]) for role in ARITHMETIC if role in names]

    def predicates(self) -> list[str]:
        """The predicates in use. Call it after `statements`."""
        others = (*ARITHMETIC, *CONSTRUCTORS)
        return [name for role, name in self._names.items() if role not in others]

    def statements(
        self, functions: tables.Functions, function: Callable[[str], str]
    ) -> list[fc.Statement]:
        """The rules and tables, in paragraphs. `function` gives the Dusa name of an ASP name."""
        if self._names.keys() <= ARITHMETIC.keys():
            return []
        paragraphs = template.paragraphs(template.program().statements)
        used: set[str] = set()
        while more := (self._names.keys() & paragraphs.keys()) - used:
            used |= more
            for role in sorted(template.mentions([s for p in more for s in paragraphs[p]])):
                self._name(role)
        if "opposite" in used:
            functions = tables.with_opposites(functions, function)
        written: list[fc.Statement] = []
        for role in filter(used.__contains__, paragraphs):
            written += fc.Blank(), *(template.renamed(s, self._name) for s in paragraphs[role])
            if role == "opposite":
                written += tables.opposites(functions, function, self._name(role))
            elif role == "shape":
                written += tables.order(functions, self._name)
        return written[1:]
