"""The attributes of a finite-choice program as relations, with no choice rule."""

from collections import defaultdict
from collections.abc import Iterator, Set
from dataclasses import replace

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import arguments, compare
from fclp.choice import syntax as fc
from fclp.errors import InputError
from fclp.notes import note
from fclp.terms import WILDCARD, Fn, Op, Renamer, Row, Term, Var, is_ground, subterms
from fclp.translate.choice_to_asp import translate
from fclp.translate.choice_to_asp.analysis import Analysis
from fclp.translate.choice_to_asp.functional import single_valued
from fclp.translate.choice_to_asp.rules import Translator
from fclp.translate.datalog_to_asp import keys
from fclp.translate.to_datalog.concatenation import CAT, as_operator
from fclp.translate.to_datalog.relations import Statements, predicates, renamed


def relations(analysis: Analysis, dialect: str, keyed: Set[str] = frozenset()) -> asp.Program:
    """An open rule applies where no closed rule forces a value.

    Where open rules may offer several values, the attribute's arguments become a choice domain.
    The `keyed` relations take their choice domains from their declarations instead.

    >>> from fclp.translate.choice_to_asp.analysis import analyse
    >>> show(relations(analyse(choice_program("a X is 1 :- b X. a X is? 0 :- c X.")), "datalog"))
    a_forced(X,1) :- b(X).
    a(X,0) :- c(X), not a_forced(X,_).
    a(X,V) :- a_forced(X,V).
    #defined b/1.
    #defined c/1.
    #show a/2.
    #show b/1.
    #show c/1.
    """
    for name, stand_in in analysis.spelling.stand_ins.items():
        note(f"Datalog cannot spell {name}, so it is written {stand_in}")
    statements = restored(translate(analysis, _Relations), analysis).statements
    if analysis.view.souffle and dialect == "souffle":
        statements = tuple(_declared(statements, analysis.program, keyed))
    return asp.Program(statements)


def restored(program: asp.Program, analysis: Analysis) -> asp.Program:
    """Give back the original names, which the analysis replaced because ASP cannot spell them."""
    foreign = analysis.spelling.foreign
    return asp.Program(tuple(_restored(program.statements, foreign))) if foreign else program


def _restored(statements: Statements, originals: dict[str, str]) -> Iterator[asp.Statement]:
    names = {key: originals[key[0]] for key in predicates(statements) if key[0] in originals}
    rename = Renamer(lambda term: originals.get(term.name, term.name))
    for s in statements:
        if isinstance(s, asp.Facts):
            s = replace(s, rows=tuple(tuple(map(rename, row)) for row in s.rows))
        yield walk.map_terms(renamed(s, names), rename)


def _declared(
    statements: Statements, program: fc.Program, keyed: Set[str]
) -> Iterator[asp.Statement]:
    """Add the declarations that the annotations hold. The rules decide what is chosen and shown."""
    from fclp.formats.souffle import marks

    schema = marks.schema(program)
    chosen = {(s.name, len(s.attributes)): s for s in statements if isinstance(s, asp.Relation)}
    shown = predicates(
        s for s in statements if isinstance(s, asp.Declaration) and s.directive == "show"
    )
    yield from schema.types.values()
    for relation in schema.relations.values():
        key = relation.name, len(relation.attributes)
        domains = chosen.pop(key).choice_domains if key in chosen else ()
        if relation.name in keyed:
            if domains or key not in predicates(statements):
                raise InputError(f"the rules for {relation.name} do not fit its declaration")
            domains = tuple(keys(relation))
        directives = tuple(d for d in relation.directives if d.kind == "input" or key in shown)
        yield replace(relation, choice_domains=domains, directives=directives, eqrel=False)
    yield from chosen.values()
    yield asp.Blank()
    yield from (s for s in statements if not isinstance(s, asp.Relation))


def _on_integers(rule: asp.Rule) -> asp.Rule:
    """Dusa orders two integers or two strings. Arithmetic on one of them rules the strings out."""
    simple = [part for part in (rule.head, *rule.body) if isinstance(part, asp.Simple)]
    # clingo reads `X+0` and `X*1` as `X`, whatever that is.
    operations = (t for t in subterms(*walk.terms(simple)) if isinstance(t, Op) and t.args[1:])
    operands = {a for t in operations if t.name in "/\\" or not {0, 1} & {*t.args} for a in t.args}
    body: list[asp.BodyLiteral] = []
    for part in rule.body:
        match part:
            case asp.Aggregate("count", [integers, strings], [asp.Guard("=", 1)], 0) if (
                integers.terms == strings.terms == (0,)
                and all(isinstance(p, asp.Comparison) and p.left == "" for p in strings.condition)
                and not operands.isdisjoint(walk.named(strings))
            ):
                body += integers.condition
            case _:
                body.append(part)
    return replace(rule, body=tuple(dict.fromkeys(body)))


class _Relations(Translator):
    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis)
        self._offers: dict[str, list[fc.Rule]] = defaultdict(list)
        closed: list[fc.Rule | fc.Facts] = []
        self._places = {}
        for s in self._program.statements:
            if isinstance(s, fc.Rule) and s.conclusion.open:
                if s.conclusion.name not in self._plain:
                    self._offers[s.conclusion.name].append(s)
            elif isinstance(s, fc.Rule | fc.Facts):
                closed.append(s)
                self._places[s.name if isinstance(s, fc.Facts) else s.conclusion.name] = s.span
        both = (name for name in self._offers if name in self._places)
        self._forced = {n: self._spelling.names.fresh(f"{self._names[n]}_forced") for n in both}
        self._agreed = single_valued(fc.Program(tuple(closed)))
        self._offered = {
            name: {value for rule in rules for value in rule.conclusion.values}
            for name, rules in self._offers.items()
        }

    def _literal(self, atom: fc.Atom, row: Row) -> asp.Literal:
        """A value that is never offered can only be forced, so it does not wait for a default."""
        if atom.name in self._forced and atom.value is not None and is_ground(atom.value):
            offered = self._offered[atom.name]
            if atom.value not in offered and all(map(is_ground, offered)):
                return asp.Literal(Fn(self._forced[atom.name], row))
        return super()._literal(atom, row)

    def _body(self, clause: fc.Clause, pinned: Row = ()) -> tuple[asp.Body, Row]:
        body, terms = super()._body(clause, pinned)
        return tuple(map(as_operator, body)), terms

    def _statement(self, statement: fc.Statement) -> Iterator[asp.Statement]:
        if isinstance(statement, fc.Rule) and statement.conclusion.name == CAT:
            self._defined.add(CAT)
            return
        for made in super()._statement(statement):
            if isinstance(statement, fc.Facts) and isinstance(made, asp.Facts):
                made = replace(made, name=self._forced.get(statement.name, made.name))
            elif isinstance(made, asp.Rule):
                made = _on_integers(made)
            yield replace(made, span=made.span or statement.span)

    def _rule(self, rule: fc.Rule) -> Iterator[asp.Statement]:
        head = rule.conclusion
        if head.name not in self._offers or (not head.open and len(set(head.values)) > 1):
            yield from super()._rule(rule)
            return
        self._defined.add(head.name)
        parts, terms = self._body(rule, fc.head_terms(rule))
        args, name = terms[: len(head.args)], self._names[head.name]
        if not head.open:
            name = self._forced[head.name]
        elif head.name in self._forced:
            parts += (asp.Literal(Fn(self._forced[head.name], (*args, WILDCARD)), 1),)
        for value in dict.fromkeys(terms[len(args) :]):
            yield asp.Rule(asp.Literal(Fn(name, (*args, value))), parts, span=rule.span)

    def _at_most_one(self, name: str) -> Iterator[asp.Statement]:
        span = self._places.get(name)
        if name == CAT:
            return
        if name not in self._offers:
            yield from (replace(made, span=span) for made in super()._at_most_one(name))
            return
        args: tuple[Term, ...] = arguments(self._arities[name] - 1)
        own, offers = self._names[name], self._offers[name]
        if forced := self._forced.get(name):
            one, other = (asp.Literal(Fn(forced, (*args, Var(v)))) for v in "VW")
            yield asp.Rule(asp.Literal(Fn(own, one.atom.args)), (one,), span=span)
            if name not in self._agreed:
                differ = compare(Var("V"), "!=", Var("W"))
                yield asp.Rule(asp.FALSUM, (one, other, differ), span=span)
        several = any(len(set(rule.conclusion.values)) > 1 for rule in offers)
        if several or name not in single_valued(fc.Program(tuple(offers))):
            columns = (asp.Attribute("", ""),) * self._arities[name]
            key = tuple(range(len(args)))
            yield asp.Relation(own, columns, choice_domains=(key,), span=offers[0].span)
