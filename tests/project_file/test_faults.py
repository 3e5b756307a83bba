"""A faulty file gets a message that names the record, the field and the remedy."""

import json

import pytest

from railplanner.exchange.project_file import load_project, parse_project
from railplanner.model.errors import InputError
from tests.builders import line_data, project_from, service_data
from tests.rules.cases import tie

ABSENT = object()
SERVICE, FIRST_CALL, SECOND_CALL = "Service “S”", "Service “S”, call 1 (A)", "Service “S”, call 2 (B)"
CURVE = {"model": "curve", "amount": 1, "k": 1, "margin": 60, "departure_penalty": 1, "stop_penalty": 1}
FAULTS = [
    ("objectives", ["speed"], "Project", "objectives", "choose from"),
    ("objectives", [], "Project", "objectives", "name at least one"),
    ("cycle", 0, "Project", "cycle", "at least 1"),
    ("version", ABSENT, "Project", "version", "write 1"),
    ("services", {}, "Project", "services", "give a list"),
    ("locations.1.id", "A", "Locations", "id", "rename or remove"),
    ("locations.1.track_gap", -1, "Location “B”", "track_gap", "at least 0"),
    ("locations.1.tracks.1.id", "1", "Location “B”", "tracks", "rename or remove"),
    ("locations.1.tracks.1.extra_run", -5, "Location “B”, track “2”", "extra_run", "give from 0"),
    ("locations.1.tracks.1.extra_run", {"Q": 5}, "Location “B”, track “2”", "extra_run", "no train type “Q”"),
    ("links.0.entry_headway", ABSENT, "Link “AB”", "entry_headway", "add it"),
    ("links.0.exit_headway", "two", "Link “AB”", "exit_headway", "give a whole number"),
    ("links.0.exit_headway", 1.5, "Link “AB”", "exit_headway", "give a whole number"),
    ("links.0.opposite_headway", [1, 2, 3], "Link “AB”", "opposite_headway", "exactly 2"),
    ("links.0.oposite_headways", 5, "Link “AB”", "oposite_headways", "did you mean “opposite_headway”"),
    ("links.0.to", "Z", "Link “AB”", "to", "no location “Z”"),
    ("links.0.to", "A", "Link “AB”", "to", "two different locations"),
    ("links.0.sides", ["a", "c"], "Link “AB”", "sides", "choose from a, b"),
    ("links.0.runs.0.times", [600], "Link “AB”, run 1", "times", "exactly 4"),
    ("links.0.runs", [], FIRST_CALL, "link", "add one to its runs"),
    ("links.0.headways", [{"lead": "Q"}], "Link “AB”, headway 1", "lead", "no train type “Q”"),
    ("closures.0.end", "01:00", "Possession 1", "end", "such as 26:00"),
    ("closures.0.location", "A", "Possession 1", "link", "exactly one"),
    ("closures.0.track", "1", "Possession 1", "track", "name the location"),
    ("services.0.type", "Q", SERVICE, "type", "no train type “Q”"),
    ("services.0.status", "firm", SERVICE, "status", "choose from fixed, movable, optional"),
    ("services.0.status", "fixed", FIRST_CALL, "wish_dep", "give it, or make the service movable"),
    ("services.0.count", 2, SERVICE, "period", "give the time between"),
    ("services.0.days", ["Monday"], SERVICE, "days", "choose from"),
    ("services.0.days", [], SERVICE, "days", "at least one day"),
    ("services.0.calls", [{"at": "A"}], SERVICE, "calls", "at least two calls"),
    ("services.0.value", {"model": "linear", "amount": 1}, f"{SERVICE}, value", "per_minute", "needs it"),
    ("services.0.value", CURVE, FIRST_CALL, "wish_dep", "give one"),
    ("services.0.calls.0.dep", ABSENT, FIRST_CALL, "dep", "earliest and latest"),
    ("services.0.calls.0.dep", ["09:00", "08:00"], FIRST_CALL, "dep", "smaller value first"),
    ("services.0.calls.0.link", "BC", FIRST_CALL, "link", "name one that joins them"),
    ("services.0.calls.1.wish_arr", "8 o'clock", SECOND_CALL, "wish_arr", "write HH:MM"),
    ("services.0.calls.1.wish_arr", 28800, SECOND_CALL, "wish_arr", "write one in quotes"),
    ("services.0.calls.1.tracks", ["9"], SECOND_CALL, "tracks", "no track “9”"),
    ("services.0.calls.1.at", "C", FIRST_CALL, "link", "passed ones too"),
    ("ties.0.max", -1, "Connection 1", "max", "smaller value in min"),
    ("ties.0.to.service", "Q", "Connection 1", "to", "no service “Q”"),
    ("ties.0.from.event", "pass", "Connection 1, from", "event", "choose from arr, dep"),
    ("corridors", [{"name": "Main", "locations": ["A", "Z"]}], "Corridor “Main”", "locations", "remove it"),
]


def data_with(place, value):
    closure = {"link": "AB", "start": "02:00", "end": "03:00"}
    data = inner = line_data(services=[service_data("S")], closures=[closure], ties=[tie("S", "S", 0, 600)])
    *steps, key = place.split(".")
    for step in steps:
        inner = inner[int(step) if step.isdigit() else step]
    if value is ABSENT:
        del inner[key]
    else:
        inner[key] = value
    if key == "oposite_headways":
        del inner["opposite_headway"]
    return data


def refusal(content):
    with pytest.raises(InputError) as refused:
        parse_project(content if isinstance(content, bytes) else json.dumps(content).encode())
    return str(refused.value)


@pytest.mark.parametrize(("place", "value", "record", "field", "remedy"), FAULTS, ids=[fault[0] for fault in FAULTS])
def test_a_fault_names_the_record_the_field_and_the_remedy(place, value, record, field, remedy):
    first_line = refusal(data_with(place, value)).splitlines()[0]
    assert first_line.startswith(f"{record}, field “{field}”: ")
    assert remedy in first_line


def test_a_misspelt_name_gets_the_nearest_one_suggested():
    data = line_data(["Dale", "Voss"], services=[service_data("S", ["Dale", "Vos"])])
    assert "change it to “Voss”" in refusal(data)


def test_a_newer_version_is_refused_as_such_whatever_it_holds():
    assert "newer RailPlanner" in refusal(line_data(version=2, services="a new layout"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"[]", "not a RailPlanner project"),
        (b'{"nodes": []}', "Use Import"),
        (b'{"format": "railplanner",\n "version": 1,\n "name": ', "Line 3"),
        (b'{"name": "\xe5l"}', "UTF-8"),
        (b'{"cycle": NaN}', "finite"),
        (b'{"id": "S", "count": 1, "count": 2}', "“count” occurs twice in “S”"),
        (b"[" * 100_000, "nested"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_project_at_all_gets_its_cause(content, cause):
    assert cause in refusal(content)


def test_many_faults_are_listed_up_to_a_readable_number():
    lines = refusal(line_data(services=[service_data(f"S{n}", type="Q") for n in range(50)])).splitlines()
    assert 2 < len(lines) < 12
    assert lines[-1] == "There are further faults."


def test_the_message_names_the_file(tmp_path):
    (tmp_path / "plan.json").write_text("{}")
    for name in ("plan.json", "absent.json"):
        with pytest.raises(InputError, match=name):
            load_project(tmp_path / name)


def test_a_project_needs_no_services_yet():
    assert project_from({"format": "railplanner", "version": 1}).services == ()
