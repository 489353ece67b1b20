"""The converted file: annotations, the user's statements in their order, and then the helpers."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from fclp.asp import syntax as asp
from fclp.asp.walk import Predicate
from fclp.choice import syntax as fc
from fclp.choice.implication import Context
from fclp.translate.asp_to_choice.clauses import Clause, Item
from fclp.translate.asp_to_choice.constants import Constants
from fclp.translate.asp_to_choice.emit import Emitter
from fclp.translate.choice_to_asp.default_negation import Defaults
from fclp.translate.spacing import tidy

_WIDTH = 88


def assemble(
    statements: Sequence[asp.Statement],
    used: Iterable[Predicate],
    constants: Constants,
    emitter: Emitter,
    main: list[Item],
    helpers: list[Item],
    copies: list[Item],
) -> fc.Program:
    naming, library = emitter.naming, emitter.library
    written, added, copied = (_write(part, constants, emitter) for part in (main, helpers, copies))
    # A constant that only the command line sets has no place among the statements.
    placed = {s.name for s in statements if isinstance(s, asp.Const) and s.span}
    given = [_constant(name, constants, emitter) for name in constants.values if name not in placed]
    defaults = _needed(emitter.defaults, [*written, *added])
    shared = library.statements(emitter.functions, naming.function)

    declared = [s for s in statements if isinstance(s, asp.Declaration)]
    hides = any(s.directive == "show" for s in declared) or asp.ShowNothing() in statements
    selected = [("show", key) for key in used if not hides]
    selected += ((s.directive, (s.name, s.arity)) for s in declared if s.directive != "defined")
    selections = [fc.Select(why, emitter.name(key), key[1]) for why, key in dict.fromkeys(selected)]
    closed = emitter.integers.closed | emitter.negation.functional
    marks = [
        fc.Mark("instance", ("hidden" if hides else "shown",)),
        *_marks("const", map(emitter.constant, constants.values)),
        *_marks("closed", (emitter.name(key) for key in used if key in closed)),
        *_marks("helper", [*emitter.helpers.values(), *library.predicates()]),
    ]
    concat = [fc.Builtin("STRING_CONCAT", emitter.concat)] if emitter.concat else []
    sections: list[Sequence[fc.Statement]] = [
        [fc.Header(asp=True), *marks, *naming.annotations(), *selections],
        _declarations(statements),
        [*library.declarations(), *concat],
        given,
        written,
        added,
        _headed("Copies and projections, to be negated.", copied),
        _headed("An atom is false unless a rule makes it true.", defaults),
        _headed("The intervals in use.", list(emitter.requests)),
        shared,
    ]
    return fc.Program(tidy(chain.from_iterable((fc.Blank(), *section) for section in sections)))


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
            case Clause():
                found.append(emitter.clause(item))
            case asp.Facts():
                found.append(emitter.facts(item))
            case asp.Const(name) if item.span and name not in defined:
                defined.add(name)
                found.append(_constant(name, constants, emitter))
            case asp.Comment(text) if item.span is None and "$: " in text and text[0] == "$":
                name, _, about = text.partition("$: ")
                found.append(fc.Comment(f"{emitter.name((name, 0))}: {about}"))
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


def _marks(role: str, names: Iterable[str]) -> Iterator[fc.Mark]:
    line: list[str] = []
    for name in names:
        if line and len(" ".join([*line, name])) > _WIDTH:
            yield fc.Mark(role, tuple(line))
            line = []
        line.append(name)
    if line:
        yield fc.Mark(role, tuple(line))


def _headed(heading: str, statements: Sequence[fc.Statement]) -> list[fc.Statement]:
    return [fc.Comment(heading), *statements] if statements else []
