"""The converted file: annotations, the user's statements in their order, and then the helpers."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import TYPE_CHECKING

from fclp.asp import syntax as asp
from fclp.asp.walk import Predicate
from fclp.choice import annotations, symbols
from fclp.choice import syntax as fc
from fclp.choice.implication import Context, Defaults
from fclp.choice.library import aggregates, disjunctions
from fclp.choice.library.nodes import Edited
from fclp.errors import Unliftable
from fclp.terms import subterms
from fclp.translate.asp_to_choice.clauses import Clause, Explanation, Item, Kind
from fclp.translate.asp_to_choice.constants import CONSTANT_ARITY, Constants
from fclp.translate.asp_to_choice.draft import Draft
from fclp.translate.asp_to_choice.emit import Emitter
from fclp.translate.asp_to_choice.integers import INTEGER, NATURAL, Integers, type_of
from fclp.translate.asp_to_choice.statements import terms_of
from fclp.translate.naming import Naming
from fclp.translate.spacing import tidy

if TYPE_CHECKING:
    from fclp.translate.asp_to_choice.closing import Closing


def assemble(draft: Draft, closing: "Closing | None" = None) -> fc.Program:
    """Give everything its name, and write the file. `closing` comes from the file without it."""
    statements, used, constants = draft.statements, draft.predicates, draft.constants
    functions = symbols.functions(chain.from_iterable(map(terms_of, statements)))
    naming = Naming(used, sorted(functions - constants.values.keys()))
    emitter = Emitter(naming, draft, _integers(draft))
    library = emitter.library
    written, added, copied = (
        _write(items, constants, emitter)
        for items in (draft.main, draft.helpers.items, draft.copies)
    )
    if emitter.orders:
        _require_same_order(statements)
    # A constant that only the command line sets has no place among the statements.
    placed = {s.name for s in statements if isinstance(s, asp.Const) and s.span}
    given = [_constant(name, constants, emitter) for name in constants.values if name not in placed]
    defaults = _needed(emitter.defaults, [*written, *added])
    defaults = [d for d in defaults if not closing or d.conclusion.name not in closing.false]
    part = aggregates.WALKS if closing and closing.candidates is not None else aggregates.PART
    aggregating = part.write(set(emitter.roles), emitter.role) if emitter.asked else []
    tables = list(closing.tables(emitter.role)) if closing else []
    shared = library.statements(emitter.functions, naming.function)

    concat = [fc.Builtin("STRING_CONCAT", emitter.concat)] if emitter.concat else []
    rules: list[Sequence[fc.Statement]] = [
        [*library.declarations(), *concat],
        given,
        written,
        added,
        _headed("Copies and projections, to be negated.", copied),
        _headed("An atom is false unless a rule makes it true.", defaults),
        _headed(
            "The negated atoms that the facts make false.", closing.false_facts() if closing else []
        ),
        _headed("The intervals in use.", list(emitter.requests)),
        _headed("The aggregates in use.", list(emitter.asked)),
        _headed("The candidates of each set, and when one is no member.", tables),
        aggregating,
        shared,
    ]
    aggregate_marks = list(annotations.marks("aggregate", emitter.roles.values()))
    minimality = _minimality([aggregate_marks, *rules], emitter)
    rules.insert(-3, minimality.statements)

    declared = [s for s in statements if isinstance(s, asp.Declaration)]
    hides = any(s.directive == "show" for s in declared) or asp.ShowNothing() in statements
    selected = [("show", key) for key in used if not hides]
    selected += ((s.directive, (s.name, s.arity)) for s in declared if s.directive != "defined")
    selections = [fc.Select(why, emitter.name(key), key[1]) for why, key in dict.fromkeys(selected)]
    closed = emitter.integers.closed | draft.functional | draft.relied_on
    closed |= used.keys() if closing else set()
    fixed = [(name, CONSTANT_ARITY) for name in constants.values]
    moved = {key: at for key, at in draft.positions.items() if at < key[1] - 1}
    if minimality.closed:
        closed |= {key for key in used if emitter.name(key) in minimality.closed}
    helpers = [name for key, name in emitter.helpers.items() if key not in emitter.sets]
    own = aggregates.own(part)
    helpers += (name for role, name in emitter.roles.items() if role in own)
    cases = emitter.cases.names
    helpers += (name for role, name in cases.items() if role in disjunctions.PREDICATES)
    marks = [
        fc.Mark("instance", ("hidden" if hides else "shown",)),
        *annotations.marks("const", map(emitter.constant, constants.values)),
        *annotations.marks(
            "closed", (emitter.name(key) for key in (*used, *fixed) if key in closed)
        ),
        *(fc.Mark("value", (emitter.name(key), str(at + 1))) for key, at in moved.items()),
        *annotations.marks("helper", [*helpers, *library.predicates()]),
        *aggregate_marks,
        *annotations.marks("disjunction", cases.values()),
        *annotations.marks("shifted", map(emitter.name, draft.helpers.shifted)),
    ]
    version = 2 if emitter.roles or moved or closing or cases or draft.helpers.shifted else 1
    header: list[fc.Statement] = [fc.Header(asp=True, version=version), *marks]
    header += [*naming.annotations(), *selections]
    sections: list[Sequence[fc.Statement]] = [header, _declarations(statements), *rules]
    return fc.Program(tidy(chain.from_iterable((fc.Blank(), *section) for section in sections)))


def _minimality(
    sections: Iterable[Sequence[fc.Statement]], emitter: Emitter
) -> disjunctions.Expansion:
    if not emitter.cases.names:
        return disjunctions.Expansion([], set())
    program = fc.Program((fc.Header(asp=True), *chain.from_iterable(sections)))
    try:
        return disjunctions.expansion(program, emitter.cases)
    except Edited as obstacle:
        raise Unliftable(f"this head cycle cannot be tested: {obstacle}", obstacle.span) from None


def _integers(draft: Draft) -> Integers:
    """Find out which terms are integers, and prove that the weights which must be natural are."""
    helpers = draft.helpers
    levels = {"count": NATURAL, "sum+": NATURAL, "sum": INTEGER}
    nodes = helpers.aggregates.items()
    totals = {name: levels[n.function] for name, n in nodes if n.assigns and n.function in levels}
    integers = Integers(draft.items, False, _declared_numbers(draft.statements), totals)
    # Once a conversion rests on its instance, a predicate without facts may be taken as empty.
    weights = Integers(draft.items, True, (), totals) if helpers.closed else integers
    for clause, cause in helpers.natural:
        if not weights.rely_on(NATURAL, type_of(clause.args[0], weights.variables(clause))):
            raise Unliftable(cause, clause.span)
    integers.closed |= helpers.closed | weights.closed
    return integers


def _declared_numbers(statements: Sequence[asp.Statement]) -> set[tuple[Predicate, int]]:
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
        for term in subterms(*set(terms_of(statement))):
            if isinstance(term, str) and not term.isascii():
                late.update((c > "\uffff", statement) for c in term if c >= "\ue000")
    if len(late) == 2:
        raise Unliftable("Dusa and clingo may order this string differently", late[True].span)


def _declarations(statements: Sequence[asp.Statement]) -> list[fc.Mark]:
    if not any(isinstance(statement, asp.Relation) for statement in statements):
        return []
    from fclp.formats.souffle import marks

    return list(marks.write(statements))


def _write(items: list[Item], constants: Constants, emitter: Emitter) -> list[fc.Statement]:
    found: list[fc.Statement] = []
    defined: set[str] = set()
    for item in items:
        match item:
            case Clause(kind) if kind is not Kind.GUESS:
                found.append(emitter.clause(item))
            case asp.Facts():
                found.append(emitter.facts(item))
            case asp.Const(name) if item.span and name not in defined:
                defined.add(name)
                found.append(_constant(name, constants, emitter))
            case Explanation(helper, text):
                found.append(fc.Comment(f"{emitter.name((helper, 0))}: {text}"))
            case asp.Comment(text, trailing):
                found.append(fc.Comment(text, trailing))
            case asp.Blank():
                found.append(fc.Blank())
    return found


def _constant(name: str, constants: Constants, emitter: Emitter) -> fc.Facts:
    value = emitter.value(constants.values[name])
    span = constants.definitions[name].span
    return fc.Facts(emitter.constant(name), ((value,),), valued=True, span=span)


def _needed(defaults: Iterable[fc.Rule], statements: list[fc.Statement]) -> list[fc.Rule]:
    """Leave out each default that a choice, or a default with fewer premises, covers."""
    offered = Defaults()
    for statement in statements:
        if isinstance(statement, fc.Rule) and statement.conclusion.values == (fc.TT, fc.FF):
            offered.add(statement)
    kept: set[fc.Rule] = set()
    for rule in sorted(defaults, key=lambda rule: len(rule.premises)):
        atom = fc.Atom(rule.conclusion.name, rule.conclusion.args, fc.FF)
        context = Context(rule.premises).up_to(len(rule.premises))
        if not (offered.always(atom) or offered.cover(atom, context)):
            offered.add(rule)
            kept.add(rule)
    return [rule for rule in defaults if rule in kept]


def _headed(heading: str, statements: Sequence[fc.Statement]) -> list[fc.Statement]:
    return [fc.Comment(heading), *statements] if statements else []
