"""Expands DLP^T templates. Each distinct use gets a copy, whose predicates carry its groups.

    #template top[p(1)](1) { top(X) :- p(X), not beaten(X). ... }
    best(T,S) :- top[score(T,$,*)](S).

becomes

    top1_p(G1,X1) :- score(G1,_,X1).
    top1(G1,X) :- top1_p(G1,X), not top1_beaten(G1,X). ...
    best(T,S) :- top1(T,S).
"""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import holds, numbered
from fclp.asp.symbols import show_term
from fclp.errors import InputError, Span, plural
from fclp.formats.dlv.parser import IGNORED, PASSED, USE, Template
from fclp.formats.dlv.renaming import Clause, Names, map_atoms
from fclp.terms import WILDCARD, Fn, Row, Term, Var
from fclp.util.graphs import components

MAX_COPIES = 10_000


@dataclass(eq=False)
class _Copy:
    template: Template
    name: str
    actuals: tuple[Fn, ...]
    """Each argument is `*`, `$` or one of the groups."""
    groups: tuple[Var, ...]
    span: Span | None
    outer: "_Copy | None"
    """The copy in which it is used."""
    inherited: dict[Var, Var]
    """Its groups that are groups of the outer copy."""
    statements: list[asp.Statement] = field(default_factory=list)
    domains: dict[tuple[Var, ...], asp.Literal] = field(default_factory=dict)

    def columns(self, actual: Fn) -> tuple[Var, ...]:
        return tuple(group for group in self.groups if group in actual.args)


def expand(
    statements: Sequence[asp.Statement], templates: Sequence[Template], names: Names
) -> list[asp.Statement]:
    """The statements with plain atoms, and each template's copies where it was defined."""
    known: dict[str, Template] = {}
    for template in templates:
        if known.setdefault(template.name, template) is not template:
            raise InputError(f"the template {template.name} is defined twice", template.span)
    _refuse_cycles(known)
    expansion = _Expansion(known, names)
    plain = [
        map_atoms(node, partial(expansion.use, node.span, None))
        if isinstance(node, Clause)
        else node
        for node in statements
    ]
    while expansion.waiting:
        expansion.fill(expansion.waiting.popleft())
    copies: dict[Span | None, list[asp.Statement]] = {t.span: [] for t in templates}
    for copy in expansion.copies.values():
        made = copies[copy.template.span]
        use = f"{copy.template.name}[{', '.join(map(show_term, copy.actuals))}]"
        made += [asp.Blank()] * bool(made)
        made += [asp.Comment(f"{copy.name} is {use}"), *copy.statements]
    return [part for node in plain for part in copies.get(node.span, (node,))]


def _refuse_cycles(templates: dict[str, Template]) -> None:
    uses = {
        name: [
            used.removesuffix(USE).removeprefix("-")
            for used, _ in walk.predicates(template.statements)
            if used.endswith(USE)
        ]
        for name, template in templates.items()
    }
    for cycle in components(uses):
        if len(cycle) > 1 or cycle[0] in uses.get(cycle[0], ()):
            *others, last = (name for name in templates if name in cycle)
            what = f"templates {', '.join(others)} and {last} are" if others else None
            raise InputError(
                f"{what or f'the template {last} is'} recursive",
                templates[last].span,
                "each use is replaced by a copy, so the copying would never end",
            )


class _Expansion:
    def __init__(self, templates: dict[str, Template], names: Names) -> None:
        self._templates = templates
        self._names = names
        self.copies: dict[object, _Copy] = {}
        self.waiting: deque[_Copy] = deque()

    def use(self, span: Span | None, outer: _Copy | None, found: Fn) -> Fn:
        """The atom of a copy for that of a template. Any other atom stays."""
        if not found.name.endswith(USE):
            return found
        template, actuals = self._checked(found, span)
        names, terms = numbered("G", walk.named(template.statements)), list[tuple[Term, Var]]()

        def group(term: Term) -> Term:
            if term in (PASSED, IGNORED):
                return term
            if isinstance(term, Var) and term != WILDCARD and term in dict(terms):
                return dict(terms)[term]
            terms.append((term, next(names)))
            return terms[-1][1]

        shapes = tuple(Fn(actual.name, tuple(map(group, actual.args))) for actual in actuals)
        around = outer.groups if outer else ()
        inherited = {mine: term for term, mine in terms if isinstance(term, Var) and term in around}
        key = template.name, shapes, outer if inherited else None, tuple(inherited.items())
        if key not in self.copies:
            if len(self.copies) == MAX_COPIES:
                raise InputError(f"the templates expand to more than {MAX_COPIES} copies", span)
            name, groups = self._names(template.name), tuple(mine for _, mine in terms)
            self.copies[key] = _Copy(template, name, shapes, groups, span, outer, inherited)
            self.waiting.append(self.copies[key])
        row = (*(term for term, _ in terms), *found.args[1:])
        return Fn("-" * found.name.startswith("-") + self.copies[key].name, row)

    def _checked(self, found: Fn, span: Span | None) -> tuple[Template, list[Fn]]:
        name = found.name.removesuffix(USE).removeprefix("-")
        place, actuals = span and span.find(name), _actuals(found)
        if not (template := self._templates.get(name)):
            raise InputError(f"there is no template called {name}", place)
        for what, given, wanted in (
            ("predicate", len(actuals), len(template.formals)),
            ("argument", len(found.args) - 1, template.arity),
        ):
            if given != wanted:
                message = f"the template {name} takes {plural(wanted, what)}, not {given}"
                raise InputError(message, place)
        for actual, (formal, arity) in zip(actuals, template.formals.items(), strict=True):
            if (passed := actual.args.count(PASSED)) != arity:
                message = f"{formal} of the template {name} has {plural(arity, 'argument')}"
                hint = "write one * for each"
                raise InputError(f"{message}, but this use passes {passed}", place, hint)
        return template, actuals

    def fill(self, copy: _Copy) -> None:
        for formal, actual in zip(copy.template.formals, copy.actuals, strict=True):
            passed = [Var(f"X{n + 1}") for n in range(actual.args.count(PASSED))]
            head = holds(f"{copy.name}_{formal}", *copy.columns(actual), *passed)
            copy.statements.append(asp.Rule(head, (_read(actual, iter(passed)),), span=copy.span))
        for node in copy.template.statements:
            assert isinstance(node, Clause)
            for name, _ in walk.predicates(node.head) if isinstance(node, asp.Rule) else ():
                if name in copy.template.formals:
                    message = f"{name} is a parameter of the template, and cannot be derived"
                    raise InputError(message, node.span and node.span.find(name))
            made = map_atoms(node, partial(_localise, copy, node.span))
            made = map_atoms(made, partial(self.use, node.span, copy))
            positive = [
                part
                for part in made.body
                if isinstance(part, asp.Literal) and not part.negations
                if not part.atom.name.startswith("#")
            ]
            loose = (walk.named(made).keys() & set(copy.groups)) - walk.named(positive).keys()
            ranges = _ranges(copy, loose)
            copy.statements.append(replace(made, body=(*ranges, *made.body)))


def _actuals(found: Fn) -> list[Fn]:
    listed = found.args[0]
    assert isinstance(listed, Fn)
    return [actual for actual in listed.args if isinstance(actual, Fn)]


def _read(actual: Fn, passed: Iterator[Var]) -> asp.Literal:
    """The actual atom with variables for its stars, as far as they last."""
    marks = (PASSED, IGNORED)
    row = (
        next(passed, WILDCARD) if term is PASSED else WILDCARD if term in marks else term
        for term in actual.args
    )
    return holds(actual.name, *row)


def _localise(copy: _Copy, span: Span | None, found: Fn) -> Fn:
    template, name = copy.template, found.name.removeprefix("-")
    sign = "-" * (name != found.name)
    if name.endswith(USE):
        actuals = tuple(_localise(copy, span, actual) for actual in _actuals(found))
        return Fn(found.name, (Fn("", actuals), *found.args[1:]))
    groups: Row = copy.groups
    if name in template.formals:
        place, arity = span and span.find(name), template.formals[name]
        if sign:
            hint = "pass the negated predicate as a parameter of its own"
            raise InputError(f"the parameter {name} cannot be strongly negated", place, hint)
        if len(found.args) != arity:
            raise InputError(f"the parameter {name} has {plural(arity, 'argument')}", place)
        groups = copy.columns(copy.actuals[list(template.formals).index(name)])
    elif name in template.shared:
        return found
    local = copy.name if name == template.name and name not in template.formals else None
    return Fn(sign + (local or f"{copy.name}_{name}"), (*groups, *found.args))


def _ranges(copy: _Copy, loose: set[Var]) -> list[asp.Literal]:
    """Atoms that range over the groups which nothing else in a rule binds.

    A group exists when an actual atom has a row in it, or when it is one of the outer copy's.
    """
    found, waiting = _domains(copy, loose)
    while waiting:
        inner, head, columns = waiting.pop()
        assert inner.outer
        outer = tuple(inner.inherited[column] for column in columns)
        body, more = _domains(inner.outer, set(outer))
        rule = asp.Rule(holds(head, *outer), tuple(body), span=inner.span)
        inner.statements.append(rule)
        waiting += more
    return found


def _domains(
    copy: _Copy, loose: set[Var]
) -> tuple[list[asp.Literal], list[tuple[_Copy, str, tuple[Var, ...]]]]:
    """The atoms, and those new ones that still lack their rule over the outer copy's groups."""
    found, lacking = [], []
    for columns in dict.fromkeys(map(copy.columns, copy.actuals)):
        if loose.isdisjoint(columns):
            continue
        if columns not in copy.domains:
            # No name of the user's starts with a capital.
            name = f"{copy.name}_Group{len(copy.domains) + 1 if copy.domains else ''}"
            head = copy.domains[columns] = holds(name, *columns)
            copy.statements += (
                asp.Rule(head, (_read(actual, iter(())),), span=copy.span)
                for actual in copy.actuals
                if copy.columns(actual) == columns
            )
            if copy.inherited.keys() >= set(columns):
                lacking.append((copy, name, columns))
        found.append(copy.domains[columns])
    return found, lacking
