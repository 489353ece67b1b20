"""A copy of a program whose grounding stops, with a rule's number, at a fault of 32 bits.

`overflow` finds a wrap once the grounding has ended. These are for the faults after which it does
not end, and for the one that kills clingo:

    p(X*3) :- p(X), X < 2000000000.     p(@wrapped(N,W)) :- _wraps(N,W).  and the rules of overflow
    p(X..Y) :- q(X,Y).                  _wraps(1,"X..Y") :- q(X,Y), Y = 2147483647.
    p(X/Y) :- q(X,Y).                   p(@divided(0,"/",X,Y)) :- q(X,Y).

The first ties the watching rules into the recursion, so that they are grounded along with it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from fclp.asp import growth, walk
from fclp.asp import syntax as asp
from fclp.asp.build import compare
from fclp.asp.safety import outer_variables, settle
from fclp.asp.symbols import LARGEST, show_term
from fclp.clingo.protocol import SUSPECT, WRAPS
from fclp.overflow import guards
from fclp.terms import Compound, Fn, Op, Term, Var, fold, rebuild, subterms, variables


def may_wrap_for_ever(program: asp.Program) -> bool:
    """Whether a recursion computes with its own results, or an interval may end at the top."""
    for node, cycle in growth.clauses(program):
        if growth.builds(node, cycle) and guards.computes(node):
            return True
    parts = set(subterms(*walk.terms(program.statements)))
    if not any(isinstance(part, Op) and part.name == ".." for part in parts):
        return False
    facts = (row for each in program.statements if isinstance(each, asp.Facts) for row in each.rows)
    return LARGEST in parts or any(LARGEST in row for row in facts)


def solving_by_division(program: asp.Program) -> asp.Clause | None:
    """To match `X * -1` against a number, clingo divides, and no call can stand in for that."""
    clauses = (node for node in program.statements if isinstance(node, asp.Clause))
    for node in clauses:
        if any(-1 in product.args for product in walk.operations(node.body, "*")):
            return node
    return None


def wired(program: asp.Program, divisions: bool) -> list[asp.Statement]:
    """A call gets the position in this list of the statement that it speaks of.

    A call may run before a test that protects its division, so `divisions` is for after a crash.
    """
    statements: list[asp.Statement] = [
        s for s in program.statements if not isinstance(s, asp.Clause)
    ]
    constants = [node for node in statements if isinstance(node, asp.Const)]
    for node, cycle in growth.clauses(program):
        if guards.computes(node):
            wraps = guards.guards(asp.Program((*constants, node)))[1]
            target = min((p for p in cycle if p[1]), default=(SUSPECT, 1))
            _wire(statements, [(_what(wrap), _unsuspecting(wrap)) for wrap in wraps], node, target)
        if tops := list(_tops(node)):
            # The rule waits for its own watchers, or it would never let them run.
            name = f"{SUSPECT}{len(statements)}"
            _wire(statements, tops, node, (name, 1))
            node = replace(node, body=(*node.body, asp.Literal(Fn(name, (0,)), 1)))
        statements.append(node)
    if not divisions:
        return statements
    return [walk.map_terms(node, partial(_dividing, at)) for at, node in enumerate(statements)]


def _what(wrap: asp.Rule) -> Term:
    assert isinstance(wrap.head, asp.Literal)
    return wrap.head.atom.args[1]


def _unsuspecting(wrap: asp.Rule) -> asp.Body:
    return tuple(part for part in wrap.body if (SUSPECT, 1) not in walk.predicates(part))


def _wire(
    statements: list[asp.Statement],
    faults: Sequence[tuple[Term, asp.Body]],
    node: asp.Clause,
    target: walk.Predicate,
) -> None:
    """Add a rule for each fault, and one that trips in deriving the target from any of them."""
    at, row = len(statements), (Var("N"), Var("W"))
    name = f"{WRAPS}{at}"
    for what, body in faults:
        statements.append(asp.Rule(asp.Literal(Fn(name, (at, what))), body, span=node.span))
    head = asp.Literal(Fn(target[0], (Fn("@wrapped", row),) * target[1]))
    statements.append(asp.Rule(head, (asp.Literal(Fn(name, row)),)))


def _tops(node: asp.Clause) -> Iterator[tuple[Term, asp.Body]]:
    """When an interval is counted up to the highest integer. One that only tests a value is not."""
    rest = [part for part in node.body if not walk.operations(part, "..")]
    context, bound = settle(rest, set(), outer_variables(node.body))
    tests = (part for part in node.body if isinstance(part, asp.Comparison))
    counted = [test for test in tests if not walk.named(test).keys() <= bound]
    for interval in walk.operations((replace(node, body=()), *counted), ".."):
        first, last = interval.args
        if bound.issuperset(variables(interval)):
            at_top = compare(last, "=", LARGEST)
            filled = compare(Fn("", (first,)), "<=", Fn("", (last,)))
            yield f"counting through {show_term(interval)}", (*context, at_top, filled)


def _dividing(at: int, term: Term) -> Term:
    def node(part: Compound, args: list[Term]) -> Term:
        if isinstance(part, Op) and part.name in ("/", "\\"):
            return Fn("@divided", (at, part.name, *args))
        return rebuild(part, args)

    return fold(term, lambda leaf: leaf, node, lambda part: not part.ground)
