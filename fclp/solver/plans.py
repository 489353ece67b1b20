"""The order in which a join runs the premises of a rule."""

from collections.abc import Callable, Iterator, Set
from dataclasses import replace

from fclp.choice.core import Core, Signature
from fclp.choice.operations import INTERVAL, OPERATIONS, ORDERS
from fclp.choice.syntax import Aggregate, Atom, Call, Conclusion, Premise, Rule, head_terms
from fclp.terms import WILDCARD, Term, Var, is_ground, variables

# Python nests at most 20 loops, and a rule's code grows with the square of its length.
_MOST_LOOPS = 16
_MOST_PREMISES = 48


def is_ground_rule(rule: Rule) -> bool:
    """With ground premises, a checked rule has a ground conclusion."""
    return all(all(map(is_ground, premise.row)) for premise in rule.premises)


def shorten(core: Core) -> Core:
    """Cut each long rule with variables into a chain of short ones."""
    signatures = dict(core.signatures)
    rules: list[Rule] = []
    for rule in core.rules:
        if len(rule.premises) <= _MOST_LOOPS or is_ground_rule(rule):
            rules.append(rule)
        else:
            rules += _chain(rule, signatures)
    return replace(core, signatures=signatures, rules=rules)


def _chain(rule: Rule, signatures: dict[str, Signature]) -> Iterator[Rule]:
    last_use = {v: at for at, p in enumerate(rule.premises) for v in variables(*p.row)}
    last_use |= dict.fromkeys(variables(*head_terms(rule)), len(rule.premises))
    last_use[WILDCARD] = -1
    part: list[Premise] = []
    loops = 0
    for at, premise in enumerate(rule.premises):
        if loops == _MOST_LOOPS or len(part) == _MOST_PREMISES:
            bound = dict.fromkeys(v for p in part for v in variables(*p.row))
            live = tuple(v for v in bound if last_use[v] >= at)
            name = f"$part{len(signatures)}"
            signatures[name] = Signature(len(live), valued=False)
            yield Rule(Conclusion(name, live), tuple(part), span=rule.span)
            part, loops = [Atom(name, live)], 1
        part.append(premise)
        loops += isinstance(premise, Atom) or (
            isinstance(premise, Call) and premise.builtin in ("STRING_CONCAT", INTERVAL)
        )
    yield replace(rule, premises=tuple(part))


def is_known(term: Term, bound: Set[Var]) -> bool:
    """Whether the bound variables make the term a value. A wildcard is never bound."""
    return all(variable in bound for variable in variables(term))


def plan(
    premises: tuple[Premise, ...], first: int | None, is_tiny: Callable[[Atom], bool]
) -> list[Premise]:
    """The other premises, cheapest first, once the premise at `first` has been matched.

    Some premise can always run, because the order in which they were written can.
    """
    waiting = list(premises)
    bound = set() if first is None else set(variables(*waiting.pop(first).row))
    ordered: list[Premise] = []
    while waiting:
        bound.discard(WILDCARD)
        _, at = min((_effort(premise, bound, is_tiny), at) for at, premise in enumerate(waiting))
        ordered.append(waiting.pop(at))
        bound.update(variables(*ordered[-1].row))
    return ordered


_TEST, _LOOKUP, _COMPUTE, _INDEX, _SPLIT, _SCAN, _BLOCKED = range(7)


def _effort(premise: Premise, bound: Set[Var], is_tiny: Callable[[Atom], bool]) -> tuple[int, int]:
    row = premise.row
    known = [is_known(term, bound) for term in row]
    unknown = known.count(False)
    if isinstance(premise, Atom):
        if all(known[: len(premise.args)]):
            return _LOOKUP, unknown
        if is_tiny(premise):
            return _INDEX, 0
        if any(k and not is_ground(term) for k, term in zip(known, row, strict=True)):
            return _INDEX, unknown
        return _SCAN, not any(v in bound for v in variables(*row))
    if isinstance(premise, Call) and premise.builtin in OPERATIONS:
        if not all(known[:-1]):
            return _BLOCKED, unknown
        if premise.builtin in ORDERS or (premise.builtin == INTERVAL and known[-1]):
            return _TEST, 1
        # A power may be vast, so the premises that can rule it out go first.
        return (_SPLIT if premise.builtin in (INTERVAL, "ASP_POWER") else _COMPUTE), unknown
    if isinstance(premise, Call):
        if all(known[:-1]):
            return _COMPUTE, unknown
        if known[-1] and premise.builtin == "STRING_CONCAT":
            return _SPLIT, unknown
        solvable = known[-1] and unknown == 1 and premise.builtin != "INT_TIMES"
        return (_COMPUTE if solvable else _BLOCKED), unknown
    if isinstance(premise, Aggregate):
        return (_COMPUTE if all(known[: len(premise.inputs)]) else _BLOCKED), unknown
    if premise.operator == "==":
        return (_TEST, _COMPUTE, _BLOCKED)[unknown], 0
    ready = all(v in bound or v == WILDCARD for v in variables(*row))
    return (_TEST if ready else _BLOCKED), 0
