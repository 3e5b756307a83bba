"""What a pane shows while it has nothing else to show."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QWidget

from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.labels import CENTRE, plain_label
from railplanner.gui.widgets.layouts import STRETCH, hbox, vbox


class EmptyState(QWidget):
    """A heading, a hint at what to do next, and buttons that do it."""

    def __init__(self, heading: str = "", hint: str = "") -> None:
        super().__init__()
        self.heading = plain_label(heading, "heading", wrap=True, align=CENTRE)
        self.hint = plain_label(hint, "muted", wrap=True, align=CENTRE)
        self._buttons = hbox()
        self._buttons.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        vbox(STRETCH, self.heading, self.hint, self._buttons, STRETCH, into=self)

    def set_text(self, heading: str, hint: str = "") -> None:
        self.heading.setText(heading)
        self.hint.setText(hint)

    def add_button(self, text: str, run: Callable[[], object]) -> QPushButton:
        button = push_button(text, run)
        self._buttons.addWidget(button)
        return button
