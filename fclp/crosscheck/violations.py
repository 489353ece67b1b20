"""Find the rules of the user's text that a set of atoms violates."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from fclp.asp import printer, walk
from fclp.asp import syntax as asp
from fclp.asp.safety import outer_variables
from fclp.asp.symbols import parse_value, show_term
from fclp.choice import definition
from fclp.choice import printer as choice_printer
from fclp.choice.core import FORBIDDEN, Core, Database
from fclp.clingo import client
from fclp.clingo.printed import printed
from fclp.crosscheck.membership import OPTIONS, Membership
from fclp.crosscheck.report import Violation
from fclp.errors import Span
from fclp.ground.syntax import Rule
from fclp.limits import Deadline
from fclp.program import Program
from fclp.terms import Fn, Term, Var, substitute
from fclp.translate.asp_to_choice.expansion import opposite

_VIOLATED = "__violated"
_RULE_LINE = {"aspif": r"(?m)^[ \t]*1\s", "smodels": r"(?m)^[ \t]*[12358]\s|^\s*0\s*$"}
_WIDTH = 300


def in_rules(rules: asp.Program, atoms: Sequence[Term], deadline: Deadline) -> Iterator[Violation]:
    """One instance of each violated rule, in their order. clingo grounds, with no search.

    The atoms become facts, and `p(X) :- q(X).` becomes `violated(0,X) :- q(X), not p(X).`
    """
    tests: list[asp.Statement] = [asp.ShowNothing()]
    tests += (asp.Facts(atom.name, (atom.args,)) for atom in atoms if isinstance(atom, Fn))
    for number, node in enumerate(rules.statements):
        if isinstance(node, asp.Const):
            tests.append(node)
        elif isinstance(node, asp.Rule) and (failure := _failure(node.head)) is not None:
            term = Fn(_VIOLATED, (number, *_variables(node)))
            tests.append(asp.ShowTerm(term, (*node.body, *failure), span=node.span))
    instances: dict[Term, Sequence[Term]] = {}
    for model in client.solve_text([printed(tests)], (), deadline, OPTIONS):
        for found in map(parse_value, sorted(model.atoms, key=lambda text: (len(text), text))):
            if isinstance(found, Fn):
                instances.setdefault(found.args[0], found.args[1:])
    true = set(atoms)
    for number, node in enumerate(rules.statements):
        if isinstance(node, asp.Rule) and number in instances:
            pairs = zip(_variables(node), instances[number], strict=True)
            values = [(v.name, show_term(value)) for v, value in pairs]
            if node.span:
                yield _instance(node.span, values)
            else:
                yield _at(None, printer.statement(node), ", ".join(map(" = ".join, values)))
        elif isinstance(node, asp.Facts):
            missing = (atom for row in node.rows if (atom := Fn(node.name, row)) not in true)
            for atom in islice(missing, 1):
                yield _at(_fact(node.span, show_term(atom)), f"{show_term(atom)}.")


def _variables(rule: asp.Rule) -> list[Var]:
    outer = outer_variables((rule.head, *rule.body))
    return [variable for variable in walk.named(rule) if variable in outer]


def _failure(head: asp.Head) -> asp.Body | None:
    """A body that holds exactly when the head is false, or None if the head is always true."""
    match head:
        case asp.Disjunction(elements):
            return tuple(replace(each, literal=opposite(each.literal)) for each in elements)
        case asp.Braces():
            return (replace(head, negations=1),) if head.guards else None
        case asp.Aggregate(function, elements, guards):
            moved = (
                asp.Element(each.terms, (*filter(None, [each.literal]), *each.condition))
                for each in elements
            )
            return (asp.Aggregate(function, tuple(moved), guards, 1),) if guards else None
    return (opposite(head),)


def _fact(span: Span | None, atom: str) -> Span | None:
    """Find one fact in a span of many, however it is spaced and bracketed."""
    if span is None:
        return None
    pattern = r"[\s(,)]*(?:is\s+)?".join(map(re.escape, re.findall(r"[^\s(,)]+", atom)))
    found = re.compile(rf"(?<![\w']){pattern}[\s)]*\.").search(span.source.text, span.start)
    return Span(span.source, *found.span()) if found else span


def _at(span: Span | None, rule: str, instance: str = "") -> Violation:
    text = " ".join(map(str.strip, rule.split("\n")))
    text = text if len(text) <= _WIDTH else f"{text[:_WIDTH]}..."
    file, line = (span.source.name, span.line) if span else (None, None)
    return Violation(text, file, line, instance)


def in_choice(core: Core, database: Database, deadline: Deadline) -> Iterator[Violation]:
    """As `in_rules`, for a finite-choice program that ASP cannot express."""
    facts = {name: set(rows) for name, rows in database.items()}
    valued = {name: {row[:-1] for row in rows} for name, rows in database.items()}
    for rule in core.rules:
        head = rule.conclusion
        if rule.span is None or (head.name[0] == "$" and head.name != FORBIDDEN):
            continue
        for binding in definition.instances(rule, database, deadline):
            args, values = (
                [substitute(t, binding) for t in row] for row in (head.args, head.values)
            )
            rows = [(*args, value) for value in values] or [tuple(args)]
            known = valued if head.open else facts
            if known.get(head.name, set()).isdisjoint([tuple(args)] if head.open else rows):
                spelled = ((v.name, choice_printer.term(value)) for v, value in binding.items())
                yield _instance(rule.span, spelled)
                break


def _instance(span: Span, values: Iterable[tuple[str, str]]) -> Violation:
    """Variables that a translation has added are left out."""
    own = (f"{name} = {value}" for name, value in values if span.find(name) is not span)
    return _at(span, span.text, ", ".join(own))


def in_ground(
    program: Program, membership: Membership, number: int, names: Mapping[int, str]
) -> Violation:
    """A violated ground rule, with its line if the program was read in a ground format."""
    if number in membership.purposes:
        return Violation(membership.purposes[number])
    span = None
    if pattern := _RULE_LINE.get(program.format):
        source = program.sources[0]
        for at, found in enumerate(re.finditer(pattern, source.text)):
            if found[0].strip() == "0":  # The other rules come from the compute statement.
                break
            if at == number:
                span = Span(source, *found.span())
                break
    return _at(span, _spelled(membership.rules[number], names))


def _spelled(rule: Rule, names: Mapping[int, str]) -> str:
    """
    >>> _spelled(Rule((1,), (2, -3), weights=(2, 1), bound=2), {1: "a", 2: "b"})
    'a :- 2 { b = 2; not #3 = 1 }.'
    """
    head, body = (
        [f"{'not ' * (x < 0)}{names.get(abs(x), f'#{abs(x)}')}" for x in part]
        for part in (rule.head, rule.body)
    )
    if rule.weights is not None:
        parts = (f"{x} = {weight}" for x, weight in zip(body, rule.weights, strict=True))
        body = [f"{rule.bound} {{ {'; '.join(parts)} }}"]
    arrow = f":- {', '.join(body)}" if body or not head else ""
    return f"{' ; '.join(head)} {arrow}".strip() + "."
