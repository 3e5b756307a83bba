"""A form for any method's settings, built from their descriptions."""

from collections.abc import Mapping

from PySide6.QtCore import QMetaProperty
from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QSpinBox, QWidget

from railplanner.gui.phrases import tr
from railplanner.gui.widgets.dialog import Dialog
from railplanner.gui.widgets.fields import DurationEdit
from railplanner.gui.widgets.labels import label_for, plain_label
from railplanner.gui.widgets.layouts import NO_MARGINS, Scrolling, grid_layout, vbox
from railplanner.solvers.contract import SettingValue
from railplanner.solvers.methods import Method
from railplanner.solvers.settings import Setting

_LARGEST_WHOLE = 2**31 - 1


class _NumberEdit(QDoubleSpinBox):
    def textFromValue(self, value: float) -> str:
        return self.locale().toString(value, "g", 8)


class SettingsForm(QWidget):
    def __init__(self, method: Method, values: Mapping[str, SettingValue]) -> None:
        super().__init__()
        self._settings = method.settings
        self.editors = {setting.name: _editor(setting) for setting in method.settings}
        grid = grid_layout(grow=2, margins=NO_MARGINS, spacing=(12, -1), into=self)
        for row, setting in enumerate(method.settings):
            grid.addWidget(label_for(self.editors[setting.name], setting.title, "body"), row, 0)
            grid.addWidget(self.editors[setting.name], row, 1)
            grid.addWidget(plain_label(setting.help, "muted", wrap=True), row, 2)
        grid.setRowStretch(len(method.settings), 1)
        self.set_values(values)

    def set_values(self, values: Mapping[str, SettingValue]) -> None:
        """Settings left out go back to their defaults."""
        for setting in self._settings:
            editor = self.editors[setting.name]
            _value_property(editor).write(editor, type(setting.default)(values.get(setting.name, setting.default)))

    def changed_values(self) -> dict[str, SettingValue]:
        """Those that differ from the defaults."""
        values = {name: _value_property(editor).read(editor) for name, editor in self.editors.items()}
        return {s.name: values[s.name] for s in self._settings if values[s.name] != s.default}


class MethodSettingsDialog(Dialog):
    def __init__(self, method: Method, values: Mapping[str, SettingValue], parent: QWidget) -> None:
        super().__init__(parent, tr("Settings of {0}").format(method.title))
        self.form = SettingsForm(method, values)
        area, buttons = Scrolling(self.form), self.ok_cancel(restore=lambda: self.form.set_values({}))
        vbox(plain_label(method.summary, wrap=True), area, buttons, grow=[area], spacing=12, into=self)
        self.resize(760, min(620, 130 + 38 * len(method.settings)))


def _editor(setting: Setting) -> QWidget:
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


def _value_property(editor: QWidget) -> QMetaProperty:
    """Whether it is ticked, its text or its number: Qt marks the property that the user edits."""
    return editor.metaObject().userProperty()
