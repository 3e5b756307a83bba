from collections import Counter

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QApplication

from railplanner.editing.breach_groups import first_of_each_group, group_counts
from railplanner.exchange.project_file import load_project
from railplanner.gui.panes.breach_list import BreachFilter, BreachList
from railplanner.gui.panes.inspector_pages import train_scores
from railplanner.model.timetable import TrainId
from railplanner.rules.breach import Rule
from railplanner.rules.judge import judge
from railplanner.rules.wished_paths import wished_timetable
from tests.builders import line_data, path, project_from, service_data, timetable
from tests.shell.steps import DOWN, SAMPLES, UP, click, crossing_project, rename, settle


@pytest.fixture
def pane(window, document):
    return window.show_pane("conflicts")


@pytest.fixture(scope="module")
def mesh():
    project = load_project(SAMPLES / "meshed-network.json")
    return judge(project, wished_timetable(project))


def unfolded(listed):
    for row in reversed(range(len(listed))):
        if listed[row].size > 1:
            listed.toggle(row)
    return [listed[row].first for row in range(len(listed)) if listed[row].size == 1]


def test_the_list_holds_the_judges_breaches_in_groups_in_order_of_time(mesh):
    listed = BreachList(mesh, BreachFilter())
    starts = [listed[row].first.start for row in range(len(listed))]
    assert starts == [breach.start for breach in first_of_each_group(mesh.breaches).values()]
    assert len(listed) == sum(group_counts(mesh)[:2]) < mesh.breach_count
    assert Counter(unfolded(listed)) == Counter(mesh.breaches)


def test_the_list_filters_by_rule_and_train(mesh):
    first = mesh.breaches[0]
    listed = unfolded(BreachList(mesh, BreachFilter(rule=first.rule, trains=frozenset(first.trains[:1]))))
    assert set(listed) == {b for b in mesh.breaches if b.rule is first.rule and first.trains[0] in b.trains}


def test_two_trains_too_close_all_the_way_are_one_row_that_unfolds(window, pane, document, qtbot):
    project = project_from(line_data(services=[service_data("First"), service_data("Second")]))
    document.open(replace(project, timetable=timetable(path("First"), path("Second", start="08:00:30"))))
    breaches = document.verdict.breach_count
    assert (pane.model.rowCount(), pane.kind_box.currentText()) == (1, "1 conflict")
    assert window.status.verdict_button.text() == "1 conflict"
    assert pane.model.index(0, 3).data() == f"First and Second conflict from A to C: {breaches} breaches until 08:20."
    arrow = pane.table.visualRect(pane.model.index(0, 0)).center()
    qtbot.mouseClick(pane.table.viewport(), Qt.MouseButton.LeftButton, pos=arrow)
    assert pane.model.rowCount() == 1 + breaches
    pane.table.selectRow(breaches)
    assert pane.current == document.verdict.breaches[-1]
    pane.table.selectRow(0)
    qtbot.keyClick(pane.table, Qt.Key.Key_Left)
    assert pane.model.rowCount() == 1


def test_a_fix_gives_the_trains_shift_and_not_its_sum_over_the_calls(window, pane, document, qtbot):
    document.open(crossing_project(objectives=["deviation"]))
    click(pane.resolve_button)
    settle(qtbot, window)
    (change,) = document.changes.changes
    minutes, way = abs(change.largest_shift) / 60, "later" if change.largest_shift > 0 else "earlier"
    assert pane.fixes.list.item(0).text().endswith(f"  {change.train.service} runs up to {minutes:g} min {way}")


def test_a_click_selects_the_trains_and_reveals_the_conflict(pane, document, qtbot):
    where = pane.table.visualRect(pane.model.index(0, 2)).center()
    with qtbot.waitSignal(document.reveal_requested) as revealed:
        qtbot.mouseClick(pane.table.viewport(), Qt.MouseButton.LeftButton, pos=where)
    assert (document.selection, revealed.args[0].rule) == ({UP, DOWN}, Rule.SINGLE_TRACK)


@pytest.mark.parametrize(("text", "rows"), [("dow", 1), ("C", 1), ("A", 0)])
def test_typing_filters_by_train_or_place(pane, text, rows):
    pane.search.setText(text)
    assert pane.model.rowCount() == rows


def test_the_list_follows_a_drag(pane, document, qtbot):
    document.dragged.emit(document.verdict.with_paths([document.timetable.by_train[DOWN].shifted(3600)]))
    qtbot.waitUntil(lambda: pane.model.rowCount() == 0)
    document.dragged.emit(None)
    qtbot.waitUntil(lambda: pane.model.rowCount() == 1)


def test_inherited_conflicts_are_listed_apart(pane, document):
    calls = [{"at": "A", "wish_dep": "08:00"}, {"at": "B", "wish_arr": "08:10"}]
    fixed = [{"id": name, "type": "R", "status": "fixed", "calls": calls} for name in ("One", "Two")]
    document.open(project_from(line_data(services=fixed)))
    assert pane.model.rowCount() == 0
    pane.kind_box.setCurrentIndex(1)
    assert pane.model.breaches[0].first.inherited


def test_only_the_rows_asked_for_are_built_of_fifty_thousand():
    project = project_from(line_data(services=[service_data("Crowd", count=200, period=1)]))
    listed = BreachList(judge(project, wished_timetable(project)), BreachFilter())
    assert listed.verdict.breach_count > 50_000
    assert listed[0].first.start <= listed[len(listed) - 1].first.start
    assert len(listed._made) <= 4


def test_resolve_previews_a_fix_and_applies_it_in_one_step(window, pane, document, qtbot):
    click(pane.resolve_button)
    settle(qtbot, window)
    assert (document.shown.is_conflict_free, document.is_modified) == (True, False)
    click(pane.fixes.apply_button)
    assert (document.verdict.is_conflict_free, document.undo_stack.count(), pane.fixes.isVisible()) == (True, 1, False)
    assert (document.preview, document.ghost) == (None, None)


def test_the_inspector_shows_the_selected_trains_calls_and_breaches(window, document):
    document.select([UP])
    text = window.show_pane("inspector").view.toPlainText()
    assert all(part in text for part in ("08:10", "meet on the single track", "20 min"))


def test_a_breach_in_the_inspector_leads_to_the_chart(window, document, qtbot):
    document.select([UP])
    with qtbot.waitSignal(document.reveal_requested) as revealed:
        window.show_pane("inspector").view.anchorClicked.emit(QUrl("breach:0"))
    assert revealed.args == document.verdict.breaches


def test_the_inspector_shows_the_planners_words_as_text(window, document):
    rename(document, "<b>Line</b>")
    document.edit("Notes", replace(document.project, notes="<img src=x> & more"))
    text = window.show_pane("inspector").view.toPlainText()
    assert "<b>Line</b>" in text
    assert "<img src=x> & more" in text


def test_the_trains_own_scores_add_up_to_the_timetables(mesh):
    own = [train_scores(mesh, path) for path in mesh.timetable.paths]
    assert sum(scores.revenue for scores in own) == pytest.approx(mesh.scores.revenue)


def test_resolve_takes_the_conflict_of_the_selected_train_and_esc_leaves_its_preview(window, qtbot):
    document, freight = window.document, TrainId("Freight 1", 1)
    document.open(load_project(SAMPLES / "valley-line.json"))
    document.select([freight])
    window.action("resolve").trigger()
    pane = window.show_pane("conflicts")
    assert freight in pane.current.trains
    qtbot.waitUntil(lambda: document.preview is not None)
    qtbot.keyClick(pane.table, Qt.Key.Key_Escape)
    assert document.preview is None


def test_the_conflict_list_chooses_nothing_when_it_merely_gets_the_keyboard(window, document):
    table = window.show_pane("conflicts").table
    QApplication.sendEvent(table, QFocusEvent(QEvent.Type.FocusIn, Qt.FocusReason.TabFocusReason))
    assert table.currentIndex().isValid()
    assert not document.selection
