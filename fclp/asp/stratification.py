"""What makes rules Datalog: every variable is bound, and no relation depends on its own absence."""

from collections import deque
from collections.abc import Iterator, Sequence, Set

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.safety import Counted, outer_variables, settle
from fclp.asp.walk import Predicate
from fclp.errors import InputError, Span
from fclp.terms import WILDCARD, Var, variables
from fclp.util.graphs import component_numbers

_Graph = dict[Predicate, dict[Predicate, str]]
"""What each relation reads, and how: through `not`, an aggregate's function, or plainly."""


def check(program: asp.Program) -> None:
    """Raise at the first unsafe rule, or else at the first cycle through negation."""
    for node in program.statements:
        if isinstance(node, asp.Rule):
            _check_safety(node.span, node.head, node.body)
        elif isinstance(node, asp.ShowTerm):
            _check_safety(node.span, asp.FALSUM, node.body)
    _check_strata([node for node in program.statements if isinstance(node, asp.Rule)])


def _check_safety(span: Span | None, head: asp.Head, body: asp.Body) -> None:
    if WILDCARD in variables(*walk.terms(head)):
        hint = "name the variable, and bind it in the body"
        raise InputError("_ is unsafe in a head", span and span.find("_"), hint)
    outer = outer_variables((head, *body))
    bound = _require(span, (head, *body), outer, body, set(), outer)
    for part in body:
        for element in part.elements if isinstance(part, Counted) else ():
            _require(span, (element,), set(walk.named(element)), element.condition, bound, outer)


def _require(
    span: Span | None,
    parts: Sequence[object],
    wanted: Set[Var],
    body: asp.Body,
    given: Set[Var],
    outer: Set[Var],
) -> set[Var]:
    placed, bound = settle(body, given, outer)
    # The variable that holds the others up is not the result of a waiting equation.
    waiting = set(body).difference(placed) if len(placed) < len(body) else ()
    results = {part.left for part in waiting if isinstance(part, asp.Comparison)}
    results |= {g.term for part in waiting if isinstance(part, Counted) for g in part.guards}
    unsafe = [v for v in walk.named(tuple(parts)) if v in wanted and v not in bound]
    for variable in sorted(unsafe, key=results.__contains__):
        raise InputError(
            f"{variable.name} is unsafe: nothing in the body gives it a value",
            span and span.find(variable.name),
            "use it in an atom of the body that is not negated, or equate it to a bound term",
        )
    for part in body:
        if isinstance(part, asp.Comparison) and WILDCARD in walk.terms(part):
            raise InputError("_ is unsafe in a comparison", span and span.find("_"))
    return bound


def _reads(rule: asp.Rule) -> Iterator[tuple[Predicate, str]]:
    for part in rule.body:
        how = "not" if isinstance(part, asp.Literal) and part.negations else ""
        how = part.function if isinstance(part, asp.Aggregate) else how
        yield from ((predicate, how) for predicate in walk.predicates(part))


def _check_strata(rules: Sequence[asp.Rule]) -> None:
    edges = [
        (r, head, *read) for r in rules for head in walk.predicates(r.head) for read in _reads(r)
    ]
    graph: _Graph = {}
    for _, head, read, how in edges:
        graph.setdefault(head, {}).setdefault(read, how)
    number = component_numbers(graph)
    for rule, head, read, how in edges:
        if how and number[head] == number[read]:
            steps = [(head, how, read), *_path(graph, read, head)]
            cycle = "".join(f" -> {f'{way} ' if way else ''}{to[0]}" for _, way, to in steps)
            what = "negation" if how == "not" else "aggregation"
            raise InputError(
                f"{what} is not stratified: {head[0]} depends on itself through "
                f"{how} {read[0]}\nthe cycle is {head[0]}{cycle}",
                rule.span and _place(rule, read),
                "a program with such a cycle may have several models or none: "
                "write it as ASP, and read it with --from asp",
            )


def _place(rule: asp.Rule, read: Predicate) -> Span:
    """The first mention of a relation that is negated or aggregated."""
    assert rule.span
    earlier = sum(name == read[0] for name, _ in walk.predicates(rule.head))
    for predicate, how in _reads(rule):
        if how and predicate == read:
            break
        earlier += predicate[0] == read[0]
    return rule.span.find(read[0], earlier)


def _path(
    graph: _Graph, start: Predicate, end: Predicate
) -> list[tuple[Predicate, str, Predicate]]:
    """A shortest path, edge by edge."""
    before, queue = {start: start}, deque([start])
    while end not in before:
        node = queue.popleft()
        for target in graph.get(node, ()):
            if target not in before:
                before[target] = node
                queue.append(target)
    steps = []
    while end != start:
        steps.append((before[end], graph[before[end]][end], end))
        end = before[end]
    return steps[::-1]
