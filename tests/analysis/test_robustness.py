import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railplanner.analysis.derived_timetables import knock_on_sketch
from railplanner.analysis.event_graph import Cause
from railplanner.analysis.knock_on import knock_on
from railplanner.analysis.monte_carlo import simulate
from railplanner.model.capacity import Disturbance, TypeInputs
from railplanner.model.errors import InputError
from railplanner.model.stop_criteria import Abandoned, TimeLimit, stopping_on
from railplanner.model.timetable import TrainId
from railplanner.rules.breach import Rule
from tests.analysis.cases import analysed, turn
from tests.builders import path

NEVER = Disturbance(share=0, mean=60)
FOLLOWING = path("X", "AB"), path("Y", "AB", "08:05", tracks="22")
CROSSING = path("X", dwell=120), path("Y", "CBA", dwell=120, tracks="222")


def delayed(analyses, seconds, service="X", call=0):
    return knock_on(analyses.table, analyses.inputs, TrainId(service, 1), seconds, call)


def finals(analyses, seconds, **where):
    return {late.name: late.final for late in delayed(analyses, seconds, **where).late}


def always(seconds):
    return Disturbance(share=1, mean=seconds, shape="fixed")


def test_buffers_are_the_spare_times_to_the_train_before():
    found = analysed(*FOLLOWING, path("Z", "BA", "08:16:30")).buffers
    assert sorted(found.on_links.tolist()) == [30, 120]
    assert [(pair.spare, pair.place.rule) for pair in found.tightest[:2]] == [
        (30, Rule.SINGLE_TRACK),
        (120, Rule.HEADWAY),
    ]
    assert found.tightest[0].place.trains == (TrainId("Y", 1), TrainId("Z", 1))


def test_the_smallest_buffer_is_the_stability_score():
    analyses = analysed(*CROSSING, path("Z", start="08:23:20"))
    assert analyses.buffers.least == analyses.verdict.scores.stability == 20


def test_a_follower_takes_what_its_buffer_cannot():
    result = delayed(analysed(*FOLLOWING), 300)
    assert [(late.name, late.final, late.held_by, late.cause) for late in result.late] == [
        ("X", 300, None, None),
        ("Y", 180, "X", Cause.HEADWAY),
    ]
    assert (result.passed_on, result.over_at) == (180, 8 * 3600 + 18 * 60)


def test_a_delay_within_the_buffer_stays_with_its_train():
    assert finals(analysed(*FOLLOWING), 120) == {"X": 120}


def test_stretch_takes_from_the_buffer():
    trains = path("X", "AB", run=700), path("Y", "AB", "08:05", run=700, tracks="22")
    assert delayed(analysed(*trains, link={"stretch": 0.5}), 100).others[0].worst == 100 - (300 - 180 - 50)


@pytest.mark.parametrize(("usable", "left"), [(1, 300 - 60 - 30 - 60), (0.5, 300 - 30 - 30 - 30), (0, 300 - 30)])
def test_running_reserve_and_spare_dwell_make_up_delay(usable, left):
    assert finals(analysed(path("X", run=660, dwell=30), inputs={"usable_reserve": usable}), 300) == {"X": left}


def test_a_train_waits_at_the_crossing_for_the_late_one():
    # X reaches B at 08:15, so Y leaves at 08:16 and not 08:12. X itself makes up its two minutes of dwell.
    result = delayed(analysed(*CROSSING), 300)
    assert [(late.final, late.held_at, late.cause) for late in result.late] == [
        (180, "A", None),
        (240, "B", Cause.CROSSING),
    ]


def test_a_train_waits_for_its_platform():
    result = delayed(analysed(path("X", "AB"), path("Y", "CB", "08:03")), 300)
    assert (result.others[0].final, result.others[0].cause) == (300 - 120, Cause.PLATFORM)


def test_a_connection_waits():
    trains, ties = (path("X", "AB"), path("Y", "BC", "08:16", tracks="22")), [turn("X", "Y", "B", same_stock=False)]
    [late] = delayed(analysed(*trains, ties=ties), 300).others
    assert (late.final, late.cause) == (300 - 60, Cause.TIE)


def test_a_turning_train_holds_its_track_until_its_stock_has_left():
    trains = path("X", "AB"), path("Y", "BA", "08:20"), path("Z", "CB", "08:13")
    assert finals(analysed(*trains, ties=[turn("X", "Y", "B")]), 600) == {"X": 600, "Y": 300, "Z": 180}


def test_delay_goes_round_a_cycle_until_the_buffers_have_taken_it():
    result = delayed(analysed(path("X", "AB"), cycle=300), 300)
    assert [(late.lag, late.final) for late in result.late] == [(0, 300), (300, 180), (600, 60)]
    assert knock_on_sketch(result).verdict.is_conflict_free


def test_delay_never_dies_out_in_a_cycle_with_no_buffer():
    trains = path("X", "AB"), path("Y", "BA", "08:11")
    assert delayed(analysed(*trains, cycle=1320), 60).over_at is None


def test_a_night_train_delays_only_the_next_morning_s_trains():
    trains = path("X", "AB", "23:58"), path("Y", "AB", "00:03", tracks="22")
    for day, hit in (("Tue", {"X": 300, "Y (+1 d)": 180}), ("Mon", {"X": 300})):
        assert (
            finals(analysed(*trains, cycle=86400, services={"X": {"days": ["Mon"]}, "Y": {"days": [day]}}), 300) == hit
        )


def test_a_train_is_delayed_on_a_day_on_which_it_runs():
    days = {"X": {"days": ["Sun"]}, "Y": {"days": ["Mon"]}}
    assert finals(analysed(*FOLLOWING, services=days), 300) == {"X": 300}


def test_a_train_that_does_not_run_cannot_be_delayed():
    with pytest.raises(InputError, match="does not run"):
        delayed(analysed(*FOLLOWING), 60, "Q")


def test_a_simulation_with_certain_delays_matches_the_sums_worked_by_hand():
    # Both start 5:00 late, stop 2:30 over the least dwell of nothing, and have 2:00 of dwell: the crossing is no worse.
    result = analysed(*CROSSING, inputs={"entry_delay": always(300), "dwell_delay": always(150), "runs": 3}).simulation
    assert (result.primary, result.mean_delay, result.punctuality, result.knock_on) == (450, 330, 0, 0)


def test_knock_on_is_charged_to_the_train_ahead_and_the_place_of_the_wait():
    slow = {
        "train_types": [{"id": "R"}, {"id": "F"}],
        "link": {"runs": [{"type": t, "times": [600] * 4} for t in "RF"]},
    }
    inputs = {"entry_delay": NEVER, "types": (TypeInputs(type="F", entry_delay=always(300)),), "runs": 2}
    result = analysed(*FOLLOWING, services={"X": {"type": "F"}}, inputs=inputs, **slow).simulation
    assert (result.train_spread.tolist(), result.train_suffered.tolist()) == ([180, 0], [0, 180])
    assert (result.place_spread.tolist(), result.cause_spread[Cause.HEADWAY]) == ([180, 0, 0], 180)
    assert (result.mean_delay, result.punctuality) == (240, 0.5)


@pytest.mark.parametrize(("shape", "late"), [("exponential", math.exp(-1.5)), ("uniform", 0.25), ("fixed", 0)])
def test_a_lone_train_is_as_late_as_its_distribution_says(shape, late):
    inputs = {"entry_delay": Disturbance(share=0.5, mean=120, shape=shape), "runs": 20_000}
    result = analysed(path("X", "AB"), inputs=inputs).simulation
    assert result.mean_delay == pytest.approx(60, abs=2.5)
    assert result.punctuality == pytest.approx(1 - late / 2, abs=0.01)


def test_the_seed_decides_the_result():
    first, again, other = (analysed(*CROSSING, inputs={"seed": seed}).simulation.mean_delay for seed in (1, 1, 2))
    assert first == again != other


def test_a_simulation_can_be_cancelled():
    analyses = analysed(*CROSSING)
    with stopping_on(TimeLimit(0)), pytest.raises(Abandoned):
        simulate(analyses.traffic, analyses.inputs)


def test_trains_that_wait_for_each_other_in_a_circle_still_get_through():
    swap = {"link": {"opposite_headway": 0}, "tracks": {"B": 1}}
    assert finals(analysed(path("X"), path("Y", "CBA"), path("Z", "CBA"), **swap), 60)["X"] == 60


random_trains = st.lists(
    st.tuples(
        st.sampled_from(["ABC", "CBA", "AB", "CB", "BAB"]),
        st.integers(0, 60),
        st.sampled_from([600, 660]),
        st.sampled_from([0, 120, 600]),
        st.text("12", min_size=3, max_size=3),
    ),
    min_size=1,
    max_size=8,
).map(
    lambda rows: [
        path(f"T{n}", route, 28800 + 60 * start, run=run, dwell=dwell, tracks=tracks[: len(route)])
        for n, (route, start, run, dwell, tracks) in enumerate(rows)
    ]
)


@settings(max_examples=30, deadline=None)
@given(random_trains, st.sampled_from([None, 1800, 86400]))
def test_zero_delay_in_gives_zero_delay_out_whatever_the_conflicts(trains, cycle):
    analyses = analysed(*trains, cycle=cycle, inputs={"entry_delay": NEVER, "dwell_delay": NEVER, "runs": 2})
    result = analyses.simulation
    assert (result.mean_delay, result.knock_on, result.punctuality, result.stop_punctuality) == (0, 0, 1, 1)
    assert delayed(analyses, 0, "T0").late == []


@settings(max_examples=30, deadline=None)
@given(random_trains, st.sampled_from([None, 7200]), st.integers(1, 1800))
def test_the_judge_finds_no_conflict_once_the_knock_on_delays_are_in(trains, cycle, seconds):
    conflict_free = []
    for train in trains:
        if analysed(*conflict_free, train, cycle=cycle).verdict.is_conflict_free:
            conflict_free.append(train)
    if conflict_free:
        result = delayed(analysed(*conflict_free, cycle=cycle), seconds, conflict_free[0].service)
        assert result.late[0].worst == seconds
        assert knock_on_sketch(result).verdict.breaches == []
