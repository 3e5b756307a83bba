"""A method for tests, simple enough to know its results: each train takes the first departure that is free."""

import random

from railplanner.model.timetable import Timetable
from railplanner.rules.judge import judge
from railplanner.rules.wished_paths import wished_paths
from railplanner.solvers.methods import Method
from railplanner.solvers.settings import Setting

STRIDE = Setting("stride", "Stride", 60, "The seconds between the departures tried.", 60, 3600, tunable=(60, 1200))
SLOPPY = Setting("sloppy", "Sloppy", False, "Leaves out one more train, at random.")
METHODS = [
    Method("first-fit", "First fit", "", f"{__name__}:run", (STRIDE, SLOPPY)),
    Method("broken", "Broken", "", f"{__name__}:fail"),
]


def run(search):
    plan, start = search.plan, search.problem.start or Timetable()
    timetable, placed = start, {path.service for path in start.paths}
    waiting = [service for service in plan.services if service.id not in placed]
    if search.settings["sloppy"]:
        waiting = waiting[: random.Random(search.seed).randint(1, 2)]
    search.offer(timetable)
    for service in waiting:
        (wish,), (earliest, latest) = wished_paths(plan, service), service.calls[0].dep
        for departure in range(earliest, latest + 1, search.integer("stride")):
            tried = timetable.with_paths([wish.shifted(departure - wish.departures[0])])
            if not len(judge(plan, tried).findings):
                search.offer(timetable := tried)
                break


def fail(search):
    raise ZeroDivisionError("nothing to divide by")
