"""Saves a report or a plot, or copies a plot, off the GUI thread."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu, QWidget

from railplanner.analysis.report_items import Plot, Report
from railplanner.drawing.plots.pictures import picture_bytes, plot_image
from railplanner.exchange.files import write_bytes
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.buttons import popup_menu
from railplanner.gui.widgets.file_dialogs import choose_save_file, file_stem


def picture_menu(view: QWidget, plot: Plot) -> QMenu:
    """It belongs to the window, since a fresh report may replace the view while it is open."""
    window, width, copy = _window_of(view), view.width(), QGuiApplication.clipboard().setImage
    menu = popup_menu(window)
    menu.addAction(tr("Save as picture…"), lambda: ask_to_save_picture(window, plot, width))
    menu.addAction(tr("Copy picture"), lambda: window.background.run(lambda: plot_image(plot), copy))
    return menu


def ask_to_save_picture(part: QWidget, plot: Plot, width: int) -> None:
    window, kinds = _window_of(part), tr("Pictures (*.png *.svg *.pdf)")

    def write(path: Path) -> None:
        write_bytes(path, picture_bytes(plot, path, max(width, 640)))

    name = f"{file_stem(plot.title)}.png"
    choose_save_file(window, tr("Save as picture"), kinds, name, partial(save_with, window, write))


def _window_of(part: QObject | None) -> MainWindow:
    """Of a floating pane too."""
    assert part is not None
    return part if isinstance(part, MainWindow) else _window_of(part.parent())


def ask_for_report_file(window: MainWindow, title: str, then: Callable[[Path], None], suffix: str = "") -> None:
    """With no suffix, the planner chooses the format too."""
    kinds = {"": tr("Reports (*.pdf *.xlsx)"), ".pdf": tr("PDF (*.pdf)"), ".xlsx": tr("Workbook (*.xlsx)")}
    choose_save_file(window, tr("Save report"), kinds[suffix], file_stem(title) + (suffix or ".pdf"), then)


def ask_to_save_report(window: MainWindow, report: Report, suffix: str = "") -> None:
    from railplanner.exchange.reports.report_file import write_report

    ask_for_report_file(window, report.title, partial(save_with, window, partial(write_report, report)), suffix)


def save_with(window: MainWindow, write: Callable[[Path], object], path: Path) -> None:
    window.background.run(partial(write, path), lambda _: window.show_status(tr("Saved {0}").format(path)))
