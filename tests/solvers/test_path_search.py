"""The compiled search and what is built directly on it."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from msgspec.structs import replace

from railplanner.model.stop_criteria import TimeLimit
from railplanner.model.timetable import TrainId
from railplanner.rules.judge import judge
from railplanner.solvers.contract import Problem
from railplanner.solvers.path_search import objective_weights
from railplanner.solvers.path_search.annealer import Annealer, Cooling
from railplanner.solvers.path_search.instance import Instance
from railplanner.solvers.rejections import explain_rejections
from railplanner.solvers.search import Search
from tests.builders import line_data, path, project_from, service_data, timetable
from tests.random_projects import random_project_data
from tests.solvers.problems import crossing, requests, solved, wishing


def annealer_for(project, seed=0):
    search = Search("test", Problem(project), {"max_wait": 7200}, TimeLimit(600), seed, None)
    annealer = Annealer(search, Instance.of(search), seed)
    annealer.construct(annealer.instance.held_schedule, search, 0)
    return annealer


def test_the_kernels_count_conflicts_and_scores_as_the_judge_does():
    conflict_free = 0
    for seed in range(150):
        project = project_from(random_project_data(seed, services=7))
        annealer = annealer_for(project)
        annealer.cool(Cooling(300, 10, sweeps=10, conflict_price=1 if seed % 2 else None), annealer.search)
        router = annealer.router
        running_totals = router.totals.copy()
        router.load(router.schedule())
        assert running_totals == pytest.approx(router.totals, abs=1e-5), seed
        verdict = judge(project, annealer.instance.timetable_of(router.schedule()))
        assert verdict.is_conflict_free == router.is_conflict_free, seed
        if verdict.is_conflict_free:
            conflict_free += 1
            scores = objective_weights.scores_of(router.totals)
            assert scores == pytest.approx({name: verdict.scores.of(name) for name in scores}, abs=1e-5), seed
    assert 50 < conflict_free < 150


def test_a_path_waits_in_the_loop_for_the_opposing_train():
    up = replace(path("Up", start="08:02", dwell=0), pinned=True)
    down = solved(crossing(), "insert", start=timetable(up)).best.timetable.by_train[TrainId("Down", 1)]
    assert (down.departures[0], down.tracks[1], down.departures[1]) == (28800, "2", up.arrivals[1] + 60)


def test_a_path_takes_the_parallel_link_that_is_free():
    data = line_data("AB", services=[service_data(name, "AB", ("08:00", "08:00")) for name in "XY"])
    data["links"].append(data["links"][0] | {"id": "AB2"})
    best = solved(project_from(data), "insert").best
    assert (best.breaches, {p.links[0] for p in best.timetable.paths}) == (0, {"AB", "AB2"})


def test_where_no_path_is_free_it_has_the_fewest_seconds_of_conflict():
    data = line_data("AB", services=[service_data("X", "AB"), wishing("Y", "AB", "08:00", ("08:00", "08:02"))])
    start = timetable(replace(path("X", "AB"), pinned=True))
    result = solved(project_from(data | {"objectives": ["deviation"]}), "insert", start=start)
    assert (result.status, result.best.seconds_missing) == ("unsolved", 60)


def test_wished_times_with_odd_seconds_are_met_exactly():
    service = wishing("X", "ABC", "08:00:07")
    service["calls"][1] |= {"wish_arr": "08:10:20", "wish_dep": "08:11:01"}
    result = solved(project_from(line_data(services=[service], objectives=["deviation"])), "insert")
    assert result.best.scores.deviation == 0


def test_relinking_takes_the_better_half_of_each_timetable():
    services = [wishing("Early", "ABC", "07:00", step=60), wishing("Late", "ABC", "09:00", step=60)]
    annealer = annealer_for(project_from(line_data(services=services, objectives=["deviation"])))
    mine, donor = (
        timetable(path("Early", start=a), path("Late", start=b)) for a, b in (("07:00", "09:30"), ("07:30", "09:00"))
    )
    annealer.start_from(annealer.instance.schedule_of(mine))
    annealer.router.relink(annealer.instance.schedule_of(donor), annealer.router.movable)
    assert objective_weights.scores_of(annealer.router.totals)["deviation"] == 0


def test_a_seed_repeats_the_moves():
    project = requests(range(100, 120), ("07:40", "08:20"))
    first, second = annealer_for(project, 5), annealer_for(project, 5)
    for annealer in (first, second):
        annealer.router.annealing.temperature = 300
        annealer.router.anneal(500)
    assert np.array_equal(first.router.schedule(), second.router.schedule())


def test_a_rejection_names_its_blocker_and_the_least_shift_that_helps():
    project = requests([100, 200], window=("08:00", "08:01"))
    (rejection,) = explain_rejections(project, timetable(path("R200")))
    assert (rejection.service, rejection.blockers, rejection.shift) == ("R100", (TrainId("R200", 1),), 120)
    assert rejection.sentence == (
        "R100 is blocked by R200, first at A–B (headway). "
        "The nearest slot leaves A at 08:03, 3 min later than wished, and takes 20 min."
    )


def test_a_rejected_train_that_would_fit_is_said_to():
    (rejection,) = explain_rejections(requests([100, 200]), timetable(path("R200")))
    assert (rejection.blockers, rejection.shift) == ((), 0)


def test_warming_up_leaves_nothing_to_compile_within_the_time_limit():
    script = """
from railplanner.solvers.runner import warm_up
from tests.solvers.problems import requests, solved
for method in ("insert", "ga", "moaco", "mealpy-ga"):
    warm_up(method)
    before = {name: len(value.signatures) for name, value in entries()}
    solved(requests([1, 2], objectives=["revenue", "stability"]), method)
    assert before == {name: len(value.signatures) for name, value in entries()}, method
"""
    entries = """
import sys
def entries():
    modules = [module for name, module in sys.modules.items() if name.startswith("railplanner.solvers.")]
    return [item for module in modules for item in vars(module).items() if hasattr(item[1], "signatures")]
"""
    subprocess.run([sys.executable, "-c", entries + script], check=True, cwd=Path(__file__).parents[2])


def test_the_exact_method_loads_the_path_search_only_to_work_from_a_start():
    script = """
import sys
from railplanner.rules.wished_paths import wished_timetable
from railplanner.solvers.contract import Problem
from railplanner.solvers.runner import warm_up
from tests.solvers.problems import requests
plan = requests([1, 2])
warm_up("cpsat", problem=Problem(plan))
assert "numba" not in sys.modules
warm_up("cpsat", problem=Problem(plan, wished_timetable(plan)))
assert "numba" in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[2])
