"""How an encoding spells ASP's predicates and functions, as its text and annotations tell."""

from collections.abc import Iterable
from itertools import chain

from fclp.asp import syntax as asp
from fclp.asp.walk import Predicate
from fclp.choice import symbols
from fclp.choice import syntax as fc
from fclp.choice.view import View
from fclp.errors import InputError, Span
from fclp.terms import Compound, Fn, Renamer, Term, Var, subterms
from fclp.translate.naming import Naming

TOGETHER = "convert the encoding and the instance together, from their ASP text"


class Forms:
    """In an encoding that was written in Dusa, `p A is V` stands for the atom `p(A,V)`."""

    def __init__(self, encoding: fc.Program) -> None:
        self._statements = statements = encoding.statements
        view = View(encoding)
        self._signatures, self._originals, self.restore = (
            view.signatures,
            view.originals,
            view.restore,
        )
        self.converted, self._positions = view.asp, view.positions
        marks: dict[str, set[str]] = {"helper": set(), "const": set(), "closed": set()}
        for mark in statements:
            if isinstance(mark, fc.Mark):
                marks.setdefault(mark.role, set()).update(mark.names)
        if self.converted and "instance" not in marks:
            header = next(node for node in statements if isinstance(node, fc.Header))
            message = "this encoding was grounded, so no instance can be added to it"
            raise InputError(message, header.span, TOGETHER)
        self._closed = marks["closed"]
        self._vanished = set(map(self._original, self._closed - self._signatures.keys()))
        """The closed predicates that only a rule which was grounded has read."""
        self._shows_all = "shown" in marks.get("instance", ())
        self.constants = {self._original(name): name for name in sorted(marks["const"])}
        """The attribute of each `#const`."""
        self._values = self._concluded()
        selected = [node for node in statements if isinstance(node, fc.Select)]
        self._shown = {(node.name, node.arity) for node in selected if node.purpose == "show"}
        self._predicates = {
            (self._original(name), arity + (valued and not self._is_truth(name))): name
            for name, (arity, valued) in self._signatures.items()
            if name not in marks["helper"] and name not in marks["const"]
        }
        for node in selected:
            if node.name not in marks["helper"]:
                self._predicates.setdefault((self._original(node.name), node.arity), node.name)
        called = {*self._signatures, *self._predicates.values(), *symbols.builtins(encoding)}
        called.update(view.lazy, marks["helper"], marks["const"], marks["closed"])
        terms = dict.fromkeys(chain.from_iterable(map(symbols.terms_of, statements)))
        functions = [f for f in subterms(*terms) if isinstance(f, Fn) and f.name not in called]
        self._symbols = {self._original(f.name).removeprefix("-") for f in functions if not f.args}
        # Where two stand for one name, the renamed one is the source's and the other a helper's.
        names = [*(f.name for f in functions), *(n for n in self._originals if n not in called)]
        self._functions = {self._original(name): name for name in names if name}
        self._naming = Naming()
        for name in sorted({*called, *names} - {"", fc.TT.name, fc.FF.name, "#true", "#false"}):
            self._naming.fresh(name)
        self._term = Renamer(lambda term: self.function(term.name))

    def _original(self, name: str) -> str:
        return self._originals.get(name, name)

    def _concluded(self) -> dict[str, set[Term]]:
        """The values that the encoding gives to each predicate that it concludes."""
        values: dict[str, set[Term]] = {}
        for node in self._statements:
            if isinstance(node, fc.Rule):
                values.setdefault(node.conclusion.name, set()).update(node.conclusion.values)
            elif isinstance(node, fc.Facts):
                given = (row[-1] for row in node.rows) if node.valued else ()
                values.setdefault(node.name, set()).update(given)
        return values

    def _is_truth(self, name: str) -> bool:
        """Whether the value says if the atom holds. Otherwise it is the atom's last argument."""
        signature = self._signatures.get(name)
        if not (self.converted and signature and signature.valued) or name in self._positions:
            return False
        return name not in self._closed or self._values.get(name, set()) <= {fc.TT, fc.FF}

    def mentions(self, constant: str) -> bool:
        return constant in self.constants or constant in self._symbols

    def derives(self, predicate: Predicate) -> bool:
        name = self._predicates.get(predicate)
        return name in self._values and not (self._is_truth(name) and self._values[name] == {fc.FF})

    def excludes(self, one: Predicate, other: Predicate) -> bool:
        """Whether a `#forbid` keeps two predicates from holding of the same arguments."""
        names = {self._predicates.get(one), self._predicates.get(other)}
        for node in self._statements if None not in names else ():
            match node:
                case fc.Forbid((fc.Atom() as a, fc.Atom() as b)) if {a.name, b.name} == names:
                    if not names.isdisjoint(self._positions):
                        continue
                    first, second = (self._arguments(atom) for atom in (a, b))
                    free = {v for v in first if isinstance(v, Var) and v.name[0] != "_"}
                    if first == second and len(first) == len(free) == one[1]:
                        return True
        return False

    def _arguments(self, atom: fc.Atom) -> tuple[Term, ...]:
        return atom.args if atom.value is fc.TT and self._is_truth(atom.name) else atom.row

    def admit(self, predicate: Predicate, span: Span | None) -> None:
        """Make room for the facts of a predicate, or refuse them."""
        original, arity = predicate
        if self._predicates.get(predicate) in self._closed or original in self._vanished:
            message = (
                f"the conversion of the encoding relies on having every rule for {original}/{arity}"
            )
            raise InputError(message, span, TOGETHER)
        if predicate in self._predicates:
            return
        if not self.converted and original in self._signatures:
            count = sum(self._signatures[original])
            message = f"the encoding has {original}/{count}, and no {original}/{arity}"
            raise InputError(message, span, "the value, if there is one, is the last argument")
        self._predicates[predicate] = self._naming.predicate(original, arity)

    def function(self, original: str) -> str:
        if original not in self._functions:
            self._functions[original] = self._naming.function(original)
        return self._functions[original]

    def facts(self, facts: asp.Facts) -> fc.Facts:
        name, rows = self._predicates[facts.name, len(facts.rows[0])], facts.rows
        compounds = dict.fromkeys(t for t in chain.from_iterable(rows) if isinstance(t, Compound))
        if any(self._term(term) is not term for term in compounds):
            rows = tuple([tuple(map(self._term, row)) for row in rows])
        if self._is_truth(name):
            rows = tuple([(*row, fc.TT) for row in rows])
        elif (at := self._positions.get(name)) is not None:
            rows = tuple([(*row[:at], *row[at + 1 :], row[at]) for row in rows])
        valued = name in self._signatures and self._signatures[name].valued
        return fc.Facts(name, rows, valued, span=facts.span)

    def annotations(self, given: Iterable[Predicate]) -> list[fc.Statement]:
        """What must stand above the facts of these predicates. Ask once all names are given out."""
        lines: list[fc.Statement] = [*self._naming.annotations()]
        for predicate in given if self._shows_all else ():
            if (self._predicates[predicate], predicate[1]) not in self._shown:
                lines.append(fc.Select("show", self._predicates[predicate], predicate[1]))
        return [fc.Header(self.converted), *lines, fc.Blank()] if lines else []
