"""Random gringo 3 and DLV programs, each with the same program in clingo 5's language.

Both texts are written here and not by a reader or printer, so each can judge the other.
"""

from collections.abc import Callable
from random import Random

Pair = tuple[str, str]
"""The old spelling and the modern one."""


def random_gringo3(rng: Random) -> Pair:
    """Its groundings are finite, and only `d` stands in conditions."""
    name = _names(rng)

    def aggregate() -> Pair:
        p, q, low, high = name(), name(), rng.randint(0, 2), rng.randint(1, 4)
        sign, weight = rng.choice(("", "", "not ")), rng.randint(1, 3)
        extreme = rng.choice(("#min", "#max"))
        return rng.choice(
            (
                (
                    f"{low} {{ {p}(L) : d(L), {sign}{q}(X) }} {high}",
                    f"{low} {{ {p}(L) : d(L); {sign}{q}(X) }} {high}",
                ),
                (
                    f"{low} [ {p}(L) = L : d(L), {sign}{q}(X) = {weight} ] {high}",
                    f"{low} #sum {{ L,0 : {p}(L), d(L); {weight},1 : {sign}{q}(X) }} {high}",
                ),
                (
                    f"{high} #sum [ {p}(X) = {weight}, {q}(X) = {weight} ]",
                    f"{high} #sum {{ {weight},0 : {p}(X); {weight},1 : {q}(X) }}",
                ),
                (
                    f"{low} {extreme} [ {p}(L) = L : d(L) ] {high}",
                    f"{low} {extreme} {{ L : {p}(L), d(L) }} {high}",
                ),
                (f"{p}(L) : d(L) : L < X", f"{p}(L) : d(L), L < X"),
                (f"{p}(1;X)", f"{p}(1); {p}(X)"),
                (f"X #mod 2 == {low}", f"X\\2 = {low}"),
            )
        )

    def head() -> Pair:
        p, q, high = name(), name(), rng.randint(1, 2)
        return rng.choice(
            (
                (f"{p}(X) | {q}(X)", f"{p}(X) ; {q}(X)"),
                (f"{{ {p}(X), {q}(1) }}", f"{{ {p}(X); {q}(1) }}"),
                (f"1 {{ {p}(L) : d(L) }} {high}", f"1 {{ {p}(L) : d(L) }} {high}"),
            )
        )

    p, q = name(), name()
    lines = [_same(f"d(1..{rng.randint(2, 3)})."), _same(f"{{ {p}(X) }} :- d(X).")]
    lines += (_rule(rng, name, head, aggregate) for _ in range(rng.randint(1, 4)))
    extras = (
        (f"#minimize [ {q}(X) = X @ 2 : d(X) ].", f":~ {q}(X), d(X). [X@2,X]"),
        (f"#hide. #show {q}/1.", f"#show {q}/1."),
        (f"#compute {{ not {p}(1) }}.", f":- {p}(1)."),
        (f"odd :- #odd {{ {q}(X) : d(X) }}.", f"odd :- N = {{ {q}(X) : d(X) }}, N\\2 = 1."),
    )
    return _texts(lines + [extra for extra in extras if rng.random() < 0.2])


def random_dlv(rng: Random) -> Pair:
    """No recursion passes through an aggregate: those range over the guessed `g`."""
    name, most = _names(rng), rng.randint(2, 4)

    def built_in() -> Pair:
        p, k = name(), rng.randint(0, 3)
        relation, extreme = rng.choice(("<", "<=", "=", ">", ">=")), rng.choice(("#min", "#max"))
        some, fresh = "#count { L : g(L) } > 0", f"Y{rng.randrange(1000)}"
        return rng.choice(
            (
                _same(f"#count {{ L : g(L), L != X }} {relation} {k}"),
                _same(f"{k} <= #sum {{ L : g(L) }} <= {k + 2}"),
                (
                    f"{extreme} {{ L : g(L) }} {relation} X",
                    f"{extreme} {{ L : g(L) }} {relation} X; {some}",
                ),
                (f"#succ(X,{fresh}), {p}({fresh})", f"{p}(X+1); X < {most}"),
                (f"{fresh} = X - {k}, not {p}({fresh})", f"X >= {k}; not {p}(X-{k})"),
                (f"*(X,{k},{fresh})", f"X*{k} <= {most}"),
                (f"X <> {k}", f"X != {k}"),
            )
        )

    def head() -> Pair:
        p, q = name(), name()
        return f"{p}(X) {rng.choice('v|')} {q}({(t := rng.choice('XX1'))})", f"{p}(X) ; {q}({t})"

    lines = [(f"#maxint = {most}.", ""), _same("d(1..2).")]
    lines.append(("g(X) v -g(X) :- d(X).", "g(X) ; -g(X) :- d(X)."))
    lines.append(_same(f"{name()}(X) :- g(X)."))
    lines += (_rule(rng, name, head, built_in) for _ in range(rng.randint(1, 4)))
    for number in range(rng.choice((0, 0, 1, 2))):
        p, weight, level = name(), rng.choice("X12"), rng.choice("12")
        lines.append(
            (f":~ {p}(X). [{weight}:{level}]", f":~ {p}(X). [{weight}@{level},{number},X]")
        )
    return _texts(lines)


def _names(rng: Random) -> Callable[[], str]:
    names = rng.sample(("p", "q", "r", "-p"), rng.randint(2, 3))
    return lambda: rng.choice(names)


def _rule(
    rng: Random, name: Callable[[], str], head: Callable[[], Pair], special: Callable[[], Pair]
) -> Pair:
    body = [_same("d(X)")]
    for _ in range(rng.randint(1, 2)):
        literal = f"{rng.choice(('', 'not '))}{name()}({rng.choice('XX12')})"
        body.append(special() if rng.random() < 0.5 else _same(literal))
    roll = rng.random()
    old, new = _same("") if roll < 0.1 else head() if roll < 0.5 else _same(f"{name()}(X)")
    olds, news = zip(*body, strict=True)
    return f"{old} :- {', '.join(olds)}.", f"{new} :- {'; '.join(news)}."


def _same(text: str) -> Pair:
    return text, text


def _texts(lines: list[Pair]) -> Pair:
    old, new = ("".join(f"{line}\n" for line in side) for side in zip(*lines, strict=True))
    return old, new
