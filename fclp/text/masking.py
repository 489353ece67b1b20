"""Hide what comments and strings hold, so that later searches of a text see only its code."""

import re
from collections.abc import Callable

from fclp.errors import Source, Span

Comment = tuple[Span, str]
"""Where a comment stands, and its text without the marks around it."""


def mask(
    source: Source, pattern: re.Pattern[str], other: Callable[[Span], Comment] | None = None
) -> tuple[str, list[Comment]]:
    """The text with its comments blanked and its strings filled, and the comments.

    Every position stays as it is. In `pattern`, each kind of string or comment has one group, for
    its content. A match without a group goes to `other`, which raises the dialect's error for it
    or reads the comment that starts there.

    >>> code, comments = mask(Source("x", 'p("%"). % a'), re.compile('"([^"]*)"|%(.*)'))
    >>> code, comments[0][1]
    ('p("_").    ', ' a')
    """
    text, done = source.text, 0
    pieces: list[str] = []
    comments = []
    while found := pattern.search(text, done):
        start, group = found.start(), found.lastindex
        if group and text[start] in "\"'":
            first, last = found.span(group)
            pieces += text[done:first], "_" * (last - first), text[last : found.end()]
            done = found.end()
            continue
        span = Span(source, start, found.end())
        span, content = other(span) if other and not group else (span, found[group or 0])
        comments.append((span, content))
        pieces += text[done:start], " " * (span.end - start)
        done = span.end
    return "".join([*pieces, text[done:]]), comments
