"""A field for each of a method's settings."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QFormLayout, QSpinBox, QWidget

from railplanner.gui.widgets.duration_edit import DurationEdit
from railplanner.gui.widgets.labels import plain_tooltip
from railplanner.model.errors import InputError
from railplanner.solvers.contract import SettingValue
from railplanner.solvers.methods import Method
from railplanner.solvers.settings import Setting


class SettingsForm(QWidget):
    def __init__(self, method: Method, settings: Mapping[str, SettingValue]) -> None:
        super().__init__()
        self.fields: dict[str, QWidget] = {}
        self._readers: dict[Setting, Callable[[], SettingValue]] = {}
        layout = QFormLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for setting in method.settings:
            try:
                value = setting.checked(settings.get(setting.name, setting.default))
            except InputError:
                value = setting.default
            self.fields[setting.name], self._readers[setting] = _field(setting, value)
            self.fields[setting.name].setToolTip(plain_tooltip(setting.help))
            layout.addRow(setting.title, self.fields[setting.name])

    @property
    def settings(self) -> dict[str, SettingValue]:
        """Those that differ from the method's defaults."""
        return {setting.name: read() for setting, read in self._readers.items() if read() != setting.default}


def _field(setting: Setting, value: SettingValue) -> tuple[QWidget, Callable[[], SettingValue]]:
    if isinstance(value, bool):
        box = QCheckBox()
        box.setChecked(value)
        return box, box.isChecked
    if isinstance(value, str):
        combo = QComboBox()
        combo.addItems(setting.choices)
        combo.setCurrentText(value)
        return combo, combo.currentText
    if isinstance(value, int):
        whole = DurationEdit() if setting.is_duration else QSpinBox()
        whole.setRange(int(setting.minimum), int(setting.maximum))
        whole.setValue(value)
        return whole, whole.value
    number = QDoubleSpinBox(decimals=4, minimum=setting.minimum, maximum=setting.maximum)
    number.setStepType(QDoubleSpinBox.StepType.AdaptiveDecimalStepType)
    number.setValue(value)
    return number, number.value
