"""Damaged texts for every reader, and the one thing that is asked of what becomes of them."""

import re
import warnings
from contextlib import suppress
from functools import cache
from pathlib import Path
from random import Random

import fclp
from fclp.cli.facts import with_facts
from fclp.errors import InputError, LimitError, Source
from fclp.formats import json_facts, table
from fclp.formats.souffle import tables
from fclp.formats.souffle.schema import Schema
from fclp.fuzz import datalog_programs
from fclp.limits import Deadline
from fclp.pipeline import routes
from tests.cases import cases

_TOKEN = re.compile(r'"(?:[^"\\\n]|\\.)*"|[#.]?[A-Za-z_]\w*|\d+|:[-~]|\.\.|[<>!=]=|\s+|.', re.S)
_ODD = (
    *"\"'\\%#@&$_|;:,.()[]{}-~!?*/=<>^\n\t\0\x1b\x0b\x1c\x85\u00a0\u2028\u00e9\u00b2\u0663\ud800",
    *("%*", "*%", "/*", "*/", "//", "# ", "# @", "not ", "()", '""', '"\\0"', '"\\u{d800}"'),
    *("0", "-1", "00", "0x", "0o8", "1e9", "1.5", "2147483647", "-2147483648", "2147483648"),
    *("9" * 25, "9" * 4400, "X", "#inf", "#sup", "#true", "#false", "/0", "**", "nil"),
)
_ANNOTATED = """# @fclp 1 asp
# @name p "P'"
# @name k "-k"
# @helper h
# @const n
# @closed q
# @instance hidden
# @souffle .decl q(x: number)
# @show p/1
# @show f X k :- p X is tt.
# @project p/1
# @cost X@2 [X, k] :- p X is tt.
n is 2. q 1. q n. h X :- q X. p X is { tt, ff } :- h X.
"""
_SOUFFLE = """.type L = [h: number, t: L] .type T = A {x: symbol} | B {} .type U <: unsigned
.decl p(l: L, t: T, u: U) choice-domain l
.decl e(x: number, y: number) eqrel
.output p(delimiter=",") .printsize e
p([1, nil], $A(cat("a", "b")), 1). e(x, -x ^ 2) :- x = range(1, 3), (x < 2; !p(_, $B, _)).
e(n, max(n, 1)) :- n = count : { p([_, _], _, _) }.
"""
_RELATION = ".type L = [h: number, t: L] .type T = A {x: symbol} | B {}"
_RELATION += " .decl p(a: number, b: symbol, c: L, d: T, e: unsigned)"
_FACT = '{"name": "p", "args": [1, "a", null, {"name": "f", "args": [-2e1]}], "value": true}'
_OTHERS = {
    "json": [f"[{_FACT}, {_FACT}]", '[{"name": "p", "args": [1, "a"]}, {"name": "q"}]'],
    "fact": [_FACT, '{"name": "p", "args": [1, "a", {"name": "f"}]}'],
    "table": ['1\ta b\t[1, [2, nil]]\t$A("x")\t3\n-2\t\tnil\t$B\t0\n', "1,a,[1, nil],$B,2\n"],
    "constant": ['f(1, -g, "a", (2,), #inf)', "|1 - 2| * 3 ** 2 \\ ~4", "3", "m"],
}
READERS = (*(row.name for row in table.FORMATS), "detected", *_OTHERS)


@cache
def seeds(reader):
    """Valid texts."""
    if reader in _OTHERS:
        return _OTHERS[reader]
    if reader == "detected":
        return [text for row in table.FORMATS for text in seeds(row.name)[-25:]]
    if reader in ("datalog", "souffle"):
        texts = [getattr(datalog_programs.random_program(Random(n)), reader) for n in range(10)]
        if reader == "datalog":
            return [*texts, *["p('a b', \"c\"). /* d */ q(X) :- p(X, _), \\+ r(X). q(Y)?"] * 3]
        texts += [datalog_programs.random_souffle(Random(n))[0] for n in range(10)]
        return [*texts, *[_SOUFFLE] * 5]
    texts = [case.values[0]["program"] for case in cases(reader)]
    if reader == "dusa":
        counted = fclp.parse("p(1..2). 1 { q(X/2) : p(X) } 1. :~ q(X). [X]", "asp")
        texts += [fclp.convert(counted), *[_ANNOTATED] * 10]
    elif reader in ("dlv", "gringo3"):
        folder = Path(__file__).parents[2] / "corpus" / reader
        texts += [path.read_text(encoding="utf-8") for path in sorted(folder.glob("s*"))]
    return [text for text in texts if len(text) < 3000]


@cache
def words(reader):
    """The tokens of the valid texts, and some that are trouble anywhere."""
    return [*sorted({word for text in seeds(reader) for word in _TOKEN.findall(text)}), *_ODD]


def mutate(reader, seed, edits):
    """A valid text after some edits. Each is three numbers: what to do, where, and with what."""
    vocabulary = words(reader)
    tokens = _TOKEN.findall(seeds(reader)[seed % len(seeds(reader))])
    for kind, place, choice in edits:
        if not tokens:
            break
        at, other = place % len(tokens), choice % len(tokens)
        match kind % 10:
            case 0:
                del tokens[at : at + 1 + choice % 3]
            case 1:
                tokens.insert(at, vocabulary[choice % len(vocabulary)])
            case 2:
                tokens[at] = _ODD[choice % len(_ODD)]
            case 3:
                tokens[at:at] = tokens[other : other + 1 + kind % 7]
            case 4:
                tokens = tokens[:at] if choice % 3 == 0 else tokens + tokens[other:]
            case _:
                # A word for a word mostly keeps the syntax, and so reaches the translations.
                places = [n for n, token in enumerate(tokens) if re.search(r'[\w"]', token)] or [0]
                pool = [tokens[n] for n in places] if kind % 2 else vocabulary
                tokens[places[place % len(places)]] = pool[choice % len(pool)]
    return "".join(tokens)


def read(reader, text):
    """The program that a reader makes of a text, or None when it reads no whole programs."""
    match reader:
        case "json":
            json_facts.read_list(Source("facts.json", text))
            return None
        case "fact":
            program = with_facts(fclp.parse("z.", ("dusa", "asp")[len(text) % 2]), [], [text])
            repr(next(fclp.solve(program, engine="native")))
            return None
        case "constant":
            return fclp.parse("p(n). q(1..2, n).", "asp", constants={"n": text})
        case "table":
            schema = _schema("" if "\t" in text else '(delimiter=",")')
            tables.read(Source("p.facts", text), "p", schema.relations["p"].directives[0], schema)
            return None
    return fclp.parse(text, None if reader == "detected" else reader)


@cache
def _schema(options):
    program = fclp.parse(f"{_RELATION} .input p{options}", "souffle")
    return Schema(program.representation.statements)


def survive(reader, text, target):
    """Read and convert. Raises unless the outcome is a result or an error that has its place."""
    with warnings.catch_warnings(action="ignore"):
        try:
            program = read(reader, text)
        except InputError as error:
            assert error.span, f"no place for: {error}"
            _assert_printable(error)
            return "refused"
        if program is None:
            return "read"
        row = table.named(target)
        route = {"choice": routes.to_choice, "rules": routes.to_asp, "ground": routes.to_ground}
        with suppress(LimitError):
            try:
                tree = route["rules" if row.datalog else row.holds](program, Deadline(1))
                written = fclp.convert(program, target) if row.datalog else "".join(row.write(tree))
            except InputError as error:
                _assert_printable(error)
                return "read"
            try:
                fclp.parse(written.encode().decode(), target)
            except InputError as error:
                raise AssertionError(f"what was written as {target} is not read: {error}") from None
        return "converted"


def _assert_printable(error):
    text = str(error)
    assert text.replace("\n", "").isprintable(), ascii(text)
    assert len(text) < 2000, f"a message of {len(text)} characters: {text[:80]}"
