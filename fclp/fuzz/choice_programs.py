"""Random finite-choice programs, small enough for the definition to judge."""

from random import Random

from fclp.choice import syntax as fc
from fclp.terms import WILDCARD, Fn, Term, Var, variables

_SIGNATURES = {
    "a": (0, True),
    "b": (0, True),
    "c": (0, True),
    "f": (1, True),
    "g": (1, True),
    "p": (1, False),
    "q": (0, False),
    "r": (2, False),
}
_BUILTINS = {
    "plus": "INT_PLUS",
    "minus": "INT_MINUS",
    "times": "INT_TIMES",
    "s": "NAT_SUCC",
    "concat": "STRING_CONCAT",
}
_VARIABLES = (Var("X"), Var("Y"), Var("Z"))
_ODD_VALUES: tuple[Term, ...] = (Fn("k"), "x", Fn("box", (0,)), -1, 2)
_STRINGS: tuple[Term, ...] = ("x", "xy", "y", "é", 1)  # The number makes a concatenation fail.


def random_program(rng: Random, costs: bool = False, wide: bool = False) -> fc.Program:
    """A checked program. Its grounding is finite: each computed term is tested against `dom`.

    A `wide` one may concatenate, and have too many solutions for the definition to list quickly.
    """
    generator = _Generator(rng, wide)
    statements: list[fc.Statement] = [fc.Builtin(b, name) for name, b in _BUILTINS.items()]
    statements.append(fc.Facts("dom", tuple((value,) for value in generator.values)))
    if generator.lazy:
        x, y = _VARIABLES[:2]
        statements.append(fc.Lazy("look"))
        statements.append(fc.Rule(fc.Conclusion("look", (x,), (y,)), (fc.Atom("f", (x,), y),)))
    if wide:
        statements.extend(generator.guess() for _ in range(rng.choice((0, 1, 1, 2))))
    statements.extend(generator.clause() for _ in range(rng.randint(2, 8)))
    if costs:
        statements.extend(generator.cost() for _ in range(rng.randint(1, 3)))
    # A name is a call only when the program has such a predicate.
    statements.append(fc.Forbid((fc.Atom("a", (), Fn("never")),)))
    return fc.Program(tuple(statements))


class _Generator:
    def __init__(self, rng: Random, wide: bool) -> None:
        self.rng = rng
        self.values: list[Term] = [0, 1, *rng.sample(_ODD_VALUES, rng.choice((0, 0, 1)))]
        self.builtins = ["plus", "minus", "times", "s"]
        if wide and rng.random() < 0.12:
            self.values = [rng.choice(("", "xx")), *rng.sample(_STRINGS, 2)]
            self.builtins = ["concat"]
        self.names = rng.sample(list(_SIGNATURES), rng.randint(2, 5))
        self.lazy = "f" in self.names and rng.random() < 0.3
        self.bound: list[Var] = []
        self.defined: list[str] = []

    def known(self) -> Term:
        if self.rng.random() < 0.03:
            return Fn("a")
        return self.rng.choice(self.bound * 3 + self.values)

    def call(self) -> Term:
        """For premises alone, so that no recursion makes new terms."""
        name = self.rng.choice(self.builtins + ["f"] * ("f" in self.defined) + ["look"] * self.lazy)
        return Fn(name, tuple(self.known() for _ in range(1 if name in ("s", "f", "look") else 2)))

    def pattern(self) -> Term:
        roll = self.rng.random()
        if roll < 0.05:
            return self.call()
        if roll < 0.5:
            return self.known()
        free = self.rng.choice((*_VARIABLES, WILDCARD))
        return Fn("box", (free,)) if roll < 0.54 else free

    def premises(self, count: int) -> tuple[fc.Premise, ...]:
        self.bound = []
        premises: list[fc.Premise] = []
        for _ in range(count):
            for premise in self.premise():
                premises.append(premise)
                self.bound += (v for v in variables(*premise.row) if v != WILDCARD)
        return tuple(premises)

    def premise(self) -> list[fc.Premise]:
        rng = self.rng
        roll, result = rng.random(), rng.choice(_VARIABLES)
        if roll < 0.15:
            return [fc.Atom("dom", (result,))]
        if roll < 0.3 and self.bound:
            operator = rng.choice(("==", "!=", "!=", "<", "<=", ">", ">="))
            right = self.pattern() if operator == "==" else self.known()
            if operator == "!=" and rng.random() < 0.2:
                right = Fn("box", (WILDCARD,))
            return [fc.Comparison(operator, self.known(), right)]
        if roll < 0.42 and self.bound:
            name = rng.choice(self.builtins)
            row = [self.known() for _ in range(2 if name == "s" else 3)]
            row[-1 if name == "times" else rng.randrange(len(row))] = result
            return [fc.Atom(name, tuple(row[:-1]), row[-1]), fc.Atom("dom", (result,))]
        if roll < 0.5 and self.lazy:
            return [fc.Atom("look", (self.known(),), self.pattern())]
        name = rng.choice(self.names + self.defined * 2)
        arity, valued = _SIGNATURES[name]
        args = tuple(self.pattern() for _ in range(arity))
        return [fc.Atom(name, args, self.pattern() if valued else None)]

    def guess(self) -> fc.Rule:
        """A free choice, which gives the other rules several cases to work on."""
        rng, x = self.rng, _VARIABLES[0]
        name = rng.choice([name for name in self.names if _SIGNATURES[name][1]] or ["b"])
        self.defined.append(name)
        args = (x,) * _SIGNATURES[name][0]
        conclusion = fc.Conclusion(name, args, tuple(self.values), rng.random() < 0.6)
        return fc.Rule(conclusion, (fc.Atom("dom", args),) if args else ())

    def clause(self) -> fc.Clause:
        rng = self.rng
        if len(self.defined) > 1 and rng.random() < 0.15:
            return rng.choice((fc.Forbid, fc.Forbid, fc.Demand))(self.premises(rng.randint(1, 2)))
        premises = self.premises(rng.randint(0, min(3, len(self.defined) + 1)))
        name = rng.choice(self.names)
        self.defined.append(name)
        arity, valued = _SIGNATURES[name]
        args = tuple(self.known() for _ in range(arity))
        values = tuple(dict.fromkeys(self.known() for _ in range(valued * rng.randint(1, 3))))
        return fc.Rule(fc.Conclusion(name, args, values, valued and rng.random() < 0.6), premises)

    def cost(self) -> fc.Cost:
        rng = self.rng
        premises = self.premises(rng.randint(1, 2))
        weights: list[Term] = [*self.bound, -2, -1, 1, 2, 3]
        weight = rng.choice(weights)
        key = rng.choice((None, (), (self.known(),)))
        return fc.Cost(weight, rng.choice((0, 0, 1, self.known())), key, premises)
