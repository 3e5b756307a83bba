"""Says so when the chart shows a timetable that is not the planner's own, and what that one changes."""

import qtawesome
from PySide6.QtWidgets import QFrame

from railplanner.gui.document import Document
from railplanner.gui.phrases import breach_summary
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.labels import ElidedLabel
from railplanner.gui.widgets.layouts import hbox, vbox


class PreviewBar(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.setObjectName("preview")
        self.label, self.summary = ElidedLabel(), ElidedLabel()
        self.summary.setObjectName("summary")
        self.list_button = push_button(self.tr("List the changes"))
        self.accept_button = push_button(self.tr("Accept"), self.accept, primary=True)
        self.back_button = push_button(self.tr("Back to my timetable"), lambda: document.set_preview(None))
        icon, lines = qtawesome.IconWidget("mdi6.eye-outline"), vbox(self.summary, self.label, spacing=0)
        buttons = self.list_button, self.accept_button, self.back_button
        hbox(icon, lines, *buttons, grow=[lines], margins=(8, 3, 6, 3), into=self)
        self.hide()
        document.shown_changed.connect(self._follow)

    def can_accept(self) -> bool:
        return bool(self._document.preview and self._document.preview.accept)

    def accept(self) -> None:
        if (preview := self._document.preview) and preview.accept:
            preview.accept()

    def _follow(self) -> None:
        if preview := self._document.preview:
            self.summary.setText(f"{self._document.changes.summary}  ·  {breach_summary(preview.verdict)}")
            self.label.setText(self.tr("Preview: {0}").format(preview.label))
            self.list_button.setEnabled(bool(self._document.changes.changes))
            self.accept_button.setVisible(self.can_accept())
        self.setVisible(preview is not None)
