"""The outcomes of tasks, as they come. Closing either generator ends the work under way."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing

from fclp.crosscheck.batch.runner import run
from fclp.crosscheck.batch.task import Outcome, Task, Verdict
from fclp.notes import note
from fclp.processes.pool import Pool, Slot, cores


def local(tasks: Sequence[Task], jobs: int | None) -> Generator[Outcome, None, None]:
    with closing(Pool(min(jobs or cores(), len(tasks)))) as pool:
        yield from filter(None, pool.results(_work, tasks))


def on_cluster(
    tasks: Sequence[Task], jobs: int | None, address: str, pack: Callable[[Task], Task | Outcome]
) -> Generator[Outcome, None, None]:
    """`pack` adds a task's files, so workers need no shared disk, or tells why it cannot."""
    from fclp.processes.cluster import Cluster, Unavailable, Undone

    ready: list[Outcome] = []
    given: set[str] = set()

    def packed() -> Iterator[Task]:
        for each in map(pack, tasks):
            if isinstance(each, Outcome):
                ready.append(each)
            else:
                yield each

    with closing(Cluster(address, jobs)) as cluster:
        try:
            for result in cluster.results(_work, packed()):
                if isinstance(result, Undone):
                    verdict: Verdict = "skipped" if result.cancelled else "crashed"
                    result = Outcome(result.task.path, verdict, result.reason)
                # A worker may be lost between a task's outcome and its end.
                if result and result.path not in given:
                    given.add(result.path)
                    ready.append(result)
                while ready:
                    yield ready.pop(0)
        except Unavailable as reason:
            note(f"{reason}, so the remaining programs were skipped")
    yield from ready


def _work(slot: Slot, task: Task) -> Iterator[Outcome]:
    try:
        yield run(slot, task)
    except Exception as error:  # The other programs are still to be checked.
        yield Outcome(task.path, "crashed", f"a fault in fclp itself: {error!r}")
