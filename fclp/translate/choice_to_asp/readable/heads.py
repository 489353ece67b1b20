"""Move a constraint on the atoms of some choices back into their head.

{ p(X) } :- r, d(X).
:- r, #count { X : d(X), p(X) } > 2.        is      { p(X) : d(X) } 2 :- r.
"""

from collections.abc import Iterator, Set

from fclp.asp import syntax as asp
from fclp.asp.walk import is_pattern, predicate, substituted
from fclp.terms import WILDCARD, Compound, Var, substitute
from fclp.translate.choice_to_asp.readable import queries
from fclp.translate.choice_to_asp.readable.draft import Draft


def restore_heads(draft: Draft) -> None:
    """Merge the constraints that stand right after the choices, as a conversion writes them.

    >>> rewritten(restore_heads, "{ p(X) } :- d(X).  :- #count { X : d(X), p(X) } > 2.")
    { p(X) : d(X) } 2.
    """
    rules = list(draft.rules(draft.statements).items())
    for at, (position, rule) in enumerate(rules):
        if not (found := _constraint(rule)) or position not in draft.statements:
            continue
        body, aggregate = found
        choices = rules[max(0, at - len(aggregate.elements)) : at]
        if len(choices) != len(aggregate.elements) or not choices:
            continue
        pairs = zip(aggregate.elements, choices, strict=True)
        elements = [
            made
            for element, (number, choice) in pairs
            if draft.statements.get(number) is choice
            for made in _element(element, choice, body, aggregate.function, draft)
        ]
        if len(elements) < len(choices):
            continue
        guards = list(aggregate.guards)
        for later, other in rules[at + 1 : at + 2]:
            if (second := _constraint(other)) and _subject(*second) == _subject(*found):
                guards += second[1].guards
                draft.drop(later)
        bounds = tuple(asp.Guard(asp.OPPOSITE[g.operator], g.term) for g in guards)
        head: asp.Head = asp.Aggregate(aggregate.function, tuple(elements), bounds)
        if aggregate.function == "count" and _counts_atoms(elements, queries.free(*body)):
            atoms = (asp.Conditional(e.literal, e.condition) for e in elements if e.literal)
            head = asp.Braces(tuple(atoms), bounds)
        draft.drop(position, *(number for number, _ in choices))
        draft.put(choices[0][0], asp.Rule(head, body, span=rule.span))


def _constraint(rule: asp.Rule) -> tuple[asp.Body, asp.Aggregate] | None:
    match rule:
        case asp.Rule(asp.FALSUM, [*body, asp.Aggregate(function, _, [guard], 0) as aggregate]):
            # In a head, clingo adds up the negative weights of a #sum+ too.
            binds = guard.operator == "=" and not is_pattern(guard.term)
            known = queries.named(guard.term) <= queries.bound(body) or guard.operator != "="
            if function != "sum+" and known and not binds:
                return tuple(body), aggregate
    return None


def _subject(body: asp.Body, aggregate: asp.Aggregate) -> object:
    return body, aggregate.function, aggregate.elements


def _element(
    element: asp.Element, choice: asp.Rule, body: asp.Body, function: str, draft: Draft
) -> Iterator[asp.Element]:
    """The element of the head, if the choice has this body and the element's condition."""
    match choice.head:
        case asp.Braces([asp.Conditional(asp.Literal(atom, 0) as literal, [])], []):
            pass
        case _:
            return
    inner = tuple(part for part in choice.body if part not in body)
    if not (set(body) <= set(choice.body) and queries.is_condition(inner) and is_pattern(atom)):
        return
    is_whole = element in draft.whole
    element = _with_variables_of(atom, element, queries.free(*body))
    rest = {part for part in element.condition if part != literal and part not in body}
    ranges = {part for part in inner if queries.as_tests(part)}
    tests = {bound for part in ranges for bound in queries.as_tests(part)}
    # Inside the aggregate, the atom binds the variable that an interval gives to the choice.
    same = rest == set(inner) or rest == set(inner) - ranges | tests
    # clingo drops the choice along with a tuple that is undefined, or whose weight is no integer.
    defined = is_pattern(*element.terms[function == "sum" :])
    if function == "sum":
        weight = element.terms[0]
        defined &= (is_whole and is_pattern(weight)) or draft.is_integer(weight, choice.body)
    if same and defined and literal in element.condition:
        yield asp.Element(element.terms, inner, literal)


def _with_variables_of(atom: Compound, element: asp.Element, outer: Set[Var]) -> asp.Element:
    """The element with the choice's names for the variables that stood for intervals."""
    own = queries.free(*element.condition) | queries.named(*element.terms)
    for part in element.condition:
        if isinstance(part, asp.Literal) and predicate(part.atom) == predicate(atom):
            pairs = [
                (old, new) for old, new in zip(part.atom.args, atom.args, strict=True) if old != new
            ]
            names = [term for pair in pairs for term in pair]
            if pairs and queries.are_distinct(*names) and outer.isdisjoint(names):
                renaming = {old: new for old, new in pairs if isinstance(old, Var)}
                if own.isdisjoint(renaming.values()):
                    terms = tuple(substitute(term, renaming) for term in element.terms)
                    return asp.Element(
                        terms, tuple(substituted(p, renaming) for p in element.condition)
                    )
    return element


def _counts_atoms(elements: list[asp.Element], outer: Set[Var]) -> bool:
    """Whether two tuples are equal exactly when their atoms are."""
    atoms = [e.literal.atom for e in elements if isinstance(e.literal, asp.Literal)]
    rows = [element.terms for element in elements]
    if all(row == (atom,) for row, atom in zip(rows, atoms, strict=True)):
        return True
    if len(set(map(predicate, atoms))) > 1 or WILDCARD in (t for row in rows for t in row):
        return False
    columns = zip(*(atom.args for atom in atoms), strict=True)
    varying = [c for c in columns if len(set(c)) > 1 or queries.named(c[0]) - outer]
    return varying == list(zip(*rows, strict=True)) if len(set(map(len, rows))) == 1 else False
