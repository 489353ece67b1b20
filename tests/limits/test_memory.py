import os

import pytest

import fclp
from fclp.clingo import client
from fclp.errors import Source
from fclp.limits import Reached, asked, memory
from fclp.limits.memory import MB, Memory
from fclp.processes import parent
from fclp.processes.parent import Worker

MEMINFO = {"proc/meminfo": "MemTotal: 9000 kB\nMemAvailable: 8000 kB\n"}
V2 = {
    "proc/self/cgroup": "0::/a/b\n",
    "sys/fs/cgroup/a/memory.max": "5000\n",
    "sys/fs/cgroup/a/memory.current": "3000\n",
    "sys/fs/cgroup/a/memory.stat": "anon 2000\nfile 1000\n",
    "sys/fs/cgroup/a/b/memory.max": "max\n",
}
V1_IN_A_CONTAINER = {
    "proc/self/cgroup": "5:cpu:/x\n4:memory:/docker/hidden\n",
    "sys/fs/cgroup/memory/memory.limit_in_bytes": "700\n",
    "sys/fs/cgroup/memory/memory.usage_in_bytes": "300\n",
    "sys/fs/cgroup/memory/memory.stat": "total_cache 100\n",
}
ULIMIT = {"proc/self/limits": "Max address space  6000  6000  bytes\n", "proc/self/statm": "0 0"}


@pytest.mark.parametrize(
    ("files", "room"), [({}, 8000 * 1024), (V2, 3000), (V1_IN_A_CONTAINER, 500), (ULIMIT, 6000)]
)
def test_the_tightest_bound_says_what_is_free(files, room, tmp_path):
    for name, text in (MEMINFO | files).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert memory.free(f"{tmp_path}/") == room


def test_psutil_stands_in_where_there_is_no_proc(monkeypatch, tmp_path):
    pytest.importorskip("psutil")
    size = memory.resident()
    monkeypatch.setattr(memory, "_read", lambda _: (tmp_path / "absent").read_text())
    assert memory.resident(os.getpid()) == pytest.approx(size, rel=0.2)
    assert 0 < memory.free() < float("inf")


def measured(monkeypatch, own, helper, megabytes):
    monkeypatch.setattr(memory, "_INTERVAL", 0)
    monkeypatch.setattr(memory, "resident", lambda: own * MB)
    monkeypatch.setattr(memory, "free", lambda: 400 * MB)
    limit = Memory(megabytes)
    limit.charge("worker", lambda: helper * MB)
    return limit


def test_the_default_is_three_quarters_of_what_is_free(monkeypatch):
    limit = measured(monkeypatch, 10, 20, None)
    assert not limit.is_exceeded()
    assert str(limit) == "the memory limit of 330 MB"


@pytest.mark.parametrize(("own", "helper", "sheds"), [(30, 80, True), (80, 30, False)])
def test_a_helper_that_can_be_spared_goes_if_it_is_the_larger(own, helper, sheds, monkeypatch):
    limit, calls = measured(monkeypatch, own, helper, 100), []
    limit.shed = lambda: calls.append("shed")
    assert (limit.is_exceeded(), bool(calls)) == (not sheds, sheds)
    assert limit.is_exceeded()


@pytest.fixture
def sizes(monkeypatch):
    """The megabytes that each worker seems to have. The process itself never grows."""
    sizes = {}
    monkeypatch.setattr(memory, "_INTERVAL", 0)
    monkeypatch.setattr(memory, "resident", lambda pid=None: MB)
    monkeypatch.setattr(Worker, "size", lambda worker, spill=None: sizes.get(worker, 0) * MB)
    return sizes


def at_work():
    return {worker for worker in parent._alive if worker.busy}


ENDLESS = "{ p(1..60) }."


@pytest.mark.parametrize("engine", ["native", "clingo"])
def test_a_paused_worker_counts_only_for_the_call_that_it_serves(sizes, engine):
    before = at_work()
    paused = fclp.solve(fclp.parse(ENDLESS), engine="clingo", memory_limit=100)
    next(paused)
    [worker] = at_work() - before
    sizes[worker] = 500
    assert len(list(fclp.solve(fclp.parse("{ a; b }."), engine=engine, memory_limit=100))) == 4
    with pytest.raises(fclp.Error, match="the memory limit of 100 MB"):
        next(paused)


def test_a_worker_without_a_deadline_counts_for_the_work_that_started_it(sizes):
    deadline, before = asked(None, 100), at_work()
    with deadline.enforce("starting", lambda: client.solve_text([Source("p", ENDLESS)], ())):
        [worker] = at_work() - before
        sizes[worker] = 500
        with pytest.raises(Reached):
            deadline.check("waiting")
    deadline.check("waiting")


def test_in_a_host_a_used_worker_counts_by_what_it_gains(sizes):
    limit, size = Memory(50, besides=MB), [90 * MB]
    limit.charge("worker", lambda: size[0])
    assert not limit.is_exceeded()
    size[0] = 150 * MB
    assert limit.is_exceeded()
