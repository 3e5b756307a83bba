"""The scores of the shown timetable, worked out off the GUI thread where that would be felt."""

from PySide6.QtCore import QObject, Signal

from railplanner.gui.document import Document
from railplanner.gui.widgets.timers import timer
from railplanner.gui.workers.background import Background
from railplanner.rules.scores import Scores

_CALLS_SCORED_AT_ONCE = 4000
_PAUSE_MS = 200


class ShownScores(QObject):
    changed = Signal()

    def __init__(self, document: Document, background: Background) -> None:
        super().__init__(document)
        self._document, self._background = document, background
        self.scores: Scores | None = None
        """None while they are being worked out."""
        self._timer = timer(self, _PAUSE_MS, self._score)
        document.shown_changed.connect(self._follow)

    def stop(self) -> None:
        self._timer.stop()

    def _follow(self) -> None:
        self._background.cancel("scores")
        verdict = self._document.scored
        if len(verdict.table.rows) <= _CALLS_SCORED_AT_ONCE or "scores" in vars(verdict):
            self._timer.stop()
            self._take(verdict.scores)
        else:
            self._take(None)
            self._timer.start()

    def _score(self) -> None:
        verdict = self._document.scored
        self._background.run(lambda: verdict.scores, self._take, key="scores")

    def _take(self, scores: Scores | None) -> None:
        self.scores = scores
        self.changed.emit()
