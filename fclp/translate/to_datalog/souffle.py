"""Plain rules as Soufflé wants them: declared, typed, and with no operation that can trap."""

from dataclasses import replace

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import holds
from fclp.asp.walk import Predicate
from fclp.choice.names import Names
from fclp.errors import InputError
from fclp.notes import note
from fclp.terms import WILDCARD, Compound, Fn, Op, Term, Var, fold, rebuild
from fclp.translate.to_datalog import relations
from fclp.translate.to_datalog.relations import Fresh, Statements
from fclp.translate.to_datalog.rules import INTEGER
from fclp.translate.to_datalog.traps import guarded
from fclp.translate.to_datalog.types import Sort, Types


def lower(statements: Statements, fresh: Fresh) -> list[asp.Statement]:
    """Declare every relation, guard divisions, and write constants as symbols.

    >>> from fclp.formats.souffle.writer import lines
    >>> given = asp_program("p(a,2). q(6/X) :- p(a,X).").statements
    >>> print(*lines(asp.Program(lower(given, Fresh(given)))), sep="", end="")
    .decl p(x: symbol, x_2: number)
    .decl q(x: number)
    <BLANKLINE>
    p("a", 2).
    q(6 / X) :- p("a", X), X != 0.
    """
    if not any(
        isinstance(s, asp.Relation) and any(a.type for a in s.attributes) for s in statements
    ):
        _require_natural_exponents(statements)
    made = [new for s in _keyed(statements, fresh) for new in guarded(s, fresh)]
    given = {(s.name, len(s.attributes)): s for s in made if isinstance(s, asp.Relation)}
    used = relations.predicates(made)
    typed = (key for key, s in given.items() if all(a.type for a in s.attributes))
    types = Types(made)
    constants = _symbols(types)
    for s in made if constants else ():
        if any(isinstance(term, Op) and term.name == "cat" for term in relations.all_terms(s)):
            raise InputError(
                "Soufflé's cat would take this program's constants for strings", s.span
            )
    branches = {(n, len(f)) for s in made if isinstance(s, asp.Type) for n, f in s.branches}
    if used.keys() <= set(typed) and types.functions.keys() <= branches:
        return list(map(_without_tests, made))
    head = _Declarations(made, types, given).statements()
    rest = (s for s in made if not isinstance(s, asp.Relation | asp.Type))
    for name, arity in sorted(used.keys() - relations.defined(made)):
        message = f"nothing defines {name}/{arity}: add `.input {name}` to read it from a file"
        note(message, used[name, arity])
    return [*head, asp.Blank(), *(_quoted(_without_tests(s), constants) for s in rest)]


def _require_natural_exponents(statements: Statements) -> None:
    for rule in (s for s in statements if isinstance(s, asp.Rule)):
        for term in relations.all_terms(rule):
            match term:
                case Op("**", [_, exponent]) if not (isinstance(exponent, int) and exponent >= 0):
                    message = "Soufflé's power differs from this one if the exponent is negative"
                    raise InputError(message, rule.span)


def _keyed(statements: Statements, fresh: Fresh) -> Statements:
    """A choice domain cannot be empty, so an attribute without arguments gets a constant one."""
    for s in statements:
        if isinstance(s, asp.Relation) and s.choice_domains == ((),):
            key, name, value = (s.name, 1), fresh(f"{s.name}_choice"), Var("X")
            made: list[asp.Statement] = []
            for other in statements:
                if other is s:
                    made.append(asp.Relation(name, s.attributes * 2, choice_domains=((0,),)))
                    made.append(asp.Rule(holds(s.name, value), (holds(name, 0, value),)))
                elif isinstance(other, asp.Rule) and key in walk.predicates(other.head):
                    made.append(replace(other, head=holds(name, 0, *walk.terms(other.head))))
                else:
                    made.append(other)
            statements = made
    return statements


def _without_tests(statement: asp.Statement) -> asp.Statement:
    """The types have shown that what is tested to be an integer is one."""

    def stays(part: object) -> bool:
        left = part.left if isinstance(part, asp.Comparison) else None
        return not (isinstance(left, Op) and left.name == INTEGER)

    def inside(part: asp.BodyLiteral) -> asp.BodyLiteral:
        if not isinstance(part, asp.Aggregate):
            return part
        kept = (replace(e, condition=tuple(filter(stays, e.condition))) for e in part.elements)
        return replace(part, elements=tuple(kept))

    if isinstance(statement, asp.Rule):
        return replace(statement, body=tuple(map(inside, filter(stays, statement.body))))
    return statement


def _symbols(types: Types) -> dict[Term, Term]:
    """The constants that become symbols, where that keeps them apart and in order."""
    for sort, span in types.orders:
        if (kinds := sort.root.kinds) & {"functions", "tuples"} or len(kinds) > 1:
            message = f"this rule orders {' and '.join(sorted(kinds))}, which Soufflé cannot"
            raise InputError(message, span, "--to datalog orders all terms")
    found: dict[Term, Term] = {}
    for (name, _), (sort, _) in types.functions.items():
        if "functions" not in sort.root.kinds:
            if any(other.root is sort.root for other in types.strings.get(name, ())):
                raise InputError(f'{name} and "{name}" would be one symbol in Soufflé')
            found[Fn(name)] = name
    return found


def _quoted(statement: asp.Statement, constants: dict[Term, Term]) -> asp.Statement:
    def change(term: Term) -> Term:
        if not isinstance(term, Compound) or not term.args:
            return constants.get(term, term)
        return fold(term, lambda leaf: constants.get(leaf, leaf), rebuild, lambda t: bool(t.args))

    if isinstance(statement, asp.Facts):
        return replace(statement, rows=tuple(tuple(map(change, row)) for row in statement.rows))
    return walk.map_terms(statement, change) if isinstance(statement, asp.Rule) else statement


class _Declarations:
    def __init__(
        self, statements: Statements, types: Types, given: dict[Predicate, asp.Relation]
    ) -> None:
        self._types, self._given = types, given
        self._names: dict[Sort, str] = {}
        self._taken = Names()
        self._wishes: dict[tuple[Predicate, int], str] = {}
        for part in walk.parts([s for s in statements if isinstance(s, asp.Rule)]):
            if isinstance(part, asp.Literal):
                for at, arg in enumerate(part.atom.args):
                    if isinstance(arg, Var) and arg != WILDCARD:
                        self._wishes.setdefault((walk.predicate(part.atom), at), arg.name.lower())

    def statements(self) -> list[asp.Statement]:
        relations = [self._relation(*item) for item in self._types.columns.items()]
        branches: dict[Sort, list[tuple[str, tuple[asp.Attribute, ...]]]] = {}
        for (name, _), (sort, fields) in self._types.functions.items():
            if "functions" in sort.root.kinds:
                self._type(sort)
                branches.setdefault(sort.root, []).append((name, self._fields(fields)))
        types: dict[Sort, asp.Type] = {}
        while waiting := [sort for sort in self._names if sort not in types]:
            for sort in waiting:
                kind = "algebraic" if sort in branches else "record"
                cases = branches.get(sort) or [("", self._fields(sort.fields or []))]
                types[sort] = asp.Type(self._names[sort], kind, branches=tuple(cases))
        for sort, span in self._types.records:
            if sort.root not in types:
                raise InputError("Soufflé cannot type a tuple that no relation holds", span)
        return [*types.values(), *relations]

    def _relation(self, key: Predicate, columns: list[Sort]) -> asp.Relation:
        given = self._given.get(key) or asp.Relation(key[0], (asp.Attribute("", ""),) * key[1])
        names = Names()
        attributes = (
            asp.Attribute(
                old.name or names.fresh(self._wishes.get((key, at), "x")), self._type(new)
            )
            for at, (old, new) in enumerate(zip(given.attributes, columns, strict=True))
        )
        return replace(given, attributes=tuple(attributes))

    def _fields(self, sorts: list[Sort]) -> tuple[asp.Attribute, ...]:
        return tuple(asp.Attribute(f"x{n}", self._type(sort)) for n, sort in enumerate(sorts, 1))

    def _type(self, sort: Sort) -> str:
        kinds = sort.root.kinds
        if not kinds & {"functions", "tuples"}:
            return "number" if "numbers" in kinds else "symbol"
        if sort.root not in self._names:
            wish = "tuple" if "tuples" in kinds else "term"
            self._names[sort.root] = self._taken.fresh(wish).capitalize()
        return self._names[sort.root]
