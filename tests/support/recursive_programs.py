"""Random programs over few atoms, dense in recursion through conditions and aggregates."""

from random import Random

_RELATIONS = (">=", ">=", ">=", ">", "=", "!=", "<=")


def random_text(seed):
    """Its rules are safe, and the values of its variables are 1 and 2."""
    return _Generator(Random(seed)).program()


def random_disjunctive_text(seed):
    """The same, with more disjunctions and more positive cycles through their atoms."""
    return _Disjunctive(Random(seed)).program()


class _Generator:
    def __init__(self, rng):
        self.rng = rng
        self.names = rng.choice(("abc", "abcd", "abp", "apq", "pq", "pqr"))

    def some(self, make, *counts):
        return [make() for _ in range(self.rng.choice(counts))]

    def atom(self, bound=()):
        name = self.rng.choice(self.names)
        return name if name < "p" else f"{name}({self.rng.choice([*bound, *bound, '1', '2'])})"

    def literal(self, bound):
        if bound and self.rng.random() < 0.05:
            return f"{bound[-1]} {self.rng.choice(_RELATIONS)} {self.rng.choice([*bound, '1'])}"
        return self.rng.choice([""] * 8 + ["not ", "not ", "not not "]) + self.atom(bound)

    def member(self, bound):
        return self.rng.choice([""] * 9 + ["not "]) + self.atom(bound)

    def binder(self, variable):
        return f"{self.rng.choice([n for n in self.names if n >= 'p'] + ['u'])}({variable})"

    def conditional(self, bound, make, least=0):
        local = ["L"] if self.names[-1] >= "p" and self.rng.random() < 0.5 else []
        inner = [*bound, *local]
        tests = self.some(lambda: self.literal(inner), 0 if local else least, 1, 1 - len(local))
        condition = [*map(self.binder, local), *tests]
        self.rng.shuffle(condition)
        return make(inner) + (f" : {', '.join(condition)}" if condition else "")

    def guard(self):
        return f" {self.rng.choice(_RELATIONS)} {self.rng.choice('0111223')}"

    def braces(self, bound):
        elements = self.some(lambda: self.conditional(bound, self.member), 1, 2, 3)
        return f"{{ {'; '.join(elements)} }}"

    def aggregate(self, bound, in_head=False):
        function = self.rng.choice(("count", "count", "sum", "sum", "min", "max"))

        def row(inner):
            terms = f"{self.rng.choice([*inner, '1', '2', '-1'])},{self.rng.choice([*inner, '1'])}"
            return f"{terms} : {self.member(inner)}" if in_head else terms

        elements = self.some(lambda: self.conditional(bound, row, 1), 1, 2, 3)
        return f"#{function} {{ {'; '.join(elements)} }}{self.guard()}"

    def part(self, bound):
        roll = self.rng.random()
        if roll < 0.65:
            return self.literal(bound)
        if roll < 0.77:
            return self.conditional(bound, self.literal, 1)
        counted = self.braces(bound) + self.guard() if roll < 0.85 else self.aggregate(bound)
        return self.rng.choice([""] * 6 + ["not "]) + counted

    def disjunct(self, bound):
        roll = self.rng.random()
        if roll < 0.1 and self.names[-1] >= "p":
            return f"{self.names[-1]}(1;2)"
        return self.conditional(bound, self.literal if roll < 0.25 else self.atom, roll < 0.7)

    def head(self, bound):
        roll = self.rng.random()
        if roll < 0.45:
            return self.atom(bound)
        if roll < 0.75:
            elements = self.some(lambda: self.disjunct(bound), 1, 2)
            return " ; ".join(elements)
        if roll < 0.9:
            return self.braces(bound) + self.rng.choice(("", self.guard(), self.guard()))
        return self.aggregate(bound, in_head=True)

    def rule(self):
        bound = ["X"] if self.names[-1] >= "p" and self.rng.random() < 0.4 else []
        body = [*map(self.binder, bound), *self.some(lambda: self.part(bound), 1, 1, 2)]
        self.rng.shuffle(body)
        return f"{self.head(bound)} :- {'; '.join(body)}."

    def program(self):
        starts = self.some(lambda: self.rng.choice(("%s.", "{ %s }.")) % self.atom(), 1, 2)
        return "\n".join(["u(1). u(2).", *starts, *self.some(self.rule, 2, 3, 4)]) + "\n"


class _Disjunctive(_Generator):
    def head(self, bound):
        roll = self.rng.random()
        if roll < 0.35:
            return " ; ".join(self.some(lambda: self.atom(bound), 2, 2, 3))
        if roll < 0.4 and self.names[-1] >= "p":
            return "1 { s(1); s(2) } 1"
        return self.atom(bound) if roll < 0.9 else super().head(bound)

    def part(self, bound):
        roll = self.rng.random()
        if roll < 0.05 and self.names[-1] >= "p":
            return f"s({self.rng.choice([*bound, '1'])})"
        return self.atom(bound) if roll < 0.6 else super().part(bound)

    def program(self):
        start = " ; ".join(self.some(self.atom, 2, 2, 3))
        return "\n".join(["u(1). u(2).", f"{start}.", *self.some(self.rule, 2, 3, 4, 5)]) + "\n"
