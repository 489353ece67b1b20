"""Soufflé's declarations inside a converted file, each line in a `# @souffle` annotation."""

from collections.abc import Iterable, Iterator

from fclp.asp import syntax as asp
from fclp.choice import syntax as fc
from fclp.errors import Source
from fclp.formats.souffle import declarations
from fclp.formats.souffle.scanning import scan
from fclp.formats.souffle.schema import Schema
from fclp.formats.souffle.writer import declaration
from fclp.notes import note
from fclp.text.tokens import END

ROLE = "souffle"


def write(statements: Iterable[asp.Statement]) -> Iterator[fc.Mark]:
    for node in statements:
        if isinstance(node, asp.Relation | asp.Type):
            yield from (fc.Mark(ROLE, (line,)) for line in declaration(node))


def note_unread(program: asp.Program | fc.Program) -> None:
    """Say which `.input` relations are taken to be empty."""
    if inputs := schema(program).directives("input"):
        names = ", ".join(dict.fromkeys(relation.name for relation, _ in inputs))
        note(f"no fact file was read for {names}: the option -F names their folder")


def schema(program: asp.Program | fc.Program) -> Schema:
    """The declarations of a program that was read as Soufflé, or converted from it."""
    if isinstance(program, asp.Program):
        return Schema(program.statements)
    found: list[declarations.Declared] = []
    for node in program.statements:
        if isinstance(node, fc.Mark) and node.role == ROLE:
            tokens, _ = scan(Source(f"<annotation at {node.span}>", node.names[0]))
            if not tokens.kind.startswith(".") or tokens.kind == ".":
                raise tokens.unexpected("a declaration")
            found += declarations.read(tokens)
            tokens.expect(END)
    return Schema(found)
