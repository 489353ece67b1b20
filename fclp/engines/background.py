"""Translate in a thread, so that clingo's answers need not wait for the translation."""

import threading
from contextvars import copy_context

from fclp.choice import syntax as fc
from fclp.errors import LimitError
from fclp.limits import Deadline
from fclp.pipeline import routes
from fclp.program import Program


class Translation(Deadline):
    """A translation under way. It serves as its own deadline, which passes when it is closed."""

    def __init__(self, program: Program) -> None:
        super().__init__()
        self._wanted = True
        self._result: fc.Program | BaseException | None = None
        # The copy of the context takes the caller's collector of notes along.
        run = copy_context().run
        threading.Thread(target=run, args=(self._run, program), daemon=True).start()

    def _run(self, program: Program) -> None:
        try:
            self._result = routes.to_choice(program, self)
        except BaseException as error:
            self._result = error

    def check(self, doing: str) -> None:
        if not self._wanted:
            raise LimitError(f"the work was called off while {doing}")

    def result(self) -> fc.Program | None:
        """None while it is under way."""
        if isinstance(self._result, BaseException):
            raise self._result
        return self._result

    def close(self) -> None:
        self._wanted = False
