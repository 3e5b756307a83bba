"""Combo boxes and spin boxes as the forms want them."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QComboBox, QSpinBox, QStyle, QStyleOptionComboBox, QStylePainter, QWidget

_WIDEST_LIST = 560


class ElidedComboBox(QComboBox):
    """A long entry does not widen it: it ends in an ellipsis there, and is whole in the list."""

    def __init__(self, letters: int = 10) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(letters)
        self.setMaxVisibleItems(20)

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


class ValueComboBox(ElidedComboBox):
    """Its values stay the Python objects that they are."""

    def __init__(self, names: Mapping[Any, str] | None = None, letters: int = 10) -> None:
        super().__init__(letters)
        self._items: list[tuple[str, Any]] = []
        self.offer(names or {})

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
