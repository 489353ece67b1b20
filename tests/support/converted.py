"""Programs that use the library, as a conversion would write them."""

from fclp.asp.symbols import show_term
from fclp.choice import printer, symbols
from fclp.choice import syntax as fc
from fclp.choice.library import Library
from fclp.choice.library.template import ARITHMETIC, OPERATIONS
from fclp.choice.lowering import lower
from fclp.choice.view import View
from fclp.solver import search
from fclp.terms import Fn, subterms
from fclp.translate.naming import Naming
from tests.support.reading import parse, read


def functions_of(naming, values):
    parts = (term for term in subterms(*values) if isinstance(term, Fn))
    return {(naming.function(term.name), len(term.args)): term.name for term in parts}


def convert(rules, values=(), naming=None):
    """The text of some rules, of the facts `v X` for some ASP terms, and of the library.

    The rules write a role as `$role`. Every predicate whose name starts with `out` is shown.
    """
    naming = naming or Naming()
    library = Library(naming.fresh)
    for role in (*ARITHMETIC, *OPERATIONS, "interval"):
        if f"${role} " in rules:
            rules = rules.replace(f"${role} ", f"{library.name(role)} ")
    facts = fc.Facts("v", tuple((naming.term(value),) for value in values))
    tail = library.statements(functions_of(naming, values), naming.function)
    shown = [
        fc.Select("show", name, signature.arity)
        for name, signature in symbols.signatures(parse(rules)).items()
        if name.startswith("out")
    ]
    marks = (fc.Header(asp=True), fc.Mark("instance", ("hidden",)))
    head = (*marks, *naming.annotations(), *shown, *library.declarations(), facts)
    return f"{printer.show(fc.Program(head))}\n{rules}\n\n{printer.show(fc.Program(tuple(tail)))}"


def models(*texts, as_rules=False, solve=search.solve):
    program = read(*texts)
    view = View(program)
    if as_rules:  # Without the header, the library is rules like any others.
        program = fc.Program(tuple(s for s in program.statements if not isinstance(s, fc.Header)))
    solutions = solve(lower(program))
    return sorted(sorted(map(show_term, view.shown(solution))) for solution in solutions)


def calls(*texts):
    """ASP's operations in the lowered program."""
    premises = (premise for rule in lower(read(*texts)).rules for premise in rule.premises)
    return {p.builtin for p in premises if isinstance(p, fc.Call) and p.builtin.startswith("ASP_")}
