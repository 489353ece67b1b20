"""What a search is asked for, and what every engine gives back."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum
from typing import TYPE_CHECKING, NamedTuple, Protocol

from fclp.errors import InputError
from fclp.terms import Term

if TYPE_CHECKING:
    from fclp.asp import syntax as asp
    from fclp.choice.core import Database
    from fclp.choice.view import View

ENGINES = ("auto", "native", "clingo")
OPT_MODES = ("opt", "optN", "enum", "ignore")
ENUM_MODES = ("brave", "cautious")


class Mode(NamedTuple):
    engine: str = "auto"
    opt_mode: str = "opt"
    enum_mode: str | None = None
    project: bool = False
    seed: int | None = None
    raw: bool = False
    """Whether a program from ASP is read by its finite-choice facts."""
    limit: int = 0
    """How many listed solutions the caller will take at most, if it knows."""

    def check(self) -> None:
        for value, what, known in (
            (self.engine, "engine", ENGINES),
            (self.opt_mode, "optimisation mode", OPT_MODES),
            (self.enum_mode or ENUM_MODES[0], "enumeration mode", ENUM_MODES),
        ):
            if value not in known:
                message = f"there is no {what} called '{value}'"
                raise InputError(message, help=f"use {', '.join(known)}")

    @property
    def improves(self) -> bool:
        """Whether costs, if there are any, are brought down to the optimum first."""
        return self.opt_mode in ("opt", "optN")

    @property
    def goes_on(self) -> bool:
        """Whether the optimal solutions are searched once the optimum is proved."""
        return self.opt_mode == "optN" or self.enum_mode is not None

    @property
    def projects(self) -> bool:
        return self.project and self.enum_mode is None


class Optimality(Enum):
    IMPROVING = "cheaper than the answer before"
    OPTIMAL = "known to be optimal"
    PLAIN = "costs play no part"


class Answer(NamedTuple):
    """A solution, or an estimate of the consequences."""

    optimality: Optimality
    costs: dict[int, int] | None
    atoms: Sequence[Term]
    """The shown atoms, when the search reads solutions by them."""
    database: Database | None
    """None when only the shown atoms are known."""


class Engine(Protocol):
    """A search under way."""

    name: str

    @property
    def finished(self) -> bool: ...

    def poll(self) -> Answer | None:
        """The next answer, or None at the end or after a moment's work without one."""

    def close(self) -> None: ...


def projected_on(view: View) -> str:
    """Which annotations `--project` follows."""
    return "project" if view.projects else "show"


class Text(NamedTuple):
    """ASP text for clingo's engine."""

    blocks: Sequence[tuple[int, str]]
    priced: bool
    disjunctive: bool
    """Whether its ground rules need precautions before clasp gets them."""
    projects: bool
    """Whether it has a `#project`, which leaves no trace when it grounds to no atom."""

    @staticmethod
    def of(rules: asp.Program, blocks: Sequence[tuple[int, str]], priced: bool) -> Text:
        from fclp.asp import syntax as asp

        heads = (node.head for node in rules.statements if isinstance(node, asp.Rule))
        projects = any(
            isinstance(node, asp.ProjectAtom)
            or (isinstance(node, asp.Declaration) and node.directive == "project")
            for node in rules.statements
        )
        return Text(blocks, priced, asp.Disjunction in map(type, heads), projects)
