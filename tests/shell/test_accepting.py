"""A scripted pool stands in for the solver processes."""

import pytest
from msgspec.structs import replace

from railplanner.editing.variants import scenario_edits
from railplanner.editing.variants.resolution import timetable_of
from railplanner.gui.document import Preview
from railplanner.gui.solving.run import Phase
from railplanner.gui.solving.settings_form import SettingsForm
from railplanner.gui.workers.messages import Compiling, Withdrawn
from railplanner.gui.workers.pool import Job
from railplanner.model.scenarios import ScenarioId
from railplanner.rules.judge import judge
from railplanner.solvers.contract import Progress, Solution
from railplanner.solvers.methods import METHODS
from tests.builders import path, timetable
from tests.shell.steps import DOWN, UP, answer, click, crossing_project, rename, settle, shift

SOLVED = timetable(path("Up", start="07:00"), path("Down", "CBA", "09:00"))


@pytest.fixture
def jobs(window, document, monkeypatch):
    jobs = []
    monkeypatch.setattr(window.runs.pool, "submit", lambda *order: jobs.append(Job(*order)) or jobs[-1])
    monkeypatch.setattr(window.runs.pool, "stop", lambda job: job.listener(Withdrawn()))
    return jobs


def improve(job, found=SOLVED):
    best = Solution.of(judge(job.order.problem.plan, found))
    job.listener(Progress(1.0, "Searching", best.scores.travel_time, best.breaches, improved=best))


@pytest.fixture
def run(window, jobs, qtbot):
    run = window.show_pane("solver").solve()
    improve(jobs[0])
    settle(qtbot, window)
    return run


def test_an_improvement_is_previewed_and_changes_nothing(document, run):
    assert document.shown.timetable == SOLVED
    assert not document.is_modified


def test_accepting_is_one_undo_step(window, document, run):
    click(window.preview_bar.accept_button)
    assert (document.timetable, document.preview) == (SOLVED, None)
    document.undo_stack.undo()
    assert document.stored == crossing_project()


def test_discarding_brings_the_planners_timetable_back(window, document, run):
    row = window.show_pane("solver").rows[run]
    click(row.stop_button)
    click(row.discard_button)
    assert (document.preview, window.runs.all) == (None, [])


def test_later_improvements_do_not_hide_an_edit(window, document, run, jobs, qtbot):
    shift(document, UP, 60)
    improve(jobs[0])
    settle(qtbot, window)
    assert document.preview is None


@pytest.mark.parametrize(("choice", "start"), [("Keep my paths", 8 * 3600 + 60), ("Replace them", 7 * 3600)])
def test_a_train_moved_meanwhile_is_never_overwritten_unasked(window, document, run, qtbot, choice, start):
    shift(document, UP, 60)
    window.runs.accept(run)
    assert "You changed Up" in answer(qtbot, window, choice)
    assert document.timetable.by_train[UP].departures[0] == start
    assert document.timetable.by_train[DOWN] == SOLVED.by_train[DOWN]


def test_a_result_is_judged_again_under_changed_rules(window, document, run, qtbot):
    closed = crossing_project(closures=[{"link": "AB", "start": "07:00", "end": "07:30"}])
    document.edit("Close", replace(document.project, closures=closed.closures))
    window.runs.accept(run)
    assert "1 conflict" in answer(qtbot, window, "Accept")
    assert document.project.closures == closed.closures


def test_a_service_deleted_meanwhile_stays_deleted(window, document, run, qtbot):
    without = document.timetable.without_services(["Down"])
    document.edit("Delete", replace(document.project, services=document.project.services[:1], timetable=without))
    window.runs.accept(run)
    answer(qtbot, window, "Accept")
    assert document.timetable.paths == SOLVED.paths[:1]


def test_an_edit_that_cannot_matter_needs_no_question(window, document, run):
    rename(document, "Renamed")
    window.runs.accept(run)
    assert (document.project.name, document.timetable) == ("Renamed", SOLVED)


def test_one_runs_result_replaces_anothers_without_a_question(window, document, run, jobs):
    second, other = window.runs.start("auto", time_limit=1), SOLVED.with_paths([path("Up", start="06:30")])
    improve(jobs[1], other)
    for accepted in (run, second):
        window.runs.accept(accepted)
    assert document.timetable == other


def test_an_undone_result_can_be_accepted_again(window, document, run):
    window.runs.accept(run)
    document.undo_stack.undo()
    click(button := window.show_pane("solver").rows[run].accept_button)
    assert (document.timetable, button.isVisible()) == (SOLVED, False)


def test_a_partial_timetable_is_marked_and_not_accepted_at_once(window, document, jobs, qtbot):
    run = window.runs.start("insert", time_limit=1, free=[UP], accept_at_once=True)
    improve(jobs[0], document.timetable)
    window.runs.stop(run)
    settle(qtbot, window)
    assert "Partial" in window.preview_bar.label.text()
    assert window.show_pane("solver").rows[run].accept_button.text() == "Accept partial"
    assert not document.is_modified


def test_a_found_path_is_accepted_at_once(window, document, jobs, qtbot):
    run = window.runs.start("insert", time_limit=1, free=[UP], label="Find a path", accept_at_once=True)
    improve(jobs[0], document.timetable.with_paths(SOLVED.paths[:1]))
    window.runs.stop(run)
    settle(qtbot, window)
    assert (document.verdict.is_conflict_free, document.undo_stack.undoText()) == (True, "Find a path")


def test_compiling_is_named_as_such(window, jobs):
    pane = window.show_pane("solver")
    run = pane.solve()
    jobs[0].listener(Compiling())
    assert run.phase is Phase.COMPILING
    assert "Compiling" in pane.rows[run].title.text()


def test_starting_afresh_keeps_only_pinned_trains(window, document, jobs):
    pinned = replace(document.timetable.by_train[UP], pinned=True)
    document.edit_timetable("Pin", document.timetable.with_paths([pinned]))
    pane = window.show_pane("solver")
    pane.form.start_box.setCurrentText("Afresh")
    assert pane.solve().problem.start.paths == (pinned,)


def test_a_run_can_start_from_anothers_preview(window, run):
    pane = window.show_pane("solver")
    pane.form.start_box.setCurrentText("From the preview")
    assert pane.solve().problem.start == SOLVED


def test_opening_another_project_drops_the_runs(window, document, run):
    document.open(crossing_project())
    assert (window.runs.all, run.is_active) == ([], False)


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_a_settings_form_starts_at_the_methods_defaults(qapp, method):
    assert SettingsForm(method, {}).changed_values() == {}


def test_a_settings_form_gives_back_what_was_changed(qapp):
    form = SettingsForm(METHODS["cpsat"], {})
    form.editors["workers"].setValue(3)
    assert form.changed_values() == {"workers": 3}


@pytest.mark.parametrize(("choice", "stays"), [("Show the result", True), ("Cancel", True), ("Discard it", False)])
def test_closing_asks_about_a_result_that_was_not_accepted(window, run, qtbot, choice, stays):
    assert not window.close()
    assert "has not been accepted" in answer(qtbot, window, choice)
    assert window.isVisible() == stays


def test_accepting_one_run_settles_its_rivals(window, jobs, run, qtbot):
    rival = window.show_pane("solver").solve()
    improve(jobs[1], timetable(path("Up", start="07:10"), path("Down", "CBA", "09:00")))
    window.runs.stop_all()
    assert window.runs.undecided == [run, rival]
    window.runs.accept(run)
    assert not window.runs.undecided


def test_the_status_bar_scores_only_a_preview_that_can_be_accepted(window, document, run):
    assert window.status.score_label.text().startswith("Preview: 2 trains")
    document.set_preview(Preview(judge(document.project, timetable(path("Up"))), "Sketch"))
    assert window.status.score_label.text().startswith("Your timetable: 2 trains")
    assert window.scores.scores == document.verdict.scores


@pytest.fixture
def variant(document, run):
    """Made active after the run began in the base. Its closure is in the way of the run's result."""
    stored, name = scenario_edits.add(document.stored, "variant", "Works")
    document.edit_stored("Add", scenario_edits.switch(stored, ScenarioId(name)))
    closed = crossing_project(closures=[{"link": "AB", "start": "07:00", "end": "07:30"}])
    document.edit("Close", replace(document.project, closures=closed.closures))
    return ScenarioId(name)


def test_a_run_of_another_scenario_is_named_and_previewed_as_one_of_that(window, document, run, variant, qtbot):
    pane = window.show_pane("solver")
    assert "Base network" in pane.rows[run].title.text()
    click(pane.rows[run])
    settle(qtbot, window)
    assert (document.shown.timetable, document.shown.is_conflict_free) == (SOLVED, True)
    assert "Base network" in window.preview_bar.label.text()


def test_a_result_goes_to_the_scenario_that_was_solved(window, document, run, variant):
    untouched = document.timetable
    window.runs.accept(run)
    assert (document.project.closures, document.timetable) == ((), SOLVED)
    assert timetable_of(document.stored, variant) == untouched


def test_accepting_in_one_scenario_leaves_the_result_of_another_undecided(window, run, variant, jobs):
    second = window.runs.start("auto", time_limit=1)
    improve(jobs[1], SOLVED.with_paths([path("Up", start="06:00")]))
    window.runs.stop_all()
    window.runs.accept(second)
    assert window.runs.undecided == [run]


def test_the_result_of_a_deleted_variant_is_offered_to_the_active_scenario(window, document, variant, jobs, qtbot):
    orphan = window.runs.start("auto", time_limit=1)
    improve(jobs[1], found := SOLVED.with_paths([path("Up", start="06:00")]))
    document.edit_stored("Delete", scenario_edits.delete(document.stored, "variant", variant.variant))
    window.runs.accept(orphan)
    assert "has changed" in answer(qtbot, window, "Accept")
    assert document.stored.timetable == found


def test_a_second_click_on_stop_does_not_discard_the_result(window, run):
    row = window.show_pane("solver").rows[run]
    row.layout().activate()
    place = row.stop_button.geometry().center()
    click(row.stop_button)
    row.layout().activate()
    assert row.childAt(place) is row.accept_button
    assert "stopped" in row.title.text()


def test_a_row_gives_the_second_objective_too(window, document, jobs):
    document.edit("Aim", replace(document.project, objectives=("lost_time", "travel_time")))
    pane = window.show_pane("solver")
    run = pane.solve()
    improve(jobs[0])
    assert "Travel time" in pane.rows[run].figures.text()


def test_the_runs_of_each_project_count_from_one(window, document, run):
    document.open(crossing_project())
    assert window.runs.start("auto", time_limit=1).number == 1


@pytest.mark.parametrize(("bound", "title"), [(0, "Travel time"), (-60, "Lost time")])
def test_the_plot_follows_the_second_objective_where_the_first_began_at_its_bound(window, document, jobs, bound, title):
    document.edit("Aim", replace(document.project, objectives=("lost_time", "travel_time")))
    pane = window.show_pane("solver")
    pane.solve()
    best = Solution.of(judge(document.project, SOLVED))
    jobs[0].listener(Progress(1.0, "Searching", best.scores.lost_time, 0, best.scores.lost_time + bound, improved=best))
    pane.refresh()
    assert pane.plot.plot.y.title == title
    assert pane.plot.plot.series[0].points


def test_accepting_the_timetable_that_is_there_already_is_not_folded_into_an_earlier_edit(window, document, jobs):
    document.edit_timetable("By hand", SOLVED)
    run = window.runs.start("auto", time_limit=1)
    improve(jobs[0])
    window.runs.accept(run)
    document.undo_stack.undo()
    assert (document.timetable, document.undo_stack.undoText()) == (SOLVED, "By hand")
