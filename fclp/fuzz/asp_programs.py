"""Random clingo 5 programs with variables. They are safe, and their groundings are finite."""

from random import Random

_ARITIES = {"a": 0, "b": 0, "p": 1, "q": 1, "-p": 1, "r": 2, "e": 2}
_ODD = ("k", "-k", '"s"', "f(1)", "(1,k)", "#inf", "#sup", "-1", "0", "3", "()", "n")
_RELATIONS = ("=", "!=", "<", "<=", ">", ">=")
_FUNCTIONS = ("#count", "#count", "#sum", "#sum", "#sum+", "#min", "#max")


def random_text(rng: Random, wide: bool = False) -> str:
    """Its first line holds facts alone, which can serve as an instance.

    A `wide` one may have operations on bits and more directives, most of which need grounding.
    """
    generator = _Generator(rng, wide)
    facts = " ".join(f"d({value})." for value in generator.values if value != "n")
    lines = [facts, "#const n = 2."]
    lines += (generator.seed() for _ in range(rng.randint(1, 2)))
    lines += (generator.statement() for _ in range(rng.randint(1, 4)))
    if wide and rng.random() < 0.15:
        lines.append(generator.directive())
    if rng.random() < 0.2:
        lines += (f"#show {name}/{_ARITIES[name]}." for name in generator.names[:2])
    return "\n".join(lines) + "\n"


class _Generator:
    def __init__(self, rng: Random, wide: bool) -> None:
        self.rng, self.wide = rng, wide
        self.values = ["1", "2", *rng.sample(_ODD, rng.choice((0, 0, 1, 1)))]
        self.names = rng.sample(list(_ARITIES), rng.randint(2, 4))
        self.results = 0

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def term(self, bound: list[str]) -> str:
        return self.rng.choice(bound * 3 + self.values)

    def computed(self, bound: list[str], pools: bool = True) -> str:
        one, other = self.term(bound), self.term(bound)
        forms = [f"{one}{operator}{other}" for operator in ("+", "- ", "*", "/", "\\")]
        forms += f"|{one}|", f"-({one})", f"f({one})", f"({one},{other})", f"{one}**{other}"
        if self.wide:
            forms += f"~{one}", f"{one}{self.rng.choice('&?^')}{other}"
        if pools:
            forms += [f"({one}..{other})", f"({one};{other})", "(1..2)"] * 2
        return self.rng.choice(forms) if self.chance(0.25) else one

    def atom(self, bound: list[str], place: str = "body") -> str:
        """In a head nothing is computed, so that no recursion makes new terms."""
        name = self.rng.choice(self.names)
        args = []
        for _ in range(_ARITIES[name]):
            if place == "head":
                args.append(
                    self.rng.choice(("1..2", "(1;2)")) if self.chance(0.1) else self.term(bound)
                )
            elif place == "body" and self.chance(0.1) and name[0] != "-":
                args.append("_")
            else:
                args.append(self.computed(bound))
        return f"{name}({','.join(args)})" if args else name

    def literal(self, bound: list[str]) -> str:
        if self.chance(0.2):
            links = (self.rng.choice(_RELATIONS) for _ in range(self.rng.choice((1, 1, 1, 2))))
            text = self.computed(bound) + "".join(f" {r} {self.computed(bound)}" for r in links)
            return f"not {text}" if self.chance(0.15) else text
        atom = self.rng.choice(("#true", "#false")) if self.chance(0.02) else self.atom(bound)
        return self.rng.choice(("", "", "", "not ", "not ", "not not ")) + atom

    def binder(self, variable: str) -> str:
        unary = [name for name in self.names if _ARITIES[name] == 1]
        forms = [f"d({variable})"] * 4 + [f"{name}({variable})" for name in unary] * 2
        forms += f"{variable} = 1..2", f"{variable} = 0..n", f"d({variable}+1)", f"d(2*{variable})"
        if self.chance(0.12):
            forms = [f"d({form})" for form in ("-V", "f(V)", "(V,_)", "3-V", "V;V+1")]
            forms += "(V,1) = (1..2,1)", "f(V) = f(1;k)", "0 < V < 3", "V+1 = 2..3"
            forms += (f"{name}(V,_)" for name in self.names if _ARITIES[name] == 2)
            return self.rng.choice(forms).replace("V", variable)
        return self.rng.choice(forms)

    def condition(self, bound: list[str]) -> tuple[list[str], list[str]]:
        """Some literals, and the variables that are bound within them."""
        local = ["L"] if self.chance(0.7) else []
        literals = [self.binder(variable) for variable in local]
        literals += (self.literal(bound + local) for _ in range(self.rng.choice((0, 0, 1))))
        return literals, bound + local

    def guarded(self, text: str, bound: list[str]) -> str:
        def limit() -> str:
            return self.computed(bound) if self.chance(0.25) else self.rng.choice("011223")

        left = f"{limit()} {self.rng.choice(('', *_RELATIONS))} " if self.chance(0.5) else ""
        right = f" {self.rng.choice(_RELATIONS)} {limit()}" if self.chance(0.6) else ""
        return left + text + right

    def braces(self, bound: list[str], place: str) -> str:
        elements = []
        for _ in range(self.rng.randint(1, 2)):
            literals, inner = self.condition(bound)
            literal = ("not " if self.chance(0.1) else "") + self.atom(inner, place)
            elements.append(f"{literal} : {', '.join(literals)}" if literals else literal)
        return f"{{ {'; '.join(elements)} }}"

    def aggregate(self, bound: list[str], head: bool = False) -> str:
        elements = []
        for _ in range(self.rng.randint(1, 2)):
            literals, inner = self.condition(bound)
            terms = [self.computed(inner) for _ in range(self.rng.randint(1, 2))]
            own = (
                f"{self.atom(inner, 'head')} :" if head else self.atom(inner) + "," * bool(literals)
            )
            elements.append(f"{','.join(terms)} : {own} {', '.join(literals)}")
        return f"{self.rng.choice(_FUNCTIONS)} {{ {'; '.join(elements)} }}"

    def part(self, bound: list[str]) -> str:
        roll = self.rng.random()
        if roll < 0.55:
            return self.literal(bound)
        if roll < 0.67:
            literals, inner = self.condition(bound)
            return f"{self.literal(inner)} : {', '.join(literals or ['d(1)'])}"
        text = self.braces(bound, "count") if roll < 0.8 else self.aggregate(bound)
        return self.rng.choice(("", "", "", "not ", "not not ")) + self.guarded(text, bound)

    def seed(self) -> str:
        """A rule that gives the others something to work on."""
        name = self.rng.choice(self.names)
        atom = (name, f"{name}(L)", f"{name}(X,L)")[_ARITIES[name]]
        low, high = self.rng.choice((("", ""), ("", ""), ("1", "1"), ("", "1"), ("", "= 1")))
        return f"{low} {{ {atom} : d(L) }} {high} :- d(X), X < 3."

    def statement(self) -> str:
        rng = self.rng
        bound = rng.sample(["X", "Y"], rng.choice((0, 1, 1, 2)))
        body = [self.binder(variable) for variable in bound]
        body += (self.part(bound) for _ in range(rng.choice((0, 1, 1, 2))))
        rng.shuffle(body)
        when, roll = "; ".join(body or ["d(1)"]), rng.random()
        if roll < 0.08:
            weight, priority = self.computed(bound), rng.choice("001")
            return f":~ {when}. [{weight}@{priority}{rng.choice(('', ',' + self.term(bound)))}]"
        if roll < 0.12:
            return f"#show {self.computed(bound)} : {when}."
        if roll < 0.27:
            self.results += 1
            if self.chance(0.3):
                return f"out{self.results}({self.computed(bound)}) :- {when}."
            return (
                f"out{self.results}(N,{self.term(bound)}) :- N = {self.aggregate(bound)}; {when}."
            )
        return f"{self.head(bound)} :- {when}."

    def directive(self) -> str:
        rng = self.rng
        literals, bound = self.condition([])
        when = ", ".join([*literals, self.atom(bound)])
        atom, one, other = self.atom(bound, "head"), self.computed(bound), self.term(bound)
        given = literals[0] if bound else "d(1)"
        return rng.choice(
            (
                f"#external {atom} : {given}.{rng.choice(('', ' [true]', ' [false]', ' [free]'))}",
                f"#{rng.choice(('min', 'max'))}imize {{ {one}@{other} : {when}; 1 : {when} }}.",
                f"#edge ({one},{other}) : {when}.",
                f"#project {atom} : {given}.",
                f"#heuristic {atom} : {when}. [1,true]",
                f"#show. #show {atom} : {when}.",
            )
        )

    def head(self, bound: list[str]) -> str:
        roll = self.rng.random()
        if roll < 0.45:
            return self.atom(bound, "head")
        if roll < 0.55:
            return ""
        if roll < 0.6:
            return self.rng.choice(("not ", "not not ")) + self.atom(bound, "head")
        if roll < 0.78:
            return self.guarded(self.braces(bound, "head"), bound)
        if roll < 0.85:
            return self.guarded(self.aggregate(bound, head=True), bound)
        other = ("not " if self.chance(0.15) else "") + self.atom(bound, "head")
        if self.chance(0.3):
            literals, inner = self.condition(bound)
            other = f"{self.atom(inner, 'head')} : {', '.join(literals or ['d(1)'])}"
        return f"{self.atom(bound, 'head')} ; {other}"
