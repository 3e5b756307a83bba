"""A form for any method's settings, built from their descriptions."""

from collections.abc import Mapping

from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QGridLayout, QSpinBox, QWidget

from railplanner.gui.phrases import tr
from railplanner.gui.widgets.dialog import Dialog
from railplanner.gui.widgets.duration_edit import DurationEdit
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import scrolling, vbox
from railplanner.solvers.contract import SettingValue
from railplanner.solvers.methods import Method
from railplanner.solvers.settings import Setting

Editor = QCheckBox | QComboBox | QSpinBox | QDoubleSpinBox
_LARGEST_WHOLE = 2**31 - 1


class _NumberEdit(QDoubleSpinBox):
    def textFromValue(self, value: float) -> str:
        return self.locale().toString(value, "g", 8)


class SettingsForm(QWidget):
    def __init__(self, method: Method, values: Mapping[str, SettingValue]) -> None:
        super().__init__()
        self._settings = method.settings
        self.editors = {setting.name: _editor(setting) for setting in method.settings}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(12)
        for row, setting in enumerate(method.settings):
            self.editors[setting.name].setAccessibleName(setting.title)
            grid.addWidget(plain_label(setting.title), row, 0)
            grid.addWidget(self.editors[setting.name], row, 1)
            grid.addWidget(plain_label(setting.help, "muted", wrap=True), row, 2)
        grid.setColumnStretch(2, 1)
        grid.setRowStretch(len(method.settings), 1)
        self.set_values(values)

    def set_values(self, values: Mapping[str, SettingValue]) -> None:
        """Settings left out go back to their defaults."""
        for setting in self._settings:
            editor, value = self.editors[setting.name], values.get(setting.name, setting.default)
            if isinstance(editor, QCheckBox):
                editor.setChecked(bool(value))
            elif isinstance(editor, QComboBox):
                editor.setCurrentText(str(value))
            elif isinstance(editor, QSpinBox):
                editor.setValue(int(value))
            else:
                editor.setValue(float(value))

    def changed_values(self) -> dict[str, SettingValue]:
        """Those that differ from the defaults."""
        values = {setting.name: _value(self.editors[setting.name]) for setting in self._settings}
        return {s.name: values[s.name] for s in self._settings if values[s.name] != s.default}


class MethodSettingsDialog(Dialog):
    def __init__(self, method: Method, values: Mapping[str, SettingValue], parent: QWidget) -> None:
        super().__init__(parent, tr("Settings of {0}").format(method.title))
        self.form = SettingsForm(method, values)
        area, buttons = scrolling(self.form), self.ok_cancel(restore=lambda: self.form.set_values({}))
        vbox(plain_label(method.summary, wrap=True), area, buttons, grow=[area], spacing=12, into=self)
        self.resize(760, min(620, 130 + 38 * len(method.settings)))


def _editor(setting: Setting) -> Editor:
    if isinstance(setting.default, bool):
        return QCheckBox()
    if isinstance(setting.default, str):
        choice = QComboBox()
        choice.addItems(setting.choices)
        return choice
    if isinstance(setting.default, int):
        whole = DurationEdit() if setting.is_duration else QSpinBox()
        whole.setRange(int(setting.minimum), int(min(setting.maximum, _LARGEST_WHOLE)))
        return whole
    number = _NumberEdit(decimals=8)
    number.setRange(setting.minimum, setting.maximum)
    number.setStepType(QDoubleSpinBox.StepType.AdaptiveDecimalStepType)
    return number


def _value(editor: Editor) -> SettingValue:
    if isinstance(editor, QCheckBox):
        return editor.isChecked()
    return editor.currentText() if isinstance(editor, QComboBox) else editor.value()
