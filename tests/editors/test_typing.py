import pytest

from railplanner.editing.network.lines import Station, read_stations
from railplanner.gui.tables.cells import ClockWindow, DurationRange, Number
from railplanner.gui.tables.choices import Days, location_choice
from railplanner.model.clock import parse_clock
from railplanner.model.errors import InputError
from railplanner.model.infrastructure import Location
from railplanner.model.project import Project
from railplanner.model.record import MAX_SECONDS
from railplanner.model.typed_times import read_clock, read_duration


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("735", "07:35"),
        ("7.35", "07:35"),
        ("07:35:30", "07:35:30"),
        ("73530", "07:35:30"),
        ("7", "07:00"),
        ("+2", "06:02"),
        ("-2", "05:58"),
        ("+0:30", "06:00:30"),
        ("00:10 +1", "24:10"),
        ("2510", "25:10"),
        ("23:40 -1", "-00:20"),
        ("-00:20", "-00:20"),
        ("7:35:00 PM", "19:35"),
        ("12:05 am", "00:05"),
    ],
)
def test_a_clock_time_may_be_typed_in_many_ways(typed, meant):
    assert read_clock(typed, parse_clock("06:00")) == parse_clock(meant)


@pytest.mark.parametrize("typed", ["", "7:65", "775", "7.3", "soon", "+", "+2", "13 pm", "1e3", "٧٣٥"])
def test_what_is_no_clock_time_is_refused(typed):
    with pytest.raises(InputError):
        read_clock(typed)


def test_a_small_time_after_a_late_one_is_past_midnight():
    assert read_clock("0010", after=parse_clock("23:50")) == parse_clock("24:10")
    assert read_clock("2340", after=parse_clock("23:50")) == parse_clock("23:40")


@pytest.mark.parametrize(
    ("typed", "seconds"),
    [
        ("2", 120),
        ("2:30", 150),
        ("2.5", 150),
        ("2,5", 150),
        ("45s", 45),
        ("1h30", 5400),
        ("1:05:00", 3900),
        ("+1", 660),
        ("-1", 540),
    ],
)
def test_a_bare_duration_is_in_minutes(typed, seconds):
    assert read_duration(typed, 600) == seconds


@pytest.mark.parametrize("typed", ["", "2:75", "long", "-1", "999999999h"])
def test_what_is_no_duration_is_refused(typed):
    with pytest.raises(InputError):
        read_duration(typed)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("600-700", ("06:00", "07:00")),
        ("6:00 - 7:00", ("06:00", "07:00")),
        ("6-7", ("06:00", "07:00")),
        ("600 700", ("06:00", "07:00")),
        ("630 ±10", ("06:20", "06:40")),
        ("630+-10", ("06:20", "06:40")),
        ("735", ("07:35", "07:35")),
        ("+5", ("08:05", "09:05")),
        ("-5", ("07:55", "08:55")),
        ("2350-0020", ("23:50", "24:20")),
        ("23:50 -1 – 00:20", ("-00:10", "00:20")),
        ("23:50 -1", ("-00:10", "-00:10")),
    ],
)
def test_a_window_is_typed_in_one_cell(typed, meant):
    assert ClockWindow().read(Project(), None, typed, (8 * 3600, 9 * 3600)) == tuple(map(parse_clock, meant))


@pytest.mark.parametrize(("typed", "meant"), [("1-5", (60, 300)), ("2", (120, 120)), ("0:30-", (30, MAX_SECONDS))])
def test_a_range_of_durations_is_typed_in_one_cell(typed, meant):
    assert DurationRange().read(Project(), None, typed, None) == meant


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("mon-fri", "Mon–Fri"),
        ("Sunday, sat", "Sat, Sun"),
        ("Fri-Mon", "Mon, Fri–Sun"),
        ("daily", "daily"),
        ("mo we", "Mon, Wed"),
    ],
)
def test_days_are_typed_and_shown_in_runs(typed, shown):
    assert Days().show(Project(), Days().read(Project(), None, typed, None)) == shown


@pytest.mark.parametrize("typed", ["nan", "inf", "-1", "twelve"])
def test_a_number_has_to_be_finite_and_in_range(typed):
    with pytest.raises(InputError):
        Number().read(Project(), None, typed, None)


def test_a_name_that_two_locations_share_has_to_be_told_apart():
    project = Project(locations=(Location(id="1", name="Dale"), Location(id="2", name="Dale")))
    with pytest.raises(InputError, match=r"Dale \(1\) and Dale \(2\)"):
        location_choice().read(project, None, "Dale", None)
    assert location_choice().read(project, None, "Dale (2)", None) == "2"


@pytest.mark.parametrize(
    "text",
    [
        "Station\tkm\tTracks\nOld Dale\t0\t3\nPost 6\t12,5\t\n",
        "Old Dale, 0, 3\n\nPost 6 12.5 km",
        "Old Dale;0;3\r\nPost 6;12,5",
        "0\tOld Dale\t3\n12.5\tPost 6",
        "Old Dale,0,3\nPost 6,12.5",
    ],
)
def test_a_list_of_stations_is_read_as_people_write_it(text):
    assert read_stations(text) == [Station("Old Dale", 0, 3), Station("Post 6", 12.5, 2)]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("A 0\nB", "Line 2"),
        ("A 0\nB 9\nC 4", "turn back at C"),
        ("A 0\nB 0", "same kilometre"),
        ("A 0", "two stations"),
    ],
)
def test_a_faulty_list_of_stations_names_its_line(text, reason):
    with pytest.raises(InputError, match=reason):
        read_stations(text)
