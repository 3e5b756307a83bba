import json

import pytest
import typer
from msgspec.structs import replace
from typer.testing import CliRunner

from railplanner.analysis.since_approval import changes_since
from railplanner.cli.approve import approve
from railplanner.editing.approval import UnwaivedBreaches, approval_numbered, is_intact, make_approval
from railplanner.editing.feed_details import FeedDetails, with_details
from railplanner.exchange.exporting.edition import edition_of
from railplanner.exchange.project_file import dump_project, load_project, parse_project, save_project
from railplanner.model.errors import InputError
from railplanner.model.publishing import Publishing
from railplanner.rules.wished_paths import current_timetable
from tests.builders import project_from
from tests.exporting.projects import approved, conflicting_project, plain_data, plain_project


@pytest.fixture
def run_approve(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    app = typer.Typer()
    app.command()(approve)

    def run(project, *words):
        save_project(project, tmp_path / "project.json")
        result = CliRunner().invoke(app, ["project.json", *words], catch_exceptions=False)
        return result.exit_code, result.output

    return run


def with_first_train(project, change):
    timetable = current_timetable(project)
    return replace(project, timetable=timetable.with_paths([change(timetable.paths[0])]))


def test_a_breach_stands_in_the_way():
    with pytest.raises(UnwaivedBreaches, match="meet on the single track"):
        make_approval(conflicting_project(), "Planner")


def test_a_blank_reason_waives_nothing():
    with pytest.raises(UnwaivedBreaches):
        approved(conflicting_project(), "  ")


def test_an_approval_lists_what_was_waived():
    (waiver,) = approved(conflicting_project(), "Down is cancelled").approvals[0].waivers
    assert (waiver.rule, waiver.reason) == ("single track", "Down is cancelled")
    assert "Up" in waiver.breach


@pytest.mark.parametrize(("project", "name"), [(plain_project(), " "), (plain_project(services=[]), "Planner")])
def test_an_approval_needs_a_name_and_a_train(project, name):
    with pytest.raises(InputError):
        make_approval(project, name)


def test_an_approval_survives_saving():
    project = approved(conflicting_project())
    (reopened,) = parse_project(dump_project(project)).approvals
    assert reopened == project.approvals[0]
    assert is_intact(reopened)


def test_the_hash_is_that_of_earlier_releases():
    stored = "d8b1463029baa1a25ac7e8c6be5e0e503f5b703f472f53b9a8ff38aacceb11ad"
    assert approved(conflicting_project()).approvals[0].content_hash == stored


def test_the_hash_ignores_how_the_file_spells_things():
    spelt_out = plain_data()
    spelt_out["services"][0] |= {"priority": 1.0, "days": ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]}
    spelt_out["links"][0] |= {"km": 10.0, "sides": ["b", "a"]}
    assert len({make_approval(p, "Planner").content_hash for p in (project_from(spelt_out), plain_project())}) == 1


def test_an_approval_altered_in_the_file_is_refused_and_marks_nothing():
    data = json.loads(dump_project(approved(plain_project())))
    for plan in (data, data["approvals"][0]["plan"]):
        plan["links"][0]["entry_headway"] = 60
    altered = project_from(data)
    with pytest.raises(InputError, match="content hash"):
        approval_numbered(altered, 1)
    assert edition_of(altered).stamp == "DRAFT"


def test_a_moved_train_makes_a_draft_and_leaves_the_approval_alone():
    project = approved(plain_project())
    moved = with_first_train(project, lambda path: path.shifted(150))
    assert edition_of(moved).stamp == "DRAFT"
    assert edition_of(moved, 1).timetable == current_timetable(project)
    assert changes_since(moved.approvals[0], moved) == ["Hourly 1 runs up to 2:30 later, at A."]


def test_changed_infrastructure_makes_a_draft_and_is_described():
    project = approved(plain_project())
    changed = replace(project, links=(replace(project.links[0], entry_headway=240), project.links[1]))
    assert edition_of(changed).stamp == "DRAFT"
    (sentence,) = changes_since(changed.approvals[0], changed)
    assert "4:00" in sentence


def test_pins_notes_and_coordinates_leave_a_timetable_approved():
    project = with_first_train(approved(plain_project()), lambda path: replace(path, pinned=True))
    project = with_details(replace(project, notes="New"), FeedDetails(Publishing(), {"A": (59.0, 11.0)}))
    assert edition_of(project).stamp == "APPROVED"
    assert edition_of(project, 1).project.locations[0].latitude == 59.0


def test_the_command_numbers_the_breaches_and_refuses(run_approve, tmp_path):
    status, said = run_approve(conflicting_project(), "--by", "Planner", "-o", "out.json")
    assert (status, said[:3]) == (1, "1. ")
    assert not (tmp_path / "out.json").exists()


@pytest.mark.parametrize("waiver", ["1=Agreed", "all=Agreed"])
def test_the_command_approves_with_a_waiver(run_approve, tmp_path, waiver):
    assert run_approve(conflicting_project(), "--by", "Planner", "--waive", waiver, "-o", "out.json")[0] == 0
    assert load_project(tmp_path / "out.json").approvals[0].waivers[0].reason == "Agreed"
    assert not load_project(tmp_path / "project.json").approvals


def test_the_command_lists_what_has_changed(run_approve):
    moved = with_first_train(approved(plain_project()), lambda path: path.shifted(-60))
    assert "Hourly 1 runs up to 1:00 earlier" in run_approve(moved, "--list")[1]
