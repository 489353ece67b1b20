"""Disjunctions on a head cycle as plain rules, and the way from those rules to nodes.

    either (or (claim "a") (claim "b")).          # a ; b.
    a is tt :- b is tt.
    follows nothing (or (claim "a") (claim "b")).
    follows S (claim "a") :- follows S (claim "b").

The atoms of a disjunction are guessed. Each rule on their cycles has a copy that reasons under a
list of suppositions, and with those the library proves each true guess, case by case. It succeeds
exactly when no smaller set of atoms is a model of the reduct.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count
from typing import NamedTuple

from fclp.choice import symbols
from fclp.choice import syntax as fc
from fclp.choice.flatten import flatten
from fclp.choice.library.annotated import Part, without_bulk
from fclp.choice.library.cycles import Cycles
from fclp.choice.library.nodes import Edited
from fclp.errors import Span
from fclp.terms import Fn, Row, Term, Var, variables

PART = Part("disjunctions.dusa", "disjunction", given={"either", "allowed"})
PREDICATES = (
    "either",
    "option",
    "truth",
    "founded",
    "follows",
    "case",
    "forks",
    "allowed",
    "omits",
)

Naming = Callable[[str], str]
"""Gives the program's name for one of the library's roles."""
_TRUTH = (fc.TT, fc.FF)


def either(atoms: Sequence[tuple[str, Row]], name: Naming) -> fc.Conclusion:
    """The conclusion that stands for a disjunction of these predicates and arguments.

    >>> show([fc.Rule(either([("p", (1,)), ("q", ())], str))])
    either (or (claim "p" 1) (claim "q")).
    """
    return fc.Conclusion(name("either"), (_any([_claim(*atom, name) for atom in atoms], name),))


def _claim(predicate: str, row: Row, name: Naming) -> Term:
    """A predicate's own name would be a call in a term, so it stands as a string."""
    return Fn(name("claim"), (predicate, *row))


def _any(terms: Sequence[Term], name: Naming) -> Term:
    if not (half := len(terms) // 2):
        return terms[0]
    return Fn(name("or"), (_any(terms[:half], name), _any(terms[half:], name)))


def _atoms(term: Term, name: Naming, span: Span | None) -> tuple[fc.Atom, ...]:
    found, stack = [], [term]
    while stack:
        match stack.pop():
            case Fn(function, [left, right]) if function == name("or"):
                stack += right, left
            case Fn(function, [str(predicate), *args]) if function == name("claim"):
                found.append(fc.Atom(predicate, tuple(args), fc.TT, span=span))
            case _:
                raise Edited("this disjunction does not list its atoms", span)
    return tuple(found)


def _with_nodes(statements: Sequence[fc.Statement], name: Naming) -> Iterator[fc.Statement]:
    for statement in statements:
        if symbols.concluded(statement) != name("either"):
            yield statement
            continue
        for rule in without_bulk([statement]):
            assert isinstance(rule, fc.Rule)
            premises, span = rule.premises, rule.span
            if len(rule.conclusion.rows[0]) != 1:
                raise Edited(f"{name('either')} has other arguments than the library's", span)
            atoms = _atoms(rule.conclusion.rows[0][0], name, span)
            for atom in atoms:
                head = fc.Conclusion(atom.name, atom.args, _TRUTH, span=span)
                yield fc.Guess(head, premises, span=span)
            yield fc.Disjunction(atoms, premises, span=span)


class Expansion(NamedTuple):
    statements: list[fc.Statement]
    closed: set[str]
    """The predicates on the cycles. A further fact for one of them would need a copy."""


def expansion(program: fc.Program, name: Naming) -> Expansion:
    """What must be added to a program with rules for `either`. Raises `Edited` if nothing will do.

    >>> text = 'either (or (claim "a") (claim "b")).  a is tt :- b is tt.  b is tt :- a is tt.'
    >>> show(expansion(choice_program(text), str).statements)  # doctest: +ELLIPSIS
    # The rules on the head cycles again, for reasoning under the suppositions S.
    follows nothing (or (claim "a") (claim "b")).
    follows S (claim "a") :- follows S (claim "b").
    follows S (claim "b") :- follows S (claim "a").
    # What the claims stand for.
    a is { tt, ff } :- option (claim "a").
    truth (claim "a") is V :- a is V.
    ...
    """
    cycles = Cycles(fc.Program(tuple(_with_nodes(flatten(program).statements, name))))
    copier = _Copier(cycles, name)
    statements = [
        fc.Comment("The rules on the head cycles again, for reasoning under the suppositions S."),
        *copier.copies(program.statements),
        fc.Blank(),
        fc.Comment("What the claims stand for."),
        *copier.links,
        fc.Blank(),
        *PART.write({"truth"}, name),
    ]
    return Expansion(statements, copier.closed)


class _Copier:
    """Flattening a copy gives the copy of the flat rule, so writer and reader agree."""

    def __init__(self, cycles: Cycles, name: Naming) -> None:
        self._cycles, self._name = cycles, name
        self.links: dict[fc.Rule, None] = {}
        """The rules between the claims and the program's own predicates."""
        self.closed: set[str] = set()

    def copies(self, statements: Sequence[fc.Statement]) -> list[fc.Rule]:
        found: dict[fc.Rule, None] = {}
        for statement in statements:
            if isinstance(statement, fc.Rule):
                found.update(dict.fromkeys(self._copy(statement)))
            elif isinstance(statement, fc.Facts):
                rows, size = statement.rows, -1 if statement.valued else None
                if statement.name != self._name("either"):
                    rows = tuple(r for r in rows if self._cycles.of(statement.name, r[:size]))
                found.update((new, None) for row in rows for new in self._copy(statement.rule(row)))
        return list(found)

    def _copy(self, rule: fc.Rule) -> Iterator[fc.Rule]:
        head, cycles, name = rule.conclusion, self._cycles, self._name
        if head.name == name("either"):
            atoms = _atoms(term := head.args[0], name, rule.span)
            components = set().union(*(cycles.of(atom.name, atom.args) for atom in atoms))
            for atom in atoms:
                self._link(atom.name, len(atom.args), guessed=True)
                self.closed.add(atom.name)
        elif cycles.derives(rule) and (components := cycles.of(head.name, head.args)):
            claims = dict.fromkeys(self._claim(head.name, row) for row in head.rows)
            term = _any(list(claims), name)
            self.closed.add(head.name)
            if head.chooses:
                self._link(head.name, len(head.args), guessed=False)
        else:
            return
        taken = set(variables(*symbols.terms_of(rule)))
        names = chain(["S"], (f"S{number}" for number in count(1)))
        supposed: Term = next(v for v in map(Var, names) if v not in taken)
        premises = list(rule.premises)
        inside = [at for at, premise in enumerate(premises) if cycles.feeds(premise, components)]
        for at in inside:
            premise = premises[at]
            assert isinstance(premise, fc.Atom)
            self._link_aggregate(premise)
            premises[at] = self._atom("follows", supposed, self._claim(premise.name, premise.row))
        supposed = supposed if inside else Fn(name("nothing"))
        concluded = name("allowed" if head.chooses else "follows")
        yield fc.Rule(fc.Conclusion(concluded, (supposed, term)), tuple(premises), span=rule.span)

    def _claim(self, predicate: str, row: Row) -> Term:
        return _claim(predicate, row[:-1] if predicate in self._cycles.plain else row, self._name)

    def _atom(self, role: str, *args: Term) -> fc.Atom:
        return fc.Atom(self._name(role), args)

    def _add(self, head: fc.Atom, *premises: fc.Atom) -> None:
        values = () if head.value is None else (head.value,)
        self.links[fc.Rule(fc.Conclusion(head.name, head.args, values), premises)] = None

    def _link(self, predicate: str, arity: int, guessed: bool) -> None:
        args, value = _variables("X", arity), Var("V")
        claim = self._claim(predicate, (*args, value))
        if guessed:
            choice = fc.Conclusion(predicate, args, _TRUTH)
            self.links[fc.Rule(choice, (self._atom("option", claim),))] = None
        truth = value if predicate in self._cycles.plain else fc.TT
        self._add(fc.Atom(self._name("truth"), (claim,), truth), fc.Atom(predicate, args, value))

    def _link_aggregate(self, premise: fc.Atom) -> None:
        """An aggregate that holds is tested again, on the members that follow in each case."""
        members, roles = self._cycles.members(premise), self._cycles.roles
        if not isinstance(members, Fn):
            return
        function, subject, _ = premise.args
        if not isinstance(subject, Fn) or not {"member", "asked"} <= roles.keys():
            raise Edited("this aggregate is not one that fclp writes", premise.span)
        keys, case, x = _variables("K", len(members.args)), Var("S"), Var("X")
        whole = Fn(members.name, keys)
        part = Fn(self._name("under"), (case, whole))
        real: Row = function, whole, Var("G")
        again: Row = function, part, Var("G")
        if subject.name != members.name:
            cases = Fn(subject.name, keys)
            real, again = ((function, cases, Fn(roles["within"], (s,))) for s in (whole, part))
        meets, member = fc.Atom(premise.name, real), self._claim(roles["member"], (whole, x))
        self._add(fc.Atom(roles["member"], (part, x)), self._atom("follows", case, member))
        self._add(fc.Atom(roles["asked"], again), meets, self._atom("case", case))
        follows = self._atom("follows", case, self._claim(meets.name, real))
        self._add(follows, fc.Atom(meets.name, again), meets)


def _variables(stem: str, size: int) -> Row:
    return tuple(Var(f"{stem}{number}" if size > 1 else stem) for number in range(1, size + 1))


class Recognised(NamedTuple):
    program: fc.Program
    dropped: set[str]
    """The predicates whose rules have yet to go."""
    aggregates: set[str]
    """The predicates that the nodes of aggregates must replace, for these nodes to be exact."""


def with_disjunctions(flat: fc.Program) -> Recognised:
    """Raises `Edited` unless the rules are exactly the expansion of the nodes."""
    names = PART.names(flat)

    def name(role: str) -> str:
        return names.get(role, f"${role}")

    own = set(map(name, PREDICATES))
    library = own - {name("either")}
    source: list[fc.Statement] = []
    added: list[fc.Statement] = []
    for statement in flat.statements:
        if isinstance(statement, fc.Select) and statement.name in own:
            raise Edited(f"{statement.name} is shown", statement.span)
        read = symbols.read(statement.premises) if isinstance(statement, fc.Clause) else ()
        if symbols.concluded(statement) in library or not own.isdisjoint(read):
            added.append(statement)
            # This stands in for the statement, so that a paragraph left with only a comment goes.
            statement = fc.Lazy(name("omits"))
        source.append(statement)
    program = fc.Program(tuple(_with_nodes(source, name)))
    cycles = Cycles(program)
    copier = _Copier(cycles, name)
    expected = dict.fromkeys([*copier.copies(source), *copier.links, *PART.rules(names).values()])
    actual = dict.fromkeys(without_bulk(added))
    for statement in expected:
        if statement not in actual:
            cause = "this rule has no copy" if statement.span else "a rule of theirs is missing"
            raise Edited(cause, statement.span)
    for statement in actual:
        if statement not in expected:
            raise Edited("this is not a rule that fclp writes for them", statement.span)
    if symbols.lazy(flat) & own != {name("omits")}:
        raise Edited("their rules differ from the library's")
    return Recognised(program, own, cycles.library)
