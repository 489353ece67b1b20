"""Random stratified Datalog programs, each spelled in both dialects and in ASP.

The texts are written here and not by the printers, so that readers and writers can be tested on
them. All values stay in a small range, so every model is finite.
"""

from random import Random
from typing import NamedTuple

_VALUES = range(-1, 4)
_SYMBOLS = ("a", "b c", "D")
_VARIABLES = {"number": "XYZ", "symbol": "ST"}


class Spellings(NamedTuple):
    """One program, or one piece of it."""

    asp: str
    datalog: str
    souffle: str


class _Relation(NamedTuple):
    name: str
    types: tuple[str, ...]
    stratum: int


def _same(text: str) -> Spellings:
    return Spellings(text, text, text)


def random_program(rng: Random) -> Spellings:
    """A safe, stratified program that shows every relation.

    >>> random_program(Random(1)) == random_program(Random(1))
    True
    """
    relations = []
    for number in range(rng.randint(3, 6)):
        types = rng.choices(list(_VARIABLES), (3, 1), k=rng.choice((0, 1, 1, 2, 2, 2, 3)))
        relations.append(_Relation(f"r{number}", tuple(types), (number + rng.randrange(2)) // 2))
    lines = []
    for name, columns, _ in relations:
        attributes = ", ".join(f"c{at}: {kind}" for at, kind in enumerate(columns))
        lines.append(Spellings("", "", f".decl {name}({attributes})\n.output {name}"))
    for at, relation in enumerate(relations):
        for _ in range(rng.randint(2, 6) if at < 2 else rng.randint(0, 1)):
            fact = _atom(relation, [_value(rng, kind) for kind in relation.types])
            lines.append(Spellings(*(text + "." for text in fact)))
    lines += [_rule(rng, relations) for _ in range(rng.randint(2, 7))]
    return Spellings(*("".join(f"{t}\n" for t in texts if t) for texts in zip(*lines, strict=True)))


def random_souffle(rng: Random) -> tuple[str, str]:
    """A program with what only Soufflé has, and the same in ASP."""
    base = random_program(rng)
    pairs = [(rng.choice(_VALUES), rng.choice(_VALUES)) for _ in range(rng.randint(1, 4))]
    edges = " ".join(f"e({x}, {y})." for x, y in pairs)
    lines = [(base.souffle, base.asp), (f"{_declared('e')}{edges}\n", f"{edges}\n")]
    read = ["e"]
    for name in ("s1", "s2", "s3")[: rng.randint(1, 3)]:
        qualifier, souffle, asp = _special(rng, name, rng.choice(read), rng.choice(read))
        lines.append((f"{_declared(name, qualifier)}{souffle}\n", f"{asp}\n"))
        read.append(name)
    return "".join(line for line, _ in lines), "".join(line for _, line in lines)


def _declared(name: str, qualifier: str = "") -> str:
    return f".decl {name}(x: number, y: number){qualifier}\n.output {name}\n"


def _special(rng: Random, s: str, p: str, q: str) -> tuple[str, str, str]:
    """The qualifier of `s`, and its rules over `p` and `q` in Soufflé and in ASP."""
    k, extreme = rng.randint(1, 3), rng.choice(("min", "max"))
    ours, theirs = rng.choice((("band", "&"), ("bor", "?"), ("bxor", "^"), ("%", "\\")))
    copy = f"{s}(X, Y) :- {p}(X, Y)."
    step = f"{s}(X, Y) :- {s}(_, X), {q}(X, Y)"
    first, second = f"{s}(X, Z) : {s}(X, Z), Z != Y", f"{s}(Z, Y) : {s}(Z, Y), Z != X"
    free = [f"not 1 {{ {other} }}" for other in (first, second)]
    keys = rng.choice((("x", free[:1]), ("y", free[1:]), ("x, y", free)))
    untaken = "; ".join(keys[1])
    return rng.choice(
        (
            (
                "",
                f"{s}(X, N) :- {p}(X, _), N = count : {{ {q}(X, Y), Y != {k} }}.",
                f"{s}(X, N) :- {p}(X, _), N = #count {{ Y : {q}(X, Y), Y != {k} }}.",
            ),
            (
                "",
                f"{s}(X, N) :- {p}(_, X), N = sum Y : {{ {q}(Z, Y), Z <= X }}.",
                f"{s}(X, N) :- {p}(_, X), N = #sum {{ Y, Z : {q}(Z, Y), Z <= X }}.",
            ),
            (
                "",
                f"{s}(X, N) :- N = {extreme} Y : {{ {q}(X, Y) }}.",
                f"{s}(X, N) :- N = #{extreme} {{ Y : {q}(_, Y) }}, {q}(X, N).",
            ),
            (
                "",
                f"{s}(X, Y), {s}(Y, {k}) :- {p}(X, Y), (X < Y ; !{q}(Y, _)).",
                f"{s}(X, Y; Y, {k}) :- {p}(X, Y), 1 {{ X < Y; not {q}(Y, _) }}.",
            ),
            (
                "",
                f"{s}(X {ours} {k}, Z) :- {p}(X, Y), Z = range(0, Y), Y > 0, Y < 4.",
                f"{s}(X {theirs} {k}, 0..Y-1) :- {p}(X, Y), Y < 4.",
            ),
            (
                " eqrel",
                copy,
                f"{copy} {s}(Y, X) :- {s}(X, Y). {s}(X, Z) :- {s}(X, Y), {s}(Y, Z).",
            ),
            *[
                (
                    f" choice-domain {keys[0]}",
                    f"{copy} {step}.",
                    f"{copy[:-1]}; {untaken}. {step}; {untaken}.",
                )
            ]
            * 3,
        )
    )


def _value(rng: Random, kind: str) -> str:
    return str(rng.choice(_VALUES)) if kind == "number" else f'"{rng.choice(_SYMBOLS)}"'


def _atom(relation: _Relation, args: list[str]) -> Spellings:
    text = f"{relation.name}({', '.join(args)})"
    return _same(text) if args else Spellings(relation.name, relation.name, text)


def _rule(rng: Random, relations: list[_Relation]) -> Spellings:
    head = rng.choice(relations[1:])
    bound: dict[str, list[str]] = {kind: [] for kind in _VARIABLES}

    def known(kind: str) -> str:
        return rng.choice(bound[kind]) if bound[kind] and rng.random() < 0.85 else _value(rng, kind)

    def pattern(kind: str) -> str:
        if rng.random() < 0.2:
            return rng.choice(("_", "_", _value(rng, kind)))
        bound[kind].append(rng.choice(_VARIABLES[kind]))
        return bound[kind][-1]

    readable = [relation for relation in relations if relation.stratum <= head.stratum]
    reads = rng.choices(readable, k=rng.choice((1, 1, 2, 2, 3)))
    body = [_atom(relation, list(map(pattern, relation.types))) for relation in reads]
    if bound["number"] and rng.random() < 0.4:
        left, right = known("number"), known("number")
        term = rng.choice((f"{left} + 1", f"{left} - ({right})", f"{left} * ({right})"))
        term = rng.choice((term, f"({term}) / 2"))
        equation = f"N = {term}"
        body.append(Spellings(equation, rng.choice((equation, f"N is {term}")), equation))
        body += _same(f"N >= {_VALUES[0]}"), _same(f"N <= {_VALUES[-1]}")
        bound["number"] += "NN"
    if rng.random() < 0.3:
        operator = rng.choice(("=", "!=", "<", "<=", ">", ">="))
        kind = rng.choice(list(_VARIABLES)) if operator in ("=", "!=") else "number"
        prolog = rng.choice((operator, {"!=": "\\=", "<=": "=<"}.get(operator, operator)))
        left, right = known(kind), known(kind)
        body.append(Spellings(*(f"{left} {o} {right}" for o in (operator, prolog, operator))))
    lower = [relation for relation in relations if relation.stratum < head.stratum]
    for relation in rng.choices(lower, k=rng.choice((0, 1, 1, 2))) if lower else ():
        atom = _atom(relation, ["_" if rng.random() < 0.2 else known(t) for t in relation.types])
        signs = "not ", rng.choice(("not ", "\\+ ", "!")), "!"
        body.append(Spellings(*map(str.__add__, signs, atom)))
    rng.shuffle(body)
    heads = _atom(head, list(map(known, head.types)))
    return Spellings(*(f"{h} :- {', '.join(b)}." for h, *b in zip(heads, *body, strict=True)))
