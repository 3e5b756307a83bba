import pytest

from railplanner.model.errors import InputError
from railplanner.model.stop_criteria import TimeLimit
from railplanner.solvers import overload
from railplanner.solvers.contract import Problem
from railplanner.solvers.search import Search
from tests.builders import line_data, project_from, service_data
from tests.random_projects import random_project_data
from tests.solvers.problems import FAMILIES, solved


def counted(project, max_wait=7200):
    """The sentences of a proof by counting, or none."""
    search = Search("auto", Problem(project), {"max_wait": max_wait}, TimeLimit(600), 0, None)
    return search.explanation if overload.prove_overload(search, search.stop) else []


def crowd(trains, service=lambda number: {}, **changes):
    """Each may leave from 07:00 to 08:00, which at a headway of three minutes is room for 21."""
    services = [service_data(f"T{n}", "AB", ("07:00", "08:00")) | service(n) for n in range(trains)]
    return project_from(line_data("AB", services=services, **changes))


def test_a_crowd_that_just_fits_is_no_overload():
    assert not counted(crowd(21))


def test_one_train_too_many_is_named_with_the_place_and_the_times():
    assert counted(crowd(22))[0].startswith(
        "22 trains of T0, T1, T10, T11, T12, T13 and 16 more must use A–B between 07:00 and 08:03: "
        "their headways take 1:06:00, and its one track has 1:03:00."
    )


@pytest.mark.parametrize(
    "service",
    [
        lambda number: {"status": "optional"} if number % 2 else {},
        lambda number: {"days": ["Mon" if number % 2 else "Tue"]},
    ],
)
def test_trains_that_need_not_run_together_do_not_add_up(service):
    assert not counted(crowd(30, service))


def test_a_cycle_is_overloaded_although_every_window_is_wide():
    def any_time(number):
        return {"calls": [{"at": "A", "dep": ["00:00", "20:00"]}, {"at": "B"}]}

    assert not counted(crowd(20, any_time, cycle=3600))
    assert "must use A–B in each cycle" in counted(crowd(21, any_time, cycle=3600))[0]


def test_long_stops_overload_a_station():
    def standing(number):
        origin = {"at": "A", "dep": ["07:00", "08:00"], "max_reserve": 0}
        return {"calls": [origin, {"at": "B", "dwell": [1800, 1800]}]}

    (sentence, *_) = counted(crowd(10, standing))
    assert "must use B" in sentence and "its 2 tracks have" in sentence


@pytest.mark.parametrize("method", ["auto", "ga"])
def test_an_overfull_project_ends_as_infeasible_with_a_partial_timetable(method):
    result = solved(crowd(24), method, seconds=20)
    assert result.status == "infeasible"
    assert "must use A–B" in result.explanation[0]
    assert 0 < result.best.scores.scheduled <= 21


def test_the_exact_model_agrees_with_every_overload_in_random_projects(monkeypatch):
    monkeypatch.setattr(overload, "_CROWD", 2)
    projects = []
    for seed in range(150):
        data = random_project_data(seed)
        table, field = [("links", "entry_headway"), ("links", "exit_headway"), ("locations", "track_gap")][seed % 3]
        for record in data[table]:
            record[field] = 1800
            record.pop("headways", None)
        projects.append(project_from(data))
    overloaded = [project for project in projects if counted(project, max_wait=0)]
    monkeypatch.setattr(overload, "_CROWD", 10**6)
    assert len(overloaded) >= 10
    assert {solved(project, "cpsat", workers=1, max_wait=0).status for project in overloaded[:20]} == {"infeasible"}


@pytest.mark.parametrize("method", FAMILIES)
def test_a_long_service_far_below_the_headway_is_proved_impossible_without_a_search(method):
    result = solved(project_from(line_data(services=[service_data("S", count=10_000, period=1)])), method)
    assert (result.status, result.best) == ("infeasible", None)
    assert " trains of S must use " in result.explanation[0]


def test_it_is_refused_if_it_need_not_run():
    project = project_from(line_data(services=[service_data("S", count=10_000, period=1, status="optional")]))
    with pytest.raises(InputError, match="“S” runs 10,000 trains 0:01 apart, where A–B takes one every 3:00"):
        solved(project, "auto")


def test_a_long_service_at_the_headway_is_searched():
    project = project_from(line_data(services=[service_data("S", count=3000, period=180)]))
    assert solved(project, "insert").best.breaches == 0
