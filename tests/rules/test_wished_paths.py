from msgspec.structs import replace

from railplanner.model.clock import show_clock
from railplanner.rules.judge import judge
from railplanner.rules.wished_paths import current_timetable, wished_timetable
from tests.builders import path, timetable
from tests.rules.cases import fixed, line, service

WINDOW = {"dep": ["08:00", "09:00"]}
BY_MODES = {"runs": [{"type": "R", "times": [480, 510, 540, 600]}]}


def wished(project):
    (only,) = wished_timetable(project).paths
    return only


def times(train):
    """The first departure, then each arrival and departure up to the last arrival."""
    events = [time for call in zip(train.arrivals, train.departures, strict=True) for time in call]
    return " ".join(map(show_clock, events[1:-1]))


def test_with_no_wish_a_train_runs_its_fastest_from_the_start_of_its_window():
    project = line(service("S", at={0: WINDOW, 1: {"dwell": [60, 600]}}))
    assert times(wished(project)) == "08:00 08:10 08:11 08:21"
    assert judge(project, wished_timetable(project)).is_conflict_free


def test_a_train_passes_where_it_need_not_stop():
    train = wished(line(service("S", at={0: WINDOW, 1: {"mode": "either", "dwell": [60, 600]}}), links=BY_MODES))
    assert (train.stops, times(train)) == ((True, False, True), "08:00 08:09 08:09 08:17:30")


def test_a_wished_stay_makes_a_stop():
    train = wished(line(service("S", at={0: WINDOW, 1: {"mode": "either", "wish_arr": "08:10", "wish_dep": "08:12"}})))
    assert train.stops == (True, True, True)


def test_the_fastest_run_goes_on_from_each_wish():
    project = line(service("S", at={0: WINDOW | {"wish_dep": "08:30"}, 1: {"wish_dep": "08:45"}}))
    assert times(wished(project)) == "08:30 08:40 08:45 08:55"


def test_a_wish_that_cannot_be_kept_is_shown_as_it_is():
    project = line(fixed("S", "AB", "08:00", "08:05"))
    assert times(wished(project)) == "08:00 08:05"
    assert [breach.rule.value for breach in judge(project, wished_timetable(project)).breaches] == ["running time"]


def test_a_later_window_holds_the_train_back():
    tight = {"max_reserve": 0, "dwell": [0, 0]}
    project = line(service("S", at={0: WINDOW | tight, 1: tight, 2: {"arr": ["08:50", "09:30"]}}))
    assert times(wished(project)) == "08:30 08:40 08:40 08:50"


def test_departures_wait_for_the_step():
    project = line(service("S", at={0: {"dep": ["08:00:10", "09:00"]}, 1: {"dwell": [20, 600]}}, step=60))
    assert times(wished(project)) == "08:01 08:11 08:12 08:22"


def test_a_train_that_turns_back_stops_for_its_reverse_time():
    project = line(
        service("S", "ABA", {0: WINDOW, 1: {"mode": "either"}}), train_types=[{"id": "R", "reverse_time": 240}]
    )
    assert times(wished(project)) == "08:00 08:10 08:14 08:24"


def test_a_train_takes_the_faster_of_two_links():
    project = line(service("S", "AB"), extra_links=[{"id": "fast", "runs": [{"type": "R", "times": [300] * 4}]}])
    assert wished(project).links == ("fast", "")


def test_every_train_of_an_optional_group_is_shown_a_period_apart():
    paths = wished_timetable(line(service("S", "AB", {0: WINDOW}, status="optional", count=3, period=1800))).paths
    assert [(train.number, times(train)) for train in paths] == [
        (1, "08:00 08:10"),
        (2, "08:30 08:40"),
        (3, "09:00 09:10"),
    ]


def test_trains_that_cross_get_different_tracks():
    calls = {0: WINDOW, 1: {"dwell": [60, 600]}}
    project = line(service("Up", "ABC", calls), service("Down", "CBA", calls))
    assert judge(project, wished_timetable(project)).is_conflict_free


def test_wished_paths_stand_in_only_until_there_is_a_timetable():
    project = line(service("S", at={0: WINDOW}))
    assert current_timetable(project) == wished_timetable(project)
    for stored in (timetable(path("S", start="08:30")), timetable()):
        assert current_timetable(replace(project, timetable=stored)) == stored
