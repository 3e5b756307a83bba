import logging
import pkgutil
import re
import sys
import threading
from collections import Counter
from pathlib import Path

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLabel

from railplanner import gui
from railplanner.drawing.palette import current_palette
from railplanner.gui.app import build_window
from railplanner.gui.frame.errors import ErrorReporter
from railplanner.gui.widgets.fields import DurationEdit
from railplanner.gui.widgets.questions import tell
from railplanner.model.errors import InputError
from tests.shell.steps import DOWN, answer, shift
from tests.shell.test_nothing_is_lost import type_a_name


def test_actions_on_a_project_wait_until_one_is_open(window):
    assert window.action("open").isEnabled()
    assert not window.action("solve").isEnabled()


def test_no_two_menu_entries_share_a_shortcut(window):
    actions = [action for action in window.children() if isinstance(action, QAction)]
    keys = Counter(key.toString() for action in actions for key in action.shortcuts())
    assert keys["Ctrl+S"] == 1
    assert [key for key, uses in keys.items() if uses > 1] == []


def test_the_chart_has_most_of_the_room_on_a_small_screen(window, document, qapp):
    qapp.processEvents()
    areas = {name: tabs.width() * tabs.height() for name, tabs in window.workspaces.places.items() if tabs.isVisible()}
    assert (window.width(), window.height()) == (1366, 768)
    assert areas["centre"] > 0.5 * sum(areas.values())


def test_the_layout_is_remembered(window, document):
    window.show_pane("solver")
    window.action("right_pane").trigger()
    window.close()
    again = build_window()
    assert again.workspaces.places["bottom"].current_name == "solver"
    assert not again.workspaces.is_side_shown("right")
    again.close()


def test_the_dark_theme_reaches_the_drawing_palette(window, qtbot):
    with qtbot.waitSignal(window.theme.changed):
        window.action("theme_dark").trigger()
    assert current_palette().is_dark
    window.action("theme_light").trigger()
    assert not current_palette().is_dark


def test_the_status_bar_follows_the_judge(window, document):
    assert window.status.verdict_button.text() == "1 conflict"
    shift(document, DOWN, 3 * 3600)
    assert window.status.verdict_button.text() == "1 broken rule"
    assert "Travel time 40 min" in window.status.score_label.text()


def test_refused_input_is_shown_as_a_message(window, qtbot):
    def refuse():
        raise InputError("Give a name.")

    window.add_action("refuse", "edit", "Refuse", refuse, needs_project=False).trigger()
    assert "Give a name." in answer(qtbot, window, "OK")


def test_an_uncaught_error_gives_a_readable_dialog_and_a_logged_traceback(window, qtbot, monkeypatch, caplog):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(threading, "excepthook", threading.excepthook)
    ErrorReporter(window).catch_uncaught()
    with caplog.at_level(logging.ERROR):
        threading.Thread(target=lambda: 1 / 0).start()
        message = answer(qtbot, window, "Close")
    assert "railplanner.log" in message
    assert "Traceback" not in message
    assert "ZeroDivisionError" in caplog.text


def test_markup_in_a_message_stays_text(window):
    box = tell(window, "<b>one</b>", "<i>two</i>")
    assert {label.textFormat().name for label in box.findChildren(QLabel)} == {"PlainText"}


def test_a_duration_is_typed_in_minutes_and_seconds(qtbot):
    qtbot.addWidget(edit := DurationEdit(60))
    for typed, seconds in (("2:30", 150), ("soon", 150)):
        edit.selectAll()
        qtbot.keyClicks(edit, typed)
        edit.interpretText()
        assert (edit.value(), edit.text()) == (seconds, "2:30")


def test_closing_asks_about_a_value_that_is_still_being_typed(opened, qtbot):
    type_a_name(opened, qtbot, "Typed")
    assert not opened.close()
    assert "Save the changes" in answer(qtbot, opened, "Cancel")


def test_a_command_sees_a_value_that_is_still_being_typed(opened, qtbot):
    seen = []
    action = opened.add_action("look", "view", "Look", lambda: seen.extend(opened.document.project.service_by_id))
    type_a_name(opened, qtbot, "Typed")
    action.trigger()
    assert "Typed" in seen


def test_all_that_is_loaded_on_demand_exists():
    """No type checker or import follows these names."""
    names = [
        name.replace("{__package__}", f"railplanner.gui.{file.parent.name}")
        for file in Path(gui.__file__).parent.rglob("*.py")
        for name in re.findall(r'on_demand\(f?"([^"]+:\w+)"', file.read_text(encoding="utf-8"))
    ]
    assert len(names) > 20
    assert all(callable(pkgutil.resolve_name(name)) for name in names)
