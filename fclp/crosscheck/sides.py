"""The solvers as sides of a check. Each takes a maker, which makes its program on demand."""

import re
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial

from fclp.asp.symbols import parse_value, show_term
from fclp.choice import syntax as fc
from fclp.choice.core import COST, Database
from fclp.choice.lowering import lower
from fclp.choice.view import View
from fclp.clingo import client
from fclp.crosscheck.membership import Membership
from fclp.crosscheck.models import EVERYTHING, Model, Models, Scope, Side, levels
from fclp.crosscheck.report import Grounder
from fclp.errors import Source
from fclp.formats import aspif
from fclp.ground import rewrite
from fclp.ground import syntax as ground
from fclp.limits import Deadline
from fclp.pipeline import clingo_input, from_choice, routes
from fclp.program import Program
from fclp.solver.goals import Goal, Project, Showing
from fclp.solver.search import solve
from fclp.terms import Fn, Row, Term

Maker = Callable[[Deadline], Program]

_QUIET = client.Options(notes=False)
_NAME = re.compile(r"^4 +([0-9]{1,9}) (.*)", re.MULTILINE)


class Translation:
    """Remembers the first grounder that a chain of translations turns out to need."""

    def __init__(self) -> None:
        self._grounder: Grounder | None = None

    def by_clingo(self) -> None:
        self._grounder = self._grounder or "clingo"

    def natively(self) -> None:
        self._grounder = self._grounder or "native"

    def grounder(self) -> Grounder | None:
        return self._grounder


def own_grounder(program: Program) -> Grounder | None:
    """The grounder of the solver that takes the program as it is. A ground program needs none."""
    if isinstance(program.representation, fc.Program):
        return "native"
    return "clingo" if routes.rules_of(program) else None


def clingo(name: str, description: str, maker: Maker, watched: bool = False) -> Side:
    """clingo on the program's own text. When `watched`, arithmetic that wraps is refused."""

    def models(seed: int | None, deadline: Deadline) -> Models:
        program, restore, meanings = maker(deadline), None, dict[str, str]()
        options = _QUIET if seed is None else replace(_QUIET, seed=seed, models=1)
        match program.format:
            case "aspif" | "smodels" if text := _renumbered(program):
                job = client.solve_aspif(text, deadline, options)
            case "aspif":
                text, meanings = _plainly_named(program)
                job = client.solve_aspif(text, deadline, options)
            case "smodels":
                job = client.solve_smodels(program.sources[0].text, deadline, options)
            case _:
                sources, constants, restore = clingo_input.clingo_text(
                    program, watched, as_written=True
                )
                job = client.solve_text(
                    sources, constants, deadline, options, clingo_input.diagnosis(program)
                )
        with job:
            for model in job:
                atoms = [meanings.get(a, a) for a in model.atoms] if meanings else model.atoms
                yield _restored(atoms, restore) if restore else atoms, model.costs

    grounded = partial(_grounded, maker, as_written=True)
    verify = partial(_verify, grounded, EVERYTHING)
    return Side(name, description, partial(models, None), models, verify, maker, grounded)


def _renumbered(program: Program) -> str | None:
    """clingo cannot read the user's own text with vast atom numbers, or with a body of type 2."""
    own = routes.to_ground(program)
    dense = rewrite.densely_numbered(own)
    if dense is own and not (program.format == "aspif" and _counts(program.sources[0].text)):
        return None
    return "".join(aspif.write(dense))


def _counts(text: str) -> bool:
    """Whether a rule has a body of type 2. That number follows the atoms of its head."""
    rules = re.finditer(r"(?m)^[ \t]*1[ \t]+[01][ \t]+([0-9]{1,9})[ \t](.*)", text)
    return any(rule[2].split()[int(rule[1]) :][:1] == ["2"] for rule in rules)


def _plainly_named(program: Program) -> tuple[str, dict[str, str]]:
    """The user's aspif with stand-ins for the names that clingo cannot take, and their meanings.

    A name may hold a line break, and its length is counted in the bytes that it was saved in.
    """
    text = program.sources[0].text
    if text.isascii() and not any(len(line[2]) <= int(line[1]) for line in _NAME.finditer(text)):
        return text, {}
    names = {show_term(output.term) for output in routes.to_ground(program).outputs}
    pieces, meanings, done = list[str](), dict[str, str](), 0
    for line in _NAME.finditer(text):
        size, start = int(line[1]), line.start(2)
        recoded = text[start : start + size]
        name = recoded.encode()[:size].decode(errors="replace")
        if start > done and (name in names or (name := recoded) in names):
            meanings[key := f"?{len(meanings)}"] = name
            pieces += text[done : line.start()], f"4 {len(key)} {key}"
            done = start + len(name)
    return "".join([*pieces, text[done:]]), meanings


def clingo_on_sets(name: str, description: str, maker: Maker, scope: Scope) -> Side:
    """clingo, which skips models that differ only outside the scope."""

    def models(seed: int | None, deadline: Deadline) -> Models:
        return Membership(routes.to_ground(maker(deadline), deadline), scope).distinct(
            seed, deadline
        )

    grounded = partial(_grounded, maker)
    verify = partial(_verify, grounded, scope)
    return Side(name, description, partial(models, None), models, verify, maker, grounded)


def _grounded(maker: Maker, deadline: Deadline, as_written: bool = False) -> ground.Program:
    """With `as_written`, smodels is read by clasp. The atoms of a ground input get names."""
    program = maker(deadline)
    found = routes.to_ground(program, deadline, as_written=as_written)
    if not routes.ground_of(program):
        return found
    from fclp.translate.ground_to_choice.atoms import numbered_names

    names = numbered_names(found)
    if as_written and program.format == "smodels" and rewrite.densely_numbered(found) is found:
        text = client.smodels_as_aspif(program.sources[0].text, deadline)
        found = aspif.read(Source("<clasp's reading>", text))
    return replace(found, names=names)


def _verify(
    grounded: Callable[[Deadline], ground.Program],
    scope: Scope,
    models: Sequence[Model],
    deadline: Deadline,
) -> Generator[bool, None, None]:
    return Membership(grounded(deadline), scope).verify(models, deadline)


def _restored(atoms: Iterable[str], restore: Callable[[Term], Term]) -> list[str]:
    parsed = ((text, parse_value(text)) for text in atoms)
    return [text if atom is None else show_term(restore(atom)) for text, atom in parsed]


def native(name: str, description: str, maker: Maker, scope: Scope | None = None) -> Side:
    """The native solver. With a scope, it skips solutions that differ only outside it."""

    def models(seed: int | None, deadline: Deadline) -> Models:
        solver = _Native(maker(deadline), scope, deadline)
        hides = scope is not None and (solver.view.selects or scope.predicates is not None)
        yield from solver.models(Project(solver.priced) if hides else Goal(), seed)

    def verify(models: Sequence[Model], deadline: Deadline) -> Generator[bool, None, None]:
        solver = _Native(maker(deadline), scope, deadline)
        for model in models:
            with closing(solver.models(solver.showing(model))) as found:
                yield any(levels(costs) == model.costs for _, costs in found)

    def grounded(deadline: Deadline) -> ground.Program:
        return from_choice.native_grounding(routes.to_choice(maker(deadline), deadline), deadline)

    return Side(name, description, partial(models, None), models, verify, maker, grounded)


class Texts(dict[Term, str]):
    def __missing__(self, term: Term) -> str:
        text = self[term] = show_term(term)
        return text


class _Native:
    def __init__(self, program: Program, scope: Scope | None, deadline: Deadline) -> None:
        self._choice = routes.to_choice(program, deadline)
        self.view = View(self._choice)
        self._refuse: Callable[[Database], None] | None = None
        # In a cross-check, clingo's side watches the arithmetic.
        if scope is not None and self.view.souffle:
            from fclp.overflow import wrapping

            self._choice = wrapping.watched(self._choice)
            self._refuse = partial(wrapping.refuse, self._choice)
        self._core, self._scope = lower(self._choice), scope or EVERYTHING
        self._deadline, self._texts = deadline, Texts()

    def shown(self, name: str, rows: Iterable[Row]) -> Iterator[Term]:
        return (atom for atom in self.view.atoms(name, rows) if atom in self._scope)

    def priced(self, name: str, rows: Iterable[Row]) -> Iterator[Term]:
        return (Fn(COST, row) for row in rows) if name == COST else self.shown(name, rows)

    def showing(self, model: Model) -> Goal:
        return Showing(self.shown, lambda atom: self._texts[atom] in model.atoms, len(model.atoms))

    def models(self, goal: Goal, seed: int | None = None) -> Models:
        view, texts, scope = self.view, self._texts, self._scope
        for database in solve(self._core, self._deadline, goal, seed):
            if self._refuse:
                self._refuse(database)
            shown = view.shown(database)
            if scope.predicates is not None:
                shown = [atom for atom in shown if atom in scope]
            yield [texts[atom] for atom in shown], view.costs(database)
