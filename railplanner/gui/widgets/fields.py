"""Check boxes, combo boxes and spin boxes as the forms want them."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt
from PySide6.QtGui import QPaintEvent, QValidator
from PySide6.QtWidgets import QCheckBox, QComboBox, QSpinBox, QStyle, QStyleOptionComboBox, QStylePainter, QWidget

from railplanner.gui.widgets.labels import plain_caption
from railplanner.model.clock import show_duration
from railplanner.model.errors import InputError
from railplanner.model.record import MAX_SECONDS
from railplanner.model.typed_times import read_duration

_WIDEST_LIST = 560


def count_edit(least: int, most: int, tip: str = "") -> QSpinBox:
    """It reports a typed number only once that is finished."""
    edit = QSpinBox(minimum=least, maximum=most)
    edit.setKeyboardTracking(False)
    edit.setToolTip(tip)
    return edit


class _WheelGuard(QObject):
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.Wheel:
            return False
        event.ignore()
        return True


def pass_wheel_on(field: QWidget) -> None:
    """So that the wheel scrolls the form, and never changes a field that happens to pass under the pointer."""
    field.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    field.installEventFilter(_WheelGuard(field))


class ValueComboBox(QComboBox):
    """Its values stay the Python objects that they are. A long entry ends in an ellipsis, and is whole in the list."""

    def __init__(
        self, names: Mapping[Any, str] | None = None, letters: int = 10, *, chosen: object = None, name: str = ""
    ) -> None:
        """`name` is for screen readers."""
        super().__init__(minimumContentsLength=letters, maxVisibleItems=20)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setAccessibleName(name)
        self._items: list[tuple[str, Any]] = []
        self.set_items([(text, value) for value, text in (names or {}).items()], chosen)

    @property
    def value(self) -> Any:
        return self._items[self.currentIndex()][1] if self._items else None

    def set_items(self, items: Sequence[tuple[str, Any]], chosen: object) -> None:
        """Without a signal. The first item stands in for a choice that is gone."""
        with QSignalBlocker(self):
            if list(items) != self._items:
                self._items = list(items)
                self.clear()
                self.addItems([" ".join(name.split()) for name, _ in items])
            self.setCurrentIndex(0)
            self.choose(chosen)

    def offer(self, names: Mapping[Any, str]) -> None:
        """The choice stays if it can."""
        self.set_items([(name, value) for value, name in names.items()], self.value)

    def choose(self, value: object) -> None:
        self.setCurrentIndex(next((n for n, item in enumerate(self._items) if item[1] == value), self.currentIndex()))

    def label_option(self) -> QStyleOptionComboBox:
        self.initStyleOption(option := QStyleOptionComboBox())
        field = self.style().subControlRect(
            QStyle.ComplexControl.CC_ComboBox, option, QStyle.SubControl.SC_ComboBoxEditField, self
        )
        room = field.width() - (0 if option.currentIcon.isNull() else option.iconSize.width() + 4)
        option.currentText = self.fontMetrics().elidedText(option.currentText, Qt.TextElideMode.ElideRight, room + 1)
        return option

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 24, _WIDEST_LIST))
        super().showPopup()

    def paintEvent(self, event: QPaintEvent) -> None:
        option, painter = self.label_option(), QStylePainter(self)
        with painter:
            painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)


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


def check_box(text: str, *, checked: bool = False) -> QCheckBox:
    box = QCheckBox(plain_caption(text))
    box.setChecked(checked)
    return box
