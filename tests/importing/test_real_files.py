"""Files from other programs import with the counts that independent scripts found in them."""

import json
import subprocess
import sys
from datetime import date

import pytest

from railplanner.exchange.importing.format_detection import read_source
from railplanner.exchange.importing.importer import import_as_new
from railplanner.exchange.importing.source import ReadOptions
from railplanner.exchange.project_file import save_project
from railplanner.exchange.timetable_csv import write_timetable_csv
from railplanner.model.errors import InputError
from tests.importing.samples import breaches, calls_of


def project_of(shared, name, day=None):
    return import_as_new(read_source(shared / "outside" / name, ReadOptions(date=day))).project


@pytest.mark.parametrize(
    ("name", "day", "trains", "used", "locations", "travel_time"),
    [
        ("railml/fbs_2.0_ebl_2015-04.xml", None, 280, 95, 108, None),
        ("railml/fbs_2.0_ebl_simple.xml", None, 8, 16, 16, None),
        ("railml/opentrack_2.2_zurich.railml", None, 50, 32, 32, None),
        ("gtfs/caltrain.zip", date(2023, 10, 4), 104, 29, 29, 570480),
        ("gtfs/wkd.zip", date(2023, 5, 17), 170, 26, 26, 462060),
        ("gtfs/sao_paulo.zip", date(2008, 1, 9), 7192, 188, 188, None),
    ],
)
def test_a_timetable_has_its_counts_and_breaks_no_rule(shared, name, day, trains, used, locations, travel_time):
    project = project_of(shared, name, day)
    paths = project.timetable.paths
    assert (len(paths), len({at for path in paths for at in path.locations}), len(project.locations)) == (
        trains,
        used,
        locations,
    )
    assert travel_time in (None, sum(path.arrivals[-1] - path.departures[0] for path in paths))
    assert not breaches(project)


def test_times_are_exact_to_the_second(shared):
    calls = calls_of(project_of(shared, "railml/fbs_2.0_ebl_simple.xml"), "25001").split(", ")
    assert (calls[0][-8:], calls[-1][-8:]) == ("08:33:18", "09:04:51")
    assert calls_of(project_of(shared, "railml/opentrack_2.2_zurich.railml"), "18020").startswith("UST 07:08:00")


def test_caltrains_expresses_overtake_at_stations_on_the_line_of_the_stopping_trains(shared):
    project = project_of(shared, "gtfs/caltrain.zip")
    sections = [frozenset((link.from_location, link.to_location)) for link in project.links]
    assert (len(set(sections)), max(map(sections.count, sections))) == (28, 2)


@pytest.mark.parametrize(
    ("name", "nodes", "runs"), [("netzgrafik_raum_luzern.json", 29, 16), ("Demo_OL_LZ.json.json", 9, 15)]
)
def test_a_netzgrafik_has_each_run_in_both_directions(shared, name, nodes, runs):
    project = project_of(shared, f"netzgrafik/{name}")
    assert (len(project.locations), len(project.services), breaches(project)) == (nodes, 2 * runs, [])


@pytest.mark.parametrize("name", ["railmlorg_simple_2.4.xml", "railmlorg_simple_3.1.railml"])
def test_infrastructure_alone_gives_its_locations(shared, name):
    assert {location.name for location in project_of(shared, f"railml/{name}").locations} == {"Bf Arnau", "Bf Cstadt"}


def test_a_feed_of_buses_says_so(shared):
    with pytest.raises(InputError, match="only buses"):
        project_of(shared, "gtfs/sample-feed-bom.zip")


@pytest.mark.parametrize("name", ["railml/opentrack_2.2_zurich.railml", "netzgrafik/Demo_OL_LZ.json.json"])
def test_an_independent_checker_agrees(shared, tmp_path, name):
    project = project_of(shared, name)
    save_project(project, tmp_path / "p.json")
    write_timetable_csv(project.timetable, tmp_path / "t.csv")
    command = [sys.executable, shared / "referee.py", tmp_path / "p.json", tmp_path / "t.csv"]
    verdict = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    assert (verdict["breaches"], verdict["deviation"]) == (0, 0)
