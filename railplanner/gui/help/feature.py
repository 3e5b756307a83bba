"""The Help menu."""

from functools import cache, partial

from PySide6 import __version__ as qt_version
from PySide6.QtWidgets import QWidget

from railplanner.gui.frame.errors import open_log_folder
from railplanner.gui.frame.pane_tabs import on_demand
from railplanner.gui.frame.theme import application_icon
from railplanner.gui.main_window import MainWindow
from railplanner.gui.widgets.questions import tell
from railplanner.version import __version__


def install(window: MainWindow) -> None:
    @cache
    def manual() -> QWidget:
        built: QWidget = on_demand(f"{__package__}.manual:ManualWindow")()
        window.closing.connect(built.close)
        return built

    def show_manual() -> None:
        manual().show()
        manual().raise_()
        manual().activateWindow()

    add, tr = partial(window.add_action, needs_project=False), window.tr
    add("manual", "help", tr("Manual"), show_manual, shortcut="F1", icon="mdi6.book-open-variant")
    add("log_folder", "help", tr("Open the log folder"), open_log_folder, last=True)
    add("about", "help", tr("About RailPlanner"), partial(_show_about, window), last=True)


def _show_about(window: MainWindow) -> None:
    text = window.tr(
        "Railway timetable planning: a live train graph, optimisers and what-if studies.\n\n"
        "The source is under the MIT licence. It uses Qt for Python {0} (LGPL), OR-Tools, Numba and other libraries, "
        "each under its own licence."
    )
    tell(window, f"RailPlanner {__version__}", text.format(qt_version)).setIconPixmap(application_icon().pixmap(64))
