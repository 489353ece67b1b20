"""Write plain clauses in Dusa."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import Variables, sides
from fclp.asp.walk import Predicate, predicate
from fclp.choice import symbols
from fclp.choice import syntax as fc
from fclp.choice.library import Library, aggregates, disjunctions
from fclp.choice.library.template import ARITHMETIC
from fclp.choice.names import Roles
from fclp.errors import Unliftable
from fclp.terms import (
    WILDCARD,
    Compound,
    Fn,
    Op,
    Renamer,
    Row,
    Term,
    Var,
    fold,
    is_ground,
    substitute,
    subterms,
    variables,
)
from fclp.translate.asp_to_choice.clauses import (
    ASKED,
    Clause,
    Conjunction,
    Kind,
    Plain,
    is_aggregate,
    row_of,
)
from fclp.translate.asp_to_choice.constants import BITWISE, CONSTANT, CONSTANT_ARITY
from fclp.translate.asp_to_choice.draft import Draft
from fclp.translate.asp_to_choice.expansion import is_interval
from fclp.translate.asp_to_choice.integers import INTEGER, Integers, Type, type_of
from fclp.translate.asp_to_choice.ordering import binders, lone_variables, order
from fclp.translate.datalog_to_asp import capitalise
from fclp.translate.naming import Naming, legal

_ROLES = {
    "+": "plus",
    "-": "minus",
    "*": "times",
    "/": "quotient",
    "\\": "remainder",
    "**": "power",
    "abs": "absolute",
}


class Emitter:
    def __init__(self, naming: Naming, draft: Draft, integers: Integers) -> None:
        self.naming, self.integers = naming, integers
        self.functional, self.two_valued = draft.functional, draft.two_valued
        self.library = Library(naming.fresh)
        self.functions: dict[tuple[str, int], str] = {}
        """The ASP name of each function that has been written."""
        self.helpers: dict[str, str] = {}
        self.defaults: dict[fc.Rule, None] = {}
        self.requests: dict[fc.Rule, None] = {}
        self.aggregates, self.sets = draft.helpers.aggregates, draft.helpers.sets
        self.asked: dict[fc.Rule, None] = {}
        self.roles: dict[str, str] = {}
        """The names of the library's rules for aggregates, as far as they have been used."""
        self.disjunctions = draft.helpers.disjunctions
        self.cases = Roles(naming.fresh)
        """The names of the library's rules for disjunctions."""
        self.concat: str | None = None
        """The name of `STRING_CONCAT`, once it has been used."""
        self.orders = False
        """Whether the order of terms has been used."""
        self.value = Renamer(self.function)

    def function(self, term: Compound) -> str:
        name = self.naming.function(term.name)
        self.functions[name, len(term.args)] = term.name
        return name

    def name(self, key: Predicate) -> str:
        if not key[0].startswith("$"):
            return self.naming.predicate(*key)
        if key[0] not in self.helpers:
            self.helpers[key[0]] = self.naming.fresh(legal(key[0].rpartition("$")[2]))
        return self.helpers[key[0]]

    def role(self, role: str) -> str:
        if role in ARITHMETIC:
            return self.library.name(role)
        if role not in self.roles:
            if role in aggregates.ORDERS:
                self.roles[role] = self.library.name(role)
            elif role in aggregates.ASP_NAMES:
                arguments = (0, 0) if role == "tuple" else ()
                self.roles[role] = self.function(Fn(aggregates.ASP_NAMES[role], arguments))
            else:
                self.roles[role] = self.naming.fresh(role)
        return self.roles[role]

    def constant(self, name: str) -> str:
        return self.naming.predicate(name, CONSTANT_ARITY)

    def facts(self, facts: asp.Facts) -> fc.Facts:
        key, rows = (facts.name, len(facts.rows[0])), facts.rows
        if any(isinstance(term, Fn) for row in rows for term in row):
            rows = tuple([tuple(map(self.value, row)) for row in rows])
        if valued := key in self.two_valued:
            rows = tuple([(*row, fc.TT) for row in rows])
        return fc.Facts(self.name(key), rows, valued or key in self.functional, span=facts.span)

    def clause(self, clause: Clause) -> fc.Statement:
        return _Writer(self, clause).statement()


class _Writer:
    def __init__(self, emitter: Emitter, clause: Clause) -> None:
        self._emitter, self._library, self._span = emitter, emitter.library, clause.span
        head = (*clause.args, *clause.values)
        mentioned = dict.fromkeys(variables(*head, *(t for p in clause.body for t in row_of(p))))
        fresh = Variables(mentioned)
        body, bound, stuck = order(clause.body, fresh)
        for variable in variables(*head, *(term for part in stuck for term in row_of(part))):
            if variable not in bound and (variable != WILDCARD or not stuck):
                place = clause.span and clause.span.find(variable.name)
                raise Unliftable(f"{variable.name} is unsafe", place)
        if stuck:
            raise Unliftable("_ is unsafe", clause.span)
        self._clause = replace(clause, body=body)
        self._types = emitter.integers.variables(self._clause)
        self._typed: dict[Term, Type] = {}
        self._spelling = capitalise([*mentioned, *walk.named(body)])

    def statement(self) -> fc.Statement:
        clause, span = self._clause, self._span
        premises = self._premises(clause.body, main=True)
        args, values = clause.args, self._row(clause.values)
        match clause.kind:
            case Kind.FORBID:
                return fc.Forbid(premises or fc.ALWAYS, span=span)
            case Kind.SHOW | Kind.PROJECT:
                return fc.SelectTerm(
                    clause.kind.name.lower(), self._term(args[0]), premises, span=span
                )
            case Kind.COST:
                weight, priority = (self._term(term, numeric=True) for term in args[:2])
                return fc.Cost(weight, priority, self._row(args[2:]), premises, span=span)
            case Kind.CHOOSE:
                values = fc.TT, fc.FF
            case Kind.DERIVE if clause.predicate in self._emitter.two_valued:
                values = (fc.TT,)
        emitter, args = self._emitter, self._row(args)
        if heads := emitter.disjunctions.get(clause.name):
            rest = iter(args)
            atoms = [(emitter.name(key), tuple(islice(rest, key[1]))) for key in heads]
            return fc.Rule(disjunctions.either(atoms, emitter.cases), premises, span=span)
        name, is_open = emitter.name(clause.predicate), clause.kind is Kind.OFFER
        if (keys := emitter.sets.get(clause.name)) is not None:
            member = Fn(emitter.role("tuple"), args[keys:]) if args[keys + 1 :] else args[keys]
            name, args = emitter.role("member"), (Fn(name, args[:keys]), member)
        return fc.Rule(fc.Conclusion(name, args, values, is_open, span=span), premises, span=span)

    def _are_integers(self, *terms: Term) -> bool:
        types: list[Type] = [type_of(term, self._types, self._typed) for term in terms]
        return self._emitter.integers.rely_on(INTEGER, *types)

    def _row(self, row: Row) -> Row:
        return tuple(map(self._term, row))

    def _term(self, term: Term, numeric: bool = False) -> Term:
        """With `numeric`, a result that is no integer is of no use anyway."""
        emitter = self._emitter

        def leaf(part: Term) -> Term:
            if isinstance(part, Op):
                return Fn(emitter.constant(str(part.args[0])))
            return self._spelling.get(part, part) if isinstance(part, Var) else emitter.value(part)

        def node(part: Compound, args: list[Term]) -> Term:
            if isinstance(part, Fn):
                return Fn(emitter.function(part), tuple(args))
            if part.name == "cat":
                emitter.concat = emitter.concat or emitter.naming.fresh("concat")
                return Fn(emitter.concat, tuple(args))
            if part.name in BITWISE:
                raise Unliftable(f"Dusa has no bitwise {part.name}", self._span)
            if part.name != "-" or len(args) == 2:
                return Fn(self._library.name(_ROLES[part.name]), tuple(args))
            if (numeric and part is term) or self._are_integers(part.args[0]):
                return Fn(self._library.name("minus"), (0, *args))
            return Fn(self._library.name("opposite"), tuple(args))

        def enter(part: Compound) -> bool:
            return not part.ground and not (isinstance(part, Op) and part.name == CONSTANT)

        return fold(term, leaf, node, enter)

    def _premises(self, body: Conjunction, main: bool = False) -> tuple[fc.Premise, ...]:
        """A helper's body is part of the main one, whose defaults and requests serve it too."""
        found: list[fc.Premise] = []
        bound: set[Var] = set()
        before: Conjunction = ()
        for literal in body:
            if isinstance(literal, asp.Literal) and is_aggregate(literal):
                found.append(self._aggregate(literal.atom, before))
            else:
                found += self._premise(literal, before if main else None, bound)
            if not (isinstance(literal, asp.Literal) and literal.negations):
                before += (literal,)
            bound.update(v for v in variables(*row_of(literal)) if v != WILDCARD)
        return tuple(found)

    def _aggregate(self, atom: Compound, before: Conjunction) -> fc.Atom:
        emitter, shape = self._emitter, self._emitter.aggregates[atom.name]
        sets = [emitter.name((name, 0)) for name in shape.relations]
        node = replace(shape, relation=sets[0], among="".join(sets[1:]))
        premise, args = aggregates.premise(node.with_row(self._row(atom.args)), emitter.role)
        context = binders(before, variables(*shape.with_row(atom.args).inputs))
        emitter.asked[self._rule(fc.Conclusion(emitter.role("asked"), args), context)] = None
        emitter.orders |= shape.function in ("min", "max")
        return replace(premise, span=self._span)

    def _premise(
        self, literal: Plain, before: Conjunction | None, bound: set[Var]
    ) -> Iterator[fc.Premise]:
        emitter, span = self._emitter, self._span
        if isinstance(literal, asp.Literal) and is_aggregate(literal, ASKED):
            name = emitter.name((literal.atom.name.removeprefix(ASKED), 0))
            asked = WILDCARD, Fn(name, self._row(literal.atom.args)), WILDCARD
            yield fc.Atom(emitter.role("asked"), asked, span=span)
            return
        if isinstance(literal, asp.Literal):
            key, row = predicate(literal.atom), self._row(literal.atom.args)
            name = emitter.name(key)
            if key in emitter.functional:
                yield fc.Atom(name, row[:-1], row[-1], span=span)
            elif key not in emitter.two_valued:
                yield fc.Atom(name, row, span=span)
            else:
                yield fc.Atom(name, row, fc.FF if literal.negations else fc.TT, span=span)
                if literal.negations and before is not None:
                    context = binders(before, variables(literal.atom))
                    default = fc.Conclusion(name, row, (fc.FF,), open=True)
                    emitter.defaults[self._rule(default, context)] = None
            return
        left, operator, right = sides(literal)
        if isinstance(right, Op) and is_interval(right):
            yield from self._interval(literal, right, before, bound)
        elif operator in ("=", "!="):
            if not (left == WILDCARD and self._is_idle(literal, right)):
                yield fc.Comparison("==" if operator == "=" else "!=", *self._row((left, right)))
        elif self._are_integers(left, right):
            yield fc.Comparison(operator, *self._row((left, right)), span=span)
        else:
            emitter.orders = True
            name = self._library.name("at_most" if "=" in operator else "less")
            yield fc.Atom(name, self._row((left, right) if "<" in operator else (right, left)))

    def _is_idle(self, test: Plain, term: Term) -> bool:
        """Whether a term is defined wherever the rest of the clause applies.

        Of the other premises that are such tests, or intervals, only the earlier ones count. Else
        two of them could each be dropped for the sake of the other.
        """
        clause = self._clause
        at = clause.body.index(test) if test in clause.body else 0
        rest = (*clause.body[:at], *(p for p in clause.body[at:] if not _tests_a_type(p)))
        rows = (row_of(part) for part in rest)
        computed = set(subterms(*clause.args, *clause.values, *chain.from_iterable(rows)))
        types = self._emitter.integers.variables(replace(clause, body=rest))
        operands: list[Type] = []
        for part in subterms(term):
            if isinstance(part, Op) and part.name != CONSTANT and part not in computed:
                divides = part.name in ("/", "\\") and part.args[1] not in walk.divisors(part)
                if not (divides or part.name in ("+", "-", "*", "abs")):
                    return False
                operands += (type_of(arg, types) for arg in part.args)
        return self._emitter.integers.rely_on(INTEGER, *operands)

    def _interval(
        self, literal: Plain, interval: Op, before: Conjunction | None, bound: set[Var]
    ) -> Iterator[fc.Premise]:
        term = row_of(literal)[0]
        ends, value = self._row(interval.args), self._term(term)
        if is_ground(term) or term in bound:
            yield fc.Comparison("<=", ends[0], value)
            yield fc.Comparison("<=", value, ends[1])
            # Dusa orders two integers or two strings, so one integer among the three will do.
            parts = sorted((*interval.args, term), key=lambda part: type_of(part, {}).level)
            if not any(self._is_idle(literal, Op("+", (part, 0))) for part in parts):
                yield fc.Comparison("==", WILDCARD, self._term(Op("+", (term, 0))))
            return
        yield fc.Atom(self._library.name("between"), (*ends, value), span=self._span)
        if before is not None:
            context = binders(before, variables(interval), with_tests=True)
            request = fc.Conclusion(self._library.name("interval"), ends)
            self._emitter.requests[self._rule(request, context)] = None

    def _rule(self, head: fc.Conclusion, context: Conjunction) -> fc.Rule:
        rule = fc.Rule(head, self._premises(context), span=self._span)
        lone = lone_variables(symbols.terms_of(rule))
        return replace(rule, premises=tuple(_anonymous(p, lone) for p in rule.premises))


def _tests_a_type(literal: Plain) -> bool:
    row = row_of(literal)
    return isinstance(literal, asp.Comparison) and (row[0] == WILDCARD or is_interval(row[1]))


def _anonymous(premise: fc.Premise, lone: dict[Var, Term]) -> fc.Premise:
    if not isinstance(premise, fc.Atom):
        return premise
    value = None if premise.value is None else substitute(premise.value, lone)
    return replace(premise, args=tuple(substitute(a, lone) for a in premise.args), value=value)
