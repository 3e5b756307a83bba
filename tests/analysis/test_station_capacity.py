import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railplanner.analysis.peaks import busiest, longest_break
from railplanner.analysis.sections.stations import stations_section
from railplanner.analysis.station_capacity import StationVisit
from railplanner.analysis.throats import default_groups
from railplanner.editing.capacity import take_over_track_gaps, with_inputs
from railplanner.exchange.project_file import load_project, save_project
from railplanner.model.capacity import CapacityData, ComponentTimes, StationInputs, TurnoutGroup, TypeInputs
from railplanner.model.errors import InputError
from tests.analysis.cases import analysed, passing, project_with, turn
from tests.builders import path

TRAINS = (path("X", dwell=120), path("Y", "CBA", "08:30", dwell=60, tracks="222"), passing(path("Z", start="12:00")))
OPEN = (1440 - 387) * 60


def station(analyses, location):
    return next(each for each in analyses.stations if each.location.id == location)


def at_b(**inputs):
    return station(analysed(*TRAINS, inputs={"idle_time": 387 * 60} | inputs), "B")


def test_each_kind_of_train_takes_the_sum_of_its_component_times():
    analyses = analysed(*TRAINS)
    assert station(analyses, "A").occupations[StationVisit.ORIGINATING] == 120 + 120 + 43 + 300 + 30 + 6
    assert station(analyses, "A").occupations[StationVisit.TERMINATING] == 120 + 120 + 43 + 180 + 30 + 6
    assert station(analyses, "B").occupations[StationVisit.STOPPING] == 120 + 120 + 43 + (120 + 60) / 2 + 30 + 6
    assert station(analyses, "B").occupations[StationVisit.PASSING] == 120 + 60 + 6
    assert station(analyses, "B").counts == (0, 0, 2, 0, 1)


def test_two_trains_with_the_same_stock_make_one_turning_visit():
    analyses = analysed(path("X"), path("Y", "CBA", "08:35"), ties=[turn("X", "Y", "C")])
    assert station(analyses, "C").counts == (0, 0, 0, 1, 0)
    assert station(analyses, "C").occupations[StationVisit.TURNING] == 319 + 15 * 60


def test_figures_from_the_default_component_times_are_marked_as_illustrative():
    caveat, figures, plot, *_ = stations_section(analysed(*TRAINS)).blocks
    assert caveat.text.startswith("Illustrative, not a finding")
    assert "illustrative" in plot.title
    assert figures.figures[-1].value is None


def test_figures_from_entered_component_times_are_findings():
    section = stations_section(analysed(*TRAINS, inputs={"times": ComponentTimes(route_setting=20)}))
    assert "llustrative" not in repr(section)
    assert section.blocks[0].figures[-1].value == 0


def test_a_train_that_reverses_is_turning():
    assert station(analysed(path("X", "ABA", dwell=240)), "B").occupations[StationVisit.TURNING] == 319 + 240


def test_track_capacity_matches_the_formula_worked_by_hand():
    mean_occupation = (439 + 379 + 186) / 3
    assert at_b().tracks.day.capacity == pytest.approx(2 * OPEN * (1 - 0.2) / mean_occupation * 0.9)


def test_a_turnout_group_matches_the_formulas_worked_by_hand():
    group = TurnoutGroup(name="West", side="a", fixed_time=1800, fixed_peak_time=600)
    [west] = at_b(stations=(StationInputs(location="B", groups=(group,)),)).groups
    day = (246 + 246 + 186) / ((OPEN - 1800) * (1 - 0.25))
    peak = (246 + 246) / ((3600 - 600) * (1 - 0.1))
    assert (west.day.utilisation, west.day.capacity) == pytest.approx((day, 3 / day))
    assert (west.peak.utilisation, west.peak.capacity) == pytest.approx((peak, 2 / peak))


def test_a_group_counts_only_the_movements_to_its_tracks():
    group = TurnoutGroup(name="Loop", side="a", tracks=("2",))
    assert at_b(stations=(StationInputs(location="B", groups=(group,)),)).groups[0].day.trains == 1


def test_a_given_peak_takes_the_place_of_the_busiest():
    assert at_b(peak_start=12 * 3600).tracks.peak.occupied == 186


def test_the_bottleneck_is_the_fullest_part():
    assert at_b().bottleneck.group == "To and from A"
    assert at_b(stations=(StationInputs(location="B", platform_tracks=1),)).bottleneck.group is None


def test_idle_time_defaults_to_the_longest_break_in_the_traffic():
    assert station(analysed(*TRAINS), "B").idle_time == (24 * 60 - 260) * 60


def test_an_hourly_cycle_repeats_for_as_long_as_the_station_is_open():
    hourly = station(analysed(path("X"), cycle=3600, inputs={"idle_time": 6 * 3600}), "B")
    assert (hourly.tracks.day.trains, hourly.tracks.peak.trains) == pytest.approx((18, 1))


def test_a_night_train_counts_on_the_day_on_which_it_calls():
    night = {"cycle": 86400, "services": {"X": {"days": ["Mon"]}}}
    assert [s.location.id for s in analysed(path("X", start="23:45"), inputs={"day": "Tue"}, **night).stations] == ["C"]


def test_default_groups_are_at_the_links_of_a_loop_and_absent_at_a_halt():
    plan = project_with(names="ABCD", tracks={"C": 1})
    assert [(g.side, g.links) for g in default_groups(plan, plan.locations[1])] == [("a", ("AB",)), ("b", ("BC",))]
    assert default_groups(plan, plan.locations[2]) == ()


def test_inputs_that_name_what_is_gone_are_passed_over():
    gone = TurnoutGroup(name="Old", side="a", links=("Gone",), tracks=("9",))
    stations = StationInputs(location="Nowhere", platform_tracks=1), StationInputs(location="B", groups=(gone,))
    result = at_b(stations=stations, types=(TypeInputs(type="Gone", turnaround=1),))
    assert (result.tracks, result.groups[0].day.trains) == (at_b().tracks, 0)


def test_taking_the_component_times_over_sets_only_that_track_gap():
    own = StationInputs(location="B", times=ComponentTimes(route_setting=20, throat_in=30))
    project = take_over_track_gaps(with_inputs(project_with(), CapacityData(stations=(own,))), ["B"])
    assert [location.track_gap for location in project.locations] == [60, 20 + 30 + 43 + 30 + 6, 60]


def test_inputs_survive_saving(tmp_path):
    own = StationInputs(location="B", times=ComponentTimes(release=1), groups=(TurnoutGroup(name="W", side="a"),))
    inputs = CapacityData(stations=(own, StationInputs(location="A", groups=())), peak_start=7 * 3600, threshold=0.6)
    save_project(with_inputs(project_with(), inputs), tmp_path / "line.json")
    assert load_project(tmp_path / "line.json").capacity == inputs


def test_an_input_out_of_range_is_refused():
    with pytest.raises(InputError, match="turnaround"):
        with_inputs(project_with(), CapacityData(turnaround=10**6))


@settings(max_examples=60, deadline=None)
@given(
    st.lists(st.tuples(st.integers(-40, 40), st.integers(1, 30)), min_size=1, max_size=5),
    st.integers(1, 30),
    st.sampled_from([None, 7, 20]),
)
def test_the_busiest_period_is_the_one_that_counting_seconds_finds(spans, period, cycle):
    lags = range(-30 * cycle, 30 * cycle, cycle) if cycle else [0]
    seconds = np.zeros(2000)
    for start, length in spans:
        for lag in lags:
            seconds[1000 + start + lag : 1000 + start + lag + length] += 1
    starts, lengths = np.array(spans).T
    assert busiest(starts, lengths, period, cycle).occupied == max(
        seconds[t : t + period].sum() for t in range(900, 1100)
    )


def test_the_longest_break_allows_for_spans_that_cross_the_end_of_the_cycle():
    assert longest_break(np.array([10, 60]), np.array([20, 140]), 100) == 20
