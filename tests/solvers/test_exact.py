"""The exact model: its optima, its proofs and its explanations."""

import pytest

from railplanner.exchange.project_file import load_project
from railplanner.model.stop_criteria import AnyOf, TimeLimit, When
from railplanner.solvers.contract import Problem
from railplanner.solvers.runner import solve
from railplanner.solvers.search import Search
from tests.builders import checked, line_data, project_from, service_data
from tests.random_projects import random_project_data
from tests.solvers.problems import crossing, requests, solved


@pytest.mark.parametrize("method", ["cpsat", "auto"])
def test_objectives_decide_in_their_order(method):
    punctual = solved(crossing(), method)
    swift = solved(crossing(objectives=["lost_time", "deviation"]), method)
    assert (punctual.status, punctual.best.scores.deviation, punctual.best.scores.lost_time) == ("optimal", 0, 120)
    assert (swift.status, swift.best.scores.lost_time, swift.best.scores.deviation) == ("optimal", 0, 1260)


@pytest.mark.parametrize("method", ["cpsat", "auto"])
def test_the_two_best_requests_are_granted_and_the_cheaper_is_shifted(method):
    result = solved(requests([100, 200, 300]), method)
    assert (result.status, result.best.scores.revenue, result.bound) == ("optimal", 494, 494)


def test_stability_is_maximised():
    services = [service_data(name, "AB", ("08:00", "08:10")) for name in "XY"]
    for service in services:
        service["calls"][0]["max_reserve"] = 0
    result = solved(project_from(line_data(services=services, objectives=["stability"])), "cpsat")
    assert (result.status, result.best.scores.stability) == ("optimal", 600 - 180)


def test_every_timetable_from_the_exact_model_passes_the_checker(monkeypatch):
    offered, offer = [], Search.offer
    monkeypatch.setattr(Search, "offer", lambda search, found: offered.append(found) or offer(search, found))
    solvable = 0
    for seed in range(30):
        offered.clear()
        project = project_from(random_project_data(seed, services=4))
        stop = AnyOf(TimeLimit(120), When(lambda: len(offered) >= 5))
        if solve(Problem(project, settings={"workers": 4}), stop, 0, "cpsat").status != "infeasible":
            solvable += 1
            assert offered and not any(checked(project, found).breaches for found in offered), seed
    assert solvable >= 25


def test_a_model_that_trips_the_presolve_of_or_tools_is_solved():
    """Its failure is no exception: the process ends."""
    request = service_data("X", dep=("00:00:00", "00:00:04"), status="optional")
    request["calls"][0] |= {"max_reserve": 0, "wish_dep": "00:00:02"}
    request["calls"][1] |= {"mode": "either", "wish_arr": "00:00:04"}
    data = line_data(services=[request], objectives=["deviation"])
    data["links"][0]["runs"][0]["times"] = [1, 2, 2, 1]
    data["links"][1]["runs"][0]["times"] = [1, 2, 2, 2]
    data["locations"][1]["tracks"] = data["locations"][2]["tracks"] = []
    assert solved(project_from(data), "cpsat", workers=1).status == "optimal"


@pytest.mark.parametrize("method", ["cpsat", "auto", "refine"])
def test_an_impossible_project_names_the_few_services_and_the_rule_at_fault(method):
    tight = [service_data("Up", "AB", ("08:00", "08:02")), service_data("Down", "BA", ("08:00", "08:02"))]
    result = solved(project_from(line_data(services=[service_data("Other"), *tight])), method)
    assert result.status == "infeasible"
    assert "cannot both run" in result.explanation[0]
    assert "the single track A–B" in result.explanation[0]
    assert ["Up" in result.explanation[0], "Down" in result.explanation[0], "Other" in result.explanation[0]] == [
        True,
        True,
        False,
    ]
    assert (result.best.scores.scheduled, result.best.breaches) == (2, 1)
    assert "partial" in result.explanation[-1]


def test_a_service_that_cannot_keep_its_own_windows_is_named_alone():
    service = service_data("Late", dep=("08:00", "08:05"))
    service["calls"][-1]["arr"] = ["08:00", "08:19:59"]
    result = solved(project_from(line_data(services=[service, service_data("Other")])), "auto")
    assert result.status == "infeasible"
    assert result.explanation[0].startswith("Late cannot keep its windows")


def test_a_proof_says_where_it_rests_on_the_cap_on_waiting():
    assert "waits over 10:00" in solved(crossing(), "cpsat", max_wait=600).explanation[0]


@pytest.mark.parametrize(("case", "revenue", "trains"), [("market-25", 4601.17, 21), ("mesh-15", 4724, 15)])
def test_the_small_cases_are_proved(shared, case, revenue, trains):
    result = solved(load_project(shared / "cases" / f"{case}.json"), "cpsat")
    assert (result.status, round(result.best.scores.revenue, 2), result.best.scores.scheduled) == (
        "optimal",
        revenue,
        trains,
    )
