"""An instance for an encoding: `translate.instance`, with the engines that evaluate for it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from fclp.asp import syntax as asp
from fclp.choice import syntax as fc
from fclp.errors import Source, Span
from fclp.terms import Term
from fclp.translate import instance


def fit(facts: asp.Program, encoding: fc.Program) -> fc.Program:
    return instance.fit(facts, encoding, _evaluate, partial(_values, encoding))


def _evaluate(
    statements: Sequence[asp.Statement], constants: Mapping[str, Term]
) -> list[asp.Program]:
    """clingo gets the user's own text with the rest blanked, so its errors keep their place."""
    from fclp.asp.symbols import show_term
    from fclp.clingo import client
    from fclp.clingo.screening import blanked
    from fclp.formats import clingo5

    kept: dict[Source, set[tuple[int, int]]] = {}
    for node in statements:
        assert node.span
        kept.setdefault(node.span.source, set()).add((node.span.start, node.span.end))
    sources = []
    for source, spans in kept.items():
        bounds = [0, *(bound for span in sorted(spans) for bound in span), len(source.text)]
        gaps = [Span(source, *gap) for gap in zip(bounds[::2], bounds[1::2], strict=True)]
        sources.append(Source(source.name, blanked(source.text, gaps)))
    definitions = [f"{name}={show_term(term)}" for name, term in constants.items()]
    with client.solve_text(sources, definitions) as job:
        texts = ["".join(f"{atom}.\n" for atom in model.atoms) for model in islice(job, 2)]
    return [clingo5.read([Source("<instance>", text)]) for text in texts]


def _values(encoding: fc.Program, names: Collection[str]) -> dict[str, Term]:
    """Solve the rules of the constants alone."""
    from fclp.choice.lowering import lower
    from fclp.solver.search import solve

    core = lower(encoding)
    facts = {name: rows for name, rows in core.facts.items() if name in names}
    rules = [rule for rule in core.rules if rule.conclusion.name in names]
    found = list(islice(solve(replace(core, facts=facts, rules=rules, demands=())), 2))
    if len(found) != 1:
        return {}
    return {name: row[-1] for name in names for row in found[0].get(name, ())}
