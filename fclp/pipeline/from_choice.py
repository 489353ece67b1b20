"""The way from a finite-choice program to ASP: with variables where that is exact, else ground."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from fclp.asp import syntax as asp
from fclp.asp.grounder_faults import repaired
from fclp.asp.symbols import parse_value, unspellable
from fclp.choice import symbols
from fclp.choice import syntax as fc
from fclp.choice.core import Core, Database, Grounding, Instance
from fclp.choice.lowering import lower
from fclp.choice.names import Names
from fclp.errors import InputError, LimitError, Source, Span, Unliftable
from fclp.ground import syntax as ground
from fclp.limits import NEVER, Deadline
from fclp.notes import collected, note
from fclp.terms import Fn, Renamer, Row, Term
from fclp.translate.choice_to_asp import arithmetic, translate, trial_grounding
from fclp.translate.choice_to_asp.analysis import Analysis, analyse
from fclp.translate.choice_to_asp.arithmetic import Doubts, Obstacle

BUDGET = 1_000_000
"""How many facts and rule instances a grounding may reach when it is not known to be finite."""
_BUDGET_PER_FACT = 10


class Endless(LimitError):
    """The budget ran out, which is not the same as the time."""


def to_asp(program: fc.Program, deadline: Deadline = NEVER) -> asp.Program:
    """ASP for people to read. Notes say what had to be grounded, renamed or left unproved."""
    analysis = analyse(program)
    try:
        obstacle = find_obstacle(program, analysis, deadline)
    except Endless as endless:
        obstacle = None
        note(_unproved(analysis), endless.span)
    result = (
        _written_ground(program, analysis, obstacle, deadline) if obstacle else _rules(analysis)
    )
    _note_stand_ins(analysis)
    is_open = "shown" in analysis.instance and not symbols.marked(program, "digest")
    if is_open and any(map(_hides, result.statements)):
        note("the #show list hides helpers, and with them any new predicate of a later instance")
    return result


def _rules(analysis: Analysis) -> asp.Program:
    """A head that has come back may be one that clingo's grounder gets wrong."""
    return repaired(translate(analysis))


def _hides(statement: asp.Statement) -> bool:
    listed = isinstance(statement, asp.Declaration) and statement.directive == "show"
    return listed or isinstance(statement, asp.ShowNothing)


def to_datalog(program: fc.Program, dialect: str, deadline: Deadline = NEVER) -> asp.Program:
    """Datalog in a dialect, once it is known that the program's values fit."""
    from fclp.pipeline import datalog
    from fclp.translate.to_datalog.attributes import relations, restored

    analysis = analyse(program, any_name=True)
    if analysis.view.souffle and (rules := _from_souffle(program, dialect)):
        return datalog.from_rules(rules, dialect, deadline)
    try:
        obstacle = find_obstacle(program, analysis, deadline)
    except Endless as endless:
        if (doubts := arithmetic.doubts(analysis)) and doubts.calls:
            message = "this arithmetic may leave Datalog's 32 bits"
            raise InputError(message, endless.span, "bound it with a comparison") from None
        obstacle = None
    if not obstacle:
        return datalog.from_rules(relations(analysis, dialect), dialect, deadline)
    # Grounding does the work that the rules of Datalog cannot.
    grounded = _written_ground(program, analysis, obstacle, deadline)
    _note_stand_ins(analysis)
    try:
        return datalog.from_rules(restored(grounded, analysis), dialect, deadline)
    except InputError as error:
        message = f"{obstacle.cause}, and the ground program is no Datalog: {error.message}"
        raise InputError(message, obstacle.span) from None


def _from_souffle(program: fc.Program, dialect: str) -> asp.Program | None:
    """The rules of a converted Soufflé program. Its numbers had 32 bits, so that needs no proof."""
    from fclp.translate.to_datalog import attributes, concatenation, keys

    keyed: set[str] = set()
    if dialect == "souffle":
        program, keyed = keys.without_choosers(program)
        program = concatenation.as_attribute(program)
    analysis = analyse(program, any_name=True)
    return None if arithmetic.obstacle(analysis) else attributes.relations(analysis, dialect, keyed)


def _note_stand_ins(analysis: Analysis) -> None:
    for name, stand_in in analysis.spelling.stand_ins.items():
        note(f"ASP cannot spell {name}, so it is written {stand_in}")


def for_clingo(
    program: fc.Program, deadline: Deadline = NEVER, raw: bool = False
) -> asp.Program | ground.Program:
    """A program whose models, as clingo prints them, are exactly the solutions' shown atoms.

    With `raw`, the models show every fact under its finite-choice name, for `database` to read.
    """
    program = _showing_all(program) if raw else program
    analysis = analyse(program)
    if analysis.spelling.stand_ins or find_obstacle(program, analysis, deadline):
        return _ground_natively(program, analysis, deadline)
    return _rules(analysis)


def with_variables(program: fc.Program) -> asp.Program:
    """The rules with variables, to look at: nothing proves that their integers fit."""
    analysis = analyse(program)
    if obstacle := arithmetic.obstacle(analysis):
        raise Unliftable(obstacle.cause, obstacle.span)
    return _rules(analysis)


def to_ground(program: fc.Program, deadline: Deadline = NEVER) -> ground.Program:
    """A ground program with the same shown atoms and costs, however they are spelled."""
    result = for_clingo(program, deadline)
    if isinstance(result, ground.Program):
        return result

    from fclp.asp.printer import show
    from fclp.clingo import client
    from fclp.formats import aspif
    from fclp.overflow.diagnostics import Diagnosis

    # clingo's remarks would point into a text that the user has never seen.
    with collected():
        text = Source("<translation to ASP>", show(result))
        grounded = client.ground([text], (), deadline, Diagnosis(lambda: result))
    return replace(aspif.read(grounded.aspif), names=grounded.names)


def database(program: fc.Program, atoms: Iterable[str]) -> Database:
    """The facts that a model of `for_clingo(program, raw=True)` stands for."""
    facts: dict[str, list[Row]] = {name: [] for name in symbols.signatures(program)}
    as_fact = fact_reader(program)
    for text in sorted(atoms):
        atom = parse_value(text, wide=True)
        assert isinstance(atom, Fn), text
        facts[atom.name].append(as_fact(atom).args)
    return facts


def fact_reader(program: fc.Program) -> Callable[[Term], Fn]:
    """Gives the terms in an atom of `for_clingo(program, raw=True)` their finite-choice names."""
    names = {original: name for name, original in _names_of_terms(program).items()}
    rename = Renamer(lambda term: names.get(term.name, term.name))

    def as_fact(atom: Term) -> Fn:
        assert isinstance(atom, Fn), atom
        return Fn(atom.name, tuple(map(rename, atom.args))) if names else atom

    return as_fact


def _names_of_terms(program: fc.Program) -> dict[str, str]:
    """The ASP names of terms, which aggregates need for their order, unless two would be equal."""
    if not symbols.marked(program, "aggregate"):
        return {}
    originals, predicates = symbols.originals(program), symbols.signatures(program)
    functions = symbols.all_functions(program.statements) - predicates.keys()
    found = {name: original for name, original in originals.items() if name not in predicates}
    spelled = [found.get(name, name) for name in {*functions, *found}]
    return found if len(set(spelled)) == len(spelled) else {}


def _showing_all(program: fc.Program) -> fc.Program:
    signatures = symbols.signatures(program)
    names = Names([*signatures, *symbols.all_functions(program.statements)])
    if symbols.marked(program, "aggregate") or symbols.marked(program, "disjunction"):
        # As in the native solver, the library's predicates have no facts once nodes replace them.
        kept = lower(program).signatures
        signatures = {name: found for name, found in signatures.items() if name in kept}
    hidden = fc.Conclusion(names.fresh("shown"))
    statements: list[fc.Statement] = [fc.Header(asp=True)]
    statements += (fc.Name(*pair) for pair in _names_of_terms(program).items())
    for statement in program.statements:
        match statement:
            case fc.SelectTerm("show", term, premises):
                # Its premises may still ask for lazy facts.
                statements.append(fc.Rule(replace(hidden, args=(term,)), premises))
            case fc.Header() | fc.Name() | fc.Mark("value") | fc.Select("show"):
                pass
            case _:
                statements.append(statement)
    statements += (fc.Select("show", name, n + valued) for name, (n, valued) in signatures.items())
    return fc.Program(tuple(statements))


def find_obstacle(program: fc.Program, analysis: Analysis, deadline: Deadline) -> Obstacle | None:
    """Why variables cannot be kept. Grounds only what the static analysis leaves in doubt."""
    if found := arithmetic.obstacle(analysis):
        return found
    doubts = arithmetic.doubts(analysis)
    if doubts is None:
        return None
    try:
        probed = _ground(trial_grounding.trial_program(analysis, doubts), doubts, deadline)
    except Endless:
        # The native grounder knows that an attribute has one value, so it may still end.
        _ground(lower(program), doubts, deadline)
        return Obstacle("clingo might ground this rule for ever", doubts.span)
    if Instance((), (), False) in probed.instances[:1] and not probed.atoms:
        return Obstacle("the members of an aggregate contradict each other", doubts.span)
    rows = [row for name, row in probed.atoms if name == trial_grounding.OVERFLOW]
    rows += probed.certain.get(trial_grounding.OVERFLOW, ())
    for number, (clause, position) in enumerate(doubts.calls):
        if (number,) in rows:
            span = clause.premises[position].span or clause.span
            return Obstacle("this arithmetic can leave ASP's 32 bits", span)
    return None


def _ground(core: Core, doubts: Doubts | None, deadline: Deadline) -> Grounding:
    from fclp.solver import grounder

    size = len(core.rules) + sum(map(len, core.facts.values()))
    budget = BUDGET + _BUDGET_PER_FACT * size
    grounding = grounder.ground(core, deadline, budget if doubts else None)
    if grounding is None:
        rules = (rule for rule in core.rules if doubts and doubts.span and rule.span == doubts.span)
        name = next((rule.conclusion.name for rule in rules), "$")
        raise Endless(
            f"the grounding{'' if name[0] == '$' else f' of {name}'} may be infinite: "
            f"it was stopped at {budget:,} facts and rules",
            doubts.span if doubts else None,
            "bound the rule with a comparison, or solve with the native engine",
        )
    return grounding


def _unproved(analysis: Analysis) -> str:
    doubts = arithmetic.doubts(analysis)
    message = "the grounding may be infinite, in which case clingo will not finish"
    if doubts and doubts.calls:
        message += ", and it is not proved that the integers stay in 32 bits, past which it wraps"
    return message


def native_grounding(program: fc.Program, deadline: Deadline = NEVER) -> ground.Program:
    """What the native grounder makes of the program, for comparison with clingo's groundings."""
    return _ground_natively(program, analyse(program), deadline, as_source=True)


def _ground_natively(
    program: fc.Program, analysis: Analysis, deadline: Deadline, as_source: bool = False
) -> ground.Program:
    from fclp.translate.choice_to_asp.grounding_to_ground import grounding_to_ground

    grounding = _ground(lower(program), arithmetic.doubts(analysis), deadline)
    costs_at = next((s.span for s in program.statements if isinstance(s, fc.Cost)), None)
    return grounding_to_ground(grounding, analysis.view, costs_at, as_source)


def _written_ground(
    program: fc.Program, analysis: Analysis, obstacle: Obstacle, deadline: Deadline
) -> asp.Program:
    from fclp.translate.ground_to_asp import ground_to_asp

    if missing := analysis.missing:
        raise InputError(
            f"{obstacle.cause}, and grounding needs the facts of {', '.join(missing)}",
            obstacle.span,
            "convert the encoding together with its instance",
        )
    result = _ground_natively(program, analysis, deadline)
    foreign = {original: name for name, original in analysis.spelling.foreign.items()}
    stand_ins = analysis.spelling.stand_ins | foreign
    rename = Renamer(lambda term: stand_ins.get(term.name, term.name))
    outputs = [output._replace(term=rename(output.term)) for output in result.outputs]
    for output in outputs:
        if (part := unspellable(output.term)) is not None:
            raise InputError(
                f"{arithmetic.cannot_spell(part)}, and the program shows it",
                _place(analysis, part) or obstacle.span,
                "convert to aspif, which can show anything, or hide it with `# @show` annotations",
            )
    renamed = ((atom, rename(name)) for atom, name in result.names.items())
    names = {atom: name for atom, name in renamed if unspellable(name) is None}
    note(f"{obstacle.cause}, so the program was grounded", obstacle.span)
    return ground_to_asp(replace(result, outputs=outputs, names=names))


def _place(analysis: Analysis, term: Term) -> Span | None:
    """Where a restored term comes from, unless it was computed."""
    if isinstance(term, Fn):
        names = (s for s in analysis.program.statements if isinstance(s, fc.Name))
        return next((name.span for name in names if name.original == term.name), None)
    return analysis.spelling.places.get(term)
