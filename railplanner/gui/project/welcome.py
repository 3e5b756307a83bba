"""The page shown until a project is open."""

from collections.abc import Sequence
from functools import partial

import qtawesome
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import QBoxLayout, QGridLayout, QLabel, QPushButton

from railplanner.gui.frame.theme import application_icon
from railplanner.gui.project.catalogue import SampleInfo, recent_files, samples
from railplanner.gui.project.files import ProjectFiles
from railplanner.gui.widgets.buttons import Run, push_button
from railplanner.gui.widgets.labels import ElidedLabel, plain_caption, plain_label, plain_tooltip
from railplanner.gui.widgets.layouts import STRETCH, Scrolling, as_widget, grid_layout, hbox, vbox

_COLUMNS = 2
_SIDE_WIDTH = 250
_SUMMARY_LENGTH = 260


class SampleCard(QPushButton):
    def __init__(self, sample: SampleInfo) -> None:
        super().__init__()
        self.setObjectName("card")
        self.setAccessibleName(sample.name)
        self.setToolTip(plain_tooltip(sample.notes))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        summary = sample.notes.split("\n")[0]
        if len(summary) > _SUMMARY_LENGTH:
            summary = summary[:_SUMMARY_LENGTH].rpartition(" ")[0] + " …"
        notes = plain_label(summary, "muted", wrap=True, align=Qt.AlignmentFlag.AlignTop)
        heading = ElidedLabel(sample.name, "heading")
        for label in (heading, notes):
            label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        vbox(heading, notes, grow=[notes], margins=(16, 12, 16, 10), into=self)
        self.setMinimumSize(300, 9 * self.fontMetrics().height())

    def sizeHint(self) -> QSize:
        return QSize(420, self.minimumHeight())


class WelcomePage(Scrolling):
    def __init__(self, files: ProjectFiles, entries: Sequence[QAction]) -> None:
        super().__init__()
        self._files = files
        beginnings = self._beginnings(entries)
        beginnings.addStrut(_SIDE_WIDTH)
        content = vbox(self._header(), hbox(beginnings, self._samples(), spacing=32), spacing=24)
        self.set_page(as_widget(vbox(STRETCH, hbox(STRETCH, content, STRETCH), STRETCH, STRETCH)))

    def _header(self) -> QBoxLayout:
        logo = QLabel(pixmap=application_icon().pixmap(56))
        motto = plain_label(self.tr("Draw, check and optimise railway timetables"), "muted")
        words = vbox(plain_label("RailPlanner", "title"), motto, spacing=0)
        return hbox(logo, words, grow=[words], spacing=14)

    def _beginnings(self, entries: Sequence[QAction]) -> QBoxLayout:
        column = vbox(plain_label(self.tr("Start"), "heading"), spacing=2)
        column.addSpacing(8)
        for action in entries:
            column.addWidget(_entry(action.text(), action.icon(), action.trigger))
        column.addSpacing(18)
        column.addWidget(plain_label(self.tr("Recent"), "heading"))
        column.addSpacing(8)
        for path in recent_files():
            name = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, _SIDE_WIDTH - 50)
            icon, run = qtawesome.icon("mdi6.file-outline"), partial(self._files.open, path)
            column.addWidget(_entry(plain_caption(name), icon, run, plain_tooltip(str(path))))
        if not recent_files():
            column.addWidget(plain_label(self.tr("Projects that you save appear here."), "muted"))
        column.addStretch()
        return column

    def _samples(self) -> QGridLayout:
        grid = grid_layout(spacing=(12, 12))
        grid.addWidget(plain_label(self.tr("Samples"), "heading"), 0, 0)
        for index, (path, sample) in enumerate(samples().items()):
            card = SampleCard(sample)
            card.clicked.connect(lambda _=False, path=path: self._files.open(path))
            grid.addWidget(card, 1 + index // _COLUMNS, index % _COLUMNS)
        grid.setRowStretch(grid.rowCount(), 1)
        return grid


def _entry(text: str, icon: QIcon, run: Run, tip: str = "") -> QPushButton:
    button = push_button(" " + text, run, tip=tip)
    button.setFlat(True)
    button.setIcon(icon)
    button.setObjectName("entry")
    button.setCursor(Qt.CursorShape.PointingHandCursor)
    return button
