"""Runs jobs side by side. That pays only for jobs that spend their time in kernels, which release the GIL."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from railplanner.solvers.search import Search

_HEARTBEAT_SECONDS = 0.25


def run_together(search: Search, jobs: Sequence[Callable[[], object]]) -> None:
    """Returns when all are done. An error in one ends the search and is raised here."""
    with ThreadPoolExecutor(len(jobs)) as pool:
        futures = [pool.submit(job) for job in jobs]
        try:
            while wait(futures, _HEARTBEAT_SECONDS, FIRST_EXCEPTION).not_done:
                for future in futures:
                    if future.done():
                        future.result()
                search.report()
            for future in futures:
                future.result()
        except BaseException:
            search.abort()
            raise
