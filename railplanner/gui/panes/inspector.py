"""The pane that describes the selection, or else the project."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QTextBrowser

from railplanner.editing.breach_groups import first_of_each_group
from railplanner.gui.frame.refreshing_pane import FollowingPane
from railplanner.gui.main_window import MainWindow
from railplanner.gui.panes.inspector_pages import project_page, selection_page, train_page
from railplanner.gui.widgets.layouts import in_column
from railplanner.model.timetable import TrainId
from railplanner.rules.breach import Breach

_MOST_TRAINS_WITH_BREACHES = 12
_MARGIN = 9


class Inspector(FollowingPane):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._trains: list[TrainId] = []
        self._breaches: list[Breach] = []
        self._page = ""
        self.view = QTextBrowser(openLinks=False)
        self.view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.view.setStyleSheet("QTextBrowser { border: none; }")
        self.view.document().setDocumentMargin(_MARGIN)
        self.view.document().setDefaultStyleSheet("p { margin: 3px 0; } a { text-decoration: none; }")
        in_column(self.view, into=self)
        self.view.anchorClicked.connect(self._follow_link)
        self._document.selection_changed.connect(self.invalidate)
        window.scores.changed.connect(self._follow_scores)

    def refresh(self) -> None:
        verdict = self.verdict
        trains = sorted(train for train in self._document.selection if train.service in verdict.plan.service_by_id)
        breaches = verdict.involving(trains) if 0 < len(trains) <= _MOST_TRAINS_WITH_BREACHES else []
        self._breaches = list(first_of_each_group(breaches).values())
        width = self.width() - 2 * _MARGIN - self.view.verticalScrollBar().sizeHint().width()
        if not trains:
            page = project_page(self._document.scored, self._window.scores.scores)
        elif len(trains) == 1:
            page = train_page(verdict, trains[0], self._breaches, width)
        else:
            page = selection_page(verdict, trains, self._breaches, width)
        if page != self._page:
            position = self.view.verticalScrollBar().value() if trains == self._trains else 0
            self.view.setHtml(page)
            self.view.verticalScrollBar().setValue(position)
        self._trains, self._page = trains, page

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self.invalidate()

    def _follow_scores(self) -> None:
        if not self._document.selection:
            self.invalidate()

    def _follow_link(self, link: QUrl) -> None:
        if link.scheme() == "breach":
            self._document.reveal_requested.emit(self._breaches[int(link.path())])
        else:
            self._document.reveal(self._trains[int(link.path())])
