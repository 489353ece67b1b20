"""The evaluated instance as finite-choice statements, in the encoding's spelling."""

from collections.abc import Iterable, Iterator
from itertools import chain

from fclp.asp import syntax as asp
from fclp.choice import library
from fclp.choice import syntax as fc
from fclp.terms import Fn, subterms
from fclp.translate.instance.evaluation import terms_of
from fclp.translate.instance.forms import Forms


def written(body: Iterable[asp.Statement], forms: Forms) -> Iterator[fc.Statement]:
    """A fact takes the form that its predicate has in the encoding.

    >>> show(written(asp_program("size(a,2).").statements, Forms(choice_program("size b is 1."))))
    size a is 2.
    """
    for node in body:
        if isinstance(node, asp.Facts):
            yield forms.facts(node)
        else:
            yield (
                fc.Comment(node.text, node.trailing)
                if isinstance(node, asp.Comment)
                else fc.Blank()
            )


def tables(body: Iterable[asp.Statement], encoding: fc.Program, forms: Forms) -> list[fc.Statement]:
    """The lines that the instance's functions add to the library tables of a converted encoding."""
    if not forms.converted:
        return []
    parts = subterms(*dict.fromkeys(chain.from_iterable(map(terms_of, body))))
    functions = {(forms.function(f.name), len(f.args)): f.name for f in parts if isinstance(f, Fn)}
    lines = library.extend(encoding, functions, forms.function)
    return [fc.Blank(), fc.Comment("What the encoding's tables lack."), *lines] if lines else []
