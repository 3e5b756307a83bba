"""Fitting a new train into a published timetable, in the window, the command and the API."""

import pytest
from msgspec.structs import replace

import railplanner
from railplanner.cli.app import main
from railplanner.editing.approval import make_approval, with_approval
from railplanner.editing.concept.journey_limits import journey_limits
from railplanner.editing.concept.new_services import add_services, new_service
from railplanner.editing.published import new_trains, published_timetable, released_timetable
from railplanner.editing.rename import Rename
from railplanner.editing.variants.saved_timetables import kept_in
from railplanner.exchange.importing.format_detection import read_source
from railplanner.exchange.importing.importer import import_as_new, import_into
from railplanner.exchange.importing.sheets.template import write_template
from railplanner.model.clock import parse_clock
from railplanner.model.errors import InputError
from railplanner.model.scenarios import ScenarioId
from railplanner.model.timetable import TrainId
from railplanner.solvers.partial_timetables import without_needless_changes
from railplanner.solvers.problems import problem_of
from tests.builders import path, timetable
from tests.shell.steps import DOWN, PATIENCE, UP, click, crossing_project

EXTRA = TrainId("Extra", 1)


@pytest.fixture
def imported(tmp_path):
    """Up leaves A at 08:00 and Down leaves C at 08:30, on single track throughout."""
    source = replace(crossing_project(), timetable=timetable(path("Up"), path("Down", "CBA", "08:30", tracks="222")))
    railplanner.export(source, tmp_path / "line.xml")
    return import_as_new(read_source(tmp_path / "line.xml")).project


def with_extra(project, departure="08:00", slack=0):
    service = new_service(project, "Extra", project.services[0].type, "ABC", "ABC", parse_clock(departure), slack=slack)
    return add_services(project, [service])


def test_an_import_stays_the_published_timetable_until_an_approval(imported):
    edited = with_extra(imported, "12:00")
    edited = replace(edited, timetable=edited.timetable.with_paths([edited.timetable.by_train[UP].shifted(-60)]))
    assert (published_timetable(edited), new_trains(edited)) == (imported.timetable, {"Extra"})
    approved = with_approval(edited, make_approval(edited, "Planner"))
    assert (published_timetable(approved), new_trains(approved)) == (edited.timetable, set())
    assert new_trains(Rename("service", "Extra", "Noon").apply(approved)) == set()


def test_an_import_of_version_1_is_told_from_what_was_added_to_it(imported):
    project = replace(with_extra(imported), scenarios=None)
    assert (released_timetable(project), new_trains(project)) == (imported.timetable, {"Extra"})


def test_a_project_made_by_hand_has_only_its_current_timetable():
    project = replace(crossing_project(), timetable=timetable(path("Up")))
    assert (released_timetable(project), published_timetable(project)) == (None, project.timetable)
    assert new_trains(project) == {"Down"}


def test_a_requested_train_is_new_and_has_a_longest_journey(imported, tmp_path):
    sheet = tmp_path / "requests.csv"
    sheet.write_text(f"Train,Type,From,To,Departure\nExtra,{imported.services[0].type},A,C,12:00\n")
    project = import_into(read_source(sheet), imported).project
    assert new_trains(project) == journey_limits(project).keys() == {"Extra"}
    assert all(call.wish_arr for call in project.services[-1].calls[1:])


def test_the_requests_of_an_import_are_no_breaches_of_its_published_timetable(tmp_path):
    write_template(workbook := tmp_path / "template.xlsx")
    project = import_as_new(read_source(workbook)).project
    (published,) = kept_in(project, ScenarioId())
    assert (new_trains(project), published.outcomes[0].breaches) == ({"Shuttle", "Timber"}, 0)


def test_the_options_say_what_may_move_and_what_is_published(imported):
    project = with_extra(imported)
    problem = problem_of(project, None, only_new=False, move=["Up"], never_earlier=True)
    assert (problem.free, problem.published, problem.new) == ({EXTRA, UP}, imported.timetable, {"Extra"})
    problem = problem_of(project, None, only_new=False, move=(), never_earlier=False)
    assert problem.free is problem.published is None
    with pytest.raises(InputError, match="no service “Upp”"):
        railplanner.solve(project, move=["Upp"])
    with pytest.raises(InputError, match="none is new"):
        railplanner.solve(imported, only_new=True)


def test_no_train_stays_moved_for_a_new_one_that_found_no_room(imported):
    project = with_extra(imported)
    problem = problem_of(project, None, only_new=False, move=(), never_earlier=False)
    partial = project.timetable.with_paths([project.timetable.by_train[DOWN].shifted(120)])
    assert without_needless_changes(problem, partial, ["Extra"]) == project.timetable


def solved(project, folder, capsys, *options):
    railplanner.save(project, folder / "live.json")
    with pytest.raises(SystemExit) as ended:
        main(["solve", str(folder / "live.json"), "--method", "insert", "--time-limit", "5", *options])
    return ended.value.code, capsys.readouterr().out


def test_the_command_sums_up_the_changes(imported, tmp_path, capsys):
    status, out = solved(with_extra(imported, slack=1800), tmp_path, capsys, "--only-new")
    assert status == 0
    assert "\n1 added.\n" in out
    status, out = solved(with_extra(imported), tmp_path, capsys, "--move", "Up")
    assert status == 0
    assert "1 added, 1 retimed by at most" in out
    assert " min at " in out


def test_the_command_says_what_blocks_a_new_train(imported, tmp_path, capsys):
    status, out = solved(with_extra(imported), tmp_path, capsys, "--only-new")
    assert status == 1
    assert all(words in out for words in ("Extra does not fit", "blocked by Up, first at A", "nearest slot leaves A"))


def test_the_nearest_slot_is_taken_in_one_click(window, qtbot, imported):
    document = window.document
    document.open(with_extra(imported))
    pane = window.show_pane("solver")
    assert pane.form.never_earlier.isChecked()
    pane.form.only_new.setChecked(True)
    pane.form.time_limit.setValue(1)
    run = pane.solve()
    assert (run.problem.free, run.problem.published) == ({EXTRA}, imported.timetable)
    qtbot.waitUntil(lambda: bool(pane.rows[run].slot_buttons), timeout=PATIENCE)
    click(pane.rows[run].slot_buttons[0])
    assert document.verdict.is_conflict_free
    assert all(document.timetable.by_train[train] == imported.timetable.by_train[train] for train in (UP, DOWN))
    assert document.project.services[-1].calls[0].wish_dep == document.timetable.by_train[EXTRA].departures[0]
    assert document.undo_stack.count() == 1
