"""A date that starts empty, which Qt's own date editor cannot do."""

from datetime import date

import qtawesome
from PySide6.QtCore import QDate, Qt
from PySide6.QtWidgets import QCalendarWidget, QLineEdit, QMenu, QWidgetAction

from railplanner.model.errors import InputError


class DateEdit(QLineEdit):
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
        menu, calendar = QMenu(self), QCalendarWidget()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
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
