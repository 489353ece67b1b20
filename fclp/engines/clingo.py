"""clingo as an engine. It reads the user's own text or ground program wherever there is one."""

import os
import pickle
import shutil
from collections.abc import Callable, Iterator
from dataclasses import replace
from tempfile import mkdtemp
from typing import Any

from fclp.asp.symbols import parse_value
from fclp.choice import symbols
from fclp.choice import syntax as fc
from fclp.choice.core import PROJECTED, SHOWN, Database
from fclp.choice.names import Names
from fclp.choice.view import View
from fclp.clingo.process import GROUNDING, WAIT_SECONDS, Job
from fclp.clingo.protocol import GROUNDED_FILE
from fclp.engines.estimates import database_of
from fclp.engines.modes import Answer, Mode, Optimality, Text, projected_on
from fclp.engines.spellings import Spelled, Spellings
from fclp.limits import Deadline
from fclp.pipeline import clingo_input, routes
from fclp.program import Program
from fclp.terms import Fn, Term

_JOB = "fclp.engines.clingo_job:solve"


def _term(text: str) -> Term:
    term = parse_value(text, wide=True)
    return Fn(text) if term is None else term


class Clingo:
    """An `Engine` that starts at once in a worker. A finite-choice program comes with its view."""

    name = "clingo"

    def __init__(
        self, program: Program, view: View | None, mode: Mode, as_atoms: bool, deadline: Deadline
    ) -> None:
        self.counts: dict[str, int] = {}
        """clingo's own statistics, once its search has ended."""
        self._view, self._mode, self._as_atoms = view, mode, as_atoms
        restore: Callable[[Term], Term] | None = None
        self._helpers: dict[str, str] = {}
        self._blocks = None
        self._levels = view.priorities if view and view.optimises else routes.priorities(program)
        given: object = program.representation
        if rules := routes.rules_of(program):
            from fclp.clingo.blocks import Blocks

            sources, constants, restore = clingo_input.clingo_text(program)
            self._blocks = Blocks(sources, constants)
            given = Text.of(rules, self._blocks.texts, self._levels is not None)
        elif isinstance(given, fc.Program) and view and not as_atoms:
            from fclp.pipeline.from_choice import fact_reader

            given, self._helpers = _deriving_selected(given, view)
            restore = fact_reader(given)
        self._as_spelled = as_atoms and restore is None
        self._spellings = Spellings(lambda text: restore(_term(text)) if restore else _term(text))
        if mode.engine == "clingo" and isinstance(given, fc.Program):
            _note_stale_tables(given)
        self._folder = mkdtemp(prefix="fclp-")
        arguments = pickle.dumps(given), mode, not as_atoms, self._folder
        watcher, spill = clingo_input.diagnosis(program), os.path.join(self._folder, GROUNDED_FILE)
        try:
            self.job = Job(_JOB, arguments, self._read, GROUNDING, deadline, True, watcher, spill)
        except BaseException:
            shutil.rmtree(self._folder, ignore_errors=True)
            raise

    @property
    def finished(self) -> bool:
        return self.job.finished

    def poll(self, seconds: float = WAIT_SECONDS) -> Answer | None:
        return self.job.poll(seconds)

    def close(self) -> None:
        self.job.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _read(self, event: tuple[Any, ...]) -> Iterator[Answer]:
        match event:
            case "model", texts, costs, optimality:
                yield self._answer(texts, costs, Optimality[optimality])
            case "statistics", counts:
                self.counts = counts
            case "messages", messages if self._blocks:
                from fclp.clingo.messages import pass_on

                pass_on(messages, self._blocks, undefined=False)
            case "refused", messages, summary:
                from fclp.clingo.messages import refusal

                raise refusal(messages, summary, self._blocks)
            case "error", error:
                raise error

    def _answer(self, texts: list[str], sums: dict[int, int], optimality: Optimality) -> Answer:
        costs = sums or None
        if self._levels is not None and self._mode.opt_mode != "ignore":
            costs = dict.fromkeys(self._levels, 0) | sums
        if self._as_spelled:
            return Answer(optimality, costs, Spelled(dict.fromkeys(texts), self._spellings), None)
        terms = list(map(self._spellings.term, texts))
        if self._as_atoms:
            return Answer(optimality, costs, list(dict.fromkeys(terms)), None)
        facts = database_of(terms).items()
        database: Database = {self._helpers.get(name, name): rows for name, rows in facts}
        if self._mode.enum_mode:
            database = {name: rows for name, rows in database.items() if name != PROJECTED}
        return Answer(optimality, costs, (), database)


def _note_stale_tables(program: fc.Program) -> None:
    """The worker translates the program, and its notes are lost."""
    if symbols.marked(program, "digest"):
        from fclp.choice.flatten import flatten
        from fclp.choice.library.digest import is_stale

        is_stale(flatten(program))


def _deriving_selected(program: fc.Program, view: View) -> tuple[fc.Program, dict[str, str]]:
    """Make shown and projected terms the facts of new predicates, which come back with the rest.

    All facts are then shown, so what the program shows has to become its projection.
    """
    if not view.selects and not view.projects:
        return program, {}
    names = Names([*view.signatures, *symbols.all_functions(program.statements)])
    helpers = {"show": names.fresh("shown"), "project": names.fresh("projected")}
    statements: list[fc.Statement] = []
    for s in program.statements:
        if isinstance(s, fc.SelectTerm):
            head = fc.Conclusion(helpers[s.purpose], (s.term,))
            statements.append(fc.Rule(head, s.premises, span=s.span))
        if not isinstance(s, fc.Select | fc.SelectTerm):
            statements.append(s)
        elif s.purpose == projected_on(view):
            statements.append(replace(s, purpose="project"))
    return fc.Program(tuple(statements)), {helpers["show"]: SHOWN, helpers["project"]: PROJECTED}
