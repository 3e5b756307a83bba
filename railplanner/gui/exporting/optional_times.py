"""Dates and spans of time that may be left empty."""

from datetime import date

import qtawesome
from PySide6.QtCore import QDate, Qt, Signal
from PySide6.QtWidgets import QCalendarWidget, QLineEdit, QWidget, QWidgetAction

from railplanner.gui.widgets.buttons import popup_menu
from railplanner.gui.widgets.labels import plain_label
from railplanner.gui.widgets.layouts import NO_MARGINS, hbox
from railplanner.model.clock import DAY, show_clock
from railplanner.model.errors import InputError
from railplanner.model.typed_times import read_clock


class DateEdit(QLineEdit):
    """Qt's own date editor cannot be empty."""

    def __init__(self, day: date | None) -> None:
        super().__init__(day.isoformat() if day else "")
        self.setPlaceholderText(self.tr("YYYY-MM-DD"))
        action = self.addAction(qtawesome.icon("mdi6.calendar-outline"), QLineEdit.ActionPosition.TrailingPosition)
        action.setToolTip(self.tr("Pick from a calendar"))
        action.triggered.connect(self._offer_calendar)

    def day(self) -> date | None:
        text = self.text().strip()
        try:
            return date.fromisoformat(text) if text else None
        except ValueError:
            raise InputError(self.tr("“{0}” is not a date; write it like 2027-01-31.").format(text)) from None

    def _offer_calendar(self) -> None:
        menu, calendar = popup_menu(self), QCalendarWidget()
        calendar.setMinimumHeight(calendar.sizeHint().height() + 2 * self.fontMetrics().height())
        calendar.setSelectedDate(QDate.fromString(self.text(), Qt.DateFormat.ISODate))
        # Qt writes weekends in red, which is kept for conflicts.
        for weekday in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            calendar.setWeekdayTextFormat(weekday, calendar.weekdayTextFormat(Qt.DayOfWeek.Monday))
        calendar.clicked.connect(lambda day: self.setText(day.toString(Qt.DateFormat.ISODate)))
        calendar.clicked.connect(menu.close)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(calendar)
        menu.addAction(holder)
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))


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
