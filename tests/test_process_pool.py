import multiprocessing
import os
import subprocess
import sys
import threading
import time
from functools import partial
from pathlib import Path

import pytest

from railplanner.model.stop_criteria import Abandoned, Cancelled, current_stop, is_due
from railplanner.processes.pool import ProcessPool
from railplanner.processes.worker import JobError


def until_told(send):
    send(os.getpid())
    while not is_due(current_stop()):
        time.sleep(0.01)
    return "stopped"


def deaf(send):
    send(os.getpid())
    threading.Event().wait()


def state(_):
    return os.getpid(), is_due(current_stop())


def failing(error, _):
    raise error


@pytest.fixture
def pool():
    before, pool = set(multiprocessing.active_children()), ProcessPool()
    yield pool
    pool.close()
    assert set(multiprocessing.active_children()) <= before


def test_a_stop_reaches_its_own_job_and_leaves_the_process_warm(pool):
    heard, began = [], threading.Event()
    assert pool.run(until_told, lambda pid: (heard.append(pid), began.set()), stop=Cancelled(began)) == "stopped"
    assert pool.run(state) == (heard[0], False)


def test_a_job_that_ignores_its_stop_is_killed_at_the_deadline(pool):
    heard, began = [], threading.Event()
    with pytest.raises(Abandoned):
        pool.run(deaf, lambda pid: (heard.append(pid), began.set()), deadline=Cancelled(began))
    assert pool.run(state)[0] != heard[0]


def test_a_process_that_died_while_idle_is_replaced(pool):
    first, _ = pool.run(state)
    pool.idle[0].process.kill()
    pool.idle[0].process.join()
    assert pool.run(state)[0] != first


def test_an_error_keeps_its_words_and_its_traceback(pool):
    with pytest.raises(JobError) as raised:
        pool.run(partial(failing, KeyError("S1")))
    assert str(raised.value) == "The method failed (KeyError: 'S1')."
    assert "in failing" in raised.value.details


def test_a_worker_ends_with_a_parent_that_is_killed():
    script = (
        "from functools import partial; from railplanner.processes.pool import ProcessPool; "
        "from tests.test_process_pool import deaf; ProcessPool().run(deaf, partial(print, flush=True))"
    )
    root = Path(__file__).parents[1]
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, cwd=root) as parent:
        assert int(parent.stdout.readline()) != parent.pid
        parent.kill()
        # The worker shares the parent's output, which closes only when both are gone.
        assert parent.communicate(timeout=120)[0] == b""
