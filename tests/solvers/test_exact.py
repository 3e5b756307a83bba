"""The exact model: its optima, its proofs and its explanations."""

import pytest

from railplanner.exchange.project_file import load_project
from railplanner.rules.judge import judge
from railplanner.solvers.search import Search
from tests.builders import line_data, project_from, service_data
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


def test_every_timetable_from_the_exact_model_passes_the_judge(monkeypatch):
    offered, offer = [], Search.offer
    monkeypatch.setattr(Search, "offer", lambda search, found: offered.append(found) or offer(search, found))
    solvable = 0
    for seed in range(30):
        offered.clear()
        project = project_from(random_project_data(seed, services=4))
        if solved(project, "cpsat", seconds=1.5, workers=4).status in ("optimal", "feasible"):
            solvable += 1
            assert [judge(project, found).breaches for found in offered] == [[]] * len(offered), seed
    assert solvable >= 20


@pytest.mark.parametrize("method", ["cpsat", "auto", "refine"])
def test_an_impossible_project_names_the_few_services_and_the_rule_at_fault(method):
    tight = [service_data("Up", "AB", ("08:00", "08:02")), service_data("Down", "BA", ("08:00", "08:02"))]
    result = solved(project_from(line_data(services=[service_data("Other"), *tight])), method)
    assert result.status == "infeasible"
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
