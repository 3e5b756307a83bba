"""Editors for the fields of one record."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from msgspec.structs import replace
from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QLineEdit, QWidget

from railplanner.gui.widgets.fields import DurationEdit, ValueComboBox, count_edit, pass_wheel_on
from railplanner.gui.widgets.labels import plain_label, plain_tooltip
from railplanner.gui.widgets.layouts import NO_MARGINS, grid_layout
from railplanner.gui.widgets.questions import tell
from railplanner.model.clock import DAY
from railplanner.model.errors import InputError
from railplanner.model.record import Record

R = TypeVar("R", bound=Record)
_EDITOR_WIDTH = 112


class Chooser(ValueComboBox):
    def __init__(self, then: Callable[[Any], object], letters: int = 12, name: str = "") -> None:
        super().__init__(letters=letters, name=name)
        self.currentIndexChanged.connect(lambda: then(self.value))


class Form(QWidget, Generic[R]):
    """`edited` gets the name of the field that the planner changed, and the record as it then is."""

    def __init__(self, record: R, edited: Callable[[str, R], object], heading: str = "") -> None:
        super().__init__()
        self.editors: dict[str, QWidget] = {}
        self._record, self._edited = record, edited
        self._shows: dict[str, Callable[[Any], object]] = {}
        self._layout = grid_layout(grow=0, margins=NO_MARGINS, spacing=(-1, 4), into=self)
        if heading:
            self._layout.addWidget(plain_label(heading, "heading"), 0, 0, 1, 2)

    def set_record(self, record: R) -> None:
        self._record = record
        for field, show in self._shows.items():
            with QSignalBlocker(self.editors[field]):
                show(getattr(record, field))

    def add_duration(self, field: str, label: str, tip: str, low: int = 0, high: int = DAY) -> None:
        editor = DurationEdit(low, low, high)
        editor.valueChanged.connect(lambda value: self._change(field, label, value))
        self._add(field, label, tip, editor, editor.setValue)

    def add_number(self, field: str, label: str, tip: str, low: int, high: int, none: str = "") -> None:
        """With `none`, the lowest value reads so and stands for None."""
        editor = count_edit(low, high)
        editor.setSpecialValueText(none)
        editor.valueChanged.connect(lambda value: self._change(field, label, None if none and value == low else value))
        self._add(field, label, tip, editor, lambda value: editor.setValue(low if value is None else value))

    def add_percent(self, field: str, label: str, tip: str, low: int = 0, high: int = 100) -> None:
        editor = count_edit(low, high)
        editor.setSuffix("%")
        editor.setSingleStep(5)
        editor.valueChanged.connect(lambda value: self._change(field, label, value / 100))
        self._add(field, label, tip, editor, lambda value: editor.setValue(round(100 * value)))

    def add_choice(self, field: str, label: str, tip: str, items: Sequence[tuple[str, object]]) -> None:
        editor = Chooser(lambda value: self._change(field, label, value))
        self._add(field, label, tip, editor, lambda value: editor.set_items(items, value))

    def add_optional_time(
        self, field: str, label: str, tip: str, read: Callable[[str], int], show: Callable[[int], str], none: str
    ) -> None:
        editor = QLineEdit()
        editor.setPlaceholderText(none)

        def take() -> None:
            try:
                self._change(field, label, read(editor.text()) if editor.text().strip() else None)
            except InputError as error:
                self.set_record(self._record)
                tell(self, label, str(error), warning=True)

        editor.editingFinished.connect(take)
        self._add(field, label, tip, editor, lambda value: editor.setText("" if value is None else show(value)))

    def _add(self, field: str, label: str, tip: str, editor: QWidget, show: Callable[[Any], object]) -> None:
        name = plain_label(label, wrap=True)
        for widget in (name, editor):
            widget.setToolTip(plain_tooltip(tip))
        editor.setAccessibleName(label)
        editor.setFixedWidth(_EDITOR_WIDTH)
        pass_wheel_on(editor)
        row = self._layout.rowCount()
        self._layout.addWidget(name, row, 0)
        self._layout.addWidget(editor, row, 1)
        self.editors[field], self._shows[field] = editor, show
        self.set_record(self._record)

    def _change(self, field: str, label: str, value: object) -> None:
        if value != getattr(self._record, field):
            self._edited(label, replace(self._record, **{field: value}))
