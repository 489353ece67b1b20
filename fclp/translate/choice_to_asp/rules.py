"""Finite-choice programs as ASP rules with variables.

a is v :- B.          a(v) :- B.
a is { v, w } :- B.   1 { a(v); a(w) } :- B.
a is? v :- B.         { a(v) } :- B.    :- B, not a(_).
per attribute         :- 2 { a(V) }.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import arguments
from fclp.asp.walk import Predicate
from fclp.choice import symbols
from fclp.choice import syntax as fc
from fclp.choice.default_negation import plain_atoms, without_defaults
from fclp.choice.operations import INTERVAL
from fclp.choice.syntax import FF, TT
from fclp.terms import WILDCARD, Fn, Row, Term, Var, substitute, variables
from fclp.translate.choice_to_asp.analysis import Analysis
from fclp.translate.choice_to_asp.bodies import body
from fclp.translate.choice_to_asp.classical_negation import contradictions
from fclp.translate.choice_to_asp.domains import INTEGER
from fclp.translate.choice_to_asp.functional import single_valued
from fclp.translate.choice_to_asp.modes import clause_terms
from fclp.translate.choice_to_asp.readable.draft import Members

_Statements = Iterator[asp.Statement]


def _braces(name: str, rows: list[Row], *guards: asp.Guard) -> asp.Braces:
    return asp.Braces(tuple(asp.Conditional(asp.Literal(Fn(name, row))) for row in rows), guards)


class Translator:
    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._program = analysis.program
        self._spelling = analysis.spelling
        self._signatures = self._spelling.signatures
        self._plain = plain_atoms(self._program, self._signatures) - analysis.constants
        self._single = single_valued(self._program) - analysis.inputs
        self._single -= {s.conclusion.name for s in self._program.statements if type(s) is fc.Guess}
        self._arities = {
            name: arity + (valued and name not in self._plain)
            for name, (arity, valued) in self._signatures.items()
            if name not in analysis.constants
        }
        self._contradictions = contradictions(analysis, self._arities, self._plain)
        self._names = self._spelling.predicates(self._arities.items(), self._contradictions.keys())
        self._defined: set[str] = set()
        self._projected = self._spelling.names.fresh("projected")
        self._instance = self._spelling.names.fresh("cost")
        self._costs = count(1)

    def predicates(self, names: set[str]) -> set[tuple[str, int]]:
        return {(self._names[name], self._arities[name]) for name in names & self._arities.keys()}

    def arranged(self, statements: list[asp.Statement]) -> _Statements:
        """Move each value from the last argument to where `@value` says. This comes last."""
        view = self._analysis.view
        moved = {key: name for name in view.positions for key in self.predicates({name})}

        def atom(old: Fn) -> Fn:
            name = moved.get(walk.predicate(old))
            return Fn(old.name, view.arranged(name, old.args)) if name else old

        for node in statements:
            if isinstance(node, asp.Facts) and (node.name, len(node.rows[0])) in moved:
                node = replace(node, rows=tuple(atom(Fn(node.name, r)).args for r in node.rows))
            elif isinstance(node, asp.Relation) and (node.name, len(node.attributes)) in moved:
                columns = atom(Fn(node.name, tuple(range(len(node.attributes))))).args
                keys = (tuple(map(columns.index, key)) for key in node.choice_domains)
                node = replace(node, choice_domains=tuple(keys))
            yield walk.map_atoms(node, atom) if moved else node

    def integers(self) -> dict[Predicate, list[int]]:
        """The columns that hold integers alone, with any instance."""
        columns = self._analysis.types.columns
        return {
            (self._names[name], arity): [
                at
                for at, column in enumerate(columns.get(name, [])[:arity])
                if not column.kinds & ~INTEGER
            ]
            for name, arity in self._arities.items()
        }

    def sets(self) -> dict[Predicate, Members]:
        """The relations that aggregates read."""
        clauses = (s for s in self._program.statements if isinstance(s, fc.Clause))
        nodes = (p for clause in clauses for p in clause.premises if isinstance(p, fc.Aggregate))
        found: dict[Predicate, Members] = {}
        for name, given, size in {(n, p.given, len(p.keys)): 0 for p in nodes for n in p.relations}:
            weights = self._analysis.types.columns.get(name, [])[size:-1]
            whole = not any(column.kinds & ~INTEGER for column in weights)
            asked = (self._names[given], size) if given in self._names else None
            found[self._names[name], self._arities[name]] = Members(size, asked, whole)
        return found

    def statements(self) -> _Statements:
        implied = set(self._contradictions.values())
        source = list(without_defaults(self._program, self._plain, implied))
        last = {symbols.concluded(statement): number for number, statement in enumerate(source)}
        waiting: list[asp.Statement] = []
        kept = False
        for number, statement in enumerate(source):
            if isinstance(statement, fc.Comment):
                trailing = statement.trailing and kept
                if not trailing:
                    yield from waiting
                    waiting = []
                yield asp.Comment(statement.text, trailing)
                continue
            yield from waiting
            translated = list(self._statement(statement))
            kept = bool(translated)
            # What a statement adds comes after the comment that ends its line.
            yield from translated[:1]
            waiting = translated[1:]
            if (name := symbols.concluded(statement) or "") in self._arities and last[
                name
            ] == number:
                waiting += self._at_most_one(name)
        yield from waiting
        yield asp.Blank()
        for name, arity in self._arities.items():
            if name not in self._defined:
                yield asp.Declaration("defined", self._names[name], arity)
        selections = [s for s in source if isinstance(s, fc.Select | fc.SelectTerm)]
        yield from self._shows([s for s in selections if s.purpose == "show"])
        yield from self._projections([s for s in selections if s.purpose == "project"])

    def _statement(self, statement: fc.Statement) -> _Statements:
        match statement:
            case fc.Facts(name, rows) if rows and name in self._analysis.constants:
                yield from self._statement(statement.rule(rows[0]))
            case fc.Rule(head) if head.name in self._analysis.constants:
                yield asp.Const(self._spelling.function(head.name), self._body(statement)[1][0])
            case fc.Guess(head):
                # The disjunction gives `tt`. Where `ff` is an atom too, it is left as a default.
                self._defined.add(head.name)
                if head.name not in self._plain:
                    default = replace(head, values=(FF,), open=True)
                    yield from self._rule(replace(statement, conclusion=default))
            case fc.Rule():
                yield from self._rule(statement)
            case fc.Disjunction():
                yield self._disjunction(statement)
            case fc.Facts(name, rows) if rows:
                self._defined.add(name)
                arity, spell = self._arities[name], self._spelling.term
                spelled = tuple([tuple(map(spell, row[:arity])) for row in rows])
                yield asp.Facts(self._names[name], spelled, span=statement.span)
            case fc.Forbid():
                yield asp.Rule(asp.FALSUM, self._body(statement)[0], span=statement.span)
            case fc.Demand():
                for rule in self._demand(self._body(statement, clause_terms(statement))[0]):
                    yield replace(rule, span=statement.span)
            case fc.Cost():
                yield self._cost(statement)
            case fc.Blank():
                yield asp.Blank()

    def _literal(self, atom: fc.Atom, row: Row) -> asp.Literal:
        if atom.name in self._plain:
            return asp.Literal(Fn(self._names[atom.name], row[:-1]), int(atom.value is FF))
        return asp.Literal(Fn(self._names[atom.name], row))

    def _body(self, clause: fc.Clause, pinned: Row = ()) -> tuple[asp.Body, Row]:
        if self._analysis.converted:
            pinned += _ranging(clause)
        return body(clause, self._analysis, self._literal, set(variables(*pinned)))

    def _rule(self, rule: fc.Rule) -> _Statements:
        head, span = rule.conclusion, rule.span
        plain = head.name in self._plain
        self._defined.add(head.name)
        name = self._names[head.name]
        parts, terms = self._body(rule, fc.head_terms(rule) if head.chooses and not plain else ())
        args = terms[: len(head.args)]
        rows = [(*args, value) for value in dict.fromkeys(terms[len(args) :])]
        single = head.name in self._single
        if plain and FF in head.values:
            yield asp.Rule(_braces(name, [args]), parts, span=span)
        elif plain or not rows:
            yield asp.Rule(asp.Literal(Fn(name, args)), parts, span=span)
        elif len(rows) == 1 and (single or not head.open):
            yield asp.Rule(asp.Literal(Fn(name, rows[0])), parts, span=span)
        elif single:
            bounds = asp.Guard(">=", 1), asp.Guard("<=", 1)
            yield asp.Rule(_braces(name, rows, *bounds), parts, span=span)
        elif head.open:
            yield asp.Rule(_braces(name, rows), parts, span=span)
            unvalued = asp.Literal(Fn(name, (*args, WILDCARD)), 1)
            yield asp.Rule(asp.FALSUM, (*parts, unvalued), span=span)
        else:
            yield asp.Rule(_braces(name, rows, asp.Guard(">=", 1)), parts, span=span)

    def _disjunction(self, node: fc.Disjunction) -> asp.Rule:
        parts, terms = self._body(node)
        rest = iter(terms)
        heads = (self._literal(atom, (*islice(rest, len(atom.args)), TT)) for atom in node.atoms)
        return asp.Rule(asp.Disjunction(tuple(map(asp.Conditional, heads))), parts, span=node.span)

    def _at_most_one(self, name: str) -> _Statements:
        arity, valued = self._signatures[name]
        if valued and name not in self._plain and name not in self._single:
            args, name = arguments(arity), self._names[name]
            two = _braces(name, [(*args, Var("V"))], asp.Guard(">=", 2))
            attribute = asp.Literal(Fn(name, (*args, WILDCARD)))
            yield asp.Rule(asp.FALSUM, (attribute, two) if args else (two,))

    def _demand(self, parts: asp.Body) -> _Statements:
        match parts:
            case [asp.Literal(atom, negations)] if max(_uses(atom).values(), default=1) == 1:
                anonymous = substitute(atom, dict.fromkeys(variables(atom), WILDCARD))
                assert isinstance(anonymous, Fn)
                yield asp.Rule(asp.FALSUM, (asp.Literal(anonymous, 1 - negations),))
            case _:
                met = Fn(self._spelling.names.fresh("demand_met"))
                yield asp.Rule(asp.Literal(met), parts)
                yield asp.Rule(asp.FALSUM, (asp.Literal(met, 1),))

    def _cost(self, cost: fc.Cost) -> asp.Weak:
        calls = [premise for premise in cost.premises if isinstance(premise, fc.Call)]
        ranging = tuple(c.value for c in calls if c.builtin == INTERVAL and cost.key is None)
        parts, (weight, priority, *key) = self._body(cost, ranging)
        if cost.key is None:
            # A computed variable follows from the others, and may have been folded away.
            computed: set[Term | None] = {c.value for c in calls if c.builtin != INTERVAL}
            atoms = (premise for premise in cost.premises if isinstance(premise, fc.Atom))
            computed.update(atom.value for atom in atoms if atom.name in self._analysis.constants)
            found = dict.fromkeys(v for p in cost.premises for v in variables(*p.row))
            key = [Fn(self._instance, (next(self._costs),))]
            key += [v for v in found if v != WILDCARD and v not in computed]
        return asp.Weak(weight, priority, tuple(key), parts, span=cost.span)

    def _selection(self, selection: fc.Select | fc.SelectTerm) -> tuple[Term, asp.Body]:
        """The term, and the body under which it is selected."""
        if isinstance(selection, fc.SelectTerm):
            parts, (term,) = self._body(selection)
            return term, parts
        args = arguments(selection.arity)
        term = Fn(
            self._spelling.function(selection.name),
            self._analysis.view.arranged(selection.name, args),
        )
        truth = (self._spelling.term(TT),) * (self._arities[selection.name] - selection.arity)
        return term, (asp.Literal(Fn(self._names[selection.name], args + truth)),)

    def _is_predicate(self, selection: fc.Select | fc.SelectTerm) -> bool:
        """Whether it selects all of one ASP predicate, as that is spelled."""
        return (
            isinstance(selection, fc.Select)
            and self._arities.get(selection.name) == selection.arity
            and self._names[selection.name] == self._spelling.function(selection.name)
        )

    def _declare(self, directive: str, name: str) -> asp.Declaration:
        return asp.Declaration(directive, self._names[name], self._arities[name])

    def _shows(self, selections: list[fc.Select | fc.SelectTerm]) -> _Statements:
        whole = {
            s.name: None for s in selections if isinstance(s, fc.Select) and self._is_predicate(s)
        }
        if not whole:
            yield asp.ShowNothing()
        yield from (self._declare("show", name) for name in whole)
        for selection in selections:
            if not self._is_predicate(selection) and self._selects_some(selection):
                yield asp.ShowTerm(*self._selection(selection))

    def _selects_some(self, selection: fc.Select | fc.SelectTerm) -> bool:
        return isinstance(selection, fc.SelectTerm) or selection.name in self._arities

    def _projections(self, selections: list[fc.Select | fc.SelectTerm]) -> _Statements:
        """clingo projects on atoms alone, so terms become the arguments of a helper."""
        if all(map(self._is_predicate, selections)):
            yield from (
                self._declare("project", s.name) for s in selections if isinstance(s, fc.Select)
            )
            return
        for selection in filter(self._selects_some, selections):
            term, parts = self._selection(selection)
            yield asp.Rule(asp.Literal(Fn(self._projected, (term,))), parts)
        yield asp.Declaration("project", self._projected, 1)


def _ranging(clause: fc.Clause) -> Row:
    """The variables that carry an interval to an atom. Rules compare better while they do."""
    results = [p.value for p in clause.premises if isinstance(p, fc.Call) and p.builtin == INTERVAL]
    if not results:
        return ()
    tests = [p.row for p in clause.premises if isinstance(p, fc.Comparison) and p.operator == "=="]
    return tuple(result for result in results if not any(result in row for row in tests))


def _uses(atom: Term) -> Counter[Var]:
    return Counter(variable for variable in variables(atom) if variable != WILDCARD)
