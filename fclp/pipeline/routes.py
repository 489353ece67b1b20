"""The way from any program to each representation.

Each translation is imported where it is used: most calls need one or none.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Literal, TypeAlias, cast

from fclp.choice import syntax as fc
from fclp.errors import InputError, Unliftable
from fclp.formats import table
from fclp.limits import NEVER, Deadline
from fclp.notes import note
from fclp.pipeline.clingo_input import clingo_rules as clingo_rules
from fclp.pipeline.clingo_input import clingo_text as clingo_text
from fclp.pipeline.clingo_input import diagnosis
from fclp.program import Program

if TYPE_CHECKING:
    from fclp.asp import syntax as asp
    from fclp.choice import core
    from fclp.ground import syntax as ground
    from fclp.pipeline.partial_grounding import Lift

Grounding: TypeAlias = Literal["never", "with an instance", "if need be"]
"""When rules that have no translation with variables may be grounded."""


def rules_of(program: Program) -> asp.Program | None:
    """The rules with variables, if that is what was read. The others need not import their tree."""
    if table.named(program.format).holds != "rules":
        return None
    from fclp.asp import syntax as asp

    return program.representation if isinstance(program.representation, asp.Program) else None


def ground_of(program: Program) -> ground.Program | None:
    """The ground program, if that is what it holds."""
    if isinstance(program.representation, fc.Program) or rules_of(program):
        return None
    return cast("ground.Program", program.representation)


def is_datalog(program: Program) -> bool:
    return table.named(program.format).datalog


def priorities(program: Program) -> list[int] | None:
    """The priorities that rules with costs spell out. None when no rule has a cost.

    The text decides, so that it does not matter which statements an engine's grounding keeps.
    """
    if not (rules := rules_of(program)):
        return None
    from fclp.asp import syntax as asp

    levels = {node.priority for node in rules.statements if isinstance(node, asp.Weak)}
    return [level for level in levels if isinstance(level, int)] if levels else None


def to_choice(
    program: Program,
    deadline: Deadline = NEVER,
    grounding: Grounding = "if need be",
    on_grounding: Callable[[], object] = lambda: None,
    closed: bool = False,
    to_print: bool = False,
) -> fc.Program:
    """`on_grounding` is called if rules with variables turn out to need clingo's grounder.

    When `closed`, the instance is complete, and the result may rest on it.
    A result that is only `to_print` may hold an `fc.Bulk`.
    """
    if isinstance(program.representation, fc.Program):
        return program.representation
    if rules := rules_of(program):
        from fclp.translate import asp_to_choice

        lift = partial(
            asp_to_choice.translate, ground=_native_grounder(deadline) if closed else None
        )
        try:
            return lift(rules)
        except Unliftable as obstacle:
            on_grounding()
            if grounding != "never" and (
                mixed := _ground_in_part(program, obstacle, lift, deadline, grounding)
            ):
                return mixed
            grounded = _ground_instead(program, rules, obstacle, deadline, grounding)
    else:
        grounded = to_ground(program, deadline)
    from fclp.translate.ground_to_choice import ground_to_choice

    return ground_to_choice(grounded, to_print)


def _native_grounder(deadline: Deadline) -> Callable[[core.Core], core.Grounding]:
    from fclp.solver.grounder import ground

    return lambda program: cast("core.Grounding", ground(program, deadline))


def _ground_in_part(
    program: Program,
    obstacle: Unliftable,
    lift: Lift,
    deadline: Deadline,
    grounding: Grounding,
) -> fc.Program | None:
    from fclp.clingo import client
    from fclp.clingo.printed import printed
    from fclp.pipeline import partial_grounding

    rules, restore = clingo_rules(program)
    if restore or program.format == "souffle":
        return None  # These are not the rules that would be translated.
    client.verify(*clingo_text(program, watched=False)[:2], deadline)

    def grounder(part: asp.Program) -> ground.Program | None:
        if grounding == "with an instance" and _lack(part):
            return None
        return to_ground(Program((printed(part.statements),), "asp", (), part), deadline)

    return partial_grounding.translate(rules, obstacle, lift, grounder)


def _ground_instead(
    program: Program,
    rules: asp.Program,
    obstacle: Unliftable,
    deadline: Deadline,
    grounding: Grounding,
) -> ground.Program:
    from fclp.clingo import client

    refusal: InputError | None = None
    if grounding == "never":
        hint = obstacle.help or "without --lifted, the program is grounded with its instance"
        refusal = Unliftable(obstacle.message, obstacle.span, hint)
    elif grounding == "with an instance" and (lack := _lack(rules)):
        message = f"{obstacle.message}\nso the program must be grounded, but {lack}"
        hint = "add the instance's files or constants, or ground it as it is with --ground"
        refusal = InputError(message, obstacle.span, hint)
    # What clingo refuses, such as an unsafe rule, is the deeper fault.
    if refusal:
        client.verify(*clingo_text(program, watched=False)[:2], deadline)
        raise refusal from None
    grounded = to_ground(program, deadline)
    note(f"the program was grounded because of this rule: {obstacle.message}", obstacle.span)
    return grounded


def _lack(rules: asp.Program) -> str | None:
    """What shows that the instance is missing."""
    from fclp.asp import mentions

    for (name, arity), node in mentions.undefined_predicates(rules).items():
        return f"nothing defines {name}/{arity} ({mentions.place(node, name)})"
    for name, node in mentions.undefined_constants(rules).items():
        return f"the constant {name} has no value ({mentions.place(node, name)})"
    return None


def remark(program: Program) -> None:
    """Note the predicates that nothing defines, in a program that is taken to be whole."""
    if tree := _souffle_tree(program):
        from fclp.formats.souffle import marks

        # A relation that is declared may well be empty, unless a file was to fill it.
        marks.note_unread(tree)
    elif rules := rules_of(program):
        from fclp.asp import remarks

        remarks.remark(rules)


def is_souffle(program: Program) -> bool:
    """Whether it is Soufflé text, or Dusa that was converted from it."""
    return _souffle_tree(program) is not None


def _souffle_tree(program: Program) -> asp.Program | fc.Program | None:
    """What holds the declarations of a Soufflé program, or of one converted from Soufflé."""
    if isinstance(tree := program.representation, fc.Program):
        marks = (node.role for node in tree.statements if isinstance(node, fc.Mark))
        return tree if "souffle" in marks else None
    return rules_of(program) if program.format == "souffle" else None


def to_ground(
    program: Program,
    deadline: Deadline = NEVER,
    restore_names: bool = True,
    as_written: bool = False,
) -> ground.Program:
    """Without `restore_names`, hidden atoms keep the spelling that they have in `clingo_rules`.

    With `as_written`, clingo 5 text is grounded as clingo alone would do it, faults included.
    """
    if isinstance(program.representation, fc.Program):
        from fclp.pipeline import from_choice

        return from_choice.to_ground(program.representation, deadline)
    if given := ground_of(program):
        return given
    from fclp.clingo import client
    from fclp.formats import aspif

    sources, constants, restore = clingo_text(program, as_written=as_written)
    grounded = client.ground(sources, constants, deadline, diagnosis(program))
    remark(program)
    result = replace(aspif.read(grounded.aspif), names=grounded.names)
    if not restore:
        return result
    outputs = [output._replace(term=restore(output.term)) for output in result.outputs]
    names = {a: restore(name) if restore_names else name for a, name in grounded.names.items()}
    return replace(result, outputs=outputs, names=names)


def to_asp(
    program: Program, deadline: Deadline = NEVER, grounding: Grounding = "if need be"
) -> asp.Program:
    if isinstance(program.representation, fc.Program):
        from fclp.pipeline import from_choice

        if grounding == "never":
            _refuse_grounding(program.representation, deadline)
        return from_choice.to_asp(program.representation, deadline)
    if rules_of(program):
        from fclp.clingo import client

        client.verify(*clingo_text(program, watched=False)[:2], deadline)
        from fclp.asp.grounder_faults import repaired
        from fclp.translate.datalog_to_asp import without_cat

        rules, restore = clingo_rules(program)
        if restore and program.format == "dlv":
            note("predicates that are quoted or start with a capital are renamed, as ASP has none")
        return repaired(without_cat(rules))
    from fclp.translate.ground_to_asp import ground_to_asp

    return ground_to_asp(to_ground(program, deadline))


def _refuse_grounding(choice: fc.Program, deadline: Deadline) -> None:
    from contextlib import suppress

    from fclp.pipeline import from_choice
    from fclp.translate.choice_to_asp.analysis import analyse

    with suppress(from_choice.Endless):
        if obstacle := from_choice.find_obstacle(choice, analyse(choice), deadline):
            raise Unliftable(obstacle.cause, obstacle.span, "without --lifted, it is grounded")


def to_datalog(program: Program, dialect: str, deadline: Deadline = NEVER) -> asp.Program:
    from fclp.pipeline import datalog

    if isinstance(program.representation, fc.Program):
        from fclp.pipeline import from_choice

        return from_choice.to_datalog(program.representation, dialect, deadline)
    if is_datalog(program) and (rules := rules_of(program)):
        return datalog.from_rules(rules, dialect, deadline)
    return datalog.from_rules(to_asp(program, deadline), dialect, deadline)


def for_encoding(instance: Program, encoding: Program) -> Program:
    """The instance as finite-choice facts that fit the encoding."""
    from fclp.pipeline import instance as instances

    if not (rules := rules_of(instance)):
        raise InputError(f"an instance must be ASP text, and this one is {instance.format}")
    if table.named(encoding.format).holds == "ground":
        raise InputError(f"no instance can be added to {encoding.format}, which is already ground")
    for name, _, value in (constant.partition("=") for constant in instance.constants):
        if name == value:
            raise InputError(f"-c {name}={name} belongs to the conversion of the encoding")
    facts = instances.fit(rules, to_choice(encoding, grounding="never"))
    return replace(instance, representation=facts)


def grounded(program: Program, deadline: Deadline = NEVER) -> Program:
    return replace(program, representation=to_ground(program, deadline))
