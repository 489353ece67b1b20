"""Tasks on a Dask cluster. Each takes its files along, so the workers need no shared disk."""

import logging
import pickle
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any
from uuid import uuid4

from fclp.crosscheck.batch.runner import Runner
from fclp.crosscheck.batch.task import Outcome, Task
from fclp.errors import InputError
from fclp.notes import note

CONNECT_SECONDS = 10
DESERTED_SECONDS = 60.0
"""How long a cluster may be without a worker before the rest is given up."""
_LOOK_SECONDS = 1.0
_IDLE_SECONDS = 3.0
# A Dask worker shuts down when it cannot unpickle a task, as one without fclp could not. So Dask
# sees only built-in objects, and the import is part of the work, where it fails like any error.
_CALL = f"__import__('importlib').import_module('{__name__}').on_worker(task, code)"

_idle: deque[Runner] = deque()
"""On a worker: the runners that wait for its next task."""


def outcomes(
    tasks: Sequence[Task], jobs: int | None, address: str, pack: Callable[[Task], Task | Outcome]
) -> Generator[Outcome, None, None]:
    """Each outcome as it comes. `pack` adds a task's files, or tells why they cannot be read.

    Dask itself gives the tasks of a lost worker to another.
    """
    waiting = deque(tasks)
    sent: dict[Any, str] = {}
    done: SimpleQueue[Any] = SimpleQueue()
    code = _fingerprint()
    with closing(_connect(address)) as client:
        threads, staffed, looked = 0, monotonic(), float("-inf")
        while waiting or sent:
            if monotonic() - looked > _LOOK_SECONDS:
                try:
                    threads, looked = sum(client.nthreads().values()), monotonic()
                except Exception:  # Dask has many errors for a lost connection.
                    reason = "the connection to the scheduler was lost"
                    break
                if threads:
                    staffed = looked
                elif looked - staffed > DESERTED_SECONDS:
                    reason = f"the cluster had no worker for {DESERTED_SECONDS:g} s"
                    break
            # Only a few are sent ahead, so that the files of a large run are never all in memory.
            # One goes even to a cluster without workers, which may start them on demand.
            if waiting and len(sent) < (jobs or 2 * threads or 1):
                packed = pack(waiting.popleft())
                if isinstance(packed, Outcome):
                    yield packed
                    continue
                names = {"task": pickle.dumps(packed), "code": code}
                try:
                    future = client.submit(eval, _CALL, names, key=f"fclp-{uuid4().hex}")
                except Exception:
                    reason = "the connection to the scheduler was lost"
                    break
                sent[future] = packed.path
                future.add_done_callback(done.put)
                continue
            with suppress(Empty):
                future = done.get(timeout=_LOOK_SECONDS)
                yield _result(future, sent.pop(future))
                future.release()
        else:
            return
        note(f"{reason}, so the remaining programs were skipped")


def _connect(address: str) -> Any:
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError(
            "--scheduler needs Dask, which is not installed", help="run: pip install 'fclp[dask]'"
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise InputError(
            f"no Dask scheduler answers at {address}: {error}",
            help="give the address that `dask scheduler` prints, such as tcp://HOST:8786",
        ) from None


def _result(future: Any, path: str) -> Outcome:
    if future.cancelled():
        return Outcome(path, "skipped", "the cluster cancelled it")
    try:
        # A result is lost with its worker, and is then computed again, if a worker is left.
        outcome: Outcome = pickle.loads(future.result(timeout=DESERTED_SECONDS))
    except ImportError as error:
        return Outcome(path, "crashed", f"every worker needs the same fclp as here: {error}")
    except Exception as error:
        return Outcome(path, "crashed", f"the cluster could not check it: {error!r}")
    return outcome


def _fingerprint() -> str:
    """Tells copies of fclp apart. The version number does not, between releases."""
    package, digest = Path(__file__).parents[2], sha256()
    for path in sorted(package.rglob("*"), key=lambda each: each.parts):
        if path.suffix in (".py", ".dusa"):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def on_worker(task: bytes, code: str) -> bytes:
    """Runs in a worker's thread. A crash or a time-out costs a process, and never the worker."""
    if code != _fingerprint():
        # Its verdict would be about other translations than the user's.
        raise ImportError("this worker has another")
    try:
        runner = _idle.pop()
    except IndexError:
        runner = Runner()
    outcome = runner.run(pickle.loads(task))
    _idle.append(runner)
    timer = threading.Timer(_IDLE_SECONDS, _retire, (runner,))
    timer.daemon = True
    timer.start()
    return pickle.dumps(outcome)


def _retire(runner: Runner) -> None:
    with suppress(ValueError):  # It is at work again.
        _idle.remove(runner)
        runner.close()
