"""Where DLV's aggregates differ from clingo's: empty sets, recursion and `#times`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fclp.asp import dependencies, mentions, walk
from fclp.asp import syntax as asp
from fclp.asp.build import compare, holds, numbered
from fclp.asp.safety import outer_variables, settle
from fclp.errors import InputError
from fclp.formats.dlv.renaming import Clause, Names
from fclp.terms import INFIMUM, SUPREMUM, WILDCARD, Fn, Op, Var
from fclp.util.graphs import component_numbers


def lower(statements: Sequence[asp.Statement], names: Names) -> Iterator[asp.Statement]:
    needs = dependencies.graph(statements)
    for node in statements:
        # The atoms of one disjunction depend on each other.
        heads = dict.fromkeys(mentions.defines(node)) if isinstance(node, asp.Rule) else {}
        for head in heads:
            needs[head] |= heads
    component = component_numbers(needs)
    for node in statements:
        if not isinstance(node, Clause) or not any(isinstance(p, asp.Aggregate) for p in node.body):
            yield node
            continue
        heads = dict.fromkeys(mentions.defines(node))
        own = {component[head] for head in heads}
        recursive = [
            part
            for part in node.body
            if any(component.get(p) in own for p in walk.predicates(part))
        ]
        body: list[asp.BodyLiteral] = []
        done: list[asp.BodyLiteral] = []
        products = []
        for part in node.body:
            if isinstance(part, asp.Aggregate) and part in recursive:
                _check_recursion(part, node)
            if isinstance(part, asp.Aggregate) and part.function == "times":
                products.append(part)
                continue
            made = _defined(part, node) if isinstance(part, asp.Aggregate) else [part]
            body += made
            done += made if part not in recursive else ()
        values = numbered("Product", walk.named(node))
        for product in products:
            rules, made = _product(product, node, done, names("times"), next(values))
            yield from rules
            body += made
            done += made
        yield replace(node, body=tuple(body))


def _check_recursion(part: asp.Aggregate, node: Clause) -> None:
    """Without `not`, the reduct of Faber, Leone and Pfeifer agrees with clingo's."""
    negative = any(isinstance(p, asp.Literal) and p.negations for p in walk.parts(part))
    if part.function == "times" or part.negations or negative:
        why = "" if part.function == "times" else " with 'not'"
        raise InputError(
            f"a recursive #{part.function}{why} is not supported",
            node.span and node.span.find(f"#{part.function}"),
            "the aggregate must not depend on the head of its rule",
        )


def _defined(part: asp.Aggregate, node: Clause) -> list[asp.BodyLiteral]:
    """The least and the greatest of nothing are undefined, and then no guard holds."""
    if part.function not in ("min", "max"):
        return [part]
    end, inward = (SUPREMUM, "<") if part.function == "min" else (INFIMUM, ">")
    for guard in part.guards:
        if guard.operator == "=" and isinstance(guard.term, Var) and not part.negations:
            return [part, compare(guard.term, "!=", end)]
    if any(guard.operator[0] in (inward, "=") for guard in part.guards):
        return [part]
    if len(part.guards) > 1:
        place = node.span and node.span.find(f"#{part.function}")
        raise InputError("two guards must be a lower and an upper bound", place)
    guards = (*part.guards, asp.Guard(inward, end))
    return [replace(part, guards=guards if inward == "<" else guards[::-1])]


def _product(
    part: asp.Aggregate, node: Clause, context: Sequence[asp.BodyLiteral], name: str, value: Var
) -> tuple[list[asp.Rule], list[asp.BodyLiteral]]:
    """Rules that multiply the tuples in their order, and the literals that test the result."""
    (element,) = part.elements
    outer = outer_variables(node.body)
    keys = tuple(variable for variable in walk.named(element) if variable in outer)
    binders, known = settle(context, set(), outer, solving=False)
    if not known.issuperset(keys):
        message = "#times is not supported when recursion or a later #times binds its variables"
        raise InputError(message, node.span and node.span.find("#times"))
    domain = (holds(f"{name}_key", *keys),) if keys else ()
    taken = node, asp.Element(keys)
    last, this, other, before, weight = (
        next(numbered(stem, walk.named(taken))) for stem in "STUPW"
    )

    def none(*tests: asp.Comparison) -> asp.Aggregate:
        member = asp.Element((other,), (holds(f"{name}_factor", *keys, other, WILDCARD), *tests))
        return asp.Aggregate("count", (member,), (asp.Guard("=", 0),))

    factor = holds(f"{name}_factor", *keys, Fn("", element.terms), element.terms[0])
    so_far, later = holds(f"{name}_upto", *keys, last, before), compare(last, "<", other)
    step = holds(f"{name}_factor", *keys, this, weight), compare(last, "<", this)
    rules: list[tuple[asp.Literal, asp.Body]] = [
        *((head, tuple(binders)) for head in domain),
        (factor, (*domain, *element.condition)),
        # Every tuple comes after 0.
        (holds(f"{name}_upto", *keys, 0, 1), domain),
        (
            holds(f"{name}_upto", *keys, this, Op("*", (before, weight))),
            (so_far, *step, none(later, compare(other, "<", this))),
        ),
        (holds(name, *keys, before), (so_far, none(later))),
    ]
    tests = tuple(compare(value, guard.operator, guard.term) for guard in part.guards)
    made: list[asp.BodyLiteral] = [holds(name, *keys, value), *tests]
    if part.negations:
        met = asp.Element((value,), (holds(name, *keys, value), *tests))
        made = [asp.Aggregate("count", (met,), (asp.Guard("=", 0),))]
    return [asp.Rule(head, body, span=node.span) for head, body in rules], made
