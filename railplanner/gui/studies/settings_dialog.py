"""Asks for the settings of one of a study's methods."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from railplanner.gui.widgets.settings_form import SettingsForm
from railplanner.solvers.contract import SettingValue
from railplanner.solvers.methods import Method


class SettingsDialog(QDialog):
    def __init__(self, method: Method, settings: Mapping[str, SettingValue], parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(self.tr("Settings of {0}").format(method.title))
        self.form = SettingsForm(method, settings)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.form)
        layout.addWidget(buttons)
