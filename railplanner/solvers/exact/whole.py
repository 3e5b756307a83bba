"""The whole problem as one model."""

from railplanner.rules.wished import wished_timetable
from railplanner.solvers.search import Search


def run(search: Search) -> None:
    search.offer(wished_timetable(search.plan))
