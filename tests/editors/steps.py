"""What a planner does with the mouse and the keyboard."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

LEFT, CTRL, SHIFT = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
NO_KEYS = Qt.KeyboardModifier.NoModifier


def table(window, name):
    """The view of that table, brought to the front."""
    in_tabs = name in ("services", "calls", "ties")
    pane = window.show_pane(name) if in_tabs else window.show_pane("infrastructure").show_table(name)
    QApplication.processEvents()
    return pane.view


def index_of(view, row, title):
    return view.records.index(row, [column.title for column in view.records.columns].index(title))


def shown(view, title):
    return [index_of(view, row, title).data() for row in range(view.records.rowCount())]


def click_cell(view, row, title, keys=NO_KEYS):
    index = index_of(view, row, title)
    view.scrollTo(index)
    QTest.mouseClick(view.viewport(), LEFT, keys, view.visualRect(index).center())


def editor_of(view):
    editor = view.indexWidget(view.currentIndex())
    return editor.lineEdit() if isinstance(editor, QComboBox) else editor


def type_text(view, text):
    """Into the current cell, ending with Enter."""
    if view.state() != view.State.EditingState:
        QTest.keyClick(view, Qt.Key.Key_F2)
    fill(editor_of(view), text)
    QTest.keyClick(view.indexWidget(view.currentIndex()), Qt.Key.Key_Return)
    QApplication.processEvents()


def type_in(view, row, **texts):
    """Each keyword is a column's title, with underscores for spaces."""
    for title, text in texts.items():
        click_cell(view, row, title.replace("_", " "))
        type_text(view, text)
        assert not view.refusal.isVisible(), view.refusal.text()


def refusal(view, row, title, text):
    click_cell(view, row, title)
    type_text(view, text)
    assert view.refusal.isVisible()
    reason = view.refusal.text()
    QTest.keyClick(view.indexWidget(view.currentIndex()), Qt.Key.Key_Escape)
    return reason


def fill(field, text):
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Backspace)
    if text.isascii():
        QTest.keyClicks(field, text)
    else:
        field.insert(text)


def paste(view, text, *, as_new=False):
    QGuiApplication.clipboard().setText(text)
    QTest.keyClick(view, Qt.Key.Key_V, CTRL | SHIFT if as_new else CTRL)


def copy(view, *, headings=False):
    QTest.keyClick(view, Qt.Key.Key_C, CTRL | SHIFT if headings else CTRL)
    return QGuiApplication.clipboard().text()


def spot(schematic, name):
    """Of a location, or the middle of a link."""
    diagram = schematic.diagram
    return (diagram.points[name] if name in diagram.points else diagram.lines[name].center()).toPoint()


def click_on(schematic, name, keys=NO_KEYS):
    QTest.mouseClick(schematic, LEFT, keys, spot(schematic, name))


def drag(schematic, start, end, keys=NO_KEYS):
    QTest.mousePress(schematic, LEFT, keys, start)
    QTest.mouseMove(schematic, (start + end) / 2)
    QTest.mouseMove(schematic, end)
    QTest.mouseRelease(schematic, LEFT, keys, end)
