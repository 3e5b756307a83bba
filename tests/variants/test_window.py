import pytest
from msgspec.structs import replace
from openpyxl import load_workbook
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QInputDialog, QMessageBox, QPushButton

from railplanner.analysis.timetable_choices import Pick
from railplanner.editing.operations import DoubleTrack, Edit
from railplanner.editing.scenarios import clashes_in, scenario_view
from railplanner.editing.variants import saved_timetables, scenario_edits
from railplanner.editing.variants.scenario_edits import switch
from railplanner.exchange.project_file import load_project, save_project
from railplanner.exchange.reports.report_file import write_report
from railplanner.gui.compare.switcher import ScenarioSwitcher
from railplanner.gui.compare.timetable_store import TimetableStore
from railplanner.gui.infrastructure.location_tables import LocationTable
from railplanner.gui.reports.saving import picture_menu
from railplanner.gui.tables.cell_input import entered
from railplanner.model.scenarios import ScenarioId
from railplanner.rules.judge import judge
from railplanner.solvers.contract import Result, Solution
from tests.builders import path, service_data, timetable
from tests.variants.projects import (
    BASE,
    BOTH,
    CONCEPT,
    VARIANT,
    adding_service,
    base_of,
    doing,
    edit,
    line,
    setting,
    with_sets,
)

SOLVING = 120_000


def dialog_of(window, kind):
    return next(dialog for dialog in window.findChildren(kind) if dialog.isVisible())


def answer(window, text):
    dialog = dialog_of(window, QInputDialog)
    dialog.setTextValue(text)
    dialog.accept()


def click_row(qtbot, view, row):
    centre = view.visualRect(view.model().index(row, 0)).center()
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=centre)


def shown_pane(qtbot, window, name):
    pane = window.show_pane(name)
    qtbot.waitUntil(pane.isVisible)
    return pane


def settle(qtbot, window):
    qtbot.waitUntil(lambda: not window.background.is_busy, timeout=SOLVING)


def solve_and_accept(qtbot, window, seed):
    with qtbot.waitSignal(window.runs.finished, timeout=SOLVING):
        run = window.runs.start("cpsat", time_limit=20, seed=seed)
    with qtbot.waitSignal(window.runs.accepted):
        window.runs.accept(run)
    return window.document.timetable


def with_front(stored, scenario, dwells):
    plan = scenario_view(stored, scenario)
    timetables = [timetable(path("Down", dwell=dwell), path("Up", "CBA", "09:30")) for dwell in dwells]
    solutions = [Solution.of(judge(plan, each)) for each in timetables]
    return saved_timetables.keep(
        stored, scenario, saved_timetables.kept_front("Front", solutions, saved_timetables.origin_for(plan, "auto", 7))
    )


@pytest.fixture
def explorer(qtbot, window):
    stored = with_sets(line(objectives=["travel_time", "stability"]))
    window.document.open(with_front(with_front(stored, BASE, (0, 60)), VARIANT, (120, 180, 240)))
    pane = shown_pane(qtbot, window, "fronts")
    settle(qtbot, window)
    return pane


def test_two_timetables_opens_with_the_old_one_as_a(window, monkeypatch):
    document = window.document
    document.open(line())
    window.action("new_variant").trigger()
    answer(window, "Double track")
    document.edit_timetable("Plan", document.timetable)
    document.edit_stored("Switch", switch(document.stored, BASE))
    pane = window.show_pane("compare-timetables")
    assert ["Double track" in box.currentText() for box in pane.boxes] == [False, True]

    document.open(line())
    # The result is handed over here, so that neither a process nor a time limit has a say in it.
    jobs = []
    monkeypatch.setattr(window.runs.pool, "_start", jobs.append)
    found = Solution.of(judge(document.project, timetable(path("Down"), path("Up", "CBA", "09:30"))))
    window.runs.start("insert", time_limit=1)
    jobs[0].listener(Result("insert", 0, {}, "feasible", found, (found,), None, 0.0, ()))
    window.show_pane("compare-timetables")
    assert [box.currentText() for box in pane.boxes] == ["Current timetable", "Timetable 1"]


def test_a_doubled_section_is_solved_compared_saved_and_reopened(qtbot, window, tmp_path):
    # The two trains would meet between A and B, so on single track one of them must wait.
    services = [service_data("Down", dep=("08:08", "08:08")), service_data("Up", "CBA", dep=("08:00", "08:00"))]
    original, document = line(services=services), window.document
    document.open(original)
    single = solve_and_accept(qtbot, window, seed=1)

    window.action("new_variant").trigger()
    answer(window, "Double track")
    document.edit("Double A–B", Edit(document.project).then(DoubleTrack("AB")))
    double = solve_and_accept(qtbot, window, seed=2)

    pane = window.show_pane("compare-timetables")
    qtbot.waitUntil(lambda: pane.figures is not None)
    assert (pane.figures.before.timetable, pane.figures.after.timetable) == (single, double)
    assert ("Travel time (min)", "49", "40", "-9", "better") in pane.scores.table.rows
    assert ("Up", "retimed") in [row[:2] for row in pane.trains.table.rows]
    pane.show_on_chart()
    assert document.ghost == single

    save_project(document.stored, tmp_path / "line.json")
    document.open(load_project(tmp_path / "line.json"))
    assert replace(base_of(document.stored), timetable=None) == original
    assert len(document.project.links) == 3
    for scenario, solved, seed in ((BASE, single, 1), (ScenarioId("Double track"), double, 2)):
        view, kept = scenario_view(document.stored, scenario), saved_timetables.kept_in(document.stored, scenario)[-1]
        assert view.timetable == solved == saved_timetables.timetable_in(kept)
        assert judge(view, view.timetable).is_conflict_free
        assert (kept.origin.method, kept.origin.seed, saved_timetables.is_stale(kept, view)) == ("cpsat", seed, False)
    assert document.undo_stack.count() == 0


def test_one_click_switches_the_variant_and_every_workspace_says_so(qtbot, window):
    window.document.open(edit(with_sets(line()), VARIANT, doing(DoubleTrack("AB"))))
    click_row(qtbot, window.show_pane("scenarios").lists["variant"], 1)
    assert len(window.document.project.links) == 3
    window.workspaces.setCurrentIndex(1)
    box = window.findChild(ScenarioSwitcher).boxes["variant"]
    qtbot.waitUntil(box.isVisible)
    assert box.currentText() == "V"


def test_merging_asks_first_and_can_be_undone(window):
    stored = scenario_edits.switch(edit(with_sets(line()), VARIANT, doing(DoubleTrack("AB"))), VARIANT)
    window.document.open(stored)
    window.action("merge_variant").trigger()
    dialog_of(window, QMessageBox).defaultButton().click()
    assert len(window.document.stored.links) == 3
    window.document.undo_stack.undo()
    assert window.document.stored == stored


def test_a_kept_timetable_is_marked_stale_once_the_network_changes(qtbot, window):
    window.document.open(line())
    pane = window.show_pane("scenarios")
    window.action("keep_timetable").trigger()
    answer(window, "<b>Draft</b>")
    settle(qtbot, window)
    assert "Stale" not in pane.timetables.item(0).toolTip()
    window.document.edit("Headway", setting("links", "AB", entry_headway=60)(window.document.project))
    settle(qtbot, window)
    assert pane.timetables.item(0).text() == "<b>Draft</b>"
    assert "Stale" in pane.timetables.item(0).toolTip()


def test_changes_are_listed_drawn_and_can_be_reverted(qtbot, window):
    stored = edit(with_sets(line()), VARIANT, doing(DoubleTrack("AB")))
    window.document.open(scenario_edits.switch(stored, BOTH))
    pane = shown_pane(qtbot, window, "changes")
    assert [item.text(0) for item, _, _ in pane.rows] == ["Link A → B", "Link B → A"]
    assert len(set(pane.schematic.links.colours.values())) == 2
    pane.list.selectAll()
    pane.revert_button.click()
    assert window.document.project.links == stored.links


def test_a_clash_is_announced_and_settled_by_a_button(qtbot, window):
    stored = edit(with_sets(line()), VARIANT, setting("links", "AB", entry_headway=90))
    window.document.open(scenario_edits.switch(edit(stored, BASE, setting("links", "AB", entry_headway=240)), VARIANT))
    assert window.findChild(ScenarioSwitcher).clash_button.text() == "1 clash"
    keep, take = shown_pane(qtbot, window, "changes").clashes.widget().findChildren(QPushButton)
    assert (keep.text(), take.text()) == ("Keep the variant's", "Take the base's")
    take.click()
    assert window.document.project.link_by_id["AB"].entry_headway == 240
    assert clashes_in(window.document.stored, VARIANT) == ()


def test_the_fronts_of_all_variants_are_overlaid(explorer):
    assert [series.name for series in explorer.plot.plot.series if series.name] == ["Base network", "V"]
    assert len(explorer.table.table.rows) == 5
    explorer.show_scenarios([VARIANT])
    assert len(explorer.table.table.rows) == 3


def test_any_two_scores_can_be_plotted(explorer):
    explorer.across.choose("lost_time")
    assert sorted(point.x for series in explorer.plot.plot.series for point in series.points) == [0, 1, 2, 3, 4]


def test_a_plot_is_copied_as_a_picture(qtbot, explorer):
    QGuiApplication.clipboard().clear()
    picture_menu(explorer.plot, explorer.plot.plot).actions()[1].trigger()
    qtbot.waitUntil(lambda: QGuiApplication.clipboard().image().width() == 1600, timeout=60_000)


def test_a_click_on_a_point_shows_its_timetable_and_accepting_switches_to_it(qtbot, window, explorer):
    place = next(place for mark, place in explorer.plot.targets() if mark.key == Pick(VARIANT, "Front", 1))
    qtbot.mouseClick(explorer.plot.viewport(), Qt.MouseButton.LeftButton, pos=place.center().toPoint())
    settle(qtbot, window)
    shown = window.document.shown.timetable
    assert shown.paths[0] == path("Down", dwell=180)
    assert window.document.project.timetable is None
    window.preview_bar.accept()
    assert (window.document.stored.scenarios.active, window.document.timetable) == (VARIANT, shown)


def test_a_kept_point_remembers_what_made_it(qtbot, window, explorer):
    window.findChild(TimetableStore).keep(Pick(VARIANT, "Front", 2), "For the board")
    settle(qtbot, window)
    kept = saved_timetables.kept_in(window.document.stored, VARIANT)[-1]
    assert (kept.name, kept.origin.method, kept.origin.seed) == ("For the board", "auto", 7)
    assert saved_timetables.timetable_in(kept).paths[0] == path("Down", dwell=240)


def test_refining_starts_from_the_point_in_its_own_scenario(window, explorer):
    run = window.findChild(TimetableStore).refine(Pick(VARIANT, "Front", 0))
    assert (run.method, run.problem.start.paths[0]) == ("refine", path("Down", dwell=120))
    assert window.document.stored.scenarios.active == VARIANT


def test_generated_requests_fill_the_market_pane(qtbot, window):
    window.document.open(line(services=[]))
    pane = shown_pane(qtbot, window, "market")
    assert pane.is_empty
    window.action("generate_requests").trigger()
    dialog = dialog_of(window, QDialog)
    dialog.requests.setValue(6)
    dialog.accept()
    settle(qtbot, window)
    assert len(pane.requests.table.rows) == 6
    click_row(qtbot, pane.requests, 3)
    assert pane.curve.plot.title == f"Sensitivity of {pane.requests.table.keys[3]}"


def test_the_previewed_point_has_its_commands_in_the_menu(qtbot, window, explorer):
    assert not window.action("compare_previewed").isEnabled()
    explorer.choose(Pick(VARIANT, "Front", 2))
    settle(qtbot, window)
    window.action("compare_previewed").trigger()
    pane = shown_pane(qtbot, window, "compare-timetables")
    settle(qtbot, window)
    assert pane.figures.titles == (
        "Base network · Base services · Current timetable",
        "V · Base services · Front, point 3",
    )


def test_a_comparison_is_saved_as_a_report(qtbot, window, explorer, tmp_path):
    pane = shown_pane(qtbot, window, "compare-timetables")
    settle(qtbot, window)
    write_report(pane.figures.report(), tmp_path / "comparison.xlsx")
    cells = {cell for sheet in load_workbook(tmp_path / "comparison.xlsx") for row in sheet.values for cell in row}
    assert {"Down", "retimed", "Travel time (min)"} <= cells


@pytest.mark.parametrize("scenario", [BASE, VARIANT])
def test_a_pasted_row_with_a_new_code_and_a_new_value_is_one_rename_that_can_be_undone(window, scenario):
    before = scenario_edits.switch(edit(with_sets(line()), CONCEPT, adding_service("Extra")), scenario)
    document = window.document
    document.open(before)
    document.edit("Paste", entered(LocationTable(), document.project, {"B": {"id": "BRK", "track_gap": "2:30"}}))
    after, view = document.stored, scenario_view(document.stored, BOTH)
    assert (view.service_by_id["Extra"].route, view.location_by_id["BRK"].track_gap) == (("A", "BRK", "C"), 150)
    document.undo_stack.undo()
    assert document.stored == before
    document.undo_stack.redo()
    assert document.stored == after
