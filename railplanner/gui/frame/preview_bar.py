"""Says so when the chart shows a timetable that is not the planner's own, and what that one changes."""

import qtawesome
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QVBoxLayout

from railplanner.gui.document import Document
from railplanner.gui.phrases import breach_summary
from railplanner.gui.widgets.labels import ElidedLabel


class PreviewBar(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.setObjectName("preview")
        self.label, self.summary = ElidedLabel(), ElidedLabel()
        self.summary.setObjectName("summary")
        self.list_button = QPushButton(self.tr("List the changes"))
        self.accept_button = QPushButton(self.tr("Accept"))
        self.accept_button.setProperty("primary", True)
        self.back_button = QPushButton(self.tr("Back to my timetable"))
        lines = QVBoxLayout()
        lines.setSpacing(0)
        lines.addWidget(self.summary)
        lines.addWidget(self.label)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 3, 6, 3)
        layout.addWidget(qtawesome.IconWidget("mdi6.eye-outline"))
        layout.addLayout(lines, 1)
        layout.addWidget(self.list_button)
        layout.addWidget(self.accept_button)
        layout.addWidget(self.back_button)
        self.hide()
        self.accept_button.clicked.connect(self.accept)
        self.back_button.clicked.connect(lambda: document.set_preview(None))
        document.shown_changed.connect(self._follow)

    def accept(self) -> None:
        if (preview := self._document.preview) and preview.accept:
            preview.accept()

    def _follow(self) -> None:
        if preview := self._document.preview:
            self.summary.setText(f"{self._document.changes.summary}  ·  {breach_summary(preview.verdict)}")
            self.label.setText(self.tr("Preview: {0}").format(preview.label))
            self.list_button.setEnabled(bool(self._document.changes.changes))
            self.accept_button.setVisible(preview.accept is not None)
        self.setVisible(preview is not None)
