"""Compare two programs on the sets of their shown models and costs."""

from collections.abc import Hashable, Sequence, Set
from dataclasses import replace
from functools import partial

from fclp.choice import syntax as fc
from fclp.crosscheck import sides
from fclp.crosscheck.compare import compare
from fclp.crosscheck.methods import decide
from fclp.crosscheck.models import Model, Predicate, Scope, Side
from fclp.crosscheck.predicates import advise, scope_of, shown_predicates
from fclp.crosscheck.report import Explanation, Method, Report, Witness
from fclp.limits import Deadline
from fclp.pipeline import routes
from fclp.program import Program

_NAMES = ("first", "second")
_SHRINKING_MODELS = 1000


def compare_programs(
    first: Program,
    second: Program,
    queries: Sequence[str],
    limit: int,
    deadline: Deadline,
    dusa: str | None = None,
    shrink: bool = False,
    method: Method = "models",
) -> Report:
    """The arguments are those of `fclp.check`."""
    programs = first, second
    for program in programs:
        routes.remark(program)
    compared, scope = sides_of(programs, queries, dusa)
    report = decide(compared, method, limit, deadline, scope)
    if (witness := report.witness) is None:
        return report
    from fclp.crosscheck import difference

    if not queries:
        advise(labels_of(programs), [shown_predicates(program) for program in programs])
    report = replace(report, witness=difference.explained(witness, compared, scope, deadline))
    if not shrink:
        return report
    kind = _Kind(queries, dusa if difference.needs_dusa(witness) else None, witness)
    return replace(report, shrunk=difference.shrunk(programs, kind, deadline))


class _Kind:
    """Says why two programs differ. Shrinking must keep this, since most cuts make them differ."""

    def __init__(self, queries: Sequence[str], dusa: str | None, witness: Witness) -> None:
        self._queries, self._dusa, self._witness = queries, dusa, witness
        self._first: Hashable = None

    def __call__(self, programs: Sequence[Program], deadline: Deadline) -> Hashable:
        compared, scope = sides_of(programs, self._queries, self._dusa)
        # Try the last witness first: without a constraint there may be too many models to list.
        witness: Witness | None = self._witness
        if self._dusa or not self._stands(compared, deadline):
            witness = compare(compared, _SHRINKING_MODELS, deadline, True, samples=0).witness
        if witness is None:
            return None
        from fclp.crosscheck.difference import explained

        breach = explained(witness, compared, scope, deadline).breach or Explanation("")
        unshown = frozenset(atom.partition("(")[0] for atom in breach.unfounded + breach.hidden)
        kind = witness.side, tuple(each.rule for each in breach.violated[:1]), unshown
        self._first = self._first or kind
        if kind == self._first:
            self._witness = witness
        return kind

    def _stands(self, compared: Sequence[Side], deadline: Deadline) -> bool:
        model = Model(frozenset(self._witness.atoms), self._witness.costs)
        return all(
            list(side.verify([model], deadline)) == [side.name == self._witness.side]
            for side in compared
            if side.verify
        )


def labels_of(programs: Sequence[Program]) -> list[str]:
    labels = [" ".join(source.name for source in program.sources) for program in programs]
    return labels if labels[0] != labels[1] else [f"the {name} program" for name in _NAMES]


def _given(program: Program, _: Deadline) -> Program:
    return program


def sides_of(
    programs: Sequence[Program],
    queries: Sequence[str],
    dusa: str | None,
    shown: Sequence[Set[Predicate]] = (),
) -> tuple[list[Side], Scope]:
    """Each program is solved in its own language, so no translation stands between the two."""
    labels = labels_of(programs)
    scope = scope_of(labels, shown or [shown_predicates(program) for program in programs], queries)
    choice = [isinstance(program.representation, fc.Program) for program in programs]
    found, judges = [], []
    for name, label, program, own in zip(_NAMES, labels, programs, choice, strict=True):
        side = sides.native if own else sides.clingo_on_sets
        maker = partial(_given, program)
        grounder = partial(sides.own_grounder, program)
        found.append(replace(side(name, label, maker, scope), grounder=grounder))
        if dusa is not None and (own or not any(choice)):
            from fclp.crosscheck.dusa import judge

            judges.append(judge(f"dusa-{name}", f"Dusa on {label}", dusa, maker, scope))
    return found + judges, scope
