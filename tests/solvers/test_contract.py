"""What holds for every method."""

import threading

import pytest
from msgspec.structs import replace

from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.stop_criteria import Cancelled, TimeLimit
from railplanner.model.timetable import TrainId
from railplanner.rules.wished_paths import wished_timetable
from railplanner.solvers.contract import Problem
from railplanner.solvers.methods import METHODS
from railplanner.solvers.runner import solve, warm_up
from railplanner.solvers.search import Search
from tests.builders import checked, line_data, path, project_from, service_data, timetable
from tests.random_projects import random_project_data
from tests.solvers.problems import FAMILIES, crossing, first_conflict_free, requests, solved


def assert_passes_the_checker(project, result, note=None):
    assert result.status in ("optimal", "feasible"), note
    for solution in (result.best, *result.front):
        report, stated = checked(project, solution.timetable), solution.scores.as_dict()
        assert (report.breaches, solution.breaches) == (set(), 0), note
        assert stated == pytest.approx(report.scores, abs=0.011), note


@pytest.fixture(scope="module")
def solvable():
    """Random projects by seed, each known to have a timetable because the checker has passed one."""
    projects = {}
    for seed in range(30):
        data = random_project_data(seed, services=4)
        project = project_from(data | {"objectives": list(dict.fromkeys(["trains", *data["objectives"]]))})
        if not checked(project, first_conflict_free(project, "cpsat").best.timetable).breaches:
            projects[seed] = project
    ties = [tie for project in projects.values() for tie in project.ties]
    assert len(projects) >= 25 and len(ties) >= 20 and any(tie.same_stock for tie in ties)
    return projects


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_a_timetable_that_the_checker_passes(method):
    assert_passes_the_checker(crossing(), solved(crossing(), method))


@pytest.mark.parametrize("method", [method for method in FAMILIES if method != "cpsat"])
def test_the_heuristics_solve_every_random_project_that_can_be_solved(method, solvable):
    # These two go on until their time is up.
    run = first_conflict_free if method in ("auto", "refine") else solved
    for seed, project in solvable.items():
        assert_passes_the_checker(project, run(project, method), seed)


@pytest.mark.parametrize("method", FAMILIES)
def test_no_method_hides_a_tie_that_cannot_be_kept(method):
    ends = {"from": {"service": "X", "at": "B", "event": "arr"}, "to": {"service": "Y", "at": "B", "event": "dep"}}
    services = [service_data("X", "AB", ("08:00", "08:05")), service_data("Y", "BC", ("08:00", "08:11"))]
    project = project_from(line_data(services=services, ties=[ends | {"min": 61, "max": 600}]))
    result = solved(project, method)
    assert (result.status in ("infeasible", "unsolved"), result.front) == (True, ())
    assert result.best.breaches and checked(project, result.best.timetable).breaches


@pytest.mark.parametrize("method", FAMILIES)
def test_a_pinned_train_stays(method):
    pinned = replace(path("Up", start="08:02"), pinned=True)
    result = solved(crossing(), method, start=timetable(pinned, path("Down", "CBA")))
    assert result.best.timetable.by_train[pinned.train] == pinned
    assert_passes_the_checker(crossing(), result)


@pytest.mark.parametrize("method", FAMILIES)
def test_only_the_selection_moves_and_other_rejected_trains_stay_out(method):
    start = timetable(path("R100"), path("R200"))
    project = requests([100, 200, 300], ("08:00", "09:00"))
    result = solved(project, method, start=start, free=frozenset([TrainId("R200", 1)]))
    assert [p.service for p in result.best.timetable.paths] == ["R100", "R200"]
    assert result.best.timetable.paths[0] == start.paths[0]
    assert_passes_the_checker(project, result)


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
    report = checked(project, solved(project, method).best.timetable)
    assert (report.breaches, report.inherited) == (set(), set())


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
