"""What a search has given so far, so that two engines repeat nothing and lose nothing."""

from collections import Counter
from collections.abc import Hashable

from fclp.choice.view import View
from fclp.engines.estimates import database_of, fact_terms
from fclp.engines.modes import Answer, Mode, Optimality, projected_on
from fclp.solver.goals import cheaper
from fclp.terms import Term

MOST_REMEMBERED = 1_000_000
"""How many atoms and facts of native solutions are kept for clingo to skip."""
_PER_SOLUTION = 50


def appearance(answer: Answer) -> Hashable:
    """All that tells one answer from another, for those who read its atoms."""
    return frozenset(answer.atoms), frozenset(x for x in (answer.costs or {}).items() if x[1])


class Deduplicator:
    """Both engines may improve the costs or the consequences. Only one at a time may list."""

    def __init__(self, mode: Mode, view: View | None) -> None:
        """The view is given when solutions are read by their facts."""
        self._mode, self._view = mode, view
        self._best: dict[int, int] | None = None
        self._improving = True
        self._estimate: dict[Term, None] | None = None
        self._remembered: list[Answer] = []
        self._room = MOST_REMEMBERED
        self._to_skip: Counter[Hashable] = Counter()
        self._projections: set[Hashable] = set()

    def lists(self, answer: Answer) -> bool:
        return answer.optimality is not Optimality.IMPROVING and not self._mode.enum_mode

    def remember(self, answer: Answer) -> bool:
        """Keep a solution that the native solver lists. False when there is no room for it."""
        self._room -= _PER_SOLUTION + sum(map(len, (answer.database or {}).values()))
        self._remembered.append(answer)
        return self._room > 0

    def forget(self) -> None:
        self._remembered.clear()

    def is_new(self, answer: Answer) -> bool:
        """Whether a solution that clingo lists is yet to be given.

        Solutions that look alike are counted, since any of them can stand for any other.
        """
        while self._remembered:
            self._to_skip[self._key(self._remembered.pop())] += 1
        if self._mode.project and self._view and (self._view.projects or self._view.selects):
            # clingo tells apart two annotations that give the same atom.
            if (key := self._key(answer)) in self._projections:
                return False
            self._projections.add(key)
        if self._to_skip and (key := self._key(answer)) in self._to_skip:
            self._to_skip[key] -= 1
            if not self._to_skip[key]:
                del self._to_skip[key]
            return False
        return True

    def _key(self, answer: Answer) -> Hashable:
        view = self._view
        if view is None or answer.database is None:
            return frozenset(answer.atoms) if self._mode.project else appearance(answer)
        if self._mode.project:
            return frozenset(view.shown(answer.database, projected_on(view)))
        return frozenset(view.facts(answer.database, lazy=True))

    def advance(self, answer: Answer) -> Answer | None:
        """What an answer adds to the best costs or to the consequences, if anything."""
        if answer.optimality is Optimality.IMPROVING:
            costs = answer.costs or {}
            if not self._improving or not (self._best is None or cheaper(costs, self._best)):
                return None
            self._best = costs
            return answer
        self._improving = False
        if not self._mode.enum_mode:
            return answer
        facts = (t for item in (answer.database or {}).items() for t in fact_terms(*item))
        atoms = dict.fromkeys(facts if self._view else answer.atoms)
        if (before := self._estimate) is not None:
            brave = self._mode.enum_mode == "brave"
            atoms = before | atoms if brave else {a: None for a in before if a in atoms}
            if len(atoms) == len(before):
                return None
        self._estimate = atoms
        if self._view:
            return answer._replace(database=database_of(atoms))
        return answer._replace(atoms=list(atoms))
