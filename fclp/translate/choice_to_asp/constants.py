"""Find the attributes that can be written `#const`."""

from collections import defaultdict
from collections.abc import Set

from fclp.asp.symbols import is_identifier
from fclp.choice import syntax as fc
from fclp.terms import Fn, Term, Var, is_ground
from fclp.translate.choice_to_asp.modes import OPPOSITE
from fclp.translate.choice_to_asp.spelling import Spelling

_TOTAL = {"INT_PLUS", "INT_MINUS", "INT_TIMES", "ASP_ABSOLUTE", OPPOSITE}
_BY_POSITIVE = {"ASP_QUOTIENT", "ASP_REMAINDER", "ASP_POWER"}


def constants(program: fc.Program, marked: Set[str], spelling: Spelling) -> set[str]:
    """Those of the marked attributes that surely have one value, and whose name is free for it.

    >>> from fclp.choice.view import View
    >>> program = fc.Program((fc.Facts("n", ((8,),), True), fc.Facts("m", ((1,), (2,)), True)))
    >>> constants(program, {"n", "m"}, Spelling(program, View(program)))
    {'n'}
    """
    rules: dict[str, list[fc.Rule]] = defaultdict(list)
    # clingo replaces the name wherever it is a term, and a shown atom may be written as one.
    taken = {t.name for t in spelling.places if isinstance(t, Fn) and not t.args}
    selected = set()
    for statement in program.statements:
        match statement:
            case fc.Rule(head) if head.name in marked:
                rules[head.name].append(statement)
            case fc.Facts(name, rows) if name in marked:
                rules[name] += map(statement.rule, rows)
            case fc.Select(_, name, arity):
                selected.add(name)
                taken.update([] if arity else [name])
    taken = {spelling.function(name).removeprefix("-") for name in taken}
    waiting = {}
    for name, group in rules.items():
        spelled, head = spelling.function(name), group[0].conclusion
        fixed = len(group) == len(head.values) == 1 and not head.args
        if fixed and name not in selected and is_identifier(spelled) and spelled not in taken:
            waiting[name] = group[0]
            taken.add(spelled)
    values: dict[str, Term] = {}
    while found := {n: v for n, rule in waiting.items() if (v := _value(rule, values)) is not None}:
        values |= found
        waiting = {name: rule for name, rule in waiting.items() if name not in found}
    return set(values)


def _value(rule: fc.Rule, values: dict[str, Term]) -> Term | None:
    """The value, or the variable that is sure to get an integer, when the rule is one term."""
    known: dict[Term, Term] = {}
    unread: set[Term] = set()
    for premise in rule.premises:
        result = premise.row[-1] if premise.row else None
        if not isinstance(result, Var) or result in known:
            return None
        match premise:
            case fc.Atom(name) if name in values:
                known[result] = values[name]
            case fc.Call(builtin, args) if all(a in known or is_ground(a) for a in args):
                operands = [known.get(arg, arg) for arg in args]
                last = operands[-1]
                total = builtin in _TOTAL or (
                    builtin in _BY_POSITIVE and type(last) is int and last > 0
                )
                if not total or not all(isinstance(operand, int | Var) for operand in operands):
                    return None
                for arg in args:
                    if arg in known and arg not in unread:
                        return None
                    unread.discard(arg)
                known[result] = result
            case _:
                return None
        unread.add(result)
    (value,) = rule.conclusion.values
    return known.get(value, value) if unread == ({value} if rule.premises else set()) else None
