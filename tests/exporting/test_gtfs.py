import csv
import io
import zipfile

import gtfs_guru
import pytest
from msgspec.structs import replace

from railplanner.exchange.exporting.feed_validation import FeedDetailsError
from railplanner.exchange.project_file import load_project
from railplanner.model.errors import InputError
from railplanner.rules.wished_paths import current_timetable
from tests.builders import line_data, project_from
from tests.exporting.projects import PUBLISHING, approved, awkward_project, leaving, plain_data, plain_project

ANSWERS = (
    *("--agency", "Test Rail", "--agency-url", "https://example.org", "--timezone", "Europe/Oslo"),
    *("--start-date", "2027-01-04", "--end-date", "2027-01-31", "--coordinates", "places.csv"),
)


def table(path, name):
    with zipfile.ZipFile(path) as archive:
        return list(csv.DictReader(io.StringIO(archive.read(f"{name}.txt").decode())))


def errors(path):
    return [f"{notice.code}: {notice.message}" for notice in gtfs_guru.validate(str(path), date="2027-01-04").errors()]


def trip(path, name):
    return [(row["stop_id"], row["departure_time"]) for row in table(path, "stop_times") if row["trip_id"] == name]


def clock_face():
    publishing = PUBLISHING | {"hours": ["06:00", "08:59"], "language": "zh-Hans"}
    return plain_project(cycle=3600, services=[leaving("S1", "00:10")], publishing=publishing)


def bare_project():
    return project_from(line_data(services=[leaving("Up", "08:00")]))


@pytest.mark.parametrize(
    "project", [plain_project(), approved(awkward_project()), clock_face()], ids=["plain", "awkward", "clock face"]
)
def test_the_validator_finds_no_error(export, project):
    assert errors(export(project, "gtfs")) == []


def test_times_run_on_past_midnight_and_passes_are_left_out(export):
    path = export(plain_project(), "gtfs")
    assert trip(path, "Night") == [("C", "23:55:00"), ("B", "24:05:00"), ("A", "24:15:00")]
    assert trip(path, "Fast") == [("A", "12:00:30"), ("C", "12:20:30")]


def test_a_train_before_midnight_moves_to_the_day_before(export):
    path = export(plain_project(), "gtfs")
    (service,) = [row["service_id"] for row in table(path, "trips") if row["trip_id"] == "Early"]
    (days,) = [row for row in table(path, "calendar") if row["service_id"] == service]
    assert trip(path, "Early")[0] == ("A", "23:15:00")
    assert (days["sunday"], days["monday"], days["start_date"], days["end_date"]) == ("1", "0", "20270103", "20270130")
    assert "Early" in export.notes[0]


def test_a_short_cycle_fills_the_hours_of_service(export):
    starts = [row["departure_time"] for row in table(export(clock_face(), "gtfs"), "stop_times")[::3]]
    assert starts == ["06:10:00", "07:10:00", "08:10:00"]


def test_the_feed_says_whether_it_is_approved(export):
    assert table(export(plain_project(), "gtfs"), "feed_info")[0]["feed_version"].startswith("DRAFT")
    assert table(export(approved(plain_project()), "gtfs"), "feed_info")[0]["feed_version"].startswith("APPROVED")


def test_all_that_is_lacking_is_named_at_once(export):
    with pytest.raises(FeedDetailsError) as lacking:
        export(bare_project(), "gtfs")
    fields = [fault.field for fault in lacking.value.faults]
    assert fields == ["agency_name", "agency_url", "timezone", "start_date", "end_date", "coordinates"]


@pytest.mark.parametrize(
    "answer",
    [
        {"agency_url": "example.org"},
        {"agency_url": "https://example.org/a b"},
        {"timezone": "Oslo"},
        {"end_date": "2026-01-01"},
        {"language": "Norwegian"},
    ],
)
def test_a_wrong_answer_is_refused(export, answer):
    with pytest.raises(FeedDetailsError) as lacking:
        export(plain_project(publishing=PUBLISHING | answer), "gtfs")
    assert [fault.field for fault in lacking.value.faults] == list(answer)


def test_a_place_that_trains_only_pass_needs_no_coordinates(export):
    data = plain_data()
    data["services"] = data["services"][-1:]
    del data["locations"][1]["latitude"]
    assert [stop["stop_id"] for stop in table(export(project_from(data), "gtfs"), "stops")] == ["A", "C"]


def test_a_feed_with_no_published_train_is_refused(export):
    with pytest.raises(InputError, match="publishes none"):
        export(plain_project(publishing=PUBLISHING | {"unpublished_types": ["R"]}), "gtfs")


def test_times_that_run_backwards_are_refused(export):
    timetable = current_timetable(plain_project())
    broken = timetable.with_paths([replace(timetable.paths[0], arrivals=(28800, 20000, 30090))])
    with pytest.raises(InputError, match="Hourly 1 run backwards"):
        export(replace(plain_project(), timetable=broken), "gtfs")


def test_the_command_names_the_options_that_are_needed(command, tmp_path):
    status, said = command("export", bare_project(), "--format", "gtfs", "-o", "feed.zip")
    assert status == 2
    assert all(option in said for option in ANSWERS[::2])
    assert not (tmp_path / "feed.zip").exists()


@pytest.mark.parametrize("remember", [(), ("--remember",)])
def test_the_command_takes_answers_and_stores_them_only_if_asked(command, tmp_path, remember):
    (tmp_path / "places.csv").write_text("Station;Lat;Lon\na;60,0;10,5\nB;60,1;10,5\nC;60,2;10,5\nD;1;1\n")
    assert command("export", bare_project(), "-o", "feed.zip", *ANSWERS, *remember)[0] == 0
    assert errors(tmp_path / "feed.zip") == []
    assert load_project(tmp_path / "project.json").locations[1].latitude == (60.1 if remember else None)
