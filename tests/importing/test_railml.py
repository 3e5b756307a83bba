from datetime import date

import pytest

from railplanner.model.errors import InputError
from tests.importing.samples import RAILML, call, calls_of, imported, packed, part, railml, train

WEEK_AND_WEEKEND = (
    '<operatingPeriods><operatingPeriod id="w"><operatingDay operatingCode="1111100"/></operatingPeriod>'
    '<operatingPeriod id="e"><operatingDay operatingCode="0000011"/></operatingPeriod>'
    '<operatingPeriod id="n"><operatingDay operatingCode="0111110"/></operatingPeriod></operatingPeriods>'
)


def test_parts_are_joined_and_commercial_trains_not_counted_again(tmp_path):
    project, report = imported(tmp_path, RAILML)
    assert list(project.service_by_id) == ["101"]
    assert calls_of(project, "101") == "A 07:00:00, B 07:10:00-07:12:00, C 07:20:00"
    assert "1 commercial train" in report.left_out[0]


@pytest.mark.parametrize("content", [RAILML, RAILML.replace("10500", "10.5").replace("9000", "9")])
def test_distances_come_in_metres_or_km(tmp_path, content):
    assert [link.km for link in imported(tmp_path, content).project.links if link.to_location > link.from_location] == [
        10.5,
        9,
    ]


def test_coupled_parts_are_one_train(tmp_path):
    calls = call("A", dep="07:00:00"), call("B", "07:10:00")
    project, _ = imported(tmp_path, railml(part("p", *calls) + part("q", *calls), train(1, "p q")))
    assert len(project.services) == 1


def test_parts_for_different_days_make_a_train_for_each(tmp_path):
    parts = part("p", call("A", dep="07:00:00"), call("B", "07:10:00"), period="w")
    parts += part("q", call("A", dep="08:00:00"), call("B", "08:10:00"), period="e")
    project, _ = imported(tmp_path, railml(parts, train(1, "p q"), WEEK_AND_WEEKEND))
    assert [(service.id, len(service.days)) for service in project.services] == [("1", 5), ("1 (2)", 2)]


def test_a_date_is_looked_up_in_the_bit_mask(tmp_path):
    assert imported(tmp_path, RAILML, date=date(2026, 1, 13)).project.services
    with pytest.raises(InputError, match="none of its trains runs on 2026-01-14"):
        imported(tmp_path, RAILML, date=date(2026, 1, 14))


@pytest.mark.parametrize("day", ['arrivalDay="1"', ""])
def test_a_train_runs_over_midnight_with_or_without_a_day_offset(tmp_path, day):
    content = railml(part("p", call("A", dep="23:55:00"), call("B", "00:05:00.0", times=day)), train(1, "p"))
    assert calls_of(imported(tmp_path, content).project, "1") == "A 23:55:00, B 24:05:00"


def test_a_train_split_at_midnight_keeps_the_days_of_its_start(tmp_path):
    parts = part("p", call("A", dep="23:45:00"), call("B", "23:58:00"), period="w")
    parts += part("q", call("B", dep="00:02:00"), call("C", "00:12:00"), period="n")
    project, _ = imported(tmp_path, railml(parts, train(1, "p", "q"), WEEK_AND_WEEKEND))
    assert [service.days for service in project.services] == [("Mon", "Tue", "Wed", "Thu", "Fri")]
    assert calls_of(project, "1") == "A 23:45:00, B 23:58:00-24:02:00, C 24:12:00"


def test_untimed_points_are_interpolated_and_untimed_ends_reached_at_the_same_speed(tmp_path):
    km = '<sectionTT distance="10"/>'
    parts = part("p", call("A", dep="07:00:00", inner=km), call("B", kind="pass", inner=km), call("C", "07:20:00"))
    parts += part("q", call("A", dep="08:00:00"), call("B", "08:07:00"), call("C"))
    project, _ = imported(tmp_path, railml(parts))
    assert calls_of(project, "p") == "A 07:00:00, (B 07:10:00), C 07:20:00"
    assert calls_of(project, "q") == "A 08:00:00, B 08:07:00, C 08:14:00"


def test_scheduled_times_win_over_published_ones(tmp_path):
    content = RAILML.replace("<times ", '<times scope="published" departure="06:00:00"/><times ')
    assert calls_of(imported(tmp_path, content).project, "101").startswith("A 07:00:00")


def test_a_timetable_without_infrastructure_names_places_by_their_ids(tmp_path):
    start, end = RAILML.index("<infrastructure"), RAILML.index("<timetable ")
    assert imported(tmp_path, RAILML[:start] + RAILML[end:]).project.services[0].route == ("oA", "oB", "oC")


@pytest.mark.parametrize(
    "content",
    [
        RAILML.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        RAILML.encode("utf-16"),
        RAILML.encode("cp1252"),
        "\n" + RAILML,
        packed({"plan.railml": RAILML}),
    ],
)
def test_encodings_and_packing_make_no_difference(tmp_path, content):
    assert imported(tmp_path, content).project.locations == imported(tmp_path, RAILML).project.locations


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (railml(""), "The file holds no timetable"),
        (
            '<railml version="3.2"><operationalPoint id="o"><name name="Ås"/></operationalPoint></railml>',
            "Only locations are read from railML 3",
        ),
    ],
)
def test_a_file_without_a_timetable_gives_its_locations_and_says_so(tmp_path, content, message):
    project, report = imported(tmp_path, content)
    assert (project.locations[0].name, project.services) == ("Ås", ())
    assert message in report.left_out[0]


def test_line_tracks_coordinates_and_unlisted_passes_come_from_the_infrastructure(tmp_path):
    track = (
        '<track id="{0}"><trackTopology><trackBegin pos="0"><macroscopicNode ocpRef="oA"/></trackBegin>'
        '<trackEnd pos="20000"><macroscopicNode ocpRef="oC"/></trackEnd>'
        '<crossSections><crossSection pos="5000" ocpRef="oB"/></crossSections></trackTopology></track>'
    )
    content = railml(part("p", call("A", dep="07:00:00"), call("C", "07:21:00")))
    content = content.replace(
        "<operationControlPoints>", f"<tracks>{track.format(1)}{track.format(2)}</tracks><operationControlPoints>"
    )
    project, _ = imported(tmp_path, content.replace('name="Ås"/>', 'name="Ås"><geoCoord coord="59.7 10.8"/></ocp>'))
    assert [(link.id, link.km, link.one_way) for link in project.links][:2] == [("A-B", 5, True), ("B-A", 5, True)]
    assert calls_of(project, "p") == "A 07:00:00, (B 07:05:30), C 07:21:00"
    assert (project.locations[0].latitude, project.locations[0].longitude) == (59.7, 10.8)


def test_a_bad_time_is_named_with_its_line(tmp_path):
    with pytest.raises(InputError, match="source: line 5, <times> arrival: “7 past” is not a time"):
        imported(tmp_path, RAILML.replace("07:10:00", "7 past"))


@pytest.mark.parametrize(("published", "is_taken"), [("07:04:00", True), ("06:59:00", False)])
def test_a_point_without_scheduled_times_takes_published_ones_that_fit(tmp_path, published, is_taken):
    middle = call("B", dep=published).replace("scheduled", "published")
    project, _ = imported(tmp_path, railml(part("p", call("A", dep="07:00:00"), middle, call("C", "07:20:00"))))
    assert (f"B {published}" in calls_of(project, "p")) == is_taken


def test_a_part_of_a_station_is_that_station(tmp_path):
    there = part("p", call("A", dep="07:00:00"), call("B", "07:10:00"))
    back = part("q", call("C", dep="08:00:00"), call("A", "08:10:00"))
    project, _ = imported(tmp_path, railml(there + back).replace('id="oC"', 'id="oC" parentOcpRef="oB"'))
    assert calls_of(project, "q") == "B 08:00:00, A 08:10:00"
