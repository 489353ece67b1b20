"""Tell a text's format from its content, with the extension to break ties.

Nothing is parsed. A sign of a format is a piece of text that the other formats cannot hold, so a
valid file is never taken for something else, and a faulty one gets its own reader's error.
"""

import re
from collections.abc import Sequence

from fclp.errors import InputError, Source
from fclp.formats.table import by_extension
from fclp.notes import note

SAMPLE = 1 << 16
# `asp 1 0 0` can also begin a Dusa fact, but that ends in a full stop before any line of numbers.
_GROUND = re.compile(
    r"\s*(?:(?P<aspif>asp(?:[ \t]+\d+){3}[ \t\w]*(?:\n\s*\d|\s*\Z))|(?P<smodels>\d+\s+\d))"
)
_SIGNS = re.compile(
    r"""
      "(?:[^"\\\n]|\\.)*"? | \#!.*
    | (?P<dusa> \#(?:[ \t\#].*|$|(?:forbid|demand|lazy|builtin)\b)
              | \bis(?:\?\s*\{|\s*\{|\?)
              | \b(?!not\b)[a-z]\w*[ \t]+(?=[\w"]) )
    | (?P<asp> %\*(?s:.*?)(?:\*%|\Z) | %.*
             | \#(?:show|const|include|external|m[ai][nx]imi[sz]e|program|script|theory|defined
                  |project|edge|heuristic|count|sum|min|max|delayed|aux|p_\w+)\b
             | [{;|\[] | \.\. | :~ | \([^()"\#%,]*, )
    """,
    re.VERBOSE | re.MULTILINE,
)
_SOUFFLE = re.compile(
    r"(?:^|\*/|\.[ \t])[ \t]*\.(?:decl\s+[\w?.]+\s*[(,]|(?:type|comp)\s+[\w?]+\s*[=<{:]"
    r"|(?:input|output|printsize|functor|init)[ \t]+[\w?]|(?:pragma|include)[ \t]+\")",
    re.MULTILINE,
)
_CPP_INCLUDE = re.compile(r'^#include[ \t]*"[^"\n]*\.dl"[ \t]*$', re.MULTILINE)
_REMARKS = re.compile(
    r'"(?:[^"\\\n]|\\.)*"|%\*(?s:.*?)\*%|^[ \t]*[%\#].*|(?<=\.)[ \t]*[%\#].*', re.M
)
# No sign of Datalog is valid in clingo 5, and no sign of ASP is valid in Datalog.
_DIALECT = re.compile(
    r"""
      "(?:[^"\\\n]|\\.)*"?
    | (?P<asp> %\*(?s:.*?)\*% | \#[a-z]+ | [{|] | \.\. | :~ | (?:\A|(?<=\.))\s*:- )
    | %.* | \#.*
    | (?P<either> '(?<![\w']')[a-z]\w*' )
    | '(?<![\w']')[^'\n]*'
    | (?P<datalog> /\*(?s:.*?)\*/ | \\\+ | \\= | !(?!=) | (?:^|(?<=\.))[ \t]*\?-
                 | (?:^|(?<=\.))[ \t]*(?!is\b)[a-z]\w*
                   (?:\((?:"[^"\n]*"|'[^'\n]*'|[^\n%:."'])*\))? \?[ \t]*(?=$|[%.]) )
    """,
    re.VERBOSE | re.MULTILINE,
)
_DIALECTS = ("datalog", "souffle")


def signs(text: str) -> list[str]:
    """The formats of which the text shows a sign, the earliest first.

    >>> signs("edge 1 2."), signs("edge(1,2)."), signs("node(1).")
    (['dusa'], ['asp'], [])
    """
    if header := _GROUND.match(text):
        return [str(header.lastgroup)]
    found = (sign.lastgroup for sign in _SIGNS.finditer(text, 0, SAMPLE))
    return list(dict.fromkeys(filter(None, found)))


def instance_among(sources: Sequence[Source]) -> list[Source]:
    """The files of ASP text, when the others are Dusa: they are an instance for that encoding.

    >>> encoding, facts = Source("e", "reach X :- start X."), Source("i.lp", "start(1).")
    >>> instance_among([encoding, facts]) == [facts], instance_among([facts])
    (True, [])
    """
    if len(sources) < 2:
        return []
    formats = [_format(source) for source in sources]
    if set(formats) - {None} != {"dusa", "asp"}:
        return []
    return [source for source, name in zip(sources, formats, strict=True) if name == "asp"]


def aspif_among(sources: Sequence[Source]) -> Source | None:
    """The one aspif file, when the others are ASP text."""
    if len(sources) < 2 or not any(_GROUND.match(source.text) for source in sources):
        return None
    formats = [_format(source) for source in sources]
    if formats.count("aspif") != 1 or not set(formats) <= {"aspif", "asp", None}:
        return None
    return sources[formats.index("aspif")]


def _format(source: Source) -> str | None:
    return _shown(source)[0] or by_extension(source.name)


def _shown(source: Source) -> tuple[str | None, bool]:
    """The format that the content shows, and whether Datalog could hold that content too."""
    text, usual = source.text, by_extension(source.name)
    shown = signs(text)
    if shown and shown[0] in ("aspif", "smodels"):
        return shown[0], False
    if _is_souffle(text):
        return "souffle", False
    if usual == "dusa" and usual in shown:
        return usual, False
    # Queries stand at the end, after any number of facts.
    tail = text[max(SAMPLE, text.find("\n", max(0, len(text) - SAMPLE))) :]
    found = {m.lastgroup: m for part in (text[:SAMPLE], tail) for m in _DIALECT.finditer(part)}
    if "datalog" in found and (usual == "datalog" or "asp" not in found):
        return "datalog", True
    if usual == "datalog" and "asp" not in found:
        if "either" in found:
            quoted = found["either"][0]
            note(f"{source.name} is read as datalog, where {quoted} is {quoted[1:-1]}")
        if "dusa" not in shown or "(" in text:
            return None, True
    if usual == "datalog" and not shown:
        return "asp", False
    return usual if usual in shown else next(iter(shown), None), "asp" not in found


def _is_souffle(text: str) -> bool:
    words = ".decl", ".type", ".comp", ".input", ".output", ".printsize", ".include", ".pragma"
    if any(word in text for word in words) and _SOUFFLE.search(_REMARKS.sub('""', text)):
        return True
    return "#include" in text and _CPP_INCLUDE.search(text) is not None


def detect(sources: Sequence[Source]) -> str:
    """The one format of files that form a program. ASP, when nothing tells."""
    decided: dict[str, Source] = {}
    suggested = []
    found = [(source, by_extension(source.name), *_shown(source)) for source in sources]
    has_datalog = any(name in _DIALECTS for _, _, name, _ in found)
    for source, usual, name, plain in found:
        # Plain facts and rules beside Datalog are Datalog.
        if name and not (has_datalog and plain and name == "asp"):
            decided.setdefault(name, source)
            if usual not in (None, name) and (usual, name) != _DIALECTS:
                note(f"{source.name} is read as {name}, as its content says; --from overrides that")
        elif usual:
            suggested.append(usual)
    if len(decided) > 1:
        (first, one), (second, other), *_ = decided.items()
        raise InputError(
            f"{other.name} is {second}, but {one.name} is {first}",
            other.at(1),
            "the files of one program need one format: convert one of them first",
        )
    return next(iter([*decided, *suggested]), "asp")
