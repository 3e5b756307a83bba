"""Against a real scheduler and two workers, which the tests start and which listen on 127.0.0.1 only."""

import json
import os
import socket
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

from railplanner.model.errors import InputError
from railplanner.model.study import MethodChoice
from railplanner.studies.executors import DaskCluster, open_executor
from tests.studies.helpers import contested_line, findings_of, study, wait_until
from tests.studies.jobs import began, work_until_released

pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The scheduler's address, and its process followed by the workers'. Later tests kill them one by one."""
    folder, processes = tmp_path_factory.mktemp("cluster"), []

    def start(*words):
        environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
        command = [sys.executable, "-m", "dask", *words, *LOOPBACK]
        processes.append(subprocess.Popen(command, cwd=folder, env=environment, stderr=subprocess.DEVNULL))

    try:
        file = folder / "scheduler.json"
        start("scheduler", "--port", "0", "--scheduler-file", str(file))
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        assert address.startswith("tcp://127.0.0.1:")
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", str(folder))
        yield address, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def connected(address):
    return DaskCluster(address, connect_seconds=120)


def test_leaving_tells_the_job_under_way_to_stop(cluster, tmp_path):
    with connected(cluster[0]) as executor:
        executor.submit(partial(work_until_released, tmp_path), 60)
        wait_until(lambda: began(tmp_path))
    assert wait_until((tmp_path / "abandoned").exists)


def test_a_study_outlives_a_worker_that_is_killed_midway(cluster, tmp_path):
    (address, (_, *workers)), killed = cluster, []
    executor = connected(address)
    wait_until(lambda: executor.slots() == 2)

    def kill_one(progress):
        # Both workers have a run by now, and neither can have loaded the solver yet.
        if not killed and sum(entry.state == "running" for entry in progress.entries) == 2:
            wait_until(lambda: all(executor._client.processing().values()))
            workers[0].kill()
            killed.append(workers[0].wait())

    chosen = study(methods=(MethodChoice(name="cpsat"),), seeds=(0, 1, 2, 3))
    result = findings_of(contested_line(), chosen, tmp_path, executor, listener=kill_one)
    assert killed
    assert [entry.state for entry in result.entries] == ["done"] * 4
    assert [entry.outcome.best.solution.scores.trains for entry in result.entries] == [2] * 4


def test_losing_the_scheduler_ends_the_study_with_a_message(cluster, tmp_path):
    address, (scheduler, *_) = cluster

    def kill_it(progress):
        if progress.finished:
            scheduler.kill()

    chosen = study(methods=(MethodChoice(name="cpsat"),), seeds=tuple(range(100)))
    with pytest.raises(InputError, match="no longer answers"):
        findings_of(contested_line(), chosen, tmp_path, DaskCluster(address), listener=kill_it)
    assert list(tmp_path.glob("*.run"))


def test_an_address_where_nothing_listens_is_explained():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="No Dask scheduler answers"):
            DaskCluster(f"tcp://127.0.0.1:{reserved.getsockname()[1]}", connect_seconds=0.2)


def test_an_empty_address_starts_no_cluster():
    with pytest.raises(InputError, match="address is empty"):
        open_executor(" ")


def test_a_missing_extra_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pip install .*\[cluster\]"):
        open_executor("")
