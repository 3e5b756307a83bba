"""What all dialogs share."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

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
