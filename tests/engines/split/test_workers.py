"""Real processes and a real Dask cluster, with workers that are killed."""

import json
import signal
import subprocess
from contextlib import suppress
from itertools import islice
from pathlib import Path

import psutil
import pytest

import fclp
from fclp import cli
from tests.support import clusters
from tests.support.clusters import WORKER, until

client, start = clusters.client, clusters.start

CORPUS = Path(__file__).parents[3] / "corpus"
# Thirteen pigeons do not fit into twelve holes, which takes every engine hours to see.
PIGEONS = "1 { in(P,1..12) } 1 :- P = 1..13. :- in(P,H), in(Q,H), P < Q."


def descendants(pid=None):
    return set(psutil.Process(pid).children(recursive=True))


def are_gone(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.status() != psutil.STATUS_ZOMBIE:
                return False
    return True


def test_the_command_counts_the_known_solutions_of_eight_queens(capsys):
    line = ["solve", str(CORPUS / "queens.dusa"), "-n0", "--jobs", "2", "--engine", "native"]
    assert cli.run([*line, "--format", "json", "--stats", "--count", "queen"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["Models"], report["Stats"]["Parts"]) == ({"Number": 92, "More": "no"}, 8)
    assert [each["Counts"] for each in report["Call"][0]["Witnesses"]] == [{"queen": 8}] * 92


def test_n_ends_the_search_and_its_workers(tmp_path, capsys):
    (path := tmp_path / "a.dusa").write_text("".join(f"p {n} is {{ a, b }}." for n in range(40)))
    before = descendants()
    assert cli.run(["solve", str(path), "-n5", "--jobs", "2", "--engine", "native"]) == 0
    assert "Models       : 5+" in capsys.readouterr().out
    assert descendants() <= before


def test_an_iterator_that_is_dropped_ends_its_workers():
    program = fclp.parse("".join(f"p {n} is {{ a, b }}." for n in range(40)))
    before = descendants()
    assert len(next(fclp.solve(program, engine="native", jobs=2)).facts) == 40
    assert descendants() <= before


@pytest.mark.parametrize("engine", ["native", "clingo"])
def test_the_part_of_a_killed_process_is_done_again(engine, monkeypatch):
    """The parts are larger than what the pipes hold, so they cannot have ended."""
    monkeypatch.setattr("fclp.engines.split.search.PARTS_PER_JOB", 1)
    monkeypatch.setattr("fclp.processes.pool.AHEAD", 1)
    before = descendants()
    solutions = fclp.solve(fclp.parse("{ p(1..13) }."), engine=engine, jobs=2)
    found = [solution.atoms for solution in islice(solutions, 20)]
    for process in descendants() - before:
        with suppress(psutil.NoSuchProcess):
            if engine == "native" or not process.children():
                process.kill()
    found += (solution.atoms for solution in solutions)
    assert len(found) == len(set(found)) == 2**13


@pytest.mark.parametrize(
    ("option", "words"),
    [("--time-limit=1", "the time limit of 1 s"), ("--memory-limit=1", "the memory limit of 1 MB")],
)
def test_a_limit_stops_all_workers(option, words, tmp_path, capsys):
    (path := tmp_path / "a.lp").write_text(PIGEONS)
    before = descendants()
    assert cli.run(["solve", str(path), "--jobs", "2", option]) == 3
    assert words in capsys.readouterr().err
    assert not [p for p in descendants() - before if "isolated" in " ".join(p.cmdline())]


def test_the_jobs_share_the_memory_limit():
    program = fclp.parse("".join(f"p {n} is {{ a, b }}." for n in range(40)))
    with pytest.raises(fclp.Error, match="a job's share of the memory limit of 20 MB"):
        all(fclp.solve(program, engine="native", jobs=2, memory_limit=20, time_limit=60))


def test_ctrl_c_stops_all_workers(start, tmp_path):
    (tmp_path / "a.lp").write_text(PIGEONS)
    line = ["-m", "fclp", "solve", "../a.lp", "--jobs", "2", "--engine", "clingo"]
    command = start(*line, folder="home", stdout=subprocess.PIPE)
    # There are two jobs, each with its clingo, and the clingo that chose the atoms.
    until(lambda: len(descendants(command.pid)) == 5)
    workers = descendants(command.pid)
    command.send_signal(signal.SIGINT)
    assert "UNKNOWN" in command.communicate(timeout=30)[0] and command.returncode == 130
    until(lambda: are_gone(workers))


def test_no_jobs_is_an_error():
    with pytest.raises(fclp.Error, match="1 or more"):
        fclp.solve(fclp.parse("a."), jobs=0)


def test_a_cluster_does_a_lost_part_again_and_stops_at_a_limit(
    client, start, tmp_path, monkeypatch
):
    monkeypatch.setattr("fclp.engines.split.search.PARTS_PER_JOB", 1)
    monkeypatch.setattr("fclp.processes.cluster.AHEAD", 1)
    address = client.scheduler.address
    doomed = start("-c", WORKER, address, "doomed", folder="one")
    (tmp_path / "a.lp").write_text('#include "b.lp".')
    (tmp_path / "b.lp").write_text("{ p(1..12) }.")
    solutions = fclp.solve(fclp.load(tmp_path / "a.lp"), engine="clingo", scheduler=address)
    found = [solution.atoms for solution in islice(solutions, 20)]
    doomed.kill()
    (tmp_path / "b.lp").unlink()
    heir = start("-c", WORKER, address, "heir", folder="two")
    found += (solution.atoms for solution in solutions)
    assert len(found) == len(set(found)) == 2**12

    with pytest.raises(fclp.Error, match="time limit"):
        next(fclp.solve(fclp.parse(PIGEONS), engine="native", scheduler=address, time_limit=1.5))
    until(lambda: not descendants(heir.pid))
