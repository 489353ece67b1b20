"""Tasks on a Dask cluster, with the same work as in `pool`: each in a process that can be ended.

Results come back through a queue on the scheduler while the task runs. Dask gives the task of a
lost worker to another, which starts it from the beginning.
"""

import logging
import pickle
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from time import monotonic, sleep
from typing import Any, NamedTuple, TypeVar
from uuid import uuid4

from fclp.errors import InputError
from fclp.processes.pool import AHEAD, WAIT_SECONDS, Slot

T = TypeVar("T")
R = TypeVar("R")

CONNECT_SECONDS = 10
DESERTED_SECONDS = 60.0
"""How long a cluster may be without a worker before the rest is given up."""
_LOOK_SECONDS = 1.0
_IDLE_SECONDS = 3.0
# A Dask worker shuts down when it cannot unpickle a task, as one without fclp could not. So Dask
# sees only built-in objects, and the import is part of the work, where it fails like any error.
_CALL = f"__import__('importlib').import_module('{__name__}').on_worker(task, code, key, queue)"

_idle: deque[Slot] = deque()
"""On a worker: the slots that wait for its next task."""


class Unavailable(Exception):
    """The cluster can do no more work. The text says why."""


class Undone(NamedTuple):
    """The last result of a task that the cluster could not do."""

    task: Any
    reason: str
    cancelled: bool = False


class Cluster:
    def __init__(self, address: str, jobs: int | None) -> None:
        """At most `jobs` tasks are sent ahead, or by default twice the cluster's threads."""
        try:
            self._dask = import_module("distributed")
        except ImportError:
            message = "--scheduler needs Dask, which is not installed"
            raise InputError(message, help="run: pip install 'fclp[dask]'") from None
        for name in ("distributed", "distributed.client"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
        try:
            self._client = self._dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            raise InputError(
                f"no Dask scheduler answers at {address}: {error}",
                help="give the address that `dask scheduler` prints, such as tcp://HOST:8786",
            ) from None
        self._jobs, self._code = jobs, _fingerprint()
        self._queue: Any = None

    def threads(self) -> int:
        return sum(_asking(self._client.nthreads).values())

    def results(
        self, work: Callable[[Slot, T], Iterable[R]], tasks: Iterable[T]
    ) -> Generator[R | Undone | None, None, None]:
        """As `Pool.results`. The work is pickled, and a task is made only when it is sent.

        A task may be started again. No result of its earlier run comes after one of the new run.
        """
        waiting, more = iter(tasks), True
        sent: dict[str, tuple[Any, T]] = {}
        # For each task that has started: the names of its run, and of the result that is due.
        runs: dict[str, tuple[str, int]] = {}
        self._queue = queue = self._queue or _asking(
            lambda: self._dask.Queue(client=self._client, maxsize=AHEAD)
        )
        threads, staffed, looked = 0, monotonic(), float("-inf")
        while more or sent:
            if monotonic() - looked > _LOOK_SECONDS:
                threads, looked = self.threads(), monotonic()
                if threads:
                    staffed = looked
                elif looked - staffed > DESERTED_SECONDS:
                    raise Unavailable(f"the cluster had no worker for {DESERTED_SECONDS:g} s")
            # Only a few are sent ahead, so that the files of a large run are never all in memory.
            # One goes even to a cluster without workers, which may start them on demand.
            if more and len(sent) < (self._jobs or 2 * threads or 1):
                if more := (task := next(waiting, None)) is not None:
                    self._send(work, task, sent)
                continue
            # A future that has ended has said all that it will, so the queue is read after this.
            ended = [key for key, (future, _) in sent.items() if future.done()]
            words = _asking(lambda: queue.get(batch=True))
            for key, run, number, result in words:
                if number == 0 and runs.get(key, ("", 0))[0] != run:
                    runs[key] = run, 1
                elif key in sent and runs.get(key) == (run, number):
                    runs[key] = run, number + 1
                    if result is None:
                        sent.pop(key)[0].release()
                    else:
                        yield pickle.loads(result)
            for key in ended:
                if key in sent:
                    yield from self._settle(work, *sent.pop(key), sent)
            if not words:
                sleep(WAIT_SECONDS / 5)
                yield None

    def _send(self, work: object, task: Any, sent: dict[str, tuple[Any, Any]]) -> None:
        key, queue = f"fclp-{uuid4().hex}", self._queue.name
        names = {"task": pickle.dumps((work, task)), "code": self._code, "key": key, "queue": queue}
        sent[key] = _asking(lambda: self._client.submit(eval, _CALL, names, key=key)), task

    def _settle(
        self, work: object, future: Any, task: Any, sent: dict[str, tuple[Any, Any]]
    ) -> Iterable[Undone]:
        """The future has ended, and the latest run of its task has not."""
        self.threads()  # A lost connection cancels every future.
        if future.cancelled():
            return [Undone(task, "the cluster cancelled it", cancelled=True)]
        error = _asking(future.exception)
        future.release()
        if isinstance(error, ImportError):
            return [Undone(task, f"every worker needs the same fclp as here: {error}")]
        if error:
            return [Undone(task, f"the cluster could not do it: {error!r}")]
        self._send(work, task, sent)  # A worker that was taken for lost has ended an earlier run.
        return []

    def close(self) -> None:
        """This cancels the tasks, which their workers notice."""
        with suppress(Exception):
            self._queue.close()
        self._client.close()


def _asking(question: Callable[[], T]) -> T:
    try:
        return question()
    except Exception:  # Dask has many errors for a lost connection.
        raise Unavailable("the connection to the scheduler was lost") from None


def _fingerprint() -> str:
    """Tells copies of fclp apart. The version number does not, between releases."""
    package, digest = Path(__file__).parents[1], sha256()
    for path in sorted(package.rglob("*"), key=lambda each: each.parts):
        if path.suffix in (".py", ".dusa"):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def on_worker(task: bytes, code: str, key: str, name: str) -> None:
    """Runs in a worker's thread. A crash or a time-out costs a process, and never the worker."""
    if code != _fingerprint():
        # Its results would be those of other translations than the user's.
        raise ImportError("this worker has another")
    # The worker's own connection to the scheduler spares it a client.
    dask = import_module("distributed")
    worker, sync = dask.get_worker(), dask.utils.sync
    try:
        slot = _idle.pop()
    except IndexError:
        slot = Slot()
    run, ended = uuid4().hex, threading.Event()

    def watch() -> None:
        """Dask cannot end a thread. It only marks the task, also when the client has died."""
        while not ended.wait(WAIT_SECONDS):
            if getattr(worker.state.tasks.get(key), "state", "cancelled") == "cancelled":
                slot.close()

    def tell(number: int, result: bytes | None) -> None:
        while not slot.closed:
            # A word that is sent twice bears the same number, and is heard once.
            with suppress(TimeoutError):
                data = key, run, number, result
                sync(worker.loop, worker.scheduler.queue_put, name=name, data=data, timeout=1)
                break

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        work, argument = pickle.loads(task)
        tell(number := 0, None)
        for number, result in enumerate(work(slot, argument), 1):
            tell(number, pickle.dumps(result))
        tell(number + 1, None)
    except BaseException:
        slot.close()
        raise
    finally:
        ended.set()
        watcher.join()
    if not slot.closed:
        _idle.append(slot)
        timer = threading.Timer(_IDLE_SECONDS, _retire, (slot,))
        timer.daemon = True
        timer.start()


def _retire(slot: Slot) -> None:
    with suppress(ValueError):  # It is at work again.
        _idle.remove(slot)
        slot.close()
