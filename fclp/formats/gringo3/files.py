"""The files of a program, in the order in which gringo 3 reads them."""

import os
import re
from collections import deque
from collections.abc import Iterator, Sequence

from fclp import disk
from fclp.clingo.screening import Screened, screen
from fclp.disk.sources import find, included
from fclp.errors import InputError, Source, Span
from fclp.notes import note

_LUA = re.compile(r'%\*.*?\*%|%[^\n]*|"(?:[^"\\\n]|\\.)*"|(#begin_lua)', re.DOTALL)


def in_order(sources: Sequence[Source]) -> Iterator[tuple[Source, Screened]]:
    """Each file once. An included file waits until those before it are read."""
    queue, seen = deque(sources), set()
    while queue:
        source = queue.popleft()
        if source.path:
            if disk.real_path(source.path) in seen:
                note(f"{source.name} is already included")
                continue
            seen.add(disk.real_path(source.path))
        _refuse_lua(source)
        screened = screen(source)
        yield source, screened
        queue.extend(_included(name, span) for name, span in screened.includes)


def _refuse_lua(source: Source) -> None:
    for found in _LUA.finditer(source.text) if "#begin_lua" in source.text else ():
        if found[1]:
            raise InputError(
                "Lua blocks are not supported, and are never run",
                Span(source, *found.span()),
                "state what the script computes as facts or rules",
            )


def _included(name: str, span: Span) -> Source:
    if path := find(name, (os.path.dirname(span.source.path or ""), ""), span.source):
        return included(path, span, span.source)
    hint = "it is looked for beside this file, and in the current folder"
    raise InputError(f"the included file {name} was not found", span, hint)
