"""Can ASP hold this program's integers and strings, and will a grounder come to an end?"""

from math import inf
from typing import NamedTuple

from fclp.asp.symbols import LARGEST, spellable_node
from fclp.choice import syntax as fc
from fclp.choice.builtins import misordered
from fclp.choice.operations import ORDERS
from fclp.errors import Span
from fclp.terms import Fn, Term
from fclp.translate.choice_to_asp.analysis import Analysis
from fclp.translate.choice_to_asp.domains import OTHER, STRING
from fclp.translate.choice_to_asp.modes import OPERATORS, OPPOSITE

# When clingo solves for a variable it computes beyond what is written. Next to the ends of its
# range it then divides the least integer by -1, or counts past the greatest for ever.
_SAFE = LARGEST - 2**20


class Obstacle(NamedTuple):
    """Why a program has no exact translation with variables."""

    cause: str
    span: Span | None


def cannot_spell(term: Term) -> str:
    """The cause, for a term whose outermost part ASP lacks."""
    if isinstance(term, Fn):
        return f"ASP cannot spell the name {term.name!r}"
    if isinstance(term, int):
        number = str(term) if term.bit_length() < 200 else "an integer"
        return f"{number} does not fit in ASP's 32 bits"
    return "ASP cannot spell a string that holds a NUL or half of a surrogate pair"


def obstacle(analysis: Analysis) -> Obstacle | None:
    """The first obstacle that the text alone shows."""
    spelling = analysis.spelling
    if (term := spelling.unspellable()) is not None:
        span = spelling.places[term]
        if isinstance(term, Fn):
            term = Fn(spelling.function(term.name), term.args)
        if isinstance(term, Fn) and spellable_node(term):
            return Obstacle(f"two functions were both called {term.name!r}", span)
        return Obstacle(cannot_spell(term), span)
    orders_differ = misordered(term for term in spelling.places if isinstance(term, str))
    extreme = any(isinstance(term, int) and abs(term) > _SAFE for term in spelling.places)
    for statement in analysis.program.statements:
        if isinstance(statement, fc.Select):
            shown = Fn(spelling.function(statement.name), (0,) * min(statement.arity, 1))
            if not spellable_node(shown):
                return Obstacle(cannot_spell(shown), statement.span)
        elif isinstance(statement, fc.Clause):
            for premise in statement.premises:
                if isinstance(premise, fc.Call) and premise.builtin == "STRING_CONCAT":
                    return Obstacle("ASP has no concatenation", premise.span or statement.span)
                if extreme and not isinstance(premise, fc.Atom):
                    cause = "clingo is unreliable with integers at the ends of its 32 bits"
                    return Obstacle(cause, premise.span or statement.span)
            if orders_differ and _orders_strings(analysis, statement):
                return Obstacle("ASP puts these strings in another order", statement.span)
            if (spelling.stand_ins or orders_differ) and _reads_names(analysis, statement):
                return Obstacle("ASP spells or orders these terms otherwise", statement.span)
    return None


def _orders_strings(analysis: Analysis, clause: fc.Clause) -> bool:
    return any(
        isinstance(premise, fc.Comparison)
        and premise.operator not in ("==", "!=")
        and found[0].kinds & found[1].kinds & STRING
        for premise, found in zip(
            clause.premises, analysis.domains.trace(clause.premises), strict=True
        )
    )


def _reads_names(analysis: Analysis, clause: fc.Clause) -> bool:
    """Whether one of clingo's operations can meet a term that is no integer."""
    nodes = (premise for premise in clause.premises if isinstance(premise, fc.Aggregate))
    extremes = (node.relation for node in nodes if node.function in ("min", "max"))
    columns = (analysis.domains.columns.get(name, ()) for name in extremes)
    return any(found[-1].kinds & (STRING | OTHER) for found in columns if found) or any(
        isinstance(premise, fc.Call)
        and (premise.builtin in ORDERS or premise.builtin == OPPOSITE)
        and any(domain.kinds & (STRING | OTHER) for domain in found[:-1])
        for premise, found in zip(
            clause.premises, analysis.domains.trace(clause.premises), strict=True
        )
    )


class Doubts(NamedTuple):
    """What the domains leave unproved."""

    calls: list[tuple[fc.Clause, int]]
    """The calls whose result may not fit, each by its position among a clause's premises."""
    growing: list[fc.Rule]
    """The rules that may make new terms for ever."""

    @property
    def span(self) -> Span | None:
        return self.calls[0][0].span if self.calls else self.growing[0].span


def doubts(analysis: Analysis) -> Doubts | None:
    """Nothing when every result fits and the grounding is finite.

    >>> from fclp.errors import Source
    >>> from fclp.choice.parser import parse
    >>> from fclp.translate.choice_to_asp.analysis import analyse
    >>> text = "#builtin NAT_SUCC s  n 0.  n (s N) :- n N, N < 9."
    >>> doubts(analyse(parse(Source("example", text)))) is None
    True
    """
    found = Doubts([], [])
    for clause in analysis.program.statements:
        if not isinstance(clause, fc.Clause):
            continue
        builds = isinstance(clause, fc.Rule) and any(
            isinstance(term, Fn) and not term.ground for term in fc.head_terms(clause)
        )
        if builds or not all(isinstance(premise, fc.Atom) for premise in clause.premises):
            rows = analysis.domains.trace(clause.premises)
            found.calls.extend(
                (clause, position)
                for position, premise in enumerate(clause.premises)
                if is_arithmetic(premise) and not rows[position][-1].fits
            )
            if isinstance(clause, fc.Rule) and any(
                column.depth == inf for column in analysis.domains.columns[clause.conclusion.name]
            ):
                found.growing.append(clause)
    return found if found.calls or found.growing else None


def is_arithmetic(premise: fc.Premise) -> bool:
    """Whether its last term is computed. clingo tests a sum exactly, or else refuses it."""
    if isinstance(premise, fc.Aggregate):
        return premise.assigns and premise.function.startswith("sum")
    return isinstance(premise, fc.Call) and premise.builtin in OPERATORS
