"""Each score against a figure worked out by hand."""

import math

import pytest
from msgspec.structs import replace

from railplanner.rules.scores import Scores, show_score
from tests.builders import path
from tests.rules.cases import EIGHT, fixed, line, open_line, service, verdict

RUNS = {"runs": [{"type": "R", "times": [500, 530, 560, 600], "energy": [10, 11, 20, 21], "energy_slope": 0.1}]}
WISHES = {0: {"wish_dep": "08:00"}, 1: {"wish_arr": "08:10", "wish_dep": "08:11"}, 2: {"wish_arr": "08:21"}}
CURVE = {"model": "curve", "amount": 100, "k": 2, "margin": 600, "departure_penalty": 14, "stop_penalty": 26}
AT_HALF_THE_MARGIN = 1 - math.exp(-0.5) / 2


def scores(project, *paths):
    return verdict(project, *paths).scores


def test_travel_time_runs_from_first_departure_to_last_arrival_times_priority():
    project = line(service("X", at={0: {"dwell": [0, 600]}}, priority=2.5), service("Y", "AB"))
    through = path("X", dwell=60)
    boarding_early = replace(through, arrivals=(EIGHT - 300, *through.arrivals[1:]))
    assert scores(project, boarding_early, path("Y", "AB", "12:00")).travel_time == 2.5 * 1260 + 600


def test_lost_time_is_reserve_and_dwell_beyond_the_least():
    project = line(service("X", at={1: {"dwell": [60, 600]}}, priority=2))
    assert scores(project, path("X", run=630, dwell=100)).lost_time == 2 * (30 + 40 + 30)


def test_a_stop_that_is_not_required_is_lost_with_its_braking_and_starting():
    project = line(service("X", at={1: {"mode": "either", "dwell": [60, 600]}}), links=RUNS)
    assert scores(project, path("X", dwell=60)).lost_time == 1260 - (560 + 530)


def test_the_extra_running_time_of_a_side_track_is_lost():
    project = line(service("X"), locations={"tracks": [{"id": "1"}, {"id": "2", "extra_run": 20}]})
    assert scores(project, path("X", run=620, tracks="121")).lost_time == 40


def test_reserve_that_the_leg_demands_is_not_lost():
    assert scores(line(service("X", "AB", {0: {"run": [660, 900]}})), path("X", "AB", run=700)).lost_time == 40


def test_lost_time_is_measured_on_the_link_that_the_train_takes():
    project = line(service("X", "AB"), extra_links=[{"id": "slow", "runs": [{"type": "R", "times": [900] * 4}]}])
    assert scores(project, replace(path("X", "AB", run=910), links=("slow", ""))).lost_time == 10


def test_deviation_counts_early_and_late_alike():
    # 30 s early at A and into B, then 60 s late out of B and at C.
    assert scores(line(service("X", at=WISHES, priority=3)), path("X", start=EIGHT - 30, dwell=150)).deviation == 540


def test_a_later_train_is_measured_from_its_own_wishes():
    project = line(service("X", at=WISHES, count=2, period=3600))
    assert scores(project, path("X", dwell=60), path("X", start=EIGHT + 3610, number=2, dwell=60)).deviation == 40


@pytest.mark.parametrize(("reserve", "each_leg"), [(0, 21), (50, 16), (210, 0), (500, 0)])
def test_reserve_saves_energy_down_to_nothing(reserve, each_leg):
    project = line(service("X", priority=2), links=RUNS)
    assert scores(project, path("X", run=600 + reserve)).energy == pytest.approx(2 * 2 * each_leg)


def test_energy_follows_the_stops():
    project = line(service("X", at={1: {"mode": "pass"}}), links=RUNS)
    passing = replace(path("X", run=560), stops=(True, False, True))
    assert scores(project, passing).energy == pytest.approx(20 + 11 - 0.1 * 30)


@pytest.mark.parametrize(
    ("route", "start", "spare"),
    [("AB", "08:05", 120), ("AB", "08:02", -60), ("BA", "08:15", 240), ("CB", "08:04", 180), ("AB", "20:00", 43020)],
)
def test_stability_is_the_least_spare_time_of_any_pair(route, start, spare):
    project = line(service("X", "AB"), service("Y", route))
    assert scores(project, path("X", "AB"), path("Y", route, start)).stability == spare


def test_stability_is_null_with_no_pair():
    assert scores(open_line(service("X", "AB"), service("Y", "BC")), path("X", "AB"), path("Y", "BC")).stability is None


def test_a_lone_train_in_a_cycle_pairs_with_its_own_copy():
    assert scores(line(service("X", "AB"), cycle=3600), path("X", "AB")).stability == 3600 - 180


def test_pairs_of_fixed_trains_leave_stability_alone():
    project = line(fixed("X", "AB", "08:00", "08:10"), fixed("Y", "AB", "08:04", "08:14"))
    assert scores(project, path("X", "AB"), path("Y", "AB", "08:04")).stability is None


def test_trains_sums_the_priority_of_the_optional_trains_that_run():
    optional = service("Y", status="optional", count=2, period=3600, priority=1.5)
    project = line(service("X", priority=7), optional, service("Z", status="optional"))
    found = scores(project, path("X"), path("Y", start="10:00"), path("Y", start="11:00", number=2))
    assert (found.trains, found.scheduled) == (3, 3)


def test_a_linear_value_loses_by_the_minute_whatever_the_priority():
    value = {"model": "linear", "amount": 100, "per_minute": 2}
    project = line(service("X", at=WISHES, value=value, priority=5), service("Y", status="optional", value=value))
    assert scores(project, path("X", start=EIGHT + 90, dwell=60)).revenue == pytest.approx(100 - 2 * 4 * 1.5)


@pytest.mark.parametrize(
    ("measure", "shift", "dwell", "earned"),
    [
        ("departure", 0, 60, 100),
        ("departure", 300, 60, 100 - 40 * AT_HALF_THE_MARGIN),
        ("departure", -300, 360, 100 - 14 * AT_HALF_THE_MARGIN),
        ("departure", 600, 60, 60),
        ("departure", 900, 60, 60),
        ("travel", 300, 60, 100 - 14 * AT_HALF_THE_MARGIN),
        ("travel", -300, 360, 100 - 40 * AT_HALF_THE_MARGIN),
    ],
)
def test_a_curve_value_loses_at_the_origin_and_at_each_later_wished_departure(measure, shift, dwell, earned):
    project = line(service("X", at=WISHES, value=CURVE | {"measure": measure}))
    assert scores(project, path("X", start=EIGHT + shift, dwell=dwell)).revenue == pytest.approx(earned)


def test_the_order_of_the_objectives_decides_the_better_timetable():
    quick = Scores(scheduled=1, travel_time=600, lost_time=0, deviation=0, energy=0, stability=0, trains=1, revenue=0)
    full = Scores(scheduled=2, travel_time=900, lost_time=0, deviation=0, energy=0, stability=0, trains=2, revenue=0)
    assert quick.costs(["travel_time", "trains"]) < full.costs(["travel_time", "trains"])
    assert full.costs(["trains", "travel_time"]) < quick.costs(["trains", "travel_time"])


@pytest.mark.parametrize(
    ("objective", "value", "text"),
    [
        ("travel_time", 257160, "4,286 min"),
        ("lost_time", 90, "1.5 min"),
        ("stability", -150, "-2:30"),
        ("stability", None, "–"),
        ("energy", 1234.4, "1,234 kWh"),
        ("revenue", 4598.181, "4,598.18"),
        ("trains", 23.0, "23"),
    ],
)
def test_planners_see_scores_in_their_own_units(objective, value, text):
    assert show_score(objective, value) == text
