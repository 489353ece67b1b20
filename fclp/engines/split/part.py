"""The work on one part: in its own process, and in the thread that looks after that process."""

import pickle
from collections.abc import Generator, Iterator
from contextlib import closing
from hashlib import blake2b
from typing import Any, NamedTuple

from fclp import disk, limits
from fclp.engines.modes import Answer, Mode, Optimality, projected_on
from fclp.engines.portfolio import Search
from fclp.engines.split.cubes import Cube, restricted
from fclp.errors import Error, LimitError
from fclp.notes import collected
from fclp.processes.parent import Died, Failed
from fclp.processes.pool import WAIT_SECONDS, Closed, Slot
from fclp.terms import Compound, Fn, Term, fold

Event = tuple[Any, ...]
"""One of `started`, `answer`, `note`, `done`, `lost` and `error`, with its details."""


class Part(NamedTuple):
    number: int
    program: bytes
    """The whole program and the files that it includes, pickled once for all parts."""
    cube: Cube
    mode: Mode
    megabytes: float | None
    stops_at_optimum: bool
    """Whether to leave out what follows its own optimum, which may not be that of the whole."""


def work(slot: Slot, part: Part) -> Iterator[tuple[int, list[Event]]]:
    """The part's number with each batch of events. The last is `done`, `lost` or `error`."""
    yield part.number, [("started",)]
    last: Event
    try:
        worker = slot.worker()
        worker.start(f"{__name__}:solve", part)
        while worker.busy:
            if events := worker.receive(WAIT_SECONDS):
                yield part.number, events
        return
    except Closed:
        return
    except Died as death:
        last = "lost", f"its process ended with {death}"
    except Failed as failure:
        kind, message = failure.args
        if kind != "MemoryError":
            raise RuntimeError(f"{kind} in a part of the search: {message}") from None
        last = "error", LimitError("the memory ran out while solving")
    except OSError as error:
        last = "error", Error(f"no process could be started: {error.strerror}")
    yield part.number, [last]


def solve(part: Part) -> Iterator[Event]:
    program, files = pickle.loads(part.program)
    with collected() as notes, disk.replaying(files):
        told, last = 0, None
        try:
            with collected():  # The whole search has made these remarks.
                limit = limits.asked(None, part.megabytes)
                search = Search(restricted(program, part.cube), part.mode, limit)
            with closing(_events(search, part)) as events:
                for event in events:
                    yield from (("note", text) for text in notes[told:])
                    told = len(notes)
                    yield event
        except Error as error:
            last = ("lost", error.message) if _was_killed(error) else ("error", error)
        yield from (("note", text) for text in notes[told:])
        yield last or ("done", search.engine, search.counts())


def _events(search: Search, part: Part) -> Generator[Event, None, None]:
    digests, listed = _Digests(), 0
    with closing(search.answers()) as answers:
        for answer in answers:
            if part.stops_at_optimum and answer.optimality is Optimality.OPTIMAL:
                return
            digest = None
            if answer.optimality is not Optimality.IMPROVING and not part.mode.enum_mode:
                digest, listed = digests.of(search, answer), listed + 1
            # Shown atoms are all that is read of a program from ASP.
            facts = None if search.as_atoms else answer.database
            database = None if facts is None else {name: list(facts[name]) for name in facts}
            plain = answer._replace(atoms=list(answer.atoms), database=database)
            yield "answer", plain, digest, search.engine
            if listed == part.mode.limit > 0:
                return


def _was_killed(error: BaseException | None) -> bool:
    """Whether something else ended clingo's process. A crash of its own would only come again."""
    while error and not isinstance(error, Died):
        error = error.__context__
    return isinstance(error, Died) and error.status in (-9, -15)


class _Digests(dict[Term, int]):
    """Numbers of 128 bits that stand for terms and answers, and are the same in every process."""

    def of(self, search: Search, answer: Answer) -> int:
        """Equal for two listed answers of which either can stand for the other."""
        terms: Any = answer.atoms
        if not search.as_atoms:
            view, database = search.view, answer.database or {}
            if search.mode.project:
                terms = view.shown(database, projected_on(view))
            else:
                terms = (Fn(*fact) for fact in view.facts(database, lazy=True))
        costs = () if search.mode.project else (answer.costs or {}).items()
        paid = sorted(pair for pair in costs if pair[1])
        return sum(map(self.__getitem__, terms), _digest(paid) if paid else 0)

    def __missing__(self, term: Term) -> int:
        def leaf(part: Term) -> int:
            return self.get(part) or _digest(hex(part) if isinstance(part, int) else [part])

        def node(part: Compound, args: list[int]) -> int:
            return self.setdefault(part, _digest((part.name, args)))

        return self.setdefault(term, fold(term, leaf, node, lambda part: part not in self))


def _digest(value: object) -> int:
    return int.from_bytes(blake2b(ascii(value).encode(), digest_size=16).digest())
