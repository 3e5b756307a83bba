"""What the export dialog shows for one family of formats: choices on the left, a preview on the right."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from railplanner.exchange.exporting.edition import Edition
from railplanner.exchange.exporting.formats import ExportOptions, Format
from railplanner.exchange.exporting.working_timetable import chosen_corridors
from railplanner.gui.main_window import MainWindow
from railplanner.gui.widgets.fields import ValueComboBox
from railplanner.gui.widgets.layouts import NO_MARGINS, Scrolling, as_widget, form_layout, hbox
from railplanner.model.errors import InputError

_FORM_WIDTH = 350


class ExportPanel(QWidget):
    reported = Signal(str, bool)
    """What the planner should know, and whether it stands in the way of exporting."""

    def __init__(self, window: MainWindow, preview: QWidget) -> None:
        super().__init__()
        self.main_window = window
        self.form = form_layout(margins=(0, 0, 8, 0))
        scroll = Scrolling(as_widget(self.form), sideways=False)
        scroll.setFixedWidth(max(_FORM_WIDTH, 24 * self.fontMetrics().horizontalAdvance("00")))
        hbox(scroll, preview, grow=[preview], margins=NO_MARGINS, into=self)

    def present(self, kind: Format, edition: Edition) -> None:
        """Ends, at once or later, in `reported`."""
        raise NotImplementedError

    def options(self) -> ExportOptions:
        raise NotImplementedError

    def cancel_jobs(self) -> None:
        """Another panel has taken over, or the dialog is closing."""
        self.main_window.background.cancel(self)

    def keep_choices(self) -> None:
        """Called on closing."""

    def report_failure(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self.reported.emit(str(error), True)
        else:
            self.main_window.errors.show(error)


class CorridorChoice(ValueComboBox):
    """Its value is what ExportOptions.corridors takes."""

    def offer_those_of(self, edition: Edition) -> None:
        names = {(corridor.name,): corridor.name for corridor in chosen_corridors(edition.project)}
        self.offer({(): self.tr("All corridors")} | names)
