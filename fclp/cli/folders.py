"""Soufflé's folders: the facts of `-F`, the results of `-D`, and `.printsize`."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace

from fclp import disk
from fclp.asp import syntax as asp
from fclp.choice import syntax as fc
from fclp.cli import terminal
from fclp.disk import archives
from fclp.engines.shown import by_name
from fclp.errors import InputError
from fclp.formats import files, written
from fclp.formats.souffle import marks, tables
from fclp.formats.souffle.schema import Schema
from fclp.notes import note
from fclp.pipeline import load
from fclp.program import Program
from fclp.terms import Term
from fclp.util import collation


def _schema(program: Program, flag: str) -> Schema:
    tree = program.representation
    if isinstance(tree, asp.Program | fc.Program):
        schema = marks.schema(tree)
        if schema.relations or program.format == "souffle":
            return schema
    raise InputError(f"{flag} needs a Soufflé program, or a Dusa file that was converted from one")


def _path(folder: str, name: str, directive: asp.Directive) -> str:
    suffix = ".facts" if directive.kind == "input" else ".csv"
    return os.path.join(folder, dict(directive.options).get("filename", name + suffix))


def _input_path(folder: str, name: str, directive: asp.Directive) -> str:
    """Soufflé's name for the file, or else that name as people change it."""
    path = _path(folder, name, directive)
    stem, extension = os.path.splitext(path)
    others = [stem + extension.upper(), *(path + packed for packed in archives.KINDS), stem]
    return path if disk.exists(path) else next(filter(disk.is_file, others), path)


def input_paths(program: Program, folder: str) -> list[str]:
    return [_input_path(folder, r.name, d) for r, d in _schema(program, "-F").directives("input")]


def with_facts(program: Program, folder: str) -> Program:
    """The program with the rows of its files, and without the `.input` that asked for them."""
    schema, facts = _schema(program, "-F"), []
    for relation, directive in schema.directives("input"):
        path = _input_path(folder, relation.name, directive)
        if path != (usual := _path(folder, relation.name, directive)):
            note(f"{path} is read, since there is no {usual}")
        try:
            source = files.read(path, program.charset)
        except InputError as error:
            hint = error.help if disk.is_file(path) else "-F names the folder of the fact files"
            raise InputError(error.message, error.span or directive.span, hint) from None
        if (table := tables.read(source, relation.name, directive, schema)).rows:
            facts.append(table)
    tree = program.representation
    if isinstance(tree, asp.Program):
        rules = map(_without_input, tree.statements)
        return replace(program, representation=asp.Program((*rules, asp.Blank(), *facts)))
    from fclp.choice import lowering
    from fclp.pipeline import instance

    assert isinstance(tree, fc.Program)
    kept = fc.Program(tuple(s for s in tree.statements if not _is_input_mark(s)))
    joined = lowering.join([kept, instance.fit(asp.Program(tuple(facts)), tree)])
    return replace(program, representation=joined)


def _without_input(node: asp.Statement) -> asp.Statement:
    if not isinstance(node, asp.Relation):
        return node
    return replace(node, directives=tuple(d for d in node.directives if d.kind != "input"))


def _is_input_mark(node: fc.Statement) -> bool:
    return isinstance(node, fc.Mark) and node.names[0].startswith(".input")


def _refuse_to_leave(folder: str, path: str, directive: asp.Directive) -> None:
    """The user chooses what may be replaced, and not whoever wrote the program."""
    if not os.path.abspath(path).startswith(os.path.join(os.path.abspath(folder), "")):
        message = f"{path} lies outside the folder of -D, and will not be written"
        raise InputError(message, directive.span, "give -D a folder that holds it")


class Results:
    """What the `.output` and `.printsize` directives make of a solution's atoms."""

    def __init__(self, program: Program, folder: str | None, inputs: Sequence[str]) -> None:
        schema = _schema(program, "-D")
        self._folder, self._outputs = folder, schema.directives("output")
        self.sized = list(dict.fromkeys(r.name for r, _ in schema.directives("printsize")))
        self.hidden = set(self.sized) - {relation.name for relation, _ in self._outputs}
        if folder is None or folder == files.STANDARD:
            return
        if not os.path.isdir(folder):
            raise InputError(f"there is no folder called {folder}", help="create it first")
        inputs = [*load.input_paths(program), *inputs]
        owners: dict[str, tuple[str, object]] = {}
        for relation, directive in self._outputs:
            if dict(directive.options).get("IO") == "stdout":
                continue
            path = _path(folder, relation.name, directive)
            files.refuse_to_overwrite(path, inputs)
            _refuse_to_leave(folder, path, directive)
            output = relation.name, directive.options
            if owners.setdefault(os.path.abspath(path), output) != output:
                message = f"two outputs would be written to {path}"
                raise InputError(message, directive.span, "give this one another filename")

    def write(self, atoms: Sequence[Term]) -> None:
        assert self._folder is not None
        rows = by_name(atoms)
        texts: dict[str, Iterable[str]] = {}
        for relation, directive in self._outputs:
            options = dict(directive.options)
            if self._folder == files.STANDARD:
                options |= {"IO": "stdout", "headers": "true"}
            table = collation.sorted_rows(rows.get(relation.name, ()))
            written.check_cells(table, options.get("delimiter", "\t"), directive.span)
            text = tables.lines(relation, options, table)
            if options.get("IO") == "stdout":
                terminal.write(text)
            else:
                texts[_path(self._folder, relation.name, directive)] = text
        files.write_all(texts)
        for name in self.sized:
            print(f"{name}\t{len(rows.get(name, ()))}")
