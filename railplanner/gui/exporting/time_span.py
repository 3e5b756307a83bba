"""Two clock times that may both be left empty."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import NO_MARGINS, hbox
from railplanner.model.clock import DAY, show_clock
from railplanner.model.errors import InputError
from railplanner.model.typed_times import read_clock


class TimeSpanEdit(QWidget):
    edited = Signal()

    def __init__(self, first_hint: str, last_hint: str) -> None:
        super().__init__()
        self.first, self.last = QLineEdit(placeholderText=first_hint), QLineEdit(placeholderText=last_hint)
        hbox(self.first, plain_label(self.tr("to")), self.last, margins=NO_MARGINS, into=self)
        self.first.textEdited.connect(self.edited)
        self.last.textEdited.connect(self.edited)

    def span(self) -> tuple[int, int] | None:
        """An end that is not after the start is taken to be on the next day."""
        first, last = self.first.text().strip(), self.last.text().strip()
        if not first and not last:
            return None
        if not first or not last:
            raise InputError(self.tr("Give both times, or leave both empty."))
        start, end = read_clock(first), read_clock(last)
        return start, end if end > start else start + (end - start - 1) % DAY + 1

    def set_span(self, span: tuple[int, int] | None) -> None:
        self.first.setText(show_clock(span[0]) if span else "")
        self.last.setText(show_clock(span[1]) if span else "")
