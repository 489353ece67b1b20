"""Costs, `#show`, `#project`, `#external` and `#edge`, as clauses with plain bodies."""

from collections.abc import Iterator
from dataclasses import replace

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.build import holds
from fclp.asp.dependencies import Dependencies
from fclp.errors import Unliftable
from fclp.notes import note
from fclp.terms import Compound, Fn, Row, Term, Var
from fclp.translate.asp_to_choice import expansion
from fclp.translate.asp_to_choice.bodies import Bodies
from fclp.translate.asp_to_choice.clauses import Clause, Helpers, Kind


def directive(statement: asp.Clause, bodies: Bodies) -> Iterator[Clause]:
    def over(kind: Kind, terms: Row, name: str = "") -> Iterator[Clause]:
        ways = bodies.of(statement.body)
        for row, bindings in expansion.rows(terms, bodies.fresh):
            yield from (Clause(kind, name, row, (*way, *bindings)) for way in ways)

    match statement:
        case asp.Weak(weight, priority, terms):
            yield from over(Kind.COST, (weight, priority, *terms))
        case asp.ShowTerm(term):
            yield from over(Kind.SHOW, (term,))
        case asp.ProjectAtom(atom):
            _require_settled(statement, "#project", bodies.dependencies)
            for clause in over(Kind.PROJECT, (atom,)):
                chosen = clause.args[0]
                assert isinstance(chosen, Compound)
                yield replace(clause, body=(*clause.body, asp.Literal(chosen)))
        case asp.External(atom):
            for choice in walk.choices(atom):
                if kind := _external(statement, walk.predicate(choice), bodies.dependencies):
                    yield from over(kind, choice.args, choice.name)
        case asp.Edge(source, target):
            yield from over(Kind.DERIVE, (source, target), _arcs(bodies.helpers))
        case _:
            note("dropped a heuristic, which Dusa cannot express", statement.span)


def _require_settled(statement: asp.Clause, what: str, dependencies: Dependencies) -> None:
    """A grounder applies these wherever the body might hold, whether it does or not."""
    if not dependencies.uncertain.isdisjoint(walk.predicates(statement.body)):
        raise Unliftable(f"the body of this {what} depends on a choice")


def _external(
    statement: asp.External, key: walk.Predicate, dependencies: Dependencies
) -> Kind | None:
    values = {external.value for external in dependencies.externals[key]}
    if values <= {Fn("false"), Fn("release")}:
        return None
    kinds: dict[Term, Kind] = {Fn("true"): Kind.DERIVE, Fn("free"): Kind.CHOOSE}
    kind = kinds.get(statement.value)
    if kind is None or len(values) > 1 or dependencies.definitions[key]:
        raise Unliftable("which atoms this #external sets is known only after grounding")
    _require_settled(statement, "#external", dependencies)
    return kind


def _arcs(helpers: Helpers) -> str:
    name, is_new = helpers.name("acyclic_edge", "#edge")
    if is_new:
        path, _ = helpers.name("acyclic_path", "#edge path")
        x, y, z = map(Var, "XYZ")
        helpers.explain(path, "a path along the edges of #edge, which must form no cycle.")
        helpers.add(holds(path, x, y), holds(name, x, y))
        helpers.add(holds(path, x, z), holds(path, x, y), holds(name, y, z))
        helpers.items.append(Clause(Kind.FORBID, "", (), (holds(path, x, x),), span=helpers.span))
    return name
