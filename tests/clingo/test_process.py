import subprocess
import sys
from itertools import islice

import pytest

from fclp.clingo import client
from fclp.errors import LimitError, Source
from fclp.limits import Deadline

ENDLESS = [Source("x.lp", "p(0). p(X+1) :- p(X).")]
MANY = [Source("x.lp", "{p(1..60)}.")]
SMALL = [Source("x.lp", "{a}.")]


def process(job):
    return job._worker.process


def test_the_deadline_ends_an_endless_grounding():
    with pytest.raises(LimitError, match="while clingo was grounding"):
        client.ground(ENDLESS, deadline=Deadline(0.3))


def test_the_deadline_ends_an_endless_enumeration():
    job = client.solve_text(MANY, deadline=Deadline(0.3))
    worker = process(job)
    with pytest.raises(LimitError):
        sum(1 for _ in job)
    assert worker.poll() is not None


def test_models_stream_and_dropping_the_job_ends_the_worker():
    job = client.solve_text(MANY)
    worker = process(job)
    assert len({model.atoms for model in islice(job, 1000)}) == 1000
    del job
    assert worker.poll() is not None


def test_a_model_does_not_wait_for_the_next():
    pigeons = "1 {in(P,1..15)} 1 :- P=1..16, hard. :- H=1..15, 2 {in(P,H)}."
    text = f"{{hard; a; b}}. {pigeons}"
    with client.solve_text([Source("x.lp", text)], deadline=Deadline(20)) as job:
        assert len(list(islice(job, 2))) == 2


def test_polling_does_not_block():
    with client.solve_text(ENDLESS) as job:
        assert job.poll() is None
        assert not job.finished
    assert job.finished


def test_a_worker_that_finished_is_used_again():
    first = client.solve_text(SMALL)
    worker = process(first)
    list(first)
    with client.solve_text(SMALL) as second:
        assert process(second) is worker


def test_a_dead_worker_is_an_error_and_never_the_end_of_the_models():
    job = client.solve_text(MANY)
    process(job).kill()
    with pytest.raises(LimitError, match="worker process ended"):
        list(job)
    assert len(list(client.solve_text(SMALL))) == 2


def test_a_busy_worker_dies_with_its_parent():
    # The worker is given this test's pipe for its errors, so the pipe ends only when both are gone.
    script = (
        "import os, subprocess; subprocess.DEVNULL = None;"
        "from fclp.clingo import client; from fclp.errors import Source;"
        "job = client.solve_text([Source('x', ':- X=1..30000, Y=1..30000, X*Y<0.')]);"
        "job.poll(0.5); os._exit(7)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=20)
    assert done.returncode == 7
