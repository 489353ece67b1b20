"""Read premises on the library's aggregates as `Aggregate` nodes.

Each set, such as `load` in `member (load S) X`, becomes a relation of its own, and the library's
rules go.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from fclp.choice import symbols
from fclp.choice import syntax as fc
from fclp.choice.library.aggregates import ASP_NAMES, FUNCTIONS, GUARDS, ORDERS, PART, own, part
from fclp.choice.library.matching import Definitions, Requests, candidates
from fclp.choice.library.recursion import vicious
from fclp.choice.names import Names
from fclp.errors import Span
from fclp.terms import WILDCARD, Fn, Row, Term, variables


class Edited(Exception):
    """The rules are no longer those of a conversion. The message says how."""

    def __init__(self, message: str, span: Span | None = None) -> None:
        super().__init__(message)
        self.span = span


class Recognised(NamedTuple):
    program: fc.Program
    dropped: set[str]
    """The predicates whose rules have yet to go."""
    orders: set[str]
    """The predicates that the rules compared with, which must prove to be ASP's order."""
    ordered: Row
    """The terms that only those rules made."""


def with_nodes(flat: fc.Program) -> Recognised:
    """Raises `Edited` unless the nodes mean what the rules do. A digest must have been tested."""
    return _Reader(flat).recognised()


_Set = tuple[str, int]


class _Reader:
    def __init__(self, flat: fc.Program) -> None:
        self._flat, self._definitions = flat, Definitions(flat)
        self._names = names = PART.names(flat)
        self._roles = {name: role for role, name in names.items()}
        self._part = part(flat)
        self._library = {names[role] for role in own(self._part) & names.keys()}
        self._own = set(self._part.rules(names).values())
        self._member, self._asked = names.get("member", "$"), names.get("asked", "$")
        self._taken = Names(symbols.signatures(flat))
        self._relations: dict[tuple[_Set, str], str] = {}
        self._weighted: dict[_Set, bool] = {}
        self._used: set[str] = set()
        self._read: set[_Set] = set()
        """The sets whose requests a rule reads, to bind their keys."""
        asking = self._definitions.of(self._asked)
        lazy = self._definitions.lazy - self._library - candidates(flat).keys()
        self._requests = Requests([s for s in asking if not self._is_own(s)], lazy, column=1)

    def _is_own(self, statement: fc.Statement) -> bool:
        name = symbols.concluded(statement)
        if name == self._asked:
            return isinstance(statement, fc.Rule) and statement in self._own
        return name in self._library and name != self._member

    def recognised(self) -> Recognised:
        statements = list(map(self._with_nodes, self._flat.statements))
        originals = symbols.originals(self._flat)
        ends = {self._names[role]: role for role in ("inf", "sup") if role in self._names}
        if (
            self._member in self._definitions.lazy
            or any(originals.get(name) != ASP_NAMES[role] for name, role in ends.items())
            or not self._is_intact()
        ):
            raise Edited("their rules differ from the library's")
        statements = [new for statement in statements for new in self._split(statement)]
        statements.insert(1, fc.Mark("helper", tuple(self._relations.values())))
        if clause := vicious(statements):
            raise Edited("this rule is recursive through one that is not monotone", clause.span)
        orders = {self._names[role] for role in ORDERS if role in self._names}
        ordered = [Fn(name) for name in ends]
        ordered += (Fn(name, (0, 0)) for name, role in self._roles.items() if role == "tuple")
        return Recognised(fc.Program(tuple(statements)), self._library, orders, tuple(ordered))

    def _is_intact(self) -> bool:
        if self._part is PART:
            return PART.is_intact(self._definitions, self._names, self._used)
        # Only a grounding could prove the tables right, so the digest vouches for them.
        covered = self._library <= symbols.marked(self._flat, "helper")
        return covered and bool(symbols.marked(self._flat, "digest"))

    def _with_nodes(self, statement: fc.Statement) -> fc.Statement:
        if isinstance(statement, fc.Select) and statement.name in self._library:
            raise Edited(f"{statement.name} is shown", statement.span)
        if not isinstance(statement, fc.Clause) or self._is_own(statement):
            return statement
        if self._library.isdisjoint(symbols.read(statement.premises)):
            return statement
        premises = list(statement.premises)
        for at, atom in enumerate(premises):
            if not isinstance(atom, fc.Atom) or atom.name not in self._library:
                continue
            if atom.name == self._asked and atom.args[::2] == (WILDCARD, WILDCARD):
                key, keys = self._set(atom.args[1], statement.span)
                self._read.add(key)
                premises[at] = fc.Atom(self._relation(key, "asked"), keys, span=atom.span)
                continue
            premises[at], request = self._node(atom, statement.span)
            # A request has the premises of a use, and so needs no request of its own.
            is_request = symbols.concluded(statement) == self._asked
            if not (is_request or self._requests.cover(request, statement.premises, at)):
                raise Edited(f"no {self._asked} line is sure to ask for this one", statement.span)
        return replace(statement, premises=tuple(premises))

    def _role(self, term: Term, arity: int = 0) -> str:
        fits = isinstance(term, Fn) and len(term.args) == arity
        role = self._roles.get(term.name, "") if fits and isinstance(term, Fn) else ""
        self._used.add(role)
        return role

    def _node(self, atom: fc.Atom, span: Span | None) -> tuple[fc.Aggregate, Row]:
        foreign = Edited(f"this premise on {atom.name} is not one that fclp writes", span)
        role = self._roles[atom.name]
        if (role, len(atom.args), atom.value is None) not in (
            ("meets", 3, True),
            ("value", 2, False),
        ):
            raise foreign
        self._used.add(role)
        written = self._role(atom.args[0])
        function = next((name for name, role in FUNCTIONS.items() if role == written), None)
        key, keys = self._set(atom.args[1], span)
        if function is None or WILDCARD in variables(*atom.args):
            raise foreign
        node = fc.Aggregate(function, self._members(key, function, span), keys, span=atom.span)
        node = replace(node, given=self._relation(key, "asked"))
        if atom.value is not None:
            if function == "every" or "any" not in self._names:
                raise foreign
            self._used.add("any")
            node = replace(node, operators=("=",), bounds=(atom.value,), assigns=True)
            return node, (*atom.args, Fn(self._names["any"]))
        guard, negations = atom.args[2], 0
        while isinstance(guard, Fn) and negations < 2 and not self._guard(guard, function):
            if self._role(guard, 1) != "not":
                break
            guard, negations = guard.args[0], negations + 1
        if isinstance(guard, Fn) and function == "every" and self._role(guard, 1) == "within":
            other, other_keys = self._set(guard.args[0], span)
            if other_keys != keys:
                raise foreign
            among = self._members(other, function, span)
            return replace(node, negations=negations, among=among), atom.args
        parts = guard.args if isinstance(guard, Fn) and self._role(guard, 2) == "both" else (guard,)
        guards = [found for each in parts if (found := self._guard(each, function))]
        if len(guards) < len(parts) or function == "every":
            raise foreign
        operators, bounds = zip(*guards, strict=True)
        return replace(node, operators=operators, bounds=bounds, negations=negations), atom.args

    def _guard(self, term: Term, function: str) -> tuple[str, Term] | None:
        if function == "count" and self._role(term) == "some":
            return ">=", 1
        if not isinstance(term, Fn) or not (role := self._role(term, 1)):
            return None
        if function == "count" and role == "not" and self._role(term.args[0]) == "some":
            return "<", 1
        return next(((o, term.args[0]) for o, name in GUARDS.items() if name == role), None)

    def _set(self, term: Term, span: Span | None) -> tuple[_Set, Row]:
        if not isinstance(term, Fn):
            raise Edited("this rule does not name its set", span)
        return (term.name, len(term.args)), term.args

    def _relation(self, key: _Set, role: str) -> str:
        if (key, role) not in self._relations:
            wish = key[0] if role == "member" else f"{key[0]}_{role}"
            self._relations[key, role] = self._taken.fresh(f"in_{wish}")
        return self._relations[key, role]

    def _members(self, key: _Set, function: str, span: Span | None) -> str:
        weighted = function.startswith("sum")
        if self._weighted.setdefault(key, weighted) != weighted:
            raise Edited(f"{key[0]} is both added up and used otherwise", span)
        return self._relation(key, "member")

    def _split(self, statement: fc.Statement) -> Iterator[fc.Statement]:
        """Give each set its own relations. The library's statements stay for now."""
        name = symbols.concluded(statement)
        if name not in (self._member, self._asked) or self._is_own(statement):
            yield statement
            return
        assert isinstance(statement, fc.Rule | fc.Facts)
        rules: Sequence[fc.Rule] = (
            [statement]
            if isinstance(statement, fc.Rule)
            else [*map(statement.rule, statement.rows)]
        )
        # This stands in for the statement, so that a paragraph left with only a comment goes.
        yield fc.Lazy(name)
        for rule in rules:
            head = rule.conclusion
            if head.values or len(head.args) != (2 if name == self._member else 3):
                raise Edited(f"{name} has other arguments than the library's", rule.span)
            role = "member" if name == self._member else "asked"
            key, keys = self._set(head.args[role == "asked"], rule.span)
            if role == "member" and key in self._weighted:
                keys += self._columns(head.args[1], key, rule.span)
            elif role == "member" or key not in self._read:
                continue
            head = replace(head, name=self._relation(key, role), args=keys)
            yield replace(rule, conclusion=head)

    def _columns(self, member: Term, key: _Set, span: Span | None) -> Row:
        if not self._weighted[key]:
            return (member,)
        if not isinstance(member, Fn) or self._role(member, 2) != "tuple":
            raise Edited("this member of a sum has no weight", span)
        return member.args
