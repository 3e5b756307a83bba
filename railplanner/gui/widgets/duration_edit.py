"""A spin box for durations."""

from PySide6.QtGui import QValidator
from PySide6.QtWidgets import QSpinBox

from railplanner.model.clock import show_duration
from railplanner.model.errors import InputError
from railplanner.model.record import MAX_SECONDS
from railplanner.model.typed_times import read_duration


class DurationEdit(QSpinBox):
    """`value()` is in seconds; the planner sees and types 2:30."""

    def __init__(
        self, seconds: int = 0, minimum: int = 0, maximum: int = MAX_SECONDS, step: int = 30, tip: str = ""
    ) -> None:
        super().__init__(minimum=minimum, maximum=maximum, singleStep=step)
        self.setValue(seconds)
        self.setKeyboardTracking(False)
        self.setToolTip(tip or self.tr("Minutes and seconds, such as 2:30"))

    def textFromValue(self, seconds: int) -> str:
        return show_duration(seconds)

    def valueFromText(self, text: str) -> int:
        seconds = self._read(text)
        return self.value() if seconds is None else seconds

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        state = QValidator.State.Intermediate if self._read(text) is None else QValidator.State.Acceptable
        return state, text, position

    def fixup(self, text: str) -> str:
        return text

    def _read(self, text: str) -> int | None:
        try:
            seconds = read_duration(text, self.value(), signed=self.minimum() < 0)
        except InputError:
            return None
        return seconds if self.minimum() <= seconds <= self.maximum() else None
