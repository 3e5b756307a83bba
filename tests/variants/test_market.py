import pytest
from msgspec.structs import replace

from railplanner.analysis.market import Account, market_requests, operator_accounts, sensitivity_curve
from railplanner.editing.market_requests import MarketRecipe, generate_requests, with_requests
from railplanner.model.errors import InputError
from railplanner.model.integrity import require_valid
from railplanner.rules.judge import judge
from railplanner.rules.wished_paths import wished_paths
from tests.builders import path, service_data, timetable
from tests.variants.projects import line

RECIPE = MarketRecipe("R", "A", "C", both_ways=True, requests=20, seed=4)
GRANTED = timetable(path("P1"), path("P2", start="08:05"))


def request(name, operator, amount, dep=("07:50", "08:10")):
    value = {"model": "linear", "amount": amount, "per_minute": 2}
    service = service_data(name, dep=dep, operator=operator, status="optional", value=value)
    service["calls"][0]["wish_dep"] = "08:00"
    return service


def market():
    requests = [request("P1", "North", 100), request("P2", "South", 80), request("P3", "South", 50, ("08:00", "08:01"))]
    return line(services=requests, objectives=["revenue"])


def test_each_request_has_its_decision_shift_penalty_and_revenue():
    rows = [(r.is_granted, r.shift, r.penalty, r.revenue) for r in market_requests(market(), GRANTED)]
    assert rows == [(True, 0, 0, 100), (True, 300, 10, 70), (False, None, 0, 0)]


def test_the_accounts_add_up_to_the_revenue_that_the_rules_give():
    requests = market_requests(market(), GRANTED)
    south = operator_accounts(requests)[1]
    assert (south.operator, south.requests, south.granted, south.revenue, south.forgone) == ("South", 2, 1, 70, 50)
    assert Account(requests).revenue == judge(market(), GRANTED).scores.revenue


def test_the_sensitivity_curve_spans_the_window_and_peaks_at_the_wish():
    curve = sensitivity_curve(market(), market_requests(market(), GRANTED)[0])
    assert (curve[0], max(curve, key=lambda point: point[1]), curve[-1]) == ((-600, 80), (0, 100), (600, 80))


def test_the_pane_gives_the_reason_for_a_rejection(qtbot, window):
    window.document.open(replace(market(), timetable=GRANTED))
    pane = window.show_pane("market")
    qtbot.waitUntil(lambda: bool(pane.figures and pane.figures.reasons), timeout=240_000)
    *_, rejected = pane.requests.table.rows
    assert (rejected[1], rejected[4]) == ("P3", "Rejected")
    assert "P1" in rejected[-1]
    assert window.runs.pool.processes.idle, "the search belongs in a solver's process"
    assert [row[0] for row in pane.operators.table.rows] == ["North", "South", "All"]


def test_the_same_seed_gives_the_same_requests_and_another_seed_others():
    other = MarketRecipe(**vars(RECIPE) | {"seed": 5})
    assert generate_requests(line(), RECIPE) == generate_requests(line(), RECIPE) != generate_requests(line(), other)


def test_each_generated_request_earns_its_whole_fee_when_it_runs_alone_at_its_wish():
    project = with_requests(line(services=[]), RECIPE)
    require_valid(project)
    for service in project.services:
        verdict = judge(project, timetable(*wished_paths(project, service)))
        assert (verdict.breach_count, verdict.scores.revenue) == (0, service.value.amount)


def test_fees_and_penalties_follow_the_recipe():
    for service in generate_requests(line(), RECIPE):
        value, stops = service.value, sum(call.mode == "stop" for call in service.calls)
        assert round(value.amount / (55 * stops), 2) in (1.1, 1.2, 1.35)
        assert value.departure_penalty + value.stop_penalty * (stops - 1) == pytest.approx(0.4 * value.amount, abs=0.02)
        assert 0.01 <= value.k <= 100


def test_replacing_removes_only_the_services_with_a_fee():
    project = with_requests(with_requests(line(), RECIPE), RECIPE, replacing=True)
    assert (len(project.services), project.objectives) == (22, ("revenue", "travel_time"))


def test_a_span_that_ends_before_it_starts_is_refused():
    with pytest.raises(InputError, match="last departure lies before the first"):
        generate_requests(line(), MarketRecipe("R", "A", "C", first=7200, last=3600))
