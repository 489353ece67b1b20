"""The smodels format of lparse, with clasp's extensions for externals."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fclp.asp.symbols import LARGEST, name_to_term, show_term
from fclp.errors import InputError, Source
from fclp.formats.numeric import Fields, Numbers, fitted
from fclp.ground import rewrite
from fclp.ground import syntax as ground
from fclp.ground.syntax import MODIFIERS, Rule, Truth
from fclp.notes import note
from fclp.terms import Fn, Term
from fclp.util import confusables

_TRUTHS = (Truth.FALSE, Truth.TRUE, Truth.FREE)
_SYMBOL = re.compile(r"(\s*\S+)\s*(.*)")
_EDGE = re.compile(r"_edge\(.+,.+\)|_acyc_\d+_\d+_\d+")
_USE_ASPIF = "aspif can express it"


def read(source: Source) -> ground.Program:
    """Read a program of one step.

    >>> read(Source("a", "1 2 1 1 3\\n0\\n2 a\\n0\\nB+\\n0\\nB-\\n0\\n1\\n")).rules
    [Rule(head=(2,), body=(-3,), choice=False, weights=None, bound=0)]
    """
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.lines = (pair for pair in enumerate(source.text.split("\n"), 1) if pair[1].strip())
        self.rules: list[Rule] = []
        self.minimize: list[ground.Minimize] = []
        self.externals: dict[int, Truth] = {}

    def read(self) -> ground.Program:
        self.statements()
        outputs = self.symbols()
        true, false = self.compute("B+"), self.compute("B-")
        line, text = self.line("the number of models")
        if text.strip() == "E":
            for atom in self.atoms("E"):
                rewrite.declare_external(self.externals, atom, Truth.FREE)
            line, text = self.line("the number of models")
        fields = Fields(self.source, line, text)
        fields.number("the number of models", 0)
        fields.end()
        for line, text in self.lines:
            raise InputError(
                "programs of several steps are not supported",
                self.source.at(line, 1, len(text)),
                "the first step ended on the line above; ground the program in one shot",
            )
        rules = self.constrained(false) + [Rule((), (-atom,)) for atom in true]
        return ground.Program(
            rules, self.minimize, outputs, externals=self.externals, heuristics=_heuristics(outputs)
        )

    def line(self, expected: str) -> tuple[int, str]:
        for pair in self.lines:
            return pair
        end = self.source.at(1, len(self.source.text.rstrip()) + 1)
        raise InputError(f"the file ends before {expected}", end, "it may have been cut short")

    def statements(self) -> None:
        number = Numbers().__getitem__
        while True:
            line, text = self.line("the 0 that closes the rules")
            # Basic rules are most of a file. Whatever does not pass here is read with care below.
            if text[:2] == "1 ":
                try:
                    _, head, size, negative, *body = map(number, text.split())
                    if 0 <= negative <= size == len(body) and head > 0 < min(body, default=1):
                        body[:negative] = [-atom for atom in body[:negative]]
                        self.rules.append(Rule((head,), tuple(body)))
                        continue
                except ValueError:
                    pass
            fields = Fields(self.source, line, text)
            kind = fields.number("the type of a rule", 0)
            if kind:
                self.statement(kind, fields)
            fields.end()
            if not kind:
                return

    def statement(self, kind: int, fields: Fields) -> None:
        match kind:
            case 1:
                self.rules.append(Rule((fields.atom(),), _body(fields)))
            case 2:
                head, size = (fields.atom(),), fields.count("rule", "literal", skip=2)
                negative = fields.number("the number of negative literals", 0, size)
                bound = fields.number("a bound", 0)
                body = _literals(fields, size, negative)
                self.rules.append(Rule(head, body, False, (1,) * size, bound))
            case 3 | 8:
                atoms = fields.atoms("rule", "head atom")
                self.rules.append(Rule(atoms, _body(fields), kind == 3))
            case 5:
                head, bound = (fields.atom(),), fields.number("a bound", 0)
                body = _body(fields, "weighted literal", 2)
                self.rules.append(Rule(head, body, False, _weights(fields, body), bound))
            case 6:
                fields.number("the 0 of a minimize statement", 0)
                body = _body(fields, "weighted literal", 2)
                priority = len(self.minimize)
                self.minimize.append(ground.Minimize(priority, body, _weights(fields, body)))
            case 90:
                fields.number("the number after 90", 0, 0)
            case 91:
                atom, truth = fields.atom(), _TRUTHS[fields.number("a truth value", 0, 2)]
                rewrite.declare_external(self.externals, atom, truth)
            case 92:
                rewrite.declare_external(self.externals, fields.atom(), Truth.RELEASE)
            case _:
                fields.fail(f"unknown rule type {kind}", "the types are 1, 2, 3, 5, 6, 8 and 90-92")

    def symbols(self) -> list[ground.Output]:
        outputs: list[ground.Output] = []
        noted = False
        while True:
            line, text = self.line("the 0 that closes the symbol table")
            ((number, name),) = _SYMBOL.findall(text.rstrip())
            fields = Fields(self.source, line, number)
            atom = fields.number("an atom", 0)
            if atom == 0 and not name:
                return outputs
            if atom == 0 or not name:
                fields.fail("a line of the symbol table is an atom from 1 up, and its name")
            if not noted and _EDGE.fullmatch(name):
                noted = True
                note(
                    f"{name} is read as an ordinary atom, as clasp does without --parse-ext; "
                    "to keep #edge directives, use aspif",
                    fields.span(),
                )
            outputs.append(ground.Output(name_to_term(name), (atom,)))

    def compute(self, section: str) -> list[int]:
        line, text = self.line(section)
        if text.strip() != section:
            raise confusables.instead(f"expected {section}", self.source.at(line, 1, len(text)))
        return self.atoms(section)

    def atoms(self, section: str) -> list[int]:
        atoms: list[int] = []
        while True:
            line, text = self.line(f"the 0 that closes {section}")
            fields = Fields(self.source, line, text)
            for _ in text.split():
                atom = fields.number("an atom", 0)
                if atom == 0:
                    fields.end()
                    return atoms
                atoms.append(atom)

    def constrained(self, false: list[int]) -> list[Rule]:
        """The rules with B-. A rule for a false atom is how smodels writes a constraint."""
        heads = {(atom,) for atom in false if atom not in self.externals}
        rules = [
            rule._replace(head=()) if rule.head in heads and not rule.choice else rule
            for rule in self.rules
        ]
        possible = {atom for rule in rules for atom in rule.head}.union(self.externals)
        return rules + [Rule((), (atom,)) for atom in false if atom in possible]


def _body(fields: Fields, noun: str = "literal", width: int = 1) -> ground.Literals:
    size = fields.count("rule", noun, width, skip=1)
    return _literals(fields, size, fields.number("the number of negative literals", 0, size))


def _literals(fields: Fields, size: int, negative: int) -> ground.Literals:
    return tuple([-fields.atom() if index < negative else fields.atom() for index in range(size)])


def _weights(fields: Fields, body: ground.Literals) -> tuple[int, ...]:
    return tuple([fields.number("a weight", 0) for _ in body])


def _heuristics(outputs: Sequence[ground.Output]) -> list[ground.Heuristic]:
    """The heuristics that names stand for. They stay shown, as they do in clasp."""
    atoms = {term: condition[0] for term, condition in reversed(outputs)}
    found = []
    for term, condition in outputs:
        match term:
            case Fn("_heuristic", (name, modifier, int(bias), *rest)) if len(rest) < 2:
                priority = rest[0] if rest else abs(bias)
                known = name in atoms and modifier in MODIFIERS
                if known and isinstance(priority, int) and 0 <= priority <= LARGEST:
                    kind = MODIFIERS.index(modifier)
                    found.append(ground.Heuristic(kind, atoms[name], bias, priority, condition))
    return found


def write(program: ground.Program) -> Iterator[str]:
    """The lines of a program. What smodels cannot express is refused before the first of them.

    >>> "".join(write(ground.Program([Rule((), (1, -2))]))).split("\\n")
    ['1 3 2 1 2 1', '0', '0', 'B+', '0', 'B-', '3', '0', '1', '']
    """
    if program.projection is not None:
        raise InputError("smodels cannot express a projection", help=_USE_ASPIF)
    program = rewrite.settle_externals(rewrite.densely_numbered(program))
    levels = _levels(program.minimize)
    fresh = rewrite.fresh_atoms(program)
    false = next(fresh)
    rules, safe = rewrite.acyclicity(program.edges, fresh)
    symbols: dict[int, str] = {}
    for term, condition in [*program.outputs, *_heuristic_names(program)]:
        name = show_term(term)
        if not name or name != name.strip() or "\n" in name or "\r" in name or "\0" in name:
            raise InputError(f"smodels cannot express the name {name!r}", help=_USE_ASPIF)
        if len(condition) == 1 and condition[0] > 0 and condition[0] not in symbols:
            symbols[condition[0]] = name
        else:
            atom = next(fresh)
            symbols[atom] = name
            rules.append(Rule((atom,), condition))

    if program.externals:
        yield "90 0\n"
    program = replace(program, rules=[*program.rules, *rules])
    for rule in rewrite.isolate_weight_bodies(program, fresh):
        if rule.head or not rule.choice:
            yield _rule(rule, false)
    for level in levels:
        yield f"6 0 {_weighted(level)}\n"
    for atom, truth in program.externals.items():
        yield f"92 {atom}\n" if truth is Truth.RELEASE else f"91 {atom} {_TRUTHS.index(truth)}\n"
    yield "0\n"
    yield from (f"{atom} {name}\n" for atom, name in symbols.items())
    required = [*program.assumptions, *safe.values(), -false]
    yield from ("0\n", "B+\n")
    yield from (f"{literal}\n" for literal in required if literal > 0)
    yield from ("0\n", "B-\n")
    yield from (f"{-literal}\n" for literal in required if literal < 0)
    yield from ("0\n", "1\n")


def _levels(minimize: Sequence[ground.Minimize]) -> list[list[tuple[int, int]]]:
    """The weighted literals of each priority, the most important last."""
    levels: dict[int, list[tuple[int, int]]] = {}
    for priority, literals, weights in minimize:
        if min(weights, default=0) < 0:
            raise InputError(
                f"smodels cannot express the negative cost {min(weights)} at priority {priority}",
                help=f"{_USE_ASPIF}; or minimize the opposite condition with a positive weight",
            )
        levels.setdefault(priority, []).extend(zip(literals, weights, strict=True))
    return [levels[priority] for priority in sorted(levels)]


def _heuristic_names(program: ground.Program) -> list[ground.Output]:
    """The names by which clasp knows heuristics, where the program does not show them yet."""
    if not program.heuristics:
        return []
    named = [o for o in program.outputs if len(o.condition) == 1 and o.condition[0] > 0]
    known = set(_heuristics(named))
    names: dict[int, Term] = {condition[0]: term for term, condition in reversed(named)}
    added = []
    for heuristic in program.heuristics:
        if heuristic not in known:
            modifier, atom, bias, priority, condition = heuristic
            if atom not in names:
                names[atom] = Fn("_atom", (atom,))
                added.append(ground.Output(names[atom], (atom,)))
            term = Fn("_heuristic", (names[atom], MODIFIERS[modifier], bias, priority))
            added.append(ground.Output(term, condition))
    if added:
        note("smodels keeps heuristics as atoms named _heuristic and _atom, which solvers show")
    return added


def _rule(rule: Rule, false: int) -> str:
    head = rule.head or (false,)
    if rule.weights is not None and any(weight != 1 for weight in rule.weights):
        pairs = list(zip(rule.body, rule.weights, strict=True))
        return f"5 {head[0]} {fitted(max(rule.bound, 0), 'bound', 'smodels')} {_weighted(pairs)}\n"
    negative = [-literal for literal in rule.body if literal < 0]
    atoms = negative + [literal for literal in rule.body if literal > 0]
    if rule.weights is not None:
        bound = fitted(max(rule.bound, 0), "bound", "smodels")
        numbers = [2, *head, len(atoms), len(negative), bound]
    elif rule.choice or len(head) > 1:
        numbers = [3 if rule.choice else 8, len(head), *head, len(atoms), len(negative)]
    else:
        numbers = [1, *head, len(atoms), len(negative)]
    return " ".join(map(str, numbers + atoms)) + "\n"


def _weighted(pairs: list[tuple[int, int]]) -> str:
    pairs = sorted(pairs, key=lambda pair: pair[0] > 0)
    atoms = [abs(literal) for literal, _ in pairs]
    weights = [fitted(weight, "weight", "smodels") for _, weight in pairs]
    negative = sum([literal < 0 for literal, _ in pairs])
    return " ".join(map(str, [len(pairs), negative, *atoms, *weights]))
