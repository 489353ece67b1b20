"""Dusa's static checks on the program as a whole. What passes here cannot fail later."""

from fclp.choice import symbols
from fclp.choice.bindings import Scope
from fclp.choice.core import Signature
from fclp.choice.syntax import Clause, Cost, Facts, Header, Lazy, Name, Program, Select, SelectTerm
from fclp.errors import InputError, Span, plural
from fclp.notes import note


def check(program: Program) -> None:
    """Raise at the first thing that Dusa would refuse, or that an annotation gets wrong."""
    builtins = symbols.builtins(program)
    predicates = _consistent_signatures(program, builtins)
    # First, or a rule would be blamed for a predicate that only an annotation made up.
    _check_annotations(program, predicates)
    scope = Scope(predicates, builtins, symbols.lazy(program))
    for statement in program.statements:
        if isinstance(statement, Clause):
            scope.check(statement)
        elif isinstance(statement, Facts) and statement.name in builtins and statement.rows:
            scope.check(statement.rule(statement.rows[0]))
        elif isinstance(statement, Lazy) and statement.name in builtins:
            raise InputError(f"{statement.name} is a built-in and cannot be lazy", statement.span)
    _check_names(program, predicates, builtins)


def _place(first: Span | None, here: Span | None) -> str:
    if first is None:
        return "elsewhere"
    return f"on line {first.line}" if here and here.source is first.source else f"at {first}"


def _consistent_signatures(program: Program, builtins: dict[str, str]) -> dict[str, Signature]:
    first: dict[str, tuple[int, bool, Span | None]] = {}
    for name, arity, valued, span in symbols.uses(program.statements):
        first_arity, first_valued, first_span = first.setdefault(name, (arity, valued, span))
        if (arity == first_arity and valued == first_valued) or name in builtins:
            continue
        place = _place(first_span, span)
        if valued != first_valued:
            there, here = ("no value", "one") if valued else ("a value", "none")
            help = "a predicate always has a value or never; 'is _' matches any"
        else:
            there, here = plural(first_arity, "argument"), str(arity)
            help = "one name has one arity: rename one of the two"
        raise InputError(f"{name} has {there} {place} and {here} here", span, help)
    return {name: Signature(*use[:2]) for name, use in first.items() if name not in builtins}


def _check_annotations(program: Program, predicates: dict[str, Signature]) -> None:
    # A converted encoding may name predicates that only its instances bring.
    converted = any(isinstance(s, Header) and s.asp for s in program.statements)
    for select in (s for s in program.statements if isinstance(s, Select)):
        if select.name in predicates:
            arity, valued = predicates[select.name]
            if select.arity not in (arity, arity + valued):
                has = plural(arity, "argument") + (" and a value" if valued else "")
                raise InputError(f"{select.name} has {has}", select.span)
        elif not converted:
            note(f"no rule or fact has the predicate {select.name}", select.span)

    clauses = [s for s in program.statements if isinstance(s, Cost | SelectTerm)]
    if not clauses:
        return
    rules = [s for s in program.statements if not isinstance(s, Cost | SelectTerm)]
    unknown = predicates.keys() - {use[0] for use in symbols.uses(rules)}
    constants = symbols.all_functions(rules) if unknown else set()
    for name, _, _, span in symbols.uses(clauses):
        if name in unknown and name in constants:
            # Dusa does not see the annotation, so the two would read the rules differently.
            raise InputError(
                f"{name} is a constant or function in the rules, not a predicate", span
            )
        if name in unknown and not converted:
            note(f"no rule or fact has the predicate {name}", span)


def _check_names(
    program: Program, predicates: dict[str, Signature], builtins: dict[str, str]
) -> None:
    """Restoring the original names must not make two terms one."""
    names: dict[str, Name] = {}
    for statement in program.statements:
        if isinstance(statement, Name):
            first = names.setdefault(statement.name, statement)
            if first.original != statement.original:
                place = _place(first.span, statement.span)
                raise InputError(f"{first.name} has another original name {place}", statement.span)
    if all(name in predicates for name in names):
        return
    functions = symbols.all_functions(program.statements) - predicates.keys() - builtins.keys()
    owners = {name: name for name in functions if name not in names}
    for name, statement in names.items():
        if name in functions and owners.setdefault(statement.original, name) != name:
            other = owners[statement.original]
            raise InputError(f"{name} and {other} have the same original name", statement.span)
