"""A real Dask cluster on loopback. Its workers start in an empty folder."""

import json
import os
import shutil
import socket
import subprocess
from pathlib import Path

import pytest

import fclp
from fclp import cli
from fclp.processes import cluster
from tests.support import clusters
from tests.support.clusters import WORKER, until

client, start = clusters.client, clusters.start

SCHEDULER = """
import asyncio
from distributed import Scheduler

async def main():
    async with Scheduler(host="127.0.0.1", port=0, dashboard=False,
                         dashboard_address="127.0.0.1:0") as scheduler:
        print(scheduler.address, flush=True)
        while not scheduler.tasks:
            await asyncio.sleep(0.02)
        print("a task has come", flush=True)
        await scheduler.finished()

asyncio.run(main())
"""
IMPATIENT = """
from fclp import cli
from fclp.processes import cluster

cluster.CONNECT_SECONDS = 3
cli.main()
"""


def test_files_travel_and_the_work_of_a_lost_worker_is_done_again(client, start, tmp_path):
    home = tmp_path / "home"
    files = {
        "in/a_slow.lp": "p(0). p(X+1) :- p(X), X < 1000000000.",
        "in/bad.lp": "p(.",
        "in/includes.lp": f'#include "parts/a.inc". #include "{home}/far.inc". #include "lib.inc".',
        "in/parts/a.inc": '{ a }. #include "../parts/b.inc".',
        "in/parts/b.inc": '{ b }. #include "a.inc".',
        "far.inc": "{ c }.",
        "library/lib.inc": "{ d }.",
        "in/old.lp": '#include "old.inc". #hide. #show a.',
        "in/old.inc": "{ a }.",
        "in/pick.dl": ".decl e(x:number)\n.input e\n.decl p(k:number, x:number) choice-domain k\n"
        ".output p\np(0, x) :- e(x).\n",
        "in/e.facts": "1\n2\n3\n",
    }
    for name, text in files.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(text)
    address = client.scheduler.address
    doomed = start("-c", WORKER, address, "doomed", folder="one")
    client.wait_for_workers(1, timeout=60)
    line = f"-m fclp check --each in --scheduler {address} --jobs 9 --time-limit 3 --format json"
    environment = os.environ | {"CLINGOPATH": "library"}
    command = start(*line.split(), folder="home", stdout=subprocess.PIPE, env=environment)

    # The only worker is lost with the first program, which is slow, in its hands.
    (worker,) = client.cluster.scheduler.workers.values()
    tasks = client.cluster.scheduler.tasks
    until(lambda: worker.processing)
    doomed.kill()
    until(lambda: len(tasks) == 5)
    # From here on, not even an absolute path finds a file.
    home.rename(tmp_path / "gone")
    start("-c", WORKER, address, "heir", folder="two")

    report = json.loads(command.communicate(timeout=120)[0])
    found = {Path(p["path"]).name: (p["verdict"], p["models"]) for p in report["programs"]}
    assert found.pop("a_slow.lp")[0] in ("inconclusive", "timeout")
    assert found == {
        "bad.lp": ("refused", None),
        "includes.lp": ("equivalent", 16),
        "old.lp": ("equivalent", 2),
        "pick.dl": ("equivalent", 3),
    }
    assert "in/bad.lp:1:3" in report["programs"][1]["error"]
    assert command.returncode == 2


def test_a_cluster_without_workers_is_given_up(client, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(cluster, "DESERTED_SECONDS", 0.1)
    (tmp_path / "a.lp").write_text("a.")
    line = ["check", "--each", str(tmp_path / "a.lp"), "--scheduler", client.scheduler.address]
    assert cli.run(line) == 3
    out, err = capsys.readouterr()
    assert "1 skipped" in out and "had no worker" in err


@pytest.mark.parametrize(
    ("prelude", "words"),
    [("", "this worker has another"), ("import sys; sys.modules['fclp'] = None", "'fclp")],
    ids=["other code", "no fclp"],
)
def test_a_worker_without_this_fclp_gives_no_verdict_and_lives_on(
    prelude, words, client, start, tmp_path, capsys
):
    other = shutil.copytree(Path(fclp.__file__).parent, tmp_path / "other" / "fclp")
    with open(other / "solver" / "forward.py", "a") as file:
        file.write("# Another release.\n")
    start("-c", prelude + WORKER, client.scheduler.address, "other", folder="other")
    (tmp_path / "a.lp").write_text("a.")
    line = ["check", "--each", str(tmp_path / "a.lp"), "--scheduler", client.scheduler.address]
    assert cli.run(line) == 70
    out = capsys.readouterr().out
    assert "every worker needs the same fclp" in out and words in out
    assert client.submit(abs, -1).result(timeout=30) == 1


def test_a_lost_scheduler_still_gives_the_table(start, tmp_path):
    scheduler = start("-c", SCHEDULER, folder="one", stdout=subprocess.PIPE)
    address = scheduler.stdout.readline().strip()
    for name in "abc":
        (tmp_path / f"{name}.lp").write_text("a.")
    line = ["-c", IMPATIENT, "check", "--each", "..", "--scheduler", address]
    command = start(*line, folder="home", stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    assert scheduler.stdout.readline() == "a task has come\n"
    scheduler.kill()
    out, err = command.communicate(timeout=120)
    assert (command.returncode, out.splitlines()[-1]) == (3, "3 programs: 3 skipped")
    assert "the connection to the scheduler was lost" in err and "Traceback" not in err


def test_an_address_without_a_scheduler_is_bad_usage(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    (tmp_path / "a.lp").write_text("a.")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert cli.run(["check", "--each", str(tmp_path), "--scheduler", address]) == 2
    assert f"no Dask scheduler answers at {address}" in capsys.readouterr().err
