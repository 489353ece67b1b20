"""The jobs are functions of the standard library that return an iterable."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from fclp.processes.isolated import IsolatedWorker
from fclp.processes.parent import Died, Failed, Worker


@pytest.fixture(params=[Worker, IsolatedWorker])
def worker(request):
    worker = request.param()
    yield worker
    worker.stop()


def results(worker, *job):
    worker.start(*job)
    found = []
    while worker.busy:
        found += worker.receive(1)
    return found


def test_results_come_in_order_and_a_failure_ends_the_worker(worker):
    assert results(worker, "builtins:range", 1000) == list(range(1000))
    assert results(worker, "builtins:range", 0) == []
    with pytest.raises(Failed, match="ZeroDivisionError"):
        results(worker, "builtins:divmod", 1, 0)
    assert worker.process.poll() is not None


def test_stopping_a_worker_wakes_the_thread_that_waits_for_it(worker):
    worker.start("time:sleep", 60)
    with ThreadPoolExecutor() as threads:
        waiting = threads.submit(worker.receive, 30)
        worker.stop()
        assert isinstance(waiting.exception(), Died)
