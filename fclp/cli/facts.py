"""Add the JSON facts of `-f` and `-a` to a program."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fclp.choice import checks, lowering, symbols
from fclp.choice import syntax as fc
from fclp.disk.decoding import argument
from fclp.errors import InputError, Source
from fclp.formats import files, json_facts, table
from fclp.program import Program
from fclp.terms import FALSE, TRUE, Fn, subterms


def with_facts(program: Program, paths: Sequence[str], assertions: Sequence[str]) -> Program:
    parts = [json_facts.read_one(files.source(argument(text), "<-a>")) for text in assertions]
    lists = [files.read(path, program.charset) for path in paths]
    parts += map(json_facts.read_list, lists)
    if isinstance(program.representation, fc.Program):
        _refuse_capture(program.representation, parts)
        joined = lowering.join([program.representation, *parts])
        checks.check(joined)
        # As sources, they are safe from `-D`.
        return replace(program, sources=(*program.sources, *lists), representation=joined)
    if table.named(program.format).holds == "ground":
        raise InputError(f"facts cannot be added to {program.format}, which is already ground")
    if program.format != "asp":
        raise InputError(
            f"JSON facts cannot be added to {program.format}",
            help="add a file of facts, or convert the program with --to asp first",
        )
    from fclp.pipeline.mixed import FromAspif

    if any(isinstance(source, FromAspif) for source in program.sources):
        raise InputError("JSON facts cannot be added to aspif", help="add a file of facts")
    # As text, since clingo reads the sources.
    instance = Source("<facts>", "".join(_as_asp(lowering.join(parts))))
    sources = (*program.sources, instance)
    tree = table.named("asp").read(sources, program.constants)
    return replace(program, sources=sources, representation=tree)


def _refuse_capture(program: fc.Program, parts: Sequence[fc.Program]) -> None:
    """Dusa compiles a program before it sees its JSON facts, so they make no name a call."""
    added = {name: span for part in parts for name, _, _, span in symbols.uses(part.statements)}
    new = added.keys() - symbols.signatures(program).keys()
    for name in sorted(new and new & symbols.all_functions(program.statements)):
        raise InputError(
            f"these facts make {name} a predicate, and the program has it only in terms",
            added[name],
            f"Dusa reads those as plain terms; for the value, use a premise '{name} is ...'",
        )


def _as_asp(program: fc.Program) -> Iterator[str]:
    from fclp.asp.symbols import show_term

    for facts in program.statements:
        assert isinstance(facts, fc.Facts)
        for row in facts.rows:
            if any(term is TRUE or term is FALSE for term in subterms(*row)):
                raise InputError("ASP has no booleans", facts.span, 'write {"name": "true"}')
            yield f"{show_term(Fn(facts.name, row))}.\n"
