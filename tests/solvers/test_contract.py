"""What holds for every method."""

import threading

import pytest
from msgspec.structs import replace

from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.stop_criteria import Cancelled, TimeLimit
from railplanner.model.timetable import TrainId
from railplanner.rules.judge import judge
from railplanner.rules.wished_paths import wished_timetable
from railplanner.solvers.contract import Problem
from railplanner.solvers.methods import METHODS
from railplanner.solvers.runner import solve, warm_up
from railplanner.solvers.search import Search
from tests.builders import line_data, path, project_from, service_data, timetable
from tests.random_projects import random_project_data
from tests.solvers.problems import crossing, requests, solved

FAMILIES = ["auto", "cpsat", "refine", "insert", "moaco", "ga", "mealpy-ga"]


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_a_timetable_that_the_judge_passes(method):
    project = crossing()
    result = solved(project, method)
    verdict = judge(project, result.best.timetable)
    assert result.status in ("optimal", "feasible")
    assert verdict.is_conflict_free
    assert verdict.scores == result.best.scores


@pytest.mark.parametrize("method", FAMILIES[2:])
def test_the_heuristics_honour_every_rule_on_random_projects(method):
    conflict_free = 0
    for seed in (0, 1, 2, 3, 4, 5):
        project = project_from(random_project_data(seed, services=3) | {"objectives": ["lost_time"], "ties": []})
        result = solved(project, method, seconds=1)
        assert result.best.breaches == judge(project, result.best.timetable).breach_count
        conflict_free += result.best.breaches == 0
    assert conflict_free >= 4


@pytest.mark.parametrize("method", FAMILIES)
def test_a_pinned_train_stays(method):
    pinned = replace(path("Up", start="08:02"), pinned=True)
    result = solved(crossing(), method, start=timetable(pinned, path("Down", "CBA")))
    assert result.best.timetable.by_train[pinned.train] == pinned
    assert result.best.breaches == 0


@pytest.mark.parametrize("method", FAMILIES)
def test_only_the_selection_moves_and_other_rejected_trains_stay_out(method):
    start = timetable(path("R100"), path("R200"))
    result = solved(
        requests([100, 200, 300], ("08:00", "09:00")), method, start=start, free=frozenset([TrainId("R200", 1)])
    )
    assert [p.service for p in result.best.timetable.paths] == ["R100", "R200"]
    assert result.best.timetable.paths[0] == start.paths[0]
    assert result.best.breaches == 0


@pytest.mark.parametrize("method", FAMILIES)
def test_an_empty_project_has_an_empty_timetable(method):
    assert solved(Project(), method).best.timetable.paths == ()


@pytest.mark.parametrize("method", ["auto", "cpsat", "moaco", "ga", "mealpy-ga"])
def test_cancelling_ends_an_endless_run_and_keeps_the_best_so_far(method):
    cancel, seen = threading.Event(), []

    def listen(progress):
        if progress.improved:
            seen.append(progress.improved)
            cancel.set()

    warm_up(method)
    result = solve(Problem(requests(range(100, 122), ("07:30", "08:30"))), Cancelled(cancel), 0, method, listen)
    assert result.best is seen[-1]
    assert result.best.breaches == 0


def test_a_timetable_with_a_conflict_never_counts_as_conflict_free():
    search = Search("test", Problem(crossing()), {}, TimeLimit(1), 0, None)
    search.offer(timetable(path("Up"), path("Down", "CBA")))
    search.proof = "optimal"
    result = search.result()
    assert (result.status, result.front) == ("unsolved", ())


def test_the_front_keeps_only_what_no_other_timetable_beats():
    search = Search("test", Problem(crossing()), {}, TimeLimit(1), 0, None)
    for down, dwell in (("08:21", 0), ("08:30", 0), ("08:00", 60)):
        search.offer(timetable(path("Up", dwell=dwell), path("Down", "CBA", down, dwell=dwell, tracks="222")))
    assert [(s.scores.deviation, s.scores.lost_time) for s in search.result().front] == [(0, 120), (1260, 0)]


@pytest.mark.parametrize("method", ["auto", "cpsat"])
def test_fixed_trains_get_free_tracks_although_their_conflicts_are_no_breach(method):
    def fixed(name, origin):
        calls = [{"at": origin, "wish_dep": "08:00"}, {"at": "B", "wish_arr": "08:10"}]
        return service_data(name, status="fixed", calls=calls)

    project = project_from(line_data(services=[fixed("X", "A"), fixed("Y", "C")]))
    assert judge(project, solved(project, method).best.timetable).listed == []


@pytest.mark.parametrize(
    ("method", "settings", "message"),
    [
        ("magic", {}, "no method “magic”"),
        ("ga", {"populace": 3}, "no setting “populace”"),
        ("ga", {"population": "many"}, "a whole number from 2 to 1000"),
        ("ga", {"encoding": "morse"}, "choose from fitting, vector, orders"),
        ("ga", {"local_search": "maybe"}, "yes or no"),
    ],
)
def test_a_wrong_method_or_setting_is_named(method, settings, message):
    with pytest.raises(InputError, match=message):
        solve(Problem(crossing(), settings=settings), TimeLimit(1), 0, method)


@pytest.mark.parametrize("method", ["auto", "cpsat", "moaco", "ga", "mealpy-ga"])
def test_a_large_project_that_is_stopped_while_it_is_prepared_keeps_its_start(method):
    project = project_from(line_data(services=[service_data(f"S{n}") for n in range(250)]))
    start = timetable(path("S0"))
    result = solve(Problem(project, start), TimeLimit(0), 0, method)
    assert (result.status, result.best.timetable) == ("unsolved", start)


@pytest.mark.parametrize("method", ["auto", "cpsat", "refine"])
def test_a_conflict_between_pinned_trains_is_named_as_the_cause(method):
    project = crossing()
    start = timetable(*(replace(wish, pinned=True) for wish in wished_timetable(project).paths))
    result = solved(project, method, seconds=2, start=start)
    assert result.best.breaches
    assert "pinned" in result.explanation[0] and "meet on the single track" in result.explanation[0]
