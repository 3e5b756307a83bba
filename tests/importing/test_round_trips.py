"""What RailPlanner exports, it reads back with the same times."""

from datetime import date

import gtfs_guru
import pytest
from lxml import etree
from msgspec.structs import replace

from railplanner.bundled import bundled_folder
from railplanner.editing.approval import make_approval, with_approval
from railplanner.editing.concept.new_services import duplicate_services
from railplanner.exchange.exporting.formats import FORMATS, export_timetable
from railplanner.exchange.importing.format_detection import read_source
from railplanner.exchange.importing.importer import import_as_new, import_into
from railplanner.exchange.importing.source import ReadOptions
from railplanner.exchange.project_file import load_project
from railplanner.model.stop_criteria import TimeLimit
from railplanner.rules.wished_paths import current_timetable
from railplanner.solvers.contract import Problem
from railplanner.solvers.runner import solve, warm_up
from tests.exporting.projects import awkward_project, plain_project
from tests.exporting.test_railml import schema  # noqa: F401
from tests.importing.samples import breaches, calls_of

WHOLE_FORMATS = ["csv", "xlsx", "railml"]


def exported(folder, project, format_name):
    path = folder / f"out{FORMATS[format_name].suffixes[0]}"
    export_timetable(project, path, format_name)
    return path


def round_trip(folder, project, format_name, day=None):
    return import_as_new(read_source(exported(folder, project, format_name), ReadOptions(date=day))).project


def times(project):
    return sorted((p.locations, p.arrivals, p.departures, p.stops) for p in current_timetable(project).paths)


def stops(project):
    return sorted([(at, arr, dep) for at, arr, dep, stop in zip(*path, strict=True) if stop] for path in times(project))


@pytest.mark.parametrize("format_name", WHOLE_FORMATS)
def test_trains_over_and_before_midnight_come_back_with_their_names_days_tracks_and_links(tmp_path, format_name):
    original = plain_project()
    back = round_trip(tmp_path, original, format_name)
    assert back.timetable.by_train == current_timetable(original).by_train
    assert {s.id: (s.type, s.days, s.count) for s in back.services} == {
        s.id: (s.type, s.days, s.count) for s in original.services
    }
    assert [link.km for link in back.links] == [10, 10]


def test_gtfs_comes_back_with_the_same_stops_and_the_night_train(tmp_path):
    original = plain_project()
    back = round_trip(tmp_path, original, "gtfs", date(2027, 1, 6))
    wednesday = replace(original, services=tuple(service for service in original.services if "Wed" in service.days))
    assert stops(back) == stops(wednesday)
    assert calls_of(back, "Night") == "C 23:55:00, B 24:05:00, A 24:15:00"
    assert back.publishing.timezone == original.publishing.timezone


@pytest.mark.parametrize("format_name", WHOLE_FORMATS)
def test_names_like_formulas_and_markup_come_back_as_text(tmp_path, format_name):
    original = awkward_project()
    back = round_trip(tmp_path, original, format_name)
    assert times(back) == times(original)
    assert (back.location_name("A"), back.location_name("C")) == (original.location_name("A"), "上海虹桥")


@pytest.mark.parametrize("format_name", WHOLE_FORMATS)
@pytest.mark.parametrize("sample", ["meshed-network", "valley-line"])
def test_a_sample_comes_back_with_the_same_times(tmp_path, sample, format_name):
    original = load_project(bundled_folder("sample_projects") / f"{sample}.json")
    assert times(round_trip(tmp_path, original, format_name)) == times(original)


@pytest.mark.parametrize("format_name", WHOLE_FORMATS)
def test_importing_a_projects_own_export_into_it_adds_nothing(tmp_path, format_name):
    original = plain_project()
    merged, _ = import_into(read_source(exported(tmp_path, original, format_name)), original)
    assert merged == replace(original, timetable=current_timetable(original))


def test_caltrain_takes_ten_more_trains_and_is_solved_approved_and_published(shared, tmp_path, schema):  # noqa: F811
    day = date(2023, 10, 4)
    project = import_as_new(read_source(shared / "outside/gtfs/caltrain.zip", ReadOptions(date=day))).project
    midday = [service.id for service in project.services if 10 * 3600 < service.calls[0].wish_dep < 14 * 3600]
    busier = duplicate_services(project, midday[:10], shift=60)
    assert len(busier.timetable.paths) == 114
    assert breaches(busier)

    warm_up("insert")
    added = frozenset(busier.timetable.by_train.keys() - project.timetable.by_train.keys())
    solved = replace(
        busier, timetable=solve(Problem(busier, busier.timetable, added), TimeLimit(20), method="insert").best.timetable
    )
    assert (len(solved.timetable.paths), breaches(solved)) == (114, [])

    approved = with_approval(solved, make_approval(solved, "Planner"))
    assert not gtfs_guru.validate(str(exported(tmp_path, approved, "gtfs")), date=str(day)).errors()
    schema.assertValid(etree.parse(exported(tmp_path, approved, "railml")))
    assert stops(round_trip(tmp_path, approved, "gtfs", day)) == stops(approved)
    assert times(round_trip(tmp_path, approved, "railml")) == times(approved)
