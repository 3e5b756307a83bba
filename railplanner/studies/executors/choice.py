"""Opens the executor that the planner asked for."""

from railplanner.studies.executors.cluster import DaskCluster
from railplanner.studies.executors.interface import Executor
from railplanner.studies.executors.local import LocalExecutor


def open_executor(scheduler: str | None = None, workers: int | None = None) -> Executor:
    """The Dask scheduler at that address, or else so many local processes: by default, one for each core."""
    return LocalExecutor(workers) if scheduler is None else DaskCluster(scheduler)
