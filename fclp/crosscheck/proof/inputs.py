"""An encoding with an instance, or with a free choice of any instance."""

from collections.abc import Sequence
from dataclasses import replace

from fclp.asp.mentions import defines, reads
from fclp.choice import checks, lowering
from fclp.choice import syntax as fc
from fclp.choice.view import View
from fclp.crosscheck.models import Predicate
from fclp.errors import InputError, Source
from fclp.formats import table
from fclp.ground import syntax as ground
from fclp.pipeline import load, routes
from fclp.program import Program
from fclp.terms import Fn

GIVEN = "fclp_given"
"""`fclp_given(N)` is shown when the instance has the fact at position N."""
_CHOSEN = "fclp_chosen"


def refuse_unfit(encoding: Program) -> None:
    if encoding.format not in ("asp", "dusa"):
        ground_already = table.named(encoding.format).holds == "ground"
        raise InputError(
            f"--inputs takes encodings in asp or dusa, and this one is {encoding.format}",
            help=None if ground_already else "convert it first, with --to asp",
        )
    if any(name in source.text for source in encoding.sources for name in (GIVEN, _CHOSEN)):
        raise InputError(f"--inputs needs the names {GIVEN} and {_CHOSEN} for itself")


def mentioned(encoding: Program) -> set[Predicate]:
    """The predicates of its rules. An attribute may stand for an atom with its value or without."""
    if rules := routes.rules_of(encoding):
        return {p for node in rules.statements for p in (*reads(node), *defines(node))}
    view = View(routes.to_choice(encoding))
    return {
        (view.originals.get(name, name), arity + more)
        for name, (arity, valued) in view.signatures.items()
        for more in (0, valued)
    }


def with_facts(encoding: Program, facts: Sequence[str]) -> Program:
    if isinstance(encoding.representation, fc.Program):
        return _joined(encoding, _fitted(encoding, facts))
    return _extended(encoding, "".join(f"{fact}.\n" for fact in facts))


def with_any_of(encoding: Program, facts: Sequence[str]) -> Program:
    """Its models are those of the encoding with each subset of the facts, which they show.

    The choice is of new atoms, since the encoding may have rules for an input predicate too.
    """
    if not isinstance(tree := encoding.representation, fc.Program):
        text = f"{{ {GIVEN}(0..{len(facts) - 1}) }}. #show {GIVEN}(N) : {GIVEN}(N).\n"
        rules = (f"{fact} :- {GIVEN}({number}).\n" for number, fact in enumerate(facts))
        return _extended(encoding, text + "".join(rules))
    added = [node for node in _fitted(encoding, facts) if not isinstance(node, fc.Facts)]
    for number, fact in enumerate(facts):
        given = fc.Atom(GIVEN, (number,))
        added.append(fc.Rule(fc.Conclusion(_CHOSEN, given.args, (fc.TT, fc.FF)), ()))
        added.append(
            fc.Rule(fc.Conclusion(GIVEN, given.args), (fc.Atom(_CHOSEN, given.args, fc.TT),))
        )
        for node in _fitted(encoding, [fact]):
            if isinstance(node, fc.Facts):
                added += (replace(node.rule(row), premises=(given,)) for row in node.rows)
    if View(tree).selects:
        added.append(fc.Select("show", GIVEN, 1))
    return _joined(encoding, added)


def cleaned(grounded: ground.Program) -> ground.Program:
    """The grounding of `with_any_of`, without the names that only its choice needed."""
    if {ground.Truth.TRUE, ground.Truth.FREE} & set(grounded.externals.values()):
        # Its condition is settled while grounding, and so would hold for every instance.
        raise InputError("--inputs takes no #external that is true or free", help="use a choice")
    outputs = [
        o for o in grounded.outputs if not (isinstance(o.term, Fn) and o.term.name == _CHOSEN)
    ]
    return replace(grounded, outputs=outputs)


def _extended(encoding: Program, text: str) -> Program:
    constants = dict(constant.split("=", 1) for constant in encoding.constants)
    return load.read([*encoding.sources, Source("<instance>", text)], "asp", constants)


def _fitted(encoding: Program, facts: Sequence[str]) -> Sequence[fc.Statement]:
    instance = load.read([Source("<instance>", "".join(f"{x}.\n" for x in facts))], "asp", None)
    return routes.to_choice(routes.for_encoding(instance, encoding)).statements


def _joined(encoding: Program, more: Sequence[fc.Statement]) -> Program:
    joined = lowering.join([routes.to_choice(encoding), fc.Program(tuple(more))])
    checks.check(joined)
    return replace(encoding, representation=joined)
