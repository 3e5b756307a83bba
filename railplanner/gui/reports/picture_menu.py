"""Saves or copies a plot as a picture, off the GUI thread."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu, QWidget

from railplanner.analysis.report_items import Plot
from railplanner.drawing.plots.pictures import picture_bytes, plot_image
from railplanner.exchange.files import write_bytes
from railplanner.gui.main_window import MainWindow
from railplanner.gui.phrases import tr
from railplanner.gui.widgets.file_dialogs import choose_save_file, file_stem


def picture_menu(view: QWidget, plot: Plot) -> QMenu:
    """It belongs to the window, since a fresh report may replace the view while it is open."""
    window, width, copy = _window_of(view), view.width(), QGuiApplication.clipboard().setImage
    menu = QMenu(window)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.addAction(tr("Save as picture…"), lambda: ask_to_save_picture(window, plot, width))
    menu.addAction(tr("Copy picture"), lambda: window.background.run(lambda: plot_image(plot), copy))
    return menu


def ask_to_save_picture(part: QWidget, plot: Plot, width: int) -> None:
    window, kinds = _window_of(part), tr("Pictures (*.png *.svg *.pdf)")

    def save(path: Path) -> None:
        done, make = tr("Saved {0}").format(path), partial(picture_bytes, plot, path, max(width, 640))
        window.background.run(lambda: write_bytes(path, make()), lambda _: window.show_status(done))

    choose_save_file(window, tr("Save as picture"), kinds, f"{file_stem(plot.title)}.png", save)


def _window_of(part: QObject | None) -> MainWindow:
    """Of a floating pane too."""
    assert part is not None
    return part if isinstance(part, MainWindow) else _window_of(part.parent())
