from datetime import date

import pytest

from railplanner.exchange.importing.format_detection import read_source
from railplanner.exchange.importing.importer import import_as_new
from railplanner.model.errors import InputError
from tests.importing.samples import FEED, breaches, calls_of, feed, imported, packed


def test_the_default_is_the_rail_routes_of_a_busy_weekday(tmp_path):
    project, report = imported(tmp_path, feed())
    assert [service.id for service in project.services] == ["101", "201"]
    assert "Wednesday 2026-01-07" in report.as_text()
    assert report.left_out == ["Bus routes: Bus.", "1 trip of other days."]


def test_platforms_become_tracks_of_their_parent_station(tmp_path):
    project, _ = imported(tmp_path, feed())
    assert calls_of(project, "101") == "A 07:00:00, B 07:10:00-07:11:00, C 07:20:00"
    assert project.timetable.by_train["101", 1].tracks[0] == "3"


def test_an_express_passes_the_stations_between_and_runs_past_midnight(tmp_path):
    assert calls_of(imported(tmp_path, feed()).project, "201") == "A 23:55:00, (B 24:02:00), C 24:09:00"


def test_agency_dates_and_coordinates_are_kept(tmp_path):
    project, _ = imported(tmp_path, feed())
    kept = project.publishing
    assert (kept.agency_name, kept.timezone, kept.end_date) == ("Valley Rail", "Europe/Oslo", date(2026, 6, 28))
    assert (project.location_by_id["B"].latitude, project.services[0].days) == (
        60.1,
        ("Mon", "Tue", "Wed", "Thu", "Fri"),
    )


def test_date_and_routes_can_be_chosen(tmp_path):
    assert list(imported(tmp_path, feed(), date=date(2026, 1, 10)).project.service_by_id) == ["901"]
    assert list(imported(tmp_path, feed(), routes=frozenset({"X"})).project.service_by_id) == ["201"]


def test_calendar_dates_serve_alone(tmp_path):
    content = feed(calendar=None, calendar_dates="service_id,date,exception_type\nend,20260303,1\n")
    assert [(service.id, service.days) for service in imported(tmp_path, content).project.services] == [
        ("901", ("Tue",))
    ]


def test_a_holiday_swaps_the_services(tmp_path):
    content = feed(calendar_dates="service_id,date,exception_type\nweek,20260501,2\nend,20260501,1\n")
    assert list(imported(tmp_path, content, date=date(2026, 5, 1)).project.service_by_id) == ["901"]


def test_frequencies_make_periodic_services_that_end_before_the_end_time(tmp_path):
    rows = "trip_id,start_time,end_time,headway_secs\nt1,06:00:00,08:00:00,1800\nt1,06:00:00,08:00:00,1800\n"
    project, _ = imported(tmp_path, feed(frequencies=rows))
    assert [(service.count, service.period) for service in project.services] == [(4, 1800), (1, 0)]
    assert calls_of(project, "101 06:00", 4) == "A 07:30:00, B 07:40:00-07:41:00, C 07:50:00"
    assert not breaches(project)


@pytest.mark.parametrize("route_type", [0, 1, 109, 401, 900])
def test_rail_may_be_coded_as_tram_or_metro(tmp_path, route_type):
    routes = FEED["routes"].replace("R,2", f"R,{route_type}")
    assert "101" in imported(tmp_path, feed(routes=routes)).project.service_by_id


def test_a_stop_for_each_direction_is_one_station(tmp_path):
    stops = FEED["stops"] + "B2,Bø,60.1001,10.0,,\n"
    times = FEED["stop_times"].replace("09:10:00,B,", "09:10:00,B2,")
    project, _ = imported(tmp_path, feed(stops=stops, stop_times=times, trips=FEED["trips"].replace("end", "week")))
    assert calls_of(project, "901") == "C 09:00:00, B 09:10:00"


def test_a_feed_may_be_a_folder_or_lie_in_one_inside_the_zip(tmp_path):
    for name, text in FEED.items():
        (tmp_path / f"{name}.txt").write_text(text, "utf-8-sig")
    nested = packed({f"feed/{name}.txt": text for name, text in FEED.items()})
    assert import_as_new(read_source(tmp_path)).project == imported(tmp_path, nested).project


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({"routes": "route_id,route_type\nr,3\nx,700\nb,3\n"}, {}, "only buses"),
        ({}, {"date": date(2027, 1, 1)}, "no train runs on 2027-01-01. The feed covers 2026-01-05 to 2026-06-28"),
        ({}, {"routes": frozenset({"Q"})}, "no route “Q”. Its rail routes are: R, X"),
        ({"stops": None}, {}, "stops.txt is missing"),
        (
            {"stop_times": FEED["stop_times"].replace(",B,2", ",Z,2")},
            {},
            r"stop_times.txt, row 3, column D .*no stop “Z”",
        ),
    ],
)
def test_a_refusal_says_why(tmp_path, changes, options, message):
    with pytest.raises(InputError, match=message):
        imported(tmp_path, feed(**changes), **options)


def test_a_trip_whose_times_run_backwards_is_named_and_left_out(tmp_path):
    project, report = imported(tmp_path, feed(stop_times=FEED["stop_times"].replace("07:20:00", "07:02:00")))
    assert list(project.service_by_id) == ["201"]
    assert "Trains whose times run backwards at Sæter: 101." in report.left_out


def test_a_turning_loop_keeps_both_its_sides(tmp_path):
    stops = "stop_id,stop_name,stop_lat,stop_lon\n" + "".join(
        f"{name},{name},{spot}\n"
        for name, spot in zip("ABCDE", ("59.1,10.1", "59.2,10.1", "59.3,10.1", "59.3,10.3", "59.2,10.3"), strict=True)
    )
    times = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n" + "".join(
        f"{trip},,{hour}:{9 * n:02}:00,{at},{n}\n"
        for trip, hour, route in (("t1", 7, "ABCDEBA"), ("t2", 9, "ABC"))
        for n, at in enumerate(route)
    )
    project, _ = imported(tmp_path, feed(stops=stops, stop_times=times))
    assert ["".join(service.route) for service in project.services] == ["ABCDEBA", "ABC"]
