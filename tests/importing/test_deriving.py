from itertools import pairwise

from railplanner.exchange.importing.source import Assumptions
from railplanner.exchange.project_file import dump_project
from railplanner.rules.judge import judge
from tests.importing.samples import CALLS, breaches, calls_of, feed, imported


def table(**trains):
    """From such as `up="A 07:00, B 07:10-07:11"`."""
    rows = [
        f"{name},{at},{times.split('-')[0]},{times.split('-')[-1]}"
        for name, calls in trains.items()
        for at, times in (call.split() for call in calls.split(", "))
    ]
    return "\n".join(["train,station,arrival,departure", *rows])


def sections(project):
    return sorted("".join(sorted((link.from_location, link.to_location))) for link in project.links)


def test_the_times_are_the_timetable_and_the_wishes_of_bounded_movable_services(tmp_path):
    project, _ = imported(tmp_path, CALLS, Assumptions(freedom=300))
    first, middle, last = project.services[0].calls
    assert (first.dep, last.arr, middle.dwell, first.max_reserve) == ((24900, 25500), (26400, 27000), (300, 600), 180)
    assert (project.objectives, project.cycle, project.services[0].status) == (("deviation",), 86400, "movable")
    assert judge(project, project.timetable).scores.deviation == 0


def test_running_times_are_the_fastest_observed(tmp_path):
    project, _ = imported(tmp_path, table(slow="A 07:00, B 07:12", fast="A 08:00, B 08:09"))
    assert project.links[0].runs[0].times[3] == 540


def test_an_overtaking_falls_at_the_station_where_the_slow_train_waits(tmp_path):
    trains = table(slow="A 07:00, B 07:10-07:16, C 07:26, D 07:36", fast="A 07:04, D 07:23")
    project, _ = imported(tmp_path, trains)
    passing = project.timetable.by_train["fast", 1].arrivals[1]
    assert 7 * 3600 + 11 * 60 < passing < 7 * 3600 + 15 * 60
    assert (sections(project).count("AB"), breaches(project)) == (2, [])


def test_an_overtaking_of_a_stop_without_dwell_becomes_an_exception_to_the_headway(tmp_path):
    project, _ = imported(tmp_path, table(slow="A 07:00, B 07:10, C 07:20", fast="A 07:03, C 07:15"))
    assert calls_of(project, "fast") == "A 07:03:00, (B 07:10:00), C 07:15:00"
    assert ({link.exit_headway for link in project.links}, breaches(project)) == ({120}, [])


def test_an_overtaking_between_stations_gets_a_further_line_track(tmp_path):
    project, report = imported(tmp_path, table(slow="A 07:00, B 07:20", fast="A 07:05, B 07:15"))
    assert (len(project.links), breaches(project)) == (3, [])
    assert "further line track" in report.as_text()


def test_trains_that_cross_only_at_stations_show_single_track_with_a_loop(tmp_path):
    trains = table(down="A 07:00, B 07:10-07:12, C 07:22", up="C 07:00, B 07:10-07:12, A 07:22")
    project, _ = imported(tmp_path, trains)
    assert (sections(project), [len(place.tracks) for place in project.locations]) == (["AB", "BC"], [1, 2, 1])
    assert len(imported(tmp_path, trains, Assumptions(double_track=True)).project.links) == 4


def test_an_express_crosses_at_the_loop_of_a_single_line(tmp_path):
    project, _ = imported(tmp_path, table(local="A 07:00, B 07:10-07:14, C 07:24", express="C 07:01, A 07:17"))
    assert (sections(project), breaches(project)) == (["AB", "BC"], [])


def test_a_meeting_on_the_line_makes_the_whole_line_double(tmp_path):
    project, _ = imported(tmp_path, table(down="A 07:00, B 07:10, C 07:20", up="C 07:15, B 07:25, A 07:35"))
    assert sections(project) == ["AB", "AB", "BC", "BC"]


def test_trains_meet_across_midnight(tmp_path):
    assert len(imported(tmp_path, table(late="A 23:55, B 24:15", early="B 00:05, A 00:25")).project.links) == 2


def test_headways_are_lowered_to_what_the_source_keeps_unless_the_planner_says_not(tmp_path):
    trains = table(one="A 07:00:00, B 07:10:00", two="A 07:01:30, B 07:11:30")
    assert imported(tmp_path, trains).project.links[0].entry_headway == 90
    assert breaches(imported(tmp_path, trains, Assumptions(fit_headways=False)).project) == ["headway"]


def test_a_ring_keeps_all_its_sections(tmp_path):
    project, _ = imported(tmp_path, table(ring="A 07:00, B 07:05, C 07:10, A 07:15"))
    assert set(sections(project)) == {"AB", "BC", "AC"}


def test_a_much_quicker_direct_train_has_a_line_of_its_own(tmp_path):
    project, _ = imported(tmp_path, table(round="A 07:00, B 07:40, C 08:20", direct="A 09:00, C 09:10"))
    assert project.service_by_id["direct"].route == ("A", "C")


def test_skip_stop_trains_share_one_line(tmp_path):
    stops = "stop_id,stop_name,stop_lat,stop_lon\n" + "".join(f"{at},{at},60.{n},10\n" for n, at in enumerate("ABCD"))
    times = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n" + "".join(
        f"{trip},{hour}:{n}0:00,{hour}:{n}0:00,{at},{n}\n"
        for trip, hour, route in (("t1", 7, "ABD"), ("t2", 8, "ACD"))
        for n, at in enumerate(route)
    )
    project, _ = imported(tmp_path, feed(stops=stops, stop_times=times))
    assert {service.route for service in project.services} == {tuple("ABCD")}


def test_through_trains_do_not_reverse(tmp_path):
    project, _ = imported(tmp_path, table(main="A 07:00, B 07:10, C 07:20", branch="D 08:00, B 08:10, A 08:20"))
    for service in project.services:
        came, goes = (project.ways(a, b, service.type)[0] for a, b in pairwise(service.route))
        assert came.sides[1] != goes.sides[0]


def test_locations_are_listed_along_the_line(tmp_path):
    project, _ = imported(tmp_path, "train,station,time\n1,A,7:00\n1,C,7:15\n2,A,8:00\n2,B,8:10\n2,C,8:20\n")
    assert [location.id for location in project.locations] == ["A", "B", "C"]


def test_a_daily_train_is_saved_without_a_list_of_days(tmp_path):
    assert b'"days"' not in dump_project(imported(tmp_path, CALLS).project)
