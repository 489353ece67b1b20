"""How much memory this process and its workers take, and how much they may."""

import gc
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from contextvars import ContextVar
from math import inf
from time import monotonic

MB = 2**20
USUAL_SHARE = 0.75
"""Of the free memory. The rest is for other processes, and for a table that doubles at once."""
_INTERVAL = 0.02
# The folder of each version of cgroups, its files for the limit and the use, and the line of
# memory.stat that counts cached files, which the kernel gives back.
_CGROUPS = {
    "": ("sys/fs/cgroup", "memory.max", "memory.current", "file"),
    "memory": (
        "sys/fs/cgroup/memory",
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        "total_cache",
    ),
}

enforced: ContextVar["Memory | None"] = ContextVar("enforced", default=None)
"""The limit on the work at hand, for the workers of code that is given no deadline."""


class Memory:
    """A limit on the resident memory of this process and of one call's workers, with no rlimit."""

    def __init__(self, megabytes: float | None = None, besides: int = 0) -> None:
        """The bytes `besides` are a host program's. By default, the limit fits the machine."""
        self.megabytes = megabytes
        self.asked = megabytes
        """The limit as it was given. The default is worked out later, for this machine."""
        self.shed: Callable[[], None] | None = None
        """Ends workers that the work can do without."""
        self.littered = False
        """Whether work was given up, whose remains may not have been collected."""
        self._besides = besides
        self._workers: dict[object, tuple[Callable[[], int], int]] = {}
        # Short work is never measured.
        self._due = inf if megabytes == inf else monotonic() + _INTERVAL

    def charge(self, worker: object, size: Callable[[], int]) -> None:
        """Count a worker's bytes. In a host program, those that earlier calls left do not count."""
        self._workers[worker] = size, size() if self._besides else 0

    def discharge(self, worker: object) -> None:
        self._workers.pop(worker, None)

    def room(self) -> float:
        """The megabytes that are left for workers."""
        if self.megabytes is None:
            return USUAL_SHARE * free() / MB
        return max(0.0, self.megabytes + (self._besides - resident()) / MB)

    def is_exceeded(self) -> bool:
        """Cheap to ask often: while all is well, it measures only now and then."""
        if (now := monotonic()) < self._due:
            return False
        own = resident()
        others = sum(max(0, size() - before) for size, before in list(self._workers.values()))
        if self.megabytes is None:
            self.megabytes = (own + others + USUAL_SHARE * free()) / MB
        allowed = self.megabytes * MB + self._besides
        if own + others > allowed and self.littered:
            self.littered = False
            gc.collect()
            own = resident()
        if own + others > allowed:
            shed, self.shed = self.shed, None
            if shed is None or others < own - self._besides:
                return True
            shed()
        self._due = now + _INTERVAL
        return False

    def __str__(self) -> str:
        return f"the memory limit of {self.megabytes or 0:,.0f} MB"


def resident(pid: int | None = None) -> int:
    """The bytes of a process that are in memory, or 0 when that cannot be told."""
    with suppress(OSError):
        return int(_read(f"/proc/{pid or 'self'}/statm").split()[1]) * os.sysconf("SC_PAGESIZE")
    with suppress(ImportError):
        import psutil  # type: ignore[import-untyped, import-not-found, unused-ignore]

        with suppress(psutil.Error):
            return int(psutil.Process(pid).memory_info().rss)
    return 0


def free(root: str = "/") -> float:
    """The bytes that are still to be had, on the machine, in each cgroup and under `ulimit -v`."""
    with suppress(OSError, KeyError):
        machine = _table(f"{root}proc/meminfo")["MemAvailable:"] * 1024
        return min(machine, _address_room(root), *_cgroup_rooms(root))
    with suppress(ImportError):
        import psutil

        return int(psutil.virtual_memory().available)
    return inf


def _address_room(root: str) -> float:
    with suppress(OSError, ValueError, IndexError):  # It is mostly `unlimited`.
        limit = int(_read(f"{root}proc/self/limits").split("Max address space")[1].split()[0])
        pages = int(_read(f"{root}proc/self/statm").split()[0])
        return max(0, limit - pages * os.sysconf("SC_PAGESIZE"))
    return inf


def _cgroup_rooms(root: str) -> Iterator[int]:
    try:
        lines = _read(f"{root}proc/self/cgroup").splitlines()
    except OSError:
        return
    for _, controller, path in (line.split(":", 2) for line in lines):
        if controller not in _CGROUPS:
            continue
        top, limit, use, cache = _CGROUPS[controller]
        names = [name for name in path.split("/") if name]
        for depth in range(len(names) + 1):
            folder = "/".join([root + top, *names[:depth]])
            with suppress(OSError, ValueError):  # A container hides it, or its limit is `max`.
                room = int(_read(f"{folder}/{limit}")) - int(_read(f"{folder}/{use}"))
                yield max(0, room + _table(f"{folder}/memory.stat").get(cache, 0))


def _table(path: str) -> dict[str, int]:
    return {name: int(number) for name, number, *_ in map(str.split, _read(path).splitlines())}


def _read(path: str) -> str:
    with open(path, "rb", buffering=0) as file:
        return os.fsdecode(file.read())
