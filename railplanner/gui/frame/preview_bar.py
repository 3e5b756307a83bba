"""Says so when the chart shows a timetable that is not the planner's own."""

import qtawesome
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from railplanner.gui.document import Document
from railplanner.gui.phrases import breach_summary
from railplanner.gui.widgets.labels import ElidedLabel


class PreviewBar(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.setObjectName("preview")
        self.label = ElidedLabel()
        self.accept_button = QPushButton(self.tr("Accept"))
        self.accept_button.setProperty("primary", True)
        self.back_button = QPushButton(self.tr("Back to my timetable"))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 3, 6, 3)
        layout.addWidget(qtawesome.IconWidget("mdi6.eye-outline"))
        layout.addWidget(self.label, 1)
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
            self.label.setText(self.tr("Preview: {0}  ·  {1}").format(preview.label, breach_summary(preview.verdict)))
            self.accept_button.setVisible(preview.accept is not None)
        self.setVisible(preview is not None)
