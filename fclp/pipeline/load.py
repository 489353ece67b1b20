"""From texts to one program, and from a program back to the files that it came from."""

import re
from collections.abc import Mapping, Sequence
from functools import partial

from fclp.errors import InputError, Source, Span
from fclp.formats import table
from fclp.formats.files import STANDARD
from fclp.program import Program


def read(
    sources: Sequence[Source], format: str | None, constants: Mapping[str, int | str] | None
) -> Program:
    """The arguments are those of `fclp.load`."""
    from fclp.formats import dialects

    if format in (None, "dusa"):
        for source in sources:
            _refuse_later_version(source)
    if format:
        return _read_as(sources, format, constants)
    plain = partial(_read_as, sources, constants=None) if constants else None
    return dialects.read(sources, partial(_read_as, sources, constants=constants), plain)


def _refuse_later_version(source: Source) -> None:
    """Before any reader, which would stumble over what is new, or take it for an old dialect."""
    if header := re.match(r"\s*(# @fclp [0-9].*)", source.text):
        from fclp.choice import annotations

        annotations.read(Span(source, *header.span(1)), after_header=False)


def _read_as(
    sources: Sequence[Source], format: str | None, constants: Mapping[str, int | str] | None
) -> Program:
    from fclp.formats.detect import aspif_among, detect, instance_among

    if not format and (instance := instance_among(sources)):
        return _with_instance(sources, instance, constants)
    ground = aspif_among(sources) if format in (None, "asp") else None
    row = table.named("asp" if ground else format or detect(sources))
    if constants and (row.holds != "rules" or row.datalog):
        raise InputError(f"constants can be set in ASP text only, and this program is {row.name}")
    for name in constants or ():
        if not re.fullmatch(r"_*[a-z][A-Za-z0-9_']*", name):
            raise InputError(
                f"'{name}' cannot name a constant", help="start with a lower-case letter"
            )
    definitions = tuple(f"{name}={value}" for name, value in (constants or {}).items())
    if ground:
        from fclp.pipeline import mixed

        sources = mixed.as_texts(sources, ground, definitions)
    tree = row.read(sources, definitions) if definitions else row.read(sources)
    return Program(tuple(sources), row.name, definitions, tree)


def _with_instance(
    sources: Sequence[Source], instance: Sequence[Source], constants: Mapping[str, int | str] | None
) -> Program:
    from fclp.choice import checks, lowering
    from fclp.pipeline import routes

    encoding = read([source for source in sources if source not in instance], None, None)
    facts = routes.for_encoding(read(instance, None, constants), encoding)
    joined = lowering.join([routes.to_choice(encoding), routes.to_choice(facts)])
    checks.check(joined)
    return Program(tuple(sources), encoding.format, (), joined, tuple(instance))


def input_paths(program: Program) -> list[str]:
    """Every file that the program is read from, the included ones too. `-` is standard input."""
    sources = program.sources
    if program.format == "gringo3":
        from fclp.formats.gringo3.files import in_order

        sources = tuple(source for source, _ in in_order(sources))
    texts = sources if program.format == "asp" else program.instance
    if any("#include" in source.text for source in texts):
        from fclp.clingo.blocks import expand

        sources += tuple(source for source, _ in expand(texts))
    return [source.path or STANDARD for source in sources]
