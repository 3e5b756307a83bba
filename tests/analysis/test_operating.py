from pathlib import Path

import pytest

from railplanner.analysis.analyses import Analyses
from railplanner.cli.common import judge_file
from railplanner.model.capacity import TypeInputs
from tests.analysis.cases import analysed, passing, turn
from tests.builders import path

SAMPLES = Path(__file__).parents[2] / "sample_projects"
SHUTTLE = path("X"), path("Y", "CBA", "08:30"), path("Z", start="09:00")


def workings(*paths, **changes):
    sets = analysed(*paths, **changes).train_sets
    return [("".join(trip.train.service for trip in working.trips), working.sets) for working in sets.workings]


def test_distance_speed_and_energy_match_the_sums_worked_by_hand():
    runs = {"runs": [{"type": "R", "times": [600] * 4, "energy": [50] * 4, "energy_slope": 0.1}]}
    total = analysed(path("X", dwell=300), path("Y", "AB", "10:00", run=660), link=runs).operating.total
    assert (total.trains, total.km, total.energy) == (2, 30, 50 + 50 + 44)
    assert (total.technical_speed, total.travel_speed) == pytest.approx((30 / (31 / 60), 30 / (36 / 60)))


def test_shanghai_hangzhou_has_the_train_km_of_the_paper():
    figures = Analyses(judge_file(SAMPLES / "shanghai-hangzhou.json", None)).operating
    assert [figures.total.km, *(each.km for each in figures.by_type.values())] == [14946, 12879, 2067]


def test_waiting_and_braking_for_an_opposing_train_is_lost_to_the_crossing():
    link = {"runs": [{"type": "R", "times": [540, 570, 570, 600]}]}
    figures = analysed(
        path("X", dwell=300), passing(path("Y", "CBA", "08:03", run=570, tracks="222")), link=link
    ).operating
    assert (figures.total.lost_to_crossings, figures.total.lost_to_overtakings) == (30 + 300 + 30, 0)
    assert figures.crossing_losses.tolist() == [0, 360, 0]


def test_waiting_for_a_faster_train_is_lost_to_the_overtaking():
    total = analysed(path("X", dwell=400), passing(path("Y", start="08:03", tracks="222"))).operating.total
    assert (total.lost_to_crossings, total.lost_to_overtakings) == (0, 400)


def test_a_long_stop_with_nobody_to_meet_is_lost_to_neither():
    total = analysed(path("X", dwell=400), path("Y", "CBA", "10:00")).operating.total
    assert (total.lost_time, total.lost_to_crossings, total.lost_to_overtakings) == (400, 0, 0)


def test_one_set_works_a_shuttle_while_the_turnaround_time_allows():
    assert workings(*SHUTTLE, inputs={"turnaround": 600}) == [("XYZ", 1)]
    assert workings(*SHUTTLE, inputs={"turnaround": 601}) == [("X", 1), ("Y", 1), ("Z", 1)]
    assert workings(*SHUTTLE, inputs={"turnaround": 601, "types": (TypeInputs(type="R", turnaround=0),)}) == [
        ("XYZ", 1)
    ]


def test_a_same_stock_tie_overrules_the_turnaround_time():
    assert workings(*SHUTTLE, ties=[turn("X", "Y", "C")], inputs={"turnaround": 900}) == [("XY", 1), ("Z", 1)]


@pytest.mark.parametrize(("turnaround", "sets"), [(600, 1), (601, 3)])
def test_an_hourly_cycle_needs_a_set_for_each_hour_of_the_round_trip(turnaround, sets):
    assert workings(*SHUTTLE[:2], cycle=3600, inputs={"turnaround": turnaround}) == [("XY", sets)]


def test_a_set_that_is_still_out_next_morning_needs_a_second():
    trains = path("X", start="00:30"), path("Y", "CBA", "24:20")
    assert (workings(*trains), analysed(*trains, cycle=86400).train_sets.count()) == ([("XY", 1)], 2)


def test_a_day_that_ends_elsewhere_than_it_began_says_so():
    sets = analysed(*SHUTTLE, cycle=86400).train_sets
    assert (sets.count(), sets.stranded) == (1, 1)


def test_a_change_of_rolling_stock_takes_a_set_of_each_type():
    two = {"train_types": [{"id": "R"}, {"id": "F"}], "link": {"runs": [{"type": t, "times": [600] * 4} for t in "RF"]}}
    calls = [{"at": "A", "dep": ["08:00", "08:00"]}, {"at": "B", "type": "F"}, {"at": "C"}]
    sets = analysed(path("X"), services={"X": {"calls": calls}}, **two).train_sets
    assert [(working.type, working.km) for working in sets.workings] == [("F", 10), ("R", 10)]
