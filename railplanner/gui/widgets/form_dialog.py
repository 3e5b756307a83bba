"""A small form that stays open, with the reason, until what it holds has been accepted."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QVBoxLayout, QWidget

from railplanner.drawing.palette import current_palette
from railplanner.gui.widgets.labels import plain_caption, plain_label
from railplanner.model.errors import InputError


def refusal_style() -> str:
    palette = current_palette()
    frame = f"border: 2px solid {palette.warning}; border-radius: 4px; padding: 5px 7px"
    return f"background: {palette.panel}; color: {palette.text}; {frame}"


def check_box(text: str, *, checked: bool) -> QCheckBox:
    box = QCheckBox(plain_caption(text))
    box.setChecked(checked)
    return box


class FormDialog(QDialog):
    def __init__(self, parent: QWidget, title: str, hint: str, verb: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.setMinimumWidth(440)
        self.form = QFormLayout()
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.reason = plain_label(wrap=True)
        self.reason.setStyleSheet(refusal_style())
        self.reason.hide()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.ok_button = buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.ok_button.setText(verb)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._buttons = buttons
        layout = self._layout = QVBoxLayout(self)
        layout.addWidget(plain_label(hint, "muted", wrap=True))
        layout.addLayout(self.form, 1)
        layout.addWidget(self.reason)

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
