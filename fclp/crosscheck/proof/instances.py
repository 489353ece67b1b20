"""Compare two encodings on every instance over a small domain, in one proof."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product

from fclp.asp.symbols import show_term
from fclp.crosscheck import difference
from fclp.crosscheck.against import labels_of, sides_of
from fclp.crosscheck.conversion import reread
from fclp.crosscheck.methods import unlisted
from fclp.crosscheck.models import Predicate, Scope, Side
from fclp.crosscheck.predicates import advise, shown_predicates
from fclp.crosscheck.proof import inputs
from fclp.crosscheck.proof.equivalence import Difference, Result, prove
from fclp.crosscheck.proof.simplification import Simplified
from fclp.crosscheck.proof.verdict import Outcome, judged
from fclp.crosscheck.report import Instances, Report
from fclp.errors import InputError, LimitError
from fclp.ground import syntax as ground
from fclp.limits import Deadline
from fclp.notes import collected
from fclp.pipeline import from_choice, routes
from fclp.program import Program
from fclp.terms import Fn

MOST_FACTS = 10_000


def compare_encodings(
    first: Program,
    second: Program | None,
    queries: Sequence[str],
    predicates: Sequence[Predicate],
    domain: int,
    deadline: Deadline,
) -> Report:
    """Without `second`, the first is compared with its conversion, and models are counted."""
    if sum(domain**arity for _, arity in predicates) > MOST_FACTS:
        raise InputError(f"the inputs allow more than {MOST_FACTS:,} facts", help="lower --domain")
    facts = [
        show_term(Fn(name, row))
        for name, arity in predicates
        for row in product(range(1, domain + 1), repeat=arity)
    ]
    for encoding in filter(None, (first, second)):
        inputs.refuse_unfit(encoding)
    encodings = first, second or _converted(first, deadline)
    _refuse_unused(predicates, encodings)

    def sides_with(some: Sequence[str]) -> tuple[list[Side], Scope]:
        found, scope = sides_of(
            [inputs.with_facts(e, some) for e in encodings], queries, None, known
        )
        labels = labels_of(encodings)
        return [replace(s, description=x) for s, x in zip(found, labels, strict=True)], scope

    whole = [inputs.with_facts(encoding, facts) for encoding in encodings]
    known = [shown_predicates(program) for program in whole]
    for program in whole:
        routes.remark(program)
    sides, scope = sides_with(facts)
    instances = Instances(tuple(f"{name}/{arity}" for name, arity in predicates), domain)
    result, smallest = _search(encodings, facts, scope, second is None, deadline.share(0.9))
    if result.difference:
        (atoms, costs), copies = result.difference
        given = {f"{inputs.GIVEN}({number})": fact for number, fact in enumerate(facts)}
        chosen = tuple(fact for mark, fact in given.items() if mark in atoms)
        model = result.difference.model._replace(atoms=atoms.difference(given), costs=costs)
        result, sides = Result(Difference(model, copies)), sides_with(chosen)[0]
    # A small instance leaves predicates undefined, which is not worth a note.
    with collected():
        proof, witness = judged(sides, result, deadline)
    if witness:
        witness = difference.explained(witness, sides, scope, deadline)
        instances = replace(instances, facts=chosen, smallest=smallest)
        if second and not queries:
            advise(labels_of(encodings), known)
    report = Outcome((proof,), witness, second is None).added_to(unlisted(sides))
    return replace(report, instances=instances)


def _converted(encoding: Program, deadline: Deadline) -> Program:
    """The conversion must keep its variables, or no instance could be added to it."""
    if encoding.format == "dusa":
        return reread(routes.to_asp(encoding, deadline, "never"), "asp")
    return reread(routes.to_choice(encoding, deadline, "never"), "dusa")


def _refuse_unused(predicates: Sequence[Predicate], encodings: Sequence[Program]) -> None:
    """A misspelled input would leave the real one empty, and prove next to nothing."""
    used = set().union(*map(inputs.mentioned, encodings))
    for name, arity in predicates:
        if (name, arity) not in used:
            raise InputError(f"--inputs names {name}/{arity}, which no program mentions")


def _search(
    encodings: Sequence[Program],
    facts: Sequence[str],
    scope: Scope,
    counting: bool,
    deadline: Deadline,
) -> tuple[Result, bool]:
    """The result on all instances, and whether a difference is on a smallest one."""
    if scope.predicates is not None:
        scope = Scope(scope.predicates | {(inputs.GIVEN, 1)})
    found = Result()
    try:
        programs = [
            deadline.enforce("grounding", partial(_grounded, encoding, facts, deadline))
            for encoding in encodings
        ]
        size = len(facts) + 1
        while size:
            first, second = (Simplified(_fewer(size, program), scope) for program in programs)
            result = prove(first, second, counting, deadline)
            if not result.difference:
                return found if found.difference else result, not result.obstacle
            found = result
            size = sum(
                atom.startswith(f"{inputs.GIVEN}(") for atom in result.difference.model.atoms
            )
    except LimitError as error:
        return Result(obstacle=error.message), False
    return found, True


def _grounded(encoding: Program, facts: Sequence[str], deadline: Deadline) -> ground.Program:
    program = inputs.with_any_of(encoding, facts)
    if program.format == "dusa":
        return inputs.cleaned(from_choice.native_grounding(routes.to_choice(program), deadline))
    return inputs.cleaned(routes.to_ground(program, deadline))


def _fewer(size: int, program: ground.Program) -> ground.Program:
    """The program on the instances that have fewer facts than this."""
    marks = {
        term: condition[0]
        for term, condition in program.outputs
        if isinstance(term, Fn) and term.name == inputs.GIVEN
    }
    limit = ground.Rule((), tuple(marks.values()), False, (1,) * len(marks), size)
    return replace(program, rules=[*program.rules, limit])
