"""Random ground programs, small enough for the definition to judge."""

from random import Random

from fclp.ground.syntax import Edge, Literals, Minimize, Output, Program, Rule, Truth
from fclp.terms import Fn, Term

# Names that clash with each other, with helpers or with Dusa's language.
_NAMES: tuple[Term, ...] = (
    *map(Fn, ("a", "b", "-a", "p", "tt", "is", "a'", "_a", "plus", "in")),
    *(Fn(name, (n,)) for name in ("p", "aux", "atom") for n in (1, 2)),
    Fn("p", (Fn("a"), Fn("ff"))),
    Fn("q", (Fn("", (Fn("p", (-1,)), 'é "x"')),)),
    Fn("q", (Fn("#inf"),)),
    Fn("", (1,)),
    7,
    "text",
)


def random_ground_program(rng: Random, atoms: int = 5) -> Program:
    """A program over at most so many atoms, which may hold any statement but a heuristic."""
    universe = range(1, rng.randint(2, atoms) + 1)
    negative = rng.choice((0.1, 0.4))

    def some(low: int, high: int) -> Literals:
        return tuple(rng.choices(universe, k=rng.randint(low, high)))

    def literals(low: int, high: int) -> Literals:
        return tuple([-atom if rng.random() < negative else atom for atom in some(low, high)])

    def rule() -> Rule:
        low, high, choice = rng.choices(
            ((1, 1, False), (2, 3, False), (0, 3, True), (0, 0, False)), (8, 4, 5, 1)
        )[0]
        if rng.random() < 0.7:
            return Rule(some(low, high), literals(0 if high else 1, 2), choice)
        body = literals(0, 4)
        weights = tuple(rng.choices(rng.choice(((1,), (0, 1, 2, 3))), k=len(body)))
        return Rule(some(low, high), body, choice, weights, rng.randint(-1, sum(weights) + 1))

    def minimize() -> Minimize:
        body = literals(0, 3)
        return Minimize(rng.randint(-1, 1), body, tuple([rng.randint(-2, 4) for _ in body]))

    def rarely(most: int) -> range:
        return range(rng.randint(1, most) if rng.random() < 0.25 else 0)

    names = dict(zip(universe, rng.sample(_NAMES, len(universe)), strict=True))
    outputs = [Output(term, (atom,)) for atom, term in names.items() if rng.random() < 0.8]
    outputs += [Output(rng.choice(_NAMES), literals(0, 2)) for _ in rarely(3)]
    # Without a free choice, most programs have one model.
    guess = [Rule(some(1, 3), (), True)] if rng.random() < 0.6 else []
    return Program(
        rules=[*guess, *(rule() for _ in range(rng.randint(1, 7)))],
        minimize=[minimize() for _ in rarely(3)],
        outputs=outputs,
        projection=some(0, 3) if rng.random() < 0.1 else None,
        externals={rng.choice(universe): rng.choice(list(Truth)) for _ in rarely(2)},
        assumptions=literals(1, 1) if rng.random() < 0.1 else (),
        edges=[Edge(rng.randint(0, 2), rng.randint(0, 2), literals(0, 2)) for _ in rarely(3)],
        names=names if rng.random() < 0.3 else {},
    )
