"""Ground programs as finite-choice programs: one solution for each stable model."""

from collections.abc import Sequence

from fclp.choice import annotations, bulk
from fclp.choice import syntax as fc
from fclp.errors import plural
from fclp.ground import flat, rewrite
from fclp.ground import syntax as ground
from fclp.ground.labels import label
from fclp.notes import note
from fclp.translate.ground_to_choice import directives
from fclp.translate.ground_to_choice.atoms import Atoms, negated_or_chosen
from fclp.translate.ground_to_choice.rules import Rules


def ground_to_choice(program: ground.Program, to_print: bool = False) -> fc.Program:
    """Negation becomes a default that a derivation overrides. For `1 :- not 2.`:

    >>> show(ground_to_choice(ground.Program([ground.Rule((1,), (-2,))])))
    # @fclp 1 asp
    aux 1 :- atom 2 is ff.
    # An atom is false unless a rule makes it true.
    atom 2 is? ff.

    A result that is only `to_print` keeps its rules in bulk.
    """
    if program.heuristics:
        note(f"dropped {plural(len(program.heuristics), 'heuristic')}, which Dusa cannot express")
    # First the ground program is rewritten, so that rules say what externals and edges did.
    fresh = rewrite.fresh_atoms(program)
    labelled = label(rewrite.settle_externals(program, keep=False), fresh)
    program = labelled.program
    order, safe = rewrite.acyclicity(program.edges, fresh)
    rules = flat.columns(program.rules) + flat.columns(order)

    # Then each atom gets an attribute, whose form depends on how the atom is used.
    used = rules.body_literals()
    atoms = Atoms(labelled.names, negated_or_chosen(program, used))
    atoms.name_acyclicity(order, safe)

    # These passes make the premises, and so they all run before the defaults are listed.
    writer = Rules(atoms, rewrite.head_cycles(rules, used))
    writer.add(rules)
    demands = list(directives.demands((*program.assumptions, *safe.values()), atoms))
    selections = [*directives.shown(labelled, atoms), *directives.projected(labelled, atoms)]
    costs = list(directives.costs(program.minimize, atoms))
    marks, builtins, library = writer.sums.library()
    sections: list[Sequence[fc.Statement]] = [
        builtins,
        writer.facts(),
        [*writer.rules, *demands],
        costs,
        writer.defaults(),
        [writer.sums.rules],
        library,
    ]
    if writer.cases.names or not to_print:
        sections = [list(bulk.expanded(section)) for section in sections]
    if writer.cases.names:
        from fclp.choice.library.disjunctions import expansion

        sections.append(expansion(_join([*marks, *selections], *sections), writer.cases).statements)
    marks += annotations.marks("disjunction", writer.cases.names.values())
    marks += annotations.marks("shifted", writer.shifted)
    header = fc.Header(asp=True, version=2 if marks else 1)
    return _join(
        [header, *marks, *atoms.naming.annotations(), *selections],
        [fc.Comment(line) for text in program.comments for line in text.splitlines()],
        *sections,
    )


def _join(*sections: Sequence[fc.Statement]) -> fc.Program:
    statements: list[fc.Statement] = []
    for section in sections:
        if kept := [s for s in section if type(s) is not fc.Bulk or s.heads]:
            statements += *kept, fc.Blank()
    return fc.Program(tuple(statements[:-1]))
