"""Works the chart as a planner does: with mouse and key events, at times and places."""

from msgspec.structs import replace
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from railplanner.model.clock import parse_clock, show_clock
from railplanner.model.timetable import TrainId
from tests.builders import line_data, project_from, timetable

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
SHIFT, CTRL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier


def planned(services, *paths, names="ABC", **changes):
    """On the test line, with a step of a minute."""
    project = project_from(line_data(names, services=[{"step": 60} | service for service in services], **changes))
    return replace(project, timetable=timetable(*paths)) if paths else project


def clocks(times):
    return [show_clock(time) for time in times]


class Chart:
    def __init__(self, window, project, start="07:30", end="09:30"):
        self.window, self.document = window, window.document
        window.document.open(project)
        self.pane = window.show_pane("chart")
        self.view, self.state, self.dragger = self.pane.view, self.pane.state, self.pane.dragger
        window.activateWindow()
        QApplication.processEvents()
        if start:
            self.state.set_time_range(parse_clock(start), parse_clock(end))
        self.view.setFocus()
        self.settle()

    def settle(self):
        QApplication.processEvents()
        self.view.picture()

    def path(self, service, number=1):
        return self.document.timetable.by_train[TrainId(service, number)]

    def at(self, time, place):
        """`place` is a location, or two for the middle between them."""
        axis = self.view.graph.axis
        position = sum(axis.positions[axis.locations.index(name)] for name in place) / len(place)
        return self.view.mapping.point(parse_clock(time), position).toPoint()

    def on_track(self, time, lane):
        view = self.pane.station_view
        view.picture()
        return QPointF(
            view.mapping.x(parse_clock(time)), view.platforms.lane_rect(view.mapping, lane).center().y()
        ).toPoint()

    def click(self, point, keys=NO_KEYS, view=None):
        QTest.mouseClick((view or self.view).viewport(), LEFT, keys, point)
        self.settle()

    def hold(self, start, end, keys=NO_KEYS, view=None):
        QTest.mousePress((view or self.view).viewport(), LEFT, keys, start)
        for point in ((start + end) / 2, end):
            self.move(point, view)

    def move(self, point, view=None):
        QTest.mouseMove((view or self.view).viewport(), point)
        self.settle()

    def release(self, point, view=None):
        QTest.mouseRelease((view or self.view).viewport(), LEFT, NO_KEYS, point)
        self.settle()

    def drag(self, start, end, keys=NO_KEYS, view=None):
        self.hold(start, end, keys, view)
        self.release(end, view)

    def key(self, key, keys=NO_KEYS):
        QTest.keyClick(self.view, key, keys)
        self.settle()

    def wheel(self, point, notches, keys=NO_KEYS):
        at, turn, phase = QPointF(point), QPoint(0, 120 * notches), Qt.ScrollPhase.NoScrollPhase
        event = QWheelEvent(at, at, QPoint(), turn, Qt.MouseButton.NoButton, keys, phase, False)
        QApplication.sendEvent(self.view.viewport(), event)
        self.settle()

    def answer(self, text):
        button = next(button for button in self.pane.offer_bar.buttons if button.text() == text)
        assert button.isVisible()
        QTest.mouseClick(button, LEFT)
        self.settle()

    def pixels(self, colour, point, reach=12, tolerance=45):
        """How many pixels around the point have about that colour."""
        image, wanted = self.view.grab().toImage(), QColor(colour).getRgb()
        around = range(-reach, reach + 1)
        found = (image.pixelColor(point + QPoint(x, y)).getRgb() for x in around for y in around)
        return sum(max(abs(a - b) for a, b in zip(rgb, wanted, strict=True)) <= tolerance for rgb in found)

    def is_red(self, point):
        return self.pixels(self.view.colours.conflict, point) > 5
