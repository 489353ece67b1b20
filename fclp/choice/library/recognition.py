"""Put built-ins in the place of the library, where they are sure to mean the same."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from itertools import groupby
from operator import is_

from fclp.choice import printer, symbols
from fclp.choice import syntax as fc
from fclp.choice.builtins import misordered
from fclp.choice.library import tables
from fclp.choice.library.matching import Definitions, Found, Requests, candidates
from fclp.choice.library.template import OPERATIONS
from fclp.choice.operations import Vocabulary
from fclp.errors import Span
from fclp.notes import note
from fclp.terms import FALSE, TRUE, UNIT, WILDCARD, Compound, Fn, Row, Term

_TRUTH = (fc.TT, fc.FF)
_BOOLEANS = {"BOOLEAN_TRUE": TRUE, "BOOLEAN_FALSE": FALSE}


def recognise(flat: fc.Program, nodes: bool = True) -> fc.Program:
    """Turn premises on the library into calls and nodes, and drop its rules. Takes a flat program.

    A part that has been edited, or whose table or requests fall short, stays as it is. Without
    `nodes`, so do the aggregates and the disjunctions.
    """
    if symbols.marked(flat, "digest"):
        from fclp.choice.library.digest import is_stale

        nodes = not is_stale(flat) and nodes
    if not symbols.marked(flat, "disjunction"):
        return _aggregates(flat, nodes)
    from fclp.choice.library.disjunctions import with_disjunctions
    from fclp.choice.library.nodes import Edited

    try:
        if nodes:
            found = with_disjunctions(flat)
            rest = fc.Program(tuple(_without(found.program.statements, found.dropped)))
            program = _aggregates(rest, nodes)
            if found.aggregates.isdisjoint(map(_defines, program.statements)):
                return program
            raise Edited("they rest on the aggregates")
    except Edited as edited:
        note(f"the disjunctions are run as they are written, which is slow: {edited}", edited.span)
    return _operations(flat, quiet=True)


def _aggregates(flat: fc.Program, nodes: bool) -> fc.Program:
    if not symbols.marked(flat, "aggregate"):
        return _operations(flat)
    from fclp.choice.library.nodes import Edited, with_nodes

    try:
        if nodes:
            found = with_nodes(flat)
            program = fc.Program(tuple(_without(found.program.statements, found.dropped)))
            program = _operations(program, found.ordered)
            remaining = map(_defines, program.statements)
            if found.orders <= candidates(flat).keys() and found.orders.isdisjoint(remaining):
                return program
            raise Edited("the order of terms is not the library's")
    except Edited as edited:
        note(f"the aggregates are run as they are written, which is slow: {edited}", edited.span)
    return _operations(flat, quiet=True)


def _operations(flat: fc.Program, ordered: Row = (), quiet: bool = False) -> fc.Program:
    """`ordered` has further terms that the order must know. `quiet` suppresses the notes."""
    named = candidates(flat)
    if not named:
        return flat
    definitions = Definitions(flat)
    matched = [found for name, role in named.items() if (found := definitions.find(role, name))]
    if not matched:
        return flat
    context = _Context(flat, definitions, matched, quiet or len(matched) < len(named), ordered)
    accepted = [found for found in matched if context.admits(found)]
    while True:
        dropped = {name for found in accepted for name in found.predicates}
        calls = {found.name: OPERATIONS[found.role] for found in accepted}
        needed = set(_read(flat.statements, dropped, calls)) & dropped
        if not needed:
            break
        accepted = [found for found in accepted if needed.isdisjoint(found.predicates)]
    if not accepted:
        return flat
    vocabulary = Vocabulary(context.originals, context.opposites)
    kept = _without(flat.statements, dropped)
    return fc.Program(tuple(_with_calls(statement, calls, vocabulary) for statement in kept))


class _Context:
    """What the rest of the program must be like for an operation to be exact."""

    def __init__(
        self,
        flat: fc.Program,
        definitions: Definitions,
        matched: Sequence[Found],
        edited: bool,
        ordered: Row,
    ) -> None:
        self._flat, self._definitions, self._edited = flat, definitions, edited
        self._ordered = ordered
        self._library = {name for found in matched for name in found.predicates}
        self._requests = {found.names["interval"] for found in matched if found.role == "between"}
        self._negations = [found.name for found in matched if found.role == "opposite"]
        self._tables: dict[str, bool] = {}
        self._functions: dict[tuple[str, int], Span | None] | None = None
        self._strings: set[str] = set()
        self.originals = symbols.originals(flat)
        self.opposites: dict[str, str] = {}

    def admits(self, found: Found) -> bool:
        if found.role == "between":
            return self._is_requested(found)
        if found.role == "opposite":
            return self._has_opposites(found.name)
        if (shape := found.names.get("shape")) is None:
            return True
        if shape not in self._tables:
            self._tables[shape] = self._has_order(found)
        return self._tables[shape]

    def _original(self, name: str) -> str:
        return self.originals.get(name, name)

    def _is_requested(self, found: Found) -> bool:
        lazy = self._definitions.lazy - self._library
        requests = Requests(self._definitions.of(found.names["interval"]), lazy)
        return all(
            requests.cover(premise.args[:2], clause.premises, at)
            for clause in self._flat.statements
            if isinstance(clause, fc.Clause) and _defines(clause) != found.name
            for at, premise in enumerate(clause.premises)
            if isinstance(premise, fc.Atom) and premise.name == found.name
        )

    def _has_order(self, found: Found) -> bool:
        listed: set[tuple[str, int]] = set()
        name = found.names.__getitem__
        for table in (name("shape"), name("spelling")):
            for line in self._definitions.lines(table):
                if not _is_pattern(term := line[1]):
                    return False
                assert isinstance(term, Fn)
                if line != tables.order_line(term, self._original(term.name), name):
                    return False
                listed.add((term.name, len(term.args)))
        missing = [key for key in self._all_functions() if key not in listed]
        if missing:
            term = tables.pattern(*missing[0])
            line = tables.order_line(term, self._original(term.name), name)
            self._complain(missing, "no comparison orders it", [line])
        if pair := misordered(self._strings):
            second, first = map(printer.term, pair)
            note(f"{first} comes before {second} here, as in Dusa, and after it in clingo")
        return not missing

    def _has_opposites(self, table: str) -> bool:
        listed: set[tuple[str, int]] = set()
        for _, term, value in self._definitions.lines(table):
            if not (isinstance(term, Fn) and isinstance(value, Fn) and _is_pattern(term)):
                return False
            if (
                value.args != term.args
                or self._original(value.name) != tables.negated(self._original(term.name))
                or self.opposites.setdefault(term.name, value.name) != value.name
            ):
                return False
            listed.add((term.name, len(term.args)))
        missing = [
            key
            for key in self._all_functions()
            if key not in listed and tables.negated(self._original(key[0])) is not None
        ]
        if missing:
            self._complain(missing, "it has no opposite", [])
        return not missing

    def _complain(
        self, missing: Sequence[tuple[str, int]], effect: str, lines: Sequence[tables.Line]
    ) -> None:
        if self._edited:
            return  # The names may be the edited library's own.
        name, arity = missing[0]
        shown = f"{name}/{arity}" if arity else printer.term(Fn(name))
        others = f" (nor have {len(missing) - 1} more)" if missing[1:] else ""
        mend = "convert the ASP facts with 'fclp convert FACTS --for ENCODING'"
        if lines and name[:1].isalpha():
            line = printer.show(fc.Program(tuple(tables.statements(lines)))).strip()
            mend = f"add '{line}' or {mend}"
        message = f"{shown} has no line in the library's table{others}, so {effect}: {mend}"
        note(message, self._all_functions()[name, arity])

    def _all_functions(self) -> Mapping[tuple[str, int], Span | None]:
        """Each name and arity that an operand could hold, and where it first stands."""
        if self._functions is None:
            self._functions = {}
            seen: set[Term] = set()
            for statement, terms in self._made():
                stack = list(dict.fromkeys(terms))[::-1]
                while stack:
                    if isinstance(term := stack.pop(), Compound) and term not in seen:
                        seen.add(term)
                        self._functions.setdefault((term.name, len(term.args)), statement.span)
                        stack += term.args
                    elif isinstance(term, str) and not term.isascii():
                        self._strings.add(term)
        return self._functions

    def _made(self) -> Iterator[tuple[fc.Statement, Iterable[Term]]]:
        """The terms that statements make. A truth value counts only where a variable reads it."""
        statements = self._flat.statements
        premises = [p for s in statements if isinstance(s, fc.Clause) for p in s.premises]
        unread = (*_TRUTH, WILDCARD, None)
        read = {p.name for p in premises if isinstance(p, fc.Atom) and p.value not in unread}
        yield fc.Blank(), self._ordered
        for table in self._negations:
            yield self._definitions.of(table)[0], (v for _, _, v in self._definitions.lines(table))
        for statement in statements:
            name = _defines(statement)
            if name in self._library and name not in self._requests:
                continue
            rows: Sequence[Row] = ()
            if isinstance(statement, fc.Facts):
                rows = statement.rows
                if statement.valued and name not in read:
                    rows = [row[:-1] if row[-1] in _TRUTH else row for row in rows]
            elif isinstance(statement, fc.Clause):
                rows = list(map(self._operands, statement.premises))
                if isinstance(statement, fc.Rule):
                    head = statement.conclusion
                    values = tuple(v for v in head.values if name in read or v not in _TRUTH)
                    rows = [head.args, values, *rows]
            yield statement, (term for row in rows for term in row)

    def _operands(self, premise: fc.Premise) -> Row:
        if isinstance(premise, fc.Atom):
            return premise.args if premise.name in self._definitions.lazy else ()
        if isinstance(premise, fc.Aggregate):
            return () if premise.assigns else premise.bounds
        if isinstance(premise, fc.Call):
            return (_BOOLEANS[premise.builtin],) if premise.builtin in _BOOLEANS else premise.row
        return premise.row if premise.operator == "==" else ()


def _is_pattern(term: Term) -> bool:
    """Whether a term stands for all terms of one name and arity."""
    return isinstance(term, Fn) and (
        not term.args or term is tables.pattern(term.name, len(term.args))
    )


def _defines(statement: fc.Statement) -> str:
    if isinstance(statement, fc.Rule):
        return statement.conclusion.name
    return statement.name if isinstance(statement, fc.Facts | fc.Lazy) else ""


def _read(
    statements: Iterable[fc.Statement], dropped: Set[str], calls: Mapping[str, str]
) -> Iterator[str]:
    """The predicates whose facts the remaining statements would still need."""
    for statement in statements:
        if isinstance(statement, fc.Select):
            yield statement.name
        elif isinstance(statement, fc.Clause) and _defines(statement) not in dropped:
            for premise in statement.premises:
                if isinstance(premise, fc.Atom) and premise.name not in calls:
                    yield premise.name


def _without(statements: Iterable[fc.Statement], dropped: Set[str]) -> Iterator[fc.Statement]:
    """A paragraph that is left with comments alone goes too, and so does the line before it."""
    gap: list[fc.Statement] = []
    for blank, group in groupby(statements, lambda s: isinstance(s, fc.Blank)):
        paragraph = list(group)
        rest = [statement for statement in paragraph if _defines(statement) not in dropped]
        if blank:
            gap = paragraph
        elif len(rest) == len(paragraph) or not all(isinstance(s, fc.Comment) for s in rest):
            yield from (*gap, *rest)


def _with_calls(
    statement: fc.Statement, calls: Mapping[str, str], vocabulary: Vocabulary
) -> fc.Statement:
    def call(premise: fc.Premise) -> fc.Premise:
        if isinstance(premise, fc.Aggregate):
            return replace(premise, vocabulary=vocabulary)
        if not isinstance(premise, fc.Atom) or premise.name not in calls:
            return premise
        builtin, row = calls[premise.name], premise.row
        if premise.value is None and builtin != OPERATIONS["between"]:
            row = (*row, UNIT)
        return fc.Call(builtin, row[:-1], row[-1], vocabulary=vocabulary, span=premise.span)

    if not isinstance(statement, fc.Clause):
        return statement
    premises = tuple(map(call, statement.premises))
    same = all(map(is_, premises, statement.premises))
    return statement if same else replace(statement, premises=premises)
