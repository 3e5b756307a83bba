"""The rules that one train, its group and its ties must keep, each at its limit and one second past it."""

import pytest
from msgspec.structs import replace

from tests.builders import path
from tests.rules.cases import EIGHT, at_and_past_the_limit, broken, fixed, line, only, open_line, service, tie

BY_MODES = {"runs": [{"type": "R", "times": [500, 530, 560, 600]}]}


def test_a_movable_service_must_run():
    assert broken(line(service("S"))) == [("coverage", 0)]


@pytest.mark.parametrize(("running", "expected"), [(0, []), (1, [("coverage", 0)]), (2, [])])
def test_an_optional_service_runs_with_all_its_trains_or_none(running, expected):
    project = line(service("S", status="optional", count=2, period=3600))
    paths = [path("S"), path("S", start="09:00", number=2)]
    assert broken(project, *paths[:running]) == expected


@pytest.mark.parametrize("stray", [path("Unknown", start="12:00"), path("S", start="12:00", number=2)])
def test_a_train_that_the_project_lacks_breaks_coverage(stray):
    assert broken(line(service("S")), path("S"), stray) == [("coverage", 0)]


def test_a_path_along_another_route_does_not_cover_its_service():
    assert broken(line(service("S")), path("S", "AB")) == [("coverage", 0)]


@pytest.mark.parametrize(
    ("link", "is_allowed"),
    [("AB", True), ("twin", True), ("towards A", False), ("no times", False), ("BC", False), ("unknown", False)],
)
def test_a_train_may_use_any_link_that_joins_the_two_and_is_open_to_it(link, is_allowed):
    back = {"id": "towards A", "from": "B", "to": "A", "one_way": True}
    project = line(service("S", "AB"), extra_links=[{"id": "twin"}, back, {"id": "no times", "runs": []}])
    assert broken(project, replace(path("S", "AB"), links=(link, ""))) == ([] if is_allowed else [("route", 0)])


def test_a_call_that_names_its_link_allows_no_other():
    project = line(service("S", "AB", at={0: {"link": "twin"}}), extra_links=[{"id": "twin"}])
    assert broken(project, path("S", "AB")) == [("route", 0)]


@pytest.mark.parametrize("stops", [True, False])
@pytest.mark.parametrize("mode", ["stop", "pass", "either"])
def test_a_train_stops_or_passes_as_its_call_allows(mode, stops):
    found = broken(line(service("S", at={1: {"mode": mode}})), replace(path("S"), stops=(True, stops, True)))
    assert found == ([("mode", 0)] if (mode, stops) in (("stop", False), ("pass", True)) else [])


@pytest.mark.parametrize(("track", "is_allowed"), [("2", True), ("1", False), ("9", False), ("", False)])
def test_a_train_uses_a_track_that_its_call_allows(track, is_allowed):
    found = broken(line(service("S", at={1: {"tracks": ["2"]}})), path("S", tracks=["1", track, "1"]))
    assert found == ([] if is_allowed else [("track choice", 0)])


@at_and_past_the_limit
def test_a_departure_lies_in_its_window(past):
    project = line(service("S", at={0: {"dep": ["08:00", "08:05"]}}))
    assert broken(project, path("S", start=EIGHT - past)) == only("window", past)
    assert broken(project, path("S", start=EIGHT + 300 + past)) == only("window", past)


@at_and_past_the_limit
def test_an_arrival_lies_in_its_window(past):
    project = line(service("S", at={2: {"arr": ["08:20", "08:25"]}}))
    assert broken(project, path("S", start=EIGHT - past)) == only("window", past)
    assert broken(project, path("S", start=EIGHT + 300 + past)) == only("window", past)


@at_and_past_the_limit
def test_a_later_train_has_the_window_of_the_first_whole_periods_later(past):
    loose = {"tolerance": 600}
    project = line(service("S", "AB", {0: {"dep": ["08:00", "08:05"]} | loose, 1: loose}, count=2, period=3600))
    assert broken(project, path("S", "AB"), path("S", "AB", EIGHT + 3900 + past, 2)) == only("window", past)


@at_and_past_the_limit
def test_a_fixed_train_keeps_its_times(past):
    project = line(fixed("S", "AB", "08:00", "08:11"))
    assert broken(project, path("S", "AB", run=660 + past)) == only("fixed", past)
    assert broken(project, path("S", "AB", EIGHT + past, run=660 - past)) == only("fixed", past)


@at_and_past_the_limit
def test_departures_from_stops_fall_on_the_step(past):
    assert broken(line(service("S", step=60)), path("S", dwell=60 + past)) == only("step", past)


def test_passes_and_the_last_call_need_not_fall_on_the_step():
    project = line(service("S", at={1: {"mode": "pass"}}, step=60))
    assert broken(project, replace(path("S", run=607), stops=(True, False, True))) == []


@at_and_past_the_limit
def test_a_stop_lasts_as_its_dwell_allows(past):
    project = line(service("S", at={1: {"dwell": [60, 120]}}))
    assert broken(project, path("S", dwell=60 - past)) == only("dwell", past)
    assert broken(project, path("S", dwell=120 + past)) == only("dwell", past)


@at_and_past_the_limit
def test_a_pass_lasts_as_its_pass_time_allows(past):
    project = line(service("S", at={1: {"mode": "either", "dwell": [300, 400], "pass_time": [10, 20]}}))
    for seconds in (10 - past, 20 + past):
        assert broken(project, replace(path("S", dwell=seconds), stops=(True, False, True))) == only("dwell", past)


@at_and_past_the_limit
def test_by_default_a_train_may_wait_on_the_way_but_not_at_its_ends(past):
    waiting = path("S", dwell=7200)
    early = replace(waiting, arrivals=(EIGHT - past, *waiting.arrivals[1:]))
    assert broken(line(service("S")), early) == only("dwell", past)


@at_and_past_the_limit
@pytest.mark.parametrize(
    ("stops", "least"), [((False, False), 500), ((False, True), 530), ((True, False), 560), ((True, True), 600)]
)
def test_the_least_running_time_depends_on_stopping_at_both_ends(stops, least, past):
    project = line(service("S", "AB", {0: {"mode": "either"}, 1: {"mode": "either"}}), links=BY_MODES)
    assert broken(project, replace(path("S", "AB", run=least - past), stops=stops)) == only("running time", past)


@at_and_past_the_limit
@pytest.mark.parametrize(("tracks", "least"), [("11", 600), ("21", 620), ("13", 645), ("23", 665), ("44", 600)])
def test_side_tracks_at_both_ends_add_to_the_running_time(tracks, least, past):
    extras = {"1": 0, "2": 20, "3": {"R": 45}, "4": {"F": 90}}
    project = line(
        service("S", "AB"),
        locations={"tracks": [{"id": name, "extra_run": extra} for name, extra in extras.items()]},
        train_types=[{"id": "R"}, {"id": "F"}],
    )
    assert broken(project, path("S", "AB", run=least - past, tracks=tracks)) == only("running time", past)


@at_and_past_the_limit
@pytest.mark.parametrize(("route", "least"), [("AB", 600), ("BA", 700)])
def test_a_running_time_with_a_direction_wins(route, least, past):
    runs = [{"type": "R", "times": [600] * 4}, {"type": "R", "direction": "backward", "times": [700] * 4}]
    project = line(service("S", route), links={"runs": runs})
    assert broken(project, path("S", route, run=least - past)) == only("running time", past)


@at_and_past_the_limit
def test_a_change_of_stock_holds_from_its_call_on(past):
    runs = [{"type": "R", "times": [600] * 4}, {"type": "F", "times": [700] * 4}]
    project = line(service("S", at={1: {"type": "F"}}), links={"runs": runs}, train_types=[{"id": "R"}, {"id": "F"}])
    times = (EIGHT, EIGHT + 600, EIGHT + 1300 - past)
    assert broken(project, replace(path("S"), arrivals=times, departures=times)) == only("running time", past)


@at_and_past_the_limit
def test_the_reserve_has_its_limit(past):
    project = line(service("S", "AB", {0: {"max_reserve": 90}}))
    assert broken(project, path("S", "AB", run=690 + past)) == only("running time", past)


@at_and_past_the_limit
def test_the_time_taken_lies_in_the_range_of_the_leg(past):
    project = line(service("S", "AB", {0: {"run": [650, 700]}}))
    assert broken(project, path("S", "AB", run=650 - past)) == only("running time", past)
    assert broken(project, path("S", "AB", run=700 + past)) == only("running time", past)


@at_and_past_the_limit
def test_a_train_that_turns_back_stops_for_its_reverse_time(past):
    project = line(service("S", "ABA"), train_types=[{"id": "R", "reverse_time": 240}])
    assert broken(project, path("S", "ABA", dwell=240 - past)) == only("reversal", past)


def test_the_sides_of_the_links_decide_whether_a_train_reverses():
    slow_to_turn = [{"id": "R", "reverse_time": 240}]
    assert broken(line(service("S"), train_types=slow_to_turn), path("S")) == []
    terminus = line(service("S"), train_types=slow_to_turn, links={"sides": ["a", "a"]})
    assert broken(terminus, path("S")) == [("reversal", 240)]


def test_a_train_cannot_reverse_without_stopping():
    project = line(service("S", "ABA", {1: {"mode": "either"}}))
    assert broken(project, replace(path("S", "ABA"), stops=(True, False, True))) == [("reversal", 0)]


@at_and_past_the_limit
def test_a_train_follows_the_previous_one_by_the_period_within_the_tolerance(past):
    project = line(service("S", "AB", {0: {"tolerance": 600}, 1: {"tolerance": 30}}, count=2, period=3600))
    for gap in (3570 - past, 3630 + past):
        assert broken(project, path("S", "AB"), path("S", "AB", EIGHT + gap, 2)) == only("period", past)


def test_tolerances_add_up_from_train_to_train():
    project = line(service("S", "AB", {0: {"tolerance": 30}, 1: {"tolerance": 30}}, count=3, period=3600))
    assert broken(project, *(path("S", "AB", EIGHT + 3630 * n, n + 1) for n in range(3))) == []


@at_and_past_the_limit
def test_the_gap_of_a_tie_lies_in_its_range(past):
    project = open_line(service("In", "AB"), service("Out", "BC"), ties=[tie("In", "Out", 120, 300)])
    for gap in (120 - past, 300 + past):
        assert broken(project, path("In", "AB"), path("Out", "BC", EIGHT + 600 + gap)) == only("tie", past)


@at_and_past_the_limit
def test_an_offset_ties_a_train_to_a_later_one(past):
    services = [service(name, route, count=2, period=3600) for name, route in (("In", "AB"), ("Out", "BC"))]
    project = open_line(*services, ties=[tie("In", "Out", 120, 300, offset=1)])
    arriving = [path("In", "AB", EIGHT + 3600 * n, n + 1) for n in (0, 1)]
    leaving = [path("Out", "BC", EIGHT + 900 + past + 3600 * (n - 1), n + 1) for n in (0, 1)]
    assert broken(project, *arriving, *leaving) == only("tie", past)


def test_a_tie_to_a_rejected_service_does_not_bind():
    project = line(service("In", "AB"), service("Out", "BC", status="optional"), ties=[tie("In", "Out", 120, 300)])
    assert broken(project, path("In", "AB")) == []


@at_and_past_the_limit
def test_in_a_cycle_a_tie_reaches_the_first_copy_that_is_late_enough(past):
    project = open_line(service("In", "AB"), service("Out", "BC"), ties=[tie("In", "Out", 120, 300)], cycle=3600)
    two_hours_earlier = EIGHT + 600 - 7200
    assert broken(project, path("In", "AB"), path("Out", "BC", two_hours_earlier + 300 + past)) == only("tie", past)
    # One second too soon, the connection is the next hour's: a gap of 3719 s where 300 s are allowed.
    just_missed = broken(project, path("In", "AB"), path("Out", "BC", two_hours_earlier + 120 - past))
    assert just_missed == ([("tie", 3419)] if past else [])


@pytest.mark.parametrize(("track", "expected"), [("1", []), ("2", [("tie", 0)])])
def test_the_same_stock_stays_on_its_track_and_needs_no_track_gap(track, expected):
    project = line(service("In", "AB"), service("Out", "BC"), ties=[tie("In", "Out", 10, 300, same_stock=True)])
    assert broken(project, path("In", "AB"), path("Out", "BC", EIGHT + 610, tracks=track + "1")) == expected
