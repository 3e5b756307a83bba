import multiprocessing
import os
from functools import partial

import pytest

from railplanner.processes.worker import JobError
from railplanner.studies.executors import LocalExecutor
from tests.studies.helpers import wait_until
from tests.studies.jobs import began, work_until_released

PATIENCE = 240


def test_a_crash_or_an_error_fails_only_its_own_job(tmp_path):
    with LocalExecutor(2) as pool:
        beside = pool.submit(partial(work_until_released, tmp_path), PATIENCE)
        with pytest.raises(JobError, match="ended unexpectedly"):
            pool.submit(partial(os._exit, 3), PATIENCE).result()
        (tmp_path / "release").touch()
        process = beside.result()
        with pytest.raises(JobError, match="ValueError"):
            pool.submit(partial(int, "many"), PATIENCE).result()
        assert pool.submit(os.getpid, PATIENCE).result() == process != os.getpid()


def test_a_job_that_hangs_is_ended(tmp_path):
    with LocalExecutor(1) as pool, pytest.raises(JobError, match="far beyond its time limit"):
        pool.submit(partial(work_until_released, tmp_path), 0.05).result()


def test_closing_ends_the_jobs_under_way(tmp_path):
    with LocalExecutor(1) as pool:
        pool.submit(partial(work_until_released, tmp_path), PATIENCE)
        (process,) = wait_until(lambda: began(tmp_path))
    assert process not in [child.pid for child in multiprocessing.active_children()]
