"""ASP with variables as a finite-choice program with variables, good for any instance.

The passes, in order: resolve constants (`constants`), reduce each statement to plain clauses
(`rules`), make negation plain (`negation`), find the integers (`integers`), write Dusa (`emit`).
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import holds
from fclp.asp.dependencies import Dependencies
from fclp.asp.remarks import remark_constants
from fclp.asp.wildcards import is_unsafe
from fclp.choice import symbols
from fclp.choice import syntax as fc
from fclp.errors import Unliftable
from fclp.terms import Term, Var, subterms
from fclp.translate.asp_to_choice.clauses import Clause, Helpers, Item, Kind
from fclp.translate.asp_to_choice.constants import Constants
from fclp.translate.asp_to_choice.emit import Emitter
from fclp.translate.asp_to_choice.integers import NATURAL, Integers, type_of
from fclp.translate.asp_to_choice.keys import open_rules
from fclp.translate.asp_to_choice.layout import assemble
from fclp.translate.asp_to_choice.negation import Negation
from fclp.translate.asp_to_choice.rules import clauses
from fclp.translate.naming import Naming


def translate(program: asp.Program) -> fc.Program:
    """One solution for each stable model. Raises `Unliftable` where only grounding can do that.

    >>> from fclp.errors import Source
    >>> from fclp.formats.clingo5 import read
    >>> from fclp.choice.printer import show
    >>> print(show(translate(read([Source("x", "1 { c(X,r); c(X,g) } 1 :- n(X). #show c/2.")]))))
    # @fclp 1 asp
    # @instance hidden
    # @closed c
    # @show c/2
    <BLANKLINE>
    c X is { r, g } :- n X.
    <BLANKLINE>
    """
    constants = Constants(program.statements)
    statements = list(_resolved(program.statements, constants))
    helpers = Helpers()
    main = open_rules(list(_reduced(statements, helpers)), statements, helpers)
    used = _predicates(statements)
    _forbid_contradictions(used, helpers)

    negation = Negation([*main, *helpers.items], helpers)
    made, helpers.items = helpers.items, []
    main, made = list(map(negation.rewrite, main)), list(map(negation.rewrite, made))
    items = [*main, *made, *helpers.items]
    integers = Integers(items, declared=_declared_numbers(statements))
    # A conversion that rests on the facts of its instance may as well rest on those it lacks.
    weights = Integers(items, complete=True) if helpers.closed else integers
    for clause, cause in helpers.natural:
        if not weights.rely_on(NATURAL, type_of(clause.args[0], weights.variables(clause))):
            raise Unliftable(cause, clause.span)
    integers.closed |= helpers.closed | weights.closed

    functions = symbols.functions(chain.from_iterable(map(_terms, statements)))
    naming = Naming(used, sorted(functions - constants.values.keys()))
    emitter = Emitter(naming, negation, integers)
    converted = assemble(statements, used, constants, emitter, main, made, helpers.items)
    if emitter.orders:
        _require_same_order(statements)
    remark_constants(program)
    return converted


def _declared_numbers(statements: Sequence[asp.Statement]) -> set[tuple[walk.Predicate, int]]:
    if not any(isinstance(statement, asp.Relation) for statement in statements):
        return set()
    from fclp.formats.souffle.schema import NUMBER, UNSIGNED, Schema

    return {
        ((name, len(sorts)), column)
        for name, sorts in Schema(statements).columns.items()
        for column, sort in enumerate(sorts)
        if sort in (NUMBER, UNSIGNED)
    }


def _require_same_order(statements: Sequence[asp.Statement]) -> None:
    """Dusa orders strings by UTF-16, in which characters past U+FFFF come before U+E000.

    This looks at characters and not at whole strings, since `cat` can make new ones.
    """
    late: dict[bool, asp.Statement] = {}
    for statement in statements:
        for term in subterms(*set(_terms(statement))):
            if isinstance(term, str) and not term.isascii():
                late.update((c > "\uffff", statement) for c in term if c >= "\ue000")
    if len(late) == 2:
        raise Unliftable("Dusa and clingo may order this string differently", late[True].span)


def _terms(statement: asp.Statement) -> Iterator[Term]:
    if isinstance(statement, asp.Facts):
        return chain.from_iterable(statement.rows)
    return walk.terms(statement)


def _resolved(statements: Sequence[asp.Statement], constants: Constants) -> Iterator[asp.Statement]:
    names = {sign + name for name in constants.values for sign in ("", "-")}
    for statement in statements:
        if isinstance(statement, asp.Clause):
            yield walk.map_terms(statement, constants.resolve)
        elif (
            isinstance(statement, asp.Facts)
            and names
            and names & symbols.functions(_terms(statement))
        ):
            for plain, rows in groupby(statement.rows, lambda r: not names & symbols.functions(r)):
                if plain:
                    yield replace(statement, rows=tuple(rows))
                    continue
                for row in rows:
                    head = holds(statement.name, *map(constants.resolve, row))
                    yield asp.Rule(head, span=statement.span)
        elif not isinstance(statement, asp.Facts) or statement.rows:
            yield statement


def _reduced(statements: Sequence[asp.Statement], helpers: Helpers) -> Iterator[Item]:
    dependencies = Dependencies(statements)
    for statement in statements:
        if isinstance(statement, asp.Clause):
            span = helpers.span = statement.span
            if any(map(is_unsafe, walk.parts(statement))):
                raise Unliftable("_ is unsafe", span)
            try:
                found = dict.fromkeys(clauses(statement, helpers, dependencies))
            except Unliftable as error:
                raise Unliftable(error.message, error.span or span) from None
            yield from (replace(clause, span=span) for clause in found)
        elif isinstance(statement, Item):
            yield statement


def _predicates(statements: Sequence[asp.Statement]) -> dict[walk.Predicate, None]:
    found: dict[walk.Predicate, None] = {}
    for statement in statements:
        match statement:
            case asp.Facts(name, rows):
                found[name, len(rows[0])] = None
            case asp.Declaration(_, name, arity):
                found[name, arity] = None
            case asp.Relation(name, attributes):
                found[name, len(attributes)] = None
            case asp.External(atom) | asp.ProjectAtom(atom):
                found |= walk.predicates(asp.Literal(atom))
        found |= walk.predicates(statement)
    return found


def _forbid_contradictions(used: dict[walk.Predicate, None], helpers: Helpers) -> None:
    both = [(name, arity) for name, arity in used if (f"-{name}", arity) in used]
    if both:
        helpers.items += asp.Blank(), asp.Comment("No atom holds beside its classical negation.")
    for name, arity in both:
        args = [Var(f"X{number}" if arity > 1 else "X") for number in range(1, arity + 1)]
        body = holds(name, *args), holds(f"-{name}", *args)
        helpers.items.append(Clause(Kind.FORBID, "", (), body))
