"""The five conflicts, each at its limit and one second past it."""

import pytest
from msgspec.structs import replace

from railplanner.model.clock import DAY, parse_clock
from railplanner.model.timetable import TrainId
from tests.builders import path
from tests.rules.cases import EIGHT, at_and_past_the_limit, broken, fixed, line, only, open_line, service, tie, verdict

FIRST = path("X", "AB")
"""On the link from 08:00 to 08:10."""
FOLLOWING = service("X", "AB"), service("Y", "AB")
OPPOSING = service("X", "AB"), service("Y", "BA")
TWO_TYPES = [{"id": "R"}, {"id": "F"}]
TWO_RUNS = [{"type": name, "times": [600] * 4} for name in "RF"]


@at_and_past_the_limit
def test_a_follower_enters_an_entry_headway_later(past):
    assert broken(open_line(*FOLLOWING), FIRST, path("Y", "AB", EIGHT + 180 - past)) == only("headway", past)


@at_and_past_the_limit
def test_a_follower_leaves_an_exit_headway_later(past):
    slow = path("X", "AB", run=900)
    assert broken(open_line(*FOLLOWING), slow, path("Y", "AB", EIGHT + 420 - past)) == only("headway", past)


def test_nobody_overtakes_on_the_line():
    # Y enters 600 s after X and leaves 600 s before it; it must move by 720 s to follow, or 780 s to lead.
    assert broken(open_line(*FOLLOWING), path("X", "AB", run=1800), path("Y", "AB", "08:10")) == [("headway", 720)]


@at_and_past_the_limit
@pytest.mark.parametrize(("stretch", "reserve", "added"), [(0.5, 40, 20), (0.5, 41, 21), (0.1, 30, 3), (0.07, 100, 7)])
def test_the_leaders_reserve_stretches_the_entry_headway_rounded_up(stretch, reserve, added, past):
    project = open_line(*FOLLOWING, links={"stretch": stretch})
    follower = path("Y", "AB", EIGHT + 180 + added - past, run=1000)
    assert broken(project, path("X", "AB", run=600 + reserve), follower) == only("headway", past)


@at_and_past_the_limit
@pytest.mark.parametrize(
    ("exceptions", "headway"),
    [
        ([{"lead": "R", "follow": "F", "entry": 300}], 300),
        ([{"lead": "F", "entry": 300}], 180),
        ([{"follow": "R", "entry": 300}], 180),
        ([{"direction": "forward", "entry": 300}], 300),
        ([{"direction": "backward", "entry": 300}], 180),
        ([{"lead_modes": "ss", "follow_modes": "sp", "entry": 300}], 300),
        ([{"follow_modes": "ps", "entry": 300}], 180),
        ([{"exit": 400}], 400),
        ([{"entry": 30}], 120),
        ([{"lead": "R", "entry": 240}, {"lead": "R", "follow": "F", "entry": 300}], 240),
        ([{"lead": "R", "exit": 60}, {"entry": 300}], 180),
    ],
)
def test_the_first_exception_that_matches_sets_the_headways(exceptions, headway, past):
    services = service("X", "AB"), service("Y", "AB", {1: {"mode": "pass"}}, type="F")
    project = open_line(*services, train_types=TWO_TYPES, links={"runs": TWO_RUNS, "headways": exceptions})
    follower = replace(path("Y", "AB", EIGHT + headway - past), stops=(True, False))
    assert broken(project, FIRST, follower) == only("headway", past)


@at_and_past_the_limit
def test_an_opposing_train_enters_an_opposite_headway_after_the_first_has_left(past):
    assert broken(open_line(*OPPOSING), FIRST, path("Y", "BA", EIGHT + 660 - past)) == only("single track", past)


@at_and_past_the_limit
def test_each_end_may_have_its_own_opposite_headway(past):
    project = open_line(*OPPOSING, links={"opposite_headway": [30, 90]})
    assert broken(project, FIRST, path("Y", "BA", EIGHT + 690 - past)) == only("single track", past)
    assert broken(project, FIRST, path("Y", "BA", EIGHT - 630 + past)) == only("single track", past)


@pytest.mark.parametrize("route", ["AB", "BA"])
def test_trains_on_parallel_links_do_not_meet(route):
    project = open_line(service("X", "AB"), service("Y", route), extra_links=[{"id": "twin"}])
    assert broken(project, FIRST, replace(path("Y", route), links=("twin", ""))) == []


def test_a_conflict_carries_its_trains_its_place_its_span_and_the_seconds_missing():
    (conflict,) = verdict(open_line(*OPPOSING), FIRST, path("Y", "BA", "08:07")).breaches
    assert conflict.trains == (TrainId("X", 1), TrainId("Y", 1))
    assert (conflict.link, conflict.missing) == ("AB", 240)
    assert EIGHT + 420 <= conflict.start <= conflict.end <= EIGHT + 660


@at_and_past_the_limit
def test_a_train_arrives_on_a_track_a_gap_after_the_last_has_left(past):
    project = line(service("X", "ABA"), service("Y", "CB"))
    standing = path("X", "ABA", dwell=300)
    assert broken(project, standing, path("Y", "CB", EIGHT + 360 - past)) == only("track", past)
    assert broken(project, standing, path("Y", "CB", EIGHT - 60 + past)) == only("track", past)


def test_trains_share_a_station_on_two_tracks_or_where_it_has_unlimited_room():
    services = service("X", "AB"), service("Y", "CB")
    assert broken(line(*services), FIRST, path("Y", "CB")) == [("track", 60)]
    assert broken(line(*services), FIRST, path("Y", "CB", tracks="12")) == []
    assert broken(open_line(*services), FIRST, path("Y", "CB")) == []


@at_and_past_the_limit
def test_the_same_stock_holds_its_track_until_it_leaves_again(past):
    services = service("X", "AB"), service("Back", "BA"), service("Y", "CB")
    project = line(*services, ties=[tie("X", "Back", 0, 3600, same_stock=True)])
    turning = FIRST, path("Back", "BA", "08:40")
    assert broken(project, *turning, path("Y", "CB", EIGHT + 1860 - past)) == only("track", past)
    assert broken(project, *turning, path("Y", "CB", "08:15")) == [("track", 960)]


def test_the_same_stock_holds_its_track_on_the_days_of_the_first_train():
    def conflicts_on(day):
        services = service("X", "AB", days=["Mon"]), service("Back", "BA"), service("Y", "CB", days=[day])
        project = line(*services, ties=[tie("X", "Back", 0, 3600, same_stock=True)])
        return broken(project, FIRST, path("Back", "BA", "08:40"), path("Y", "CB", "08:30"))

    assert (conflicts_on("Mon"), conflicts_on("Tue")) == ([("track", 60)], [])


def overtaking_line(limit, *services, **changes):
    types = [{"id": "R", "max_overtaken": limit}]
    return open_line(*services, train_types=types, links={"entry_headway": 0, "exit_headway": 0}, **changes)


@at_and_past_the_limit
def test_a_train_is_overtaken_by_one_that_arrives_later_and_leaves_earlier(past):
    project = overtaking_line(0, service("X"), service("Y"))
    standing = path("X", dwell=600)
    assert broken(project, standing, path("Y", start=EIGHT + past)) == only("overtaking", past)
    assert broken(project, standing, path("Y", start=EIGHT + 600 - past)) == only("overtaking", past)


@pytest.mark.parametrize(("day", "rules"), [("Mon", ["overtaking"]), ("Tue", [])])
def test_overtakings_are_counted_day_by_day(day, rules):
    project = overtaking_line(1, service("X"), service("Y", days=["Mon"]), service("Z", days=[day]))
    found = broken(project, path("X", dwell=600), path("Y", start="08:03"), path("Z", start="08:06"))
    assert [rule for rule, _ in found] == rules


def test_a_train_that_goes_on_by_another_link_does_not_overtake():
    project = overtaking_line(0, service("X"), service("Y"), extra_links=[{"id": "twin", "from": "B", "to": "C"}])
    assert broken(project, path("X", dwell=600), replace(path("Y", start="08:03"), links=("AB", "twin", ""))) == []


@at_and_past_the_limit
def test_a_train_may_leave_a_link_as_it_closes_and_enter_as_it_opens(past):
    project = line(service("X", "AB"), closures=[{"link": "AB", "start": "08:10", "end": "09:00"}])
    assert broken(project, path("X", "AB", EIGHT + past)) == only("closure", past)
    assert broken(project, path("X", "AB", EIGHT + 3600 - past)) == only("closure", past)


@at_and_past_the_limit
@pytest.mark.parametrize("place", [{"location": "B"}, {"location": "B", "track": "1"}])
def test_a_train_may_leave_a_station_as_it_closes_and_enter_as_it_opens(place, past):
    project = line(service("X"), closures=[place | {"start": "08:12", "end": "09:10"}])
    assert broken(project, path("X", dwell=120 + past)) == only("closure", past)
    assert broken(project, path("X", start=EIGHT + 3600 - past)) == only("closure", past)


def test_a_closed_track_leaves_the_others_open():
    project = line(service("X"), closures=[{"location": "B", "track": "1", "start": "08:00", "end": "09:00"}])
    assert broken(project, path("X", tracks="121")) == []


@at_and_past_the_limit
def test_a_closure_comes_again_in_every_cycle(past):
    project = line(service("X", "AB"), closures=[{"link": "AB", "start": "01:00", "end": "04:00"}], cycle=DAY)
    assert broken(project, path("X", "AB", parse_clock("24:50") + past)) == only("closure", past)


@pytest.mark.parametrize(("days", "expected"), [(["Tue", "Wed"], [("headway", 180)]), (["Wed"], [])])
def test_trains_meet_only_if_they_share_a_day(days, expected):
    project = open_line(service("X", "AB", days=["Mon", "Tue"]), service("Y", "AB", days=days))
    assert broken(project, FIRST, path("Y", "AB")) == expected


@at_and_past_the_limit
def test_a_night_train_meets_the_next_mornings_only_in_a_cycle(past):
    paths = path("X", "AB", "23:59"), path("Y", "AB", 120 - past)
    assert broken(open_line(*FOLLOWING, cycle=DAY), *paths) == only("headway", past)
    assert broken(open_line(*FOLLOWING), *paths) == []


@pytest.mark.parametrize(
    ("night", "morning", "meet"),
    [("Mon", "Tue", True), ("Sun", "Mon", True), ("Mon", "Mon", False), ("Tue", "Mon", False)],
)
def test_a_copy_a_day_later_runs_on_the_next_weekday(night, morning, meet):
    project = open_line(service("X", "AB", days=[night]), service("Y", "AB", days=[morning]), cycle=DAY)
    assert broken(project, path("X", "AB", "24:30"), path("Y", "AB", "00:31")) == ([("headway", 120)] if meet else [])


@at_and_past_the_limit
def test_in_an_hourly_cycle_trains_hours_apart_meet(past):
    later = path("Y", "BA", EIGHT + 5 * 3600 + 660 - past)
    assert broken(open_line(*OPPOSING, cycle=3600), FIRST, later) == only("single track", past)


@at_and_past_the_limit
def test_a_train_meets_its_own_copy(past):
    assert broken(line(service("X"), cycle=3600), path("X", dwell=3540 + past)) == only("track", past)


def test_a_conflict_among_fixed_trains_is_shown_but_is_no_breach():
    project = open_line(fixed("X", "AB", "08:00", "08:10"), fixed("Y", "AB", "08:01", "08:11"), service("Z", "AB"))
    found = verdict(project, FIRST, path("Y", "AB", "08:01"), path("Z", "AB", "08:09"))
    assert [(conflict.rule.value, conflict.missing) for conflict in found.inherited] == [("headway", 120)]
    assert found.is_conflict_free
    assert found.scores.stability == 300


def test_a_fixed_train_in_a_closure_is_inherited():
    project = line(fixed("X", "AB", "08:00", "08:10"), closures=[{"link": "AB", "start": "07:00", "end": "09:00"}])
    found = verdict(project, FIRST)
    assert (found.is_conflict_free, [conflict.rule.value for conflict in found.inherited]) == (True, ["closure"])


def test_a_conflict_between_a_fixed_and_a_movable_train_is_a_breach():
    project = open_line(fixed("X", "AB", "08:00", "08:10"), service("Y", "AB"))
    assert broken(project, FIRST, path("Y", "AB", "08:01")) == [("headway", 120)]


def test_checking_one_moved_train_gives_the_whole_verdict():
    project = line(service("X"), service("Y", "CBA"), service("Z"), cycle=3600, ties=[tie("X", "Y", 0, 600)])
    others = path("X", dwell=60), path("Z", start="08:25")
    stepwise = verdict(project, *others, path("Y", "CBA"))
    for start in range(EIGHT, EIGHT + 3600, 170):
        moved = path("Y", "CBA", start)
        stepwise, whole = stepwise.with_paths([moved]), verdict(project, *others, moved)
        assert (stepwise.listed, stepwise.scores) == (whole.listed, whole.scores)
