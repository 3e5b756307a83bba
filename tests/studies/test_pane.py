import multiprocessing

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMessageBox

from railplanner.editing.scenarios import active_scenario
from railplanner.editing.variants.saved_timetables import kept_in
from railplanner.gui.studies import session
from railplanner.model.scenarios import ScenarioId
from railplanner.model.study import MethodChoice
from tests.studies.helpers import Inline, contested_line, study, with_doubled_variant

PATIENCE = 240_000
DOUBLED = ScenarioId("Doubled", "")


def opened(window, the_study):
    window.document.open(replace(with_doubled_variant(contested_line()), study=the_study))
    pane = window.show_pane("studies")
    QApplication.processEvents()
    return pane


@pytest.fixture
def finished(window, qtbot, monkeypatch):
    monkeypatch.setattr(session, "open_executor", lambda *_: Inline())
    pane = opened(window, study())
    window.action("run_study").trigger()
    qtbot.waitUntil(lambda: pane.session.result is not None, timeout=PATIENCE)
    return pane


def test_one_action_runs_the_study_and_shows_its_fronts(finished):
    assert finished.tabs.currentWidget() is finished.report
    assert [series.name for series in finished.report.plots[0].plot.series] == ["Base network", "Doubled"]
    assert finished.queue.model().index(1, 3).data() == "Conflict-free"


def test_a_clicked_point_is_shown_and_can_be_accepted(window, finished, qtbot):
    plot, document = finished.report.plots[0], window.document
    plot.clicked.emit(plot.plot.series[1].points[0].key)
    qtbot.waitUntil(lambda: document.preview is not None, timeout=PATIENCE)
    assert document.shown.scores.trains == 3
    document.preview.accept()
    assert (active_scenario(document.stored), document.preview) == (DOUBLED, None)
    assert document.verdict.is_conflict_free and document.verdict.scores.trains == 3


def test_keeping_the_fronts_is_one_undo_step(window, finished, qtbot):
    before = window.document.stored
    finished.keep_button.click()
    qtbot.waitUntil(lambda: bool(kept_in(window.document.stored, DOUBLED)), timeout=PATIENCE)
    window.document.undo_stack.undo()
    assert window.document.stored == before


def test_a_report_says_when_the_project_has_moved_on(window, finished, qtbot):
    project = window.document.project
    window.document.edit("Drop a service", replace(project, services=project.services[1:]))
    qtbot.waitUntil(lambda: "has changed since this report" in finished.status.text(), timeout=PATIENCE)


def test_saved_runs_are_offered_when_the_project_is_opened_again(window, finished, qtbot):
    window.document.open(window.document.stored)
    window.show_pane("studies")
    assert finished.session.result is None
    qtbot.waitUntil(lambda: finished.run_button.text() == "Show report", timeout=PATIENCE)


def test_saving_everything_overwrites_nothing(finished, qtbot, tmp_path):
    (tmp_path / "scenario-comparison").mkdir()
    finished.results.save_all(finished.session.result, tmp_path)
    qtbot.waitUntil((tmp_path / "scenario-comparison-2" / "report.xlsx").exists, timeout=PATIENCE)
    assert not list((tmp_path / "scenario-comparison").iterdir())


def test_the_form_edits_the_stored_study_undoably(window):
    pane = opened(window, None)
    assert not window.action("stop_study").isEnabled()
    pane.form.scenarios.variants.item(0).setCheckState(Qt.CheckState.Unchecked)
    pane.form.methods.seeds.setValue(3)
    assert (window.document.stored.study.variants, window.document.stored.study.seeds) == (("Doubled",), (0, 1, 2))
    window.document.undo_stack.undo()
    assert pane.form.methods.seeds.value() == 1


@pytest.mark.parametrize("kind", ["saturation", "investment", "sensitivity", "methods"])
def test_each_ready_made_study_is_ready_to_run(window, qtbot, kind):
    pane = opened(window, None)
    window.action(f"new_study_{kind}").trigger()
    assert pane.form.kinds[kind].isVisible()
    qtbot.waitUntil(lambda: "runs, up to about" in pane.status.text(), timeout=PATIENCE)


def test_typed_values_are_read_and_bad_ones_refused(window):
    pane = opened(window, study(kind="sensitivity"))
    _, levels = pane.form.kinds["sensitivity"].factors["rows"]
    for typed in ("4:00, 1:30", "soon"):
        levels.setText(typed)
        levels.editingFinished.emit()
    assert window.document.stored.study.sensitivity.rows.levels == (90, 240)
    assert levels.text() == "1:30, 4:00"
    assert "soon" in window.findChild(QMessageBox).text() + window.findChild(QMessageBox).informativeText()


def test_a_study_that_cannot_run_says_why(window, qtbot):
    pane = opened(window, study(variants=("Gone",)))
    qtbot.waitUntil(lambda: "which the project lacks" in pane.status.text(), timeout=PATIENCE)
    assert not pane.run_button.isEnabled()


@pytest.mark.parametrize("ending", ["stop", "close"])
def test_stopping_or_closing_leaves_no_process(window, qtbot, ending):
    def workers():
        return [child for child in multiprocessing.active_children() if child.name == "railplanner-worker"]

    pane = opened(window, study(methods=(MethodChoice(name="cpsat"),), seeds=tuple(range(200))))
    pane.run_button.click()
    qtbot.waitUntil(lambda: bool(workers()), timeout=PATIENCE)
    if ending == "stop":
        window.action("stop_study").trigger()
        qtbot.waitUntil(lambda: not pane.session.is_running, timeout=PATIENCE)
        assert not pane.session.result.is_complete
    else:
        window.close()
    assert not workers()


def test_a_methods_changed_settings_are_stored(window):
    dialog = opened(window, study()).form.methods.ask_for_settings(0)
    dialog.form.editors["stride"].setValue(120)
    dialog.accept()
    assert window.document.stored.study.methods[0].settings == {"stride": 120}
