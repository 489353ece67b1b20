"""An aspif file beside ASP text, which clingo takes as one program."""

from collections.abc import Iterator, Sequence

from fclp.asp import mentions, printer, walk
from fclp.asp import syntax as asp
from fclp.asp.constants import definitions, mentioned
from fclp.errors import InputError, Source
from fclp.formats import aspif, clingo5
from fclp.notes import collected
from fclp.terms import Fn, subterms
from fclp.translate.ground_to_asp import beside_text


class FromAspif(Source):
    """The text that stands for an aspif file. It may list what the whole program shows."""

    __slots__ = ()


def as_texts(sources: Sequence[Source], ground: Source, constants: Sequence[str]) -> list[Source]:
    """The sources, with ASP text in place of the aspif file among them."""
    at = sources.index(ground)
    with collected():
        text = clingo5.read([*sources[:at], *sources[at + 1 :]], constants).statements
    derived = {key: None for node in text for key in mentions.defines(node)}
    program = aspif.read(ground)
    defined = definitions(text)
    for name in mentioned(*(output.term for output in program.outputs)) if defined else ():
        if name in defined:
            message = f"{ground.name} is already ground, so its {name} cannot become a constant"
            raise InputError(message, defined[name].span, "give the constant another name")
    aux, taken = "aux", {*_names(text), *defined}
    while aux in taken:
        aux += "_"
    statements, atoms = beside_text(program, aux, derived)
    if not any(map(_hides, text)):
        shown = derived | dict.fromkeys(map(walk.predicate, atoms))
        statements += [asp.ShowNothing(), *(asp.Declaration("show", *key) for key in shown)]
    written = printer.show(asp.Program(tuple(statements)))
    stand_in = FromAspif(ground.name, written, ground.path, charset=ground.charset)
    return [*sources[:at], stand_in, *sources[at + 1 :]]


def _hides(node: asp.Statement) -> bool:
    if isinstance(node, asp.Declaration):
        return node.directive == "show"
    return isinstance(node, asp.ShowNothing)


def _names(statements: Sequence[asp.Statement]) -> Iterator[str]:
    """Those of all predicates, and of the functions in rules."""
    for node in statements:
        names = [name for name, _ in (*mentions.defines(node), *mentions.reads(node))]
        names += (term.name for term in subterms(*walk.terms(node)) if isinstance(term, Fn))
        if isinstance(node, asp.Declaration):
            names.append(node.name)
        yield from (name.removeprefix("-") for name in names)
