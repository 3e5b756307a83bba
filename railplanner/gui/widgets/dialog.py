"""What all dialogs share."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from railplanner.drawing.palette import current_palette
from railplanner.gui.document import Document
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import form_layout, vbox
from railplanner.model.errors import InputError

_Standard = QDialogButtonBox.StandardButton


class Dialog(QDialog):
    """It is deleted once it is closed."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)

    def ok_cancel(
        self, verb: str = "", ok: Callable[[], object] | None = None, restore: Callable[[], object] | None = None
    ) -> QDialogButtonBox:
        """`ok_button` says `verb`, and calls `ok` in place of `accept`. `restore` adds Restore Defaults."""
        buttons = QDialogButtonBox(_Standard.Ok | _Standard.Cancel)
        self.ok_button = buttons.button(_Standard.Ok)
        self.ok_button.setText(verb or self.ok_button.text())
        buttons.accepted.connect(ok or self.accept)
        buttons.rejected.connect(self.reject)
        if restore:
            buttons.addButton(_Standard.RestoreDefaults).clicked.connect(lambda: restore())
        return buttons


def refusal_style() -> str:
    palette = current_palette()
    frame = f"border: 2px solid {palette.warning}; border-radius: 4px; padding: 5px 7px"
    return f"background: {palette.panel}; color: {palette.text}; {frame}"


class FormDialog(Dialog):
    """A small form that stays open, with the reason, until what it holds has been accepted."""

    def __init__(self, parent: QWidget, document: Document, title: str, hint: str = "", verb: str = "") -> None:
        super().__init__(parent, title)
        self.document = document
        self.setMinimumWidth(440)
        self.form, self.reason = form_layout(), plain_label(wrap=True)
        self.reason.setStyleSheet(refusal_style())
        self.reason.hide()
        self._buttons = self.ok_cancel(verb)
        self._layout = vbox(self.form, self.reason, grow=[self.form], into=self)
        if hint:
            self._layout.insertWidget(0, plain_label(hint, "muted", wrap=True))

    def open(self) -> None:
        # Joining last puts the buttons last in the order of focus.
        self._layout.addWidget(self._buttons)
        self.ok_button.setDefault(True)
        super().open()

    def carry_out(self) -> None:
        """Make the edit, or raise InputError."""
        raise NotImplementedError

    def explain(self, reason: str) -> None:
        self.reason.setText(reason)
        self.reason.setVisible(bool(reason))
        if self.isVisible():
            self.resize(self.width(), max(self.height(), self._layout.minimumHeightForWidth(self.width())))

    def accept(self) -> None:
        try:
            self.carry_out()
        except InputError as error:
            self.explain(str(error))
        else:
            super().accept()
